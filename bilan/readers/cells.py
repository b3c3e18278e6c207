"""Finds the table in a file: its sheet, its header under any title, and its rows above any notes."""

import re
from collections.abc import Callable, Iterator

import pandas as pd

from bilan.readers.delimited import read_delimited
from bilan.readers.grid import Grid, as_typed
from bilan.readers.numerals import POWERS, SYMBOLS
from bilan.readers.parquet import read_parquet
from bilan.readers.source import Source
from bilan.readers.totals import is_total_label
from bilan.readers.workbook import open_workbook, read_sheet, sheet_names
from bilan.readers.workbook.errors import ERROR
from schemas.names import name_key
from schemas.problems import Problem, for_rows, suggest

Cells = tuple[list[str], pd.DataFrame, list[Problem]]
HeaderScore = Callable[[list[str]], float]

_LONGEST_TITLE = 60  # rows
_NOTE = re.compile(r"(?i)[#*(]|(sources?|notes?|nb|n\.b\.)\b")
_UNIT = re.compile(
    rf"(?i)[(\[]?(?:en |in )?({'|'.join(SYMBOLS)}|ans|années|years|date|texte?|nombre|nb|units?|-|)[)\]]?"
)
_SCALE = re.compile(r"(?i)\b([km] ?(€|eur\b)|(en|in) (milliers|millions|thousands)\b)")


def _has_several_cells(row: list[str]) -> float:
    return sum(map(bool, row)) > 1


def read_cells(source: Source, score: HeaderScore = _has_several_cells) -> Cells:
    """The header, the rows under it as text, indexed by their line in the file, and the problems of their shape.

    `score` says how much a row looks like the header. The first of the best is taken, and so is the best sheet.
    The rows' `attrs` hold `header_row`, and the `delimiter` of a text file.
    """
    grids = read_grids(source)
    scores = {name: find_header(grid, score)[0] if len(grids) > 1 else 0 for name, grid in grids.items()}
    best = [name for name in grids if scores[name] == max(scores.values())]
    named = [name for name in best if name_key(name) == name_key(source.layout.kind)]
    if len(best) > 1 and len(named) != 1 and scores[best[0]] > 0:
        message = f"the table could be any of {', '.join(f'`{name}`' for name in best)}"
        raise source.refuse(message, f'Set {source.layout.setting("sheet")} = "{best[0]}", or another of them')
    return under_header(source, grids[(named or best)[0]], score)


def read_grids(source: Source, nested: bool = False) -> dict[str, Grid]:
    """The sheets of a workbook or the files of a zip that hold something, or the one that the settings name."""
    if source.is_archive:
        if nested:
            raise source.refuse("this is an archive within an archive", "Unpack it")
        members = source.members()
        names = _chosen(source, list(members), list(members)) if len(members) > 1 else list(members)
        grids = {
            f"{name} {sheet}".strip(): grid
            for name in names
            for sheet, grid in read_grids(members[name], nested=True).items()
        }
    elif source.is_workbook:
        book = open_workbook(source)
        is_for_archive = nested and source.layout.format.sheet not in book.sheet_names
        names = sheet_names(book) if is_for_archive else _chosen(source, sheet_names(book), sheet_names(book, True))
        grids = {name: read_sheet(source, book, name) for name in names}
    else:
        grids = {"": read_parquet(source) if source.is_parquet else read_delimited(source)}
    if not (grids := {name: grid for name, grid in grids.items() if not grid.cells.empty}):
        raise source.refuse("the file is empty", "Give it a header row and its data")
    return grids


def _chosen(source: Source, visible: list[str], every: list[str]) -> list[str]:
    wanted = source.layout.format.sheet
    if wanted is None:
        return visible
    found = [name for name in every if name == wanted] or [name for name in every if name_key(name) == name_key(wanted)]
    if not found:
        raise source.refuse(
            f"it holds no `{wanted}`, which {source.layout.setting('sheet')} names", suggest(wanted, every)
        )
    return found


def find_header(grid: Grid, score: HeaderScore) -> tuple[float, int]:
    """The best score of a row, and the position of the first row that has it."""
    scores = [score(row) for row in grid.cells.head(_LONGEST_TITLE).to_numpy().tolist()]
    return max(scores), scores.index(max(scores))


