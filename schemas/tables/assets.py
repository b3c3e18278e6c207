"""The table of assets."""

from schemas.classes import ASSET_CLASSES, EURO, FUND
from schemas.columns import ID, RATING, Column, Table, rate

ASSETS = Table(
    "assets",
    "The assets of the euro funds and of the shareholder. Unit-linked assets equal their reserves and are not listed.",
    (
        ID,
        Column(
            "isin",
            "text",
            "Funds: the identifier in their TPT file. Empty is the `id`",
            required=False,
            default_from="id",
        ),
        Column("portfolio", "text", "A fund's name, or `shareholder`"),
        Column(
            "class",
            "text",
            "A `fund` is looked through by its TPT file. "
            "A government that borrows in another currency than its own is `corporate`",
            choices=(*ASSET_CLASSES, FUND),
        ),
        Column("market_value", "number", "In euros, with accrued interest. Only cash may be negative"),
        Column("book_value", "number", "In euros, without accrued interest and net of impairments"),
        Column("nominal", "number", "Bonds: the amount redeemed, in euros", required=False, low=0),
        rate("coupon_rate", "Bonds: the yearly coupon; 0 for a zero-coupon", 0, 0.25, required=False),
        Column("maturity", "date", "Bonds: 2031-05-25, or day first as 25/05/2031", required=False),
        Column(
            "coupon_frequency", "whole", "Bonds: coupons a year", required=False, default=1, choices=(1, 2, 3, 4, 6, 12)
        ),
        Column(
            "coupon_type",
            "text",
            "Bonds. A `floating` one's `coupon_rate` is that of the running period; an `inflation` one's is real",
            required=False,
            default="fixed",
            choices=("fixed", "floating", "inflation"),
        ),
        rate("margin", "Floating: what later coupons pay over the risk-free rate", -0.05, 0.25, required=False),
        Column(
            "index_ratio",
            "number",
            "Inflation: the indexation so far, which multiplies `nominal` and is in the book value",
            required=False,
            low=0.5,
            high=10,
        ),
        Column("par_floor", "flag", "Inflation: it redeems at least `nominal`", required=False, default=False),
        RATING,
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
