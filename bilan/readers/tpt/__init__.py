"""FinDatEx's Tripartite Template (TPT), in which asset managers list what their funds hold."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from bilan.readers.cells import read_cells
from bilan.readers.source import Reading, Source
from bilan.readers.table import parse_table
from bilan.readers.tpt.hedges import without_hedges
from bilan.readers.tpt.positions import holdings
from schemas.problems import InputError, Problem, errors
from schemas.tables.tpt import IN_PER_CENT, TPT

_FIELD = re.compile(r"([0-9]+[a-z]?)(?:[_ .-]|$)")
_NAMES = {column.name.partition("_")[0]: column.name for column in TPT.columns}
_NEEDED = {column.name for column in TPT.columns if column.required}
_LOWEST_TOP_COUPON = 0.001  # no real fund's highest coupon is under 0.1%
_GAPS = {"error": 0.05, "warning": 0.005}  # between the positions and the net asset value


@dataclass(frozen=True)
class Portfolio:
    """A fund's `lines`, as in the assets table, for a market value of 1. Its `problems` count only if it is held."""

    file: str
    date: datetime.date | None
    lines: pd.DataFrame
    problems: tuple[Problem, ...]


def read_tpt(source: Source) -> Reading[dict[str, Portfolio]]:
    """The funds of a file, or of all the files of a folder or zip, by identifier."""
    funds: dict[str, Portfolio] = {}
    problems: list[Problem] = []
    for file in _files(source):
        try:
            reading = _read_positions(file)
        except InputError as error:
            reading = Reading(file.name, None, error.problems)
        problems += reading.problems
        for name, rows in reading.valid().groupby("fund") if reading.is_valid else ():
            if name in funds or rows["date"].nunique() > 1:
                message = f"the fund `{name}` is given twice, in another file or at another date"
                problems.append(Problem(file.name, message, "Keep one", int(rows.index[0]), "1_fund"))
            positions, hedging = without_hedges(file.name, rows)
            lines, found = holdings(file.name, positions)
            date = None if pd.isna(last := rows["date"].max()) else last.date()
            funds[str(name)] = Portfolio(file.name, date, lines, (*_gaps(file.name, rows), *hedging, *found))
    return Reading(source.name, None if errors(problems) else funds, tuple(problems))


def _files(source: Source, depth: int = 0) -> Iterator[Source]:
    """A list of files is an archive, and so may each of them be."""
    if depth < 3 and source.is_archive:
        for member in source.members().values():
            yield from _files(member, depth + 1)
    else:
        yield source


def _names(header: list[str]) -> list[str]:
    """Versions spell the fields differently, and keep their numbers."""
    return [_NAMES.get(found[1].lstrip("0"), "") if (found := _FIELD.match(name.lower())) else "" for name in header]


def _read_positions(source: Source) -> Reading[pd.DataFrame]:
    header, rows, problems = read_cells(source, lambda row: len(_NEEDED & {*_names(row)}))
    names = _names(header)
    if len(_NEEDED & {*names}) < 2:
        is_list = rows.iloc[:, 0].str.match("12_CIC").any()
        what = "the TPT's list of fields, not a fund's positions" if is_list else "not a TPT file"
        raise source.refuse(f"this is {what}", "Give the asset manager's file, whose headers are like 12_CIC_code")
    given = source.layout.format

    def read_in(unit: str) -> Reading[pd.DataFrame]:
        units = dict.fromkeys(IN_PER_CENT, given.units.get(IN_PER_CENT[0], unit)) | given.units
        layout = replace(source.layout, format=given.model_copy(update={"units": units}), shared_columns={})
        return parse_table(replace(source, layout=layout), TPT, names, rows, problems)

    reading = read_in("percent")
    if IN_PER_CENT[0] not in given.units and 0 < reading.valid()[IN_PER_CENT[0]].max() < _LOWEST_TOP_COUPON:
        message = "the template asks for 1.5% as 1.5, and no coupon here reaches 0.1, so they are read as decimals"
        remedy = f'Set {source.layout.setting("units")}.{IN_PER_CENT[0]} to "decimal" or "percent"'
        reading, warning = read_in("decimal"), Problem(source.name, message, remedy, None, IN_PER_CENT[0], "warning")
        reading = replace(reading, problems=(*reading.problems, warning))
    return replace(reading, content=reading.valid().rename(columns=lambda name: name.partition("_")[2]))


def _gaps(file: str, rows: pd.DataFrame) -> Iterator[Problem]:
    """Rows that are missing show as positions that fall short of the fund. A share class's may exceed its own value."""
    total, net_assets = rows["value"].sum(), rows["net_assets"].max()
    covers = [rows["weight"].sum(skipna=False), total / net_assets if net_assets > 0 else float("nan")]
    cover = min((cover for cover in covers if pd.notna(cover)), key=lambda cover: abs(cover - 1), default=1.0)
    message = f"the positions of `{rows['fund'].iloc[0]}` add up to {cover:.1%} of its net asset value"
    if total <= 0 or abs(cover - 1) > _GAPS["error"]:
        yield Problem(file, message, "Ask for the whole file", column="24_value")
    elif abs(cover - 1) > _GAPS["warning"]:
        yield Problem(file, message, "They are scaled to all of it", column="24_value", severity="warning")
