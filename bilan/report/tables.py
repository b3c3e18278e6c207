"""A run's results, laid out as the database's tables."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from bilan.alm.assets import Assets
from bilan.alm.shock import Shock
from bilan.curves.curve import MATURITIES
from bilan.curves.term_structure import Curves
from bilan.estimates import Figures, values_of
from bilan.scr.charges import losses
from bilan.scr.default import Exposures, single_names
from schemas.metrics import CATALOGUE
from schemas.rules import Rules

_RUN_OFF = "run_off."


def metrics(figures: Figures) -> pd.DataFrame:
    """In the catalogue's order. A figure that is undefined, such as a ratio to nothing, has no row."""
    if unknown := [name for name in figures if name not in CATALOGUE and not name.startswith(_RUN_OFF)]:
        raise KeyError(f"not in the catalogue of metrics: {unknown}")
    found = {
        name: figures[name] for name in CATALOGUE if name in figures and np.isfinite(figures[name].replicates).all()
    }
    rows = [
        (name, float(figure.value), float(figure.standard_error), figure.replicates[1:])
        for name, figure in found.items()
    ]
    return pd.DataFrame(rows, columns=["name", "value", "standard_error", "replicates"])


def provenance(tasks: Mapping[str, str]) -> pd.DataFrame:
    """A task's name may be followed by a colon and one of its parts."""
    return pd.DataFrame(
        [(name, tasks[name].partition(":")[0]) for name in CATALOGUE if name in tasks], columns=["name", "task"]
    )


def parameters(rules: Rules) -> pd.DataFrame:
    def leaves(prefix: str, section: dict[str, Any]) -> Iterator[tuple[str, str]]:
        for key, value in section.items():
            if isinstance(value, dict) and value:
                yield from leaves(f"{prefix}{key}.", value)
            else:
                yield prefix + key, json.dumps(value)

    return pd.DataFrame(leaves("", rules.model_dump(mode="json")), columns=["name", "value"])


def run_off(figures: Figures) -> pd.DataFrame:
    rows = [
        (name.removeprefix(_RUN_OFF), year, value)
        for name, series in figures.items()
        if name.startswith(_RUN_OFF)
        for year, value in enumerate(series.value)
    ]
    return pd.DataFrame(rows, columns=["series", "year", "value"])


def projections(
    central: Figures, shocked: Mapping[str, Figures], shocks: Mapping[str, Shock], assets: Assets
) -> pd.DataFrame:
    """`exposed` is the value, before the shock, of the assets that it moves. Losses are not floored."""

    def row(name: str, figures: Figures, shock: Shock) -> dict[str, object]:
        moved = np.zeros(len(assets.lines), bool) if shock.asset_factors is None else shock.asset_factors != 1
        if shock.curve is not None:
            moved |= assets.flows.last_time() > 0
        own = values_of(figures)
        loss = losses(values_of(central), own)
        return {
            "name": name,
            "exposed": assets.market_value[moved].sum(),
            "assets": own["assets.invested"],
            **{key: own[key] for key in ("be", "fdb", "pvfp", "pv_tax", "leakage")},
            "net_loss": loss.net,
            "gross_loss": loss.gross,
        }

    return pd.DataFrame(
        [row("central", central, Shock()), *(row(name, shocked[name], shocks[name]) for name in shocked)]
    )


def counterparties(exposures: Exposures) -> pd.DataFrame:
    rows = [(name.name, name.loss, name.probability) for name in single_names(exposures.type_1)]
    return pd.DataFrame(rows, columns=["name", "loss_given_default", "probability"]).astype(
        {"name": "str", "loss_given_default": float, "probability": float}
    )


def curves(used: Curves) -> pd.DataFrame:
    return pd.DataFrame(
        {"maturity": MATURITIES.astype(int), "spot": used.central.spot, "up": used.up.spot, "down": used.down.spot}
    )


def liquidity(by_year: Mapping[str, Mapping[str, pd.DataFrame]]) -> pd.DataFrame:
    """From each situation's tables by indicator."""
    tables = [
        table.assign(situation=situation, indicator=name)
        for situation, group in by_year.items()
        for name, table in group.items()
    ]
    return pd.concat(tables, ignore_index=True)
