"""A forecast file: the series of a net-inflow forecast, its model and its shocks."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, model_validator

from schemas.base import FileName, Flag, Number, Section
from schemas.problems import suggest

NET_INFLOW = "net_inflow"
PERIODS_A_YEAR = {"quarterly": 4, "monthly": 12}
MOST_SERIES = 11  # the published critical values of the trace test stop there


def _is_period(text: str) -> str:
    if not re.fullmatch(r"\d{4}(Q[1-4]|-0[1-9]|-1[0-2])", text):
        raise ValueError(f"`{text}` is not a period|Write a quarter like 2020Q2, and a month like 2020-04")
    return text


Period = Annotated[str, AfterValidator(_is_period)]
Count = Annotated[int, Field(strict=True, ge=1)]
Lag = Annotated[int, Field(strict=True, ge=1, le=24)]


class Series(Section):
    """One series of the system."""

    file: FileName
    """A CSV file, or an export of Insee or the Banque de France as downloaded."""
    column: Annotated[str, Field(coerce_numbers_to_str=True)] | None = None
    """Where the file holds several series: this one's heading or code, or the end of its heading."""
    row: Count | None = None
    """Where the series run across the file and two share a heading: this one's line."""
    aggregate: Literal["sum", "mean", "last"]
    """How shorter periods make a longer one: `sum` for flows, `mean` for rates, `last` for an index."""
    transform: Literal["none", "log", "year_on_year"] = "none"
    """Model the level, its natural logarithm, or its change over a year in %."""
    scale: Annotated[Number, Field(gt=0)] = 1.0
    """Multiplies the file's values first: 0.001 turns millions into billions."""
    unit: str = ""
    """Shown in the report."""


class Model(Section):
    """The error-correction model."""

    max_lag: Lag = 4
    """The longest lag tried, in levels."""
    criterion: Literal["aic", "hq", "sc", "fpe"] = "aic"
    """The information criterion that chooses lags."""
    lag: Lag | None = None
    """Impose the system's lag in levels: 2 is one lagged difference."""
    rank: Annotated[int, Field(strict=True, ge=0)] | None = None
    """Impose the number of long-run relations. The tested one is still reported."""
    level: Literal[0.1, 0.05, 0.01] = 0.05  # type: ignore[valid-type]
    """The level of the tests: 0.1, 0.05 or 0.01."""
    small_sample: Flag = False
    """Decide the rank on the trace statistic times (T - series x lag) / T."""
    method: Literal["johansen", "engle_granger"] = "johansen"
    """Maximum likelihood, or two steps of least squares, which find one relation."""
    trend: Flag = True
    """A free constant, and a trend in the long-run relations. If false: a constant in the relations alone."""
    seasonal: Flag = False
    """Add centred seasonal dummies."""
    dummies: tuple[Period, ...] = ()
    """Periods to leave out of the fit with a dummy each, such as `["2020Q2", "2020Q3"]`."""

    @model_validator(mode="after")
    def _one_relation(self) -> "Model":
        if self.method == "engle_granger" and self.rank not in (None, 1):
            raise ValueError("Engle and Granger's method finds one relation|Leave `rank` out, or use `johansen`")
        return self


class Change(Section):
    """What a shock does to a series, as it is modelled."""

    scale: Number = 1.0
    """Multiply the baseline by this."""
    add: Number = 0.0
    """Then add this, in the series' own unit."""


class Shock(Section):
    """Some series are overwritten in the first periods of the baseline, and the forecast goes on from there."""

    series: Annotated[dict[str, Change], Field(min_length=1)]
    periods: Count = 2
    """How many periods are overwritten."""
    refit: Flag = False
    """Estimate the coefficients again with those periods. The model then learns from invented data."""


class Forecast(Section):
    title: str = "Net inflows"
    """Shown in the report."""
    simulated: Flag = False
    """The data are simulated. Every output then says so."""
    frequency: Literal["quarterly", "monthly"] = "quarterly"
    """The model's period. Series of shorter periods are aggregated."""
    start: Period | None = None
    """First period of the sample. Left out: the first that every series has."""
    end: Period | None = None
    """Last period of the sample. Left out: the last that every series has."""
    horizon: Annotated[int, Field(strict=True, ge=1, le=60)] = 8
    """Periods forecast."""
    min_training: Annotated[int, Field(strict=True, ge=20)] | None = None
    """Periods in the backtest's first window. Left out: ten years."""
    target: str | None = None
    """The series of net inflows. Leave it out to forecast premiums and benefits apart."""
    premiums: str | None = None
    """The series of premiums."""
    benefits: str | None = None
    """The series of benefits: surrenders and deaths, as positive amounts."""
    series: Annotated[dict[str, Series], Field(min_length=2, max_length=MOST_SERIES)]
    model: Model = Model()
    shocks: dict[str, Shock] = Field(default_factory=dict)

    @property
    def weights(self) -> dict[str, float]:
        """The net inflow, as a sum of series."""
        return {self.target: 1.0} if self.target else {str(self.premiums): 1.0, str(self.benefits): -1.0}

    @property
    def training(self) -> int:
        return self.min_training or 10 * PERIODS_A_YEAR[self.frequency]

    @model_validator(mode="after")
    def _has_target(self) -> "Forecast":
        parts = {self.premiums, self.benefits} - {None}
        if len(parts) != (0 if self.target else 2):
            raise ValueError("the net inflow is not defined once|Name `target`, or else `premiums` and `benefits`")
        for name in [*self.weights, *(name for shock in self.shocks.values() for name in shock.series)]:
            if name not in self.series:
                raise ValueError(f"there is no series `{name}`|{suggest(name, self.series)}")
        if NET_INFLOW in self.series and self.target != NET_INFLOW:
            raise ValueError(f"`{NET_INFLOW}` names the result|Make it the `target`, or rename that series")
        if any(self.series[name].transform != "none" for name in self.weights):
            raise ValueError("net inflows change sign, and are modelled in levels|Remove `transform` from the target")
        return self

    @model_validator(mode="after")
    def _consistent(self) -> "Forecast":
        for period in filter(None, (self.start, self.end, *self.model.dummies)):
            if ("Q" in period) != (self.frequency == "quarterly"):
                raise ValueError(f"`{period}` is not a {self.frequency} period|Write 2020Q2 or 2020-04 to match")
        if (self.model.rank or 0) > len(self.series):
            raise ValueError(f"the rank is above the number of series|Choose at most {len(self.series)}")
        for name, shock in self.shocks.items():
            if shock.periods >= self.horizon:
                raise ValueError(f"the shock `{name}` leaves nothing to forecast|Keep its `periods` under `horizon`")
        return self
