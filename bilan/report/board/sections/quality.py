"""The checks made on the inputs."""

import pandas as pd

from bilan.report.board.document import Column, Note, Section, Table
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text, Value, Words

_INPUTS = {
    "settings": Text("Settings", "Paramètres"),
    "closing": Text("Market data and settings", "Marché et paramètres"),
    "model_points": Text("Contracts", "Contrats"),
    "assets": Text("Assets", "Actifs"),
    "lapses": Text("Lapses", "Rachats"),
    "lapse_history": Text("Lapse history", "Historique des rachats"),
    "index_history": Text("Index history", "Historique de l'indice"),
    "mortality": Text("Mortality", "Mortalité"),
    "curve": Text("Yield curve", "Courbe des taux"),
    "annuities": Text("Annuities", "Rentes"),
    "annuity_mortality": Text("Annuitants' mortality", "Mortalité des rentiers"),
    "look_through": Text("Funds looked through", "Transparisation"),
    "inflation_swaps": Text("Inflation swaps", "Swaps d'inflation"),
    "inflation_caps": Text("Inflation caps", "Caps d'inflation"),
    "equity_volatilities": Text("Equity volatilities", "Volatilités des actions"),
    "scenarios": Text("Scenarios", "Scénarios"),
    "swaptions": Text("Swaptions", "Swaptions"),
    "balance_sheet": Text("Other balance-sheet items", "Autres postes du bilan"),
    "funds": Text("Funds", "Cantons"),
    "stress": Text("Stress", "Stress"),
}
_SUBJECT = Column(Text("Data", "Données"))


def input_name(kind: str) -> Words:
    """An input of several files has a suffix after a dot."""
    return _INPUTS.get(kind.partition(".")[0], kind)


def section(run: StoredRun) -> Section | None:
    if (checks := run.table("data_quality")) is None:
        return None
    raised = checks[checks["failed"] > 0]
    verdict = Text(
        "{count} checks were made on the inputs. An impossible value stops a closing, and an unusual one gives a warning, "
        "listed in the summary. Checks that gave a warning: {raised}.",
        "{count} contrôles ont porté sur les données. Une valeur impossible bloque l'arrêté ; une valeur inhabituelle donne "
        "un avertissement, repris dans la synthèse. Contrôles en alerte : {raised}.",
    ).fill(count=Value(len(checks), "count"), raised=Value(len(raised), "count"))
    blocks = [
        Note(verdict),
        _by_subject(checks),
        _listed(Text("Checks that gave a warning", "Contrôles en alerte"), raised, workbook_only=False),
        _listed(Text("Every check", "Tous les contrôles"), checks, workbook_only=True),
    ]
    return Section("data-quality", Text("Data quality", "Qualité des données"), blocks)


def _by_subject(checks: pd.DataFrame) -> Table:
    rows = [
        [input_name(subject), len(group), (group["failed"] > 0).sum(), group["checked"].sum(), group["failed"].sum()]
        for subject, group in checks.groupby("subject", sort=False)
    ]
    titles = (
        Text("Checks", "Contrôles"),
        Text("With a warning", "En alerte"),
        Text("Values tested", "Valeurs testées"),
        Text("Values flagged", "Valeurs signalées"),
    )
    return Table(
        Text("Checks by input", "Contrôles par source"), [_SUBJECT, *(Column(each, "count") for each in titles)], rows
    )


def _listed(title: Text, checks: pd.DataFrame, workbook_only: bool) -> Table:
    columns = [_SUBJECT, Column(Text("Check", "Contrôle"), "code")]
    columns += [
        Column(Text("Values tested", "Valeurs testées"), "count"),
        Column(Text("Flagged", "Signalées"), "count"),
    ]
    rows = [
        [input_name(check.subject), check.expectation, check.checked, check.failed] for check in checks.itertuples()
    ]
    return Table(title, columns, rows, workbook_only=workbook_only)
