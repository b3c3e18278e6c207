"""How the book runs off: expected values at each later date, which drive the risk margin."""

import numpy as np

from bilan.alm.accounts import Accounts
from bilan.curves.curve import Curve
from bilan.estimates import Estimate, Figures, Floats, Values, prefixed, ratio, replicate
from schemas.accounts import BENEFITS, EXPENSES


def run_off(accounts: Accounts, curve: Curve) -> Figures:
    """Series named `run_off.*`, for dates 0 to the horizon less one year and in money of that date.

    With them come the best estimate's durations, and its share that is paid at the horizon.
    """
    discount = curve.discount(np.arange(len(accounts.deflator)))

    # The charges that reserves drive are on what an instant lapse leaves.
    lapsed_at_once = accounts.line("instant_lapses")[:, 1, 0].sum()
    has_annuities = accounts.line("annuity_reserves")[:, 0].any()

    def deflated(support: str, *lines: str) -> Estimate:
        return Estimate.mean(accounts.by_support(*lines)[support] * accounts.deflator, accounts.batch)

    def remaining(flows: Floats) -> Floats:
        return np.cumsum(flows[:0:-1])[::-1] / discount[:-1]

    def series(means: Values) -> Values:
        def both(name: str) -> Floats:
            return means[f"euro.{name}"] + means[f"unit_linked.{name}"]

        flows = {name: means[f"{name}.benefits"] + means[f"{name}.expenses"] for name in ("euro", "unit_linked")}
        euro, years = flows["euro"], np.arange(discount.size)
        total = euro + flows["unit_linked"]
        lines = {
            **{f"be.{name}": remaining(values) for name, values in flows.items()},
            "fdb": remaining(means["euro.benefits"] - means["euro.guaranteed"] + means["euro.switched_bonuses"]),
            "expenses": remaining(both("expenses")),
            "deaths": remaining(both("deaths")),
            "longevity": (means["euro.annuity_reserves"] / discount)[:-1]
            if has_annuities
            else remaining(both("deaths")),
            "switches": remaining(means["euro.switches_out"] - means["euro.switches_in"]),
            "reserves": (both("reserves") / discount)[:-1] - lapsed_at_once * (years[:-1] == 0),
            "unit_linked_reserves": (means["unit_linked.reserves"] / discount)[:-1],
            "euro_benefits": (means["euro.benefits"] / discount)[1:],
        }
        return {
            **prefixed("run_off", lines),
            "be.at_horizon": ratio(both("final")[-1], total.sum()),
            "be.duration": ratio(years @ total, total.sum()),
            "be.duration.euro": ratio(years @ euro, euro.sum()),
        }

    kinds = {
        "benefits": BENEFITS,
        "expenses": EXPENSES,
        "guaranteed": ["guaranteed_benefits"],
        "final": ["final_benefits"],
        **{line: [line] for line in ("deaths", "reserves", "annuity_reserves")},
        **{line: [line] for line in ("switches_out", "switches_in", "switched_bonuses")},
    }
    means = {
        f"{support}.{kind}": deflated(support, *lines)
        for support in ("euro", "unit_linked")
        for kind, lines in kinds.items()
    }
    return replicate(series, means)
