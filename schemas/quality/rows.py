"""Checks on each row of an input table."""

from typing import Any

from schemas.classes import BONDS, EQUITIES, EURO, RESERVED_PORTFOLIOS
from schemas.quality.check import DECIMALS, Check, Frame, warn


def _bonds(frame: Frame) -> Any:
    """Bonds, but for those written off or sold, which are worth nothing on either basis and are left out."""
    return frame["class"].isin(BONDS) & ((frame.market_value != 0) | (frame.book_value != 0))


MODEL_POINTS = (
    Check(
        "fund_name_is_free",
        "fund",
        lambda f: f.fund.isin(RESERVED_PORTFOLIOS),
        "`{fund}` is a reserved name",
        "Give the fund another one",
    ),
    Check(
        "fund_has_section",
        "fund",
        lambda f: (f.euro_reserve > 0) & f.unknown_fund,
        "the settings have no section [funds.{fund}]",
        "Add one, or correct the fund's name",
    ),
    Check(
        "reserves_have_policies",
        "policies",
        lambda f: (f.policies == 0) & (f.reserve > 0),
        "the row has reserves and no policy",
        "Give its number of policies",
    ),
    Check(
        "age_in_table",
        "age",
        lambda f: f.first_age - f.age,
        "the mortality table starts at age {first_age:g}",
        "Extend the table, or correct the age",
    ),
    Check(
        "seniority_in_table",
        "seniority",
        lambda f: f.first_seniority - f.seniority,
        "the lapse table starts at seniority {first_seniority:g}",
        "Extend the table down to 0",
    ),
    warn(
        "age_before_table_ends",
        "age",
        lambda f: f.age - f.last_age,
        "{age:g} is past the mortality table's end, so the reserve is paid in year 1",
        "Check the age",
    ),
    warn(
        "seniority_within_age",
        "seniority",
        lambda f: f.seniority - f.age,
        "the contract is older than the insured",
        "Check both",
        high=1,
    ),
    warn(
        "row_has_reserves",
        "euro_reserve",
        lambda f: f.reserve == 0,
        "the row has no reserve, so it is left out and its policies bear no expenses",
        "Remove it, or give its reserves",
    ),
    warn(
        "guarantee_is_usual",
        "guaranteed_rate",
        lambda f: f.guaranteed_rate,
        "a guaranteed rate of {value:.2%} is unusual",
        DECIMALS,
        low=-0.02,
        high=0.045,
    ),
    warn(
        "profit_share_is_usual",
        "profit_share",
        lambda f: f.profit_share.where((f.euro_reserve > 0) & (f.profit_share > 0)),
        "a profit share of {value:.1%} is unusual",
        DECIMALS,
        low=0.5,
        high=None,
    ),
    warn(
        "euro_loading_is_usual",
        "euro_loading",
        lambda f: f.euro_loading,
        "a loading of {value:.2%} is unusual",
        DECIMALS,
        high=0.03,
    ),
    warn(
        "unit_loading_is_usual",
        "unit_linked_loading",
        lambda f: f.unit_linked_loading,
        "a loading of {value:.2%} is unusual",
        DECIMALS,
        high=0.03,
    ),
)

# The usual governments that borrow in a currency which is not theirs, in English and French.
_OUTSIDE_THE_EURO = (
    "pol(?:and|ogne)|hungary|hongrie|romania|roumanie|czech|tchè|sweden|suède|"
    "denmark|danemark|norway|norvège|iceland|islande"
)
_DOLLAR_ISSUER = r"united states|[ée]tats|treasury|\bu\.?s\.?a?\b"


def _borrows_abroad(frame: Frame) -> Any:
    issuer = frame.issuer.str.lower()
    in_euros = (frame["class"] == "sovereign") & (frame.currency == EURO) & issuer.str.contains(_OUTSIDE_THE_EURO)
    return in_euros | (frame["class"] == "other_sovereign") & (frame.currency == "USD") & ~issuer.str.contains(
        _DOLLAR_ISSUER
    )


