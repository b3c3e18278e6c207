"""A history of lapse rates."""

from bilan.readers.source import Reading, Source
from bilan.readers.table import read_table
from bilan.reinsurance.history import LapseHistory
from schemas.problems import Problem, for_rows
from schemas.tables import LAPSE_HISTORY

_FEWEST = 12


def read_lapse_history(source: Source) -> Reading[LapseHistory]:
    reading = read_table(source, LAPSE_HISTORY)
    table = reading.valid().sort_values("date")
    if len(table) < _FEWEST:
        raise source.refuse(f"there are {len(table)} observations", f"Give at least {_FEWEST}")
    months = (12 * table["date"].dt.year + table["date"].dt.month).diff().iloc[1:]
    step = max(months.mode().iloc[0], 1)
    message, remedy = f"this date is not {step:g} months after the one before", "Give one row for every period"
    gaps = for_rows(months.index[months != step], lambda row: Problem(source.name, message, remedy, int(row), "date"))
    return Reading(source.name, LapseHistory(table["rate"].to_numpy(), step / 12), (*reading.problems, *gaps))
