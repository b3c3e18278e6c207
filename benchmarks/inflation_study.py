"""Runs the campaigns of the example `inflation`, and prints our figures beside the study's as Markdown tables."""

import sys
import tempfile
from pathlib import Path

from benchmarks.inflation_published import GRID, PORTFOLIOS, RESERVES, SHARES, Published
from benchmarks.mass_lapse_study import Metrics, print_table, thousands
from bilan.campaigns.cases import CaseResult
from bilan.examples.folders import write_example
from bilan.store.home import Home
from flows.campaign import run_campaign

_RISKS = ("life.lapse", "life.expense", "market.equity", "market.property", "market.interest", "market.spread")
_COMPARED = {
    "pvfp": "PVFP",
    "be": "BE",
    "scr": "SCR",
    "vif_to_scr": "VIF / SCR",
    "benefits": "Benefits",
    "profit_sharing": "Profit sharing",
    "expenses": "Expenses",
    "credited": "Credited rate",
}
_CAUSES = {
    "Riskless equity and property": (
        '"esg.equity_volatility" = 0\n"esg.property_volatility" = 0',
        ("I+", "I-", "R+", "R-"),
    ),
    "No lapse add-on": ('"behaviour.inflation_lapses" = []', ("I+",)),
}
_NOISE = 0.001  # the study's central run is out of line with its others by less than this share


def on_study_terms(m: Metrics) -> Published:
    """Its SCR is the net basic SCR plus 0.45% of the best estimate."""
    scr = m["bscr.net"] + min(0.3 * m["bscr.net"], 0.0045 * m["be"])
    totals = (m[f"lifetime.{name}"] for name in ("benefits", "profit_sharing", "expenses"))
    ratios = (100 * m["vif"] / scr, 100 * m["vif"] / RESERVES)
    return Published(m["pvfp"], m["be"], m["bscr.net"], scr, *ratios, *totals, 100 * m["lifetime.credited_rate"])  # type: ignore[call-arg]


def grid_name(case: CaseResult) -> str:
    moves = {
        letter: case.settings[f"shock.{key}.relative_change"] for letter, key in (("R", "curve"), ("I", "inflation"))
    }
    return " ".join(letter + "-+"[move > 0] for letter, move in moves.items() if move) or "Central"


def print_grid(cases: dict[str, CaseResult]) -> None:
    ours = {name: on_study_terms(cases[name].metrics) for name in GRID}

    def both(name: str, *fields: str, form: str = "") -> list[str]:
        values = [getattr(side[name], field) for field in fields for side in (ours, GRID)]
        return [format(value, form) for value in values] if form else thousands(*values)

    print_table(
        "EUR thousand | PVFP | Study | BE | Study | SCR | Study | VIF / SCR, % | Study | Solvency ratio",
        (
            [name, *both(name, "pvfp", "be", "scr"), *both(name, "vif_to_scr", form=".1f"), f"{ratio:.1%}"]
            for name in GRID
            for ratio in [cases[name].metrics["solvency_ratio"]]
        ),
    )
    print_table(
        "EUR thousand | Benefits | Study | Profit sharing | Study | Expenses | Study | Credited, % | Study | Real, %",
        (
            [name, *both(name, "benefits", "profit_sharing", "expenses"), *both(name, "credited", form=".2f"), real]
            for name in GRID
            for real in [f"{100 * cases[name].metrics['lifetime.real_credited_rate']:.2f}"]
        ),
    )
    print_changes("Change on central", ours)
    print_table(
        "Share of the basic SCR, %: ours / study | Lapse | Expense | Equity | Property | Interest | Spread | Rate shock",
        ([name, *_shares(cases[name].metrics, *SHARES[name])] for name in GRID),
    )


def print_changes(title: str, ours: dict[str, Published]) -> None:
    print_table(
        f"{title}, %: ours / study | {' | '.join(_COMPARED.values())}",
        ([name, *(_changes(ours, name, field) for field in _COMPARED)] for name in list(ours)[1:]),
    )


def print_causes(cases: dict[str, dict[str, CaseResult]]) -> None:
    """The single shocks again, with one assumption taken away at a time."""
    rows = []
    for variant, by_name in cases.items():
        for name in (name for name in ("Central", "R+", "R-") if name in by_name):
            m, ours = by_name[name].metrics, on_study_terms(by_name[name].metrics)
            amounts = thousands(
                m["pvfp"], m["tvog"], ours.scr, m["scr.market.equity.net"], m["scr.life.lapse.mass.net"]
            )
            direction = "up" if m["scr.market.interest.up_kept"] else "down"
            rows.append([f"{variant}, {name}", *amounts, f"{ours.vif_to_scr:.0f}", direction])
    print_table("EUR thousand | PVFP | Options | SCR | Equity risk | Mass lapse | VIF / SCR, % | Rate shock", rows)
    for variant, by_name in list(cases.items())[1:]:
        print_changes(variant, {name: on_study_terms(case.metrics) for name, case in by_name.items()})


