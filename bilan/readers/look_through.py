"""Funds in the assets table, replaced by what they hold."""

import datetime
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from bilan.alm.coupons import bond_flows
from bilan.readers.source import Reading
from bilan.readers.tpt import Portfolio
from schemas.classes import BONDS, FUND, SHAREHOLDER
from schemas.problems import Problem, errors
from schemas.tables import ASSETS

Funds = Mapping[str, Portfolio]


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
            problems.append(unknown_fund(reading.file, held["isin"], funds.content, int(row), "isin"))
            continue
        lines, found = fund_lines(funds.content, held["isin"].upper(), date)
        problems += [problem for problem in found if problem not in problems]
        if not errors(found):
            holdings.append(_held(lines, held, date))
            table.loc[row, ["market_value", "book_value"]] = 0.0
    if holdings:
        added = pd.concat(holdings)[table.columns].astype(table.dtypes)
        table = pd.concat([table, added.set_axis(-1 - np.arange(len(added)))])
    return replace(reading, content=table, problems=tuple(problems))


def unknown_fund(file: str, name: str, funds: Funds, row: int | None, column: str | None) -> Problem:
    remedy = f"Add its file to inputs.look_through, which holds {', '.join(list(funds)[:5])}{'...' * (len(funds) > 5)}"
    return Problem(file, f"no TPT file describes the fund `{name}`", remedy, row, column)


def fund_lines(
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
            held, found = fund_lines(funds, inner["isin"], date, (name, *within))
            parts += (
                [] if errors(found) else [scaled(held, inner["market_value"]).assign(id=inner["id"] + "/" + held["id"])]
            )
            problems += found
        else:
            message = f"no TPT file describes the fund `{inner['isin']}`, which is taken as type 2 equity (Art. 168(3))"
            problems.append(Problem(fund.file, message, "Add its file", int(row), "14_instrument", "warning"))
            parts.append(lines.loc[[row]].assign(**{"class": "equity_2"}))
    return pd.concat(parts, ignore_index=True), problems


def scaled(lines: pd.DataFrame, value: float) -> pd.DataFrame:
    return lines.assign(market_value=lines["market_value"] * value, nominal=lines["nominal"] * value)


def _held(lines: pd.DataFrame, held: pd.Series, date: datetime.date) -> pd.DataFrame:
    """The fund's book value is kept: cash takes its par, and the other lines share the rest by market value."""
    lines = scaled(lines, held["market_value"]).assign(id=f"{held['id']}/" + lines["id"], portfolio=held["portfolio"])
    value, is_cash = lines["market_value"], lines["class"] == "cash"
    rest = held["book_value"] - value[is_cash].sum()
    if rest > 0 and not is_cash.all():
        book = value.where(is_cash, value * rest / value[~is_cash].sum())
    else:
        book = value * held["book_value"] / held["market_value"]
    # A bond's book value is given without the accrued interest that the projection adds to it.
    accrued = bond_flows(lines, lines["class"].isin(BONDS).to_numpy(), date)[1]
    return lines.assign(book_value=(book - accrued).mask(book < accrued, book))
