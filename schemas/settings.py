"""The settings of `closing.toml`. A validator's message reads "what is wrong|the remedy"."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from schemas.base import (
    Amount,
    FileName,
    Flag,
    Number,
    Section,
    Share,
    Spread,
    parse_date,
)
from schemas.behaviour import Behaviour
from schemas.classes import RESERVED_PORTFOLIOS
from schemas.defences import Repo, Treaty
from schemas.esg import Esg
from schemas.eurocroissance import Eurocroissance, Monthly
from schemas.funds import Expenses, Fund, UnitLinked
from schemas.inputs import Columns, Formats, Inputs
from schemas.mortality import MortalityBasis
from schemas.outlook import Outlook
from schemas.problems import suggest
from schemas.stress import Stress
from schemas.tables import ADJUSTABLE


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
    ring_fencing: Literal["separate", "immaterial"] = "separate"
    """Eurocroissance funds have a notional SCR of their own, or, if immaterial, diversify with the rest of the business."""


class Liquidity(Section):
    """The liquidity indicators."""

    mass_lapse: Annotated[float, Field(strict=True, ge=0, le=0.99)] | None = None
    """Share of all contracts that lapse, in the indicators after a mass lapse. Left out: the standard formula's."""


class Outputs(Section):
    """What a closing writes beside its figures."""

    contracts: Flag = True
    """Keep each contract's best estimate. It takes about 50 MB for a million contracts, in each case of a campaign."""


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
    shock: Stress | None = None
    """A stress written in place, with a stress file's sections. It comes after `stress`, and is not scaled."""
    inputs: Inputs = Inputs()
    columns: Columns = Field(default_factory=dict)
    """A column's header, where it has another: `euro_reserve = "Encours"`, or for one input under `[columns.assets]`."""
    formats: Formats = Field(default_factory=dict)
    """How an input is written, where its file leaves a doubt, such as `formats.assets.decimal = ","`."""
    mortality: MortalityBasis = MortalityBasis()
    annuity_mortality: MortalityBasis = MortalityBasis()
    market: Market = Market()
    esg: Esg = Esg()
    funds: dict[str, Fund] = Field(default_factory=dict)
    eurocroissance: dict[str, Eurocroissance] = Field(default_factory=dict)
    monthly: Monthly = Monthly()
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
    outlook: Outlook = Outlook()
    outputs: Outputs = Outputs()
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

    @model_validator(mode="after")
    def _switches_have_funds(self) -> "Settings":
        self.behaviour.check_against(self.unit_linked)
        return self
