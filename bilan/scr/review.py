"""What an actuary should be told about a closing's results, beyond the figures."""

from collections.abc import Iterator

from bilan.alm.assets import Assets
from bilan.estimates import Figures
from schemas.rules import Rules

_LEAKAGE, _RATIO_ERROR, _AT_HORIZON = 0.001, 0.05, 0.2


def review(figures: Figures, assets: Assets, rules: Rules) -> list[str]:
    return [*_capital(figures, rules), *_precision(figures), *_long_term_equity(figures, assets, rules)]


def _capital(figures: Figures, rules: Rules) -> Iterator[str]:
    if figures["scr"].value <= 0:
        yield "The SCR is 0, so there is no solvency ratio."
    tier_1 = figures["own_funds.unrestricted"].value + figures["own_funds.restricted"].value
    tests = (("SCR", "own_funds", rules.tiers.lower_tiers_of_scr), ("MCR", "own_funds.mcr", rules.tiers.tier_2_of_mcr))
    for name, funds, lower_tiers in tests:
        capital = figures[name.lower()].value
        if figures[funds].value < capital:
            yield f"Eligible own funds of {figures[funds].value:,.0f} do not cover the {name} of {capital:,.0f}."
        if tier_1 < (1 - lower_tiers) * capital:
            yield f"Tier 1 own funds are under {1 - lower_tiers:.0%} of the {name}."


def _precision(figures: Figures) -> Iterator[str]:
    if (share := figures["be.at_horizon"].value) > _AT_HORIZON:
        yield (
            f"{share:.0%} of the best estimate is paid out at the horizon, so later profits, guarantees and capital costs "
            "are missing. Raise `esg.horizon`."
        )
    leakage = figures["leakage"]
    if abs(leakage.value) > _LEAKAGE:
        yield (
            f"Leakage is {leakage.value:.3%} of assets, with a standard error of {leakage.standard_error:.3%}. "
            "It is in the best estimate; more scenarios would shrink it."
        )
    if figures["solvency_ratio"].standard_error > _RATIO_ERROR:
        points = 100 * figures["solvency_ratio"].standard_error
        yield f"The solvency ratio has a standard error of {points:.0f} points. Raise `esg.scenarios`."


def _long_term_equity(figures: Figures, assets: Assets, rules: Rules) -> Iterator[str]:
    """The life test of Art. 171b, with all euro business taken as one risk group."""
    test, held = rules.market.equity.long_term_test, assets.market_value[assets.where("long_term", True)].sum()
    if test is None or held == 0:
        return
    liabilities, duration = figures["be.euro"].value, figures["be.duration.euro"].value
    charge = max(figures[f"scr.life.{risk}.gross"].value for risk in ("mortality", "lapse.up"))
    share = held / assets.market_value[assets.where("class", *rules.market.equity.classes)].sum()
    failures = {
        f"its duration is {duration:.1f} years, not above {test.minimum_duration}": duration <= test.minimum_duration,
        f"its mortality or lapse-up charge reaches {test.maximum_charge:.0%} of it": charge
        >= test.maximum_charge * liabilities,
        "it is too small for the long-term equity held": held >= liabilities
        or share > liabilities / figures["be"].value,
    }
    if reasons := [reason for reason, failed in failures.items() if failed]:
        yield (
            f"Equity is flagged long-term, but the euro best estimate fails the test of Art. 171b: {'; '.join(reasons)}. "
            "The reduced shock is applied as flagged, and needs the cash-flow test of Art. 171c to stand."
        )
