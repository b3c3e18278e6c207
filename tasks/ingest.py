"""Input files into tables and quotes."""

from typing import Any

from bilan.readers import refinements
from bilan.readers.folder import read_input
from bilan.readers.source import Reading, Source
from tasks.step import Step


@Step
def read(kind: str, source: Source) -> Reading[Any]:
    """Parse one input file, keeping its problems for the validation to list with all the others."""
    return read_input(kind, source)


@Step
def refine(operation: str, given: dict[str, Any]) -> Reading[Any]:
    """Apply settings to what was read: change whole columns, fit a mortality table, or look through funds."""
    return refinements.refine(operation, given)
