"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter, validators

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
DaskOption = Annotated[
    str | None, Parameter(help="Send the tasks to this Dask scheduler, like tcp://host:8786. Default: BILAN_DASK.")
]
LanguageOption = Annotated[Literal["en", "fr"], Parameter(name="--lang", help="The language of the report.")]
OutOption = Annotated[Path | None, Parameter(help="Also write the report to this .html or .xlsx file.")]
# Taken so that a script can pass the same options to every command.
UnusedHome = Annotated[HomeOption, Parameter(show=False)]
UnusedThreads = Annotated[ThreadsOption, Parameter(show=False)]


def parse_changes(assignments: list[str] | None) -> dict[str, Any]:
    from bilan.readers.documents import parse_assignment

    return dict(map(parse_assignment, assignments or ()))
