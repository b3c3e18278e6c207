"""The settings of `closing.toml`. A validator's message reads "what is wrong|the remedy"."""

import datetime
import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, Tag, field_validator, model_validator

from schemas.accounts import PPB_VINTAGES
from schemas.base import (
    Amount,
    Charge,
    Corridor,
    Flag,
    Number,
    OneOrMore,
    Rate,
    Rating,
    Section,
    Share,
    SignedShare,
    Spread,
    Years,
    parse_date,
)
from schemas.classes import EURO, RESERVED_PORTFOLIOS
from schemas.defences import Repo, Treaty
from schemas.problems import suggest
from schemas.tables import ADJUSTABLE


def _adds_to_one(mix: Mapping[str, float]) -> Mapping[str, float]:
    total = math.fsum(mix.values())
    if abs(total - 1) > 1e-6:
        raise ValueError(f"the weights add to {total:g}|Give shares that add to 1")
    return mix


FileName = Annotated[str, Field(min_length=1)]
Volatility = Annotated[float, Field(strict=True, ge=0, le=1)]
Pool = Literal["sovereign", "corporate", "equity", "property", "cash"]
UnitClass = Literal["equity_1", "equity_2", "infrastructure", "infrastructure_corporate", "property", "bonds", "cash"]
LapseLaw = Annotated[
    Annotated[Literal["none", "lower", "mid", "upper"], Tag("<name>")] | Annotated[Corridor, Tag("<corridor>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<corridor>"),
]


class Inputs(Section):
    """Input files, by paths relative to `closing.toml`."""

    model_points: FileName = "model_points.csv"
    """The contracts."""
    assets: FileName = "assets.csv"
    """The assets of the euro funds and of the shareholder."""
    lapses: FileName = "lapses.csv"
    """Structural lapse rates by seniority."""
    mortality: FileName = "TH-TF-00-02"
    """The built-in table `TH-TF-00-02`, or a file."""
    curve: FileName = "curve.csv"
    """Spot rates or swap rates as CSV, or EIOPA's workbook or zip."""
    swaptions: str | None = None
    """At-the-money volatilities, expiries down and tenors across."""
    balance_sheet: str | None = None
    """Other assets and liabilities, subordinated debt included."""
    lapse_history: str | None = None
    """Past lapse rates, to price the treaty on."""


class OwnAdjustment(Section):
    """What the firm's own volatility adjustment is made from, under the 2027 rules."""

    risk_corrected_spread: Spread
    """EIOPA's risk-corrected spread for the euro."""
    country_spread: Spread = 0.0
    """EIOPA's risk-corrected spread for the firm's country, for the macro adjustment."""
    country_debt_share: Share = 1.0
    """Share of debt in the country's reference portfolio."""
    own_spread: Spread | None = None
    """Risk-corrected spread of the firm's own portfolio, where its use is approved. It excludes the macro part."""
    sensitivity_ratio: Share | None = None
    """The credit spread sensitivity ratio. Left out, it is computed by two projections."""


class Market(Section):
    """Market data beside the curve."""

    volatility_adjustment: Flag = False
    """Discount with the volatility adjustment. The ratio is then also given without it."""
    volatility_adjustment_rate: Spread | None = None
    """The adjustment, where the curve file holds no adjusted curve. Left out: EIOPA's, at the dates bilan knows."""
    own_adjustment: OwnAdjustment | None = None
    """Under the 2027 rules, compute the firm's own adjustment."""
    symmetric_adjustment: Annotated[float, Field(strict=True, ge=-0.13, le=0.13)] | None = None
    """EIOPA's symmetric adjustment of the equity shock. Left out, it is 0 and a closing with equities warns."""
    ufr: Annotated[float, Field(strict=True, ge=0, le=0.1)] | None = None
    """Ultimate forward rate. Left out: the workbook's, or else EIOPA's for the year."""
    credit_risk_adjustment: Annotated[float, Field(strict=True, ge=0, le=0.01)] | None = None
    """Taken off swap rates. Left out: EIOPA's for the year."""
    accept_curve_date: Flag = False
    """Go on, with a warning, when EIOPA's file is of another date than the closing."""
    extrapolation_phase_in: Flag = False
    """Under the 2027 rules, phase in the convergence speed, where that is approved."""

    def for_curves(self) -> "Market":
        """Only what building a curve reads, so that other changes leave its cache key alone."""
        read = {"volatility_adjustment_rate", "ufr", "credit_risk_adjustment", "extrapolation_phase_in"}
        return Market(**self.model_dump(include=read))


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


class Fund(Section):
    """A euro fund. Each fund that holds euro reserves needs its section."""

    ppb: Annotated[tuple[Amount, ...], OneOrMore] = (0.0,) * PPB_VINTAGES
    """Profit-sharing reserve: one amount, spread evenly, or eight vintages, the oldest first."""
    capitalisation_reserve: Amount = 0.0
    """Opening capitalisation reserve."""
    pre: Amount = 0.0
    """Opening liquidity-risk provision (PRE)."""
    last_credited_rate: Rate | None = None
    """Net rate credited last year. Left out, it is the expected rate, so year 1 opens with no gap."""
    dividend_yield: Annotated[float, Field(strict=True, ge=0, le=0.25)] = 0.025
    """Dividends, on the opening value of equities."""
    rent_yield: Annotated[float, Field(strict=True, ge=0, le=0.25)] = 0.03
    """Rents, on the opening value of property."""
    target_mix: Annotated[dict[Pool, Share], AfterValidator(_adds_to_one)] | None = None
    """Shares of market value that the fund returns to each year. Left out: its mix at the closing date."""
    reinvestment_maturity: Annotated[int, Field(strict=True, ge=1, le=30)] = 10
    """Years to maturity of the par bonds bought."""
    margin_limit: Charge = 0.0
    """The most that the insurer gives up to reach the expected rate, as a rate on reserves."""
    accept_imbalance: Flag = False
    """Go on although book assets and liabilities differ by more than 5%."""

    @field_validator("ppb")
    @classmethod
    def _vintages(cls, ppb: tuple[float, ...]) -> tuple[float, ...]:
        if len(ppb) not in (1, PPB_VINTAGES):
            raise ValueError(f"there are {len(ppb)} vintages|Give one amount, or eight with the oldest first")
        return ppb if len(ppb) > 1 else (ppb[0] / PPB_VINTAGES,) * PPB_VINTAGES


class UnitLinked(Section):
    """What unit-linked reserves are invested in."""

    mix: Annotated[dict[UnitClass, Share], AfterValidator(_adds_to_one)] | None = None
    """Shares by class, restored each year. Needed when there are unit-linked reserves."""
    bond_duration: Annotated[int, Field(strict=True, ge=1, le=29)] = 6
    """Duration of `bonds` in the mix."""
    bond_rating: Rating = "A"
    """Rating of `bonds`, and of the money-market paper behind `cash`."""
    retrocessions: Charge = 0.0
    """Received from fund managers, as a rate on opening reserves. They count as a negative expense, and are not shocked."""
    currencies: dict[Annotated[str, Field(pattern="^[A-Z]{3}$")], Share] = Field(default_factory=dict)
    """Shares held in foreign currencies, such as `{ USD = 0.2 }`."""

    @field_validator("currencies")
    @classmethod
    def _foreign(cls, shares: dict[str, float]) -> dict[str, float]:
        if EURO in shares or math.fsum(shares.values()) > 1:
            raise ValueError("these are not shares in foreign currencies|Leave EUR out, and keep the sum within 1")
        return shares


class Expenses(Section):
    """Yearly expenses, on euro and unit-linked business alike. All three must be stated."""

    per_policy: Amount
    """Per policy in force at the start of the year, at the closing date's prices."""
    on_reserves: Charge
    """Rate on opening reserves."""
    on_assets: Charge
    """Investment expenses, as a rate on the opening market value of assets."""


class Switching(Section):
    """Switches between euro and unit-linked."""

    law: Literal["none"] = "none"
    """No switching law is available."""


class Behaviour(Section):
    """How policyholders react."""

    dynamic_lapse: LapseLaw = "mid"
    """`none`, one of the ACPR's laws (`lower`, `mid`, `upper`), or the six parameters of a corridor."""
    opening_expected_rate: Rate | None = None
    """The rate that policyholders expected last year. Left out: the curve's 10-year rate."""
    mass_lapse_timing: Literal["instant", "first_year"] = "instant"
    """The mass lapse is paid at once, as the regulation has it, or is the whole lapse rate of year 1."""
    switching: Switching = Switching()


class Tax(Section):
    """Corporate tax and social levies."""

    rate: Annotated[float, Field(strict=True, ge=0, le=0.9)] = 0.25825
    """Corporate tax rate."""
    social_levies: Share = 0.172
    """Withheld each year from interest credited to euro reserves."""
    carry_losses_forward: Flag = True
    """Set a year's loss against later profits. If false, a loss earns an immediate refund."""
    opening_losses: Amount = 0.0
    """Tax losses brought forward."""


class Operational(Section):
    """Last year's volumes, for operational risk."""

    premiums: Amount | None = None
    """Premiums earned in the last 12 months, unit-linked excluded. Left out, they are 0, with a warning."""
    previous_premiums: Amount | None = None
    """The same, in the 12 months before. Needed when there are premiums."""
    unit_linked_premiums: Amount = 0.0
    """Unit-linked premiums of the last 12 months. They are reported, and bear no charge."""
    previous_unit_linked_premiums: Amount = 0.0
    """The same, in the 12 months before."""
    unit_linked_expenses: Amount | None = None
    """Unit-linked expenses of the last 12 months. Left out: a year of `[expenses]` on the book at the closing date."""


class RiskMargin(Section):
    """The risk margin."""

    method: Literal["drivers", "proportional", "duration"] = "drivers"
    """Run each sub-module off with its own driver, or the whole SCR with the best estimate, or use the duration."""


class OwnFunds(Section):
    """Own-fund items."""

    share_capital: Amount = 0.0
    """Ordinary share capital. It is shown apart from the reconciliation reserve and does not change the total."""
    share_premium: Amount = 0.0
    """Share premium account, likewise."""
    initial_fund: Amount = 0.0
    """Initial fund of a mutual, likewise."""
    foreseeable_dividends: Amount = 0.0
    """Deducted from own funds."""
    recoverable_tax_assets: Amount = 0.0
    """Deferred tax assets that future profits are shown to recover, before or after the SCR's loss."""
    surplus_funds: Literal["none", "simplified", "flat"] = "none"
    """Count the admissible PPB as own funds, valued by the simplified method or at a flat share."""
    ppb_committed: Amount = 0.0
    """PPB already allotted or budgeted for guaranteed rates, which is not admissible as surplus funds."""


class Liquidity(Section):
    """The liquidity indicators."""

    mass_lapse: Annotated[float, Field(strict=True, ge=0, le=0.99)] | None = None
    """Share of all contracts that lapse, in the indicators after a mass lapse. Left out: the standard formula's."""


class Adjustment(Section):
    """A change to every row of an input column. A plain number sets it."""

    set: Number | None = None
    """The new value."""
    scale: Number = 1.0
    """Then multiply by this."""
    add: Number = 0.0
    """Then add this."""

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Adjustment) else {"set": value}


