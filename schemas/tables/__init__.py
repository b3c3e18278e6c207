"""The input tables. A value outside its range here is impossible; what is only implausible is in `quality`."""

from schemas.classes import OTHER_ASSETS, OTHER_LIABILITIES
from schemas.columns import ID, RATING, Column, Table, rate
from schemas.tables.assets import ASSETS
from schemas.tables.contracts import ANNUITIES, MODEL_POINTS
from schemas.tables.eurocroissance import INDEX_HISTORY
from schemas.tables.market import MARKET_TABLES
from schemas.tables.mortality import MORTALITY

LAPSES = Table(
    "lapses",
    "Structural lapses. Each seniority holds until the next, and the last from then on. Within one, so does each age.",
    (
        Column("seniority", "whole", "Completed years at the start of the year", low=0, high=130),
        rate("rate", "Total surrenders", 0, 1),
        rate("partial_rate", "Partial surrenders, which leave the policy in force", 0, 1, required=False, default=0.0),
        Column("age", "whole", "Completed age at the start of the year", required=False, default=0, low=0, high=150),
        Column("product", "text", "Empty is every product that has no rows of its own", required=False, default=""),
    ),
    key=("seniority", "age", "product"),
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
        ID,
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
        RATING,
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

TABLES = (
    MODEL_POINTS,
    ANNUITIES,
    ASSETS,
    LAPSES,
    MORTALITY,
    SPOT_CURVE,
    SWAP_CURVE,
    BALANCE_SHEET,
    LAPSE_HISTORY,
    INDEX_HISTORY,
    *MARKET_TABLES,
)
ADJUSTABLE = {table.name: table for table in (MODEL_POINTS, ANNUITIES, ASSETS, LAPSES, BALANCE_SHEET)}
