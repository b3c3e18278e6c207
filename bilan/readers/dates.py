"""Dates as people and spreadsheets write them."""

import datetime
import re

from schemas.names import plain_letters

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