def under_header(source: Source, grid: Grid, score: HeaderScore) -> Cells:
    _, position = find_header(grid, score)
    line, header = int(grid.cells.index[position]), as_typed(grid.cells.iloc[position]).tolist()
    rows, problems = _without_notes(source, grid.cells.iloc[position + 1 :], header)
    if scale := _SCALE.search(" ".join(grid.cells.iloc[:position].to_numpy().ravel())):
        remedy = f"Amounts are read in euros, unless a header says otherwise or {source.layout.setting('units')} does"
        if not source.layout.format.units:
            problems.append(Problem(source.name, f"the title says `{scale[0]}`", remedy, severity="warning"))
    if grid.widths is not None:
        rows, ragged = _without_ragged(
            source, rows, grid.widths.iloc[position + 1 :][: len(rows)], header, int(grid.widths[line])
        )
        problems += ragged
        header = header[: grid.widths[line]]
        rows = rows.iloc[:, : len(header)]
    header, rows = _with_units(header, rows)
    problems += _headless(source, header, rows, line)
    rows.attrs = {"header_row": line, "delimiter": grid.delimiter}
    return header, rows, problems


def _headless(source: Source, header: list[str], rows: pd.DataFrame, line: int) -> Iterator[Problem]:
    """Columns before the first header are left alone: they label the rows of a matrix, or number them."""
    first = next(number for number, name in enumerate(header) if name)
    for number in range(first, len(header)):
        if not header[number] and len(filled := rows.iloc[:, number][rows.iloc[:, number] != ""]):
            message = f"the column that starts with `{as_typed(filled[:1]).iloc[0][:80]}` has no header, and is ignored"
            yield Problem(source.name, message, "Give it one, or remove it", line, severity="warning")


def _with_units(header: list[str], rows: pd.DataFrame) -> tuple[list[str], pd.DataFrame]:
    """A row of units, or of dashes, under the header becomes part of it."""
    found = [_UNIT.fullmatch(cell) for cell in rows.iloc[0]] if len(rows) else [None]
    units = [unit[1].lower() for unit in found if unit]
    if len(units) < len(found):
        return header, rows
    scales = [f" ({unit})" if POWERS[SYMBOLS.get(unit, "euros")] else "" for unit in units]
    return [name and name + scale for name, scale in zip(header, scales, strict=True)], rows.iloc[1:]


def _without_notes(source: Source, rows: pd.DataFrame, header: list[str]) -> tuple[pd.DataFrame, list[Problem]]:
    """Notes end the file, are one cell of words each, and start after an empty row or with a word like `Source`."""
    end = len(rows)
    for position in range(len(rows) - 1, max(len(rows) - _LONGEST_TITLE, 0), -1):
        filled = [cell for cell in rows.iloc[position] if cell]
        if re.fullmatch(ERROR, filled[0]):
            break
        if (
            _NOTE.match(filled[0])
            and len(filled) < sum(map(bool, header))
            and not re.search(r"^[-+(]?[0-9]", filled[-1])
        ):
            end = position
        elif len(filled) > 1 or not re.search(r"[^\W\d]{2}", filled[0]) or not _has_several_cells(header):
            break
        elif rows.index[position] - rows.index[position - 1] > 1 and " " in filled[0]:
            end = end if is_total_label(pd.Series(filled)).any() else position
    message, remedy = "this is taken as a note under the table, and is ignored", "Remove it to silence this"
    notes = for_rows(rows.index[end:], lambda row: Problem(source.name, message, remedy, int(row), severity="warning"))
    return rows.iloc[:end], notes


def _without_ragged(
    source: Source, rows: pd.DataFrame, widths: pd.Series, header: list[str], width: int
) -> tuple[pd.DataFrame, list[Problem]]:
    """A cell too many or too few shifts the others, so only a delimiter that ends the header or every row is excused."""
    named = max(number for number, name in enumerate(header, start=1) if name)
    if len(rows) and (widths == width + 1).all() and (rows.iloc[:, width] == "").all():
        return rows, []
    ragged = (widths < named) | (widths > width)
    if width > named:
        ragged |= (rows.iloc[:, named:width] != "").any(axis=1) & (widths != widths.min())
    if not ragged.any():
        return rows, []
    # A row of totals often stops after its last amount. Whether it is one is settled on its values.
    ragged &= ~((widths < named) & is_total_label(rows.iloc[:, 0]) & (rows.iloc[:, 1:3] == "").any(axis=1))

    def problem(row: int) -> Problem:
        message = f"the row has {widths[row]} cells and the header has {width}"
        if row == rows.index[-1] and widths[row] < named:
            return Problem(source.name, f"{message}, so the file looks truncated", "Export it again", int(row))
        return Problem(
            source.name, message, "Give each column one cell. Between commas, write decimals with a point", int(row)
        )

    return rows[~ragged], for_rows(rows.index[ragged], problem)
