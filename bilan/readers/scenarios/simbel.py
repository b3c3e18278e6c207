"""SimBEL's `ESG` folder: a file of trials by year for each index, and one of trials by maturity for each year's curve."""

import itertools
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from bilan.esg.trials import Trials
from bilan.estimates import Floats
from bilan.readers.scenarios.grid import check_steps, numbers, read_grid, text_of
from bilan.readers.source import Reading, Source
from schemas.problems import Problem

_INDEX = "noms_liens.csv"
_FIRST_YEAR = "_0_an"


def read(source: Source) -> Reading[Trials]:
    files = _files(source)
    listed = read_grid(files[_INDEX], text_of(files[_INDEX]))
    if not {"nom", "type"} <= set(listed.columns):
        raise files[_INDEX].refuse("the columns Nom and Type are missing", "Give SimBEL's own list of files", 1)
    listed = listed.sort_values("num_index", kind="stable") if "num_index" in listed else listed

    def names(kind: str) -> list[str]:
        found = listed["nom"][listed["type"].astype("str").str.lower() == kind.lower()]
        if found.empty and kind != "Inflation":
            raise files[_INDEX].refuse(f"no file is of type `{kind}`", "List one", column="Type")
        spelt = found.astype("str").str.lower().map({name.lower(): name for name in files})  # as Windows finds them
        for row, name in found[spelt.isna()].items():
            raise files[_INDEX].refuse(f"`{name}` is not in the folder", "Add the file", int(row), "Nom")
        return spelt.tolist()

    (deflator, *_), equities, properties, inflation = map(names, ("deflateur", "Action", "Immo", "Inflation"))
    paths = {name: _paths(files[name]) for name in (deflator, *equities, *properties, *inflation)}
    terms, prices = _curves(files, names("yield_curve")[0])
    counts = {series.shape[1] for series in (*paths.values(), *prices)}
    paths = {name: series[:, : min(counts)] for name, series in paths.items()}
    trials = Trials(
        file=source.name,
        deflator=paths[deflator],
        terms=terms,
        zero_coupon=np.array([series[:, : min(counts)] for series in prices]),
        indices={name.removesuffix(".csv"): paths[name] for name in (*equities, *properties)},
        equity=equities[0].removesuffix(".csv"),
        real_estate=properties[0].removesuffix(".csv"),
        price_index=paths[inflation[0]] if inflation else None,
    )
    message = f"its files hold from {min(counts)} to {max(counts)} trials, so only the first {min(counts)} are used"
    uneven = Problem(source.name, message, "Give every file the same trials", severity="warning")
    return Reading(source.name, trials, (uneven,) * (len(counts) > 1))


def _files(source: Source) -> dict[str, Source]:
    """The files beside and under the list, by name. Of several sets, the central one is that in `ESG`."""
    members = {PurePosixPath(key): member for key, member in source.members().items()}
    folders = [path.parent for path in members if path.name == _INDEX]
    folders = [folder for folder in folders if folder.name == "ESG"] if len(folders) > 1 else folders
    if len(folders) != 1:
        raise source.refuse(f"it does not hold one {_INDEX}", "Name SimBEL's folder parametres/esg/ESG")
    return {path.name: member for path, member in members.items() if folders[0] in path.parents}


def _paths(file: Source) -> Floats:
    table = read_grid(file, text_of(file))
    check_steps(file, list(table.columns), 1)
    return numbers(file, table).T


def _curves(files: dict[str, Source], first: str) -> tuple[Floats, list[Floats]]:
    """Each year's prices as [term, trial], from annually compounded rates, for as long as the years follow on."""
    names = (first.replace(_FIRST_YEAR, f"_{year}_an") for year in range(len(files) if _FIRST_YEAR in first else 1))
    tables = {
        name: read_grid(files[name], text_of(files[name])) for name in itertools.takewhile(files.__contains__, names)
    }
    labels = tables[first].columns
    terms = pd.to_numeric(labels.str.replace(",", "."), errors="coerce").to_numpy(float)
    for name, table in tables.items():
        if not table.columns.equals(labels) or not (np.diff(terms, prepend=0) > 0).all():
            remedy = "Give every year's curve the same maturities, in years and in rising order"
            raise files[name].refuse("the header is not the list of maturities", remedy, 1)
    return terms, [(1 + numbers(files[name], table, -0.5).T) ** -terms[:, None] for name, table in tables.items()]
