"""What the book earns for its size and its capital, and what it pays over the whole projection."""

import numpy as np

from bilan.alm.accounts import Accounts
from bilan.estimates import Estimate, Figures, Values, ratio
from schemas.accounts import BENEFITS, EXPENSES

_TOTALS = {"benefits": ("instant_lapses", *BENEFITS), "profit_sharing": ("bonuses",), "expenses": tuple(EXPENSES)}
_MEAN_RATES = ("credited_rate", "real_credited_rate")


def lifetime(accounts: Accounts) -> Figures:
    """Undiscounted totals, and the euro funds' rates as plain means over the years in which they have reserves."""
    samples = {f"lifetime.{name}": accounts.line(*lines).sum(axis=(0, 1)) for name, lines in _TOTALS.items()}
    opening = accounts.line("reserves")[:-1, :-1]
    if (reserves := opening.sum(axis=0)).any():
        for name in _MEAN_RATES:
            yearly = ratio((opening * accounts.line(name)[:-1, 1:]).sum(axis=0), reserves)
            samples[f"lifetime.{name}"] = ratio(yearly.sum(axis=0), np.count_nonzero(reserves > 0, axis=0))
    return {name: Estimate.mean(values, accounts.batch) for name, values in samples.items()}


def profitability(figures: Values) -> Values:
    reserves = figures["statutory.reserves.euro"] + figures["statutory.reserves.unit_linked"]
    return {
        "pvfp.to_reserves": ratio(figures["pvfp"], reserves),
        "vif.to_reserves": ratio(figures["vif"], reserves),
        "vif.to_scr": ratio(figures["vif"], figures["scr"]),
    }
