"""Metrics of the curve and the scenarios."""

from schemas.metrics.metric import Family, Metric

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


FAMILIES = (Family("Market data", _MARKET_DATA),)
