"""The main settings in words, and all of them in the workbook."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from bilan.report.board.document import Cell, Column, Row, Section, Table
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text, Unit, Value, Words, as_stated, joined

Entry = tuple[str, Unit, Text]

_GROUPS: dict[Text, tuple[Entry, ...]] = {
    Text("Market and scenarios", "Marché et scénarios"): (
        ("market.volatility_adjustment", "text", Text("Volatility adjustment", "Correction pour volatilité")),
        ("market.symmetric_adjustment", "rate", Text("Symmetric adjustment", "Ajustement symétrique")),
        ("inputs.scenarios", "text", Text("Scenario file", "Fichier de scénarios")),
        ("esg.scenarios", "count", Text("Number of scenarios", "Nombre de scénarios")),
        ("esg.horizon", "count", Text("Horizon in years", "Horizon en années")),
        ("esg.equity_volatility", "ratio", Text("Equity volatility", "Volatilité des actions")),
        ("esg.property_volatility", "ratio", Text("Property volatility", "Volatilité de l'immobilier")),
        ("esg.inflation", "rate", Text("Inflation", "Inflation")),
    ),
    Text("Policyholders", "Assurés"): (
        ("inputs.mortality", "text", Text("Mortality table", "Table de mortalité")),
        ("behaviour.dynamic_lapse", "rate", Text("Dynamic lapses", "Rachats conjoncturels")),
        ("behaviour.expected_rate.law", "text", Text("Expected rate", "Taux attendu")),
        ("behaviour.mass_lapse_timing", "text", Text("Timing of a mass lapse", "Date du rachat massif")),
        ("behaviour.switching.law", "text", Text("Switches between supports", "Arbitrages")),
    ),
    Text("Expenses and tax", "Frais et fiscalité"): (
        ("expenses.per_policy", "number", Text("Expenses per policy (€ a year)", "Frais par contrat (€ par an)")),
        ("expenses.on_reserves", "rate", Text("Expenses on reserves", "Frais sur provisions")),
        ("expenses.on_assets", "rate", Text("Expenses on assets", "Frais de placement")),
        ("unit_linked.retrocessions", "rate", Text("Retrocessions on units", "Rétrocessions sur unités de compte")),
        ("tax.rate", "rate", Text("Corporate tax", "Impôt sur les sociétés")),
        ("tax.social_levies", "rate", Text("Social levies", "Prélèvements sociaux")),
    ),
    Text("Capital and defences", "Capital et protections"): (
        ("risk_margin.method", "text", Text("Risk margin method", "Méthode de la marge de risque")),
        ("own_funds.surplus_funds", "text", Text("Surplus funds", "Fonds excédentaires")),
        ("treaty.enabled", "text", Text("Mass-lapse treaty", "Traité de rachat massif")),
        ("repo.enabled", "text", Text("Repos", "Mises en pension")),
    ),
}
# A setting that the run did not use, because one of these was given, is not shown.
_REPLACED_BY = {
    "esg.scenarios": ("inputs.scenarios",),
    "esg.equity_volatility": ("inputs.scenarios", "inputs.equity_volatilities", "esg.equity_implied_volatility"),
    "esg.property_volatility": ("inputs.scenarios",),
    "esg.inflation": ("inputs.scenarios", "inputs.inflation_swaps"),
}
_FUND: tuple[Entry, ...] = (
    ("ppb", "amount", Text("PPB", "PPB")),
    ("capitalisation_reserve", "amount", Text("Capitalisation reserve", "Réserve de capitalisation")),
    ("last_credited_rate", "rate", Text("Last credited rate", "Dernier taux servi")),
    ("dividend_yield", "rate", Text("Dividend yield", "Taux de dividende")),
    ("rent_yield", "rate", Text("Rent yield", "Taux de loyer")),
)
_CHOICES = {
    "none": Text("None", "Aucun"),
    "instant": Text("At the closing date", "À la date d'arrêté"),
    "first_year": Text("During the first year", "Pendant la première année"),
    "drivers": Text("Run-off of each risk", "Écoulement par risque"),
    "proportional": Text("Run-off with the best estimate", "Écoulement proportionnel"),
    "simplified": Text("Simplified method", "Méthode simplifiée"),
    "flat": Text("Flat share of the PPB", "Part forfaitaire de la PPB"),
    "duration": Text("Duration", "Duration"),
    "market": Text("Market rate", "Taux de marché"),
    "blend": Text("Blend of a benchmark and the credited rate", "Moyenne d'une référence et du taux servi"),
    "capped": Text("Capped blend", "Moyenne plafonnée"),
    "fixed": Text("Fixed rate", "Taux fixe"),
    "regression": Text("Regression", "Régression"),
    "corridor": Text("Corridor", "Corridor"),
    "power": Text("Power law", "Loi puissance"),
    "lower": Text("Lower bound", "Borne basse"),
    "mid": Text("Middle law", "Loi médiane"),
    "upper": Text("Upper bound", "Borne haute"),
}
_SETTING, _VALUE = Column(Text("Setting", "Paramètre"), "code", muted=True), Column(Text("Value", "Valeur"))


def section(run: StoredRun) -> Section:
    rows: list[Row] = []
    for group, entries in _GROUPS.items():
        rows.append(Row([group, "", ""], strong=True))
        rows += [
            Row([title, in_words(value, unit), key], 1)
            for key, unit, title in entries
            if (value := run.setting(key)) is not None and not any(map(run.setting, _REPLACED_BY.get(key, ())))
        ]
    note = Text("The workbook lists every setting.", "Le classeur donne la totalité des paramètres.")
    adjustments = list(_flat({key: run.setting(key) for key in ("shock", "adjust")}))
    blocks = [
        Table(Text("Main assumptions", "Principales hypothèses"), [Column(""), _VALUE, _SETTING], rows, note),
        _funds(run.setting("funds") or {}),
        Table(
            Text("Shocks and adjustments to the inputs", "Chocs et ajustements des données"),
            [_SETTING, _VALUE],
            adjustments,
        ),
        Table(
            Text("Every setting", "Tous les paramètres"),
            [_SETTING, _VALUE],
            list(_flat(run.run.settings)),
            workbook_only=True,
        ),
    ]
    return Section("assumptions", Text("Assumptions", "Hypothèses"), blocks)


def in_words(value: Any, unit: Unit = "number") -> Words | Value:
    match value:
        case bool():
            return Text("Yes", "Oui") if value else Text("No", "Non")
        case int() | float():
            return as_stated(value, "number" if unit == "text" else unit)
        case list():
            return joined(*(in_words(each, unit) for each in value), separator=" · ")
        case dict():
            stated = {key: each for key, each in value.items() if each is not None}
            return joined(*(joined(key, in_words(each, unit)) for key, each in stated.items()), separator=" · ")
    return _CHOICES.get(value, str(value))


def _funds(funds: Mapping[str, Mapping[str, Any]]) -> Table:
    def total(value: float | list[float] | None) -> float | None:
        return sum(value) if isinstance(value, list) else value

    rows = [[name, *(total(fund.get(key)) for key, _, _ in _FUND)] for name, fund in funds.items()]
    columns = [Column(Text("Fund", "Canton")), *(Column(title, unit) for _, unit, title in _FUND)]
    return Table(Text("Euro funds at the closing date", "Fonds en euros à la date d'arrêté"), columns, rows)


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[list[Cell]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif value is not None:
            plain = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            is_number = isinstance(value, int | float) and not isinstance(value, bool)
            yield [prefix + key, as_stated(value, "number") if is_number else plain]
