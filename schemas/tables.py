"""The input tables. A value outside its range here is impossible; what is only implausible is in `quality`."""

from schemas.classes import ASSET_CLASSES, EURO, GENERAL, OTHER_ASSETS, OTHER_LIABILITIES
from schemas.columns import Column, Table, rate

_ID = Column("id", "text", "Any text that no other row has", unique=True)
_RATING = Column(
    "rating",
    "rating",
    "AAA to D, or a step from 0 to 6. Of several, as in `AA/A+`, the second best counts. Empty is unrated",
    required=False,
    default="",
)

MODEL_POINTS = Table(
    "model_points",
    "A row is one contract, or a group of them whose reserves it totals.",
    (
        _ID,
        Column("policies", "number", "Number of policies", low=0),
        Column("sex", "text", "Sex of the insured", choices=("M", "F")),
        Column("age", "number", "Age at the closing date; it may have a fraction", low=0, high=130),
        Column("seniority", "number", "Years since the contract was opened; completed years count", low=0, high=130),
        Column("euro_reserve", "number", "Reserve in the euro fund", low=0),
        Column("unit_linked_reserve", "number", "Unit-linked reserve", low=0),
        rate("guaranteed_rate", "Guaranteed rate, net of loadings: 0% gross is minus the loading", -0.05, 0.15),
        rate("profit_share", "Contractual share of the fund's yield", 0, 1),
        rate("euro_loading", "Yearly loading on the euro reserve", 0, 0.1),
        rate("unit_linked_loading", "Yearly loading on the unit-linked reserve", 0, 0.1),
        Column("fund", "text", "The euro fund", required=False, default=GENERAL),
        Column(
            "term",
            "number",
            "Years left, paid at the year-end on or after it. Empty is whole life",
            required=False,
            low=0.001,
            high=130,
        ),
    ),
)

ASSETS = Table(
    "assets",
    "The assets of the euro funds and of the shareholder. Unit-linked assets equal their reserves and are not listed.",
    (
        _ID,
        Column("portfolio", "text", "A fund's name, or `shareholder`"),
        Column(
            "class",
            "text",
            "Funds are looked through. A government that borrows in another currency than its own is `corporate`",
            choices=ASSET_CLASSES,
        ),
        Column("market_value", "number", "In euros, with accrued interest. Only cash may be negative"),
        Column("book_value", "number", "In euros, without accrued interest and net of impairments"),
        Column("nominal", "number", "Bonds: the amount redeemed, in euros", required=False, low=0),
        rate("coupon_rate", "Bonds: the yearly coupon; 0 for a zero-coupon", 0, 0.25, required=False),
        Column("maturity", "date", "Bonds: 2031-05-25, or day first as 25/05/2031", required=False),
        Column(
            "coupon_frequency", "whole", "Bonds: coupons a year", required=False, default=1, choices=(1, 2, 3, 4, 6, 12)
        ),
        _RATING,
        Column(
            "issuer",
            "text",
            "The corporate group, government, bank or building. Empty is a diversified pool",
            required=False,
            default="",
        ),
        Column("currency", "code", "The currency that the line is exposed to", required=False, default=EURO),
        Column("strategic", "flag", "Equity: a strategic participation", required=False, default=False),
        Column("long_term", "flag", "Equity: a long-term investment", required=False, default=False),
    ),
    may_be_empty=True,
)

LAPSES = Table(
    "lapses",
    "Structural lapses. Each row holds until the next, and the last from then on.",
    (
        Column("seniority", "whole", "Completed years at the start of the year", low=0, high=130, unique=True),
        rate("rate", "Total surrenders", 0, 1),
        rate("partial_rate", "Partial surrenders, which leave the policy in force", 0, 1, required=False, default=0.0),
    ),
)

MORTALITY = Table(
    "mortality",
    "A period table, as death rates or as survivors, for consecutive ages.",
    (
        Column("age", "whole", "Age", low=0, high=150, unique=True),
        Column("male", "number", "Death rate or survivors, men", low=0),
        Column("female", "number", "Death rate or survivors, women", low=0),
    ),
)

SPOT_CURVE = Table(
    "curve, as spot rates",
    "Annually compounded spot rates, used as they stand.",
    (
        Column("maturity", "number", "Years", low=0.001, high=150, unique=True),
        rate("rate", "Spot rate without volatility adjustment", -0.05, 0.25),
        rate("rate_with_va", "Spot rate with it", -0.05, 0.25, required=False),
    ),
)

SWAP_CURVE = Table(
    "curve, as swap rates",
    "Par rates of annual swaps at the liquid maturities, before the credit risk adjustment.",
    (
        Column("maturity", "whole", "Years", low=1, high=150, unique=True),
        rate("swap_rate", "Par rate", -0.05, 0.25),
        rate(
            "weight",
            "2027 rules: the weight in the last liquid forward rate, from 20 years on",
            0,
            1,
            required=False,
            default=0.0,
        ),
    ),
)

BALANCE_SHEET = Table(
    "balance_sheet",
    "Other assets and liabilities, each as a positive amount. They are not projected and do not move with interest rates.",
    (
        _ID,
        Column("item", "text", "What it is", choices=(*OTHER_ASSETS, *OTHER_LIABILITIES)),
        Column("value", "number", "Solvency II value", low=0),
        Column(
            "statutory_value",
            "number",
            "Statutory value. Empty is the same",
            required=False,
            default_from="value",
            low=0,
        ),
        Column(
            "tier",
            "whole",
            "Subordinated debt: its tier, or 0 if it is not own funds",
            required=False,
            choices=(0, 1, 2, 3),
        ),
        Column("issuer", "text", "Reinsurance receivables and repos: the counterparty", required=False, default=""),
        Column("pledged", "number", "Repos: the market value of the securities handed over", required=False, low=0),
        _RATING,
    ),
    may_be_empty=True,
)

LAPSE_HISTORY = Table(
    "lapse_history",
    "At least 12 evenly spaced observations: monthly, quarterly or yearly.",
    (
        Column("date", "date", "End of the period", unique=True),
        rate("rate", "The period's lapse rate, annualised", 0, 1),
    ),
)

TABLES = (MODEL_POINTS, ASSETS, LAPSES, MORTALITY, SPOT_CURVE, SWAP_CURVE, BALANCE_SHEET, LAPSE_HISTORY)
ADJUSTABLE = {table.name: table for table in (MODEL_POINTS, ASSETS, LAPSES, BALANCE_SHEET)}
