"""What the book earns for its size and its capital, and what it pays over the whole projection."""

from bilan.alm.accounts import Accounts
from bilan.estimates import Estimate, Figures, Values, ratio
from schemas.accounts import BENEFITS, EXPENSES

_TOTALS = {"benefits": ("instant_lapses", *BENEFITS), "profit_sharing": ("bonuses",), "expenses": tuple(EXPENSES)}
_MEAN_RATES = ("credited_rate", "real_credited_rate")


def lifetime(accounts: Accounts, funds: int = -1) -> Figures:
    """Undiscounted totals, and the mean rates of the first `funds` portfolios, which are the ordinary euro funds.

    Rates are weighted by each year's opening reserves: late ones fall on few contracts, and would swamp a plain mean.
    """
    samples = {f"lifetime.{name}": accounts.line(*lines).sum(axis=(0, 1)) for name, lines in _TOTALS.items()}
    opening = accounts.line("reserves")[:funds, :-1]
    for name in _MEAN_RATES if opening.any() else ():
        credited = opening * accounts.line(name)[:funds, 1:]
        samples[f"lifetime.{name}"] = ratio(credited.sum(axis=(0, 1)), opening.sum(axis=(0, 1)))
    return {name: Estimate.mean(values, accounts.batch) for name, values in samples.items()}


def profitability(figures: Values) -> Values:
    reserves = figures["statutory.reserves.euro"] + figures["statutory.reserves.unit_linked"]
    return {
        "pvfp.to_reserves": ratio(figures["pvfp"], reserves),
        "vif.to_reserves": ratio(figures["vif"], reserves),
        "vif.to_scr": ratio(figures["vif"], figures["scr"]),
    }
