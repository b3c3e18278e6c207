"""Metrics of the mass-lapse treaty."""

from schemas.metrics.metric import BY_SUPPORT, Family, Metric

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


FAMILIES = (
    Family("Treaty", _TREATY),
    Family("Reinsurance recoverables", _CEDED, BY_SUPPORT),
)
