"""The three layouts of a mortality table."""

from schemas.columns import Column, Table

_AGE = Column("age", "whole", "Age", low=0, high=150)
_GENERATION = Column(
    "generation", "whole", "Year of birth, in a generational table", required=False, low=1800, high=2200
)


def _values(name: str, description: str, aliases: tuple[str, ...] = ()) -> Column:
    return Column(name, "number", description, required=False, low=0, takes_any_unit=True, aliases=aliases)


MORTALITY = Table(
    "mortality",
    "Death rates or survivors, for consecutive ages. See [files](files.md#mortality) for the other layouts.",
    (_AGE, _values("male", "Death rate or survivors, men"), _values("female", "The same, women"), _GENERATION),
    key=("age", "generation"),
)

ONE_SEX = Table(
    "mortality",
    "One column of death rates or survivors.",
    (
        _AGE,
        _values("value", "Death rate or survivors", ("lx", "qx", "qx dc", "survivants", "survivors", "rate", "taux")),
        _GENERATION,
        Column("sex", "text", "Left out where each sex has its own file", required=False, choices=("M", "F")),
    ),
    key=("age", "generation", "sex"),
)


def by_birth_year(years: list[str]) -> Table:
    columns = (_values(year, f"Death rate or survivors of those born in {year}") for year in years)
    return Table("mortality", "Ages down and years of birth across.", (_AGE, *columns), key=("age",))
