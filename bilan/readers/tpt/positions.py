"""A TPT position as a line of the assets table. Its class comes from its CIC: a country, a category and a kind."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from schemas.classes import BONDS, FUND
from schemas.countries import EEA, OTHER_OECD, is_own_currency
from schemas.problems import Problem, for_rows

_OUT_OF_SCOPE = {
    "22": "convertible bonds",
    "5": "structured notes",
    "6": "securitisations",
    "8": "mortgages and loans",
    **dict.fromkeys("ABCDEF", "derivatives"),
}
_REFUSAL = (
    "Ask the manager for its exposures, and list them in the assets table, or give the whole fund the class `equity_2`"
)
_COUPON_TYPES = {"FLOATING": "floating", "INFLATION_LINKED": "inflation", "INFLATION": "inflation"}
_LONGEST = pd.Timedelta(days=36_524)

Note = tuple[str, str, str]  # a field, a message and a remedy


class _RefusedError(Exception):
    pass


def holdings(file: str, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """One fund's lines for a market value of 1, with what had to be assumed and what cannot be valued."""
    lines, notes, refusals = {}, dict[Note, list[int]](), dict[Note, list[int]]()
    total = rows["value"].sum() or 1.0
    for position in rows.itertuples():
        assumed: list[Note] = []
        try:
            line = _line(position, assumed)
        except _RefusedError as refusal:
            refusals.setdefault(refusal.args, []).append(position.Index)
            continue
        if position.value:
            lines[position.Index] = line | {name: line[name] / total for name in ("market_value", "nominal")}
        for note in assumed:
            notes.setdefault(note, []).append(position.Index)

    def listed(found: dict[Note, list[int]], severity: Any) -> list[Problem]:
        places = [(Problem(file, *note[1:], None, note[0], severity), where) for note, where in found.items()]
        return [each for problem, where in places for each in _on_rows(problem, where)]

    return pd.DataFrame.from_dict(lines, orient="index"), listed(refusals, "error") + listed(notes, "warning")


def _on_rows(problem: Problem, rows: list[int]) -> list[Problem]:
    return for_rows(rows, lambda row: replace(problem, row=int(row)))


def _line(position: Any, assumed: list[Note]) -> dict[str, Any]:
    if not re.fullmatch(r"[A-Z]{2}[0-9A-F][0-9]", position.cic):
        raise _RefusedError("12_cic", f"`{position.cic}` is not a CIC", "Give its four characters, like FR11")
    if not re.fullmatch(r"[A-Z]{3}", position.currency):
        raise _RefusedError("21_currency", f"`{position.currency}` is not a currency code", "Use one like EUR")
    # A derivative is refused even when it is worth nothing, as a future is each evening.
    if what := _OUT_OF_SCOPE.get(position.cic[2:]) or _OUT_OF_SCOPE.get(position.cic[2]):
        raise _RefusedError("12_cic", f"{what} are outside bilan's scope", _REFUSAL)
    kind = _class(position, assumed)
    if position.value < 0 and kind != "cash":
        raise _RefusedError("24_value", "short positions are outside bilan's scope", _REFUSAL)
    line = {
        "isin": position.instrument,
        "class": kind,
        "market_value": position.value,
        "nominal": np.nan,
        "maturity": pd.NaT,
        "rating": f"{position.step:g}" if position.step in range(7) else "",
        "issuer": position.group or position.issuer,
        "currency": position.currency,
    }
    if kind != "cash" and kind != "sovereign" and not line["issuer"]:
        line["issuer"] = position.name or position.instrument
    return line | _bond_terms(position, kind, assumed) if kind in BONDS and position.value else line


