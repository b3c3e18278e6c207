"""The command that writes a run's reporting templates."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from flows.cli.options import HomeOption, RunArgument
from schemas.problems import InputError, Problem

if TYPE_CHECKING:
    import pandas as pd


def qrt(
    run: RunArgument = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .xlsx file to write.")],
    home: HomeOption = None,
) -> None:
    """Write a run's reporting templates as a workbook."""
    _check_destination(out)

    from bilan.report.qrt.workbook import workbook
    from bilan.store.files import write_atomically
    from bilan.store.home import Home
    from bilan.store.runs import find_run, table_files

    store = Home.locate(home)
    found = find_run(store, run)
    files = table_files(store, found.run_id)
    if not files.keys() >= {"qrt", "qrt_checks"}:
        raise InputError(
            [Problem(str(store.runs / found.run_id), "the run has no templates", "Close the folder again")]
        )
    write_atomically(out, workbook(found, _read(files["qrt"]), _read(files["qrt_checks"])))
    print(f"Wrote the templates of run {found.run_id} to {out}.")


def _check_destination(out: Path) -> None:
    faults = (
        (out.suffix.lower() != ".xlsx", "the templates are written as a workbook", "Give a name that ends in .xlsx"),
        (not out.parent.is_dir(), f"there is no folder {out.parent}", "Create it, or choose another"),
        (out.is_dir(), "this is a folder", "Give the name of a file"),
    )
    if problems := [Problem(str(out), message, remedy) for found, message, remedy in faults if found]:
        raise InputError(problems)


def _read(path: Path) -> "pd.DataFrame":
    import pandas as pd

    try:
        return pd.read_parquet(path)
    except ValueError:
        raise InputError([Problem(str(path), "the file is damaged", "Restore it, or close the folder again")]) from None
