"""The projected solvency on the terminal."""

from pathlib import Path
from typing import Any

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from bilan.report.terminal import in_unit
from bilan.store.studies import Study

_COLUMNS = {
    "own_funds": ("Own funds", "amount"),
    "scr": ("SCR", "amount"),
    "solvency_ratio": ("Ratio", "ratio"),
    "nav": ("NAV", "amount"),
    "nav.to_scr": ("NAV/SCR", "ratio"),
}


def summary(study: Study) -> Group:
    cases = study.summary["cases"]
    parts: list[Any] = [Text(f"{study.title}, projected solvency {study.study_id}", style="bold")]
    for case in cases:
        table = Table("Year-end", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=0)
        for title in (*(title for title, _ in _COLUMNS.values()), "Run"):
            table.add_column(title, justify="right", overflow="fold")
        for year in case["years"]:
            cells = (_cell(year, name, unit) for name, (_, unit) in _COLUMNS.items())
            is_short = year["metrics"].get("solvency_ratio", 1) < 1
            table.add_row(year["date"], *cells, year["run_id"], style="red" if is_short else "")
        parts += ["", *[Text(case["name"], style="bold")] * (len(cases) > 1), table]
    parts += ["", Text("± is one standard error, in points.", style="dim")]
    if rolled := [Path(year["folder"]) for case in cases for year in case["years"][1:]]:
        parts.append(Text(f"Folders: {rolled[0].parents[len(cases) > 1]}", no_wrap=True, overflow="ignore"))
    return Group(*parts)


def _cell(year: dict[str, Any], name: str, unit: str) -> str:
    if name not in year["metrics"]:
        return "n/a"
    text = in_unit(unit, year["metrics"][name])
    return f"{text} ±{100 * year['standard_errors'][name]:.1f}" if name == "solvency_ratio" else text
