"""Turns the inputs of SimBEL, Prim'Act's open best-estimate model, into a closing folder.

It also reads the flat folder of model_alm, a Python model that uses the same columns.
"""

import datetime
import json
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, get_args

import numpy as np
import pandas as pd

from bilan.readers.cells import read_cells
from bilan.readers.numerals import numbers
from bilan.readers.simbel import contracts, laws
from bilan.readers.simbel.assets import read_assets
from bilan.readers.simbel.files import Heading, Note, SimbelFolder, number, text
from bilan.readers.source import DATA, Source
from schemas.classes import GENERAL
from schemas.esg import Esg
from schemas.problems import InputError, Problem
from schemas.quality.closing import WIDEST_GAP

NOTES_FILE = "IMPORT.md"

_EXAMPLE_DATE, _EXAMPLE_CURVE = datetime.date(2024, 12, 31), DATA / "examples" / "market" / "curve.csv"
_HULL_WHITE = {"mean_reversion": 0.05, "rate_volatility": 0.007}


@dataclass(frozen=True)
class Imported:
    """A closing folder's files by name, and all that its user must know of how they were made."""

    files: dict[str, bytes]
    notes: list[Note]

    def report(self) -> str:
        lines = []
        for heading in get_args(Heading):
            own = [f"- {note.place}: {note.text}." for note in self.notes if note.heading == heading]
            lines += [f"## {heading}", "", *own, ""] if own else []
        return "\n".join(lines)

    def write(self, folder: Path) -> None:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError([Problem(str(folder), "it exists and is not an empty folder", "Name a new one")])
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in (self.files | {NOTES_FILE: f"# Import from SimBEL\n\n{self.report()}".encode()}).items():
            (folder / name).write_bytes(content)


def import_simbel(root: Path, date: datetime.date | None = None, curve: Path | None = None) -> Imported:
    folder = SimbelFolder.open(root)
    savings, annuities = contracts.read_savings(folder), contracts.read_annuities(folder)
    if savings.empty:
        message = "it holds no savings contracts, by an index empl_tables_epeuroind.csv or in a file mp.csv"
        raise InputError([Problem(str(root), message, "Name SimBEL's `input` folder")])
    if date is None:
        folder.note(
            "Assumed", "date", f"SimBEL has no closing date, so it is {_EXAMPLE_DATE}. Import again with --date"
        )
    date = date or _EXAMPLE_DATE
    curve_name, curve_content, years = _curve(folder, curve)
    files, horizon = {curve_name: curve_content}, min(Esg().horizon, years)
    assets, fund = read_assets(folder, date)
    _note_surplus(folder, assets, fund, sum(rows["pm"].sum() for rows in (savings, annuities) if len(rows)))
    inputs, behaviour = _liabilities(folder, savings, annuities, horizon, files)
    folder.note(
        "Assumed", "esg", "the volatilities and inflation are placeholders. Set them, or give `inputs.swaptions`"
    )
    settings = {
        "": {"entity": root.resolve().name, "date": date},
        "inputs": {"curve": curve_name, **inputs},
        "esg": {"scenarios": Esg().scenarios, "horizon": horizon, **_HULL_WHITE},
        f"funds.{GENERAL}": fund | {"accept_imbalance": False},
        "expenses": _expenses(
            folder, pd.concat([rows for rows in (savings, annuities) if len(rows)], ignore_index=True)
        ),
        "behaviour": behaviour,
        "tax": _tax(folder),
    }
    files |= {"assets.csv": _csv(assets), "closing.toml": _document(settings).encode()}
    return Imported(files, [*folder.notes, *folder.unread()])


def _note_surplus(folder: SimbelFolder, assets: pd.DataFrame, fund: dict[str, Any], reserves: float) -> None:
    liabilities = reserves + sum(fund.get("ppb", ())) + fund.get("pre", 0) + fund.get("capitalisation_reserve", 0)
    if (surplus := assets["book_value"].sum() - liabilities) > WIDEST_GAP * liabilities:
        folder.note(
            "To settle before closing",
            "assets.csv",
            f"book assets exceed the liabilities of {liabilities:,.0f} by {surplus:,.0f}. Move lines of that book value to "
            "the portfolio `shareholder`. With `accept_imbalance` instead, the surplus stays in the fund and its "
            "investment expenses count in the best estimate, which can then be many times the liabilities",
        )


