"""One year of the projection along the real-world path, turned into the inputs of the next closing."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from bilan.alm.market_series import market_series
from bilan.alm.position import Position
from bilan.alm.year_end import YearEnd, year_end
from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.estimates import ratio
from bilan.outlook import annuities, contracts
from bilan.outlook.holdings import Holdings, Pool
from bilan.outlook.path import forward, real_world
from bilan.outlook.shareholder import Cover, company_tax
from schemas.accounts import BENEFITS, EXPENSES
from schemas.classes import POOLS, SHAREHOLDER, UNIT_LINKED
from schemas.outlook import NewBusiness, Outlook, in_year
from schemas.problems import ClosingError

_RATE_BOUNDS = (-0.1, 0.25)  # of a fund's last credited rate, which only new contracts read: the others state their own


@dataclass(frozen=True)
class Year:
    """One year of the plan."""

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


@dataclass(frozen=True)
class Rolled:
    """The next closing's tables, curves and changed settings, by dotted key, with the `figures` of the year."""

    date: datetime.date
    points: pd.DataFrame
    assets: pd.DataFrame
    annuities: pd.DataFrame | None
    curve: Curve
    inflation: Curve
    settings: dict[str, Any]
    figures: dict[str, float]
    warnings: list[str]


@dataclass(frozen=True)
class Tables:
    """The inputs that a position was built from."""

    points: pd.DataFrame
    assets: pd.DataFrame
    annuities: pd.DataFrame | None = None


def roll(
    position: Position,
    scenarios: Scenarios,
    tables: Tables,
    date: datetime.date,
    year: Year,
    cover: Cover | None = None,
) -> Rolled:
    neutral = scenarios.certainty_equivalent().on(position.curve, position.inflation)
    path = real_world(neutral, year.equity_premium, year.property_premium)
    end, holdings = year_end(position, path), Holdings.aged(tables.assets, position.assets, path, date)
    unit_funds = list(position.assumptions.unit_linked.all_funds())
    staying = contracts.aged(tables.points, end.contracts, unit_funds, end.carried["behaviour.opening_expected_rate"])
    new = contracts.new_contracts(
        tables.points, year.new_business, year.euro_premiums, year.unit_linked_premiums, str(holdings.date)
    )
    points, paying = pd.concat([staying, *new], ignore_index=True), None
    if position.annuities and tables.annuities is not None:
        paying = annuities.aged(tables.annuities, position.annuities, position.curve, end.revaluation)
    if not contracts.in_force(points).any() and (paying is None or not paying["reserve"].any()):
        raise ClosingError(f"No contract is left at {holdings.date}. Lower `outlook.years`.")
    figures, paid_in, losses = _company(position, end, holdings, year, cover)
    lines, settings = holdings.of_shareholder(paid_in), {**end.carried, "tax.opening_losses": losses}
    warnings = [f"The shareholder's cash is overdrawn at {holdings.date}."] * bool(lines[-1]["market_value"].sum() < -1)
    for name, fund in position.funds.items():
        premiums = sum(rows["euro_reserve"][rows["fund"] == name].sum() for rows in new)
        impairments = _impairments(end.funds[name], position.assumptions.accounting.impairment_threshold)
        invested = {pool: premiums * share for pool, share in (fund.target_mix or {}).items()}
        lines += holdings.of_fund(name, _pools(end.funds[name], impairments, invested), fund.reinvestment_maturity)
        settings |= {f'funds."{name}".{key}': value for key, value in _fund(position, end, name, impairments).items()}
        if end.funds[name]["debt"] > 0:
            warnings.append(f"The repo debt of the fund `{name}` at {holdings.date} is carried as negative cash.")
    return Rolled(
        holdings.date,
        points,
        holdings.as_input(lines),
        paying,
        holdings.curve,
        forward(path.inflation),
        settings | _expenses(position, path),
        {f"year.{name}": float(value) for name, value in (_market(path) | figures | _business(end)).items()},
        warnings,
    )


def _market(path: Scenarios) -> dict[str, float]:
    returns = {"equity_return": path.equity[1, 0] - 1, "property_return": path.real_estate[1, 0] - 1}
    return {"one_year_rate": path.curve.spot[0], **returns}


