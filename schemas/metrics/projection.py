"""Metrics of switches and annuities."""

from schemas.metrics.metric import Family, Metric

FAMILIES = (
    Family(
        "Switches and annuities",
        (
            Metric(
                "switches",
                "Present value of switches from euro to unit-linked, net of those back",
                "Valeur actuelle des arbitrages nets vers les unités de compte",
            ),
            Metric("be.annuities", "Annuities in payment, within the euro best estimate", "Rentes en cours de service"),
        ),
    ),
)
