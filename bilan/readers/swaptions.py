"""Swaption volatilities, as a matrix or in a market data file."""

import re

import numpy as np
import pandas as pd

from bilan.esg.swaptions import SwaptionQuotes
from bilan.readers.cells import read_cells
from bilan.readers.dates import parse_term
from bilan.readers.headers import words_key
from bilan.readers.quotes import KeyedQuote, keyed_quotes
from bilan.readers.source import Reading, Source
from bilan.readers.table import parse_table
from schemas.columns import Column, Table, rate
from schemas.problems import Problem, errors

_SWAPTION = re.compile(r"SWAPTION/RATE_NVOL/EUR/(\w+)/(\w+)/ATM")
_VOLATILITY = "Volatilities are positive decimals: for 68 basis points, write 0.0068"


def read_swaptions(source: Source) -> Reading[SwaptionQuotes]:
    """Expiries down and tenors across, as `6M`, `10Y` or years. An empty cell is no quote."""
    keyed = keyed_quotes(source)
    quotes, problems = _matrix(source) if keyed is None else _keyed(source, keyed)
    if not quotes and not errors(problems):
        problems.append(Problem(source.name, "it holds no at-the-money quote", "Give expiries down and tenors across"))
    if errors(problems):
        return Reading(source.name, None, tuple(problems))
    expiry, years, volatility = np.array(sorted(quotes)).T.copy()
    return Reading(source.name, SwaptionQuotes(expiry, years.astype(np.int64), volatility), tuple(problems))


def _matrix(source: Source) -> tuple[list[tuple[float, float, float]], list[Problem]]:
    header, rows, problems = read_cells(source, _is_row_of_tenors)
    start = next((number for number, name in enumerate(rows) if header[number] or (rows[name] != "").any()), 0)
    header, rows, line = header[start:], rows.iloc[:, start:], rows.attrs["header_row"]
    if not _is_row_of_tenors(header) or rows.iloc[:, 0].map(parse_term).isna().all():
        raise source.refuse(
            "this is not a matrix of volatilities", "Give expiries down and tenors across, like 1Y", line
        )
    tenors, ignored = dict[str, float](), set(map(words_key, source.layout.format.ignore))
    for label, name in zip(header[1:], rows.columns[1:], strict=True):
        if parse_term(label) % 1 == 0 and parse_term(label) not in tenors.values():
            tenors[label] = parse_term(label)
        elif (rows[name] != "").any() and words_key(label) not in ignored:
            message = "this is not a tenor in whole years, or is one already given"
            raise source.refuse(
                message, f"Write each once, like 10Y, or list it in {source.layout.setting('ignore')}", line, label
            )
    columns = (
        Column("expiry", "text", "Like 6M or 10Y"),
        *(rate(label, "", 0, np.inf, required=False) for label in tenors),
    )
    reading = parse_table(source, Table("swaptions", "", columns), ["expiry", *header[1:]], rows, problems)
    assert reading.content is not None
    frame, problems, quotes = reading.content, list(reading.problems), []
    expiries = frame["expiry"].dropna().map(parse_term).astype(float)
    for row in expiries.index[expiries.isna() | expiries.duplicated()]:
        message = f"`{frame['expiry'][row]}` is not an expiry, or is one already given"
        problems.append(Problem(source.name, message, "Write each once, like 6M or 10Y", int(row), "expiry"))
    remedy = f'{_VOLATILITY}, or set {source.layout.setting("units")}.rates = "basis_points"'
    for label, tenor in tenors.items():
        values: pd.Series = frame[label].dropna()
        for row in values.index[(values == 0) | (values > 3)]:
            problems.append(Problem(source.name, f"`{values[row]:g}` is not a volatility", remedy, int(row), label))
        quotes += [(expiries.get(row), tenor, value) for row, value in values.items()]
    return quotes, problems


def _keyed(source: Source, lines: list[KeyedQuote]) -> tuple[list[tuple[float, float, float]], list[Problem]]:
    """The normal volatilities of a market data file. Tenors of less than a year are caplets, and are left out."""
    quotes: dict[tuple[float, float], float] = {}
    for line in lines:
        if (found := _SWAPTION.fullmatch(line.key)) and parse_term(found[2]) % 1 == 0 and parse_term(found[1]) > 0:
            if not 0 < line.value <= 3:
                raise source.refuse(f"`{line.value:g}` is not a volatility", _VOLATILITY, line.row)
            if quotes.setdefault((parse_term(found[1]), parse_term(found[2])), line.value) != line.value:
                raise source.refuse("this swaption already has another quote", "Keep one date's quotes", line.row)
    return [(*swaption, value) for swaption, value in quotes.items()], []


def _is_row_of_tenors(row: list[str]) -> bool:
    filled = [cell for cell in row[1:] if cell]
    return 2 * sum(parse_term(cell) % 1 == 0 for cell in filled) >= max(len(filled), 1)
