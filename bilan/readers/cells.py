"""A delimited text file as a grid of text cells, indexed by their line in the file."""

import io
import re

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from bilan.readers.source import Source
from schemas.problems import Problem


def read_cells(source: Source) -> tuple[list[str], pd.DataFrame, list[Problem]]:
    """The header, the rows under it that are not empty, and the problems of rows that are too long or too short.

    `attrs["decimal_comma"]` of the rows says whether commas are free to be decimal marks.
    """
    text = source.text()
    first = re.search(r"[^\r\n]*[^\s,;][^\r\n]*", text)
    if first is None:
        raise source.refuse("the file is empty", "Give it a header row and its data")
    delimiter = max(",;\t", key=first[0].count)
    names = [str(column) for column in range(len(re.sub(r'"[^"]*"', "", first[0]).split(delimiter)))]
    ragged: list[csv.InvalidRow] = []

    def set_aside(row: csv.InvalidRow) -> str:
        ragged.append(row)
        return "skip"

    try:
        table = csv.read_csv(
            io.BytesIO(text.encode() + b"\n"),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid as error:
        raise source.refuse(f"the file is not valid CSV ({error})", "Check its quotation marks") from None
    cells = pd.DataFrame({name: table[name].to_pandas().str.strip() for name in names})
    cells.index = np.delete(np.arange(len(cells) + len(ragged)), [row.number - 1 for row in ragged]) + 1
    cells = cells[(cells != "").any(axis=1)]
    problems = [_ragged(source, row) for row in ragged if row.text.strip(f"{delimiter} \t")]
    problems += [
        Problem(
            source.name,
            "a cell runs over several lines",
            "Close its quotation marks, or remove the line break",
            int(line),
        )
        for line in cells.index[
            pd.concat([cells[name].str.contains("\n", regex=False) for name in names], axis=1).any(axis=1)
        ]
    ]
    if cells.empty:
        raise source.refuse("the file has no header row", "Give it a header row and its data")
    rows = cells.iloc[1:]
    rows.attrs["decimal_comma"] = delimiter != ","
    return cells.iloc[0].tolist(), rows, problems


def _ragged(source: Source, row: csv.InvalidRow) -> Problem:
    message = f"the row has {row.actual_columns} cells and the header has {row.expected_columns}"
    return Problem(
        source.name, message, "Give each column one cell. Between commas, write decimals with a point", row.number
    )
