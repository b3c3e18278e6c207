"""Checks across tables and on plausibility, run by Great Expectations. Their results are a run's data-quality record.

Each check keeps one measure of a subject between two bounds. A subject is a frame: an input table with some context
beside it, one row per fund, or one row for the closing. A missing measure passes, since its cause is reported elsewhere.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from schemas.classes import BONDS, EQUITIES, EURO, RESERVED_PORTFOLIOS
from schemas.problems import Severity

Frame = Any


@dataclass(frozen=True)
class Check:
    """`column`, `message` and `remedy` are templates over the failing row, with the measure as `value`.

    The default bounds suit a measure that is true when something is wrong.
    """

    name: str
    column: str
    measure: Callable[[Frame], Any]
    message: str
    remedy: str
    low: float | None = None
    high: float | None = 0
    severity: Severity = "error"


def _warn(*fields: Any, low: float | None = None, high: float | None = 0) -> Check:
    return Check(*fields, low=low, high=high, severity="warning")  # type: ignore[misc]


def _bonds(frame: Frame) -> Any:
    return frame["class"].isin(BONDS)


_DECIMALS = "Check it: rates are decimals"

MODEL_POINTS = (
    Check("fund_name_is_free", "fund", lambda f: f.fund.isin(RESERVED_PORTFOLIOS), "`{fund}` is a reserved name", "Give the fund another one"),
    Check("fund_has_section", "fund", lambda f: (f.euro_reserve > 0) & f.unknown_fund, "the settings have no section [funds.{fund}]", "Add one, or correct the fund's name"),
    Check("reserves_have_policies", "policies", lambda f: (f.policies == 0) & (f.reserve > 0), "the row has reserves and no policy", "Give its number of policies"),
    Check("age_in_table", "age", lambda f: f.first_age - f.age, "the mortality table starts at age {first_age:g}", "Extend the table, or correct the age"),
    Check("seniority_in_table", "seniority", lambda f: f.first_seniority - f.seniority, "the lapse table starts at seniority {first_seniority:g}", "Extend the table down to 0"),
    _warn("age_before_table_ends", "age", lambda f: f.age - f.last_age, "{age:g} is past the mortality table's end, so the reserve is paid in year 1", "Check the age"),
    _warn("seniority_within_age", "seniority", lambda f: f.seniority - f.age, "the contract is older than the insured", "Check both", high=1),
    _warn("row_has_reserves", "euro_reserve", lambda f: f.reserve == 0, "the row has no reserve, so it is left out and its policies bear no expenses", "Remove it, or give its reserves"),
    _warn("guarantee_is_usual", "guaranteed_rate", lambda f: f.guaranteed_rate, "a guaranteed rate of {value:.2%} is unusual", _DECIMALS, low=-0.02, high=0.045),
    _warn("profit_share_is_usual", "profit_share", lambda f: f.profit_share.where((f.euro_reserve > 0) & (f.profit_share > 0)), "a profit share of {value:.1%} is unusual", _DECIMALS, low=0.5, high=None),
    _warn("euro_loading_is_usual", "euro_loading", lambda f: f.euro_loading, "a loading of {value:.2%} is unusual", _DECIMALS, high=0.03),
    _warn("unit_loading_is_usual", "unit_linked_loading", lambda f: f.unit_linked_loading, "a loading of {value:.2%} is unusual", _DECIMALS, high=0.03),
)

ASSETS = (
    Check("portfolio_is_known", "portfolio", lambda f: f.unknown_portfolio, "`{portfolio}` is neither a fund of the settings nor `shareholder`", "Correct it, or add a section [funds.{portfolio}]. Unit-linked assets are not listed"),
    Check("market_value_is_positive", "market_value", lambda f: (f.market_value < 0) & (f["class"] != "cash"), "only cash may be negative", "Short positions are outside bilan's scope"),
    Check("book_value_is_positive", "book_value", lambda f: (f.book_value < 0) & (f["class"] != "cash"), "only cash may be negative", "Short positions are outside bilan's scope"),
    Check("bond_has_nominal", "nominal", lambda f: _bonds(f) & (f.no_nominal | (f.nominal == 0)), "a bond needs its nominal", "Give the amount redeemed"),
    Check("bond_has_coupon", "coupon_rate", lambda f: _bonds(f) & f.no_coupon_rate, "a bond needs its coupon rate", "Give it, or 0 for a zero-coupon"),
    Check("bond_has_maturity", "maturity", lambda f: _bonds(f) & f.no_maturity, "a bond needs its maturity", "Give its date"),
    Check("bond_is_live", "maturity", lambda f: f.days_left.where(_bonds(f)), "the bond is not due between the closing date and 100 years later", "Check the date. A bond already redeemed is cash", low=1, high=36_524),
    Check("bond_price_is_possible", "market_value", lambda f: (f.market_value / f.nominal).where(_bonds(f) & (f.nominal > 0)), "the bond is worth {value:.4g} times its nominal", "Give both as totals in euros, not as a price", low=0.001, high=10),
    Check("bond_cost_is_possible", "book_value", lambda f: (f.book_value / f.nominal).where(_bonds(f) & (f.nominal > 0)), "the bond is booked at {value:.4g} times its nominal", "Give both as totals in euros, not as a price", low=0.001, high=10),
    Check("currency_is_a_code", "currency", lambda f: ~f.currency.str.fullmatch("[A-Z]{3}"), "`{currency}` is not a currency code", "Use three capitals, like EUR or USD"),
    Check("flags_are_on_equity", "class", lambda f: (f.strategic | f.long_term) & f["class"].notna() & ~f["class"].isin(EQUITIES), "only equity can be strategic or long-term", "Clear the flag"),
    _warn("bond_price_is_usual", "market_value", lambda f: (f.market_value / f.nominal).where(_bonds(f) & (f.nominal > 0)), "the bond is worth {value:.0%} of its nominal", "Check both", low=0.2, high=2),
    _warn("value_is_near_book", "market_value", lambda f: (f.market_value / f.book_value).where(f.book_value > 0), "the market value is {value:.3g} times the book value", "Check both", low=0.2, high=5),
    _warn("cash_is_at_par", "book_value", lambda f: (f.market_value - f.book_value).abs().where(f["class"] == "cash"), "cash is carried at its market value, and this book value differs", "Give the same amount twice", high=0.01),
    _warn("bond_is_rated", "rating", lambda f: _bonds(f) & (f["class"] != "sovereign") & (f.rating == ""), "the bond has no rating, and takes the charge of unrated bonds", "Give its rating if it has one"),
    _warn("line_has_issuer", "issuer", lambda f: (f.issuer == "") & ~f["class"].isin(("sovereign", "cash")), "the line has no issuer, and is taken as a diversified pool with no concentration risk", "Name the issuer of any single holding"),
    _warn("bond_is_in_euros", "currency", lambda f: _bonds(f) & (f.currency != EURO), "the bond is in {currency}, and is projected and shocked on the euro curve", "Check that this is not material"),
)

FUNDS = (
    Check("fund_balances", "funds.{name}", lambda f: f.gap.abs().where(~f.accept_imbalance), "book assets of {assets:,.0f} and liabilities of {liabilities:,.0f} differ by {value:.1%}", "Check the assets, reserves and PPB; put the shareholder's assets in the portfolio `shareholder`; or set accept_imbalance = true", high=0.05),
    Check("ppb_has_owners", "funds.{name}.ppb", lambda f: (f.ppb > 0) & (f.reserves == 0), "the fund has a PPB and no euro reserve to credit it to", "Set it to 0, or check the contracts' fund"),
    _warn("fund_balances_closely", "funds.{name}", lambda f: f.gap.abs(), "book assets of {assets:,.0f} and liabilities of {liabilities:,.0f} differ by {value:.2%}", "The gap is taken as the shareholder's opening surplus", high=0.001),
    _warn("ppb_is_usual", "funds.{name}.ppb", lambda f: (f.ppb / f.reserves).where(f.reserves > 0), "the PPB is {value:.0%} of reserves", "Check it", high=0.2),
    _warn("credited_rate_is_usual", "funds.{name}.last_credited_rate", lambda f: f.last_credited_rate, "a credited rate of {value:.1%} is unusual", _DECIMALS, low=-0.02, high=0.08),
)

LAPSES = (
    Check("lapses_are_possible", "partial_rate", lambda f: f.rate + f.partial_rate, "total and partial lapses add to {value:.0%}", "Keep their sum within 1", high=1),
    _warn("lapses_are_usual", "rate", lambda f: f.rate + f.partial_rate, "a lapse rate of {value:.0%} is unusual", _DECIMALS, high=0.3),
)

BALANCE_SHEET = (
    Check("debt_has_tier", "tier", lambda f: (f["item"] == "subordinated_debt") & f.no_tier, "subordinated debt needs its tier", "Give 1, 2 or 3, or 0 if it is not own funds"),
    Check("tier_is_on_debt", "tier", lambda f: f["item"].notna() & (f["item"] != "subordinated_debt") & f.tier.notna(), "only subordinated debt has a tier", "Leave it empty"),
)

CLOSING = (
    Check("book_has_reserves", "inputs.model_points", lambda f: f.reserves == 0, "no contract has a reserve", "There is nothing to close without one"),
    Check("date_is_under_solvency_2", "date", lambda f: f.days_before_rules, "Solvency II was not yet in force", "Check the date", high=1),
    Check("curve_is_of_the_date", "inputs.curve", lambda f: f.curve_days_off.where(~f.accept_curve_date), "the curve is of {curve_date} and the closing of {date}", "Use EIOPA's file of the closing date, or set market.accept_curve_date = true"),
    Check("curve_is_long_enough", "inputs.curve", lambda f: f.years_needed - f.curve_years, "the curve stops at {curve_years:g} years, and the horizon, the bonds and the 10-year rate need {years_needed:g}", "Give a longer curve"),
    Check("rates_can_be_calibrated", "esg.rate_volatility", lambda f: f.needs_swaptions, "Hull-White has no parameters and nothing to calibrate them on", "Give inputs.swaptions, or both esg.mean_reversion and esg.rate_volatility"),
    Check("normal_quotes_are_possible", "inputs.swaptions", lambda f: f.highest_normal_quote, "a normal volatility of {value:g} is impossible", "Write 0.0068 for 68 basis points, or set esg.swaption_quotes = \"lognormal\"", high=0.05),
    Check("lognormal_quotes_are_possible", "esg.swaption_quotes", lambda f: f.highest_lognormal_quote, "no lognormal volatility is above {value:.1%}", "They look like normal quotes", low=0.03, high=None),
    Check("units_have_a_mix", "unit_linked.mix", lambda f: f.needs_mix, "there are unit-linked reserves and no mix", "Give one, like mix = {{ equity_1 = 0.6, bonds = 0.4 }}"),
    Check("adjustment_is_in_bounds", "market.symmetric_adjustment", lambda f: f.symmetric_adjustment.abs() - f.adjustment_bound, "these rules keep it within {adjustment_bound:.0%}", "Use EIOPA's figure for the closing date"),
    Check("risk_margin_method_is_allowed", "risk_margin.method", lambda f: f.duration_refused, "the duration method is not offered under these rules", "Use `drivers` or `proportional`"),
    _warn("curve_date_is_accepted", "inputs.curve", lambda f: f.curve_days_off, "the curve is of {curve_date} and the closing of {date}", "It is used as you asked"),
    _warn("curve_is_usual", "inputs.curve", lambda f: f.highest_rate, "a rate of {value:.1%} is unusual", _DECIMALS, high=0.08),
    _warn("mortality_table_is_long", "inputs.mortality", lambda f: f.last_age, "the table ends at age {value:g}, and nobody lives longer", "Extend it", low=100, high=None),
    _warn("adjustment_is_stated", "market.symmetric_adjustment", lambda f: f.needs_symmetric_adjustment, "it is not stated, so equities are shocked with an adjustment of 0", "Give EIOPA's figure for the closing date"),
    _warn("own_adjustment_is_stated", "market.own_adjustment", lambda f: f.needs_own_adjustment, "from 2027 the volatility adjustment is the firm's own, and the published or stated one is used instead", "Give the risk-corrected spread"),
    _warn("own_adjustment_applies", "market.own_adjustment", lambda f: f.idle_own_adjustment, "it is not used", "It needs the 2027 rules and market.volatility_adjustment = true"),
    _warn("scenarios_are_enough", "esg.scenarios", lambda f: f.scenarios, "{value:g} scenarios give rough figures", "Use 1024 or more for a filing", low=256, high=None),
    _warn("equity_volatility_is_usual", "esg.equity_volatility", lambda f: f.equity_volatility, "a volatility of {value:.0%} is unusual", _DECIMALS, high=0.5),
    _warn("rate_volatility_is_usual", "esg.rate_volatility", lambda f: f.rate_volatility, "a volatility of {value:.1%} is unusual", _DECIMALS, high=0.02),
    _warn("inflation_is_usual", "esg.inflation", lambda f: f.inflation, "inflation of {value:.1%} is unusual", _DECIMALS, low=-0.02, high=0.08),
    _warn("expenses_are_usual", "expenses", lambda f: f.expense_rate, "a year's expenses are {value:.1%} of reserves", "Check the three expenses and the numbers of policies", high=0.03),
)

SUITES = {"model_points": MODEL_POINTS, "assets": ASSETS, "lapses": LAPSES, "balance_sheet": BALANCE_SHEET, "funds": FUNDS, "closing": CLOSING}
