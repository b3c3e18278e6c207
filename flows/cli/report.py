"""The command that writes a report, and what other commands say of theirs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from flows.cli.options import HomeOption, check_destination

if TYPE_CHECKING:
    from bilan.store.home import Home

LanguageOption = Annotated[Literal["en", "fr"], Parameter(name="--lang", help="The language of the report.")]


def report(
    run: Annotated[
        str, Parameter(help="The id of a run, campaign or study, a unique prefix of one, or `latest`.")
    ] = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .html or .xlsx file to write.")],
    lang: LanguageOption = "en",
    home: HomeOption = None,
) -> None:
    """Write the report of a run, a campaign or a study, as a page or a workbook."""
    check_destination(out, ".html", ".xlsx")

    from bilan.report.board.files import write
    from bilan.report.subjects import find_report
    from bilan.store.home import Home

    subject, document = find_report(Home.locate(home), run)
    write(document, out, lang)
    print(f"Wrote the report of {subject} to {out}.")


def print_report(home: "Home", identifier: str, json: bool) -> None:
    """Say where a closing or a campaign left its report."""
    from bilan.report.board.files import kept_report
    from flows.cli.output import console, print_warnings

    if (path := kept_report(home, identifier)).is_file():
        console(stderr=json).print(f"Report:  {path}", soft_wrap=True)
    else:
        print_warnings([f"The results are stored, but not their report. Try `bilan report {identifier} --out FILE`."])
