"""An analysis of change, laid out for a terminal."""

import json
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from bilan.changes.analysis import Analysis, Movement
from bilan.changes.differences import FileChange
from bilan.report.terminal import departures, formatted, rows_table
from bilan.store.runs import Run

_SHOWN = {"own_funds": "Own funds", "scr": "SCR", "solvency_ratio": "Ratio"}
_BAR = 24  # characters


def summary(analysis: Analysis) -> Group:
    parts: list[RenderableType] = [Text(f"From {_name(analysis.first)}\nto   {_name(analysis.last)}", style="bold"), ""]
    if analysis.settings:
        rows = [(each.key, each.group, _value(each.before), _value(each.after)) for each in analysis.settings]
        parts += [rows_table(["setting", "step", "from", "to"], rows), ""]
    if analysis.files:
        parts += [rows_table(["input", "step", "change"], [(f.kind, f.group, describe(f)) for f in analysis.files]), ""]
    if analysis.versions:
        parts += [Text(f"The runs were made with different versions of: {', '.join(analysis.versions)}."), ""]
    if not analysis.settings and not analysis.files:
        parts += [Text("The settings and the input files are the same."), ""]
    return Group(*parts, _waterfall(analysis), *(Text(step.note) for step in analysis.steps if step.note))


def describe(change: FileChange) -> str:
    if change.before is None or change.after is None:
        return f"{change.after} is new" if change.after else f"{change.before} is no longer read"
    if (rows := change.rows) is None:
        return f"{change.after} has other contents"
    if not (rows.added or rows.removed or rows.changed):
        return f"{change.after} is another file with the same values"
    columns = f" (in {', '.join(rows.columns)})" * bool(rows.columns)
    totals = "".join(f"; {name} from {old:,.0f} to {new:,.0f}" for name, (old, new) in rows.totals.items())
    return f"rows: {rows.added:,} added, {rows.removed:,} removed, {rows.changed:,} changed{columns}{totals}"


def _name(run: Run) -> str:
    return ". ".join([f"{run.run_id}: {run.entity}, {run.date}, {run.rules} rules", *departures(run)])


def _value(value: Any) -> str:
    return "" if value is None else json.dumps(value, ensure_ascii=False)


def _waterfall(analysis: Analysis) -> Table:
    names = [name for name in _SHOWN if name in analysis.metrics]
    table = Table("Step", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in (*(_SHOWN[name] for name in names), "±"):
        table.add_column(title, justify="right", no_wrap=True, style="dim" if title == "±" else "")
    table.add_column("", no_wrap=True)

    def level(title: str, run: Run) -> None:
        table.add_row(title, *(formatted(name, run.metrics[name]) for name in names), style="bold")

    level("From", analysis.first)
    for step, bar in zip(analysis.steps, _bars(analysis.steps, names[-1]), strict=True):
        error = step.standard_errors[names[-1]]
        moves = (_move(name, step.changes[name]) for name in names)
        table.add_row(step.label(), *moves, _move(names[-1], error).lstrip("+") * bool(error), bar)
    level("To", analysis.last)
    return table


def _move(name: str, change: float) -> str:
    if not change:
        return "-"
    return f"{100 * change:+.2f} pt" if name == "solvency_ratio" else f"{change:+,.0f}"


def _bars(steps: list[Movement], name: str) -> Iterator[Text]:
    """Each starts where the one before ended."""
    levels = [0.0]
    for step in steps:
        levels.append(levels[-1] + step.changes[name])
    scale = _BAR / ((max(levels) - min(levels)) or 1.0)
    for before, after in pairwise(levels):
        left, right = sorted(round((level - min(levels)) * scale) for level in (before, after))
        yield Text(" " * left + "█" * max(right - left, before != after), style="green" if after > before else "red")
