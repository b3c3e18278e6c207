"""Checks that the treaty can be priced."""

import functools
from collections.abc import Iterator

from bilan.curves.curve import Curve
from bilan.readers.source import Readings
from bilan.reinsurance.history import fit
from schemas.defences import Pricing
from schemas.problems import Problem
from schemas.settings import Settings


def treaty_problems(settings: Settings, file: str, readings: Readings, curve: Curve | None) -> Iterator[Problem]:
    """`file` is that of the settings."""
    treaty, past = settings.treaty, readings.get("lapse_history")
    if not treaty.enabled or (past and not past.is_valid):
        return
    process = fit(past.valid(), treaty.pricing)[0] if past else treaty.pricing
    if process.jump_size is None and (message := _out_of_reach(process, treaty.best_estimate_rate)):
        yield Problem(file, message, "Change it, or the jump intensity", column="treaty.pricing.quantile")


@functools.lru_cache(maxsize=16)
def _out_of_reach(process: Pricing, start: float) -> str | None:
    """The cases of a campaign share their draws."""
    from bilan.reinsurance.lapse_process import Year

    try:
        Year.draw(process, start).check_reach(process.quantile)
    except ValueError as error:
        return str(error)
    return None
