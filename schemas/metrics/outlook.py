"""The figures of the projected solvency. They describe a year's roll or compare year-ends, and are not those of a run."""

from schemas.metrics.metric import Metric

# The metrics of each year-end's run that an outlook keeps beside its own.
KEPT = (
    *(
        "solvency_ratio",
        "mcr_ratio",
        "own_funds",
        "scr",
        "scr.market.net",
        "scr.life.net",
        "assets",
        "be",
        "risk_margin",
    ),
    *("vif", "statutory.reserves.euro", "statutory.reserves.unit_linked", "statutory.ppb"),
)

YEAR_END = (
    Metric("nav", "Net asset value, before tax and risk margin", "Actif net, avant impôt et marge de risque"),
    Metric("nav.to_scr", "Net asset value over SCR", "Actif net sur SCR", unit="ratio"),
    Metric("nav.to_reserves", "Net asset value over reserves", "Actif net sur provisions", unit="rate"),
    Metric("scr.to_reserves", "SCR over reserves", "SCR sur provisions", unit="rate"),
    Metric(
        "capital_need.to_reserves",
        "SCR less net asset value, over reserves",
        "Besoin en capital sur provisions",
        unit="rate",
    ),
)

YEAR = (
    Metric("year.one_year_rate", "One-year rate", "Taux à un an", unit="rate"),
    Metric("year.equity_return", "Return on equities", "Rendement des actions", unit="rate"),
    Metric("year.property_return", "Return on property", "Rendement de l'immobilier", unit="rate"),
    Metric("year.credited_rate", "Credited rate", "Taux servi", unit="rate"),
    Metric("year.premiums", "Premiums", "Primes"),
    Metric("year.benefits", "Benefits and levies", "Prestations et prélèvements"),
    Metric("year.switches", "Net switches to unit-linked", "Arbitrages nets vers les unités de compte"),
    Metric(
        "year.expenses",
        "Expenses and acquisition costs, less retrocessions",
        "Frais et coûts d'acquisition, nets des rétrocessions",
    ),
    Metric("year.treaty", "Treaty recoveries less premium", "Récupérations du traité, moins sa prime"),
    Metric("year.result", "Result before tax", "Résultat avant impôt"),
    Metric("year.tax", "Tax", "Impôt"),
    Metric("year.dividends", "Dividends", "Dividendes"),
)

FIGURES = {metric.name: metric for metric in (*YEAR_END, *YEAR)}
