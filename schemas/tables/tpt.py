"""The fields that bilan reads of FinDatEx's Tripartite Template. Each name starts with the field's number."""

from typing import Any

from schemas.columns import Column, Table, rate


def _optional(name: str, kind: Any, description: str) -> Column:
    return Column(name, kind, description, required=False, default="" if kind in ("text", "code") else None)


TPT = Table(
    "TPT positions",
    "One row for each position of each fund.",
    (
        Column("1_fund", "code", "The fund's or share class's identifier"),
        _optional("4_fund_currency", "code", "The fund's currency"),
        _optional("5_net_assets", "number", "The fund's net asset value"),
        _optional("6_date", "date", "The valuation date"),
        Column("12_cic", "code", "The position's Complementary Identification Code"),
        _optional("14_instrument", "code", "The position's identifier"),
        _optional("16_contract", "code", "The code that the legs of one contract share"),
        _optional("17_name", "text", "The position's name"),
        _optional("19_nominal", "number", "Nominal, in the position's currency"),
        Column("21_currency", "code", "The position's currency"),
        _optional("22_own_value", "number", "Market value, in the position's currency"),
        Column("24_value", "number", "Market value with accrued interest, in the fund's currency"),
        rate("26_weight", "Share of the net asset value", -1000, 1000, required=False),
        _optional("28_exposure", "number", "Signed exposure in the fund's currency, read for currency contracts"),
        _optional("32_rate_type", "code", "Fixed, floating, variable or inflation-linked"),
        rate("33_coupon_rate", "Current coupon", -1, 1, required=False),
        rate("37_margin", "Margin over the index", -1, 1, required=False),
        _optional("38_frequency", "number", "Coupons a year"),
        _optional("39_maturity", "date", "Final maturity"),
        _optional("40_redemption", "code", "Bullet, sinkable or defaulted"),
        _optional("46_issuer", "text", "The issuer"),
        _optional("49_group", "text", "The issuer's group"),
        _optional("52_country", "code", "The issuer's country"),
        _optional("55_covered", "code", "`C` for a covered bond"),
        _optional("57_guaranteed", "code", "`Y` if its country guarantees it"),
        _optional("59_step", "number", "Credit quality step, or 9 if unrated"),
        _optional("71_underlying_currency", "code", "The other currency of a contract that is on a single row"),
        _optional("132_infrastructure", "number", "2 or 4 for qualifying infrastructure equity"),
        _optional("143_expected_maturity", "date", "Expected maturity, read for perpetual bonds"),
    ),
)
IN_PER_CENT = ("33_coupon_rate", "37_margin")
