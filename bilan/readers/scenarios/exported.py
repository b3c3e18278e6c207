"""bilan's own layout, as parquet or CSV: a row for each year and scenario. Any generator can write it."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from bilan.curves.curve import MATURITIES, Curve
from bilan.esg.trials import Trials
from bilan.estimates import Floats, Integers
from bilan.readers.parquet import read_columns
from bilan.readers.scenarios.grid import numbers, read_grid
from bilan.readers.source import Reading, Source

HEADER = re.compile(r"\bzero_coupon_1\b", re.IGNORECASE)
_REQUIRED = ("year", "scenario", "deflator", "equity", "property", "zero_coupon_1")
_FEWEST_BATCHES = 4


def read(source: Source, text: str, skipped: int) -> Reading[Trials]:
    return Reading(source.name, _trials(source, read_grid(source, text, skipped)))


def read_parquet(source: Source) -> Reading[Trials]:
    """A file that bilan wrote also states, in full, the curves that it was drawn on."""
    columns = read_columns(source)
    try:
        table = columns.to_pandas(ignore_metadata=True)
        stated = json.loads((columns.schema.metadata or {}).get(b"bilan", "{}"))
        spot, inflation = (
            Curve(np.array(stated[name], float).reshape(MATURITIES.shape)) if name in stated else None
            for name in ("spot", "inflation")
        )
    except (pa.ArrowException, ValueError, TypeError) as error:
        raise source.damaged(str(error)) from None
    trials = _trials(source, table.set_axis(table.index + 1))
    return Reading(source.name, replace(trials, curve=spot, inflation=inflation))


def _trials(source: Source, table: pd.DataFrame) -> Trials:
    if missing := [name for name in _REQUIRED if name not in table]:
        raise source.refuse("the column is missing", f"Give at least {', '.join(_REQUIRED)}", column=missing[0])
    table, years = _in_order(source, table)

    def series(*names: str, above: float = 0.0) -> Floats:
        return numbers(source, table[list(names)], above).reshape(years, -1, len(names)).transpose(0, 2, 1)

    terms = sorted(int(found[1]) for name in table.columns if (found := re.fullmatch(r"zero_coupon_([1-9]\d*)", name)))
    real = [f"real_zero_coupon_{term}" for term in terms]
    if real[0] in table and (missing := [name for name in (*real, "price_index") if name not in table]):
        raise source.refuse("the column is missing", "Real prices need the index and every maturity", column=missing[0])
    return Trials(
        file=source.name,
        deflator=series("deflator")[:, 0],
        terms=np.array(terms, float),
        zero_coupon=series(*(f"zero_coupon_{term}" for term in terms)),
        indices={name: series(name)[:, 0] for name in ("equity", "property")},
        equity="equity",
        real_estate="property",
        price_index=series("price_index")[:, 0] if "price_index" in table else None,
        real_zero_coupon=series(*real) if real[0] in table else None,
        batch=_batch(source, series("batch", above=-1)[0, 0]) if "batch" in table else None,
    )


def _in_order(source: Source, table: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """By year and then scenario, once each scenario is known to have every year from 0."""
    year, scenario = numbers(source, table[["year", "scenario"]], -1).T
    years, (names, counts) = np.unique(year), np.unique(scenario, return_counts=True)
    if not years.size or not np.array_equal(years, np.arange(years.size)):
        raise source.refuse("the years do not run 0, 1, 2...", "Give every year-end from 0", column="year")
    if (repeated := table.index[pd.MultiIndex.from_arrays([year, scenario]).duplicated()]).size:
        raise source.refuse("this scenario already has this year", "Give each once", int(repeated[0]))
    if (short := counts < years.size).any():
        message = f"scenario {names[short][0]:g} is cut short: it has {counts[short][0]} of the {years.size} years"
        raise source.refuse(message, "Get the whole file, or delete that scenario's rows")
    return table.iloc[np.lexsort((scenario, year))], years.size


def _batch(source: Source, labels: Floats) -> Integers:
    names, batch = np.unique(labels, return_inverse=True)
    if names.size < min(_FEWEST_BATCHES, labels.size) or (np.diff(batch) < 0).any():
        message = f"the batches are not {_FEWEST_BATCHES} or more runs of consecutive scenarios"
        raise source.refuse(message, "Remove the column if the scenarios are independent", column="batch")
    return batch.astype(np.int64)
