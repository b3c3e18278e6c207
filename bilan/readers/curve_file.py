"""A curve file on its own, outside any closing folder."""

import datetime
from pathlib import Path
from typing import Any

from bilan.curves.term_structure import Curves, TermStructure
from bilan.readers.curve import read_curve
from bilan.readers.curve_checks import curve_problems
from bilan.readers.documents import validated
from bilan.readers.rules import rules_for
from bilan.readers.source import Source
from schemas.base import parse_date
from schemas.problems import InputError
from schemas.settings import Market

_SHORT_CURVE = "The file stops at {:g} years. Beyond, its last forward rate is held."


def curves_from_file(
    path: Path, day: datetime.date | str | None, choice: str, market: dict[str, Any]
) -> tuple[datetime.date | None, Curves, list[str]]:
    """The curve's date, its curves and any warnings. Spot rates with no date are shocked by today's rules."""
    source = Source.read(path)
    reading = read_curve(source)
    quotes, settings = reading.valid(), validated(Market, market, Source(source.name, b""))
    try:
        date = parse_date(str(day)) if day else None
    except ValueError as error:
        message, _, remedy = str(error).rpartition("|")
        raise source.refuse(message, remedy, column="date") from None
    if date and quotes.date and date != quotes.date:
        raise source.refuse(
            f"the file is of {quotes.date}, not {date}", "Leave the date out, or use that day's file", column="date"
        )
    date = date or quotes.date
    if date is None and quotes.are_swaps:
        raise source.refuse("swap rates need their date", "Give it like 2025-12-31", column="date")
    when = date or datetime.date.today()
    rules = rules_for(when, choice)
    structure = TermStructure(quotes, when, settings, rules.curve, rules.market.interest)
    if problems := list(curve_problems(structure, source.name, source.name)):
        raise InputError(problems)
    warnings = [*map(str, reading.problems), *structure.warnings()]
    if not quotes.are_swaps and quotes.maturities.max() < 150:
        warnings.append(_SHORT_CURVE.format(quotes.maturities.max()))
    return date, structure.adjusted() if settings.volatility_adjustment else structure.basic(), warnings
