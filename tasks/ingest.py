"""Input files into tables and quotes."""

from typing import Any

import pandas as pd

from bilan.readers import refinements
from bilan.readers.folder import read_input
from bilan.readers.source import Reading, Source
from bilan.readers.table import adjusted
from schemas.settings import Adjustment
from schemas.tables import ADJUSTABLE
from tasks.step import Step


@Step
def read(kind: str, source: Source) -> Reading[Any]:
    """Parse one input file, keeping its problems for the validation to list with all the others."""
    return read_input(kind, source)


@Step
def adjust(kind: str, reading: Reading[pd.DataFrame], changes: dict[str, Adjustment]) -> Reading[pd.DataFrame]:
    """Change whole columns of a table."""
    return adjusted(reading, ADJUSTABLE[kind], changes)


@Step
def refine(operation: str, given: dict[str, Any]) -> Reading[Any]:
    """Apply settings to what was read: change whole columns, fit a mortality table, or look through funds."""
    return refinements.refine(operation, given)
