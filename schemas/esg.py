"""The settings of the economic scenarios."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from schemas.base import (
    Charge,
    Flag,
    OneOrMore,
    Rate,
    Section,
    SignedShare,
    Volatility,
    Years,
)


class Correlations(Section):
    """Correlations between the drivers of the scenarios."""

    equity_property: SignedShare = 0.5
    """Between the equity and property indices."""
    equity_rates: SignedShare = 0.0
    """Between the equity index and the short rate."""
    property_rates: SignedShare = 0.0
    """Between the property index and the short rate."""

    @model_validator(mode="after")
    def _possible(self) -> "Correlations":
        a, b, c = self.equity_property, self.equity_rates, self.property_rates
        if 1 + 2 * a * b * c - a * a - b * b - c * c <= 1e-12:
            raise ValueError("the correlation matrix is not positive definite|Choose weaker or consistent correlations")
        return self


class Esg(Section):
    """The risk-neutral scenarios."""

    scenarios: Annotated[int, Field(strict=True, ge=2, le=131_072)] = 1024
    """Number of scenarios. A power of two is the most accurate for its cost."""
    horizon: Years = 40
    """Years projected."""
    seed: Annotated[int, Field(strict=True, ge=0)] = 1
    """Seed of the Sobol scrambling."""
    mean_reversion: Annotated[float, Field(strict=True, ge=0, le=2)] | None = None
    """Hull-White mean reversion. Left out, it is calibrated on the swaptions."""
    rate_volatility: Annotated[float, Field(strict=True, ge=0, le=0.05)] | None = None
    """Hull-White volatility. Left out, it is calibrated on the swaptions."""
    swaption_quotes: Literal["normal", "lognormal"] = "normal"
    """How the swaption volatilities are quoted."""
    swaption_shift: Charge = 0.0
    """Shift of lognormal quotes."""
    equity_volatility: Annotated[tuple[Volatility, ...], OneOrMore, Field(min_length=1)] = (0.2,)
    """Volatility of the equity index itself: one number, or one a year, the last holding from then on."""
    equity_implied_volatility: dict[Annotated[int, Field(ge=1, le=100)], Volatility] = Field(default_factory=dict)
    """At-the-money implied volatilities by maturity in years. If given, they replace `equity_volatility`."""
    property_volatility: Volatility = 0.1
    """Volatility of the property index."""
    inflation: Rate = 0.02
    """Yearly growth of the price index, which expenses per policy follow."""
    correlations: Correlations = Correlations()
    accept_failed_tests: Flag = False
    """Go on, with a warning, when a scenario test fails."""

    def for_model(self) -> "Esg":
        """Only what the calibration reads, so that other changes leave its cache key alone."""
        return Esg(**self.model_dump(exclude={"scenarios", "seed", "accept_failed_tests"}))
