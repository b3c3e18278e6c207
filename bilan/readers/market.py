"""Market files: the curve, in any of its forms, and the swaption matrix."""

import re

import numpy as np
import pandas as pd

from bilan.curves.term_structure import Quotes
from bilan.esg.swaptions import SwaptionQuotes
from bilan.readers.cells import Cells, read_cells
from bilan.readers.eiopa import is_from_eiopa, read_eiopa
from bilan.readers.headers import Headers, words_key
from bilan.readers.numerals import numbers
from bilan.readers.quotes import KeyedQuote, keyed_quotes
from bilan.readers.source import Reading, Source
from bilan.readers.table import header_score, parse_table
from schemas.columns import Column, Table, rate
from schemas.problems import Problem, errors, for_rows
from schemas.tables import SPOT_CURVE, SWAP_CURVE

_PERIOD = re.compile(r"([0-9]+(?:[.,][0-9]+)?)\s?(|y|yrs?|years?|a|ans?|m|mo|months?|mois|w|weeks?|s|semaines?)")
_SWAPTION = re.compile(r"SWAPTION/RATE_NVOL/EUR/(\w+)/(\w+)/ATM")
_EIOPA_PARAMETERS = ("coupon_freq", "llp", "convergence", "ufr", "alpha", "cra", "va")
_VOLATILITY = "Volatilities are positive decimals: for 68 basis points, write 0.0068"


def read_curve(source: Source) -> Reading[Quotes]:
    if is_from_eiopa(source):
        return Reading(source.name, read_eiopa(source))
    if keyed_quotes(source) is not None:
        remedy = (
            "Give EIOPA's curve, or copy the annual swaps at its liquid maturities to a table of `maturity, swap_rate`"
        )
        raise source.refuse("this is a market data file, which does not say which quotes make the curve", remedy)
    table, (header, rows, problems) = _curve_cells(source)
    reading = parse_table(source, table, header, rows, problems)
    if not reading.is_valid:
        return Reading(source.name, None, reading.problems)
    frame = reading.valid().sort_values("maturity")
    maturities = frame["maturity"].to_numpy()
    if table is SWAP_CURVE:
        weights = {
            int(years): float(weight) for years, weight in zip(maturities, frame["weight"], strict=True) if weight
        }
        quotes = Quotes(maturities, frame["swap_rate"].to_numpy(), True, weights=weights)
        return Reading(source.name, quotes, reading.problems)
    adjusted = frame["rate_with_va"]
    gaps = for_rows(
        frame.index[adjusted.isna() & adjusted.notna().any()],
        lambda row: Problem(
            source.name, "the cell is empty", "Fill the whole column, or remove it", int(row), "rate_with_va"
        ),
    )
    quotes = Quotes(
        maturities, frame["rate"].to_numpy(), adjusted_rates=adjusted.to_numpy() if adjusted.notna().all() else None
    )
    return Reading(source.name, quotes, (*reading.problems, *gaps))


def _curve_cells(source: Source) -> tuple[Table, Cells]:
    score = header_score(source, SPOT_CURVE, SWAP_CURVE)
    header, rows, problems = read_cells(source, lambda row: 2 if _euro_column(row) else score(row))
    if euro := _euro_column(header):  # EIOPA's sheet, saved on its own
        header, rows = ["maturity", "rate"], rows.iloc[:, euro - 1 : euro + 1]
        rows = rows[~rows.iloc[:, 0].str.lower().isin(_EIOPA_PARAMETERS) & ~rows.iloc[:, 1].str.match("EUR?_")]
    elif "Euro_Values" in header:
        raise source.refuse("these are the parameters of EIOPA's curves, not their rates", "Give the spot rates")
    elif "date" in header and rows.iloc[:, header.index("date")].nunique() > 1:
        remedy = "Keep the closing date's, as a table of `maturity, rate`"
        raise source.refuse("it holds the curves of several dates", remedy, column="date")
    found = Headers.match(source, SWAP_CURVE, header).found
    for position in found.get("maturity", ()):
        text = rows.iloc[:, position]
        years = text.where(numbers(text).isna(), "").map(_years).astype(float)
        rows = rows.assign(**{rows.columns[position]: text.mask(years.notna(), years.map("{:.17e}".format))})
    return SWAP_CURVE if "swap_rate" in found else SPOT_CURVE, (header, rows, problems)


def _euro_column(row: list[str]) -> int:
    keys = [words_key(cell) for cell in row[:3]]
    return (
        keys.index("euro")
        if keys[1:2] == ["euro"] and keys[0] in ("country", "mainmenu")
        else 2 * (keys[1:] == ["mainmenu", "euro"])
    )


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
    if not _is_row_of_tenors(header) or rows.iloc[:, 0].map(_years).isna().all():
        raise source.refuse(
            "this is not a matrix of volatilities", "Give expiries down and tenors across, like 1Y", line
        )
    tenors: dict[str, float] = {}
    for label, name in zip(header[1:], rows.columns[1:], strict=True):
        if _years(label) % 1 == 0 and _years(label) not in tenors.values():
            tenors[label] = _years(label)
        elif (rows[name] != "").any():
            message = "this is not a tenor in whole years, or is one already given"
            raise source.refuse(message, "Write each once, like 10Y", line, label)
    columns = (
        Column("expiry", "text", "Like 6M or 10Y"),
        *(rate(label, "", 0, np.inf, required=False) for label in tenors),
    )
    reading = parse_table(source, Table("swaptions", "", columns), ["expiry", *header[1:]], rows, problems)
    assert reading.content is not None
    frame, problems, quotes = reading.content, list(reading.problems), []
    expiries = frame["expiry"].dropna().map(_years).astype(float)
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
        if (found := _SWAPTION.fullmatch(line.key)) and _years(found[2]) % 1 == 0 and _years(found[1]) > 0:
            if not 0 < line.value <= 3:
                raise source.refuse(f"`{line.value:g}` is not a volatility", _VOLATILITY, line.row)
            if quotes.setdefault((_years(found[1]), _years(found[2])), line.value) != line.value:
                raise source.refuse("this swaption already has another quote", "Keep one date's quotes", line.row)
    return [(*swaption, value) for swaption, value in quotes.items()], []


def _is_row_of_tenors(row: list[str]) -> bool:
    filled = [cell for cell in row[1:] if cell]
    return 2 * sum(_years(cell) % 1 == 0 for cell in filled) >= max(len(filled), 1)


def _years(label: str) -> float:
    found = _PERIOD.fullmatch(label.lower().removesuffix("e0"))
    years = float(found[1].replace(",", ".")) / {"w": 52, "s": 52, "m": 12}.get(found[2][:1], 1) if found else 0.0
    return years if 0 < years <= 150 else np.nan
