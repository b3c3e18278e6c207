"""The report of the projected solvency."""

import datetime
import re
from dataclasses import replace
from typing import Any

from bilan.report.board.cautions import cautions
from bilan.report.board.charts import Axis, Columns, Level, Lines, Series
from bilan.report.board.document import Block, Column, Document, Note, Row, Section, Table
from bilan.report.board.words import Text, Value, Words, joined
from bilan.store.home import Home
from bilan.store.studies import Study
from schemas.metrics import CATALOGUE
from schemas.metrics.outlook import FIGURES, KEPT, YEAR, YEAR_END

Case = dict[str, Any]
_METRICS = {**CATALOGUE, **FIGURES}
_YEARS = Axis(Text("Years after the closing date", "Années après l'arrêté"), "year")
_STRONG = ("solvency_ratio", "own_funds", "scr", "year.result")
_WITH_ERROR = ("solvency_ratio", "own_funds", "scr")
_ERROR = Text("Standard error", "Erreur type")


def outlook_report(home: Home, study: Study) -> Document:
    cases = study.summary["cases"]
    closed = [case for case in cases if case["years"]]
    sections = [
        Section("summary", Text("Summary", "Synthèse"), _summary(cases, closed, study.warnings)),
        Section(
            "figures", Text("Year by year", "Année par année"), [b for case in closed for b in _figures(case, closed)]
        ),
        Section("path", Text("Path and closings", "Trajectoire et arrêtés"), _sources(closed)),
    ]
    start = datetime.date.fromisoformat(closed[0]["years"][0]["date"])
    facts: list[tuple[Words, Words]] = [
        (Text("Closing date", "Date d'arrêté"), Text("{on}", "{on}").fill(on=start)),
        (Text("Projection", "Projection"), study.study_id),
    ]
    return Document(Text("Projected solvency", "Solvabilité prospective"), study.title, facts, sections)


def _label(name: str) -> Text:
    return Text(_METRICS[name].english, _METRICS[name].french)


def _series(case: Case, name: str, label: Words | None = None) -> Series:
    years = case["years"]
    values = [year["metrics"].get(name) for year in years]
    return Series(label or _label(name), range(len(years)), values, "marked")


def _compared(cases: list[Case], name: str, reading: Words = "", **options: Any) -> Lines:
    series = [_series(case, name, case["name"] if len(cases) > 1 else None) for case in cases]
    return Lines(_label(name), reading, _YEARS, Axis("", _METRICS[name].unit), series, **options)


def _summary(cases: list[Case], closed: list[Case], warnings: list[str]) -> list[Block | None]:
    stopped = [joined(case["name"], case["error"], separator=": ") for case in cases if "error" in case]
    reading = Text(
        "Each point is a full closing: the stochastic valuation and the standard formula, on that year-end's balance sheet.",
        "Chaque point est un arrêté complet : valorisation stochastique et formule standard, sur le bilan de cette date.",
    )
    blocks: list[Block | None] = [
        Note(Text("Stopped before the last year", "Interrompu avant la fin"), stopped, "bad") if stopped else None,
        _verdict(closed),
        _compared(closed, "solvency_ratio", reading, levels=[Level(1, Text("100%", "100 %"))]),
    ]
    if len(closed) > 1:
        names = ("scr.to_reserves", "nav.to_reserves", "nav.to_scr", "own_funds")
        blocks += [_across(closed, "solvency_ratio"), *(_compared(closed, name) for name in names)]
    else:
        amounts = [_series(closed[0], name) for name in ("own_funds", "scr")]
        reserves = [_series(closed[0], f"statutory.reserves.{support}") for support in ("euro", "unit_linked")]
        blocks += [
            Lines(Text("Own funds and SCR", "Fonds propres et SCR"), "", _YEARS, Axis(""), amounts, half=True),
            Columns(Text("Reserves", "Provisions mathématiques"), "", _YEARS, Axis(""), reserves, half=True),
        ]
    return [*blocks, _warnings(warnings)]


def _warnings(warnings: list[str]) -> Note:
    """Each starts with its date, and perhaps its case, which would keep it from being translated."""
    found = [re.split(r"(?<=\d{4}-\d\d-\d\d): ", warning, maxsplit=1) for warning in warnings]
    items = [joined(where, *cautions([text]).items, separator=" · ") for where, text in found]
    return replace(cautions(warnings), items=items)


