"""The year's result of the whole company, and what it leaves in the shareholder's portfolio."""

from dataclasses import dataclass

from bilan.alm.kernel.company import taxable_profit
from bilan.alm.position import Assumptions, Position
from bilan.alm.year_end import YearEnd
from bilan.estimates import ratio
from bilan.reinsurance.layer import payout
from schemas.classes import UNIT_LINKED
from schemas.defences import Treaty


@dataclass(frozen=True)
class Cover:
    """A treaty with the capacity and the yearly premium that the closing found for it."""

    treaty: Treaty
    capacity: float
    premium: float

    def result(self, position: Position, end: YearEnd) -> float:
        """At the year's end: the recovery on the whole book's lapse rate, less the premium paid in advance."""
        book, lapsed = position.book, 0.0
        in_fund = book.cohorts["fund"].to_numpy()[book.cohort]
        opening = {name: book.euro.reserve[in_fund == name].sum() for name in position.funds}
        opening[UNIT_LINKED] = position.surrender_values.sum() - book.euro.reserve.sum()
        for name, lines in end.accounts.items():
            lapsed += lines["instant_lapses"] + (opening[name] - lines["instant_lapses"]) * lines["lapse_rate"]
        recovery = self.capacity * float(payout(ratio(lapsed, sum(opening.values())), self.treaty))
        return min(self.treaty.years, 1) * recovery - self.premium * (1 + position.curve.spot[0])


def company_tax(profit: float, assumptions: Assumptions) -> tuple[float, float]:
    """The tax on a year's profit, and the losses left to carry forward."""
    tax = assumptions.tax
    if not tax.carry_losses_forward:
        return tax.rate * profit, tax.opening_losses
    # The kernel's own rule, uncompiled.
    taxable = getattr(taxable_profit, "py_func", taxable_profit)(profit, tax.opening_losses, assumptions.accounting)
    return tax.rate * taxable, max(tax.opening_losses + taxable - profit, 0.0)
