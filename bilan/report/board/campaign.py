"""The report of a campaign."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from bilan.campaigns.cases import CaseResult
from bilan.report.board import campaign_charts as charts
from bilan.report.board import guarantee_levels
from bilan.report.board.axes import CampaignAxis, find_axes
from bilan.report.board.campaign_tables import comparison, definitions
from bilan.report.board.case_names import short_keys, short_names
from bilan.report.board.cautions import cautions, translated
from bilan.report.board.document import Document, KeyFigure, KeyFigures, Note, Section
from bilan.report.board.sections.summary import cover_tone
from bilan.report.board.stored import basis, label, measured, setting
from bilan.report.board.words import Text, Words
from bilan.store.campaigns import load_campaign
from bilan.store.home import Home
from bilan.store.runs import Run, has_run, load_run

_LEADING = ("solvency_ratio", "vif")
_MOST_METRICS = 6


def campaign_report(home: Home, campaign_id: str) -> Document:
    record = load_campaign(home, campaign_id)
    cases = [CaseResult(**case) for case in record["cases"]]
    names = short_names(cases)
    cases = [replace(case, name=names[case.name]) for case in cases]
    runs = {case.name: load_run(home, case.run_id) for case in cases if case.run_id and has_run(home, case.run_id)}
    base = next(case for case in cases if case.name == names[record["base"]])
    closed = [case for case in cases if not case.error]
    others = [case for case in closed if case is not base]
    asked = dict.fromkeys((*_LEADING, *record.get("shown", ("own_funds", "scr"))))
    metrics = [name for name in asked if any(name in case.metrics for case in closed)]
    axes = find_axes(closed, _settings(closed, runs))
    sections = [
        _summary(cases, base, _finding(record.get("search"), names)),
        guarantee_levels.section(closed),
        Section("comparison", Text("Comparison of the cases", "Comparaison des cas"), comparison(cases, base, metrics)),
        Section("tornado", Text("Sensitivities", "Sensibilités"), [charts.tornado(name, others) for name in _LEADING]),
        _heat_maps(axes, metrics, base, others),
        Section(
            "axes",
            Text("Along each axis", "Résultats par axe"),
            [block for axis in axes for block in charts.along(metrics, axis)],
        ),
        Section("cases", Text("Definition of the cases", "Définition des cas"), [definitions(cases)]),
    ]
    name, first = PureWindowsPath(record["file"]).stem, runs.get(base.name) or next(iter(runs.values()), None)
    shared = [fact for fact in (basis(first) if first else ()) if all(fact in basis(run) for run in runs.values())]
    facts = [*shared, (Text("Campaign", "Campagne"), f"{name} · {campaign_id}")]
    kind = Text("Solvency II campaign", "Campagne Solvabilité II")
    return Document(kind, first.entity if first else name, facts, [each for each in sections if each.shown()])


def _settings(cases: Sequence[CaseResult], runs: Mapping[str, Run]) -> dict[str, dict[str, Any]]:
    """By short key. A key that a case does not set has the value that its run used."""
    keys = short_keys(key for case in cases for key in case.settings)
    used = {case.name: runs[case.name].settings if case.name in runs else {} for case in cases}
    return {
        case.name: {short: case.settings.get(key, setting(used[case.name], key)) for key, short in keys.items()}
        for case in cases
    }


def _finding(search: Mapping[str, Any] | None, names: Mapping[str, str]) -> Note | None:
    if not search:
        return None
    summary = search["summary"]
    for name, short in names.items():
        summary = summary.replace(f"`{name}`", f"`{short}`")
    return Note(translated(summary), tone="good" if search.get("case") else "warning")


def _summary(cases: Sequence[CaseResult], base: CaseResult, finding: Note | None) -> Section:
    def figure(title: Words, case: CaseResult, name: str) -> KeyFigure:
        number = case.metrics.get(name)
        tone = cover_tone(number) if name == "solvency_ratio" else "plain"
        return KeyFigure(title, measured(name, number), case.standard_errors.get(name), case.name, tone)

    rated = sorted(
        (case for case in cases if "solvency_ratio" in case.metrics), key=lambda c: c.metrics["solvency_ratio"]
    )
    figures = [
        replace(figure(label(name), base, name), remark=Text("Base case", "Cas de référence")) for name in _LEADING
    ]
    if len(rated) > 1:
        figures.append(figure(Text("Lowest ratio", "Ratio le plus bas"), rated[0], "solvency_ratio"))
        figures.append(figure(Text("Highest ratio", "Ratio le plus haut"), rated[-1], "solvency_ratio"))
    scope = Text(
        "The campaign has {count} cases, and its base is “{base}”. Cases in which own funds do not cover the SCR: {short}. "
        "The sign ± gives one standard error of the simulation.",
        "La campagne compte {count} cas, et sa référence est « {base} ». Cas où les fonds propres ne couvrent pas le SCR : "
        "{short}. Le signe ± indique une erreur type de simulation.",
    ).fill(count=str(len(cases)), base=base.name, short=str(sum(case.metrics["solvency_ratio"] < 1 for case in rated)))
    failures = [
        Text("{name}: {error}", "{name} : [en anglais] {error}").fill(name=case.name, error=case.error)
        for case in cases
        if case.error
    ]
    blocks = [
        KeyFigures(figures),
        Note(scope),
        finding,
        Note(Text("Cases that failed", "Cas en échec"), failures, "bad") if failures else None,
        *_warnings([case for case in cases if not case.error], base),
    ]
    return Section("summary", Text("Summary", "Synthèse"), blocks)


def _warnings(closed: Sequence[CaseResult], base: CaseResult) -> list[Note]:
    further = sum(any(text not in base.warnings for text in case.warnings) for case in closed)
    remark = Text(
        "Cases with warnings other than the base case's: {count}. The report of each case's run lists them.",
        "Cas dont les avertissements diffèrent de ceux de la référence : {count}. Le rapport de chaque calcul les détaille.",
    ).fill(count=str(further))
    own = cautions(base.warnings, Text("Warnings of the base case", "Avertissements du cas de référence"))
    return [own] * bool(base.warnings or (closed and not further)) + [Note(remark)] * bool(further)


def _heat_maps(
    axes: Sequence[CampaignAxis], metrics: Sequence[str], base: CaseResult, others: Sequence[CaseResult]
) -> Section:
    title = Text("Heat map", "Carte de chaleur")
    if crossed := [axis for axis in axes if len(axis.slices) > 1]:
        widest = max(crossed, key=lambda axis: len(axis.values))
        return Section("heat-map", title, [charts.grid(name, widest) for name in _LEADING if name in metrics])
    return Section("heat-map", title, [charts.relative_changes(metrics[:_MOST_METRICS], base, others)])
