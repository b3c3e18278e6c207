"""What the templates are filled from, and the shape of what is filled."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from bilan.alm.assets import Assets
from bilan.alm.shock import Shock
from bilan.scr.default import Exposures
from bilan.scr.lines_of_business import LINES, line_of_business
from schemas.rules import Rules
from schemas.settings import Operational, OwnFunds, Tax

# One template's cells, by row and column. A cell that is absent is empty.
Cells = dict[tuple[str, str], float | str]

_NO_TREATY = {
    f"treaty.{name}{suffix}": 0.0
    for name in ("ceded_be", "default_adjustment")
    for suffix in ("", ".euro", ".unit_linked")
}
_NO_ANNUITIES = {"be.annuities": 0.0, "be.annuities.level": 0.0}


@dataclass(frozen=True)
class Sources:
    """`items` are the other assets and liabilities, `projections` is indexed by name, and `shocks` has the equity ones."""

    metrics: Mapping[str, float]
    assets: Assets
    items: pd.DataFrame
    projections: pd.DataFrame
    shocks: Mapping[str, Shock]
    counterparties: pd.DataFrame
    exposures: Exposures
    own_funds: OwnFunds
    volumes: Operational
    tax: Tax
    rules: Rules


def metrics_of(figures: pd.DataFrame) -> dict[str, float]:
    """A run's metrics by name, with the best estimate by line of business. A closing with no treaty cedes nothing."""
    metrics = _NO_TREATY | _NO_ANNUITIES | dict(zip(figures["name"], figures["value"], strict=True))
    return metrics | {
        f"be.{line}{suffix}": line_of_business(metrics, line, suffix)
        for suffix in ("", ".without_va")
        if f"be{suffix}" in metrics
        for line in LINES
    }


def down(column: str, by_row: Mapping[str, float | str]) -> Cells:
    return {(row, column): value for row, value in by_row.items()}


def across(row: str, by_column: Mapping[str, float | str]) -> Cells:
    return {(row, column): value for column, value in by_column.items()}
