"""The flow that projects the solvency. Each roll and each year-end's closing is one Prefect task."""

from pathlib import Path
from typing import Annotated

from prefect import flow
from pydantic import Field

from bilan.readers.documents import parse_assignment
from bilan.store import database
from bilan.store.studies import Study
from flows.orchestration.campaign import Submitter
from flows.orchestration.events import announce, attempt, warn
from flows.orchestration.forms import PathText, ReportLanguage
from flows.orchestration.site import Site
from flows.orchestration.threads import Threads
from flows.outlook import run_outlook
from tasks.report import report_study


@flow(name="outlook", persist_result=False)
def outlook(
    path: Annotated[PathText, Field(description="The full path of a closing folder, or of a campaign file.")],
    changes: Annotated[
        list[str], Field(description="Settings to change, each as KEY=VALUE, like outlook.years=3.")
    ] = [],  # noqa: B006
    language: ReportLanguage = "en",
) -> Study:
    """Roll a balance sheet along a real-world path, and close it at each year-end."""

    def run(site: Site) -> Study:
        home, given = site.home, dict(map(parse_assignment, changes))
        with Threads(max_workers=1) as runner:
            study = run_outlook(Path(path).absolute(), given, home, site.threads, Submitter(runner))
        failures = [case["error"] for case in study.summary["cases"] if "error" in case]
        message = "\n".join(failures) or f"{study.title}: the outlook is {study.study_id}."
        announce(f"outlook.{'failed' if failures else 'completed'}", path, message, outlook_id=study.study_id)
        database.synchronise(home, warn)
        report_study(home, study, language)
        return study

    return attempt("outlook", path, run)
