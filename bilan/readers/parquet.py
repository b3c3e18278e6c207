"""Parquet files."""

import io

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from bilan.readers.grid import STORED_NUMBER, Grid, check_size
from bilan.readers.source import Source
from schemas import limits


def read_parquet(source: Source) -> Grid:
    """The names stand as row 1."""
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data()))
        check_size(source, file.metadata.num_rows, file.metadata.num_columns)
        if sum(file.metadata.row_group(n).total_byte_size for n in range(file.num_row_groups)) > limits.UNPACKED_BYTES:
            most = f"{limits.UNPACKED_BYTES / 1e9:g} GB"
            raise source.refuse(
                f"once unpacked, it is above the limit of {most}", "Keep only the columns that bilan reads"
            )
        table = file.read()
    except (pa.ArrowException, OSError) as error:
        raise source.damaged(str(error)) from None
    columns = {
        number: pa.chunked_array([pa.array([name], pa.large_string()), *_texts(column).chunks]).to_pandas()
        for number, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True))
        if not name.startswith("__index_level_")
    }
    cells = pd.DataFrame(columns)
    return Grid.of(cells.set_axis(cells.index + 1))


def _texts(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    is_number = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    try:
        text = column.cast(pa.large_string())
    except pa.ArrowException:
        return pa.chunked_array([pa.array([f"({column.type})"] * len(column), pa.large_string())])
    if is_number:
        text = pc.replace_substring_regex(text, r"^(-?[0-9]+\.[0-9]+)$", rf"\1{STORED_NUMBER}")
        text = pc.if_else(pc.equal(text, "nan"), None, text)
    return text.fill_null("")
