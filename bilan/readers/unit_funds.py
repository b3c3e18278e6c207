"""Fills in the settings of unit-linked funds from their TPT files, so that a run stores the mix that it used."""

import contextlib
import datetime
import functools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from bilan.alm.assets import Assets
from bilan.readers.documents import with_changes
from bilan.readers.look_through import Funds, fund_lines, scaled, unknown_fund
from bilan.readers.rules import rules_for
from bilan.readers.source import Source
from bilan.readers.tpt import read_tpt
from bilan.scr.spread import spread_falls, spread_stress
from schemas.base import parse_date
from schemas.classes import BONDS, EURO
from schemas.funds import UnitFund, UnitLinked
from schemas.problems import InputError, Problem, errors
from schemas.rules import MarketRule

_MONEY_MARKET = 0.5  # years of duration, under which a unit-linked fund's bond is `cash`
_MOST_BORROWED = 0.1  # of a unit-linked fund: what the law lets a UCITS borrow


def with_unit_funds(document: Mapping[str, Any], file: str, tpt: Source | None) -> tuple[dict[str, Any], list[Problem]]:
    """`file` is that of the settings. Settings that are not valid are left for their own validation to report."""
    changes, problems = dict[str, Any](), list[Problem]()
    for key, section, shares, date in _requests(document):
        place = Problem(
            file, "the settings name no TPT file", "Give it in inputs.look_through", None, f"{key}.look_through"
        )
        try:
            if tpt is None:
                raise InputError([place])
            found, notes = _settings(tpt, tuple(shares.items()), date, place)
        except InputError as error:
            found, notes = {"mix": {"cash": 1.0}}, list(error.problems)  # or the mix would be reported as missing too
        else:
            if stated := [name for name in found if section.get(name, found[name]) != found[name]]:
                message = f"it replaces the fund's stated {' and '.join(stated)}"
                notes = [*notes, replace(place, message=message, remedy="Remove what is stated", severity="warning")]
        changes |= {f"{key}.{name}": value for name, value in found.items()}
        problems += notes
    return with_changes(document, changes), problems


def _requests(
    document: Mapping[str, Any],
) -> Iterator[tuple[str, Mapping[str, Any], Mapping[str, float], datetime.date]]:
    main = document.get("unit_linked")
    others = main.get("funds") if isinstance(main, dict) else None
    named = {f'unit_linked.funds."{name}"': fund for name, fund in others.items()} if isinstance(others, dict) else {}
    for key, section in ({"unit_linked": main} | named).items():
        if isinstance(section, dict) and section.get("look_through"):
            with contextlib.suppress(ValidationError, ValueError):
                held = UnitFund(look_through=section["look_through"]).look_through or {}
                yield (
                    key,
                    section,
                    {held: 1.0} if isinstance(held, str) else held,
                    parse_date(str(document.get("date"))),
                )


@functools.lru_cache(maxsize=16)
def _settings(
    tpt: Source, shares: tuple[tuple[str, float], ...], date: datetime.date, place: Problem
) -> tuple[dict[str, Any], list[Problem]]:
    """Kept, since every case of a campaign opens the folder again."""
    return _unit_fund(dict(shares), read_tpt(tpt).valid(), date, rules_for(date).market, place)


def _unit_fund(
    shares: Mapping[str, float], funds: Funds, date: datetime.date, rule: MarketRule, place: Problem
) -> tuple[dict[str, Any], list[Problem]]:
    """The settings of a unit-linked fund that holds these funds. `place` is where the settings name them."""
    problems = [
        unknown_fund(place.file, name, funds, None, place.column) for name in shares if name.upper() not in funds
    ]
    parts = [(fund_lines(funds, name.upper(), date), share) for name, share in shares.items() if name.upper() in funds]
    problems += [problem for (_, found), _ in parts for problem in found]
    if errors(problems):
        raise InputError(problems)
    lines = pd.concat([scaled(lines, share) for (lines, _), share in parts], ignore_index=True)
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
