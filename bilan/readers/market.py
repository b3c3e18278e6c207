"""Market files: the curve, in any of its forms, and the swaption matrix."""

import re

import numpy as np

from bilan.curves.term_structure import Quotes
from bilan.esg.swaptions import SwaptionQuotes
from bilan.readers.cells import read_cells
from bilan.readers.eiopa import read_eiopa
from bilan.readers.source import Reading, Source
from bilan.readers.table import parse_table
from bilan.readers.values import numbers, uses_decimal_commas
from schemas.problems import Problem, errors, for_rows
from schemas.tables import SPOT_CURVE, SWAP_CURVE


def read_curve(source: Source) -> Reading[Quotes]:
    if source.data().startswith(b"PK"):
        return Reading(source.name, read_eiopa(source))
    header, rows, problems = read_cells(source)
    if header[:2] == ["Country", "Euro"]:  # EIOPA's sheet, saved as CSV
        header, rows = ["maturity", "rate"], rows.iloc[:, :2]
    are_swaps = "swap_rate" in map(str.lower, header)
    reading = parse_table(source, SWAP_CURVE if are_swaps else SPOT_CURVE, header, rows, problems)
    if not reading.is_valid:
        return Reading(source.name, None, reading.problems)
    table = reading.valid().sort_values("maturity")
    maturities = table["maturity"].to_numpy()
    if are_swaps:
        weights = {
            int(maturity): float(weight) for maturity, weight in zip(maturities, table["weight"], strict=True) if weight
        }
        return Reading(
            source.name, Quotes(maturities, table["swap_rate"].to_numpy(), True, weights=weights), reading.problems
        )
    adjusted = table["rate_with_va"]
    gaps = table.index[adjusted.isna() & adjusted.notna().any()]
    found = for_rows(
        gaps,
        lambda row: Problem(
            source.name, "the cell is empty", "Fill the whole column, or remove it", int(row), "rate_with_va"
        ),
    )
    quotes = Quotes(
        maturities, table["rate"].to_numpy(), adjusted_rates=adjusted.to_numpy() if adjusted.notna().all() else None
    )
    return Reading(source.name, quotes, (*reading.problems, *found))


def read_swaptions(source: Source) -> Reading[SwaptionQuotes]:
    """Expiries down and tenors across, as `6M`, `10Y` or years. An empty cell is no quote."""
    header, rows, problems = read_cells(source)
    if uses_decimal_commas(rows):
        rows = rows.apply(lambda cells: cells.str.replace(",", ".", regex=False))
    expiries = rows.iloc[:, 0].map(_years).astype(float)
    for row in rows.index[expiries.isna() | expiries.duplicated()]:
        message = f"`{rows.iloc[:, 0][row]}` is not an expiry, or is one already given"
        problems.append(Problem(source.name, message, "Write each once, like 6M or 10Y", int(row), header[0] or "1"))
    quotes, tenors = [], [_years(label) for label in header]
    for position, (label, tenor) in list(enumerate(zip(header, tenors, strict=True)))[1:]:
        text = rows.iloc[:, position]
        values = numbers(text)
        if (tenor % 1 != 0 or tenor in tenors[1:position]) and (text != "").any():
            problems.append(
                Problem(
                    source.name,
                    "this is not a tenor in whole years, or is one already given",
                    "Write each once, like 10Y",
                    1,
                    label,
                )
            )
        for row in rows.index[(text != "") & ~((values > 0) & (values <= 3))]:
            remedy = "Volatilities are positive decimals: for 68 basis points, write 0.0068"
            problems.append(Problem(source.name, f"`{text[row]}` is not a volatility", remedy, int(row), label))
        quotes += [(expiries[row], tenor, values[row]) for row in values.dropna().index]
    if not quotes:
        problems.append(Problem(source.name, "the matrix holds no quote", "Give expiries down and tenors across"))
    if errors(problems):
        return Reading(source.name, None, tuple(problems))
    expiry, years, volatility = np.array(sorted(quotes)).T.copy()
    return Reading(source.name, SwaptionQuotes(expiry, years.astype(np.int64), volatility), tuple(problems))


def _years(label: str) -> float:
    found = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?([wmya]?)", label.lower())
    years = float(found[1]) / {"w": 52, "m": 12}.get(found[2], 1) if found else 0.0
    return years if 0 < years <= 100 else np.nan
