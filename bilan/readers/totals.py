"""Rows of totals. One is dropped only if it cannot be a row of data, and its amounts are the sums of the others."""

import numpy as np
import pandas as pd

from bilan.estimates import Floats
from schemas.columns import Column, Table

_LABEL = r"(?i)(?:grand |sous[- ]|sub[- ]?)?(?:totals?|totaux|somme|sum|ensemble)(?:[ :(-].*)?"
_MOST_CANDIDATES = 2000  # beyond, the table is wrong in some other way


def is_total_label(cells: pd.Series) -> pd.Series:
    return cells.str.fullmatch(_LABEL)


def totals(table: Table, cells: pd.DataFrame, values: pd.DataFrame) -> tuple[list[int], dict[int, tuple[str, float]]]:
    """The rows that are totals; and those that say so and do not add up, with a column at fault and its true sum.

    `cells` is the text of the file's own columns, and `values` what was made of it.
    """
    required = [column for column in table.columns if column.required and column.name in cells]
    incomplete = np.zeros(len(values), bool)
    for column in required:
        own = values[column.name]
        incomplete |= (~own.isin(column.choices) if column.choices else own.isna()).to_numpy()
    if len(required) == 1:  # a matrix, whose rows have only their label to go by
        incomplete |= is_total_label(cells[required[0].name]).to_numpy()
    if not 0 < incomplete.sum() <= _MOST_CANDIDATES:
        return [], {}
    suspects = cells[incomplete]
    labelled = suspects.apply(is_total_label).any(axis=1)
    identifying = [column.name for column in required if column.kind == "text" or column is required[0]]
    candidates = suspects.index[labelled | (suspects[identifying] == "").all(axis=1)]
    numeric = [column for column in table.columns if column.kind in ("number", "whole") and column.name in cells]
    data, previous = values.drop(candidates), 0
    found, wrong = [], {}
    for row in candidates:
        stated = {column: values.at[row, column.name] for column in numeric if pd.notna(values.at[row, column.name])}
        # A subtotal covers the rows since the last one, and a total all those above it, or the whole table.
        faults = [_fault(stated, rows, labelled[row]) for rows in (data.loc[previous:row], data.loc[:row], data)]
        if None in faults:
            found.append(row)
        elif labelled[row] and faults[-1]:
            wrong[row] = faults[-1]
        previous = row
    return found, wrong


def disguised_total(table: Table, values: pd.DataFrame) -> int | None:
    """A last row that is complete, is named a total and is the sum of the others, may or may not be data."""
    amounts = [
        c.name for c in table.columns if c.name in values and c.kind == "number" and c.required and c.high is None
    ]
    if (
        len(values) < 3
        or not amounts
        or "id" not in values
        or not is_total_label(values["id"].tail(1).fillna("")).any()
    ):
        return None
    is_sum = (_adds_up(values[name].to_numpy(float)[:-1], values[name].iloc[-1]) for name in amounts)
    return int(values.index[-1]) if all(is_sum) else None


def _fault(stated: dict[Column, float], rows: pd.DataFrame, is_labelled: bool) -> tuple[str, float] | None:
    """An amount must be the sum. An age or a rate may be the sum or any mean, but only a sum is proof without a label."""
    is_proved = is_labelled
    for column, total in stated.items():
        terms = rows[column.name].dropna().to_numpy(float)
        if _adds_up(terms, total):
            is_proved |= total != 0
        elif (column.high is None and not column.choices) or not (terms.size and terms.min() <= total <= terms.max()):
            return column.name, float(terms.sum())
    return None if is_proved else ("", 0.0)


def _adds_up(terms: Floats, total: float) -> bool:
    """Within what rounding each term to the euro or to the cent can do, and never beyond a thousandth."""
    step = 1.0 if (terms % 1 == 0).all() or total % 1 == 0 else 0.01
    return abs(terms.sum() - total) <= min(step * (1 + np.sqrt(terms.size)), 1e-3 * abs(total)) + 1e-12 * abs(total)