ASSETS = (
    warn(
        "government_is_in_its_currency",
        "class",
        _borrows_abroad,
        "the issuer is given the relief of a government whose own currency is {currency}",
        "If that is not its own, use the class `corporate`",
    ),
    Check(
        "portfolio_is_known",
        "portfolio",
        lambda f: f.unknown_portfolio,
        "`{portfolio}` is neither a fund of the settings nor `shareholder`",
        "Correct it, or add a section [funds.{portfolio}]. Unit-linked assets are not listed",
    ),
    Check(
        "market_value_is_positive",
        "market_value",
        lambda f: (f.market_value < 0) & (f["class"] != "cash"),
        "only cash may be negative",
        "Short positions are outside bilan's scope",
    ),
    Check(
        "book_value_is_positive",
        "book_value",
        lambda f: (f.book_value < 0) & (f["class"] != "cash"),
        "only cash may be negative",
        "Short positions are outside bilan's scope",
    ),
    Check(
        "bond_has_nominal",
        "nominal",
        lambda f: _bonds(f) & (f.no_nominal | (f.nominal == 0)),
        "a bond needs its nominal",
        "Give the amount redeemed",
    ),
    Check(
        "bond_has_coupon",
        "coupon_rate",
        lambda f: _bonds(f) & f.no_coupon_rate,
        "a bond needs its coupon rate",
        "Give it, or 0 for a zero-coupon",
    ),
    Check(
        "bond_has_maturity",
        "maturity",
        lambda f: _bonds(f) & f.no_maturity,
        "a bond needs its maturity",
        "Give its date",
    ),
    Check(
        "bond_is_live",
        "maturity",
        lambda f: f.days_left.where(_bonds(f)),
        "the bond is not due between the closing date and 100 years later",
        "Check the date. A bond already redeemed is cash",
        low=1,
        high=36_524,
    ),
    Check(
        "bond_price_is_possible",
        "market_value",
        lambda f: (f.market_value / f.nominal).where(_bonds(f) & (f.nominal > 0)),
        "the bond is worth {value:.4g} times its nominal",
        "Give both as totals in euros, not as a price",
        low=0.001,
        high=10,
    ),
    Check(
        "bond_cost_is_possible",
        "book_value",
        lambda f: (f.book_value / f.nominal).where(_bonds(f) & (f.nominal > 0)),
        "the bond is booked at {value:.4g} times its nominal",
        "Give both as totals in euros, not as a price",
        low=0.001,
        high=10,
    ),
    Check(
        "currency_is_a_code",
        "currency",
        lambda f: ~f.currency.str.fullmatch("[A-Z]{3}"),
        "`{currency}` is not a currency code",
        "Use three capitals, like EUR or USD",
    ),
    Check(
        "flags_are_on_equity",
        "class",
        lambda f: (f.strategic | f.long_term) & f["class"].notna() & ~f["class"].isin(EQUITIES),
        "only equity can be strategic or long-term",
        "Clear the flag",
    ),
    warn(
        "bond_price_is_usual",
        "market_value",
        lambda f: (f.market_value / f.nominal).where(_bonds(f) & (f.nominal > 0)),
        "the bond is worth {value:.0%} of its nominal",
        "Check both",
        low=0.2,
        high=2,
    ),
    warn(
        "value_is_near_book",
        "market_value",
        lambda f: (f.market_value / f.book_value).where(f.book_value > 0),
        "the market value is {value:.3g} times the book value",
        "Check both",
        low=0.2,
        high=5,
    ),
    warn(
        "cash_is_at_par",
        "book_value",
        lambda f: (f.market_value - f.book_value).abs().where(f["class"] == "cash"),
        "cash is carried at its market value, and this book value differs",
        "Give the same amount twice",
        high=0.01,
    ),
    warn(
        "bond_is_rated",
        "rating",
        lambda f: _bonds(f) & (f["class"] != "sovereign") & (f.rating == ""),
        "the bond has no rating, and takes the charge of unrated bonds",
        "Give its rating if it has one",
    ),
    warn(
        "line_has_issuer",
        "issuer",
        lambda f: (f.issuer == "") & ~f["class"].isin(("sovereign", "cash")),
        "the line has no issuer, and is taken as a diversified pool with no concentration risk",
        "Name the issuer of any single holding",
    ),
    warn(
        "bond_is_in_euros",
        "currency",
        lambda f: _bonds(f) & (f.currency != EURO),
        "the bond is in {currency}, and is projected and shocked on the euro curve",
        "Check that this is not material",
    ),
)

LAPSES = (
    Check(
        "lapses_are_possible",
        "partial_rate",
        lambda f: f.rate + f.partial_rate,
        "total and partial lapses add to {value:.0%}",
        "Keep their sum within 1",
        high=1,
    ),
    warn(
        "lapses_are_usual",
        "rate",
        lambda f: f.rate + f.partial_rate,
        "a lapse rate of {value:.0%} is unusual",
        DECIMALS,
        high=0.3,
    ),
)

BALANCE_SHEET = (
    warn(
        "repo_is_outside_liquidity",
        "item",
        lambda f: f["item"] == "repo",
        "the liquidity indicators count this repo's bonds as liquid, and leave its repayment out",
        "Allow for both when you read them",
    ),
    Check(
        "repo_has_pledge",
        "pledged",
        lambda f: (f["item"] == "repo") & f.no_pledged,
        "a repo needs the value of the securities handed over",
        "Give it",
    ),
    Check(
        "debt_has_tier",
        "tier",
        lambda f: (f["item"] == "subordinated_debt") & f.no_tier,
        "subordinated debt needs its tier",
        "Give 1, 2 or 3, or 0 if it is not own funds",
    ),
    Check(
        "tier_is_on_debt",
        "tier",
        lambda f: f["item"].notna() & (f["item"] != "subordinated_debt") & f.tier.notna(),
        "only subordinated debt has a tier",
        "Leave it empty",
    ),
)
