"""The table of contracts."""

from schemas.classes import GENERAL
from schemas.columns import ID, Column, Table, rate
from schemas.tables.eurocroissance import CONTRACT_COLUMNS

MODEL_POINTS = Table(
    "model_points",
    "A row is one contract, or a group of them whose reserves it totals.",
    (
        ID,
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
        Column("product", "text", "Picks the product's rows of the lapse table", required=False, default=""),
        Column(
            "behaviour",
            "text",
            "A group of `behaviour.groups`. Empty is the closing's laws",
            required=False,
            default="",
        ),
        rate("multi_support", "Share of the row that is multi-support. Empty is the setting", 0, 1, required=False),
        Column(
            "unit_linked_funds",
            "text",
            "A unit-linked fund, or shares like `bonds=0.3 main=0.7`. Empty is `unit_linked.allocation`",
            required=False,
            default="",
        ),
        Column(
            "unit_linked_policies",
            "number",
            "Of the policies, those counted on the unit-linked side. Empty is pro rata to reserves",
            required=False,
            low=0,
        ),
        rate("last_credited_rate", "Net rate credited last year. Empty is the fund's", -0.1, 1, required=False),
        rate("last_expected_rate", "Rate expected last year. Empty is the setting", -0.1, 1, required=False),
        *CONTRACT_COLUMNS,
    ),
)

ANNUITIES = Table(
    "annuities",
    "Life annuities in payment. A row is one annuity, or a group whose amounts it totals.",
    (
        ID,
        Column("policies", "number", "Number of annuities", low=0),
        Column("sex", "text", "Sex of the annuitant", choices=("M", "F")),
        Column("age", "number", "Age at the closing date; it may have a fraction", low=0, high=130),
        Column("annuity", "number", "Yearly amount, at its current level", low=0),
        Column("reserve", "number", "Statutory reserve", low=0),
        rate("technical_rate", "The rate already counted in the amount, net of loadings", -0.05, 0.15),
        rate("profit_share", "Contractual share of the fund's yield. 0 is a level annuity, never revalued", 0, 1),
        rate("loading", "Yearly loading on the reserve", 0, 0.1, required=False, default=0.0),
        Column("frequency", "whole", "Payments a year", required=False, default=1, choices=(1, 2, 4, 12)),
        Column("in_advance", "flag", "Paid at the start of each period, not at its end", required=False, default=False),
        Column("deferral", "whole", "Years before payments start", required=False, default=0, low=0, high=100),
        rate("reversion", "Share that goes on to a surviving spouse", 0, 1, required=False, default=0.0),
        Column("spouse_sex", "text", "Empty is the other sex", required=False, choices=("M", "F")),
        Column("spouse_age", "number", "Needed with a reversion", required=False, low=0, high=130),
        Column("fund", "text", "The euro fund", required=False, default=GENERAL),
    ),
    may_be_empty=True,
)
