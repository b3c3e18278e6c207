"""Parquet files."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from bilan.readers.grid import STORED_NUMBER, Grid, check_size, tidied
from bilan.readers.source import Source
from schemas import limits


def read_columns(source: Source) -> pa.Table:
    """The file as it is typed, if it is within the limits."""
    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(source.data()))
        stated = file.metadata
        check_size(source, stated.num_rows, stated.num_columns)
        # A repeated value is stored once, and takes its 8 bytes again in each row once read.
        encoded = sum(stated.row_group(number).total_byte_size for number in range(stated.num_row_groups))
        if max(encoded, 8 * stated.num_rows * stated.num_columns) > limits.UNPACKED_BYTES:
            message = f"once unpacked, it is above the limit of {limits.UNPACKED_BYTES / 1e9:g} GB"
            raise source.refuse(message, "Keep only the columns and rows that bilan needs")
        return file.read()
    except (pa.ArrowException, OSError) as error:
        raise source.damaged(str(error)) from None


def read_parquet(source: Source) -> Grid:
    """The names stand as row 1."""
    table = read_columns(source)
    columns = {
        number: pa.chunked_array([pa.array([tidied(name)], pa.large_string()), *_texts(column).chunks]).to_pandas()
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
    text = text.fill_null("")
    if pc.all(pc.string_is_ascii(text)).as_py() is False:
        text = pa.chunked_array([pa.array(map(tidied, text.to_pylist()), pa.large_string())])
    return text
