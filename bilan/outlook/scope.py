"""What cannot be rolled forward. It is refused, and never left out."""

from collections.abc import Iterable, Iterator

import pandas as pd

from schemas.problems import Problem
from schemas.settings import Settings

# Each input is written anew for the next year-end, kept as it is, or used up. Any other is refused.
REWRITTEN = ("model_points", "annuities", "assets", "curve", "inflation_swaps")
KEPT = (
    "lapses",
    "mortality",
    "annuity_mortality",
    "swaptions",
    "equity_volatilities",
    "balance_sheet",
    "lapse_history",
)
SPENT = ("stress", "look_through", "inflation_caps", "index_history")

_REASONS = {"scenarios": "scenarios made elsewhere hold for one date, and each year-end needs its own"}
_REMEDY = "Project a closing without them"


def refusals(settings: Settings, kinds: Iterable[str], points: pd.DataFrame) -> Iterator[Problem]:
    def setting(key: str, message: str, remedy: str = _REMEDY) -> Problem:
        return Problem("closing.toml", message, remedy, column=key)

    plan, kinds = settings.outlook, set(kinds)
    for kind in sorted(kinds - {*REWRITTEN, *KEPT, *SPENT}):
        yield setting(f"inputs.{kind}", _REASONS.get(kind, "these inputs cannot be rolled forward"))
    if settings.eurocroissance:
        yield setting("eurocroissance", "eurocroissance funds cannot be rolled forward")
    if settings.esg.horizon <= plan.years:
        yield setting("outlook.years", "the projection ends before the last year-end", "Raise `esg.horizon`")
    if "inflation_caps" in kinds and settings.esg.jarrow_yildirim.volatility_scale != 1:
        message = "a scaled calibration on inflation caps cannot be rolled forward"
        yield setting("esg.jarrow_yildirim.volatility_scale", message, "State the parameters in place of the caps")
    if plan.stress_year and settings.stress == "none" and settings.shock is None:
        yield setting("outlook.stress_year", "there is no stress to strike", "Set `stress` or `shock`")
    if any(plan.premiums.euro) and not points["euro_reserve"].any():
        yield setting(
            "outlook.premiums.euro", "there is no euro contract to take terms from", "Add one, or set it to 0"
        )
    if any(plan.premiums.unit_linked) and not settings.unit_linked.all_funds():
        yield setting("outlook.premiums.unit_linked", "there is no fund to invest them in", "Give unit_linked.mix")
