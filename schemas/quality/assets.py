"""Checks on each asset."""

from typing import Any

from schemas.classes import BONDS, EQUITIES, EURO, FUND
from schemas.quality.check import Check, Frame, warn


def _bonds(frame: Frame) -> Any:
    """Bonds, but for those written off or sold, which are worth nothing on either basis and are left out."""
    return frame["class"].isin(BONDS) & ((frame.market_value != 0) | (frame.book_value != 0))


def _of_nominal(frame: Frame, amount: Any) -> Any:
    return (amount / frame.nominal / frame.index_ratio.fillna(1.0)).where(_bonds(frame) & (frame.nominal > 0))


_USUAL_PRICES = (0.2, 2)
_LOWEST_YIELD, _HIGHEST_YIELD = -0.02, 0.25
_YIELDS = "worth {market_value:,.0f} for a nominal of {nominal:,.0f}, the bond yields "


def _beyond_yield(frame: Frame, rate: float) -> Any:
    """How far a fixed-rate bond's price is from its value at a yield, in margins of one coupon and 1% of nominal.

    The margin keeps accrued interest and rounding from counting, which near maturity would give any yield at all.
    Floaters and linked bonds have no known flows, and are only held to the usual prices.
    """
    price, frequency = _of_nominal(frame, frame.market_value), frame.coupon_frequency.astype(float)
    periods = frame.days_left.where(frame.days_left.between(1, 36_524)) / 365.25 * frequency
    coupon, growth = frame.coupon_rate / frequency, (1 + rate) ** (1 / frequency)
    at_maturity = 1 + coupon * (growth ** -(-periods // 1) - 1) / (growth - 1)
    distance = (price - at_maturity / growth**periods) / (coupon + 0.01)
    return distance.where((frame.coupon_type == "fixed") & price.between(*_USUAL_PRICES))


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
        "Correct it, add a section [funds.{portfolio:key}], or say what it stands for, as in "
        'formats.assets.values.portfolio = {{ {portfolio:key} = "shareholder" }}. Unit-linked assets are not listed',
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
        lambda f: _of_nominal(f, f.market_value),
        "the bond is worth {value:.4g} times its nominal",
        "Give both as totals in euros, not as a price",
        low=0.001,
        high=10,
    ),
    Check(
        "bond_cost_is_possible",
        "book_value",
        lambda f: _of_nominal(f, f.book_value),
        "the bond is booked at {value:.4g} times its nominal",
        "Give both as totals in euros, not as a price",
        low=0.001,
        high=10,
    ),
    Check(
        "floater_has_margin",
        "margin",
        lambda f: _bonds(f) & (f.coupon_type == "floating") & f.no_margin,
        "a floating-rate bond needs its margin",
        "Give it, even if 0",
    ),
    Check(
        "linker_has_index_ratio",
        "index_ratio",
        lambda f: _bonds(f) & (f.coupon_type == "inflation") & f.no_index_ratio,
        "an inflation-linked bond needs its index ratio",
        "Give it",
    ),
    Check(
        "terms_suit_the_coupon",
        "coupon_type",
        lambda f: (
            f.coupon_type.notna()
            & (
                ((f.margin.fillna(0) != 0) & (f.coupon_type != "floating"))
                | (((f.index_ratio.fillna(1) != 1) | f.par_floor) & (f.coupon_type != "inflation"))
            )
        ),
        "a `margin` is for `floating` bonds, and an `index_ratio` or `par_floor` for `inflation` ones",
        "Correct the type, or clear the cell",
    ),
    Check(
        "coupon_type_is_on_bond",
        "coupon_type",
        lambda f: f.coupon_type.isin(("floating", "inflation")) & f["class"].notna() & ~f["class"].isin(BONDS),
        "only a bond has coupons",
        "Clear the cell",
    ),
    Check(
        "floor_is_out_of_the_money",
        "par_floor",
        lambda f: f.par_floor & (f.index_ratio < 1),
        "the floor is in the money and cannot be valued",
        "Enter the bond as a fixed-rate one",
    ),
    warn(
        "floor_is_not_projected",
        "par_floor",
        lambda f: f.par_floor,
        "the floor's time value is left in the price, and is not projected",
        "Check that this is not material",
    ),
    Check(
        "fund_is_looked_through",
        "class",
        lambda f: (f["class"] == FUND) & f.lacks_look_through,
        "a fund must be looked through, and the settings name no TPT file",
        "Give it in inputs.look_through, or use the class `equity_2`, as Article 168(3) has it",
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
        lambda f: _of_nominal(f, f.market_value),
        "the bond is worth {value:.0%} of its nominal",
        "Check both",
        low=_USUAL_PRICES[0],
        high=_USUAL_PRICES[1],
    ),
    warn(
        "bond_is_not_too_dear",
        "market_value",
        lambda f: _beyond_yield(f, _LOWEST_YIELD),
        _YIELDS + f"under {_LOWEST_YIELD:.0%}",
        "Check both, the coupon and the maturity",
        high=1,
    ),
    warn(
        "bond_is_not_too_cheap",
        "market_value",
        lambda f: _beyond_yield(f, _HIGHEST_YIELD),
        _YIELDS + f"over {_HIGHEST_YIELD:.0%}",
        "Check both, the coupon and the maturity",
        low=-1,
        high=None,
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
        lambda f: (f.issuer == "") & ~f["class"].isin(("sovereign", "cash", FUND)),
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
