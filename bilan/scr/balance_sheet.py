"""The figures of the balance sheet that need no projection, or only the value of each contract."""

import numpy as np
import pandas as pd

from bilan.alm.contract_values import ContractValues
from bilan.alm.position import Position
from schemas.classes import OTHER_ASSETS, SHAREHOLDER


def opening_figures(
    position: Position, contracts: ContractValues, items: pd.DataFrame, unit_linked_expenses: float | None
) -> dict[str, float]:
    assets, book, funds = position.assets, position.book, position.funds
    is_asset, is_debt = items["item"].isin(OTHER_ASSETS), items["item"] == "subordinated_debt"
    # The capitalisation reserve is equity in the statutory accounts, and the PRE is a provision.
    equity = sum(position.surplus(name) + fund.capitalisation_reserve for name, fund in funds.items())
    equity += assets.book_value[assets.where("portfolio", SHAREHOLDER)].sum()
    equity += items["statutory_value"][is_asset].sum() - items["statutory_value"][~is_asset].sum()
    unit_reserves = position.unit_price * book.unit_linked.reserve.sum()
    if unit_linked_expenses is None:
        rates = position.assumptions.expenses
        unit_linked_expenses = (
            rates.per_policy * book.unit_linked.policies.sum() + (rates.on_reserves + rates.on_assets) * unit_reserves
        )
    return {
        "assets": assets.market_value.sum() + items["value"][is_asset].sum(),
        "assets.other": items["value"][is_asset].sum(),
        "assets.intangible": items["value"][items["item"] == "intangible"].sum(),
        "liabilities.other": items["value"][~is_asset & ~is_debt].sum(),
        "liabilities.subordinated": items["value"][is_debt].sum(),
        **{
            f"liabilities.subordinated.tier_{tier}": items["value"][is_debt & (items["tier"] == tier)].sum()
            for tier in (1, 2, 3)
        },
        "statutory.net_assets": equity,
        "statutory.reserves.euro": book.euro.reserve.sum() + position.annuity_reserves,
        **_annuities(position, contracts),
        "surrender_value.euro": position.euro_surrender_values.sum(),
        "statutory.reserves.unit_linked": unit_reserves,
        "statutory.ppb": sum(sum(fund.ppb) for fund in funds.values()),
        "statutory.ppb_not_due": sum(sum(fund.ppb[1:]) for fund in funds.values()),
        "statutory.pre": sum(fund.pre for fund in funds.values()),
        "capital_at_risk": np.maximum(position.surrender_values - sum(contracts.best_estimates(book)), 0.0).sum(),
        "unit_linked_expenses": unit_linked_expenses,
    }


def _annuities(position: Position, contracts: ContractValues) -> dict[str, float]:
    if position.annuities is None or contracts.annuities is None:
        return {}
    level = position.annuities.rows["level"].to_numpy(bool)
    return {"be.annuities": contracts.annuities.sum(), "be.annuities.level": contracts.annuities[level].sum()}
