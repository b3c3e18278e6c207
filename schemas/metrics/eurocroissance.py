"""Metrics of eurocroissance funds, all together. A closing without one has none of them."""

from typing import Any

from schemas.metrics.metric import Family, Metric, Suffixes


def _own(name: str, english: str, french: str, reference: str = "", **options: Any) -> Metric:
    return Metric(f"eurocroissance.{name}", english, french, reference, **options)


_BY_PROJECTION: Suffixes = {
    "real_world": ("real world", "monde réel"),
    "sudden_move": ("after the sudden move", "après le choc soudain"),
}
_QUANTILES = {"q005": "0.5", "q05": "5", "q25": "25", "q50": "50", "q75": "75", "q95": "95", "q995": "99.5"}

_ACCOUNTS = (
    Metric("assets.ring_fenced", "Assets of the eurocroissance funds", "Actifs des fonds eurocroissance"),
    Metric("be.ring_fenced", "Best estimate, eurocroissance", "Meilleure estimation, eurocroissance", "Dir. 77(2)"),
    Metric("fdb.ring_fenced", "Discretionary benefits, eurocroissance", "Prestations discrétionnaires, eurocroissance"),
    Metric("statutory.eurocroissance", "Other eurocroissance provisions", "Autres provisions eurocroissance"),
    _own("premiums", "Premiums in force", "Primes en cours"),
    _own("guarantees", "Capital guaranteed at term", "Capital garanti au terme"),
    _own("guarantee_level", "Guarantee level", "Niveau de garantie", unit="ratio"),
    _own("mathematical_provision", "Mathematical provision", "Provision mathématique", "A134-1"),
    _own("diversification_provision", "Diversification provision", "Provision de diversification", "A134-5"),
    _own("collective_provision", "Deferred collective provision", "Provision collective de diversification différée"),
    _own("term_provision", "Term-guarantee provision", "Provision pour garantie à terme", "A134-2"),
)

_CAPITAL = (
    Metric("scr.notional.ring_fenced", "Notional basic SCR, eurocroissance", "SCR de base notionnel, eurocroissance"),
    Metric("scr.notional.remaining", "Notional basic SCR, remaining part", "SCR de base notionnel, part restante"),
    Metric("scr.ring_fencing", "Adjustment for ring-fencing", "Ajustement dû au cantonnement", "Art. 217"),
    _own("scr", "Share of the SCR", "Quote-part du SCR"),
    _own("scr_to_premiums", "SCR over premiums", "SCR rapporté aux primes", unit="rate"),
    _own("self_financed_scr", "Future margins after tax", "SCR autofinancé"),
    _own("shareholder_scr", "SCR less future margins", "SCR actionnaire"),
)

_INDICATORS = (
    _own("return", "Yearly return if held to term", "Rendement annuel jusqu'au terme", unit="rate"),
    *(
        _own(
            f"return.{name}",
            f"Return, {level}% quantile",
            f"Rendement, quantile {level.replace('.', ',')} %",
            unit="rate",
        )
        for name, level in _QUANTILES.items()
    ),
    _own("loss_probability", "Chance of ending under the premium", "Probabilité de perte au terme", unit="rate"),
    _own("final_value", "Value if held to term", "Valeur au terme"),
    _own("final_mathematical_provision", "Mathematical provision at term", "Provision mathématique au terme"),
    _own("final_diversification_provision", "Units and top-ups at term", "Parts et compléments au terme"),
    _own("policy_deaths", "Number of deaths", "Nombre de décès", unit="number"),
    _own("policy_lapses", "Number of surrenders", "Nombre de rachats totaux", unit="number"),
    _own("policy_maturities", "Number of maturities", "Nombre de contrats au terme", unit="number"),
    _own("growth_share", "Mean share of equities and property", "Part moyenne d'actions et d'immobilier", unit="rate"),
    _own("fees", "Fees", "Frais de gestion"),
    _own("levies", "Insurer's share of results", "Quote-part de l'assureur"),
    _own("injections", "Injections", "Apports de fonds propres", "L134-3"),
    _own("clawback", "Injections taken back", "Apports repris", "L134-3"),
    _own("net_injections", "Injections not taken back", "Apports non repris"),
    _own("injection_probability", "Chance of an injection", "Probabilité d'un apport", unit="rate"),
    _own("injections.q995", "Injections, 99.5% quantile", "Apports, quantile 99,5 %"),
    _own("first_injection", "Earliest injection in any scenario", "Premier apport, tous scénarios", unit="years"),
    _own("top_ups", "Top-ups at term", "Compléments versés au terme", "R134-6"),
    _own("peak_term_provision", "Highest term-guarantee provision", "Provision pour garantie à terme maximale"),
)

_JUMPS = (
    Metric("monthly.jump_intensity", "Equity jumps a year", "Sauts des actions par an", unit="number"),
    Metric("monthly.jump_size", "Standard deviation of a jump", "Écart type d'un saut", unit="rate"),
    Metric("monthly.history_volatility", "Volatility of the index history", "Volatilité historique", unit="rate"),
)

FAMILIES = (
    Family("Eurocroissance: provisions", _ACCOUNTS),
    Family("Eurocroissance: capital", _CAPITAL),
    Family("Eurocroissance: undiscounted means over scenarios", _INDICATORS, _BY_PROJECTION),
    Family("Monthly scenarios", _JUMPS),
)
