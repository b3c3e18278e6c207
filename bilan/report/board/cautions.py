"""Warnings, which a run stores in English, for a report in either language.

Those on the results, and the commonest on the inputs, are put into French here.
Any other is quoted as it stands, and the French report says so.
"""

import re
from collections.abc import Sequence

from bilan.report.board.document import Note
from bilan.report.board.words import Text, Words

_TITLE = Text("Warnings", "Avertissements")

# What may stand in each kind of gap in a message.
_GAPS = {"": r"(-?\d[\d,]*(?:\.\d+)?%?|SCR|MCR)", "file": r"(?P<file>.+?)(?:, row \d+)?", "name": "(?P<name>.+)"}
_FRENCH = {
    "{file}, row {}, column issuer: the line has no issuer, and is taken as a diversified pool with no concentration risk "
    "(and on {} more). Name the issuer of any single holding.": (
        "{file} : la ligne {} et {} autres n'ont pas d'émetteur. Elles sont traitées comme des paniers diversifiés, sans "
        "risque de concentration. Renseigner l'émetteur de tout titre détenu en direct."
    ),
    "{file}, setting esg.scenarios: {} scenarios give rough figures. Use 1024 or more for a filing.": (
        "{} scénarios ne donnent que des ordres de grandeur. En utiliser au moins 1\u202f024 pour une remise."
    ),
    "{file}, setting operational.premiums: last year's premiums are not stated, so operational risk is on provisions "
    "alone. State them, even if 0.": (
        "Les primes de l'exercice ne sont pas renseignées : le risque opérationnel ne repose que sur les provisions. "
        "Renseigner `operational.premiums`, même à 0."
    ),
    "{file}, setting market.symmetric_adjustment: it is not stated, so equities are shocked with an adjustment of 0. "
    "Give EIOPA's figure for the closing date.": (
        "L'ajustement symétrique n'est pas renseigné : le choc actions n'est pas ajusté. Indiquer dans "
        "`market.symmetric_adjustment` la valeur publiée par l'EIOPA à la date d'arrêté."
    ),
    "{file}, row {}, column issuer: the line has no issuer, and is taken as a diversified pool with no concentration risk. "
    "Name the issuer of any single holding.": (
        "{file} : la ligne {} n'a pas d'émetteur. Elle est traitée comme un panier diversifié, sans risque de "
        "concentration. Renseigner l'émetteur de tout titre détenu en direct."
    ),
    "{file}, setting market.own_adjustment: from 2027 the volatility adjustment is the firm's own, and the published or "
    "stated one is used instead. Give the risk-corrected spread.": (
        "À partir de 2027, la correction pour volatilité est propre à l'entreprise ; la valeur publiée ou saisie est "
        "utilisée à sa place. Renseigner le spread corrigé du risque dans `market.own_adjustment`."
    ),
    "The 2027 interest shocks need market rates past {} years, which a published curve does not give. All the weight is "
    "put on the {}-year point, and the central curve is used as it stands. Give swap rates with a `weight` column to follow "
    "the rule in full.": (
        "Les chocs de taux de 2027 demandent des taux de marché au-delà de {} ans, absents d'une courbe publiée. Tout le "
        "poids est mis sur le point à {} ans, et la courbe centrale est prise telle quelle. Fournir des taux swap avec une "
        "colonne `weight` pour appliquer la règle en entier."
    ),
    "{file}, setting funds.{name}: book assets of {} and liabilities of {} differ by {}. The gap is taken as the "
    "shareholder's opening surplus.": (
        "Canton {name} : l'actif comptable ({} €) et le passif ({} €) diffèrent de {}. L'écart est attribué à l'actionnaire."
    ),
    "Ring-fencing of `{name}`: its notional SCR is added to that of the remaining part with no diversification (Art. 217), "
    "which adds {} before tax. No own funds are restricted.": (
        "Cantonnement de « {name} » : son SCR notionnel s'ajoute sans diversification à celui de la part restante "
        "(art. 217), soit {} € de plus avant impôt. Aucun élément de fonds propres n'est restreint."
    ),
    "The SCR is 0, so there is no solvency ratio.": "Le SCR est nul : il n'y a pas de ratio de solvabilité.",
    "Eligible own funds of {} do not cover the {} of {}.": "Les fonds propres éligibles ({} €) ne couvrent pas le {} ({} €).",
    "Tier 1 own funds are under {} of the {}.": "Les fonds propres de niveau 1 sont inférieurs à {} du {}.",
    "{} of the best estimate is paid out at the horizon, so later profits, guarantees and capital costs are missing. "
    "Raise `esg.horizon`.": (
        "{} de la meilleure estimation est versé en fin de projection : les profits, garanties et coûts du capital "
        "ultérieurs sont ignorés. Allonger `esg.horizon`."
    ),
    "Leakage is {} of assets, with a standard error of {}. It is in the best estimate; more scenarios would shrink it.": (
        "La fuite de modèle vaut {} de l'actif, avec une erreur type de {}. Elle est incluse dans la meilleure "
        "estimation ; davantage de scénarios la réduiraient."
    ),
    "The solvency ratio has a standard error of {} points. Raise `esg.scenarios`.": (
        "L'erreur type du ratio de solvabilité est de {} points. Augmenter `esg.scenarios`."
    ),
    "Hull-White misses the swaption volatilities by {} basis points on average.": (
        "Le modèle de Hull-White s'écarte des volatilités de swaptions de {} points de base en moyenne."
    ),
    "The treaty covers less than 12 months, so it counts only pro rata (Art. 209(3)), and may be refused.": (
        "Le traité couvre moins de 12 mois : il n'est retenu qu'au prorata (art. 209, § 3) et peut être refusé."
    ),
    "The reinsurer may end the treaty with under 12 months' notice. Its relief is counted, but may be refused.": (
        "Le réassureur peut résilier avec un préavis de moins de 12 mois. L'allègement est retenu, mais peut être refusé."
    ),
    "The treaty pays all or nothing, so a lapse just under its attachment recovers nothing. It may be refused.": (
        "Le traité est en tout ou rien : des rachats juste sous la priorité ne sont pas indemnisés. Il peut être refusé."
    ),
    "The book's lapse rate in year 1 is {}, and the treaty is triggered and priced on a normal rate of {}. "
    "Check `treaty.best_estimate_rate`.": (
        "Le taux de rachat de la première année est de {}, alors que le traité est déclenché et tarifé sur un taux normal "
        "de {}. Vérifier `treaty.best_estimate_rate`."
    ),
    "The treaty has no capacity: a mass lapse between its two points costs the insurer nothing.": (
        "La portée du traité est nulle : un rachat massif entre la priorité et le plafond ne coûte rien à l'assureur."
    ),
    "The standard mass lapse uses only {} of the treaty's capacity.": (
        "Le rachat massif de la formule standard n'utilise que {} de la portée du traité."
    ),
    "Basis risk: at a {} mass lapse, the treaty pays {} less than the loss between its two points.": (
        "Risque de base : pour un rachat massif de {}, le traité verse {} € de moins que la perte dans la tranche."
    ),
    "Basis risk: at a {} mass lapse, the treaty pays {} more than the loss between its two points.": (
        "Risque de base : pour un rachat massif de {}, le traité verse {} € de plus que la perte dans la tranche."
    ),
}


def translated(warning: str) -> Words:
    """Only a whole message is matched, so a reworded one stays in English and is never mistranslated."""
    for english, french in _FRENCH.items():
        if found := re.fullmatch(re.sub(r"\\\{(\w*)\\\}", lambda gap: _GAPS[gap[1]], re.escape(english)), warning):
            named = found.re.groupindex.values()
            numbers = (_in_french(part) for index, part in enumerate(found.groups(), 1) if index not in named)
            pattern = french.format(*numbers, file="{file}", name="{name}")
            return Text("{warning}", pattern).fill(warning=warning, **found.groupdict())
    return warning


def _in_french(number: str) -> str:
    return number.replace(",", "\u202f").replace(".", ",").replace("%", " %").replace("-", "−")


def cautions(warnings: Sequence[str], title: Words = _TITLE) -> Note:
    if not warnings:
        return Note(Text("No warning was raised.", "Aucun avertissement n'a été émis."), tone="good")
    items = [translated(warning) for warning in warnings]
    quoted = [Text("{text}", "[en anglais] {text}").fill(text=item) for item in items if isinstance(item, str)]
    return Note(title, [*(item for item in items if isinstance(item, Text)), *quoted], "warning")
