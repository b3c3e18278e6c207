"""Metrics of the SCR, the MCR and own funds."""

from schemas.metrics.metric import BY_BASIS, BY_LIFE_BASIS, BY_TIER, Family, Metric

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


FAMILIES = (
    Family("Market sub-modules", _MARKET, BY_BASIS, alone=False),
    Family("Life sub-modules", _LIFE, BY_LIFE_BASIS, alone=False),
    Family("Modules", (*_MODULES, Metric("bscr", "Basic SCR", "SCR de base", "Dir. 104")), BY_BASIS, alone=False),
    Family("Euler allocation of the basic SCR", _ALLOCATIONS, BY_BASIS, alone=False),
    Family("Capital", _CAPITAL),
    Family("Own funds", _OWN_FUNDS, BY_TIER),
)

SUB_MODULES = tuple(metric.name.removeprefix("scr.") for metric in (*_MARKET, *_LIFE))
