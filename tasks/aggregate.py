"""A closing's results, gathered into the tables of a run."""

import pandas as pd

from bilan.alm.position import Position
from bilan.alm.shock import Shock
from bilan.curves.term_structure import Curves
from bilan.estimates import Figures, merged
from bilan.readers.validation import Validation
from bilan.report import tables
from bilan.scr.default import Exposures
from bilan.scr.review import review
from schemas.metrics import RESTATED
from schemas.rules import Rules
from tasks.step import Parts, Step


@Step
def metrics(figures: list[Figures], restated: dict[str, list[Figures]], position: Position, rules: Rules) -> Parts:
    """Gather every metric, the main ones again for each restatement, and say what they call for."""
    together = merged(figures)
    for suffix, groups in restated.items():
        together |= {f"{name}.{suffix}": figure for name, figure in merged(groups).items() if name in RESTATED}
    warnings = review(together, position.assets, rules)
    return Parts(figures=tables.metrics(together), run_off=tables.run_off(together), warnings=warnings)


@Step
def details(
    position: Position,
    curves: Curves,
    central: Figures,
    shocks: dict[str, Shock],
    shocked: dict[str, Figures],
    exposures: Exposures,
    liquidity: dict[str, dict[str, pd.DataFrame]],
    ladders: dict[str, pd.DataFrame],
    validation: Validation,
) -> Parts:
    """Lay out what stands behind the metrics."""
    return Parts(
        projections=tables.projections(central, shocked, shocks, position.assets),
        counterparties=tables.counterparties(exposures),
        curves=tables.curves(curves),
        liquidity=tables.liquidity(liquidity),
        liquidity_ladder=pd.concat(
            [table.assign(situation=name) for name, table in ladders.items()], ignore_index=True
        ),
        data_quality=validation.record,
        warnings=validation.warnings,
    )
