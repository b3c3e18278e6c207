"""The reporting templates."""

import pandas as pd

from bilan.alm.position import Position
from bilan.alm.shock import Shock
from bilan.readers.source import Reading
from bilan.report.qrt.filing import fill, require_passed, validate
from bilan.report.qrt.sources import Sources, metrics_of
from bilan.scr.default import Exposures
from schemas.rules import Rules
from schemas.settings import Operational, OwnFunds, Tax
from tasks.step import Parts, Step


@Step
def templates(
    figures: pd.DataFrame,
    position: Position,
    items: Reading[pd.DataFrame],
    projections: pd.DataFrame,
    shocks: dict[str, Shock],
    counterparties: pd.DataFrame,
    exposures: Exposures,
    own_funds: OwnFunds,
    volumes: Operational,
    tax: Tax,
    rules: Rules,
) -> Parts:
    """Fill the reporting templates, and stop the closing if they break a validation rule."""
    sources = Sources(
        metrics=metrics_of(figures),
        assets=position.assets,
        items=items.valid(),
        projections=projections.set_index("name"),
        shocks=shocks,
        counterparties=counterparties,
        exposures=exposures,
        own_funds=own_funds,
        volumes=volumes,
        tax=tax,
        rules=rules,
    )
    qrt = fill(sources)
    checks = validate(qrt, sources)
    require_passed(checks)
    return Parts(qrt=qrt, qrt_checks=checks)
