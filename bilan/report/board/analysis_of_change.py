"""The document of an analysis of change."""

import datetime
import json
from typing import Any

from bilan.changes.analysis import Analysis, Movement
from bilan.changes.differences import FileChange
from bilan.changes.groups import GROUPS
from bilan.report.board.charts import Axis, Step, Waterfall
from bilan.report.board.document import Column, Document, KeyFigure, KeyFigures, Note, Row, Section, Table
from bilan.report.board.stored import basis, change, label, measured
from bilan.report.board.words import Text, Value, joined
from bilan.store.runs import Run

_HEADLINES = ("solvency_ratio", "own_funds", "scr")
_FROM, _TO, _STEP = Text("Before", "Avant"), Text("After", "Après"), Text("Step", "Étape")
_GROUPS = {group.name: Text(group.english, group.french) for group in GROUPS}
_READING = Text(
    "Each bar is the effect of one group of changes, made on top of those before it. The axis does not start at zero.",
    "Chaque barre est l'effet d'un groupe de changements, appliqué après ceux qui le précèdent. L'axe ne part pas de zéro.",
)
_METHOD = Text(
    "The closing is run again after each group is swapped, so the steps add up. What two changes do together falls on the "
    "later one. Market values are inputs: a market move shows in the liabilities on its own step, and in the assets on theirs.",
    "L'arrêté est recalculé après chaque groupe, si bien que les étapes s'additionnent. L'effet croisé de deux changements "
    "revient au second. Les valeurs de marché sont des données : un mouvement de marché touche le passif à son étape, et "
    "l'actif à la sienne.",
)


def analysis_report(analysis: Analysis) -> Document:
    return Document(
        Text("Analysis of change", "Analyse de variation"),
        analysis.last.entity,
        [(_FROM, _named(analysis.first)), (_TO, _named(analysis.last))],
        [_movements(analysis), _causes(analysis)],
    )


def _named(run: Run) -> Text:
    words = Text("{date}, {rules} rules, run {run}", "{date}, règles {rules}, calcul {run}")
    named = words.fill(date=datetime.date.fromisoformat(run.date), rules=run.rules, run=run.run_id)
    return joined(named, *(joined(*fact) for fact in basis(run)[2:]), separator=" · ")


def _label(step: Movement) -> Text:
    return Text(step.label("english"), step.label("french"))


def _movements(analysis: Analysis) -> Section:
    first, last = analysis.first.metrics, analysis.last.metrics
    names = [name for name in _HEADLINES if name in analysis.metrics]
    since = Text("{change} from {value}", "{change} par rapport à {value}")
    headlines = [
        KeyFigure(
            label(name),
            measured(name, last[name]),
            remark=since.fill(change=change(name, last[name] - first[name]), value=measured(name, first[name])),
        )
        for name in names
    ]
    joint = Text(
        "Some groups could not be closed apart:",
        "Certains groupes n'ont pu être calculés séparément (détail en anglais) :",
    )
    notes = [step.note for step in analysis.steps if step.note]
    main, *others = (_waterfall(analysis, name) for name in names)
    warning = Note(joint, notes, "warning") if notes else None
    return Section(
        "summary", Text("Summary", "Synthèse"), [KeyFigures(headlines), warning, main, _steps(analysis, names), *others]
    )


def _steps(analysis: Analysis, headlines: list[str]) -> Table:
    """The standard error is that of the first metric's steps."""
    main = headlines[0]
    names = headlines[1:] + [name for name in ("assets", "be", "risk_margin") if name in analysis.metrics]

    def level(title: Text, run: Run) -> Row:
        cells = (measured(name, run.metrics[name]) for name in names)
        return Row([title, measured(main, run.metrics[main]), None, *cells], strong=True)

    def movement(step: Movement) -> Row:
        cells = [change(name, step.changes[name]) for name in (main, *names)]
        cells.insert(1, change(main, step.standard_errors[main], signed=False))
        return Row([_label(step), *(cell if step.swapped else None for cell in cells)], 1)

    columns = [Column(""), Column(label(main), "number"), Column("±", "number", muted=True)]
    return Table(
        Text("The steps", "Les étapes"),
        [*columns, *(Column(label(name), "number") for name in names)],
        [level(_FROM, analysis.first), *map(movement, analysis.steps), level(_TO, analysis.last)],
        _METHOD,
    )


def _waterfall(analysis: Analysis, name: str) -> Waterfall:
    steps = [
        Step(_FROM, analysis.first.metrics[name], total=True),
        *(Step(_label(step), step.changes[name]) for step in analysis.steps if step.swapped),
        Step(_TO, analysis.last.metrics[name], total=True),
    ]
    return Waterfall(
        label(name), _READING, Axis("", measured(name, 0).unit, zero=False), steps, rise_is_good=name != "scr"
    )


def _causes(analysis: Analysis) -> Section:
    settings = Table(
        Text("Settings", "Paramètres"),
        [Column(Text("Setting", "Paramètre"), "code"), Column(_STEP), Column(_FROM), Column(_TO)],
        [[each.key, _GROUPS[each.group], _shown(each.before), _shown(each.after)] for each in analysis.settings],
    )
    counts = (
        ("Rows added", "Lignes ajoutées"),
        ("Rows removed", "Lignes retirées"),
        ("Rows changed", "Lignes modifiées"),
    )
    files = Table(
        Text("Input files", "Fichiers d'entrée"),
        [
            Column(Text("File", "Fichier")),
            Column(_STEP),
            *(Column(Text(*words), "count") for words in counts),
            Column(Text("Columns", "Colonnes")),
        ],
        [_file_row(each) for each in analysis.files],
    )
    totals = Table(
        Text("Totals", "Totaux"),
        [Column("", "code"), Column(_FROM, "amount"), Column(_TO, "amount")],
        [
            [joined(each.kind, column, separator="."), Value(before), Value(after)]
            for each in analysis.files
            for column, (before, after) in (each.rows.totals if each.rows else {}).items()
        ],
    )
    same = Note(
        Text("The settings and the input files are the same.", "Les paramètres et les fichiers sont identiques.")
    )
    versions = Note(
        Text("These versions differ between the runs:", "Ces versions diffèrent entre les calculs :"),
        list(analysis.versions),
    )
    blocks = [
        settings,
        files,
        totals,
        None if analysis.settings or analysis.files else same,
        versions if analysis.versions else None,
    ]
    return Section("causes", Text("What changed", "Ce qui a changé"), blocks)


def _file_row(file: FileChange) -> list[Any]:
    rows = file.rows
    counts = [rows.added, rows.removed, rows.changed, ", ".join(rows.columns)] if rows else [None] * 4
    return [file.after or file.before, _GROUPS[file.group], *counts]


def _shown(value: Any) -> str:
    return "" if value is None else json.dumps(value, ensure_ascii=False)
