"""The commands that project the solvency and forecast net inflows."""

from pathlib import Path
from typing import TYPE_CHECKING

from bilan.store.destinations import REPORT_SUFFIXES, check_destination
from bilan.store.home import Home
from flows.cli.options import HomeOption, JsonOption, LanguageOption, OutOption, SetOption, ThreadsOption, parse_changes
from flows.cli.report import print_report
from schemas.problems import ClosingError

if TYPE_CHECKING:
    from rich.console import RenderableType

    from bilan.report.board.words import Language
    from bilan.store.studies import Study
    from flows.orchestration.site import Site


def project(
    path: Path,
    /,
    *,
    set_: SetOption = None,
    out: OutOption = None,
    lang: LanguageOption = "en",
    home: HomeOption = None,
    threads: ThreadsOption = None,
    json: JsonOption = False,
) -> None:
    """Project the solvency: roll the balance sheet along a real-world path, and close each of five year-ends.

    Parameters
    ----------
    path
        A closing folder, or a campaign file to project each case of.
    """
    from flows.cli.session import flow_session

    def check() -> None:
        from bilan.readers.outlook import read_outlook

        read_outlook(path, parse_changes(set_))

    site = _site(home, threads, out)
    with flow_session(site, check):
        from bilan.report.outlook import terminal
        from flows.orchestration.outlook import outlook

        study = outlook(str(path.absolute()), set_ or [], lang)
    _publish(site.home, study, terminal.summary(study), out, lang, json)
    if failed := [case for case in study.summary["cases"] if "error" in case]:
        raise ClosingError("\n".join(f"the case `{case['name']}` stopped: {case['error']}" for case in failed))


def forecast(
    file: Path,
    /,
    *,
    out: OutOption = None,
    lang: LanguageOption = "en",
    set_: SetOption = None,
    home: HomeOption = None,
    threads: ThreadsOption = None,
    json: JsonOption = False,
) -> None:
    """Forecast net inflows from monthly or quarterly series, and backtest the model against naive forecasts.

    Parameters
    ----------
    file
        A forecast file, or a folder with a `forecast.toml`. `bilan init DIR --example forecast` writes one.
    """
    from flows.cli.session import flow_session

    def check() -> None:
        from bilan.readers.forecast import ForecastFile

        ForecastFile.open(file, parse_changes(set_))

    site = _site(home, threads, out)
    with flow_session(site, check):
        from bilan.report.forecast import terminal
        from flows.orchestration import forecast as module

        study = module.forecast(str(file.absolute()), set_ or [], lang)
    _publish(site.home, study, terminal.summary(study), out, lang, json)


def _site(home: Path | None, threads: int | None, out: Path | None) -> "Site":
    from flows.orchestration.site import Site

    site = Site.locate(home, threads)
    if out:
        check_destination(site.home, out, *REPORT_SUFFIXES)
    return site


def _publish(
    home: Home, study: "Study", summary: "RenderableType", out: Path | None, language: "Language", json: bool
) -> None:
    from bilan.report.board.files import write
    from bilan.report.studies import study_report
    from flows.cli.output import console, print_json, print_warnings

    if json:
        print_json(study.document())
    else:
        console().print(summary)
    print_warnings(study.warnings)
    if out:
        write(study_report(home, study), out, language)
        console(stderr=json).print(f"Report:  {out}", soft_wrap=True)
    else:
        print_report(home, study.study_id, json)
