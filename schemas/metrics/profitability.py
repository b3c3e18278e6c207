"""Metrics of profitability, and totals over the projection. None is regulatory."""

from schemas.metrics.metric import Family, Metric

_PROFITABILITY = (
    Metric("pvfp.to_reserves", "Future profits over reserves", "Profits futurs sur provisions", unit="rate"),
    Metric("vif.to_reserves", "Value in force over reserves", "Valeur du portefeuille sur provisions", unit="rate"),
    Metric("vif.to_scr", "Value in force over SCR", "Valeur du portefeuille sur SCR", unit="ratio"),
    Metric("lifetime.benefits", "Benefits and levies, undiscounted", "Prestations et prélèvements, non actualisés"),
    Metric("lifetime.profit_sharing", "Bonuses credited, undiscounted", "Participation versée, non actualisée"),
    Metric("lifetime.expenses", "Expenses, undiscounted", "Frais, non actualisés"),
    Metric("lifetime.credited_rate", "Mean credited rate", "Taux servi moyen", unit="rate"),
    Metric("lifetime.real_credited_rate", "Mean credited rate less inflation", "Taux servi réel moyen", unit="rate"),
)

FAMILIES = (Family("Profitability", _PROFITABILITY),)
