"""The stocks and flows that liquidity indicators are made of, by EIOPA's method."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from bilan.alm.accounts import Accounts
from bilan.alm.assets import Assets, unit_lines
from bilan.alm.contract_values import ContractValues
from bilan.alm.position import Position
from bilan.estimates import Floats, Integers, ratio
from schemas.accounts import BENEFITS, EXPENSES, INFLOWS
from schemas.classes import POOLS, UNIT_LINKED
from schemas.rules import LiquidityRule

_POOL_LINES = ("sovereign", "corporate", "equity", "real_estate", "cash")


@dataclass(frozen=True)
class Measures:
    """Arrays are [year - 1, scenario]. Stocks are those at the start of the year.

    `bond_flows` and `indemnities` are among the inflows, and `paid_at_once` among the outflows. Repos' principal is in
    neither: `net_borrowing` is after what is `repaid`, and `net_pledges` is the liquid value that it ties up.
    """

    assets: Floats
    liquid_assets: Floats
    cash: Floats
    liabilities: Floats
    liquid_liabilities: Floats
    liquid_surrender_values: Floats
    inflows: Floats
    outflows: Floats
    bond_flows: Floats
    indemnities: Floats
    paid_at_once: Floats
    net_borrowing: Floats
    repaid: Floats
    net_pledges: Floats
    net_sales: Floats
    bond_sales: Floats
    forced_sales: Floats

    @property
    def net_flow(self) -> Floats:
        return self.inflows + self.net_borrowing - self.outflows

    @property
    def left_liquid(self) -> Floats:
        """Liquid assets after the year's net flow. A repo's cash and the bonds behind it do not both count."""
        return self.net_flow + self.liquid_assets - self.net_pledges

    def with_treaty(self, premiums: Floats, indemnities: Floats) -> "Measures":
        return replace(
            self,
            inflows=self.inflows + indemnities,
            indemnities=self.indemnities + indemnities,
            outflows=self.outflows + premiums,
            paid_at_once=self.paid_at_once + premiums,
        )

    def __add__(self, other: "Measures") -> "Measures":
        return Measures(*(getattr(self, field.name) + getattr(other, field.name) for field in fields(self)))


@dataclass(frozen=True)
class Liquidity:
    """The euro funds and unit-linked business. Shareholders' assets are left out."""

    euro: Measures
    unit_linked: Measures
    batch: Integers

    @cached_property
    def total(self) -> Measures:
        return self.euro + self.unit_linked


def liquidity_weights(surrender_value: Floats, best_estimate: Floats, rule: LiquidityRule) -> Floats:
    """The more a contract pays on surrender against its best estimate, the more of it counts as liquid."""
    passed = sum(surrender_value >= bound * best_estimate * (1 - 1e-12) for bound in rule.surrender_bounds)
    return np.array(rule.surrender_weights)[passed]


def measure(
    position: Position, accounts: Accounts, contracts: ContractValues, weights: Floats, rule: LiquidityRule
) -> Liquidity:
    """After year 1, liabilities keep their opening ratio to reserves, and each pool its opening haircut.

    What is paid at the horizon only closes the projection, and is no outflow. Annuities cannot be surrendered, so
    they are no liquid liability.
    """
    values = dict(zip(("euro", UNIT_LINKED), contracts.by_holding(position.book), strict=True))
    annuities = 0.0 if contracts.annuities is None else contracts.annuities.sum()
    surrender = {"euro": position.euro_surrender_values, UNIT_LINKED: position.unit_surrender_values}
    liquid_assets = _liquid_assets(position, accounts, rule)

    def of(support: str) -> Measures:
        def line(*names: str) -> Floats:
            return accounts.by_support(*names)[support]

        # A support that only fills by switches takes the ratios of the other.
        like = support if line("reserves")[0].any() else {"euro": UNIT_LINKED, UNIT_LINKED: "euro"}[support]
        left = ratio(line("reserves")[:-1], accounts.by_support("reserves")[like][0])
        annuities_left = ratio(line("annuity_reserves")[:-1], line("annuity_reserves")[0])
        closing = np.zeros_like(left)
        closing[-1] = line("final_benefits")[-1]
        return Measures(
            assets=line("market_assets")[:-1],
            liquid_assets=liquid_assets[support],
            cash=line("cash")[:-1],
            liabilities=values[like].sum() * left + annuities * annuities_left,
            liquid_liabilities=(weights * values[like]).sum() * left,
            liquid_surrender_values=(weights * surrender[like]).sum() * left,
            inflows=line(*INFLOWS, "switches_in")[1:],
            outflows=line("instant_lapses", "switches_out", "repo_interest", *BENEFITS, *EXPENSES)[1:] - closing,
            bond_flows=line("bond_flows")[1:],
            indemnities=np.zeros_like(left),
            paid_at_once=line("instant_lapses")[1:],
            net_borrowing=(line("repo_proceeds") - line("repo_repayments"))[1:],
            repaid=line("repo_repayments")[1:],
            net_pledges=np.diff(line("pledged"), axis=0) * (1 - rule.haircuts["sovereign"]),
            bond_sales=line("bond_sales")[1:],
            net_sales=(line("sales") - line("purchases"))[1:] - closing,
            forced_sales=np.maximum(line("forced_sales")[1:] - closing, 0.0),
        )

    return Liquidity(of("euro"), of(UNIT_LINKED), accounts.batch)


def liquid_values(assets: Assets, rule: LiquidityRule) -> Floats:
    return assets.market_value * (1 - assets.lines["class"].map(rule.haircuts).to_numpy(float))


def _liquid_assets(position: Position, accounts: Accounts, rule: LiquidityRule) -> dict[str, Floats]:
    assets = position.assets
    liquid = liquid_values(assets, rule)
    # A pool that the fund does not hold yet is bought in its first class.
    unheld = np.array([1 - rule.haircuts[classes[0]] for classes in POOLS.values()])
    pools = np.stack([accounts.line(name)[:-1, :-1] for name in _POOL_LINES], axis=1)
    euro = -accounts.by_support("pledged")["euro"][:-1] * (1 - rule.haircuts["sovereign"])
    for name, values in zip(position.all_funds, pools, strict=True):
        held = assets.by_pool(name, assets.market_value)
        euro += (np.where(held > 0, ratio(assets.by_pool(name, liquid), held), unheld)[:, None, None] * values).sum(
            axis=0
        )
    return {"euro": euro, UNIT_LINKED: _liquid_share_of_units(position, rule) * accounts.line("market_assets")[-1, :-1]}


def _liquid_share_of_units(position: Position, rule: LiquidityRule) -> float:
    """That of the units held, or with none, of those that the default allocation would buy."""
    lines = position.assets.lines[position.assets.where("portfolio", UNIT_LINKED)]
    if lines.empty:
        lines = pd.DataFrame(unit_lines(position.assumptions.unit_linked, {"": 1.0}), columns=lines.columns)
    values = lines["market_value"].to_numpy(float)
    return float(ratio((values * (1 - lines["class"].map(rule.haircuts).to_numpy(float))).sum(), values.sum()))
