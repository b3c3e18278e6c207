"""The tables of market quotes beside the curve, and the history that the inflation add-on is fitted on."""

from schemas.columns import Column, Table, rate

INFLATION_SWAPS = Table(
    "inflation_swaps",
    "Zero-coupon inflation swap rates. Forward inflation is constant between maturities and after the last.",
    (
        Column("maturity", "number", "Years", low=0.001, high=150, unique=True),
        rate("rate", "The fixed rate, compounded yearly", -0.1, 0.25),
    ),
)

INFLATION_CAPS = Table(
    "inflation_caps",
    "Zero-coupon inflation caps and floors.",
    (
        Column("maturity", "whole", "Years", low=1, high=100),
        rate("strike", "Yearly rate that the index's growth is compared with", -0.1, 0.25),
        rate("price", "Premium per unit of notional: 150 basis points is 0.015", 0, 1),
        Column("option", "text", "Which it is", required=False, default="cap", choices=("cap", "floor")),
    ),
)

EQUITY_VOLATILITIES = Table(
    "equity_volatilities",
    "At-the-money implied volatilities of the equity index.",
    (
        Column("maturity", "number", "Years", low=0.001, high=100, unique=True),
        rate("volatility", "Black-Scholes volatility", 0, 1),
    ),
)

INFLATION_HISTORY = Table(
    "inflation history",
    "For `bilan fit-lapses`: at least five years of euro-fund surrenders beside inflation.",
    (
        Column("year", "whole", "The year", low=1900, high=2200, unique=True),
        rate("inflation", "Growth of consumer prices", -0.1, 0.25),
        rate("lapse_rate", "Surrenders over opening reserves", 0, 1),
    ),
)

MARKET_TABLES = (INFLATION_SWAPS, INFLATION_CAPS, EQUITY_VOLATILITIES, INFLATION_HISTORY)
