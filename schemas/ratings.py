"""Ratings as credit quality steps, by the mapping of Implementing Regulation (EU) 2016/1800."""

import re

from schemas.names import plain_letters

UNRATED = 7
_LONG_TERM = {
    **{"aaa": 0, "aa": 1, "a": 2, "bbb": 3, "bb": 4, "b": 5, "ccc": 6, "cc": 6, "c": 6, "d": 6, "sd": 6, "rd": 6},
    **{"baa": 3, "ba": 4, "caa": 6, "ca": 6},  # Moody's
}
_SHORT_TERM = {
    "a-1+": 1,
    "a-1": 2,
    "a-2": 3,
    "a-3": 3,
    "p-1": 2,
    "p-2": 3,
    "p-3": 3,
    "f1+": 1,
    "f1": 2,
    "f2": 3,
    "f3": 3,
}
_UNRATED = (
    "",
    "-",
    "nr",
    "n.r.",
    "na",
    "n.a.",
    "nc",
    "nd",
    "wr",
    "wd",
    "unrated",
    "not rated",
    "non note",
    "non notee",
)
# A notch as S&P and Fitch, Moody's or DBRS write it, then a mark for unsolicited, expected or under watch.
_GRADE = re.compile(
    r"(?:\(p\) ?)?([a-d]+|sd|rd) ?(?:[-+123]|\(?(?:high|low)\)?|\([hl]\))? ?(?:u|e|pi|\(exp\))? ?(?:\*[-+]?)?"
)


def credit_quality_step(rating: str) -> int:
    """The step 0 to 6 of a rating, or UNRATED. Of several ratings, separated by slashes, the second best counts."""
    text = re.sub("[−–‑]", "-", plain_letters(rating))
    parts = re.split("[/;]", re.sub(r"\bn/[acdr]\b", "nr", text))
    try:
        rated = sorted(step for part in parts if (step := _step(part.strip())) != UNRATED) or [UNRATED]
    except KeyError:
        raise ValueError(f"{rating!r} is not a rating") from None
    return rated[min(1, len(rated) - 1)]


def _step(rating: str) -> int:
    if rating in _UNRATED:
        return UNRATED
    if step := re.fullmatch(r"(?:cqs ?)?([0-6])(?:[.,]0+)?", rating):
        return int(step[1])
    grade = _GRADE.fullmatch(rating)
    return _LONG_TERM[grade[1]] if grade else _SHORT_TERM[rating]
