"""The command that writes a report, and what other commands say of theirs."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from bilan.store.destinations import REPORT_SUFFIXES, check_destination
from bilan.store.home import Home
from flows.cli.options import HomeOption, LanguageOption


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
    store = Home.locate(home)
    check_destination(store, out, *REPORT_SUFFIXES)

    from bilan.report.board.files import write
    from bilan.report.subjects import find_report

    subject, document = find_report(store, run)
    write(document, out, lang)
    print(f"Wrote the report of {subject} to {out}.")


def print_report(home: Home, identifier: str, json: bool) -> None:
    """Say where a closing, a campaign or a study left its report."""
    from bilan.report.board.files import kept_report
    from flows.cli.output import console, print_warnings

    if (path := kept_report(home, identifier)).is_file():
        console(stderr=json).print(f"Report:  {path}", soft_wrap=True)
    else:
        print_warnings([f"The results are stored, but not their report. Try `bilan report {identifier} --out FILE`."])
