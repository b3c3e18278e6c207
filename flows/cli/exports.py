"""The commands that write part of a run to a file: its templates, its contracts' values and its scenarios."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from bilan.store.destinations import check_destination
from bilan.store.files import write_atomically
from bilan.store.home import Home
from flows.cli.options import HomeOption, RunArgument

if TYPE_CHECKING:
    from bilan.results import Result


def qrt(
    run: RunArgument = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .xlsx file to write.")],
    home: HomeOption = None,
) -> None:
    """Write a run's reporting templates as a workbook."""
    from bilan.report.qrt.workbook import workbook

    found = _to_export(run, home, out, ".xlsx")
    write_atomically(out, workbook(found.run, found.table("qrt"), found.table("qrt_checks")))
    print(f"Wrote the templates of run {found.run_id} to {out}.")


def contracts(
    run: RunArgument = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .parquet file to write.")],
    home: HomeOption = None,
) -> None:
    """Write the best estimate of each contract of a run."""
    found = _to_export(run, home, out, ".parquet")
    table = found.table("contracts")
    write_atomically(out, table.to_parquet(index=False))
    print(f"Wrote the {len(table):,} contracts of run {found.run_id} to {out}.")


def scenarios(
    run: RunArgument = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .parquet or .csv file to write.")],
    home: HomeOption = None,
) -> None:
    """Write a run's scenarios, before any stress or volatility adjustment."""
    from bilan.store.scenario_file import as_csv
    from flows.export import scenarios_of

    found = _to_export(run, home, out, ".parquet", ".csv")
    content = scenarios_of(found.home, found.run)
    write_atomically(out, as_csv(content) if out.suffix.lower() == ".csv" else content)
    print(f"Wrote the scenarios of run {found.run_id} to {out}.")


def _to_export(run: str, home: Path | None, out: Path, *suffixes: str) -> "Result":
    from bilan.results import load

    check_destination(Home.locate(home), out, *suffixes)
    return load(run, home)
