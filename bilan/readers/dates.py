"""Dates, periods and terms as people and spreadsheets write them."""

import datetime
import math
import re
from typing import Literal

from schemas.names import plain_letters

Period = tuple[datetime.date, Literal["day", "month", "quarter"]]  # its first day, and its length

_MONTHS = (
    "january janvier janv jan",
    "february fevrier fevr fev feb",
    "march mars mar",
    "april avril avr apr",
    "may mai",
    "june juin jun",
    "july juillet juil jul",
    "august aout aug",
    "september septembre sept sep",
    "october octobre oct",
    "november novembre nov",
    "december decembre dec",
)
_MONTH = {word: number for number, words in enumerate(_MONTHS, start=1) for word in words.split()}
_TIME = r"(?:[t ]\s*[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|[+-][0-9]{2}(?::?[0-9]{2})?))?)$"
_PERIODS = (
    r"(?P<year>[0-9]{4})(?:[-/]|m)(?P<month>[0-9]{2})",
    r"(?P<month>[0-9]{1,2})/(?P<year>[0-9]{4})",
    r"(?P<month>[a-z]+)\.?[- ](?P<year>[0-9]{4}|[0-9]{2})",
    r"(?P<year>[0-9]{4})[ -]?[qt](?P<quarter>[1-4])",
    r"[qt](?P<quarter>[1-4])[ -](?P<year>[0-9]{4})",
)
_TERM = re.compile(r"([0-9]+(?:[.,][0-9]+)?)\s?(|y|yrs?|years?|a|ans?|m|mo|months?|mois|w|weeks?|s|semaines?)")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_SERIALS = range(10_000, 100_000)  # 1927 to 2173: a smaller number is more likely a year, or a count of years
_CENTURY_TURNS = 70  # 69 is 2069, and 70 is 1970


def parse_day(text: str, month_first: bool = False) -> datetime.date | None:
    text = re.sub(_TIME, "", plain_letters(text)).strip()
    if (serial := re.fullmatch(r"([0-9]{2}) ?([0-9]{3})(?:[.,][0-9]*(?:e0)?)?", text)) and int(
        serial[1] + serial[2]
    ) in _SERIALS:
        return _EXCEL_EPOCH + datetime.timedelta(int(serial[1] + serial[2]))
    packed = re.fullmatch(r"((?:19|2[01])[0-9]{2})([0-9]{2})([0-9]{2})", text)
    parts = (
        list(packed.groups()) if packed else re.split(r"[-/.,\s]+", re.sub(r"(?<=[0-9])(er|st|nd|rd|th)\b", "", text))
    )
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif parts[0] in _MONTH or (month_first and parts[1] not in _MONTH):
        month, day, year = parts
    else:
        day, month, year = parts
    try:
        century = {2: 2000 if int(year) < _CENTURY_TURNS else 1900, 4: 0}[len(year)]
        return datetime.date(century + int(year), _MONTH.get(month) or int(month), int(day))
    except (ValueError, KeyError, OverflowError):
        return None


def parse_period(text: str) -> Period | None:
    """A month, a quarter or a day. Excel shows a month as `mars-24`, and saves it so."""
    for pattern in _PERIODS:
        if found := re.fullmatch(pattern, plain_letters(text)):
            quarter = found.groupdict().get("quarter")
            day = parse_day(f"1/{3 * int(quarter) - 2 if quarter else found['month']}/{found['year']}")
            return (day, "quarter" if quarter else "month") if day else None
    return (day, "day") if (day := parse_day(text)) else None


def parse_term(label: str) -> float:
    """The years in `6M`, `10 ans` or `10`. Not a number if it is no term."""
    found = _TERM.fullmatch(label.lower().removesuffix("e0"))
    years = float(found[1].replace(",", ".")) / {"w": 52, "s": 52, "m": 12}.get(found[2][:1], 1) if found else 0.0
    return years if 0 < years <= 150 else math.nan
