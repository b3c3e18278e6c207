"""The commands that write out a run's reporting templates and its contracts' values."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import HomeOption, RunArgument, check_destination


def qrt(
    run: RunArgument = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .xlsx file to write.")],
    home: HomeOption = None,
) -> None:
    """Write a run's reporting templates as a workbook."""
    check_destination(out, ".xlsx")

    from bilan.report.qrt.workbook import workbook
    from bilan.results import load
    from bilan.store.files import write_atomically

    found = load(run, home)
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
    check_destination(out, ".parquet")

    from bilan.results import load
    from bilan.store.files import write_atomically

    found = load(run, home)
    table = found.table("contracts")
    write_atomically(out, table.to_parquet(index=False))
    print(f"Wrote the {len(table):,} contracts of run {found.run_id} to {out}.")
