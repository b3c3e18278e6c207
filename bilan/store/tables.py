"""A stored run's tables, as data frames."""

import pandas as pd

from bilan.store.home import Home
from bilan.store.records import read_table
from bilan.store.runs import table_files


def read_run_table(home: Home, run_id: str, name: str) -> pd.DataFrame | None:
    """None if the run has no such table."""
    file = table_files(home, run_id).get(name)
    return None if file is None else read_table(file)
