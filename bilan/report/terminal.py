"""A run, and rows of any kind, laid out for a terminal."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from bilan.store.runs import Run
from schemas.metrics import CATALOGUE, LIFE_RISKS, MARKET_RISKS

_FORMATS = {"amount": "{:z,.0f}", "ratio": "{:z.1%}", "rate": "{:z.3%}", "years": "{:z.1f}", "number": "{:z.4g}"}

# A metric's indentation is its number of leading spaces. One marked with ? is shown only if it is not 0.
_BALANCE_SHEET = (
    "assets",
    "be",
    " be.euro",
    " be.unit_linked",
    " fdb",
    " tvog",
    "risk_margin",
    "deferred_tax",
    "?liabilities.other",
    "?liabilities.subordinated",
    "net_assets",
    "? surplus_funds",
    "own_funds",
    "pvfp",
    "leakage",
)
_CHARGES = (
    "scr.market",
    *(f" scr.market.{risk}" for risk in MARKET_RISKS),
    "scr.life",
    *(f" scr.life.{risk}" for risk in LIFE_RISKS),
    "scr.default",
    "bscr",
)
_RARE = ("scr.intangible", "scr.ring_fencing")
_CAPITAL = ("scr.operational", "scr.adjustment.technical_provisions", "scr.adjustment.deferred_tax", "scr", "mcr")
_LIQUIDITY = tuple(
    f"liquidity.{name}"
    for name in (
        "liquid_assets",
        "stock_ratio",
        "net_flow",
        "position",
        "forced_sales",
        "mass_lapse.position",
        "mass_lapse.survival_horizon",
    )
)
_TREATY = tuple(f"treaty.{name}" for name in ("capacity", "premium", "ceded_be", "indemnity", "scr_saved"))
_BOLD = ("own_funds", "bscr", "scr")


def formatted(name: str, value: float | None) -> str:
    return "n/a" if value is None else in_unit(CATALOGUE[name].unit, value)


def in_unit(unit: str, value: float) -> str:
    return _FORMATS[unit].format(value)


def summary(run: Run) -> Group:
    title = Text(f"{run.entity}, {run.date}, {run.rules} rules", style="bold")
    title.append("".join(f"\n{text}" for text in departures(run)), style="yellow")
    ran, cached = len(run.tasks["ran"]), len(run.tasks["cached"])
    tasks = f"Run {run.run_id}: {ran} tasks ran, {cached} came from the cache. ± is one standard error."
    sections = (
        _figures(run, "Balance sheet", _BALANCE_SHEET),
        _capital(run),
        _figures(run, "Liquidity in year 1", _LIQUIDITY),
    )
    treaty = [_figures(run, "Treaty", _TREATY)] if _TREATY[0] in run.metrics else []
    return Group("", title, *sections, *treaty, *_headlines(run), "", Text(tasks, style="dim"))


def all_metrics(run: Run) -> Table:
    rows = [
        (name, formatted(name, value), _error(run, name), CATALOGUE[name].english)
        for name, value in run.metrics.items()
    ]
    return rows_table(["metric", "value", "±", "meaning"], rows)


def rows_table(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    cells = [
        ["" if cell is None else f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in row]
        for row in rows
    ]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, name in enumerate(columns):
        numeric = all(re.fullmatch(r"[-+\d.,e%]*|n/a", row[index]) for row in cells)
        table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    return table


def departures(run: Run) -> list[str]:
    """Whatever keeps a run from being the plain closing of its date, which every view of it must say."""
    name, scale = run.settings["stress"], run.settings["stress_scale"]
    found = {
        f"Under the stress {name}" + f" times {scale:g}" * (scale != 1): name != "none",
        "Under the shock in its settings": run.settings.get("shock"),
        f"A projected year-end, from projection {run.projected_by}": run.projected_by,
    }
    return [text for text, holds in found.items() if holds]


def _headlines(run: Run) -> list[Text]:
    lines = []
    for name in (
        "solvency_ratio",
        "solvency_ratio.without_treaty",
        "solvency_ratio.without_va",
        "solvency_ratio.without_surplus_funds",
        "mcr_ratio",
    ):
        if name in run.metrics:
            error = _error(run, name) and f" ± {100 * run.standard_errors[name]:.1f} points"
            colour = "green" if run.metrics[name] >= 1 else "red"
            text = f"  {CATALOGUE[name].english}: {formatted(name, run.metrics[name])}{error}"
            lines.append(Text(text, style=f"bold {colour}" if name == "solvency_ratio" else ""))
    return lines


def _error(run: Run, name: str) -> str:
    error = run.standard_errors.get(name, 0.0)
    text = formatted(name, error) if error else ""
    return text if text.strip("0.%") else ""


def _table(title: str, *columns: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    table.add_column(title, min_width=36)
    for column in columns:
        table.add_column(
            column,
            justify="right",
            no_wrap=True,
            min_width=7 if column == "±" else 11,
            style="dim" if column == "±" else "",
        )
    return table


def _indented(entry: str, label: str) -> str:
    return "  " * entry.count(" ") + label


def _figures(run: Run, title: str, entries: Sequence[str]) -> Table:
    table = _table(title, "", "±")
    for entry in entries:
        name = entry.lstrip("? ")
        if name in run.metrics and (run.metrics[name] or "?" not in entry):
            label = _indented(entry, CATALOGUE[name].english)
            table.add_row(label, formatted(name, run.metrics[name]), _error(run, name), style="bold" * (name in _BOLD))
    return table


def _capital(run: Run) -> Table:
    table = _table("Capital requirement", "Gross", "Net", "±")

    def whole(name: str) -> None:
        if name not in _RARE or run.metrics.get(name):
            cells = (CATALOGUE[name].english, formatted(name, run.metrics[name]), "", _error(run, name))
            table.add_row(*cells, style="bold" * (name in _BOLD))

    for entry in _CHARGES:
        if entry == "bscr":
            whole("scr.intangible")
        gross, net = f"{entry.strip()}.gross", f"{entry.strip()}.net"
        label = _indented(entry, CATALOGUE[net].english.removesuffix(", net") + _kept_scenario(run, entry.strip()))
        table.add_row(
            label,
            formatted(gross, run.metrics[gross]),
            formatted(net, run.metrics[net]),
            _error(run, net),
            style="bold" * (entry in _BOLD),
        )
    for name in ("scr.ring_fencing", *_CAPITAL):
        whole(name)
    return table


def _kept_scenario(run: Run, name: str) -> str:
    def charges(key: str) -> tuple[float | None, ...]:
        return tuple(run.metrics.get(f"{key}.{basis}") for basis in ("net", "gross"))

    kept = [
        scenario
        for scenario in ("mass", "down", "up")
        if any(charges(name)) and charges(f"{name}.{scenario}") == charges(name)
    ]
    return f" ({kept[0]})" if kept else ""
