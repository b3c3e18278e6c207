"""Year 1 of the euro funds month by month, and how long they last. Unit-linked benefits are paid by selling units."""

import numpy as np
import pandas as pd

from bilan.alm.position import Position
from bilan.estimates import Floats, ratio
from bilan.liquidity.measures import Measures, liquid_values
from schemas.rules import LiquidityRule

MONTHS = 12


def monthly_ladder(position: Position, euro: Measures, rule: LiquidityRule) -> pd.DataFrame:
    """The year's mean flows by `month`. `cash` is the balance with no sale, and `buffer` adds liquid assets to it.

    Bonds pay on their real dates. An instant mass lapse and a treaty's premium fall in month 1, its indemnity in month 12,
    and all else evenly. What the yearly step adds to the bonds' flows also waits for month 12, since part of it is only
    due in year 2. Repos are drawn as cash runs out, and the bonds behind them stop being liquid.
    """
    year = {name: float(series[0].mean()) for name, series in vars(euro).items()}
    bonds, spent = _bond_flows(position, rule)
    month = np.arange(1, MONTHS + 1)
    at_the_end = year["indemnities"] + year["bond_flows"] - bonds.sum()
    inflows = bonds + (year["inflows"] - bonds.sum() - at_the_end) / MONTHS + at_the_end * (month == MONTHS)
    outflows = (year["outflows"] - year["paid_at_once"]) / MONTHS + year["paid_at_once"] * (month == 1)
    balance = year["cash"] + np.cumsum(inflows - outflows)
    # What year 1 repays was borrowed at the closing date, and is at hand until the year's end.
    drawn = np.clip(-balance, 0.0, max(year["net_borrowing"], year["repaid"]))
    repo = np.where(month == MONTHS, year["net_borrowing"], drawn)
    pledged = repo / position.assumptions.repo.advance_rate * (1 - rule.haircuts["sovereign"])
    buffer = balance + repo + year["liquid_assets"] - year["cash"] - np.cumsum(spent) - pledged
    return pd.DataFrame(
        {
            "month": month,
            "inflows": inflows,
            "outflows": outflows,
            "repo": repo,
            "cash": balance + repo,
            "buffer": buffer,
        }
    )


def horizons(ladder: pd.DataFrame) -> dict[str, float]:
    """Whole months that pass before the funds must sell, and before they have nothing liquid left. 12 is the whole year."""
    return {
        name: float(np.append(ladder[column].to_numpy() < -0.005, True).argmax())
        for name, column in (("cash_horizon", "cash"), ("survival_horizon", "buffer"))
    }


def _bond_flows(position: Position, rule: LiquidityRule) -> tuple[Floats, Floats]:
    """By month: the risk-neutralised flows, and the liquid value that leaves the bonds with them.

    The yearly step brings part of year 2's flows forward, so that part of their liquid value leaves in month 12.
    """
    assets = position.assets
    flows = assets.flows.of(assets.where("portfolio", *position.all_funds))
    scale = flows.scale(assets.market_value, position.curve)
    due = flows.time < 2
    line, time, amount = flows.line[due], flows.time[due], flows.amount[due] * scale[flows.line[due]]
    # Months differ in length, so a flow within two days of a twelfth of the year is at that month's end.
    month = np.clip(np.ceil(MONTHS * (time - 2 / 365)).astype(int), 1, MONTHS) - 1
    liquid = amount * position.curve.discount(time) * ratio(liquid_values(assets, rule), assets.market_value)[line]
    paid, spent = amount * (time <= 1), liquid * np.minimum(2 - time, 1.0)
    return np.bincount(month, paid, MONTHS).astype(float), np.bincount(month, spent, MONTHS).astype(float)
