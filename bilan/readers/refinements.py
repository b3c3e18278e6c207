"""What the settings make of an input once it is read. `bilan validate` and a closing's graph take the same steps."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from bilan.alm.mortality import MortalityTable
from bilan.readers.look_through import looked_through
from bilan.readers.mortality import built_in_tables
from bilan.readers.source import Reading
from bilan.readers.table import adjusted
from schemas.mortality import MortalityBasis
from schemas.settings import Adjustment, Settings
from schemas.tables import ADJUSTABLE

Result = TypeVar("Result")


def refined(
    readings: Mapping[str, Result], settings: Settings | None, run: Callable[[str, str, dict[str, Any]], Result]
) -> dict[str, Result]:
    """`run(name, step, arguments)` calls `refine`, at once or as a task. So a reading may be a task's future result."""
    results = dict(readings)
    if settings is None:
        return results

    def take(step: str, kind: str, **arguments: Any) -> None:
        results[kind] = run(f"{kind}.{step}", step, {"reading": results[kind], **arguments})

    for kind, changes in settings.adjust.items():
        if kind in results:
            take("adjusted", kind, table=kind, changes=changes)
    if "look_through" in results and "assets" in results:
        take("looked_through", "assets", funds=results["look_through"], date=settings.date)
    for kind in sorted({"mortality", "annuity_mortality"} & results.keys()):
        basis = getattr(settings, kind)
        if basis != MortalityBasis() or getattr(settings.inputs, kind) not in list(built_in_tables()):
            take("fitted", kind, date=settings.date, basis=basis)
    return results


def refine(step: str, arguments: Mapping[str, Any]) -> Reading[Any]:
    return _STEPS[step](**arguments)


def _adjusted(reading: Reading[pd.DataFrame], table: str, changes: dict[str, Adjustment]) -> Reading[pd.DataFrame]:
    return adjusted(reading, ADJUSTABLE[table], changes)


def _fitted(reading: Reading[MortalityTable], date: datetime.date, basis: MortalityBasis) -> Reading[MortalityTable]:
    return replace(reading, content=reading.content and reading.content.fitted(date, basis))


_STEPS: dict[str, Callable[..., Reading[Any]]] = {
    "adjusted": _adjusted,
    "fitted": _fitted,
    "looked_through": looked_through,
}
