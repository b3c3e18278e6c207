"""Scenarios as parquet: a row per year and scenario, and nothing that is specific to the model that drew them."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.store.home import FORMAT_VERSION

_SERIES = {"deflator": "deflator", "equity": "equity", "property": "real_estate", "price_index": "price_index"}


def to_parquet(scenarios: Scenarios) -> bytes:
    years = scenarios.horizon + 1
    columns = {
        "year": np.repeat(np.arange(years, dtype=np.int32), scenarios.count),
        "scenario": np.tile(np.arange(scenarios.count, dtype=np.int32), years),
        "batch": np.tile(scenarios.batch.astype(np.int32), years),
        **{column: getattr(scenarios, field).ravel() for column, field in _SERIES.items()},
        **{f"zero_coupon_{term + 1}": scenarios.zero_coupon[:, term].ravel() for term in range(scenarios.maturities)},
    }
    curves = {"spot": scenarios.curve.spot.tolist(), "inflation": scenarios.inflation.spot.tolist()}
    metadata = {"bilan": json.dumps({"format_version": FORMAT_VERSION, **curves})}
    output = pa.BufferOutputStream()
    pq.write_table(
        pa.table(columns, metadata=metadata), output, use_dictionary=["year", "scenario", "batch"], compression="none"
    )
    return bytes(output.getvalue())


def from_parquet(content: bytes) -> Scenarios:
    table = pq.read_table(pa.BufferReader(content))
    years = table["year"][-1].as_py() + 1

    def grid(column: str) -> np.ndarray:
        return table[column].to_numpy().reshape(years, -1)

    curves = json.loads(table.schema.metadata[b"bilan"])
    return Scenarios(
        curve=Curve(np.array(curves["spot"])),
        inflation=Curve(np.array(curves["inflation"])),
        batch=grid("batch")[0].astype(np.int64),
        zero_coupon=np.stack([grid(name) for name in table.column_names if name.startswith("zero_coupon_")], axis=1),
        **{field: grid(column).copy() for column, field in _SERIES.items()},
    )