def _changes(ours: dict[str, Published], name: str, field: str) -> str:
    mine, theirs = (getattr(side[name], field) / getattr(side["Central"], field) - 1 for side in (ours, GRID))
    cell = f"{100 * mine:+z.1f} / {100 * theirs:+z.1f}"
    return f"**{cell}**" if mine * theirs < 0 and max(abs(mine), abs(theirs)) > _NOISE else cell


def _shares(m: Metrics, published: tuple[float, ...], direction: str) -> list[str]:
    shares = (100 * m[f"allocation.{risk}.net"] / m["bscr.net"] for risk in _RISKS)
    cells = [f"{share:.1f} / {theirs:.1f}" for share, theirs in zip(shares, published, strict=True)]
    return [*cells, f"{'up' if m['scr.market.interest.up_kept'] else 'down'} / {direction}"]


def print_portfolios(cases: list[CaseResult]) -> None:
    rows = []
    for case, (pvfp, vif, be, scr, ratio) in zip(cases, PORTFOLIOS.values(), strict=True):
        m, ours = case.metrics, on_study_terms(case.metrics)
        amounts = thousands(m["pvfp"], 1e3 * pvfp, m["vif"], 1e3 * vif, m["be"], 1e3 * be, ours.scr, 1e3 * scr)
        rows.append([case.name, *amounts, f"{ours.vif_to_scr:.0f}", str(ratio), *thousands(m["scr.market.spread.net"])])
    header = "EUR thousand | PVFP | Study | VIF | Study | BE | Study | SCR | Study | VIF / SCR, % | Study | Spread risk"
    print_table(header, rows)


def print_differences(title: str, cases: list[CaseResult]) -> None:
    def cells(values: Metrics, errors: Metrics) -> list[str]:
        if not values:
            return ["", ""]
        return [
            f"{values['pvfp'] / 1000:+z,.1f} ± {errors['pvfp'] / 1000:.1f}",
            f"{100 * values['solvency_ratio']:+z.1f} ± {100 * errors['solvency_ratio']:.1f}",
        ]

    rows = [
        [
            _short(case),
            *cells(case.differences, case.difference_errors),
            *cells(case.interactions, case.interaction_errors),
        ]
        for case in cases[1:]
    ]
    header, joint = [title, "PVFP, EUR thousand", "Solvency ratio, points"], ["Interaction: PVFP", "Interaction: ratio"]
    header += joint if any(case.interactions for case in cases) else []
    print_table(" | ".join(header), (row[: len(header)] for row in rows))


def _short(case: CaseResult) -> str:
    if "shock.curve.relative_change" in case.settings:
        return grid_name(case)
    moves = {
        name: case.settings.get(f"shock.{key}.shifts") for name, key in (("rates", "curve"), ("inflation", "inflation"))
    }
    return ", ".join(f"{name} {100 * move:+g}" for name, move in moves.items() if move) or case.name.partition("=")[2]


def _single_shocks(changes: str, names: tuple[str, ...]) -> str:
    moves = {"R+": ("curve", 0.5), "R-": ("curve", -0.5), "I+": ("inflation", 0.05), "I-": ("inflation", -0.05)}
    cases = (
        f'[[cases]]\nname = "{name}"\nset."shock.{moves[name][0]}.relative_change" = {moves[name][1]}\n'
        for name in names
    )
    return f'[set]\n"shock.curve.extrapolate" = false\n{changes}\n[[cases]]\nname = "Central"\n{"".join(cases)}'


def main(scenarios: str = "1024") -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, home = Path(scratch) / "example", Home.locate(Path(scratch) / "home").create()
        write_example("inflation", folder)
        settings = folder / "closing.toml"
        text = settings.read_text(encoding="utf-8").replace("scenarios = 1024", f"scenarios = {scenarios}")
        settings.write_text(text, encoding="utf-8")

        def cases(name: str) -> list[CaseResult]:
            return run_campaign(folder / f"{name}.toml", home, 1, lambda _, work: work).cases

        grid, portfolios, additive, volatility = map(cases, ("grid", "portfolio", "additive", "volatility"))
        causes = {"As given": {grid_name(case): case for case in grid}}
        for variant, (changes, names) in _CAUSES.items():
            (folder / "cause.toml").write_text(_single_shocks(changes, names), encoding="utf-8")
            causes[variant] = {case.name: case for case in cases("cause")}
    print_grid(causes["As given"])
    print_causes(causes)
    print_portfolios(portfolios)
    print_differences("Relative shock", grid)
    print_differences("Additive shock, in points", additive)
    print_differences("Inflation volatility, times", volatility)


if __name__ == "__main__":
    main(*sys.argv[1:])
