"""SimBEL's savings and annuities, as bilan's tables."""

import numpy as np
import pandas as pd

from bilan.readers.simbel.files import SimbelFolder, flag, number, text
from schemas.columns import Column
from schemas.problems import InputError, Problem

_LIVES = (
    number("age"),
    number("pm"),
    number("nb_contr"),
    text("num_tab_mort"),
    text("num_prod", ""),
    number("tx_tech", 0.0),
)
_SAVINGS = (
    *_LIVES,
    *(number(name) for name in ("anc", "terme", "chgt_enc")),
    *(number(name, 0.0) for name in ("tmg", "terme_tmg", "terme_tx_tech")),
    *(number(name, np.nan) for name in ("tx_revalo_prec", "tx_cible_prec")),
    *(text(name, "") for name in ("num_rach_tot", "num_rach_part", "num_rach_dyn_tot")),
    flag("ind_chgt_enc_pos", False),
)
_ANNUITIES = (
    *_LIVES,
    *(number(name) for name in ("rente", "tx_rvs", "age_rvs", "freq_rente")),
    Column("statut_rvs", "whole", "1 for one life, 2 for two, 3 for the survivor alone", choices=(1, 2, 3)),
    text("num_tab_mort_rvs"),
    number("diff", 0.0),
    flag("echu", True),
)
_TWO_LIVES, _SURVIVOR = 2, 3


def read_savings(folder: SimbelFolder) -> pd.DataFrame:
    flat = folder.find("mp.csv")
    return _products(folder, folder.index("empl_tables_epeuroind.csv") or ({"": flat} if flat else {}), _SAVINGS)


def read_annuities(folder: SimbelFolder) -> pd.DataFrame:
    """Where the annuitant has died, the row becomes a plain annuity on the survivor."""
    rows = _products(folder, folder.index("empl_tables_reteurorest.csv"), _ANNUITIES)
    survives = rows["statut_rvs"] == _SURVIVOR
    return rows.assign(
        age=rows["age"].mask(survives, rows["age_rvs"]),
        num_tab_mort=rows["num_tab_mort"].mask(survives, rows["num_tab_mort_rvs"]),
        num_tab_mort_rvs=rows["num_tab_mort_rvs"].where(rows["statut_rvs"] == _TWO_LIVES),
        rente=rows["rente"] * rows["tx_rvs"].where(survives, 1.0),
    )


def _products(folder: SimbelFolder, files: dict[str, str], columns: tuple[Column, ...]) -> pd.DataFrame:
    """SimBEL names a product in its index, and a flat folder by `num_prod`."""
    tables = [folder.table(file, *columns).assign(product=name, file=file) for name, file in files.items()]
    if not tables:
        return pd.DataFrame(columns=[*(column.name for column in columns), "product", "file", "id"])
    rows = pd.concat(tables).reset_index(names="row")
    rows["product"] = rows["product"].mask(rows["product"] == "", rows["num_prod"])
    for file, products in rows.groupby("file")["product"].unique().items():
        if len(products) > 1 and "" not in files:
            folder.note("Assumed", str(file), f"it counts once for each of {' and '.join(products)}, as in SimBEL")
    return rows.assign(id="row " + rows["row"].astype(str) + " of " + rows["product"])


def by_product(folder: SimbelFolder, rows: pd.DataFrame, file: str, *columns: Column) -> pd.DataFrame:
    """The parameters of each row's product, from a file with a row for each."""
    table = folder.table(file, text("nom_prod", ""), text("num_prod", ""), *columns)
    key = "nom_prod" if rows["product"].isin(table["nom_prod"]).all() else "num_prod"
    for product in rows["product"][~rows["product"].isin(table[key])]:
        raise InputError([Problem(file, f"it has no row for the product `{product}`", "Add one")])
    if table[key].duplicated().any():
        raise InputError(
            [Problem(file, "a product has two rows", "Keep one", int(table[key].duplicated().idxmax()), key)]
        )
    return table.set_index(key).loc[rows["product"], [column.name for column in columns]].set_axis(rows.index)


def _profit_share(folder: SimbelFolder, rows: pd.DataFrame) -> pd.Series:
    if (file := folder.find("taux_pb.csv")) is None:
        raise InputError(
            [Problem(str(folder.root), "there is no taux_pb.csv", "Add the products' profit-sharing rates")]
        )
    return by_product(folder, rows, file, number("taux_pb", aliases=("tx_pb",)))["taux_pb"]


def model_points(folder: SimbelFolder, rows: pd.DataFrame, sexes: dict[str, str], horizon: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "id": rows["id"],
            "policies": rows["nb_contr"],
            "sex": rows["num_tab_mort"].map(sexes),
            "age": rows["age"],
            "seniority": rows["anc"],
            "euro_reserve": rows["pm"],
            "unit_linked_reserve": 0,
            "guaranteed_rate": _guarantee(folder, rows, horizon),
            "profit_share": _profit_share(folder, rows),
            "euro_loading": rows["chgt_enc"],
            "unit_linked_loading": 0,
            "term": rows["terme"].clip(1, 130),
            "last_credited_rate": rows["tx_revalo_prec"],
            "last_expected_rate": rows["tx_cible_prec"],
        }
    )


def _guarantee(folder: SimbelFolder, rows: pd.DataFrame, horizon: int) -> pd.Series:
    """SimBEL's guarantees are gross of loadings and have an end. bilan's are net, and last as long as the contract."""
    years, gross = rows["terme"].clip(upper=horizon), pd.Series(0.0, rows.index)
    for rate, end in (("tx_tech", "terme_tx_tech"), ("tmg", "terme_tmg")):
        is_kept, ends_early = 2 * rows[end] >= years, (rows[rate] > 0) & (rows[end] > 0) & (rows[end] < years)
        gross = np.maximum(gross, rows[rate].where(is_kept, 0.0))
        for kept, outcome in ((True, "is kept for good, which raises"), (False, "is left out, which lowers")):
            for file, own in rows[ends_early & (is_kept == kept)].groupby("file"):
                message = f"`{end}`: on {own['row'].nunique()} rows `{rate}` ends early. It {outcome} the best estimate"
                folder.note("Not carried over", str(file), message)
    net = ((1 + gross) * (1 - rows["chgt_enc"]) - 1).astype(float).round(12)
    return net.mask(rows["ind_chgt_enc_pos"].astype(bool), net.clip(lower=0))


def annuities(folder: SimbelFolder, rows: pd.DataFrame, sexes: dict[str, str]) -> pd.DataFrame:
    has_spouse = rows["statut_rvs"] == _TWO_LIVES
    return pd.DataFrame(
        {
            "id": rows["id"],
            "policies": rows["nb_contr"],
            "sex": rows["num_tab_mort"].map(sexes),
            "age": rows["age"],
            "annuity": rows["rente"] * rows["nb_contr"],
            "reserve": rows["pm"],
            "technical_rate": rows["tx_tech"],
            "profit_share": _profit_share(folder, rows),
            "frequency": rows["freq_rente"],
            "in_advance": ~rows["echu"],
            "deferral": rows["diff"],
            "reversion": rows["tx_rvs"].where(has_spouse, 0.0),
            "spouse_sex": rows["num_tab_mort_rvs"].map(sexes),
            "spouse_age": rows["age_rvs"].where(has_spouse),
        }
    )
