"""A closing folder: its settings, and the files that they name."""

import contextlib
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from bilan.readers.curve import read_curve
from bilan.readers.documents import key_lines, parse_toml, validated, with_changes
from bilan.readers.headers import words_key
from bilan.readers.histories import read_lapse_history
from bilan.readers.lapses import read_lapses
from bilan.readers.mortality import built_in_tables, read_mortality
from bilan.readers.quotes import read_equity_volatilities, read_inflation_caps, read_inflation_swaps
from bilan.readers.scenarios import read_scenarios
from bilan.readers.source import Layout, Reading, Source
from bilan.readers.stress import built_in_stresses, read_stress
from bilan.readers.swaptions import read_swaptions
from bilan.readers.table import read_table
from bilan.readers.tpt import read_tpt
from bilan.readers.unit_funds import with_unit_funds
from schemas import tables
from schemas.classes import SHAREHOLDER
from schemas.formats import Format
from schemas.inputs import Columns, Formats, Inputs
from schemas.problems import InputError, Problem, errors
from schemas.settings import Settings
from schemas.vocabulary import PORTFOLIOS

SETTINGS_FILE = "closing.toml"

_READERS: dict[str, Callable[[Source], Reading[Any]]] = {
    "model_points": functools.partial(read_table, table=tables.MODEL_POINTS),
    "annuities": functools.partial(read_table, table=tables.ANNUITIES),
    "assets": functools.partial(read_table, table=tables.ASSETS),
    "look_through": read_tpt,
    "lapses": read_lapses,
    "balance_sheet": functools.partial(read_table, table=tables.BALANCE_SHEET),
    "mortality": read_mortality,
    "annuity_mortality": read_mortality,
    "curve": read_curve,
    "swaptions": read_swaptions,
    "inflation_swaps": read_inflation_swaps,
    "inflation_caps": read_inflation_caps,
    "equity_volatilities": read_equity_volatilities,
    "scenarios": read_scenarios,
    "index_history": functools.partial(read_table, table=tables.INDEX_HISTORY),
    "lapse_history": read_lapse_history,
    "stress": read_stress,
}
# The setting that names each file, where it is not `inputs.KIND`.
_NAMED_BY = {"stress": "stress"}
_BUILT_IN = {"mortality": built_in_tables, "annuity_mortality": built_in_tables, "stress": built_in_stresses}
_LAYOUT_SETTINGS: dict[str, TypeAdapter[Any]] = {"columns": TypeAdapter(Columns), "formats": TypeAdapter(Formats)}
FileReader = Callable[[Path, str], Source]
_NO_OTHER_ITEMS = Source("(no balance-sheet file)", b"id,item,value\n")


@dataclass(frozen=True)
class Folder:
    """The files are found even when the settings are wrong, so that their problems can be listed together.

    `lines` gives the line of each setting in its file. Each source carries the settings that say how to read it.
    """

    path: Path
    settings_file: Source
    settings: Reading[Settings]
    lines: dict[str, int]
    sources: dict[str, Source]

    def __post_init__(self) -> None:
        if settings := self.settings.content:
            object.__setattr__(self, "sources", _laid_out(self.sources, dict(settings)))

    @classmethod
    def open(cls, path: Path, changes: Mapping[str, Any] | None = None, read: FileReader = Source.read) -> "Folder":
        """`changes` set dotted keys over those of the file."""
        file = path if path.suffix.lower() == ".toml" and path.is_file() else path / SETTINGS_FILE
        if not file.is_file():
            remedy = "Name a closing folder, or make one with `bilan init DIR`"
            if (path / f"{SETTINGS_FILE}.txt").is_file():
                remedy = f"Rename {SETTINGS_FILE}.txt: Notepad added `.txt`, which Windows may be hiding"
            raise InputError([Problem(str(path), f"there is no {SETTINGS_FILE} here", remedy)])
        source, changes = read(file, file.name), changes or {}
        document = with_changes(parse_toml(source), changes)
        sources = _sources(file.parent, document, read)
        document, problems = with_unit_funds(document, source.name, sources.get("look_through"))
        try:
            content = validated(Settings, document, source, list(changes))
        except InputError as error:
            content, problems = None, [*error.problems, *problems]
        settings = Reading(source.name, None if errors(problems) else content, tuple(problems))
        lines = {key: line for key, line in key_lines(source).items() if key not in changes}
        return cls(file.parent.resolve(), source, settings, lines, sources)


def read_input(kind: str, source: Source) -> Reading[Any]:
    try:
        return _READERS[kind](replace(source, layout=replace(source.layout, kind=kind)))
    except InputError as error:
        return Reading(source.name, None, error.problems)


def _sources(folder: Path, document: Mapping[str, Any], read: FileReader) -> dict[str, Source]:
    def source(kind: str, name: str) -> Source:
        built_in = _BUILT_IN[kind]() if kind in _BUILT_IN else {}
        return read(built_in.get(name, folder / name.replace("\\", "/")), name)

    sources, defaults = {"balance_sheet": _NO_OTHER_ITEMS}, Inputs().model_dump()
    for kind in _READERS:
        names = _setting(document, _NAMED_BY.get(kind, f"inputs.{kind}"), defaults.get(kind))
        names = dict(enumerate(names)) if isinstance(names, list | tuple) else names
        if isinstance(names, str) and names and (kind, names) != ("stress", "none"):
            sources[kind] = source(kind, names)
        elif isinstance(names, dict) and names and all(isinstance(name, str) for name in names.values()):
            members = {str(key): source(kind, name) for key, name in names.items()}
            sources[kind] = Source.bundle(" and ".join(names.values()), members)
    return _laid_out(sources, document)


def _setting(document: Mapping[str, Any], key: str, default: Any) -> Any:
    value: Any = document
    for part in key.split("."):
        if not isinstance(value, Mapping) or part not in value:
            return default
        value = value[part]
    return value


def _laid_out(sources: Mapping[str, Source], document: Mapping[str, Any]) -> dict[str, Source]:
    """A section that is not valid is left out here, and reported with the other settings."""
    given: dict[str, Any] = {name: {} for name in _LAYOUT_SETTINGS}
    for name, schema in _LAYOUT_SETTINGS.items():
        with contextlib.suppress(ValidationError):
            given[name] = schema.validate_python(document.get(name, {}))
    shared = {name: header for name, header in given["columns"].items() if isinstance(header, str)}
    own = {kind: headers for kind, headers in given["columns"].items() if isinstance(headers, dict)}

    def layout(kind: str) -> Layout:
        return Layout(
            kind, given["formats"].get(kind, Format()), shared, own.get(kind, {}), _portfolios(kind, document)
        )

    return {kind: replace(source, layout=layout(kind)) for kind, source in sources.items()}


def _portfolios(kind: str, document: Mapping[str, Any]) -> dict[str, str]:
    """The usual names of the portfolios that this closing has, less any that is the name of one of its funds."""
    if kind not in ("assets", "model_points", "annuities"):
        return {}
    sections = (document.get(name) for name in ("funds", "eurocroissance"))
    funds = [name for section in sections if isinstance(section, Mapping) for name in section]
    known, taken = [*funds, SHAREHOLDER] if kind == "assets" else funds, set(map(words_key, funds))
    usual = {words_key(name): portfolio for portfolio, names in PORTFOLIOS.items() for name in names}
    return {key: portfolio for key, portfolio in usual.items() if portfolio in known and key not in taken}
