"""Funds replaced by what they hold: in the assets table by their lines, and in unit-linked settings by their mix."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bilan.alm.assets import Assets
from bilan.alm.coupons import bond_flows
from bilan.readers.source import Reading
from bilan.readers.tpt import Portfolio
from bilan.scr.spread import spread_falls, spread_stress
from schemas.classes import BONDS, EURO, FUND, SHAREHOLDER
from schemas.funds import UnitLinked
from schemas.problems import InputError, Problem, errors
from schemas.rules import MarketRule
from schemas.tables import ASSETS

Funds = Mapping[str, Portfolio]

_MONEY_MARKET = 0.5  # years of duration, under which a unit-linked fund's bond is `cash`
_MOST_BORROWED = 0.1  # of a unit-linked fund: what the law lets a UCITS borrow


def looked_through(reading: Reading[pd.DataFrame], funds: Reading[Funds], date: datetime.date) -> Reading[pd.DataFrame]:
    """Each fund's line stays, worth nothing, for the checks on rows. Its holdings follow, with negative row numbers."""
    if reading.content is None or funds.content is None:
        return reading
    table, problems, holdings = reading.content.copy(), list(reading.problems), []
    is_held = (
        (table["class"] == FUND) & (table["market_value"] > 0) & (table["book_value"] >= 0) & table["isin"].notna()
    )
    for row, held in table[is_held].iterrows():
        if held["isin"].upper() not in funds.content:
            problems.append(_unknown(reading.file, held["isin"], funds.content, int(row), "isin"))
            continue
        lines, found = _lines(funds.content, held["isin"].upper(), date)
        problems += [problem for problem in found if problem not in problems]
        if not errors(found):
            holdings.append(_held(lines, held, date))
            table.loc[row, ["market_value", "book_value"]] = 0.0
    if holdings:
        added = pd.concat(holdings)[table.columns].astype(table.dtypes)
        table = pd.concat([table, added.set_axis(-1 - np.arange(len(added)))])
    return replace(reading, content=table, problems=tuple(problems))


def unit_fund(
    shares: Mapping[str, float], funds: Funds, date: datetime.date, rule: MarketRule, place: Problem
) -> tuple[dict[str, Any], list[Problem]]:
    """The settings of a unit-linked fund that holds these funds. `place` is where the settings name them."""
    problems = [_unknown(place.file, name, funds, None, place.column) for name in shares if name.upper() not in funds]
    parts = [(_lines(funds, name.upper(), date), share) for name, share in shares.items() if name.upper() in funds]
    problems += [problem for (_, found), _ in parts for problem in found]
    if errors(problems):
        raise InputError(problems)
    lines = pd.concat([_scaled(lines, share) for (lines, _), share in parts], ignore_index=True)
    lines = lines[lines["market_value"] != 0]
    assets = Assets.build(lines.assign(book_value=lines["market_value"]), date, UnitLinked(), 0.0)
    value, durations = assets.market_value, assets.durations()
    is_short = (lines["coupon_type"] == "floating").to_numpy() | (durations < _MONEY_MARKET)
    kind = np.where(assets.where("class", *BONDS), np.where(is_short, "cash", "bonds"), lines["class"])
    mix, bonds = pd.Series(value).groupby(kind).sum(), kind == "bonds"
    if mix.get("cash", 0) < -_MOST_BORROWED:
        raise InputError(
            [replace(place, message="the fund borrows over a tenth of its value", remedy="Give its `mix`")]
        )
    mix = mix[mix > 0] / mix[mix > 0].sum()
    duration = int(np.clip(round(np.average(durations[bonds], weights=value[bonds])), 1, 29)) if bonds.any() else 1
    foreign = pd.Series(value).groupby(lines["currency"].to_numpy()).sum().clip(lower=0)
    settings = {
        "mix": mix.to_dict(),
        "bond_duration": duration,
        "bond_rating": _rating(float(spread_falls(assets, rule) @ value), mix, duration, rule),
        "currencies": {
            name: share / (foreign.sum() + 1e-15) for name, share in foreign.items() if share and name != EURO
        },
    }
    return settings, problems


