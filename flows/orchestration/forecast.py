"""The flow that forecasts net inflows."""

from pathlib import Path
from typing import Annotated

from prefect import flow
from pydantic import Field

from bilan.readers.documents import parse_assignment
from bilan.readers.forecast import ForecastFile
from bilan.store import database
from bilan.store.cache import Cache, healing
from bilan.store.studies import Study
from flows.forecast import run_forecast
from flows.graph import PrefectGraph
from flows.orchestration.events import announce, attempt, warn
from flows.orchestration.forms import PathText, ReportLanguage
from flows.orchestration.site import Site
from flows.orchestration.threads import Threads
from tasks.report import report_study


@flow(name="forecast", persist_result=False)
def forecast(
    file: Annotated[PathText, Field(description="The full path of the forecast's TOML file.")],
    changes: Annotated[list[str], Field(description="Settings to change, each as KEY=VALUE, like horizon=12.")] = [],  # noqa: B006
    language: ReportLanguage = "en",
) -> Study:
    """Forecast net inflows, and backtest the model against naive forecasts."""

    def run(site: Site) -> Study:
        opened, home = ForecastFile.open(Path(file), dict(map(parse_assignment, changes))), site.home
        with Threads(max_workers=site.threads) as runner:
            study = healing(lambda: run_forecast(PrefectGraph(Cache(home.cache), 1, runner), opened, home))
        details = {"forecast_id": study.study_id, "beats_naive": study.summary["beats_naive"]}
        announce("forecast.completed", file, f"{study.title}: the forecast is {study.study_id}.", **details)
        database.synchronise(home, warn)
        report_study(home, study, language)
        return study

    return attempt("forecast", file, run)
