"""A closing folder: its settings, and the files that they name."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bilan.readers.documents import key_lines, parse_toml, validated, with_changes
from bilan.readers.lapse_history import read_lapse_history
from bilan.readers.market import read_curve, read_swaptions
from bilan.readers.mortality import built_in_tables, read_mortality
from bilan.readers.source import Reading, Source
from bilan.readers.stress import built_in_stresses, read_stress
from bilan.readers.table import read_table
from schemas import tables
from schemas.inputs import Inputs
from schemas.problems import InputError, Problem
from schemas.settings import Settings

SETTINGS_FILE = "closing.toml"

_READERS: dict[str, Callable[[Source], Reading[Any]]] = {
    "model_points": functools.partial(read_table, table=tables.MODEL_POINTS),
    "assets": functools.partial(read_table, table=tables.ASSETS),
    "lapses": functools.partial(read_table, table=tables.LAPSES),
    "balance_sheet": functools.partial(read_table, table=tables.BALANCE_SHEET),
    "mortality": read_mortality,
    "curve": read_curve,
    "swaptions": read_swaptions,
    "lapse_history": read_lapse_history,
    "stress": read_stress,
}
FileReader = Callable[[Path, str], Source]
_NO_OTHER_ITEMS = Source("(no balance-sheet file)", b"id,item,value\n")


@dataclass(frozen=True)
class Folder:
    """The files are found even when the settings are wrong, so that their problems can be listed together.

    `lines` gives the line of each setting in its file.
    """

    path: Path
    settings_file: Source
    settings: Reading[Settings]
    lines: dict[str, int]
    sources: dict[str, Source]

    @classmethod
    def open(cls, path: Path, changes: Mapping[str, Any] | None = None, read: FileReader = Source.read) -> "Folder":
        """`changes` set dotted keys over those of the file."""
        file = path if path.suffix == ".toml" and path.is_file() else path / SETTINGS_FILE
        if not file.is_file():
            raise InputError(
                [
                    Problem(
                        str(path),
                        f"there is no {SETTINGS_FILE} here",
                        "Name a closing folder, or make one with `bilan init DIR`",
                    )
                ]
            )
        source, changes = read(file, file.name), changes or {}
        document = with_changes(parse_toml(source), changes)
        try:
            settings = Reading(source.name, validated(Settings, document, source, list(changes)))
        except InputError as error:
            settings = Reading(source.name, None, error.problems)
        lines = {key: line for key, line in key_lines(source).items() if key not in changes}
        return cls(file.parent.resolve(), source, settings, lines, _sources(file.parent, document, read))


def read_input(kind: str, source: Source) -> Reading[Any]:
    try:
        return _READERS[kind](source)
    except InputError as error:
        return Reading(source.name, None, error.problems)


def _sources(folder: Path, document: Mapping[str, Any], read: FileReader) -> dict[str, Source]:
    inputs, stress = document.get("inputs"), document.get("stress", "none")
    names = (
        Inputs().model_dump() | (inputs if isinstance(inputs, dict) else {}) | {"stress": stress != "none" and stress}
    )
    built_in = {"mortality": built_in_tables(), "stress": built_in_stresses()}
    sources = {"balance_sheet": _NO_OTHER_ITEMS}
    for kind in _READERS:
        if isinstance(name := names[kind], str) and name:
            sources[kind] = read(built_in.get(kind, {}).get(name, folder / name), name)
    return sources
