"""Checks of the scenario settings against the quotes and scenario files that they go with."""

from collections.abc import Iterator
from typing import Any

from bilan.curves.curve import Curve
from bilan.readers.source import Reading, Readings
from schemas.esg import Esg
from schemas.problems import Problem
from schemas.settings import Settings

_FOR_OWN_SCENARIOS = ("swaptions", "inflation_caps", "equity_volatilities")


def economy_problems(settings: Settings, file: str, readings: Readings, curve: Curve | None) -> Iterator[Problem]:
    """`file` is that of the settings, and `curve` the closing's, if it could be built."""
    esg, valid = settings.esg, {kind: reading.valid() for kind, reading in readings.items() if reading.is_valid}
    for kind in filter(valid.__contains__, ("inflation_swaps", "equity_volatilities")):
        if valid[kind].date not in (None, settings.date):
            message = f"the quotes are of {valid[kind].date} and the closing of {settings.date}"
            yield Problem(readings[kind].file, message, "Use those of the closing date", severity="warning")
    if "scenarios" in readings:
        from bilan.esg.vendor import refusals  # slow to import

        if esg.jarrow_yildirim.enabled:
            message = "bilan cannot add its own inflation to scenarios made elsewhere"
            yield Problem(
                file, message, "Turn it off, or remove inputs.scenarios", column="esg.jarrow_yildirim.enabled"
            )
        for kind in filter(readings.__contains__, _FOR_OWN_SCENARIOS):
            message = "nothing is calibrated on it, since the scenarios come from a file"
            yield Problem(file, message, "Remove it", None, f"inputs.{kind}", "warning")
        yield from refusals(valid["scenarios"], esg, curve) if "scenarios" in valid else ()
        return
    if "equity_volatilities" in readings and esg.equity_implied_volatility:
        message = "the implied volatilities are also given in inputs.equity_volatilities"
        yield Problem(file, message, "Keep one of the two", column="esg.equity_implied_volatility")
    if esg.jarrow_yildirim.enabled or "inflation_caps" in readings:
        yield from _inflation_problems(esg, file, readings.get("inflation_caps"))


def _inflation_problems(esg: Esg, file: str, caps: Reading[Any] | None) -> Iterator[Problem]:
    from bilan.esg.inflation_calibration import PLACEHOLDERS, left_out  # slow to import

    free = left_out(esg.jarrow_yildirim) if esg.jarrow_yildirim.enabled else []
    if caps is None and free:
        message = "with no inflation caps, it uses placeholders: " + ", ".join(
            f"{name} {PLACEHOLDERS[name]}" for name in free
        )
        yield Problem(
            file, message, "State them, or give inputs.inflation_caps", None, "esg.jarrow_yildirim", "warning"
        )
    if caps is not None and not free:
        remedy = "Enable esg.jarrow_yildirim, and leave out the parameters to fit"
        yield Problem(file, "nothing is calibrated on them", remedy, None, "inputs.inflation_caps", "warning")
    # All the strikes of one maturity give one variance, and so can settle only one parameter.
    if caps is not None and caps.content is not None and (count := len(set(caps.content.maturity))) < len(free):
        message = f"{count} maturities cannot settle {len(free)} parameters"
        yield Problem(caps.file, message, f"Add maturities, or state some of {', '.join(free)} in esg.jarrow_yildirim")
