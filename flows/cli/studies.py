"""How a forecast or an outlook reaches the user."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

if TYPE_CHECKING:
    from rich.console import RenderableType

    from bilan.report.board.words import Language
    from bilan.store.home import Home
    from bilan.store.studies import Study

OutOption = Annotated[Path | None, Parameter(help="Also write the report to this .html or .xlsx file.")]


def publish(
    home: "Home", study: "Study", summary: "RenderableType", out: Path | None, language: "Language", json: bool
) -> None:
    from bilan.report.board.files import kept_report, write
    from bilan.report.studies import study_report
    from flows.cli.output import console, print_json, print_warnings

    if json:
        print_json(study.document())
    else:
        console().print(summary)
    print_warnings(study.warnings)
    if out:
        write(study_report(home, study), out, language)
    console(stderr=json).print(f"Report:  {out or kept_report(home, study.study_id)}", soft_wrap=True)
