"""Text files whose cells are separated by commas, semicolons, tabs or bars."""

import csv
import io
import re
import statistics

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from bilan.readers.grid import Grid, check_size, tidied
from bilan.readers.source import Source

_DELIMITERS = ";\t|,"  # a comma comes last, since it may be in every row as a decimal mark
_SAMPLE = 200_000  # characters
_QUOTES = "Close its quotation marks"


def read_delimited(source: Source) -> Grid:
    text = tidied(source.text())
    if text[:_SAMPLE].lstrip().startswith(("<!", "<?", "<html", "<HTML", "<table", "{", "[{")):
        raise source.refuse("this is a web page, XML or JSON, not a table", "Save the table as CSV or xlsx")
    stated = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text)  # Excel's own hint
    text = text[stated.end() :] if stated else text
    lines = [re.sub(r'"[^"]*"', "x", line) for line in re.findall(r"[^\r\n]+", text[:_SAMPLE])[:200]]
    unpadded = [re.sub(r"(?<=[,;])\t+(?=[^\t])|\t+(?=[,;][^0-9])", "", line).rstrip("\t") for line in lines]
    delimiter = stated[1] if stated else max(_DELIMITERS, key=lambda mark: sum(mark in line for line in unpadded))
    width = statistics.mode([line.count(delimiter) + 1 for line in reversed(lines)] or [1])
    check_size(source, (text.count("\n") or text.count("\r")) - 1, width)
    if '"' in text and (f"{delimiter} " in text or f'{delimiter}="' in text or text.count('\n="')):
        # A space before a quoted cell, and Excel's way to keep leading zeros, ="007".
        text = re.sub(
            rf'(?m)(^|{re.escape(delimiter)})(?: +|=)(?="[^"\n]*" *(?:{re.escape(delimiter)}|\r?$))', r"\1", text
        )
    cells, widths = _parse(source, text, delimiter, width)
    if '"' in text:
        cells = _joined_lines(source, cells, delimiter, width)
    has_spaces = not text.isascii() or any(space in text for space in ' \t"' if space != delimiter)
    return Grid.of(cells, delimiter, widths.set_axis(cells.index), trim=has_spaces)


def _parse(source: Source, text: str, delimiter: str, width: int) -> tuple[pd.DataFrame, pd.Series]:
    """pyarrow reads the rows of the usual width, which is nearly all of them, and Python the others."""
    others: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        others[row.number] = row.text
        return "skip"

    names = [str(column) for column in range(width)]
    try:
        cells = pyarrow.csv.read_csv(
            pa.BufferReader((text if text.endswith("\n") else text + "\n").encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values='"' in text,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        ).to_pandas()
        rows = [next(csv.reader(io.StringIO(row, newline=""), delimiter=delimiter), []) for row in others.values()]
    except (pa.ArrowInvalid, csv.Error) as error:
        raise source.refuse(f"the file is not valid CSV ({error})", "Check its quotation marks") from None
    cells.index = np.delete(np.arange(1, len(cells) + len(others) + 1), [number - 1 for number in others])
    widths = pd.Series(width, cells.index)
    if rows:
        check_size(source, len(cells), longest := max(map(len, rows)))
        kept = min(longest, max(2 * width, 256))  # beyond, a row is only too long, which its width already tells
        padded = [[*row[:kept], *[""] * (kept - len(row))] for row in rows]
        extra = pd.DataFrame(padded, index=list(others), dtype="str").rename(columns=str)
        cells = pd.concat([cells, extra]).sort_index().fillna("")
        widths = pd.concat([widths, pd.Series(map(len, rows), list(others))]).sort_index()
    return cells, widths


def _joined_lines(source: Source, cells: pd.DataFrame, delimiter: str, width: int) -> pd.DataFrame:
    """A cell may run over several lines, unless it holds a row's worth of cells: then a quotation mark was left open."""
    broken = [name for name in cells if cells[name].str.contains("\n", regex=False).any()]
    if not broken:
        return cells
    breaks = cells[broken].apply(lambda column: column.str.count("\n")).sum(axis=1)
    cells = cells.set_axis(cells.index + (breaks.cumsum() - breaks).to_numpy())
    for name in broken:
        text = cells[name].str.strip()
        swallows = text.str.contains("\n", regex=False) & (text.str.count(re.escape(delimiter)) >= width - 1)
        if swallows.any():
            raise source.refuse("a cell runs over the rows that follow", _QUOTES, int(swallows.idxmax()))
        cells[name] = text.str.replace(r"\s*\n\s*", " ", regex=True)
    return cells
