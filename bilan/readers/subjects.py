"""The frames that the data-quality checks look at. Whatever cannot be known, because an input is bad, is left missing."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bilan.alm.mortality import MortalityTable
from bilan.alm.position import EXPECTED_RATE_MATURITY
from bilan.alm.structural_lapses import product_rows, row_numbers, starting_points
from bilan.readers.source import Reading, Readings
from schemas.classes import BONDS, EQUITIES, SHAREHOLDER
from schemas.rules import Rules
from schemas.settings import Settings


def subjects(settings: Settings | None, rules: Rules | None, readings: Readings) -> dict[str, pd.DataFrame]:
    content = {kind: reading.content for kind, reading in readings.items() if reading.content is not None}
    frames = {}
    if "model_points" in content:
        frames["model_points"] = _model_points(content, settings)
    if "annuities" in content:
        frames["annuities"] = _annuities(readings["annuities"], content.get("annuity_mortality"), settings)
    if "assets" in content:
        frames["assets"] = _assets(readings["assets"], settings).assign(
            lacks_look_through="look_through" not in readings
        )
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


def _lives(ages: pd.Series, table: MortalityTable | None) -> dict[str, Any]:
    outside: Any = False
    if table and table.first_generation is not None and table.date:
        generation = table.generations(ages.to_numpy()) - table.first_generation
        outside = (generation < 0) | (generation >= table.rates.shape[1])
    first, last = (table.first_age, table.last_age) if table else (np.nan, np.nan)
    return {"first_age": first, "last_age": last, "outside_generations": outside}


def _model_points(content: Mapping[str, Any], settings: Settings | None) -> pd.DataFrame:
    points = content["model_points"]
    return points.assign(
        reserve=points["euro_reserve"] + points["unit_linked_reserve"],
        unknown_fund=~points["fund"].isin([*settings.funds, *settings.eurocroissance]) if settings else False,
        unknown_behaviour=~points["behaviour"].isin(["", *settings.behaviour.groups]) if settings else False,
        **_lives(points["age"], content.get("mortality")),
        **_lapse_cover(points, content.get("lapses")),
        **_allocations(points["unit_linked_funds"], settings),
    )


def _lapse_cover(points: pd.DataFrame, table: pd.DataFrame | None) -> dict[str, Any]:
    """Where each contract's part of the lapse table starts."""
    cover: dict[str, Any] = dict.fromkeys(
        ("first_seniority", "first_lapse_age", "no_lapses", "takes_general_lapses"), np.nan
    )
    if table is None or table.empty or table[["seniority", "age"]].isna().any(axis=None):
        return cover
    if not table["age"].any() and (table["product"] == "").all():
        return cover | {"first_seniority": table["seniority"].min()}
    starts, contract = starting_points(points, table)
    starts = starts.assign(first_seniority=np.nan, first_lapse_age=np.nan)
    for product, own in starts.groupby("product"):
        if len(rows := product_rows(table, str(product))):
            starts.loc[own.index, "first_seniority"] = rows["seniority"].min()
            starts.loc[own.index, "first_lapse_age"] = row_numbers(
                rows, own["seniority"].to_numpy(), own["age"].to_numpy()
            )[1]
    cover = {name: starts[name].to_numpy()[contract] for name in ("first_seniority", "first_lapse_age")}
    is_unlisted = ~points["product"].isin(["", *table["product"].unique()]) & (table["product"] != "").any()
    return cover | {"no_lapses": np.isnan(cover["first_seniority"]), "takes_general_lapses": is_unlisted}


def _allocations(texts: pd.Series, settings: Settings | None) -> dict[str, Any]:
    faults = {}
    for text in texts.dropna().unique():
        try:
            _ = settings and settings.unit_linked.shares(text)
        except ValueError as error:
            faults[text] = str(error).partition("|")
    return {
        name: texts.map({text: fault[part] for text, fault in faults.items()}).fillna("") if faults else ""
        for name, part in (("allocation_fault", 0), ("allocation_remedy", 2))
    }


def _annuities(reading: Reading[pd.DataFrame], table: MortalityTable | None, settings: Settings | None) -> pd.DataFrame:
    rows = _with_blanks(reading, "spouse_age")
    return rows.assign(
        unknown_fund=~rows["fund"].isin(settings.funds) if settings else False, **_lives(rows["age"], table)
    )


def _assets(reading: Reading[pd.DataFrame], settings: Settings | None) -> pd.DataFrame:
    assets = _with_blanks(reading, "nominal", "coupon_rate", "maturity", "margin", "index_ratio")
    assets = assets[assets.index > 0]  # what funds hold is checked as their files are read
    if settings is None:
        return assets.assign(unknown_portfolio=False, days_left=np.nan)
    unknown = assets["portfolio"].notna() & ~assets["portfolio"].isin(
        [*settings.funds, *settings.eurocroissance, SHAREHOLDER]
    )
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
    savings, annuities = _totals(readings.get("model_points"), "fund", "euro_reserve", names), readings.get("annuities")
    paying = sharing = 0.0
    if annuities:
        table = annuities.content
        with_profits = replace(annuities, content=None if table is None else table[table["profit_share"] != 0])
        paying, sharing = (_totals(reading, "fund", "reserve", names) for reading in (annuities, with_profits))
    frame = pd.DataFrame(
        {
            "name": names,
            "reserves": (savings + paying).to_numpy(float),
            "sharing_reserves": (savings + sharing).to_numpy(float),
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
        "needs_swaptions": not (settings.inputs.swaptions or settings.inputs.scenarios)
        and None in (esg.mean_reversion, esg.rate_volatility),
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
    annuities = content["annuities"]["reserve"].sum(skipna=False) if "annuities" in content else 0.0
    classes = {
        *(assets["class"] if assets is not None else ()),
        *(name for fund in settings.unit_linked.all_funds().values() for name in fund.mix or () if units > 0),
    }
    longest = assets["maturity"][assets["class"].isin(BONDS)].max() if assets is not None else pd.NaT
    bond_years = 0 if pd.isna(longest) else min(np.floor((longest - pd.Timestamp(settings.date)).days / 365.25), 100)
    return {
        "reserves": euro + units + annuities,
        "needs_annuity_mortality": annuities > 0 and settings.inputs.annuity_mortality is None,
        "needs_mix": units > 0 and not settings.unit_linked.all_funds(),
        "needs_symmetric_adjustment": settings.market.symmetric_adjustment is None and bool(classes & set(EQUITIES)),
        "expense_rate": expenses.on_reserves
        + expenses.on_assets
        + expenses.per_policy * policies / (euro + units + annuities or np.nan),
        "years_needed": max(settings.esg.horizon, bond_years, EXPECTED_RATE_MATURITY),
        "last_age": content["mortality"].last_age if "mortality" in content else np.nan,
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
