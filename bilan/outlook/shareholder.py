"""The year's result of the whole company, and what it leaves in the shareholder's portfolio."""

from dataclasses import dataclass

from bilan.alm.kernel.company import taxable_profit
from bilan.alm.position import Assumptions, Position
from bilan.alm.year_end import YearEnd
from bilan.estimates import ratio
from bilan.outlook.holdings import Holdings
from bilan.outlook.plan import Year
from bilan.reinsurance.layer import payout
from schemas.accounts import EXPENSES
from schemas.classes import SHAREHOLDER, UNIT_LINKED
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


def company_year(
    position: Position, end: YearEnd, holdings: Holdings, year: Year, cover: Cover | None
) -> tuple[dict[str, float], float, float]:
    """The year's figures, what the shareholder's cash gains beside its own income, and the tax losses left."""
    premiums = year.euro_premiums + year.unit_linked_premiums
    costs, treaty = premiums * year.new_business.acquisition_cost, cover.result(position, end) if cover else 0.0
    income = holdings.lines["income"][holdings.lines["portfolio"] == SHAREHOLDER].sum()
    result = end.total("result", "capitalised") + income + treaty - costs
    tax, losses = _tax(result, position.assumptions)
    figures = {"premiums": premiums, "expenses": end.total(*EXPENSES) + costs, "result": result, "tax": tax}
    figures |= {"dividends": year.dividends} | ({"treaty": treaty} if cover else {})
    return figures, end.total("distribution") + treaty - costs - tax - year.dividends, float(losses)


def _tax(profit: float, assumptions: Assumptions) -> tuple[float, float]:
    """The tax on a year's profit, and the losses left to carry forward."""
    tax = assumptions.tax
    if not tax.carry_losses_forward:
        return tax.rate * profit, tax.opening_losses
    # The kernel's own rule, uncompiled.
    taxable = getattr(taxable_profit, "py_func", taxable_profit)(profit, tax.opening_losses, assumptions.accounting)
    return tax.rate * taxable, max(tax.opening_losses + taxable - profit, 0.0)
