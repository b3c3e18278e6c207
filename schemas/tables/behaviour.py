"""The histories that behaviour laws are fitted on."""

from schemas.columns import Column, Table, rate

_YEAR = Column("year", "whole", "The year", low=1900, high=2200, unique=True)

CAP_HISTORY = Table(
    "cap history",
    "For `bilan fit-cap`: consecutive years. The first gives only the credited rate that the second starts from.",
    (
        _YEAR,
        rate("credited_rate", "Net rate credited for the year", -0.05, 0.25),
        rate("livret_a", "The year's Livret A rate", 0, 0.25, required=False),
        rate("ten_year_rate", "The year's 10-year government yield", -0.05, 0.25, required=False),
        rate("inflation", "The year's inflation", -0.1, 0.25, required=False),
        rate(
            "dynamic_lapse_rate",
            "Lapses beyond the structural ones, in the 12 months after that credited rate was announced",
            -1,
            1,
            required=False,
        ),
    ),
)

SWITCHING_HISTORY = Table(
    "switching history",
    "For `bilan fit-switching`: at least three years.",
    (
        _YEAR,
        rate("switching_rate", "Switched to unit-linked, over the opening euro reserve", -1, 1),
        rate("credited_rate", "The net euro rate that those policyholders had last seen", -0.05, 0.25),
        rate("unit_linked_return", "The unit-linked return of the same year as that rate", -1, 1),
    ),
)

BEHAVIOUR_TABLES = (CAP_HISTORY, SWITCHING_HISTORY)