def _verdict(cases: list[Case]) -> Note | None:
    rated = [(case, year) for case in cases for year in case["years"] if "solvency_ratio" in year["metrics"]]
    if not rated:
        return None
    case, year = min(rated, key=lambda pair: pair[1]["metrics"]["solvency_ratio"])
    lowest = year["metrics"]["solvency_ratio"]
    covered = Text("Own funds cover the SCR at every year-end.", "Les fonds propres couvrent le SCR à chaque arrêté.")
    short = Text("Own funds do not always cover the SCR.", "Les fonds propres ne couvrent pas toujours le SCR.")
    text = Text(
        "{cover} The lowest ratio is {ratio}, on {date}{case}, with a standard error of {error}.",
        "{cover} Le ratio le plus bas est de {ratio}, au {date}{case}, avec une erreur type de {error}.",
    ).fill(
        cover=covered if lowest >= 1 else short,
        ratio=Value(lowest, "ratio"),
        error=_error(year, "solvency_ratio"),
        date=datetime.date.fromisoformat(year["date"]),
        case=f" ({case['name']})" if len(cases) > 1 else "",
    )
    return Note(text, tone="good" if lowest >= 1 else "bad")


def _cells(case: Case, name: str) -> list[Value]:
    return [Value(year["metrics"].get(name), _METRICS[name].unit) for year in case["years"]]


def _error(year: dict[str, Any], name: str) -> Value:
    unit = _METRICS[name].unit
    return Value(year["standard_errors"].get(name), "points" if unit == "ratio" else unit)


def _rows(case: Case, name: str) -> list[Row]:
    if not any(name in year["metrics"] for year in case["years"]):
        return []
    rows = [Row([_label(name), *_cells(case, name)], strong=name in _STRONG)]
    if name in _WITH_ERROR:
        rows.append(Row([_ERROR, *(_error(year, name) for year in case["years"])], level=2))
    return rows


def _dated(case: Case) -> list[Column]:
    return [Column(""), *(Column(year["date"], "number") for year in case["years"])]


def _across(cases: list[Case], name: str) -> Table:
    longest = max(len(case["years"]) for case in cases)
    columns = [Column(""), *(Column(Text("Year {n}", "Année {n}").fill(n=str(n)), "number") for n in range(longest))]
    rows = [[case["name"], *_cells(case, name), *[None] * (longest - len(case["years"]))] for case in cases]
    return Table(_label(name), columns, rows)


def _figures(case: Case, cases: list[Case]) -> list[Table]:
    groups = {
        Text("At each year-end", "À chaque arrêté"): [*KEPT, *(metric.name for metric in YEAR_END)],
        Text("In the year to that date", "Sur l'exercice clos à cette date"): [metric.name for metric in YEAR],
    }
    return [
        Table(
            joined(case["name"], title, separator=" · ") if len(cases) > 1 else title,
            _dated(case),
            [row for name in names for row in _rows(case, name)],
        )
        for title, names in groups.items()
    ]


def _sources(cases: list[Case]) -> list[Block | None]:
    path = Text(
        "Rates and inflation follow their forward curves, and equities and property earn a premium over the one-year "
        "rate. Results stay in the company, less the planned dividends. This is one path, and not a forecast.",
        "Les taux et l'inflation suivent leurs courbes à terme ; les actions et l'immobilier rapportent une prime au-delà "
        "du taux à un an. Les résultats restent dans la société, hors dividendes prévus. "
        "C'est une trajectoire, non une prévision.",
    )
    stress = Text("{case}: the stress strikes at year {year}.", "{case} : le stress survient en année {year}.")
    stressed = [
        stress.fill(case=case["name"], year=str(case["outlook"]["stress_year"])) for case in cases if case["stressed"]
    ]
    columns = [
        Column(Text("Case", "Cas")),
        Column("Date", "code"),
        Column(Text("Run", "Calcul"), "code"),
        Column(Text("Folder", "Dossier")),
    ]
    rows = [[case["name"], year["date"], year["run_id"], year["folder"]] for case in cases for year in case["years"]]
    note = Text(
        "For the full report of a closing, give its run to the command “bilan report”.",
        "Pour le rapport complet d'un arrêté, donnez son calcul à la commande « bilan report ».",
    )
    return [Note(path, stressed), Table(Text("The closings", "Les arrêtés"), columns, rows, note)]
