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
    Metric(
        "esg.real_mean_reversion", "Mean reversion of real rates", "Retour à la moyenne des taux réels", unit="number"
    ),
    Metric("esg.real_volatility", "Volatility of real rates", "Volatilité des taux réels", unit="rate"),
    Metric("esg.index_volatility", "Volatility of the price index", "Volatilité de l'indice des prix", unit="rate"),
    Metric(
        "esg.nominal_real",
        "Correlation of nominal and real rates",
        "Corrélation des taux nominaux et réels",
        unit="number",
    ),
    Metric(
        "esg.inflation_volatility",
        "Standard deviation of mean inflation over ten years",
        "Écart type de l'inflation moyenne sur dix ans",
        unit="rate",
    ),
    Metric(
        "esg.cap_error",
        "Root mean square error on inflation option prices",
        "Erreur quadratique sur les options d'inflation",
        unit="rate",
    ),
    Metric("esg.trials", "Trials read from the scenario file", "Trajectoires lues dans le fichier", unit="number"),
)


FAMILIES = (Family("Market data", _MARKET_DATA),)
