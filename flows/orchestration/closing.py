"""The closing flow."""

from pathlib import Path
from typing import Annotated, Literal

from prefect import flow
from prefect.runtime import flow_run
from pydantic import Field

from bilan.readers.documents import parse_assignment
from bilan.readers.folder import Folder
from bilan.store import database
from bilan.store.cache import Cache, healing
from bilan.store.runs import Run
from flows.closing import run_closing
from flows.graph import PrefectGraph
from flows.orchestration.artifacts import publish_run
from flows.orchestration.cluster import task_runner
from flows.orchestration.events import announce_run, attempt, warn
from flows.orchestration.forms import PathText, RatioLimit, ReportLanguage
from flows.orchestration.site import Site
from tasks.report import report_closing

_KEPT = "as in the folder"


@flow(name="closing", flow_run_name=lambda: f"closing {Path(flow_run.parameters['folder']).name}", persist_result=False)
def closing(
    folder: Annotated[PathText, Field(description="The full path of the folder that holds closing.toml.")],
    rules: Annotated[
        Literal["as in the folder", "2026", "2027"], Field(description="The rule set.")
    ] = "as in the folder",
    stress: Annotated[str, Field(description="none, eiopa-2024 or a stress file. Empty keeps the folder's.")] = "",
    changes: Annotated[
        list[str], Field(description="Other settings to change, each as KEY=VALUE, like esg.scenarios=2048.")
    ] = [],  # noqa: B006, since the form shows it and nothing changes it
    ratio_limit: RatioLimit = 1.0,
    language: ReportLanguage = "en",
) -> Run:
    """Take a closing folder, with some settings changed, to a stored run."""

    def close(site: Site) -> Run:
        chosen = {key: value for key, value in (("rules", rules), ("stress", stress)) if value not in (_KEPT, "")}
        run = _close(site, Folder.open(Path(folder), chosen | dict(map(parse_assignment, changes))))
        announce_run(run, ratio_limit)
        database.synchronise(site.home, warn)
        report_closing(site.home, run, language)
        publish_run(site.home, run)
        return run

    return attempt("closing", folder, close)


def _close(site: Site, folder: Folder) -> Run:
    # A cluster gives each task one core.
    cache, threads = Cache(site.home.cache), 1 if site.dask else site.threads
    with task_runner(site) as runner:
        return healing(lambda: run_closing(PrefectGraph(cache, threads, runner), folder, site.home))
