"""Inflation and equity quotes, as tables or in the Open Source Risk Engine's market data file."""

import contextlib
import datetime
import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bilan.esg.jarrow_yildirim import CapQuotes
from bilan.esg.quotes import TermQuotes
from bilan.readers.dates import parse_day
from bilan.readers.source import Reading, Source
from bilan.readers.table import read_table
from schemas.columns import Table
from schemas.tables.market import EQUITY_VOLATILITIES, INFLATION_CAPS, INFLATION_SWAPS

_LINE = re.compile(r"\s*([0-9][0-9/.-]+)[\s,;]+([A-Z_]+/[^\s,;]+)[\s,;]+([^\s;]*[^\s,;])[\s,;]*")
_TENOR = r"(?P<count>[1-9]\d*)(?P<unit>[DWMY])"
_PER_YEAR = {"D": 365, "W": 365 / 7, "M": 12, "Y": 1}
_INFLATION_SWAP = re.compile(rf"ZC_INFLATIONSWAP/RATE/(?P<name>EUHICP\w*|FR\w+)/{_TENOR}")
_EQUITY_OPTION = re.compile(rf"EQUITY_OPTION/RATE_LNVOL/(?P<name>[^/]+)/EUR/{_TENOR}/ATMF?(/.*)?")


class KeyedQuote(NamedTuple):
    row: int
    date: datetime.date
    key: str
    value: float


def read_inflation_swaps(source: Source) -> Reading[TermQuotes]:
    return _term_quotes(source, INFLATION_SWAPS, _INFLATION_SWAP, "euro zero-coupon inflation swap")


def read_equity_volatilities(source: Source) -> Reading[TermQuotes]:
    return _term_quotes(source, EQUITY_VOLATILITIES, _EQUITY_OPTION, "at-the-money euro equity volatility")


def read_inflation_caps(source: Source) -> Reading[CapQuotes]:
    reading = read_table(source, INFLATION_CAPS)
    table = reading.valid()
    quotes = CapQuotes(
        table["maturity"].to_numpy(np.int64),
        table["strike"].to_numpy(float),
        (table["option"] == "floor").to_numpy(bool),
        table["price"].to_numpy(float),
    )
    return Reading(source.name, quotes, reading.problems)


def keyed_quotes(source: Source) -> list[KeyedQuote] | None:
    """The lines of a market data file, each a date, a key and a value. None if the file is of another kind."""
    if source.is_archive or source.is_workbook or source.is_parquet:
        return None
    every = enumerate(source.text().replace('"', "").splitlines(), 1)
    lines = {row: line for row, line in every if line.strip(" \t,;")[:1] not in ("", "#")}
    return list(_parsed(source, lines)) if lines and _LINE.fullmatch(next(iter(lines.values()))) else None


def _parsed(source: Source, lines: dict[int, str]) -> Iterator[KeyedQuote]:
    """A file that went through a spreadsheet has its dates, and between semicolons its decimal commas."""
    day = functools.cache(functools.partial(parse_day, month_first=source.layout.format.dates == "month_first"))
    for row, line in lines.items():
        with contextlib.suppress(ValueError):
            if (found := _LINE.fullmatch(line)) and (date := day(found[1])):
                yield KeyedQuote(row, date, found[2], float(found[3].replace(",", "." if ";" in line else ",")))
                continue
        raise source.refuse("the line is not a date, a key and a number", "Correct or remove it", row)


def _term_quotes(source: Source, table: Table, pattern: re.Pattern[str], what: str) -> Reading[TermQuotes]:
    column, quotes = table.columns[1], keyed_quotes(source)
    if quotes is None:
        reading = read_table(source, table)
        rows = reading.valid().sort_values("maturity")
        content = TermQuotes(rows["maturity"].to_numpy(float), rows[column.name].to_numpy(float))
        return Reading(source.name, content, reading.problems)
    found = [(quote, match) for quote in quotes if (match := pattern.fullmatch(quote.key))]
    sets = sorted({f"{match['name']} on {quote.date}" for quote, match in found})
    if not sets:
        raise source.refuse(f"it holds no {what}", f"Name a file that does, or a table of maturity and {column.name}")
    if len(sets) > 1:
        raise source.refuse(f"it holds quotes for both {sets[0]} and {sets[1]}", "Keep one index and one date")
    values: dict[float, float] = {}
    for quote, match in found:
        if column.low is not None and column.high is not None and not column.low <= quote.value <= column.high:
            raise source.refuse(f"{quote.value:g} is impossible", f"Give a decimal {column.allowed}", quote.row)
        if values.setdefault(int(match["count"]) / _PER_YEAR[match["unit"]], quote.value) != quote.value:
            raise source.refuse("this maturity already has another quote", "Keep one", quote.row)
    maturities, rates = np.array(sorted(values.items())).T.copy()
    return Reading(source.name, TermQuotes(maturities, rates, found[0][0].date))
