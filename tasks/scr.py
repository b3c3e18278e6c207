"""The standard formula, one task per step. `figures` are the outputs of earlier steps, the later overriding the earlier."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from bilan.alm.contract_values import ContractValues
from bilan.alm.position import Position
from bilan.alm.shock import Shock
from bilan.curves import volatility_adjustment
from bilan.curves.curve import Curve
from bilan.curves.term_structure import Curves
from bilan.estimates import Figures, Values, exact, merged, prefixed, replicate
from bilan.readers.source import Reading
from bilan.scr import adjustments, aggregation, charges, default, life, market, operational, own_funds, surplus_funds
from bilan.scr.balance_sheet import opening_figures
from bilan.scr.risk_margin import ReferenceUndertaking
from schemas.classes import UNIT_LINKED
from schemas.rules import AdjustmentRule, DefaultRule, LifeRule, MarketRule, OperationalRule, Rules, SurplusFundsRule
from schemas.settings import Operational, OwnAdjustment, OwnFunds, Tax
from tasks.step import Parts, Step


def _apply(formula: Callable[..., Values], figures: list[Figures], **arguments: object) -> Figures:
    return replicate(partial(formula, **arguments), merged(figures))


@Step
def market_shocks(position: Position, curves: Curves, adjustment: float, rule: MarketRule) -> Parts:
    """Define the market shocks."""
    return Parts(market.market_shocks(position.assets, curves, adjustment, rule))


@Step
def life_shocks(position: Position, contracts: ContractValues, timing: str, rule: LifeRule) -> Parts:
    """Define the life shocks, each on the contracts that are onerous on their own value and on the whole book."""
    shocks = life.life_shocks(position, contracts, timing, rule)
    return Parts(
        {f"{name}.{key}": each for name, shock in shocks.items() for key, each in life.selections(shock).items()}
    )


@Step
def worst_selection(central: Figures, shocks: dict[str, Shock], valuations: dict[str, Figures]) -> Parts:
    """Keep the set of contracts on which a life shock costs most."""
    name = life.worst_selection(central, valuations)
    return Parts(shock=shocks[name], figures=valuations[name])


@Step
def sub_module(name: str, central: Figures, shocked: dict[str, Figures], equity_correlation: float) -> Figures:
    """One sub-module's charge, gross and net."""
    return charges.sub_module(name, central, shocked, equity_correlation)


@Step
def counterparty_default(position: Position, items: Reading[pd.DataFrame], rule: DefaultRule) -> Parts:
    """Counterparty default risk of both types."""
    exposures = default.Exposures.of(position.assets, items.valid(), rule)
    return Parts(figures=exact(default.default_risk(exposures, rule)), exposures=exposures)


@Step
def balance_sheet(
    position: Position,
    contracts: ContractValues,
    items: Reading[pd.DataFrame],
    central: Figures,
    certainty_equivalent: Figures,
    unit_linked_expenses: float | None,
) -> Figures:
    """The balance sheet before the risk margin and deferred tax."""
    options = {
        "be.certainty_equivalent": certainty_equivalent["be"],
        "tvog": central["be"] - certainty_equivalent["be"],
    }
    return central | options | exact(opening_figures(position, contracts, items.valid(), unit_linked_expenses))


@Step
def basic_scr(figures: list[Figures], rules: Rules) -> Figures:
    """The modules and the basic SCR, with their Euler allocation."""
    return _apply(aggregation.basic_scr, figures, market=rules.market, life=rules.life, basic=rules.basic)


@Step
def risk_margin(
    figures: list[Figures],
    uncovered: list[Figures],
    covered_years: float,
    curve: Curve,
    volumes: Operational,
    method: str,
    rules: Rules,
) -> Figures:
    """The risk margin. `uncovered` are the figures without the treaty, which hold once it has run out."""
    undertaking = ReferenceUndertaking(curve, volumes, rules.life, rules.basic, rules.operational, rules.risk_margin)
    if covered_years:
        figures = [*figures, prefixed("uncovered", merged(uncovered) | exact({"treaty.default_charge": 0.0}))]
    return _apply(undertaking.risk_margin, figures, method=method, covered_years=covered_years)


@Step
def surplus(figures: list[Figures], settings: OwnFunds, curve: Curve, rule: SurplusFundsRule) -> Figures:
    """Surplus funds, taken out of the best estimate."""
    return _apply(surplus_funds.surplus_funds, figures, settings=settings, curve=curve, rule=rule)


@Step
def operational_risk(figures: list[Figures], volumes: Operational, rule: OperationalRule) -> Figures:
    """Operational risk."""
    return _apply(operational.operational_risk, figures, volumes=volumes, rule=rule)


@Step
def provisions_adjustment(figures: list[Figures]) -> Figures:
    """The loss absorbed by future discretionary benefits."""
    return _apply(adjustments.technical_provisions_adjustment, figures)


@Step
def tax_adjustment(figures: list[Figures], tax: Tax, recoverable: float) -> Figures:
    """Deferred tax, the loss that it absorbs, and so the SCR."""
    deferred = _apply(adjustments.deferred_tax, figures, tax=tax, recoverable=recoverable)
    return deferred | _apply(
        adjustments.deferred_tax_adjustment, [*figures, deferred], rate=tax.rate, recoverable=recoverable
    )


@Step
def solvency(figures: list[Figures], foreseeable_dividends: float, rules: Rules) -> Figures:
    """The MCR, own funds by tier, and the ratios."""
    mcr = _apply(own_funds.minimum_capital, figures, rule=rules.mcr)
    return mcr | _apply(
        own_funds.own_funds, [*figures, mcr], foreseeable_dividends=foreseeable_dividends, rule=rules.tiers
    )


@Step
def own_adjustment(
    position: Position, basic: Figures, notional: Figures | None, spreads: OwnAdjustment, rule: AdjustmentRule
) -> Parts:
    """The firm's own volatility adjustment. `notional` is the valuation that the sensitivity ratio needs, if not given."""
    assets, sensitivity = position.assets, spreads.sensitivity_ratio
    if sensitivity is None:
        assert notional is not None
        widening = volatility_adjustment.notional_adjustment(spreads, rule)
        falls = assets.market_value * (1 - assets.spread_repricing(widening))
        asset_fall = falls[~assets.where("portfolio", UNIT_LINKED)].sum()
        sensitivity = volatility_adjustment.sensitivity_ratio(
            asset_fall, (basic["be"] - notional["be"]).value, widening
        )
    adjustment = volatility_adjustment.own_adjustment(spreads, sensitivity, rule)
    return Parts(adjustment=adjustment, figures=exact({"volatility_adjustment.sensitivity_ratio": sensitivity}))
