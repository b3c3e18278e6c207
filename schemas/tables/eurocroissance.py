"""The columns and the table that only eurocroissance funds read."""

from schemas.columns import Column, Table, rate

CONTRACT_COLUMNS = (
    rate("guarantee_level", "Eurocroissance: the capital guaranteed at term, over `premium`", 0, 2, required=False),
    Column(
        "premium",
        "number",
        "Eurocroissance: premiums net of entry charges and surrenders. Empty is `euro_reserve`, as at issue",
        required=False,
        low=0,
    ),
)

INDEX_HISTORY = Table(
    "index_history",
    "An equity index, daily, weekly or monthly, to fit jumps on.",
    (
        Column("date", "date", "Date of the close", unique=True),
        Column("close", "number", "Level of the index", low=1e-9),
    ),
)
