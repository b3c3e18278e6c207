"""The frames that the data-quality checks look at. Whatever cannot be known, because an input is bad, is left missing."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bilan.alm.position import EXPECTED_RATE_MATURITY
from bilan.readers.source import Reading
from schemas.classes import BONDS, EQUITIES, SHAREHOLDER
from schemas.rules import Rules
from schemas.settings import Settings

Readings = Mapping[str, Reading[Any]]


def subjects(settings: Settings | None, rules: Rules | None, readings: Readings) -> dict[str, pd.DataFrame]:
    content = {kind: reading.content for kind, reading in readings.items() if reading.content is not None}
    frames = {}
    if "model_points" in content:
        frames["model_points"] = _model_points(content, settings)
    if "assets" in content:
        frames["assets"] = _assets(readings["assets"], settings)
    if "lapses" in content:
        frames["lapses"] = content["lapses"]
    if "balance_sheet" in content:
        frames["balance_sheet"] = _with_blanks(readings["balance_sheet"], "tier", "pledged")
    if settings and rules:
        frames["funds"] = _funds(settings, readings)
        frames["closing"] = pd.DataFrame(
            [_settings(settings, rules) | _book(settings, content) | _market(settings, content)]
        )
    return frames


def _with_blanks(reading: Reading[pd.DataFrame], *columns: str) -> pd.DataFrame:
    """Add `no_<column>`, true where the cell was left empty rather than refused."""
    frame = reading.content
    assert frame is not None

    def refused(column: str) -> pd.Series:
        return frame.index.isin([problem.row for problem in reading.problems if problem.column == column])

    return frame.assign(**{f"no_{column}": frame[column].isna() & ~refused(column) for column in columns})


def _last_age(content: Mapping[str, Any]) -> float:
    table = content.get("mortality")
    return table.last_age if table else np.nan


def _model_points(content: Mapping[str, Any], settings: Settings | None) -> pd.DataFrame:
    points = content["model_points"]
    return points.assign(
        reserve=points["euro_reserve"] + points["unit_linked_reserve"],
        unknown_fund=~points["fund"].isin(settings.funds) if settings else False,
        first_age=content["mortality"].first_age if "mortality" in content else np.nan,
        last_age=_last_age(content),
        first_seniority=content["lapses"]["seniority"].min(skipna=False) if "lapses" in content else np.nan,
    )


def _assets(reading: Reading[pd.DataFrame], settings: Settings | None) -> pd.DataFrame:
    assets = _with_blanks(reading, "nominal", "coupon_rate", "maturity")
    if settings is None:
        return assets.assign(unknown_portfolio=False, days_left=np.nan)
    unknown = assets["portfolio"].notna() & ~assets["portfolio"].isin([*settings.funds, SHAREHOLDER])
    return assets.assign(
        unknown_portfolio=unknown, days_left=(assets["maturity"] - pd.Timestamp(settings.date)).dt.days
    )


def _totals(reading: Reading[pd.DataFrame] | None, group: str, amount: str, names: list[str]) -> pd.Series:
    """An amount by fund, known only if every row of the table gave it."""
    if reading is None or reading.content is None:
        return pd.Series(np.nan, names)
    if any(problem.severity == "error" and problem.column in (None, group, amount) for problem in reading.problems):
        return pd.Series(np.nan, names)
    return reading.content.groupby(group)[amount].sum().reindex(names, fill_value=0.0)


def _funds(settings: Settings, readings: Readings) -> pd.DataFrame:
    names, funds = list(settings.funds), settings.funds.values()
    frame = pd.DataFrame(
        {
            "name": names,
            "reserves": _totals(readings.get("model_points"), "fund", "euro_reserve", names).to_numpy(float),
            "assets": _totals(readings.get("assets"), "portfolio", "book_value", names).to_numpy(float),
            "ppb": np.array([sum(fund.ppb) for fund in funds]),
            "other_reserves": np.array([fund.capitalisation_reserve + fund.pre for fund in funds]),
            "last_credited_rate": np.array([fund.last_credited_rate for fund in funds], dtype=float),
            "accept_imbalance": np.array([fund.accept_imbalance for fund in funds], dtype=bool),
        }
    )
    liabilities = frame["reserves"] + frame["ppb"] + frame["other_reserves"]
    return frame.assign(
        liabilities=liabilities,
        gap=(frame["assets"] - liabilities) / liabilities.where(liabilities > 0, frame["assets"].abs()),
    )


def _settings(settings: Settings, rules: Rules) -> dict[str, Any]:
    esg, market = settings.esg, settings.market
    own_applies = rules.own_adjustment is not None and market.volatility_adjustment
    return {
        "date": str(settings.date),
        "days_before_rules": (pd.Timestamp("2016-01-01") - pd.Timestamp(settings.date)).days,
        "accept_curve_date": market.accept_curve_date,
        "needs_swaptions": not settings.inputs.swaptions and None in (esg.mean_reversion, esg.rate_volatility),
        "idle_swaptions": bool(settings.inputs.swaptions) and None not in (esg.mean_reversion, esg.rate_volatility),
        "symmetric_adjustment": market.symmetric_adjustment or 0.0,
        "adjustment_bound": rules.market.equity.adjustment_bound,
        "duration_refused": settings.risk_margin.method == "duration" and not rules.risk_margin.duration_method_allowed,
        "needs_own_adjustment": own_applies and market.own_adjustment is None,
        "idle_own_adjustment": not own_applies and market.own_adjustment is not None,
        "needs_premiums": settings.operational.premiums is None,
        "needs_previous_premiums": bool(settings.operational.premiums)
        and settings.operational.previous_premiums is None,
        "idle_scale": settings.stress == "none" and settings.stress_scale != 1,
        "scenarios": esg.scenarios,
        "equity_volatility": max([*esg.equity_volatility, *esg.equity_implied_volatility.values()]),
        "rate_volatility": esg.rate_volatility or 0.0,
        "inflation": esg.inflation,
    }


def _book(settings: Settings, content: Mapping[str, Any]) -> dict[str, Any]:
    points, assets, expenses = content.get("model_points"), content.get("assets"), settings.expenses
    columns = ["euro_reserve", "unit_linked_reserve", "policies"]
    euro, units, policies = points[columns].sum(skipna=False) if points is not None and len(points) else [np.nan] * 3
    classes = {
        *(assets["class"] if assets is not None else ()),
        *((settings.unit_linked.mix or ()) if units > 0 else ()),
    }
    longest = assets["maturity"][assets["class"].isin(BONDS)].max() if assets is not None else pd.NaT
    bond_years = 0 if pd.isna(longest) else min(np.floor((longest - pd.Timestamp(settings.date)).days / 365.25), 100)
    return {
        "reserves": euro + units,
        "needs_mix": units > 0 and settings.unit_linked.mix is None,
        "needs_symmetric_adjustment": settings.market.symmetric_adjustment is None and bool(classes & set(EQUITIES)),
        "expense_rate": expenses.on_reserves
        + expenses.on_assets
        + expenses.per_policy * policies / (euro + units or np.nan),
        "years_needed": max(settings.esg.horizon, bond_years, EXPECTED_RATE_MATURITY),
        "last_age": _last_age(content),
    }


def _market(settings: Settings, content: Mapping[str, Any]) -> dict[str, Any]:
    curve, swaptions = content.get("curve"), content.get("swaptions")
    quotes = {"highest_normal_quote": np.nan, "highest_lognormal_quote": np.nan}
    if swaptions:
        quotes[f"highest_{settings.esg.swaption_quotes}_quote"] = swaptions.volatility.max()
    return {
        **quotes,
        "curve_date": str(curve and curve.date),
        "curve_days_off": abs((curve.date - settings.date).days) if curve and curve.date else np.nan,
        "curve_years": curve.maturities.max() if curve and not curve.are_swaps else np.nan,
        "highest_rate": curve.rates.max() if curve else np.nan,
    }
