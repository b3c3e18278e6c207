"""The settings of the economic scenarios."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from schemas import limits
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

MeanReversion = Annotated[float, Field(strict=True, ge=0, le=2)]
RateVolatility = Annotated[float, Field(strict=True, ge=0, le=0.05)]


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


class Inflation(Section):
    """Random real rates and prices. Each of the first four parameters that is left out is calibrated on inflation caps."""

    enabled: Flag = False
    """If false, prices follow `esg.inflation` or the inflation swaps in every scenario."""
    real_mean_reversion: MeanReversion | None = None
    """Of the real short rate. With no caps: 0.08, and a warning."""
    real_volatility: RateVolatility | None = None
    """Of the real short rate. With no caps: 0.008, and a warning."""
    index_volatility: Annotated[float, Field(strict=True, ge=0, le=0.1)] | None = None
    """Of the price index itself. With no caps: 0.01, and a warning."""
    nominal_real: SignedShare | None = None
    """Correlation of the nominal and real short rates. With no caps: 0.6, and a warning."""
    nominal_index: SignedShare = 0.1
    """Correlation of the nominal short rate and the price index."""
    real_index: SignedShare = -0.2
    """Correlation of the real short rate and the price index."""
    equity_real: SignedShare | None = None
    """Correlation of equity and the real short rate. Left out: only what both share with the nominal rate."""
    equity_index: SignedShare | None = None
    """Correlation of equity and the price index, likewise."""
    property_real: SignedShare | None = None
    """Correlation of property and the real short rate, likewise."""
    property_index: SignedShare | None = None
    """Correlation of property and the price index, likewise."""
    volatility_scale: Annotated[float, Field(strict=True, ge=0, le=5)] = 1.0
    """Multiplies the volatility of inflation at every horizon, once calibrated. 0 is deterministic inflation."""


class Vendor(Section):
    """How to read `inputs.scenarios`."""

    steps_per_year: Annotated[int, Field(strict=True, ge=1, le=52)] | None = None
    """Time steps in a year, in a Barrie & Hibbert file. Left out, it is found from the deflators."""
    equity: str | None = None
    """Name of the index that equities follow. Left out: `E_EUR`, or SimBEL's first."""
    property: str | None = None
    """Name of the index that property follows. Left out: `P_EUR`, or SimBEL's first."""
    rebase: Flag = False
    """Rescale scenarios made on another curve to the closing's, with a warning. If false, they are refused."""


class Esg(Section):
    """The risk-neutral scenarios."""

    scenarios: Annotated[int, Field(strict=True, ge=2, le=limits.SCENARIOS)] = 1024
    """Number of scenarios. A power of two is the most accurate for its cost."""
    horizon: Years = 40
    """Years projected."""
    seed: Annotated[int, Field(strict=True, ge=0)] = 1
    """Seed of the Sobol scrambling."""
    mean_reversion: MeanReversion | None = None
    """Hull-White mean reversion. Left out, it is calibrated on the swaptions."""
    rate_volatility: RateVolatility | None = None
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
    """Yearly growth of the price index, where there are no inflation swaps."""
    correlations: Correlations = Correlations()
    jarrow_yildirim: Inflation = Inflation()
    vendor: Vendor = Vendor()
    accept_failed_tests: Flag = False
    """Go on, with a warning, when a scenario test fails."""

    def for_model(self) -> "Esg":
        """Only what the calibration reads, so that other changes leave its cache key alone."""
        return Esg(**self.model_dump(exclude={"scenarios", "seed", "accept_failed_tests", "vendor"}))

    def for_vendor(self) -> "Esg":
        """Likewise, for scenarios made elsewhere."""
        return Esg(**self.model_dump(include={"horizon", "inflation", "vendor", "accept_failed_tests"}))
