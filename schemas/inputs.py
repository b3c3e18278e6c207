"""The settings that name the input files."""

from schemas.base import (
    FileName,
    Section,
)


class Inputs(Section):
    """Input files, by paths relative to `closing.toml`."""

    model_points: FileName = "model_points.csv"
    """The contracts."""
    assets: FileName = "assets.csv"
    """The assets of the euro funds and of the shareholder."""
    lapses: FileName = "lapses.csv"
    """Structural lapse rates by seniority."""
    mortality: FileName = "TH-TF-00-02"
    """The built-in table `TH-TF-00-02`, or a file."""
    curve: FileName = "curve.csv"
    """Spot rates or swap rates as CSV, or EIOPA's workbook or zip."""
    swaptions: str | None = None
    """At-the-money volatilities, expiries down and tenors across."""
    balance_sheet: str | None = None
    """Other assets and liabilities, subordinated debt included."""
    lapse_history: str | None = None
    """Past lapse rates, to price the treaty on."""
