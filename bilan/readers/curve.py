"""The risk-free curve, as spot rates, as swap rates or as EIOPA publishes it."""

from bilan.curves.term_structure import Quotes
from bilan.readers.cells import Cells, read_cells
from bilan.readers.dates import parse_term
from bilan.readers.eiopa import is_from_eiopa, read_eiopa
from bilan.readers.headers import Headers, words_key
from bilan.readers.numerals import numbers
from bilan.readers.quotes import keyed_quotes
from bilan.readers.source import Reading, Source
from bilan.readers.table import header_score, parse_table
from schemas.columns import Table
from schemas.problems import Problem, for_rows
from schemas.tables import SPOT_CURVE, SWAP_CURVE

_EIOPA_PARAMETERS = ("coupon_freq", "llp", "convergence", "ufr", "alpha", "cra", "va")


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
        years = text.where(numbers(text).isna(), "").map(parse_term).astype(float)
        rows = rows.assign(**{rows.columns[position]: text.mask(years.notna(), years.map("{:.17e}".format))})
    return SWAP_CURVE if "swap_rate" in found else SPOT_CURVE, (header, rows, problems)


def _euro_column(row: list[str]) -> int:
    keys = [words_key(cell) for cell in row[:3]]
    return (
        keys.index("euro")
        if keys[1:2] == ["euro"] and keys[0] in ("country", "mainmenu")
        else 2 * (keys[1:] == ["mainmenu", "euro"])
    )
