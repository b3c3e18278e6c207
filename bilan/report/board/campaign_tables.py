"""A campaign's tables: each case's results, their differences and interactions, and what each case changes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from bilan.campaigns.cases import CaseResult
from bilan.report.board.document import Cell, Column, Row, Table
from bilan.report.board.sections.assumptions import in_words
from bilan.report.board.stored import change, label, measured, treaty_left_out
from bilan.report.board.words import Text, Words, joined

_LEVELS_ACROSS, _CHANGES_ACROSS = 6, 4
_CASE = Column(Text("Case", "Cas"))

# A case's name, then a figure and its standard error by metric.
Changes = tuple[str, Mapping[str, float], Mapping[str, float]]


def comparison(cases: Sequence[CaseResult], base: CaseResult, metrics: Sequence[str]) -> list[Table]:
    others = [case for case in cases if case is not base]
    differences = _changes(
        Text("Differences from the base case", "Écarts au cas de référence"),
        [(case.name, case.differences, case.difference_errors) for case in others if case.differences],
        metrics,
        Text(
            "± is the standard error of the difference. Between cases that share their draws, much of the noise cancels.",
            "± est l'erreur type de l'écart. Entre des cas qui partagent leurs tirages, une grande part du bruit se compense.",
        ),
    )
    interactions = _changes(
        Text("Interactions", "Effets croisés"),
        [(case.name, case.interactions, case.interaction_errors) for case in others if case.interactions],
        metrics,
        Text(
            "The effect of several changes made together, less the sum of their effects when each is made alone.",
            "Effet de plusieurs changements simultanés, diminué de la somme de leurs effets pris un à un.",
        ),
    )
    return [*(_levels(cases, base, names) for names in _parts(metrics, _LEVELS_ACROSS)), *differences, *interactions]


def _parts(metrics: Sequence[str], most: int) -> list[Sequence[str]]:
    """As few as fit across a page, and of about one size."""
    count = -(-len(metrics) // most)
    return [metrics[index * len(metrics) // count : (index + 1) * len(metrics) // count] for index in range(count)]


def _levels(cases: Sequence[CaseResult], base: CaseResult, names: Sequence[str]) -> Table:
    rows = [
        Row(
            [case.name, *(measured(name, case.metrics.get(name)) for name in names)],
            strong=case is base,
            tone="bad" if case.error else "plain",
        )
        for case in cases
    ]
    note: Words = Text("The base case is in bold.", "Le cas de référence est en gras.")
    if "vif" in names:
        note = joined(note, treaty_left_out({name for case in cases for name in case.metrics}))
    return Table(Text("Results", "Résultats"), [_CASE, *(Column(label(name), "number") for name in names)], rows, note)


def _changes(title: Text, cases: Sequence[Changes], metrics: Sequence[str], note: Text) -> Iterator[Table]:
    defined = [name for name in metrics if any(name in values for _, values, _ in cases)]
    for names in _parts(defined, _CHANGES_ACROSS):
        pairs = ((Column(label(name), "number"), Column("±", "number", muted=True)) for name in names)
        rows: list[list[Cell]] = []
        for case, values, errors in cases:
            cells = ((change(name, values.get(name)), change(name, errors.get(name), signed=False)) for name in names)
            rows.append([case, *chain(*cells)])
        yield Table(title, [_CASE, *chain(*pairs)], rows, note)


def definitions(cases: Sequence[CaseResult]) -> Table:
    def stated(case: CaseResult) -> Words:
        parts = (
            joined(key, "=", value if isinstance(value, str) else in_words(value))
            for key, value in case.settings.items()
        )
        return joined(*parts, separator=" · ")

    return Table(
        Text("Settings changed in each case", "Paramètres modifiés dans chaque cas"),
        [_CASE, Column(Text("Settings", "Paramètres"), muted=True), Column(Text("Run", "Calcul"), "code")],
        [[case.name, stated(case), case.run_id or ""] for case in cases],
    )
