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
        table = Table("Year-end", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for title in (*(title for title, _ in _COLUMNS.values()), "Run"):
            table.add_column(title, justify="right")
        for year in case["years"]:
            found = year["metrics"]
            cells = (in_unit(unit, found[name]) if name in found else "n/a" for name, (_, unit) in _COLUMNS.items())
            table.add_row(
                year["date"], *cells, year["run_id"], style="red" if found.get("solvency_ratio", 1) < 1 else ""
            )
        parts += [Text(case["name"], style="bold")] * (len(cases) > 1) + [table]
    if rolled := [Path(year["folder"]) for case in cases for year in case["years"][1:]]:
        parts.append(Text(f"Folders: {rolled[0].parents[len(cases) > 1]}", no_wrap=True, overflow="ignore"))
    return Group(*parts)