def _class(position: Any, assumed: list[Note]) -> str:
    place, category, kind = position.cic[:2], position.cic[2], position.cic[2:]
    if category in "12":
        return _bond_class(position, kind)
    if category == "3":
        is_type_1 = place in EEA or place in OTHER_OECD or place == "EU"
        infrastructure = {2: "infrastructure", 4: "infrastructure_corporate"}
        return infrastructure.get(position.infrastructure, "equity_1" if is_type_1 else "equity_2")
    if category == "7":
        return "deposit" if kind in ("73", "74") and pd.notna(position.maturity) and position.value > 0 else "cash"
    if category == "0" and position.value > 0:
        assumed.append(
            ("12_cic", "an investment of no stated kind is taken as type 2 equity", "Article 168(3) has it so")
        )
    return {"4": FUND, "9": "property"}.get(category, "equity_2" if position.value > 0 else "cash")


def _bond_class(position: Any, kind: str) -> str:
    """Art. 180: only a government in its own currency, what it guarantees, and supranational bodies are relieved."""
    country, currency = position.country or position.cic[:2], position.currency
    is_central, in_own_currency = kind in ("11", "15", "17"), is_own_currency(country, currency)
    if kind == "12" or (country in EEA and in_own_currency and (is_central or position.guaranteed == "Y")):
        return "sovereign"
    if is_central and in_own_currency:
        return "other_sovereign"
    return "covered" if kind in ("16", "26", "27") or position.covered == "C" else "corporate"


def _bond_terms(position: Any, kind: str, assumed: list[Note]) -> dict[str, Any]:
    maturity, today = position.maturity, position.date if pd.notna(position.date) else pd.Timestamp(2016, 1, 1)
    if pd.isna(maturity) or maturity > today + _LONGEST:
        maturity = position.expected_maturity
    if pd.isna(maturity) or maturity > today + _LONGEST:
        raise _RefusedError(
            "39_maturity", "a bond needs a maturity within 100 years", "Give its expected one in field 143"
        )
    if position.redemption == "DEFAULTED" or maturity < today:
        raise _RefusedError(
            "39_maturity", "bonds in default or past their maturity are outside bilan's scope", _REFUSAL
        )
    if position.redemption == "SINKABLE" or position.rate_type == "VARIABLE":
        message = "a sinking or variable-rate bond is taken to pay its current coupon until its final maturity"
        assumed.append(("32_rate_type", message, "Check that this is not material"))
    if position.step not in range(7) and kind != "sovereign":
        assumed.append(("59_step", "the bond has no rating, and takes the charge of unrated bonds", "Ask for field 59"))
    if pd.isna(position.coupon_rate):
        assumed.append(("33_coupon_rate", "a bond with no coupon is taken as a zero-coupon", "Give 0 to silence this"))
    coupon_type = _COUPON_TYPES.get(re.sub(r"\W", "_", position.rate_type), "fixed")
    if coupon_type == "floating" and pd.isna(position.margin):
        raise _RefusedError("37_margin", "a floating-rate bond needs its margin", "Give it, even if 0")
    return {
        "nominal": position.value * _nominal_per_value(position, coupon_type, assumed),
        "coupon_rate": max(np.nan_to_num(position.coupon_rate), 0.0),
        "maturity": maturity,
        "coupon_frequency": position.frequency if position.frequency in (2, 3, 4, 6, 12) else 1,
        "coupon_type": coupon_type,
        "margin": position.margin if coupon_type == "floating" else np.nan,
        "index_ratio": 1.0 if coupon_type == "inflation" else np.nan,
    }


def _nominal_per_value(position: Any, coupon_type: str, assumed: list[Note]) -> float:
    """The template has no index ratio, so an inflation-linked bond's indexed nominal is taken to be its value."""
    value = position.value if position.currency == position.fund_currency else position.own_value
    if coupon_type == "inflation":
        return 1.0
    if not (position.nominal > 0 and value > 0):
        assumed.append(("19_nominal", "a bond with no nominal is taken to be at par", "Ask for fields 19 and 22"))
        return 1.0
    if not 0.1 <= position.nominal / value <= 1000:
        raise _RefusedError(
            "19_nominal", "the nominal and the market value are out of proportion", "Give both as totals"
        )
    return float(position.nominal / value)
