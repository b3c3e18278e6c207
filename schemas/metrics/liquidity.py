"""Metrics of liquidity."""

from dataclasses import replace

from schemas.metrics.metric import BY_SUPPORT, Family, Metric

LIQUIDITY = (
    Metric("liquidity.liquid_assets", "Liquid assets", "Actifs liquides"),
    Metric("liquidity.liquid_liabilities", "Liquid liabilities", "Passifs liquides"),
    Metric(
        "liquidity.liquid_surrender_values",
        "Liquid liabilities at surrender value",
        "Passifs liquides en valeur de rachat",
    ),
    Metric(
        "liquidity.stock_ratio",
        "Liquid assets over liquid liabilities",
        "Actifs liquides sur passifs liquides",
        unit="ratio",
    ),
    Metric("liquidity.assets_ratio", "Liquid share of assets", "Part liquide de l'actif", unit="ratio"),
    Metric("liquidity.liabilities_ratio", "Liquid share of liabilities", "Part liquide du passif", unit="ratio"),
    Metric("liquidity.net_flow", "Net flow", "Flux net"),
    Metric("liquidity.net_flow_after_sales", "Net flow after sales and purchases", "Flux net après achats et ventes"),
    Metric("liquidity.flow_ratio", "Inflows over outflows", "Entrées sur sorties", unit="ratio"),
    Metric("liquidity.sustainability_amount", "Net flow plus liquid assets", "Flux net plus actifs liquides"),
    Metric("liquidity.sustainability", "Sustainability", "Soutenabilité", unit="ratio"),
    Metric("liquidity.position", "Liquidity position", "Position de liquidité"),
    Metric("liquidity.forced_sales", "Forced sales", "Ventes forcées"),
    Metric("liquidity.bond_sales", "Bonds sold", "Obligations vendues"),
)

_HORIZONS = (
    Metric(
        "liquidity.cash_horizon",
        "Months before the euro funds must sell",
        "Mois avant la première vente",
        unit="number",
    ),
    Metric("liquidity.survival_horizon", "Months of survival, up to 12", "Horizon de survie en mois", unit="number"),
)


def _after_mass_lapse(metrics: tuple[Metric, ...]) -> tuple[Metric, ...]:
    return tuple(
        replace(
            metric,
            name=metric.name.replace("liquidity.", "liquidity.mass_lapse."),
            english=f"{metric.english}, after a mass lapse",
            french=f"{metric.french}, après un rachat massif",
        )
        for metric in metrics
    )


FAMILIES = (
    Family("Liquidity in year 1", LIQUIDITY, BY_SUPPORT),
    Family("Liquidity in year 1, after a mass lapse", _after_mass_lapse(LIQUIDITY), BY_SUPPORT),
    Family("Monthly ladder", (*_HORIZONS, *_after_mass_lapse(_HORIZONS))),
)
