"""The life shocks (Delegated Regulation 2015/35, Art. 136-143). Each hits only the contracts for which it is onerous.

A contract's own best estimate holds its share of the PPB and of unrealised gains, which pass to those who stay when it
leaves. So its exit can raise provisions although its own value is above what it is paid, and testing contracts one by one
can understate a charge several times over. Each shock is therefore also run on the whole book, and the worse is kept.
"""

from collections.abc import Mapping
from dataclasses import replace

from bilan.alm.contract_values import ContractValues
from bilan.alm.position import Position
from bilan.alm.shock import Shock
from bilan.estimates import Figures, Floats, Mask, values_of
from bilan.scr.charges import charge
from schemas.rules import LifeRule

_ROUNDING = 1e-11  # of a contract's value: a smaller change is no change


def mass_lapse(rate: float, timing: str, contracts: Mask | None = None) -> Shock:
    if timing == "instant":
        return Shock(instant_lapse=rate, contracts=contracts)
    return Shock(first_year_lapse=rate, contracts=contracts)


def life_shocks(position: Position, values: ContractValues, timing: str, rule: LifeRule) -> dict[str, Shock]:
    """Shocks by name, on the contracts that are onerous on their own value, which may be none."""
    book, surrender = position.book, position.surrender_values

    def best_estimates(death_rates: Floats) -> Floats:
        euro, unit_linked = values.best_estimates(book, death_rates)
        return euro + unit_linked

    central = best_estimates(book.death_rates)
    margin = _ROUNDING * abs(central)
    # Fewer deaths always make an annuity dearer, and more never do.
    on_annuities = rule.longevity if position.annuities else 1.0
    on_deaths = {
        "mortality": Shock(death_factor=rule.mortality),
        "longevity": Shock(death_factor=rule.longevity, annuity_death_factor=on_annuities),
        "catastrophe": Shock(extra_deaths=rule.catastrophe),
    }
    shocks = {
        name: replace(shock, contracts=best_estimates(shock.death_rates(book.death_rates)) > central + margin)
        for name, shock in on_deaths.items()
    }
    leaving_costs, staying_costs = surrender > central + margin, surrender < central - margin
    shocks |= {
        "expense": Shock(expense_factor=rule.expense, extra_inflation=(rule.expense_inflation,)),
        "lapse.up": Shock(lapse_factor=rule.lapse_up, contracts=leaving_costs),
        "lapse.down": Shock(lapse_factor=rule.lapse_down, lapse_limit=rule.lapse_down_limit, contracts=staying_costs),
        "lapse.mass": mass_lapse(rule.mass_lapse, timing, leaving_costs),
    }
    return {f"life.{name}": shock for name, shock in shocks.items()}


def selections(shock: Shock) -> dict[str, Shock]:
    """The distinct sets of contracts to try a shock on: the onerous ones first."""
    if shock.contracts is None or shock.contracts.all():
        return {"all": replace(shock, contracts=None)}
    hits = shock.contracts.any() or shock.annuity_death_factor != 1
    return {"onerous": shock if hits else Shock(), "all": replace(shock, contracts=None)}


def worst_selection(central: Figures, valuations: Mapping[str, Figures]) -> str:
    """The one with the largest net charge, and the first of those that tie."""
    return max(valuations, key=lambda name: charge(values_of(central), values_of(valuations[name])).net)
