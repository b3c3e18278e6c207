"""The roll of a balance sheet from one year-end to the next."""

import datetime

import pandas as pd

from bilan.alm.position import Position
from bilan.esg.scenarios import Scenarios
from bilan.outlook import roll as rolling
from bilan.outlook.plan import Year
from bilan.outlook.roll import Rolled, Tables
from bilan.outlook.shareholder import Cover
from bilan.readers.source import Reading
from tasks.step import Step


@Step
def roll(
    position: Position,
    scenarios: Scenarios,
    points: Reading[pd.DataFrame],
    assets: Reading[pd.DataFrame],
    annuities: Reading[pd.DataFrame] | None,
    date: datetime.date,
    year: Year,
    cover: Cover | None,
) -> Rolled:
    """Project one year of the real-world path, and lay out the next closing's inputs."""
    tables = Tables(points.valid(), assets.valid(), annuities.valid() if annuities else None)
    return rolling.roll(position, scenarios, tables, date, year, cover)
