"""A fund's currency hedges, which are kept at their value and given no credit.

Credit for a hedge has conditions that the template cannot show (Delegated Regulation 2015/35, Art. 208 to 215). Going
without it is prudent only if the contracts lower the fund's exposure to currencies, so that is checked.
"""

import pandas as pd

from schemas.classes import EURO
from schemas.problems import Problem, for_rows

_CURRENCY_CONTRACTS = ("A3", "D2", "E2")  # futures, swaps and forwards
_CASH = "XT72"
_BY_HAND = "List the fund's exposures in the assets table, or give it the class `equity_2`"


def without_hedges(file: str, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """One fund's positions, with each currency contract as a balance in euros with its counterparty."""
    is_leg = rows["cic"].str[2:].isin(_CURRENCY_CONTRACTS)
    if not is_leg.any():
        return rows, []
    legs, others = rows[is_leg], rows[~is_leg]
    contracts = legs.groupby(["contract", "issuer", "maturity"], dropna=False)
    balances = legs.assign(cic=_CASH, currency=EURO, value=contracts["value"].transform("sum"))[
        contracts.cumcount() == 0
    ]
    has_one_sign = contracts["exposure"].transform("min") * contracts["exposure"].transform("max") > 0
    is_one_sided = has_one_sign | (contracts["currency"].transform("nunique") == 1)
    problems = _unclear(file, legs, is_one_sided) or [_effect(file, legs, is_one_sided, others, rows["value"].sum())]
    return pd.concat([others, balances]).sort_index(), problems


def _other_currency(legs: pd.DataFrame) -> pd.Series:
    """What a contract on a single row is against: its underlying's currency, or else the fund's."""
    stated = legs["underlying_currency"]
    return stated.where((stated != "") & (stated != legs["currency"]), legs["fund_currency"])


def _unclear(file: str, legs: pd.DataFrame, is_one_sided: pd.Series) -> list[Problem]:
    other = _other_currency(legs)
    faults = (
        (legs["exposure"].isna(), "28_exposure", "a currency contract needs its signed exposure", "Ask for field 28"),
        (
            is_one_sided & ((other == "") | (other == legs["currency"])),
            "21_currency",
            "the contract's other currency is not given",
            "Ask for a row for each leg, with one code in field 16",
        ),
    )

    def on_rows(is_wrong: pd.Series, column: str, message: str, remedy: str) -> list[Problem]:
        return for_rows(legs.index[is_wrong], lambda row: Problem(file, message, remedy, int(row), column))

    return [problem for fault in faults for problem in on_rows(*fault)]


def _effect(file: str, legs: pd.DataFrame, is_one_sided: pd.Series, others: pd.DataFrame, total: float) -> Problem:
    """Each currency is charged on its own net exposure, long or short, so the charge follows the sum of their sizes."""
    held = others["value"].set_axis(others["currency"])
    implied = -legs["exposure"].set_axis(_other_currency(legs))[is_one_sided.to_numpy()]
    before, after = (
        amounts.groupby(level=0).sum().drop(EURO, errors="ignore").abs().sum() / (total or 1.0)
        for amounts in (held, pd.concat([held, legs["exposure"].set_axis(legs["currency"]), implied]))
    )
    row = int(legs.index[0])
    if after > before + 1e-9:
        raised = (
            "the fund's currency contracts raise its exposure to other currencies "
            f"from {before:.1%} to {after:.1%} of its value"
        )
        return Problem(file, raised, _BY_HAND, row, "28_exposure")
    message = (
        f"the fund's hedges lower its exposure to other currencies from {before:.1%} to {after:.1%} of its value, "
        "and it is charged as if it had none"
    )
    remedy = "To take credit for them, list its exposures in the assets table"
    return Problem(file, message, remedy, row, "28_exposure", "warning")