def _liabilities(
    folder: SimbelFolder, savings: pd.DataFrame, annuities: pd.DataFrame, horizon: int, files: dict[str, bytes]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Adds their files, and returns their `[inputs]` and `[behaviour]`."""
    inputs: dict[str, Any] = {}

    def sexes(kind: str, rows: pd.DataFrame, *columns: str) -> dict[str, str]:
        reserves = rows.melt("pm", list(columns)).dropna().groupby("value")["pm"].sum()
        tables, by_table = laws.mortality(folder, reserves)
        inputs[kind] = {sex: f"{kind}_{sex}.csv" for sex in tables}
        files.update({inputs[kind][sex]: folder.source(file).data() for sex, file in tables.items()})
        return by_table

    points = contracts.model_points(folder, savings, sexes("mortality", savings, "num_tab_mort"), horizon)
    lapses, points["product"] = laws.structural_lapses(folder, savings)
    corridors, behaviour = laws.dynamic_lapses(folder, savings), dict[str, Any]()
    if len(corridors) == 1:
        behaviour["dynamic_lapse"] = next(iter(corridors.values()))
    elif corridors:
        points["behaviour"] = "law " + savings["num_rach_dyn_tot"]
        behaviour["groups"] = {f"law {name}": {"dynamic_lapse": law} for name, law in corridors.items()}
    files |= {"model_points.csv": _csv(points), "lapses.csv": _csv(lapses)}
    if len(annuities):
        by_table = sexes("annuity_mortality", annuities, "num_tab_mort", "num_tab_mort_rvs")
        inputs["annuities"], files["annuities.csv"] = (
            "annuities.csv",
            _csv(contracts.annuities(folder, annuities, by_table)),
        )
    return inputs, behaviour


def _curve(folder: SimbelFolder, given: Path | None) -> tuple[str, bytes, int]:
    """The curve's file name, its content, and the longest horizon that it is known to allow."""
    if given:
        return f"curve{given.suffix}", Source.read(given).data(), Esg().horizon
    links = folder.find("noms_liens.csv")
    names = (
        folder.table(links, text("Type"), text("Nom"), is_index=True)
        if links
        else pd.DataFrame(columns=["Type", "Nom"])
    )
    file = folder.find(*names["Nom"][names["Type"] == "yield_curve"], near=links or "")
    if file is None:
        folder.note(
            "Assumed",
            "inputs.curve",
            f"the folder has no curve, so it is EIOPA's of {_EXAMPLE_DATE}. Import again with --curve",
        )
        return "curve.csv", _EXAMPLE_CURVE.read_bytes(), Esg().horizon
    source = folder.source(file)
    header, rows, _ = read_cells(source)
    points = pd.DataFrame(
        {
            "maturity": numbers(pd.Series(header, dtype="str")),
            "rate": numbers(rows.iloc[0]).to_numpy() if len(rows) else np.nan,
        }
    )
    if points.isna().any(axis=None):
        raise source.refuse(
            "its first two rows are not maturities and rates", "Correct it, or give a curve with --curve"
        )
    folder.note("Assumed", "inputs.curve", f"it is the scenarios' opening curve, from {PurePosixPath(file).name}")
    return "curve.csv", _csv(points), int(points["maturity"].max())


def _expenses(folder: SimbelFolder, rows: pd.DataFrame) -> dict[str, float]:
    """bilan has one scale of expenses, so the products' are averaged in a way that keeps the first year's total."""
    expenses = {"per_policy": 0.0, "on_reserves": 0.0}
    if file := folder.find("frais_passif.csv", "ref_frais_produits.csv"):
        columns = {name: number(name, aliases=(f"tx_{name}",)) for name in ("frais_fixe_enc", "frais_var_enc")}
        rates = contracts.by_product(folder, rows, file, *columns.values())
        for setting, name, weights in zip(expenses, columns, (rows["nb_contr"], rows["pm"]), strict=True):
            expenses[setting] = round(float(rates[name] @ weights / (weights.sum() or 1.0)), 10)
            if rates[name].nunique() > 1:
                folder.note("Assumed", file, f"`{name}`: all products bear their weighted mean, {expenses[setting]:g}")
    else:
        folder.note("Assumed", "expenses", "the folder gives none on contracts, so they are 0")
    investment = folder.index("noms_fichiers.csv", "type", "nom").get("Frais_financier")
    if not (row := folder.row(investment, number("tx_chargement"))):
        folder.note("Assumed", "expenses.on_assets", "the folder does not give it, so it is 0")
    return expenses | {"on_assets": row.get("tx_chargement", 0.0)}


def _tax(folder: SimbelFolder) -> dict[str, float]:
    if row := folder.row("param_hyp_canton.csv", number("tx_soc"), number("tx_import")):
        return {"rate": row["tx_import"], "social_levies": row["tx_soc"]}
    folder.note("Assumed", "tax", "the folder gives no rates, so they are bilan's defaults")
    return {}


def _csv(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n", float_format="%.15g").encode()


def _document(sections: dict[str, dict[str, Any]]) -> str:
    lines = [f"# Imported from SimBEL. {NOTES_FILE} lists what was assumed, and what was left out."]
    for name, section in sections.items():
        lines += ["", f"[{name}]"] if name and section else []
        lines += [f"{key} = {_toml(value)}" for key, value in section.items()]
    return "\n".join(lines) + "\n"


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{key if key.isidentifier() and key.isascii() else _toml(key)} = {_toml(item)}"
            for key, item in value.items()
        )
        return "{ " + ", ".join(pairs) + " }"
    return str(value) if isinstance(value, datetime.date) else json.dumps(value, ensure_ascii=False)
