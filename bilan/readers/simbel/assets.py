"""SimBEL's portfolios, as bilan's assets table and the settings of its fund."""

import datetime
import json
from typing import Any

import numpy as np
import pandas as pd

from bilan.readers.simbel.files import SimbelFolder, flag, number, text
from schemas.accounts import PPB_VINTAGES
from schemas.classes import EURO, GENERAL
from schemas.columns import Column

_VALUES = (number("val_marche"), number("val_nc"), flag("presence", True), text("currency", EURO), number("pdd", 0.0))
_BONDS = (
    *(number(name) for name in ("nominal", "tx_coupon", "nb_unit", "par")),
    number("mat_res", low=0.001, high=100),
    text("type", choices=("souv", "corp")),
    text("rating", ""),
)
# By SimBEL's name for each portfolio: its file in a flat folder, and its own columns.
_PORTFOLIOS: dict[str, tuple[str, tuple[Column, ...]]] = {
    "Oblig": ("ptf_oblig.csv", _BONDS),
    "Action": ("ptf_action.csv", (number("num_index", 1.0), number("div", 0.0))),
    "Immo": ("ptf_immo.csv", (number("loyer", 0.0, aliases=("tx_loyer",)),)),
    "Treso": ("ptf_treso.csv", ()),
}
_POOLS = {"action": "equity", "immo": "property", "oblig": "bonds", "treso": "cash"}


def read_assets(folder: SimbelFolder, date: datetime.date) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table, and what the portfolios say of the fund's settings."""
    index, tables, fund = folder.index("noms_fichiers.csv", "type", "nom"), [], {}
    for kind, (flat, columns) in _PORTFOLIOS.items():
        if file := index.get(kind) or folder.find(flat):
            rows = folder.table(file, *_VALUES, *columns)
            rows = rows[rows["presence"]]
            tables.append(_lines(folder, file, kind, rows, date))
            for column, setting in (("div", "dividend_yield"), ("loyer", "rent_yield")):
                if column in rows and rows["val_marche"].sum() > 0:
                    fund[setting] = round(float(np.average(rows[column], weights=rows["val_marche"])), 8)
                    folder.note(
                        "Assumed", file, f"`{column}`: all lines yield their mean by market value, {fund[setting]:.2%}"
                    )
    assets = (
        pd.concat(tables)
        if tables
        else pd.DataFrame(columns=["id", "portfolio", "class", "market_value", "book_value"])
    )
    folder.note("Assumed", "assets.csv", "SimBEL has no issuers, so no line bears a concentration charge. Add them")
    if (assets["class"] == "cash").any():
        message = (
            "cash has no rating, so it bears the default charge of one unrated bank. Give its `issuer` and `rating`"
        )
        folder.note("Assumed", "assets.csv", message)
    return assets, fund | _reserves(folder, index) | _allocation(folder, assets)


def _lines(folder: SimbelFolder, file: str, kind: str, rows: pd.DataFrame, date: datetime.date) -> pd.DataFrame:
    lines = pd.DataFrame(
        {
            "id": [f"row {row} of {kind}" for row in rows.index],
            "portfolio": GENERAL,
            "class": "property" if kind == "Immo" else "cash",
            "market_value": rows["val_marche"],
            "book_value": rows["val_nc"] - rows["pdd"],
            "currency": rows["currency"],
        }
    )
    if kind == "Action":
        folder.note("Assumed", file, "`num_index`: index 1 is type 1 equity, and any other is type 2")
        lines["class"] = np.where(rows["num_index"] == 1, "equity_1", "equity_2")
    if kind == "Oblig":
        government = np.where(rows["currency"] == EURO, "sovereign", "other_sovereign")
        lines["class"] = np.where(rows["type"] == "souv", government, "corporate")
        months = (12 * rows["mat_res"]).round().clip(lower=1)
        maturities = [(pd.Timestamp(date) + pd.DateOffset(months=int(count))).date() for count in months]
        lines = lines.assign(
            nominal=_nominals(folder, file, rows),
            coupon_rate=rows["tx_coupon"],
            maturity=maturities,
            rating=rows["rating"],
        )
    return lines


def _nominals(folder: SimbelFolder, file: str, rows: pd.DataFrame) -> pd.Series:
    """SimBEL's nominal is per unit. Some files hold the line's total there, which the book value gives away."""
    total, stated = rows["nominal"] * rows["par"] * rows["nb_unit"], rows["nominal"] * rows["par"]
    is_total = (total > 10 * rows["val_nc"]) & stated.between(rows["val_nc"] / 2, 2 * rows["val_nc"])
    if is_total.any():
        message = f"`nominal`: on {is_total.sum()} rows it is near the book value, and is taken as the line's total"
        folder.note("Assumed", file, message)
    return total.mask(is_total, stated)


def _reserves(folder: SimbelFolder, index: dict[str, str]) -> dict[str, Any]:
    found: dict[str, Any] = {
        setting: row[column]
        for setting, kind, column in (("pre", "PRE", "pre_init"), ("capitalisation_reserve", "RC", "rc_init"))
        if (row := folder.row(index.get(kind), number(column)))
    }
    if file := folder.find("param_ppb.csv"):
        newest_first = folder.table(file, number("hist_ppb"))["hist_ppb"].tolist() + [0.0] * PPB_VINTAGES
        found["ppb"] = [sum(newest_first[PPB_VINTAGES - 1 :]), *reversed(newest_first[: PPB_VINTAGES - 1])]
    for setting in sorted({"ppb", "pre", "capitalisation_reserve"} - found.keys()):
        folder.note("Assumed", f"funds.{GENERAL}.{setting}", "the folder does not give it, so it is 0")
    return found


def _allocation(folder: SimbelFolder, assets: pd.DataFrame) -> dict[str, Any]:
    row = folder.row(
        "param_alm.csv", *(number(f"alloc_{name}") for name in _POOLS), number("seuil_realisation_PVL", 1.0)
    )
    if not row and (file := folder.find("alloc_strat_cible_portfi.json")):
        source = folder.source(file)
        try:
            row = {f"alloc_{name}": float(json.loads(source.text())[f"propor_{name}_cible"]) for name in _POOLS}
        except (ValueError, KeyError, TypeError):
            raise source.refuse(
                "this is not a target allocation", "Give its four shares, like propor_action_cible"
            ) from None
    if not row:
        return {}
    mix = {pool: row[f"alloc_{name}"] for name, pool in _POOLS.items()}
    held = assets.groupby("class")["market_value"].sum()
    bonds = held.reindex(["sovereign", "other_sovereign", "corporate"], fill_value=0.0)
    sovereign = round(mix["bonds"] * (float(bonds["sovereign"] / bonds.sum()) if bonds.sum() else 1.0), 6)
    folder.note(
        "Assumed",
        f"funds.{GENERAL}.target_mix",
        "the target for bonds is split between sovereigns and others as they are held",
    )
    mix |= {"sovereign": sovereign, "corporate": round(max(mix.pop("bonds") - sovereign, 0.0), 12)}
    if row.get("seuil_realisation_PVL", 1) < 1:
        message = "`seuil_realisation_PVL`: bilan realises gains as far as the target rate needs, with no ceiling"
        folder.note("Not carried over", str(folder.find("param_alm.csv")), message)
    return {"target_mix": mix}
