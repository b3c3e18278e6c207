"""The files that users ask for with `--out`."""

from pathlib import Path

from bilan.store.files import file_hash
from bilan.store.home import Home
from schemas.problems import InputError, Problem
from schemas.studies import STUDIES

REPORT_SUFFIXES = (".html", ".xlsx")


def check_destination(home: Home, out: Path, *suffixes: str) -> None:
    """An earlier export is replaced. A stored result never is, nor a file that was an input of one."""
    stores = (home.runs, *map(home.studies, STUDIES))
    faults = (
        (
            out.suffix.lower() not in suffixes,
            "this kind of file cannot be written",
            f"Give a name that ends in {' or '.join(suffixes)}",
        ),
        (not out.parent.is_dir(), f"there is no folder {out.parent}", "Create it, or choose another"),
        (out.is_dir(), "this is a folder", "Give the name of a file"),
        (any(map(out.resolve().is_relative_to, stores)), "stored results are never changed", "Choose another folder"),
        (_is_input(home, out), "this file is an input of a stored result", "Choose another name, or delete it first"),
    )
    if problems := [Problem(str(out), message, remedy) for found, message, remedy in faults if found]:
        raise InputError(problems)


def _is_input(home: Home, file: Path) -> bool:
    digest = file_hash(file) if file.is_file() else None
    return digest is not None and (home.inputs / digest).is_file()
