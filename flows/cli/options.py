"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter, validators

from schemas.problems import InputError, Problem

HomeOption = Annotated[
    Path | None, Parameter(help="The folder that holds all state. Default: BILAN_HOME, else ./bilan-home.")
]
JsonOption = Annotated[bool, Parameter(name="--json", help="Print one JSON document on standard output.")]
ThreadsOption = Annotated[
    int | None, Parameter(help="The most cores to use. Default: all.", validator=validators.Number(gte=1))
]
SetOption = Annotated[
    list[str] | None,
    Parameter(name="--set", help="KEY=VALUE over a setting of the file. VALUE is TOML, or else text.", json_list=False),
]
RunArgument = Annotated[str, Parameter(help="A run id, a unique prefix of one, or `latest`.")]
FolderArgument = Annotated[Path, Parameter(help="The closing folder.")]


def check_destination(out: Path, *suffixes: str) -> None:
    faults = (
        (
            out.suffix.lower() not in suffixes,
            "this kind of file cannot be written",
            f"Give a name that ends in {' or '.join(suffixes)}",
        ),
        (not out.parent.is_dir(), f"there is no folder {out.parent}", "Create it, or choose another"),
        (out.is_dir(), "this is a folder", "Give the name of a file"),
    )
    if problems := [Problem(str(out), message, remedy) for found, message, remedy in faults if found]:
        raise InputError(problems)


def parse_changes(assignments: list[str] | None) -> dict[str, Any]:
    from bilan.readers.documents import parse_assignment

    return dict(map(parse_assignment, assignments or ()))
