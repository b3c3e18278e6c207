"""One year of the projection along the real-world path, turned into the inputs of the next closing."""

import datetime
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bilan.alm.position import Position
from bilan.alm.year_end import YearEnd, year_end
from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.outlook import annuities, contracts, funds
from bilan.outlook.carried import carried_expenses
from bilan.outlook.holdings import Holdings
from bilan.outlook.path import forward, real_world
from bilan.outlook.plan import Year
from bilan.outlook.shareholder import Cover, company_year
from schemas.accounts import BENEFITS
from schemas.classes import UNIT_LINKED
from schemas.problems import ClosingError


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
    figures, paid_in, losses = company_year(position, end, holdings, year, cover)
    lines, settings = holdings.of_shareholder(paid_in), {**end.carried, "tax.opening_losses": losses}
    warnings = [f"The shareholder's cash is overdrawn at {holdings.date}."] * bool(lines[-1]["market_value"].sum() < -1)
    for name, fund in position.funds.items():
        premiums = sum(rows["euro_reserve"][rows["fund"] == name].sum() for rows in new)
        lines += holdings.of_fund(name, funds.pools(position, end, name, premiums), fund.reinvestment_maturity)
        settings |= {f'funds."{name}".{key}': value for key, value in funds.settings(position, end, name).items()}
        if end.funds[name]["debt"] > 0:
            warnings.append(f"The repo debt of the fund `{name}` at {holdings.date} is carried as negative cash.")
    return Rolled(
        holdings.date,
        points,
        holdings.as_input(lines),
        paying,
        holdings.curve,
        forward(path.inflation),
        settings | carried_expenses(position, path),
        {f"year.{name}": float(value) for name, value in (_market(path) | figures | _business(end)).items()},
        warnings,
    )


def _market(path: Scenarios) -> dict[str, float]:
    returns = {"equity_return": path.equity[1, 0] - 1, "property_return": path.real_estate[1, 0] - 1}
    return {"one_year_rate": path.curve.spot[0], **returns}


def _business(end: YearEnd) -> dict[str, float]:
    euro, units = [lines for name, lines in end.accounts.items() if name != UNIT_LINKED], end.accounts[UNIT_LINKED]
    figures = {
        "benefits": end.total(*BENEFITS, "instant_lapses"),
        "switches": units["switches_in"] - units["switches_out"],
    }
    if reserves := sum(lines["reserves"] for lines in euro):
        figures["credited_rate"] = sum(lines["reserves"] * lines["credited_rate"] for lines in euro) / reserves
    return figures