def _rating(charge: float, mix: pd.Series, duration: int, rule: MarketRule) -> str:
    """The best step at which the mix bears at least the spread charge of the lines that it stands for."""
    durations = np.maximum([duration, 0.0], rule.spread.minimum_duration)
    shares = np.array([mix.get("bonds", 0.0), mix.get("cash", 0.0)])
    charges = [spread_stress(np.full(2, step), durations, rule.spread.corporate) @ shares for step in range(7)]
    return str(next((step for step, own in enumerate(charges) if own >= charge - 1e-12), 6))


def _unknown(file: str, name: str, funds: Funds, row: int | None, column: str | None) -> Problem:
    remedy = f"Add its file to inputs.look_through, which holds {', '.join(list(funds)[:5])}{'...' * (len(funds) > 5)}"
    return Problem(file, f"no TPT file describes the fund `{name}`", remedy, row, column)


def _lines(
    funds: Funds, name: str, date: datetime.date, within: tuple[str, ...] = ()
) -> tuple[pd.DataFrame, list[Problem]]:
    """A fund's lines, with every column of the assets table, and the funds in it looked through in turn."""
    fund = funds[name]
    problems = list(fund.problems)
    if errors(problems):
        return fund.lines, problems
    if fund.date not in (None, date):
        message = f"the positions of `{name}` are of {fund.date} and the closing of {date}"
        problems.append(Problem(fund.file, message, "Use the latest up to the closing date", None, "6_date", "warning"))
    lines = fund.lines.assign(id=[f"{isin} (row {row})".strip() for row, isin in fund.lines["isin"].items()])
    lines = lines.reindex(columns=[column.name for column in ASSETS.columns]).assign(portfolio=SHAREHOLDER)
    for column in ASSETS.columns:
        if column.default is not None:
            lines[column.name] = lines[column.name].astype(object).fillna(column.default).infer_objects()
    lines["maturity"] = lines["maturity"].astype("datetime64[s]")
    lines["class"] = lines["class"].mask(lines["maturity"] <= pd.Timestamp(date), "cash")  # redeemed since
    parts = [lines[lines["class"] != FUND]]
    for row, inner in lines[lines["class"] == FUND].iterrows():
        if inner["isin"] in funds and inner["isin"] not in (name, *within):
            held, found = _lines(funds, inner["isin"], date, (name, *within))
            parts += (
                []
                if errors(found)
                else [_scaled(held, inner["market_value"]).assign(id=inner["id"] + "/" + held["id"])]
            )
            problems += found
        else:
            message = f"no TPT file describes the fund `{inner['isin']}`, which is taken as type 2 equity (Art. 168(3))"
            problems.append(Problem(fund.file, message, "Add its file", int(row), "14_instrument", "warning"))
            parts.append(lines.loc[[row]].assign(**{"class": "equity_2"}))
    return pd.concat(parts, ignore_index=True), problems


def _scaled(lines: pd.DataFrame, value: float) -> pd.DataFrame:
    return lines.assign(market_value=lines["market_value"] * value, nominal=lines["nominal"] * value)


def _held(lines: pd.DataFrame, held: pd.Series, date: datetime.date) -> pd.DataFrame:
    """The fund's book value is kept: cash takes its par, and the other lines share the rest by market value."""
    lines = _scaled(lines, held["market_value"]).assign(id=f"{held['id']}/" + lines["id"], portfolio=held["portfolio"])
    value, is_cash = lines["market_value"], lines["class"] == "cash"
    rest = held["book_value"] - value[is_cash].sum()
    if rest > 0 and not is_cash.all():
        book = value.where(is_cash, value * rest / value[~is_cash].sum())
    else:
        book = value * held["book_value"] / held["market_value"]
    # A bond's book value is given without the accrued interest that the projection adds to it.
    accrued = bond_flows(lines, lines["class"].isin(BONDS).to_numpy(), date)[1]
    return lines.assign(book_value=(book - accrued).mask(book < accrued, book))
