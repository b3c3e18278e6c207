"""The command that writes a report, and what other commands say of theirs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from flows.cli.options import HomeOption

if TYPE_CHECKING:
    from bilan.store.home import Home

LanguageOption = Annotated[Literal["en", "fr"], Parameter(name="--lang", help="The language of the report.")]


def report(
    run: Annotated[str, Parameter(help="A run or campaign id, a unique prefix of one, or `latest`.")] = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .html or .xlsx file to write.")],
    lang: LanguageOption = "en",
    home: HomeOption = None,
) -> None:
    """Write the report of a run or a campaign, as a page or a workbook."""
    from bilan.report.board.files import check_destination, write

    check_destination(out)

    from bilan.report.board.campaign import campaign_report
    from bilan.report.board.closing import closing_report
    from bilan.store.home import Home
    from bilan.store.runs import find_run

    store = Home.locate(home)
    if campaign_id := _campaign(store, run):
        subject, document = f"campaign {campaign_id}", campaign_report(store, campaign_id)
    else:
        found = find_run(store, run)
        subject, document = f"run {found.run_id}", closing_report(store, found)
    write(document, out, lang)
    print(f"Wrote the report of {subject} to {out}.")


def _campaign(home: "Home", name: str) -> str | None:
    from bilan.store.campaigns import campaign_ids
    from bilan.store.runs import run_ids
    from schemas.problems import InputError, Problem

    campaigns, runs = (
        [each for each in ids(home) if name and each.startswith(name)] for ids in (campaign_ids, run_ids)
    )
    if campaigns and len(campaigns + runs) > 1:
        message = f"{len(campaigns + runs)} runs and campaigns start with `{name}`"
        raise InputError([Problem(str(home.path), message, "Give more of the id")])
    return campaigns[0] if campaigns else None


def print_report(home: "Home", identifier: str, json: bool) -> None:
    """Say where a closing or a campaign left its report."""
    from bilan.report.board.files import kept_report
    from flows.cli.output import console, print_warnings

    if (path := kept_report(home, identifier)).is_file():
        console(stderr=json).print(f"Report:  {path}", soft_wrap=True)
    else:
        print_warnings([f"The results are stored, but not their report. Try `bilan report {identifier} --out FILE`."])
