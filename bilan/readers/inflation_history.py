"""A history of yearly lapse rates beside inflation."""

import pandas as pd

from bilan.alm.inflation_lapses import FEWEST_YEARS
from bilan.readers.source import Reading, Source
from bilan.readers.table import read_table
from schemas.tables.market import INFLATION_HISTORY


def read_inflation_history(source: Source) -> Reading[pd.DataFrame]:
    reading = read_table(source, INFLATION_HISTORY)
    table = reading.valid()
    if len(table) < FEWEST_YEARS:
        raise source.refuse(f"there are {len(table)} years", f"Give at least {FEWEST_YEARS}")
    if table["inflation"].nunique() == 1:
        raise source.refuse("inflation is the same in every year", "Give years in which it differs", column="inflation")
    return reading
