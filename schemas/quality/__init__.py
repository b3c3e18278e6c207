"""Checks across tables and on plausibility, run by Great Expectations. Their results are a run's data-quality record.

Each check keeps one measure of a subject between two bounds. A subject is a frame: an input table with some context
beside it, one row per fund, or one row for the closing. A missing measure passes, since its cause is reported elsewhere.
"""

from schemas.quality.annuities import ANNUITIES
from schemas.quality.assets import ASSETS
from schemas.quality.closing import CLOSING, FUNDS
from schemas.quality.rows import BALANCE_SHEET, LAPSES, MODEL_POINTS

SUITES = {
    "model_points": MODEL_POINTS,
    "annuities": ANNUITIES,
    "assets": ASSETS,
    "lapses": LAPSES,
    "balance_sheet": BALANCE_SHEET,
    "funds": FUNDS,
    "closing": CLOSING,
}
