"""The shape of a rule set. The values, each with its article, are in data/rules."""

import datetime
from typing import Literal

from pydantic import Field

from schemas.base import Corridor, Section


class Correlation(Section):
    risks: tuple[str, ...]
    matrix: tuple[tuple[float, ...], ...]


class CurveRule(Section):
    method: Literal["smith_wilson", "smoothing"]
    last_liquid_point: int
    convergence_point: int
    convergence_tolerance: float
    minimum_alpha: float
    decimals: int
    ufr: dict[int, float]
    credit_risk_adjustment: dict[int, float]
    volatility_adjustment: dict[str, float]
    liquid_point_before_smoothing: int = 0
    convergence_speed: float = 0.0
    phased_convergence_speed: dict[int, float] = Field(default_factory=dict)


class InterestRule(Section):
    maturities: tuple[float, ...]
    up: tuple[float, ...]
    down: tuple[float, ...]
    minimum_rise: float
    shift_maturities: tuple[float, ...] = ()
    shift_up: tuple[float, ...] = ()
    shift_down: tuple[float, ...] = ()
    floor_maturities: tuple[float, ...] = ()
    floor: tuple[float, ...] = ()
    ufr_shift: float = 0.0


class RiskCorrection(Section):
    slices: tuple[float, float, float]
    cap: float


class AdjustmentRule(Section):
    application_ratio: float
    macro_multiple: float
    macro_threshold: float
    macro_ramp: float
    own_portfolio_cap: float
    government: RiskCorrection
    other: RiskCorrection


class EquityClass(Section):
    fall: float
    adjustment_share: float


class LongTermTest(Section):
    minimum_duration: float
    maximum_charge: float


class EquityRule(Section):
    classes: dict[str, EquityClass]
    reduced_fall: float
    correlation: float
    adjustment_bound: float
    adjustment_weight: float
    adjustment_trend: float
    long_term_test: LongTermTest | None = None


class SpreadTable(Section):
    """One row per credit quality step, from 0, and one column per band of duration."""

    bands: tuple[float, ...]
    base: tuple[tuple[float, ...], ...]
    slope: tuple[tuple[float, ...], ...]


class SpreadRule(Section):
    minimum_duration: float
    corporate: SpreadTable
    other_sovereign: SpreadTable
    covered: SpreadTable


class ConcentrationRule(Section):
    threshold: tuple[float, ...]
    factor: tuple[float, ...]
    other_sovereign_factor: tuple[float, ...]
    unrated_step: int
    covered_threshold: float
    covered_worst_step: int
    property_threshold: float
    property_factor: float


class MarketRule(Section):
    interest: InterestRule
    equity: EquityRule
    spread: SpreadRule
    concentration: ConcentrationRule
    property_fall: float
    currency_move: float
    eea_currencies: tuple[str, ...]
    correlation_up: Correlation
    correlation_down: Correlation


class ReinsuranceRule(Section):
    loss_share: float
    collateral_factor: float
    pledged_loss_share: float
    pledged_collateral_factor: float
    mitigation_share: float


class DefaultRule(Section):
    probability: tuple[float, ...]
    unrated_bank_probability: float
    unrated_probability: float
    solvency_ratios: tuple[float, ...]
    solvency_ratio_probability: tuple[float, ...]
    sigma_bounds: tuple[float, float]
    sigma_multiples: tuple[float, float]
    overdue_factor: float
    type_2_factor: float
    correlation: float
    repo_type: Literal[1, 2]
    reinsurance: ReinsuranceRule


class LifeRule(Section):
    mortality: float
    longevity: float
    catastrophe: float
    expense: float
    expense_inflation: float
    lapse_up: float
    lapse_down: float
    lapse_down_limit: float
    mass_lapse: float
    correlation: Correlation


class BasicRule(Section):
    intangible_factor: float
    correlation: Correlation


class OperationalRule(Section):
    premium_factor: float
    growth_threshold: float
    provision_factor: float
    bscr_cap: float
    unit_linked_factor: float


class RiskMarginRule(Section):
    cost_of_capital: float
    decay: float
    decay_floor: float
    duration_method_allowed: bool


class McrRule(Section):
    guaranteed: float
    discretionary: float
    unit_linked: float
    other: float
    capital_at_risk: float
    scr_floor: float
    scr_cap: float
    absolute_floor: float


class TierRule(Section):
    restricted_share: float
    lower_tiers_of_scr: float
    tier_3_of_scr: float
    tier_2_of_mcr: float


class SurplusFundsRule(Section):
    waiting_years: int
    flat_share: float


class AccountingRule(Section):
    financial_share: float
    technical_share: float
    impairment_threshold: float
    pre_share: float
    loss_allowance: float
    loss_share: float


class EurocroissanceRule(Section):
    share_of_tec: float
    actuarial_share: float
    actuarial_years: float
    actuarial_later_share: float
    actuarial_later_cap: float
    guarantee_cover: float
    free_cover: float
    collective_years: dict[str, int]
    collective_caps: dict[str, float]
    levy_caps: dict[str, float]
    penalty_cap: float
    longest_lock_up: int
    contribution_cap: float
    contribution_years: int


class LiquidityRule(Section):
    haircuts: dict[str, float]
    surrender_bounds: tuple[float, ...]
    surrender_weights: tuple[float, ...]


class Rules(Section):
    name: str
    applies_from: datetime.date
    curve: CurveRule
    own_adjustment: AdjustmentRule | None = None
    market: MarketRule
    default: DefaultRule
    life: LifeRule
    basic: BasicRule
    operational: OperationalRule
    risk_margin: RiskMarginRule
    mcr: McrRule
    tiers: TierRule
    surplus_funds: SurplusFundsRule
    accounting: AccountingRule
    eurocroissance: EurocroissanceRule
    dynamic_lapse: dict[str, Corridor]
    liquidity: LiquidityRule
