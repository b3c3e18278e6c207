"""The commands that write a closing folder and check one."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators

from flows.cli.options import (
    FolderArgument,
    JsonOption,
    SetOption,
    UnusedHome,
    UnusedThreads,
    parse_changes,
)

Count = Annotated[int | None, Parameter(validator=validators.Number(gte=1))]


def init(
    folder: Path,
    /,
    *,
    example: str = "resilient",
    model_points: Count = None,
    bonds: Count = None,
    seed: Count = None,
    home: UnusedHome = None,
) -> None:
    """Write a commented closing folder to edit.

    Parameters
    ----------
    folder
        A new or empty folder.
    example
        `resilient`, `constrained`, `switching`, `multi-support`, `inflation`, `eurocroissance`, `forecast`, `by-hand`,
        or `synthetic` for a realistic book of any size.
    model_points
        Contracts in a synthetic book. Default: 10,000.
    bonds
        Bonds in a synthetic book. Default: 100.
    seed
        Seed of a synthetic book. Default: 1.
    """
    from bilan.examples.folders import write_example
    from flows.cli.output import command_line

    sizes = {"contracts": model_points, "bonds": bonds, "seed": seed}
    write_example(example, folder, **{name: size for name, size in sizes.items() if size is not None})
    settings, command = ("closing", "close") if (folder / "closing.toml").is_file() else ("forecast", "forecast")
    print(
        f"Wrote the `{example}` example to {folder}. Edit its {settings}.toml, then run `{command_line(command, folder)}`."
    )


def validate(
    folder: FolderArgument,
    /,
    *,
    set_: SetOption = None,
    json: JsonOption = False,
    home: UnusedHome = None,
    threads: UnusedThreads = None,
) -> None:
    """Check the inputs, list every problem, and run nothing else."""
    from bilan.readers.folder import Folder
    from bilan.readers.validation import validate_folder
    from flows.cli.output import print_json, print_warnings

    validation = validate_folder(Folder.open(folder, parse_changes(set_)))
    validation.raise_errors()
    print_warnings(validation.warnings)
    if json:
        print_json({"warnings": validation.warnings, "checks": validation.record.to_dict("records")})
    else:
        print(f"The inputs are valid. Checks: {len(validation.record)}. Warnings: {len(validation.warnings)}.")
