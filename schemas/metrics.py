"""The catalogue of metrics. Each is declared once here, for the terminal, the database and the docs.

Charges are positive and adjustments negative. "Art." is an article of Delegated Regulation (EU) 2015/35, "Dir." of
Directive 2009/138/EC.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

BASES = ("net", "gross")
MARKET_RISKS = ("interest", "equity", "property", "spread", "concentration", "currency")
LIFE_RISKS = ("mortality", "longevity", "expense", "lapse", "catastrophe")


@dataclass(frozen=True)
class Metric:
    name: str
    english: str
    french: str
    reference: str = ""
    unit: Literal["amount", "ratio", "rate", "years", "number"] = "amount"


# A suffix, and what it adds to the English and French labels.
Suffixes = dict[str, tuple[str, str]]

BY_BASIS: Suffixes = {"net": ("net", "net"), "gross": ("gross", "brut")}
BY_SUPPORT: Suffixes = {"euro": ("euro", "euros"), "unit_linked": ("unit-linked", "unités de compte")}
BY_LIFE_BASIS: Suffixes = {**BY_BASIS, "unit_linked": ("unit-linked alone", "unités de compte seules")}
BY_TIER: Suffixes = {
    "unrestricted": ("Tier 1 unrestricted", "niveau 1 non restreint"),
    "restricted": ("Tier 1 restricted", "niveau 1 restreint"),
    "tier_2": ("Tier 2", "niveau 2"),
    "tier_3": ("Tier 3", "niveau 3"),
}
BY_DEBT_TIER: Suffixes = {f"tier_{tier}": (f"Tier {tier}", f"niveau {tier}") for tier in (1, 2, 3)}
WITHOUT: Suffixes = {
    "without_va": ("without volatility adjustment", "sans correction pour volatilité"),
    "without_surplus_funds": ("without surplus funds", "sans fonds excédentaires"),
    "without_treaty": ("without the treaty", "sans le traité"),
}


@dataclass(frozen=True)
class Family:
    """Metrics that share their suffixes. With `alone`, each also exists without one."""

    title: str
    metrics: tuple[Metric, ...]
    suffixes: Suffixes | None = None
    alone: bool = True

    def __iter__(self) -> Iterator[Metric]:
        for metric in self.metrics:
            if self.alone:
                yield metric
            for suffix, (english, french) in (self.suffixes or {}).items():
                labels = {"english": f"{metric.english}, {english}", "french": f"{metric.french}, {french}"}
                yield replace(metric, name=f"{metric.name}.{suffix}", **labels)  # type: ignore[arg-type]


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
    Metric("fdb", "Future discretionary benefits", "Prestations discrétionnaires futures", "Art. 24, 25"),
    Metric("tvog", "Time value of options and guarantees", "Valeur temps des options et garanties", "Dir. 79"),
    Metric("pvfp", "Present value of future profits", "Valeur actuelle des profits futurs"),
    Metric("pv_tax", "Present value of future tax", "Valeur actuelle de l'impôt futur"),
    Metric("leakage", "Leakage", "Fuite de modèle", unit="rate"),
    Metric("vif", "Value in force", "Valeur du portefeuille"),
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

_MARKET = (
    Metric("scr.market.interest", "Interest rates", "Taux d'intérêt", "Art. 165"),
    Metric("scr.market.interest.up", "Rise in rates", "Hausse des taux", "Art. 166"),
    Metric("scr.market.interest.down", "Fall in rates", "Baisse des taux", "Art. 167"),
    Metric("scr.market.equity", "Equity", "Actions", "Art. 168"),
    Metric("scr.market.property", "Property", "Immobilier", "Art. 174"),
    Metric("scr.market.spread", "Spread", "Spread", "Art. 175"),
    Metric("scr.market.concentration", "Concentration", "Concentration", "Art. 182"),
    Metric("scr.market.currency", "Currency", "Change", "Art. 188"),
)

_LIFE = (
    Metric("scr.life.mortality", "Mortality", "Mortalité", "Art. 137"),
    Metric("scr.life.longevity", "Longevity", "Longévité", "Art. 138"),
    Metric("scr.life.expense", "Expenses", "Frais", "Art. 140"),
    Metric("scr.life.lapse", "Lapse", "Rachat", "Art. 142"),
    Metric("scr.life.lapse.up", "Rise in lapses", "Hausse des rachats", "Art. 142(2)"),
    Metric("scr.life.lapse.down", "Fall in lapses", "Baisse des rachats", "Art. 142(3)"),
    Metric("scr.life.lapse.mass", "Mass lapse", "Rachat massif", "Art. 142(6)"),
    Metric("scr.life.catastrophe", "Catastrophe", "Catastrophe", "Art. 143"),
)

_MODULES = (
    Metric("scr.market", "Market risk", "Risque de marché", "Art. 164"),
    Metric("scr.life", "Life risk", "Risque de souscription vie", "Art. 136"),
    Metric("scr.default", "Counterparty default risk", "Risque de contrepartie", "Art. 189"),
)

_ALLOCATIONS = tuple(
    Metric(f"allocation.{metric.name[4:]}", f"{metric.english}, allocated", f"{metric.french}, alloué")
    for metric in (*_MODULES, *_MARKET, *_LIFE)
    if metric.name.count(".") <= 2
)

_CAPITAL = (
    Metric(
        "scr.market.interest.up_kept",
        "1 if the rise in rates is the scenario kept",
        "1 si la hausse des taux est retenue",
        "Art. 165",
        "number",
    ),
    Metric("scr.default.type_1", "Default risk, type 1", "Risque de contrepartie, type 1", "Art. 200"),
    Metric("scr.default.type_2", "Default risk, type 2", "Risque de contrepartie, type 2", "Art. 202"),
    Metric(
        "scr.default.transferred",
        "Default risk in the risk margin",
        "Risque de contrepartie dans la marge de risque",
        "Art. 38",
    ),
    Metric("scr.intangible", "Intangible asset risk", "Risque sur actifs incorporels", "Art. 203"),
    Metric("scr.operational", "Operational risk", "Risque opérationnel", "Art. 204"),
    Metric("scr.operational.premiums", "Operational risk on premiums", "Risque opérationnel sur primes", "Art. 204(3)"),
    Metric(
        "scr.operational.provisions",
        "Operational risk on provisions",
        "Risque opérationnel sur provisions",
        "Art. 204(4)",
    ),
    Metric(
        "unit_linked_expenses",
        "Last year's unit-linked expenses",
        "Frais de l'exercice en unités de compte",
        "Art. 204(1)",
    ),
    Metric(
        "scr.adjustment.technical_provisions",
        "Absorbed by technical provisions",
        "Absorption par les provisions techniques",
        "Art. 206",
    ),
    Metric("scr.adjustment.deferred_tax", "Absorbed by deferred tax", "Absorption par les impôts différés", "Art. 207"),
    Metric("scr", "SCR", "Capital de solvabilité requis", "Dir. 103"),
    Metric("capital_at_risk", "Capital at risk", "Capital sous risque", "Art. 251"),
    Metric("mcr.linear", "Linear MCR", "MCR linéaire", "Art. 251"),
    Metric("mcr.combined", "MCR before its absolute floor", "MCR combiné", "Art. 248"),
    Metric("mcr", "MCR", "Minimum de capital requis", "Art. 248"),
    Metric("solvency_ratio", "Solvency ratio", "Ratio de solvabilité", "Dir. 100", "ratio"),
    Metric("mcr_ratio", "MCR ratio", "Ratio de couverture du MCR", "Dir. 128", "ratio"),
)

_OWN_FUNDS = (
    Metric("own_funds.basic", "Basic own funds", "Fonds propres de base", "Dir. 88"),
    Metric("own_funds", "Eligible own funds", "Fonds propres éligibles", "Art. 82"),
    Metric("own_funds.mcr", "Own funds eligible for the MCR", "Fonds propres éligibles au MCR", "Art. 82"),
)

_MARKET_DATA = (
    Metric("volatility_adjustment", "Volatility adjustment", "Correction pour volatilité", "Dir. 77d", "rate"),
    Metric(
        "volatility_adjustment.sensitivity_ratio",
        "Credit spread sensitivity ratio",
        "Ratio de sensibilité aux spreads",
        "Art. 51a",
        "ratio",
    ),
    Metric("esg.mean_reversion", "Hull-White mean reversion", "Retour à la moyenne de Hull-White", unit="number"),
    Metric("esg.rate_volatility", "Hull-White volatility", "Volatilité de Hull-White", unit="rate"),
    Metric(
        "esg.calibration_error",
        "Root mean square error on swaption volatilities",
        "Erreur quadratique sur les swaptions",
        unit="rate",
    ),
)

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


_TREATY = (
    Metric("treaty.capacity", "Treaty capacity", "Portée du traité"),
    Metric("treaty.be_at_attachment", "Best estimate at the attachment", "Meilleure estimation à la priorité"),
    Metric("treaty.be_at_detachment", "Best estimate at the detachment", "Meilleure estimation au plafond"),
    Metric("treaty.premium", "Premium of year 1", "Prime de la première année"),
    Metric("treaty.cost", "Present value of all premiums", "Valeur actuelle des primes"),
    Metric("treaty.premium_rate", "Premium rate", "Taux de prime", unit="rate"),
    Metric("treaty.pure_premium_rate", "Pure premium rate of the model", "Taux de prime pure du modèle", unit="rate"),
    Metric(
        "treaty.ordinary_lapse_rate",
        "The book's lapse rate in year 1",
        "Taux de rachat de la première année",
        unit="rate",
    ),
    Metric("treaty.jump_size", "Mean jump in lapses", "Saut moyen des rachats", unit="rate"),
    Metric(
        "treaty.lapse_quantile", "Highest lapse rate of a 1-in-200 year", "Taux de rachat bicentenaire", unit="rate"
    ),
    Metric(
        "treaty.indemnity",
        "Indemnity in a whole-book mass lapse",
        "Indemnité du rachat massif standard",
    ),
    Metric(
        "treaty.recovery",
        "Rise in the ceded best estimate in the mass lapse kept",
        "Hausse de la part cédée dans le rachat massif retenu",
    ),
    Metric("treaty.risk_mitigation", "Risk-mitigating effect", "Effet d'atténuation du risque", "Art. 196"),
    Metric(
        "treaty.default_charge",
        "Default risk on the reinsurer alone",
        "Risque de défaut du seul réassureur",
        "Art. 200",
    ),
    Metric("treaty.scr_saved", "SCR saved by the treaty", "SCR économisé par le traité"),
    Metric("treaty.capital_efficiency", "Premium over SCR saved", "Prime sur SCR économisé", unit="rate"),
)

_CEDED = (
    Metric("treaty.ceded_be", "Ceded best estimate", "Meilleure estimation cédée", "Art. 41"),
    Metric(
        "treaty.default_adjustment", "Adjustment for expected default", "Ajustement pour défaut attendu", "Art. 42, 61"
    ),
)

# Given again without the volatility adjustment, without surplus funds and without the treaty, where each is used.
RESTATED = ("be", "be.euro", "be.unit_linked", "risk_margin", "scr", "mcr", "own_funds", "solvency_ratio", "mcr_ratio")

_BASE = (
    Family("Balance sheet", _BALANCE_SHEET),
    Family("Technical provisions", _PROVISIONS, BY_SUPPORT),
    Family(
        "Subordinated debt",
        (Metric("liabilities.subordinated", "Subordinated debt", "Dettes subordonnées"),),
        BY_DEBT_TIER,
    ),
    Family("Market sub-modules", _MARKET, BY_BASIS, alone=False),
    Family("Life sub-modules", _LIFE, BY_LIFE_BASIS, alone=False),
    Family("Modules", (*_MODULES, Metric("bscr", "Basic SCR", "SCR de base", "Dir. 104")), BY_BASIS, alone=False),
    Family("Euler allocation of the basic SCR", _ALLOCATIONS, BY_BASIS, alone=False),
    Family("Capital", _CAPITAL),
    Family("Own funds", _OWN_FUNDS, BY_TIER),
    Family("Market data", _MARKET_DATA),
    Family("Liquidity in year 1", LIQUIDITY, BY_SUPPORT),
    Family("Liquidity in year 1, after a mass lapse", _after_mass_lapse(LIQUIDITY), BY_SUPPORT),
    Family("Monthly ladder", (*_HORIZONS, *_after_mass_lapse(_HORIZONS))),
    Family("Treaty", _TREATY),
    Family("Reinsurance recoverables", _CEDED, BY_SUPPORT),
)
_RESTATED = tuple(metric for family in _BASE for metric in family if metric.name in RESTATED)

FAMILIES = (*_BASE, Family("Restatements", _RESTATED, WITHOUT, alone=False))
CATALOGUE = {metric.name: metric for family in FAMILIES for metric in family}

SUB_MODULES = tuple(metric.name.removeprefix("scr.") for metric in (*_MARKET, *_LIFE))