class Settings(Section):
    """Everything in `closing.toml`."""

    entity: Annotated[str, Field(coerce_numbers_to_str=True)]
    """Name of the insurer."""
    date: datetime.date
    """The closing date."""
    rules: Literal["auto", "2026", "2027"] = "auto"
    """The rule set: chosen by the date, or `2026` or `2027`."""
    stress: FileName = "none"
    """`none`, the built-in `eiopa-2024`, or a stress file. The whole closing is run on the stressed balance sheet."""
    stress_scale: Annotated[float, Field(strict=True, ge=0, le=10)] = 1.0
    """Multiplies every change in the stress."""
    inputs: Inputs = Inputs()
    market: Market = Market()
    esg: Esg = Esg()
    funds: dict[str, Fund] = Field(default_factory=dict)
    unit_linked: UnitLinked = UnitLinked()
    expenses: Expenses
    behaviour: Behaviour = Behaviour()
    tax: Tax = Tax()
    operational: Operational = Operational()
    risk_margin: RiskMargin = RiskMargin()
    own_funds: OwnFunds = OwnFunds()
    treaty: Treaty = Treaty()
    repo: Repo = Repo()
    liquidity: Liquidity = Liquidity()
    adjust: dict[str, dict[str, Adjustment]] = Field(default_factory=dict)
    """Changes to input columns, by table and column, such as `adjust.model_points.guaranteed_rate = 0`."""

    @field_validator("adjust")
    @classmethod
    def _known_columns(cls, changes: dict[str, dict[str, Adjustment]]) -> dict[str, dict[str, Adjustment]]:
        for table, columns in changes.items():
            if table not in ADJUSTABLE:
                raise ValueError(f"`{table}` is not a table that can be adjusted|{suggest(table, ADJUSTABLE)}")
            numeric = [column.name for column in ADJUSTABLE[table].columns if column.kind == "number"]
            for name in columns.keys() - numeric:
                raise ValueError(f"`{name}` is not a column of amounts or rates in {table}|{suggest(name, numeric)}")
        return changes

    @field_validator("rules", mode="before")
    @classmethod
    def _year_as_text(cls, value: Any) -> Any:
        return str(value) if isinstance(value, int) else value

    @field_validator("date", mode="before")
    @classmethod
    def _as_date(cls, value: Any) -> Any:
        return value if isinstance(value, datetime.date) else parse_date(str(value))

    @field_validator("funds")
    @classmethod
    def _free_names(cls, funds: dict[str, Fund]) -> dict[str, Fund]:
        for name in funds.keys() & RESERVED_PORTFOLIOS:
            raise ValueError(f"`{name}` is a reserved name|Give the fund another one")
        return funds
