"""Ratings as credit quality steps."""

import re

UNRATED = 7
_STEPS = {"AAA": 0, "AA": 1, "A": 2, "BBB": 3, "BB": 4, "B": 5, "CCC": 6, "CC": 6, "C": 6, "D": 6}


def credit_quality_step(rating: str) -> int:
    """The step 0 to 6 of a rating, or UNRATED. Of several ratings, separated by slashes, the second best counts."""
    steps = sorted(_step(part.strip().upper()) for part in rating.split("/"))
    rated = [step for step in steps if step != UNRATED] or [UNRATED]
    return rated[min(1, len(rated) - 1)]


def _step(rating: str) -> int:
    if rating in ("", "NR", "UNRATED"):
        return UNRATED
    if re.fullmatch(r"[0-6](\.0)?", rating):
        return int(rating[0])
    letters = re.sub(r"[+-]$", "", rating)
    if letters not in _STEPS:
        raise ValueError(f"{rating!r} is not a rating")
    return _STEPS[letters]