def _total(end: YearEnd, *lines: str) -> float:
    return sum(accounts[line] for accounts in end.accounts.values() for line in lines)


def _company(
    position: Position, end: YearEnd, holdings: Holdings, year: Year, cover: Cover | None
) -> tuple[dict[str, float], float, float]:
    """The year's figures, what the shareholder's cash gains beside its own income, and the tax losses left."""
    premiums = year.euro_premiums + year.unit_linked_premiums
    costs, treaty = premiums * year.new_business.acquisition_cost, cover.result(position, end) if cover else 0.0
    income = holdings.lines["income"][holdings.lines["portfolio"] == SHAREHOLDER].sum()
    result = _total(end, "result", "capitalised") + income + treaty - costs
    tax, losses = company_tax(result, position.assumptions)
    figures = {"premiums": premiums, "expenses": _total(end, *EXPENSES) + costs, "result": result, "tax": tax}
    figures |= {"dividends": year.dividends} | ({"treaty": treaty} if cover else {})
    return figures, _total(end, "distribution") + treaty - costs - tax - year.dividends, float(losses)


def _business(end: YearEnd) -> dict[str, float]:
    funds, units = [lines for name, lines in end.accounts.items() if name != UNIT_LINKED], end.accounts[UNIT_LINKED]
    figures = {
        "benefits": _total(end, *BENEFITS, "instant_lapses"),
        "switches": units["switches_in"] - units["switches_out"],
    }
    if reserves := sum(lines["reserves"] for lines in funds):
        figures["credited_rate"] = sum(lines["reserves"] * lines["credited_rate"] for lines in funds) / reserves
    return figures


def _impairments(state: dict[str, Any], threshold: float) -> dict[str, float]:
    cost, value = (dict(zip(POOLS, state[field], strict=True)) for field in ("book", "value"))
    losses = {pool: cost[pool] - value[pool] for pool in ("equity", "property") if value[pool] < threshold * cost[pool]}
    return {pool: float(state["impairment"] * ratio(loss, sum(losses.values()))) for pool, loss in losses.items()}


def _pools(state: dict[str, Any], impairments: dict[str, float], invested: dict[Any, float]) -> dict[str, Pool]:
    pools, kept = {}, dict(zip(POOLS, state["held"], strict=False))
    for row, name in enumerate(POOLS):
        added = invested.get(name, 0.0) - state["debt"] * (name == "cash")
        book = state["book"][row] - impairments.get(name, 0.0)
        pools[name] = Pool(state["value"][row] + added, book + added, kept.get(name, 1.0))
    return pools


def _fund(position: Position, end: YearEnd, name: str, impairments: dict[str, float]) -> dict[str, Any]:
    """The target mix is written out, since by default it would drift to each year-end's own.

    The opening surplus stays while reserves run off, so its share of them is no longer a sign of a mistake.
    """
    state = end.funds[name]
    return {
        **{key: max(float(state[key]), 0.0) for key in ("capitalisation_reserve", "pre", "debit_balance")},
        "ppb": np.maximum(state["ppb"], 0.0).tolist(),
        "last_credited_rate": float(np.clip(end.accounts[name]["credited_rate"], *_RATE_BOUNDS)),
        "last_extra_rate": float(state["extra_rate"]),
        "impairments": impairments,
        "target_mix": position.funds[name].target_mix,
        "accept_imbalance": True,
    }


def _expenses(position: Position, path: Scenarios) -> dict[str, Any]:
    """At next year's prices, and with what any stress did to them for good."""
    expenses, index = position.assumptions.expenses, float(market_series(position, path)["expense_index"][1, 0])
    amounts = expenses.amounts() | {"per_policy": expenses.per_policy * index}
    amounts["on_reserves"] *= index if expenses.reserve_indexation == "index" else 1.0
    later = position.extra_inflation[1:]
    extra = later[: np.flatnonzero(np.diff(later, prepend=np.inf))[-1] + 1].tolist()
    return {f"expenses.{name}": value for name, value in amounts.items()} | (
        {"shock.inflation.extra": extra} if later.any() else {}
    )
