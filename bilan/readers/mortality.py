"""Mortality tables, built in or from files: by period or by generation, with both sexes or one in each."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from bilan.alm.mortality import MortalityTable, rates_from_survivors
from bilan.readers.cells import find_header, read_grids, under_header
from bilan.readers.grid import Grid
from bilan.readers.headers import Headers
from bilan.readers.source import DATA, Reading, Source
from bilan.readers.table import parse_table
from schemas.columns import Table
from schemas.names import plain_letters
from schemas.problems import InputError, Problem, errors, for_rows
from schemas.tables.mortality import MORTALITY, ONE_SEX, by_birth_year

_SEXES = {"male": r"tg?h|h|m|hommes?|males?|men", "female": r"tg?f|f|femmes?|females?|women"}
_BIRTH_YEAR = re.compile(r"[a-z_. ]*((?:18|19|20|21)[0-9]{2})")
_BY_BIRTH = re.compile(r"naissance|gen|birth|born|cohort|\btg[hf]")
_PERIOD = 0  # stands for the generation in a table that has none
_SURVIVORS = "A table with values above 1 is read as survivors. Write death rates as decimals, 0.004 for 4 per thousand"


@dataclass(frozen=True)
class _Sheet:
    """Death rates by sex, or under `` if the sheet does not say whose, with ages down and generations across."""

    rates: dict[str, pd.DataFrame]
    warnings: list[Problem]


def built_in_tables() -> dict[str, Path]:
    return {path.stem: path for path in (DATA / "mortality").glob("*.csv")}


def read_mortality(source: Source) -> Reading[MortalityTable]:
    members = source.members() if source.is_archive else {}
    files = members if members.keys() == _SEXES.keys() else dict.fromkeys(_SEXES, source)
    grids = {file.name: _tables_in(file) for file in set(files.values())}
    names = {sex: _sheet_for(sex, file, list(grids[file.name])) for sex, file in files.items()}
    places = dict.fromkeys((files[sex], name) for sex, name in names.items())
    sheets = {(file, name): _read_sheet(file, name, grids[file.name][name]) for file, name in places}
    warnings, rates = [warning for sheet in sheets.values() for warning in sheet.warnings], []
    for sex, file in files.items():
        found = sheets[file, names[sex]].rates
        if sex not in found and "" not in found:
            raise file.refuse(
                "it holds only the other sex's table", "Add this one, or give a file for each", column=sex
            )
        rates.append(found.get(sex, found.get("")))
    if rates[0] is rates[1] and not members:
        remedy = f'To give each its own, set inputs.{source.layout.kind} = {{ male = "FILE", female = "FILE" }}'
        warnings.append(Problem(source.name, "this one table is used for both sexes", remedy, severity="warning"))
    return Reading(source.name, _joined(rates), tuple(warnings))


def _score(source: Source, row: list[str]) -> float:
    found = {*Headers.match(source, MORTALITY, row).found, *Headers.match(source, ONE_SEX, row).found}
    has_values = bool(found & {"male", "female", "value"}) or _are_birth_years(row)
    return ("age" in found) + has_values


def _are_birth_years(row: list[str]) -> bool:
    return sum(bool(_BIRTH_YEAR.fullmatch(plain_letters(cell))) for cell in row) > max(1, sum(map(bool, row)) / 2)


def _tables_in(source: Source) -> dict[str, Grid]:
    grids = read_grids(source)
    scores = {name: find_header(grid, lambda row: _score(source, row))[0] for name, grid in grids.items()}
    best = [name for name in grids if scores[name] == max(scores.values())]
    return {name: grids[name] for name in (best if scores[best[0]] == 2 else best[:1])}


def names_sex(name: str, sex: str) -> bool:
    """Whether the name of a sheet or file, such as `TGH05`, says that it is for `male` or for `female`."""
    return bool(re.search(rf"(?<![a-z])({_SEXES[sex]})(?![a-z])", plain_letters(name)))


def _sheet_for(sex: str, source: Source, names: list[str]) -> str:
    named = [name for name in names if names_sex(name, sex)]
    if len(names) > 1 and len(named) != 1:
        remedy = f'Set {source.layout.setting("sheet")} = "{names[0]}", or keep two, named for men and for women'
        raise source.refuse(f"the table could be any of {', '.join(f'`{name}`' for name in names)}", remedy)
    return (named or names)[0]


def _read_sheet(source: Source, name: str, grid: Grid) -> _Sheet:
    header, rows, problems = under_header(source, grid, lambda row: _score(source, row))
    is_wide = _are_birth_years(header)
    if is_wide:
        header = [found[1] if (found := _BIRTH_YEAR.fullmatch(plain_letters(cell))) else cell for cell in header]
        header[0] = header[0] or "age"
        table = by_birth_year([cell for cell in dict.fromkeys(header) if cell.isdigit()])
    else:
        table = MORTALITY if {"male", "female"} & Headers.match(source, MORTALITY, header).found.keys() else ONE_SEX
    reading = parse_table(source, table, header, rows, problems)
    if not reading.is_valid:
        raise InputError(reading.problems)
    problems, rates = list(reading.problems), {}
    cells = _long_form(table, reading.valid(), is_wide)
    if cells["sex"].nunique() > 1 and (unsexed := cells["row"][cells["sex"] == ""]).size:
        problems.append(
            Problem(source.name, "the cell is empty", "Give the sex on every row", int(unsexed.min()), "sex")
        )
    for sex, own in cells.groupby("sex"):
        if own["value"].notna().any():
            rates[str(sex)] = _rates(source, own, problems)
    if not rates:
        problems.append(Problem(source.name, "it holds no death rate or survivors", "Add them beside the ages"))
    title = plain_letters(" ".join([name, source.name, *grid.cells.loc[: rows.attrs["header_row"]].to_numpy().ravel()]))
    if is_wide and cells["value"].max() <= 1 and not _BY_BIRTH.search(title):
        message = "the columns may be years of birth or calendar years"
        problems.append(Problem(source.name, message, "Only years of birth are read: head them like gen1960"))
    if errors(problems):
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
    return _Sheet(rates, problems)


def _long_form(table: Table, frame: pd.DataFrame, is_wide: bool) -> pd.DataFrame:
    """One row for each cell: its `row` and `column` in the file, its `sex`, `generation` and `age`, and its `value`."""
    keys = [name for name in ("age", "generation", "sex") if name in frame]
    cells = frame.reset_index(names="row").rename(columns={"value": "qx or lx"}).melt(["row", *keys], var_name="column")
    cells["sex"] = cells["sex"].map({"M": "male", "F": "female"}) if table is ONE_SEX else cells["column"]
    sex = cells["sex"].where(cells["sex"].isin(_SEXES), "")
    generation = cells["column"].astype(int) if is_wide else cells["generation"].fillna(_PERIOD).astype(int)
    return cells.assign(sex=sex, generation=generation, age=cells["age"].astype(int)).sort_values(["generation", "age"])


def _rates(source: Source, cells: pd.DataFrame, problems: list[Problem]) -> pd.DataFrame:
    """Missing where a generation is not yet defined, as TGH05's are before 1996, and 1 after its end."""

    def flag(bad: pd.Series, message: str, remedy: str, column: str | None = None) -> None:
        found = cells[bad]
        places = list(
            dict.fromkeys(zip(found["row"], found["column"] if column is None else [column] * len(found), strict=True))
        )
        listed = for_rows(
            range(len(places)), lambda n: Problem(source.name, message, remedy, int(places[n][0]), places[n][1])
        )
        problems.extend(problem for problem in listed if problem not in problems)

    by_generation = cells.groupby("generation")
    value, change = cells["value"], by_generation["value"].diff()
    # Survivors on a radix of 1 start there and fall, which death rates never do.
    are_survivors = (value > 1).any() or (
        (by_generation["value"].max() == 1).all() and not (change[value < 1] > 0).any()
    )
    is_given = value > 0 if are_survivors else value.notna()
    has_started = is_given.groupby(cells["generation"]).cummax()
    goes_on = is_given[::-1].groupby(cells["generation"]).cummax()[::-1]
    flag(by_generation["age"].diff() > 1, "the age before this one is missing", "Give every age", "age")
    flag(has_started & goes_on & value.isna(), "the cell is empty", "Give every age up to the table's end")
    flag(
        are_survivors & (change > 0) & (has_started.groupby(cells["generation"]).cumsum() > 1),
        "survivors rise with age",
        _SURVIVORS,
    )
    years = cells["generation"].drop_duplicates()
    flag(
        cells.index.isin(years.index[years.diff() > 1]),
        "the year of birth before this one is missing",
        "Give every year",
    )
    flag(~(has_started | goes_on), "this generation has no values", "Give them, or remove it")
    table = cells[has_started].fillna({"value": 0.0 if are_survivors else 1.0})
    table = table.pivot(index="age", columns="generation", values="value").sort_index()
    started = table.notna().cummax()
    if are_survivors:
        table.iloc[:] = rates_from_survivors(table.fillna(0.0).to_numpy().T).T
    return table.fillna(1.0).where(started)


def _joined(rates: list[pd.DataFrame]) -> MortalityTable:
    """Both sexes on the same ages and generations. A generation's first rate stands for the ages before it."""
    ages = range(max(table.index[0] for table in rates), max(table.index[-1] for table in rates) + 1)
    years = sorted({year for table in rates if table.shape[1] > 1 for year in table.columns})
    generations = range(years[0], years[-1] + 1) if years else [_PERIOD]
    both = np.stack(
        [
            table.bfill().reindex(ages).fillna(1.0).reindex(columns=generations, method="nearest").to_numpy().T
            for table in rates
        ]
    )
    return MortalityTable(ages[0], both, years[0]) if years else MortalityTable(ages[0], both[:, 0])
