"""What the plan says of one year."""

from dataclasses import dataclass

from schemas.outlook import NewBusiness, Outlook, in_year


@dataclass(frozen=True)
class Year:
    equity_premium: float
    property_premium: float
    euro_premiums: float
    unit_linked_premiums: float
    new_business: NewBusiness
    dividends: float

    @classmethod
    def of(cls, plan: Outlook, year: int, foreseeable_dividends: float) -> "Year":
        new = plan.premiums
        yearly = (plan.equity_premium, plan.property_premium, new.euro, new.unit_linked)
        equity, real_estate, euro, unit_linked = (in_year(values, year) for values in yearly)
        terms = new.model_copy(update={"euro": (0.0,), "unit_linked": (0.0,)})
        return cls(equity, real_estate, euro, unit_linked, terms, in_year(plan.dividends, year) + foreseeable_dividends)
