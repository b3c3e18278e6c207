"""Scenarios as parquet: a row per year and scenario, and nothing that is specific to the model that drew them."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.store.records import FORMAT_VERSION

_SERIES = {"deflator": "deflator", "equity": "equity", "property": "real_estate", "price_index": "price_index"}
_CURVES = ("zero_coupon", "real_zero_coupon")


def _table(scenarios: Scenarios) -> pa.Table:
    years = scenarios.horizon + 1
    columns = {
        "year": np.repeat(np.arange(years, dtype=np.int32), scenarios.count),
        "scenario": np.tile(np.arange(scenarios.count, dtype=np.int32), years),
        "batch": np.tile(scenarios.batch.astype(np.int32), years),
        **{column: getattr(scenarios, field).ravel() for column, field in _SERIES.items()},
    }
    for name in _CURVES:
        if (prices := getattr(scenarios, name)) is not None:
            columns |= {f"{name}_{term + 1}": prices[:, term].ravel() for term in range(scenarios.maturities)}
    curves = {"spot": scenarios.curve.spot.tolist(), "inflation": scenarios.inflation.spot.tolist()}
    return pa.table(columns, metadata={"bilan": json.dumps({"format_version": FORMAT_VERSION, **curves})})


def to_parquet(scenarios: Scenarios) -> bytes:
    output = pa.BufferOutputStream()
    pq.write_table(_table(scenarios), output, use_dictionary=["year", "scenario", "batch"], compression="none")
    return bytes(output.getvalue())


def as_csv(content: bytes) -> bytes:
    """A parquet file's rows and columns, with every digit."""
    from pyarrow import csv

    output = pa.BufferOutputStream()
    csv.write_csv(pq.read_table(pa.BufferReader(content)), output)
    return bytes(output.getvalue())


def from_parquet(content: bytes) -> Scenarios:
    table = pq.read_table(pa.BufferReader(content))
    years = table["year"][-1].as_py() + 1

    def grid(column: str) -> np.ndarray:
        return table[column].to_numpy().reshape(years, -1)

    def prices(name: str) -> list[np.ndarray]:
        return [grid(column) for column in table.column_names if column.startswith(name)]

    curves, real = json.loads(table.schema.metadata[b"bilan"]), prices("real_zero_coupon")
    return Scenarios(
        curve=Curve(np.array(curves["spot"])),
        inflation=Curve(np.array(curves["inflation"])),
        batch=grid("batch")[0].astype(np.int64),
        zero_coupon=np.stack(prices("zero_coupon"), axis=1),
        real_zero_coupon=np.stack(real, axis=1) if real else None,
        **{field: grid(column).copy() for column, field in _SERIES.items()},
    )
