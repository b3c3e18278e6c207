"""A stored run's tables, as data frames."""

import pandas as pd

from bilan.store.home import Home
from bilan.store.runs import table_files
from schemas.problems import InputError, Problem


def read_run_table(home: Home, run_id: str, name: str) -> pd.DataFrame | None:
    """None if the run has no such table."""
    path = table_files(home, run_id).get(name)
    try:
        return None if path is None else pd.read_parquet(path)
    except (ValueError, OSError):
        raise InputError([Problem(str(path), "the file is damaged", "Restore it, or close the folder again")]) from None
