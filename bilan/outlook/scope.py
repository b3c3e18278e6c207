"""What cannot be rolled forward. It is refused, and never left out."""

from collections.abc import Iterable, Iterator

import pandas as pd

from schemas.classes import UNIT_LINKED
from schemas.problems import Problem, for_rows
from schemas.settings import Settings

# Each input is written anew for the next year-end, kept as it is, or used up. Any other is refused.
REWRITTEN = ("model_points", "assets", "curve", "inflation_swaps")
KEPT = ("lapses", "mortality", "swaptions", "equity_volatilities", "balance_sheet", "lapse_history")
SPENT = ("stress", "look_through", "inflation_caps", "annuity_mortality")

_REASONS = {
    "annuities": "annuities cannot be rolled forward",
    "scenarios": "scenarios made elsewhere hold for one date, and each year-end needs its own",
}
_REMEDY = "Project a closing without them"


def refusals(settings: Settings, kinds: Iterable[str], points: pd.DataFrame, assets: pd.DataFrame) -> Iterator[Problem]:
    def setting(key: str, message: str, remedy: str = _REMEDY) -> Problem:
        return Problem("closing.toml", message, remedy, column=key)

    plan, kinds = settings.outlook, set(kinds)
    for kind in sorted(kinds - {*REWRITTEN, *KEPT, *SPENT}):
        yield setting(f"inputs.{kind}", _REASONS.get(kind, "these inputs cannot be rolled forward"))
    if settings.eurocroissance:
        yield setting("eurocroissance", "eurocroissance funds cannot be rolled forward")
    if settings.esg.horizon <= plan.years:
        yield setting("outlook.years", "the projection ends before the last year-end", "Raise `esg.horizon`")
    if settings.expenses.reserve_indexation == "compounded":
        message = "compounded indexation counts years from one closing date, so it cannot be rolled forward"
        yield setting("expenses.reserve_indexation", message, "Use `index`")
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
    yield from _lines(settings.inputs.assets, assets)


def _lines(file: str, assets: pd.DataFrame) -> Iterator[Problem]:
    held = assets[(assets["market_value"] != 0) | (assets["book_value"] != 0)]
    faults = (
        (held["coupon_type"] == "floating", "coupon_type", "floating-rate bonds cannot be rolled forward", _REMEDY),
        (held["coupon_type"] == "inflation", "coupon_type", "linked bonds cannot be rolled forward", _REMEDY),
        (
            held["portfolio"] == UNIT_LINKED,
            "portfolio",
            "listed unit-linked assets cannot be rolled forward",
            "Describe them by unit_linked.mix",
        ),
    )
    for found, column, message, remedy in faults:
        yield from for_rows(held.index[found], lambda row: Problem(file, message, remedy, int(row), column))  # noqa: B023
