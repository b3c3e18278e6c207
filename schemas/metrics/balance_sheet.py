"""Metrics of the balance sheet."""

from schemas.metrics.metric import BY_DEBT_TIER, BY_SUPPORT, Family, Metric

_BALANCE_SHEET = (
    Metric("assets", "Assets, before deferred tax", "Actif, avant impôts différés", "Dir. 75"),
    Metric("assets.invested", "Investments and cash", "Placements et trésorerie", "Dir. 75"),
    Metric(
        "assets.projected",
        "Assets of the funds and of unit-linked contracts",
        "Actifs des cantons et des unités de compte",
    ),
    Metric("assets.unit_linked", "Unit-linked assets", "Actifs en unités de compte"),
    Metric("assets.other", "Other assets", "Autres actifs"),
    Metric("assets.intangible", "Intangible assets", "Immobilisations incorporelles", "Art. 12"),
    Metric("be.guaranteed", "Guaranteed best estimate", "Meilleure estimation garantie"),
    Metric("be.certainty_equivalent", "Best estimate on the forward curve", "Meilleure estimation en scénario central"),
    Metric(
        "be.at_horizon",
        "Share of the best estimate paid at the horizon",
        "Part versée en fin de projection",
        unit="ratio",
    ),
    Metric("be.duration", "Duration of the best estimate", "Duration de la meilleure estimation", unit="years"),
    Metric(
        "be.duration.euro",
        "Duration of the euro best estimate",
        "Duration de la meilleure estimation en euros",
        unit="years",
    ),
    Metric("be.expenses.euro", "Future expenses, euro", "Frais futurs, euros", "Art. 31"),
    Metric("be.expenses.unit_linked", "Future expenses, unit-linked", "Frais futurs, unités de compte", "Art. 31"),
    Metric(
        "be.annuities.level",
        "Best estimate of annuities without profit sharing",
        "Meilleure estimation des rentes sans participation",
        "Art. 251",
    ),
    Metric("fdb", "Future discretionary benefits", "Prestations discrétionnaires futures", "Art. 24, 25"),
    Metric("tvog", "Time value of options and guarantees", "Valeur temps des options et garanties", "Dir. 79"),
    Metric("pvfp", "Present value of future profits", "Valeur actuelle des profits futurs"),
    Metric("pv_tax", "Present value of future tax", "Valeur actuelle de l'impôt futur"),
    Metric("leakage", "Leakage", "Fuite de modèle", unit="rate"),
    Metric("vif", "Value in force (VIF)", "Valeur du portefeuille (VIF)"),
    Metric(
        "risk_margin.opening_scr", "SCR of the reference undertaking", "SCR de l'entreprise de référence", "Art. 38"
    ),
    Metric("deferred_tax", "Net deferred tax liability", "Impôts différés passifs nets", "Art. 15"),
    Metric("liabilities.other", "Other liabilities", "Autres passifs"),
    Metric("net_assets", "Excess of assets over liabilities", "Excédent d'actif sur passif", "Dir. 88"),
    Metric("surplus_funds", "Surplus funds", "Fonds excédentaires", "Dir. 91"),
    Metric("statutory.net_assets", "Statutory net assets", "Capitaux propres comptables"),
    Metric("statutory.reserves.euro", "Euro reserves", "Provisions mathématiques en euros"),
    Metric("statutory.reserves.unit_linked", "Unit-linked reserves", "Provisions mathématiques en unités de compte"),
    Metric("surrender_value.euro", "Surrender values, euro", "Valeurs de rachat, euros"),
    Metric("statutory.ppb", "Profit-sharing reserve", "Provision pour participation aux bénéfices", "A132-16"),
    Metric(
        "statutory.ppb_not_due", "Profit-sharing reserve not due next year", "PPB non exigible dans l'année", "A132-16"
    ),
    Metric("statutory.pre", "Liquidity-risk provision", "Provision pour risque d'exigibilité", "R343-5"),
)

_PROVISIONS = (
    Metric("be", "Best estimate", "Meilleure estimation", "Dir. 77(2)"),
    Metric("risk_margin", "Risk margin", "Marge de risque", "Art. 37"),
)


FAMILIES = (
    Family("Balance sheet", _BALANCE_SHEET),
    Family("Technical provisions", _PROVISIONS, BY_SUPPORT),
    Family(
        "Subordinated debt",
        (Metric("liabilities.subordinated", "Subordinated debt", "Dettes subordonnées"),),
        BY_DEBT_TIER,
    ),
)
