"""A closing's results, gathered into the tables of a run."""

import pandas as pd

from bilan.alm.contract_values import ContractValues
from bilan.alm.position import Position
from bilan.alm.shock import Shock
from bilan.curves.term_structure import Curves
from bilan.estimates import Figures, merged, values_of
from bilan.readers.source import Reading
from bilan.readers.validation import Validation
from bilan.report import tables
from bilan.report.contracts import contract_table
from bilan.scr.default import Exposures
from bilan.scr.review import review
from schemas.metrics import RESTATED
from schemas.rules import Rules
from tasks.step import Parts, Step


@Step
def metrics(
    figures: dict[str, Figures], restated: dict[str, dict[str, Figures]], position: Position, rules: Rules
) -> Parts:
    """Gather every metric, the main ones again for each restatement, and say what they call for. Keys name the tasks."""
    groups = list(figures.items()) + [
        (task, {f"{name}.{suffix}": figure for name, figure in group.items() if name in RESTATED})
        for suffix, by_task in restated.items()
        for task, group in by_task.items()
    ]
    together = merged(group for _, group in groups)
    return Parts(
        figures=tables.metrics(together),
        run_off=tables.run_off(together),
        provenance=tables.provenance({name: task for task, group in groups for name in group}),
        parameters=tables.parameters(rules),
        warnings=review(together, position.assets, rules),
    )


@Step
def contracts(
    points: Reading[pd.DataFrame], position: Position, values: ContractValues, figures: list[Figures]
) -> Parts:
    """Each contract's best estimate."""
    return Parts(contracts=contract_table(points.valid()["id"], position, values, values_of(merged(figures))))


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
