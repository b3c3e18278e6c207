"""Words and numbers, in English and in French."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

Language = Literal["en", "fr"]

# A ratio, a rate and points are all decimals: 1.76 shows as 176.0%, 0.0125 as 1.25%, and 0.031 as 3.1 pts.
Unit = Literal["amount", "ratio", "rate", "points", "years", "number", "count", "year", "text", "code"]

DECIMALS: Mapping[str, int] = {"ratio": 1, "rate": 2, "points": 1, "years": 1, "count": 0}
_THIN, _UNBROKEN = "\u202f", "\u00a0"
_MONTHS = {
    "en": "January February March April May June July August September October November December",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
}


@dataclass(frozen=True)
class Value:
    """A number with its unit. `metric` is its name in the database, and `signed` shows a plus on a rise."""

    number: float | None
    unit: Unit = "amount"
    metric: str = ""
    signed: bool = False
    decimals: int | None = None

    @property
    def known(self) -> float | None:
        return float(self.number) if self.number is not None and math.isfinite(self.number) else None


@dataclass(frozen=True)
class Text:
    """The same thing said in both languages. `fill` puts words, a `Value` or a date in each `{name}`."""

    english: str
    french: str
    parts: Mapping[str, "Words | Value | datetime.date"] = field(default_factory=dict, hash=False)

    def fill(self, **parts: "Words | Value | datetime.date") -> "Text":
        return replace(self, parts=parts)


# A plain string is the same in both languages and is never interpreted: users' names are passed so.
Words = Text | str


@dataclass(frozen=True)
class Scale:
    """The multiple of a euro in which amounts are shown."""

    divisor: float
    decimals: int
    name: Text

    @classmethod
    def for_tables(cls, largest: float) -> "Scale":
        """Five or six digits for the largest amount."""
        if largest < 1e6:
            return _EUROS
        scale = _THOUSANDS if largest < 1e9 else _MILLIONS
        return replace(scale, decimals=int(largest < 1e4 * scale.divisor or 1e9 <= largest < 1e11))

    @classmethod
    def for_reading(cls, largest: float) -> "Scale":
        """Three or four digits, as in a sentence or on a chart."""
        for scale, least in ((_BILLIONS, 1e10), (_MILLIONS, 1e6), (_THOUSANDS, 1e4)):
            if largest >= least:
                return replace(scale, decimals=sum(largest / scale.divisor < limit for limit in (10, 1000)))
        return _EUROS

    def carried(self, digits: str, language: Language) -> str:
        """The digits with this unit: €1.2m, or 1,2 M€."""
        if language == "fr":
            return digits + _UNBROKEN + self.name.french
        bare = digits.lstrip("+−")
        return f"{digits.removesuffix(bare)}€{bare}{self.name.english[1:]}"


_EUROS = Scale(1, 0, Text("€", "€"))
_THOUSANDS = Scale(1e3, 1, Text("€k", "k€"))
_MILLIONS = Scale(1e6, 1, Text("€m", "M€"))
_BILLIONS = Scale(1e9, 1, Text("€bn", "Md€"))


def say(words: "Words | Value | datetime.date", language: Language) -> str:
    match words:
        case Text():
            pattern = words.english if language == "en" else _spaced(words.french)
            parts = {name: say(part, language) for name, part in words.parts.items()}
            return pattern.format(**parts) if parts else pattern
        case Value():
            return written(words, language)
        case datetime.date():
            day = "1er" if (language, words.day) == ("fr", 1) else words.day
            return f"{day} {_MONTHS[language].split()[words.month - 1]} {words.year}"
    return str(words)


def joined(*parts: "Words | Value", separator: str = " ") -> Text:
    parts = tuple(part for part in parts if part != "")
    pattern = separator.join(f"{{p{index}}}" for index in range(len(parts)))
    return Text(pattern, pattern).fill(**{f"p{index}": part for index, part in enumerate(parts)})


def _spaced(french: str) -> str:
    """French punctuation never starts a line, and its apostrophe is curled."""
    for mark in (":", ";", "?", "»", "%", "€"):
        french = french.replace(f" {mark}", _UNBROKEN + mark)
    return french.replace("« ", "«" + _UNBROKEN).replace("'", "’")


def written(value: Value, language: Language, scale: Scale | None = None) -> str:
    """With a `scale`, an amount is bare, since its table or axis names the unit. Without one it carries its own."""
    if (number := value.known) is None:
        return "–"
    if value.unit == "amount":
        used = scale or Scale.for_reading(abs(number))
        digits = _digits(value, number / used.divisor, used.decimals, language)
        return digits if scale else used.carried(digits, language)
    if value.unit in ("ratio", "rate", "points"):
        digits = _digits(value, 100 * number, DECIMALS[value.unit], language)
        if value.unit == "points":
            return digits + _UNBROKEN + ("pt" if language == "fr" and abs(number) < 0.02 else "pts")
        return digits + ("%" if language == "en" else _UNBROKEN + "%")
    if value.unit == "years":
        noun = ("year" if number == 1 else "years") if language == "en" else "an" if abs(number) < 2 else "ans"
        return _digits(value, number, DECIMALS["years"], language) + _UNBROKEN + noun
    if value.unit == "year":
        return _digits(value, number, year_decimals(number), language).replace("," if language == "en" else _THIN, "")
    return _digits(value, number, DECIMALS.get(value.unit, significant_decimals(number)), language)


def as_stated(number: float, unit: Unit) -> Value:
    """A setting, with the decimals that its author gave: 25.825%, and not 25.82%."""
    shown = 100 * number if unit in ("ratio", "rate") else number
    return Value(number, unit, decimals=significant_decimals(shown, 7))


def year_decimals(year: float) -> int:
    """A month or a quarter on an axis of years must not round to the next year."""
    return 0 if float(year).is_integer() else 2


def significant_decimals(number: float, digits: int = 4) -> int:
    """Enough for that many significant digits, less the trailing zeros."""
    most = min(10, max(0, digits - 1 - math.floor(math.log10(abs(number))))) if number else 0
    return len(f"{number:.{most}f}".partition(".")[2].rstrip("0"))


def _digits(value: Value, number: float, decimals: int, language: Language) -> str:
    text = f"{number:z,.{decimals if value.decimals is None else value.decimals}f}".replace("-", "−")
    if value.signed and number > 0 and text.strip("0.,"):
        text = "+" + text
    return text if language == "en" else text.replace(",", _THIN).replace(".", ",")
