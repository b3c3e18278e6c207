"""The Barrie & Hibbert layout: a row for each trial and variable, and a column for each time step."""

import re

import numpy as np
import pandas as pd

from bilan.esg.trials import Trials
from bilan.estimates import Floats
from bilan.readers.scenarios.grid import check_steps, numbers, read_grid
from bilan.readers.source import Reading, Source
from schemas.problems import Problem, for_rows

HEADER = re.compile(r'\btrial[" ]*[;,\t][" ]*parameter\b', re.IGNORECASE)
_ECONOMY = r"ESG\.Economies\.EUR\."
_DEFLATOR = re.compile(_ECONOMY + "Deflator")
_CASH = re.compile(_ECONOMY + r"Nominal.*CashTotalReturnIndex")
_BOND = re.compile(_ECONOMY + r"Nominal.*ZCBP\(Govt[;,] *([0-9.]+)[;,].*")
_INFLATION = re.compile(_ECONOMY + r"InflationRates\.Inflation\.Change")
_ASSET = re.compile(r"ESG\.Assets\.\w+\.(\w+)\.(TotalReturn|TotalReturnIndex|CapitalChange|IncomeReturn)")


def read(source: Source, text: str, skipped: int) -> Reading[Trials]:
    table = read_grid(source, text, skipped)
    if not {"trial", "parameter"} <= set(table.columns):
        raise source.refuse("the columns Trial and Parameter are missing", "Give them these headers alone", skipped + 1)
    steps = list(table.columns[list(table.columns).index("parameter") + 1 :])
    check_steps(source, steps, skipped + 1)
    table, problems = _complete(source, table.assign(trial=numbers(source, table[["trial"]], -1)[:, 0]), steps)
    rows = {str(name): group[steps] for name, group in table.sort_values("trial").groupby("parameter", sort=False)}

    def named(pattern: re.Pattern[str]) -> list[re.Match[str]]:
        return [match for name in rows if (match := pattern.fullmatch(name))]

    def series(name: str, above: float = 0.0) -> Floats:
        return numbers(source, rows[name], above).T

    bonds = dict(sorted((float(match[1]), match[0]) for match in named(_BOND)))
    deflators, cash, inflation = named(_DEFLATOR), named(_CASH), named(_INFLATION)
    if not bonds or not (deflators or cash):
        message = f"there is no euro {'deflator' if bonds else 'zero-coupon price'}"
        raise source.refuse(message, "Ask for ESG.Economies.EUR.Deflator and the nominal curve's ZCBP(Govt, term, 3)")
    assets: dict[str, dict[str, Floats]] = {}
    for match in named(_ASSET):
        assets.setdefault(match[1], {})[match[2]] = series(match[0], 0.0 if match[2].endswith("Index") else -1.0)
    trials = Trials(
        file=source.name,
        deflator=series(deflators[0][0]) if deflators else 1 / series(cash[0][0]),
        terms=np.array(list(bonds)),
        zero_coupon=np.stack([series(name) for name in bonds.values()], axis=1),
        indices={name: index for name, parts in assets.items() if (index := _total_return(parts)) is not None},
        equity="E_EUR",
        real_estate="P_EUR",
        price_index=_compounded(series(inflation[0][0], -1.0)) if inflation else None,
        steps_per_year=None,
    )
    return Reading(source.name, trials, tuple(problems))


def _complete(source: Source, table: pd.DataFrame, steps: list[str]) -> tuple[pd.DataFrame, list[Problem]]:
    """The trials that have every variable to the last step, and a problem for each of the others."""
    if table.empty:
        raise source.refuse("the file has no trial", "Get it again")
    if (repeated := table.index[table.duplicated(["trial", "parameter"])]).size:
        raise source.refuse("this trial already has this variable", "Number each trial once", int(repeated[0]))
    table = table.assign(parameter=table["parameter"].astype("str").str.strip())
    counts = table[steps[-1]].notna().groupby(table["trial"]).sum()
    variables = table["parameter"][table[steps[-1]].notna()].nunique()
    short = table["trial"].map(counts) < variables

    def cut_short(row: int) -> Problem:
        trial = table["trial"][row]
        message = f"trial {trial:g} is cut short: it has {counts[trial]} of the {variables} variables in full"
        return Problem(source.name, message, "Get the whole file, or delete that trial's rows", int(row))

    return table[~short], for_rows(table[short].drop_duplicates("trial").index, cut_short)


def _total_return(parts: dict[str, Floats]) -> Floats | None:
    if "TotalReturnIndex" in parts:
        return parts["TotalReturnIndex"]
    if "TotalReturn" in parts:
        return _compounded(parts["TotalReturn"])
    return _compounded(parts["CapitalChange"] + parts["IncomeReturn"]) if len(parts) == 2 else None


def _compounded(returns: Floats) -> Floats:
    """Each return is over the step that ends at its column, so that of step 0 belongs to the past."""
    return np.cumprod(np.vstack([np.ones(returns.shape[1]), 1 + returns[1:]]), axis=0, dtype=float)
