"""The command that projects the solvency."""

from pathlib import Path

from flows.cli.options import HomeOption, JsonOption, SetOption, ThreadsOption, check_destination, parse_changes
from flows.cli.report import LanguageOption
from flows.cli.studies import OutOption, publish
from schemas.problems import ClosingError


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
    from flows.site import SITE, Site

    def check() -> None:
        from bilan.readers.outlook import read_outlook

        if out:
            check_destination(out, ".html", ".xlsx")
        read_outlook(path, parse_changes(set_))

    SITE.set(site := Site.locate(home, threads))
    with flow_session(site.home, check):
        from bilan.report.outlook import terminal
        from flows.orchestration.outlook import outlook

        study = outlook(str(path.absolute()), set_ or [], lang)
    publish(site.home, study, terminal.summary(study), out, lang, json)
    if failed := [case for case in study.summary["cases"] if "error" in case]:
        raise ClosingError("\n".join(f"the case `{case['name']}` stopped: {case['error']}" for case in failed))
