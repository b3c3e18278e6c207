"""SimBEL's mortality tables and lapse laws. Each model point names its own, where bilan goes by sex and product."""

import re
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from bilan.alm.structural_lapses import row_numbers
from bilan.readers.mortality import names_sex, read_mortality
from bilan.readers.simbel.files import SimbelFolder, number
from schemas.problems import InputError, Problem

_SEXES = {"male": "M", "female": "F"}
_CORRIDOR = {
    "alpha": "alpha",
    "beta": "beta",
    "gamma": "gamma",
    "delta": "delta",
    "minimum": "RCMIN",
    "maximum": "RCMAX",
}


def mortality(folder: SimbelFolder, reserves: pd.Series) -> tuple[dict[str, str], dict[str, str]]:
    """The file for men and that for women, and the sex that stands for each table. `reserves` are by table."""
    index = folder.index("empl_tables_morta.csv")
    single = next((file for file in folder.files if re.match("(?i)t[hf]_dc", PurePosixPath(file).name)), None)
    files = {
        name: _named(folder, index, name, single) for name in reserves.sort_values(ascending=False, kind="stable").index
    }
    chosen = {
        sex: next((file for file in files.values() if names_sex(PurePosixPath(file).stem, sex)), None) for sex in _SEXES
    }
    for sex in _SEXES:
        chosen[sex] = chosen[sex] or next((file for file in files.values() if file not in chosen.values()), None)
    tables = {sex: file or next(iter(files.values())) for sex, file in chosen.items()}
    sexes = {}
    for name, file in files.items():
        is_female = file == tables["female"] != tables["male"] or (
            file != tables["male"] and names_sex(PurePosixPath(file).stem, "female")
        )
        sex = "female" if is_female else "male"
        sexes[name] = _SEXES[sex]
        folder.note(
            "Assumed",
            tables[sex],
            f"those on the mortality table `{name}` are given the sex {sexes[name]}, and this table",
        )
        if file != tables[sex]:
            folder.note("Not carried over", file, "a third mortality table; bilan has one for each sex")
    for file in set(tables.values()):
        if read_mortality(folder.source(file)).valid().first_generation is not None:
            folder.note(
                "Not carried over", file, "`gen`: bilan takes the year of birth from the age and the closing date"
            )
    return tables, sexes


def _named(folder: SimbelFolder, index: dict[str, str], name: str, single: str | None) -> str:
    if (file := index.get(name) or (None if index else single)) is None:
        raise InputError(
            [
                Problem(
                    str(folder.root),
                    f"the contracts use the table `{name}`, which is not there",
                    "Add it, and its index",
                )
            ]
        )
    return file


def structural_lapses(folder: SimbelFolder, savings: pd.DataFrame) -> tuple[pd.DataFrame, Any]:
    """The lapse table, and each contract's product in it."""
    index = folder.index("empl_tables_rachats.csv")
    if not index and (single := folder.find("table_rachat.csv")):
        both = folder.table(single, number("anc"), number("age"), number("qx_rach_tot"), number("qx_rach_part", 0.0))
        return _lapse_rows(*(both.assign(taux_rachat=both[name]) for name in ("qx_rach_tot", "qx_rach_part"))), ""
    pairs = savings[["num_rach_tot", "num_rach_part"]]
    products, tables = "tables " + pairs["num_rach_tot"] + " " + pairs["num_rach_part"], []
    for row, pair in pairs.drop_duplicates().iterrows():
        files = [_named(folder, index, name, None) for name in pair]
        rows = _lapse_rows(*(folder.table(file, number("anc"), number("age"), number("taux_rachat")) for file in files))
        tables.append(rows.assign(product=products[row]))
    return pd.concat(tables), products


def _lapse_rows(total: pd.DataFrame, partial: pd.DataFrame) -> pd.DataFrame:
    """Both rates wherever either changes. As in SimBEL, the first seniority and age hold before themselves too."""
    tables = [
        table.rename(columns={"anc": "seniority"}).sort_values(["seniority", "age"]) for table in (total, partial)
    ]
    steps = [table[["seniority", "age"]] for table in tables]
    seniorities, ages = (np.union1d(steps[0][name], steps[1][name]) for name in ("seniority", "age"))
    rows = pd.MultiIndex.from_product([seniorities, ages], names=["seniority", "age"]).to_frame(index=False)
    for name, table in zip(("rate", "partial_rate"), tables, strict=True):
        rows[name] = table["taux_rachat"].to_numpy()[
            row_numbers(table, rows["seniority"].to_numpy(), rows["age"].to_numpy())[0]
        ]
    return rows.replace({"seniority": {seniorities[0]: 0.0}, "age": {ages[0]: 0.0}})


def dynamic_lapses(folder: SimbelFolder, savings: pd.DataFrame) -> dict[str, dict[str, float]]:
    """The corridor of each law that the contracts name."""
    index = folder.index("empl_param_rachats_conj.csv")
    if not index:
        folder.note(
            "Assumed",
            "behaviour.dynamic_lapse",
            "the folder has no law of dynamic lapses, so the ACPR's middle one is used",
        )
        return {}
    laws = {}
    for name in savings["num_rach_dyn_tot"].unique():
        row = folder.row(file := _named(folder, index, name, None), *map(number, _CORRIDOR.values()))
        if not row:
            raise InputError([Problem(file, "the law has no parameters", "Add them under the header")])
        laws[name] = {ours: row[theirs] for ours, theirs in _CORRIDOR.items()}
    return laws
