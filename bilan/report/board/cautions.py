"""Warnings, which a run stores in English, for a report in either language.

`cautions.toml` has their French. Only a whole text is matched, so one that another version worded differently is quoted
as it stands, and is never mistranslated.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path

from bilan.report.board.document import Note
from bilan.report.board.words import Text, Words, say

_TITLE = Text("Warnings", "Avertissements")
_GAP = re.compile(r"\{(|key|name|words)\}")
_NUMBER = re.compile(r"[-+]?(\d[\d,]*(\.\d+)?(e[-+]\d+)?|inf|nan)%?")
_QUOTED = re.compile("`([^`]+)`")
_PLACES = {
    ", row {}, column {name}": ", ligne {}, colonne {}",
    ", row {}, setting {name}": ", ligne {}, paramètre {}",
    ", by {key}, column {name}": ", par {}, colonne {}",
    ", column {name}": ", colonne {}",
    ", setting {name}": ", paramètre {}",
    ", row {}": ", ligne {}",
    "": "",
}
# How entries are put together: as `schemas.problems` writes a problem, and in lists.
_JOINS = {
    **{f"{{name}}{place}: {{words}}. {{words}}.": f"{{}}{french} : {{}}. {{}}." for place, french in _PLACES.items()},
    "{words} (and on 1 more)": "{} (de même sur une autre ligne)",
    "{words} (and on {} more)": "{} (de même sur {} autres lignes)",
    "{words}; {words}": "{} ; {}",
    "": "",
}


def cautions(warnings: Sequence[str], title: Words = _TITLE) -> Note:
    if not warnings:
        return Note(Text("No warning was raised.", "Aucun avertissement n'a été émis."), tone="good")
    return Note(title, [translated(warning) for warning in warnings], "warning")


def translated(english: str) -> Text:
    french = _in_french(english) or Text("", "[en anglais] {text}").fill(text=english)
    return Text("{english}", "{french}").fill(
        english=_QUOTED.sub(r"“\1”", english), french=_QUOTED.sub("«\u00a0\\1\u00a0»", say(french, "fr"))
    )


@cache
def phrases() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=4096)
def _in_french(text: str) -> Text | None:
    for english, french in (phrases() | _JOINS).items():
        for gaps in _fillings(_GAP.split(english.replace("{{", "{").replace("}}", "}")), text):
            first, *pieces = french.split("{}")
            pattern = first + "".join(f"{{p{index}}}{piece}" for index, piece in enumerate(pieces))
            return Text("", pattern).fill(**{f"p{index}": gap for index, gap in enumerate(gaps)})
    return None


def _fillings(parts: Sequence[str], text: str) -> Iterator[list[Words]]:
    """Each way in which the text fits. `parts` are fixed pieces, with the kind of a gap between each two."""
    if len(parts) == 1:
        yield from [[]] * (text == parts[0])
    elif text.startswith(parts[0]) and text.endswith(parts[-1]):
        rest = text.removeprefix(parts[0])
        for end in (found.start() for found in re.finditer(f"(?={re.escape(parts[2])})", rest)):
            for others in _fillings(parts[2:], rest[end:]):
                if (gap := _filled(parts[1], rest[:end])) is not None:
                    yield [gap, *others]


def _filled(kind: str, text: str) -> Words | None:
    if kind == "words":
        return _in_french(text)
    if kind:
        return None if kind == "key" and " " in text else text
    french = text.replace(",", "\u202f").replace(".", ",").replace("%", "\u00a0%").replace("-", "−")
    return french if _NUMBER.fullmatch(text) else None
