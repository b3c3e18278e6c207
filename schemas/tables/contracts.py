"""The table of contracts."""

from schemas.classes import GENERAL
from schemas.columns import ID, Column, Table, rate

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
    ),
)
