"""The life shocks (Delegated Regulation 2015/35, Art. 136-143). Each hits only the contracts for which it is onerous."""

from dataclasses import replace

from bilan.alm.contract_values import ContractValues
from bilan.alm.position import Position
from bilan.alm.shock import Shock
from bilan.estimates import Floats, Mask
from schemas.rules import LifeRule

_ROUNDING = 1e-11  # of a contract's value: a smaller change is no change


def mass_lapse(rate: float, timing: str, contracts: Mask | None = None) -> Shock:
    if timing == "instant":
        return Shock(instant_lapse=rate, contracts=contracts)
    return Shock(first_year_lapse=rate, contracts=contracts)


def costly_to_lapse(position: Position, values: ContractValues) -> Mask:
    """The contracts whose surrender value is above their best estimate."""
    euro, unit_linked = values.best_estimates(position.book)
    return position.surrender_values > (euro + unit_linked) + _ROUNDING * abs(euro + unit_linked)


def life_shocks(position: Position, values: ContractValues, timing: str, rule: LifeRule) -> dict[str, Shock]:
    """Shocks by name. One that is onerous for no contract is left out."""
    book, surrender = position.book, position.surrender_values

    def best_estimates(death_rates: Floats) -> Floats:
        euro, unit_linked = values.best_estimates(book, death_rates)
        return euro + unit_linked

    central = best_estimates(book.death_rates)
    margin = _ROUNDING * abs(central)
    on_deaths = {
        "mortality": Shock(death_factor=rule.mortality),
        "longevity": Shock(death_factor=rule.longevity),
        "catastrophe": Shock(extra_deaths=rule.catastrophe),
    }
    shocks = {
        name: replace(shock, contracts=best_estimates(shock.death_rates(book.death_rates)) > central + margin)
        for name, shock in on_deaths.items()
    }
    leaving_costs, staying_costs = costly_to_lapse(position, values), surrender < central - margin
    shocks |= {
        "expense": Shock(expense_factor=rule.expense, extra_inflation=(rule.expense_inflation,)),
        "lapse.up": Shock(lapse_factor=rule.lapse_up, contracts=leaving_costs),
        "lapse.down": Shock(lapse_factor=rule.lapse_down, lapse_limit=rule.lapse_down_limit, contracts=staying_costs),
        "lapse.mass": mass_lapse(rule.mass_lapse, timing, leaving_costs),
    }
    return {f"life.{name}": shock for name, shock in shocks.items() if shock.contracts is None or shock.contracts.any()}
