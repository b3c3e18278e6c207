"""A rolled balance sheet as an ordinary closing folder, which needs no file outside it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd

from bilan.curves.curve import MATURITIES, Curve
from bilan.outlook.roll import Rolled
from bilan.outlook.scope import KEPT, REWRITTEN, SPENT
from bilan.readers.documents import parse_toml, with_changes
from bilan.readers.folder import SETTINGS_FILE, Folder
from bilan.readers.mortality import built_in_tables
from bilan.readers.source import Source
from bilan.readers.stress import built_in_stresses
from bilan.store.files import whole_folder
from bilan.store.toml_text import toml_text
from schemas.columns import Table
from schemas.funds import MAIN
from schemas.settings import Settings
from schemas.tables import ANNUITIES, ASSETS, MODEL_POINTS

_STRESS_KEYS = ("stress", "stress_scale", "shock")
_HEADING = (
    "# Written by `bilan project`: the balance sheet rolled forward along a real-world path. Copy it to edit it.\n"
)


@dataclass(frozen=True)
class Draft:
    """A closing folder yet to be written: its settings, and its files by name."""

    document: dict[str, Any]
    files: dict[str, bytes]

    @classmethod
    def of(cls, folder: Folder, changes: Mapping[str, Any]) -> "Draft":
        """The folder's settings, and those of its files that later years keep."""
        document, settings = with_changes(parse_toml(folder.settings_file), changes), folder.settings.valid()
        files: dict[str, bytes] = {}
        inputs: dict[str, Any] = {}
        for kind in KEPT:
            name = getattr(settings.inputs, kind)
            if isinstance(name, dict):
                members = folder.sources[kind].members()
                inputs[kind] = {key: _copied(f"{kind}-{key}", members[key], files) for key in name}
            elif name:
                is_built_in = kind.endswith("mortality") and name in built_in_tables()
                inputs[kind] = name if is_built_in else _copied(kind, folder.sources[kind], files)
        if settings.stress not in ("none", *built_in_stresses()):
            document["stress"] = _copied("stress", folder.sources["stress"], files)
        document = with_changes(document, _looked_through(settings))
        units = document.get("unit_linked", {})
        for section in (units, *units.get("funds", {}).values()):
            section.pop("look_through", None)
        return cls(_without(document, "outlook") | {"inputs": inputs}, files)

    def unstressed(self) -> "Draft":
        return Draft(_without(self.document, *_STRESS_KEYS), _without(self.files, self.document.get("stress", "")))

    def stressed_like(self, other: "Draft") -> "Draft":
        stress = {key: value for key, value in other.document.items() if key in _STRESS_KEYS}
        return Draft(self.document | stress, other.files | self.files)

    def rolled(self, rolled: Rolled, changes: Mapping[str, Any]) -> "Draft":
        """What any stress did is in the new tables, or among the settings that change."""
        start = self.unstressed()
        tables = ((MODEL_POINTS, rolled.points), (ASSETS, rolled.assets), (ANNUITIES, rolled.annuities))
        files = {table.name: _table(frame, table) for table, frame in tables if frame is not None}
        files["curve"], stated = _rates(rolled.curve), self.document.get("esg", {}).get("inflation")
        if np.ptp(rolled.inflation.spot) > 1e-12:
            files["inflation_swaps"] = _rates(rolled.inflation)
        elif stated is None or abs(stated - rolled.inflation.spot[0]) > 1e-12:
            changes = {**changes, "esg.inflation": round(float(rolled.inflation.spot[0]), 12)}
        document = start.document | {"inputs": _without(start.document["inputs"], *REWRITTEN)}
        for section in document.keys() & {"adjust", "formats", "columns"}:
            document[section] = _without(document[section], *REWRITTEN, *SPENT)
        changes = {"date": rolled.date, **{f"inputs.{kind}": f"{kind}.csv" for kind in files}, **changes}
        return replace(
            start,
            document=with_changes(document, changes | rolled.settings | _own_headers(document, files)),
            files=start.files | {f"{kind}.csv": content for kind, content in files.items()},
        )

    def write(self, path: Path) -> None:
        with whole_folder(path) as partial:
            for name, content in {**self.files, SETTINGS_FILE: (_HEADING + toml_text(self.document)).encode()}.items():
                (partial / name).write_bytes(content)


def _looked_through(settings: Settings) -> dict[str, Any]:
    """What TPT files gave the unit-linked funds. The files are of one date, so later folders state this in their place."""
    return {
        "unit_linked" + f'.funds."{name}"' * (name != MAIN) + f".{key}": getattr(fund, key)
        for name, fund in settings.unit_linked.all_funds().items()
        if fund.look_through
        for key in ("mix", "currencies", "bond_duration", "bond_rating")
    }


def _without(table: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in table.items() if key not in keys}


def _copied(stem: str, source: Source, files: dict[str, bytes]) -> str:
    name = stem + (PureWindowsPath(source.name).suffix or ".zip" * source.is_archive)
    files[name] = source.content
    return name


def _own_headers(document: Mapping[str, Any], files: Mapping[str, bytes]) -> dict[str, str]:
    """`[columns]` goes on naming the headers of the files that are kept, and must not apply to those written here."""
    renamed = {name for pair in document.get("columns", {}).items() if isinstance(pair[1], str) for name in pair}
    headers = {kind: content.partition(b"\n")[0].decode().split(",") for kind, content in files.items()}
    return {f"columns.{kind}.{name}": name for kind, names in headers.items() for name in names if name in renamed}


def _table(frame: pd.DataFrame, table: Table) -> bytes:
    """Without the optional columns that say nothing. Numbers keep every digit."""
    columns = {}
    for column in table.columns:
        values = frame[column.name]
        default = frame[column.default_from] if column.default_from else column.default
        if column.required or not (values.isna() | (values == default)).all():
            columns[column.name] = values.astype("Int64") if column.kind == "whole" else values
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n", date_format="%Y-%m-%d").encode()


def _rates(curve: Curve) -> bytes:
    table = pd.DataFrame({"maturity": MATURITIES.astype(int), "rate": curve.spot})
    return table.to_csv(index=False, lineterminator="\n").encode()
