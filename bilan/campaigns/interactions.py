"""What changes do together, beyond the sum of what each does alone."""

import functools
import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from bilan.campaigns.cases import CaseResult
from bilan.estimates import Estimate, Figures

Changes = frozenset[tuple[str, str | None]]


def with_interactions(cases: Sequence[CaseResult], base: str, load: Callable[[str], Figures]) -> list[CaseResult]:
    """A case has interactions if it changes several settings of the base, and each change alone is also a case."""
    origin = next(case for case in cases if case.name == base)
    runs = {_changes(case.settings, origin.settings): case.run_id for case in cases if case.run_id}
    load_shared = functools.cache(load)

    def completed(case: CaseResult) -> CaseResult:
        singles = [frozenset([change]) for change in sorted(_changes(case.settings, origin.settings), key=str)]
        if not (case.run_id and origin.run_id and len(singles) > 1 and all(single in runs for single in singles)):
            return case
        terms = [(1.0, load(case.run_id)), (len(singles) - 1.0, load_shared(origin.run_id))]
        terms += [(-1.0, load_shared(runs[single])) for single in singles]
        names = [name for name in terms[0][1] if all(name in figures for _, figures in terms)]
        sums = {name: _weighted([(weight, figures[name]) for weight, figures in terms]) for name in names}
        values, errors = ({name: pair[index] for name, pair in sums.items()} for index in (0, 1))
        return replace(case, interactions=values, interaction_errors=errors)

    return [completed(case) for case in cases]


def _changes(settings: Mapping[str, Any], base: Mapping[str, Any]) -> Changes:
    """A setting that the base states and the case does not has gone back to the closing's value, which is a change."""
    return frozenset(
        (key, json.dumps(settings[key], default=str, sort_keys=True) if key in settings else None)
        for key in settings.keys() | base.keys()
        if settings.get(key) != base.get(key)
    )


def _weighted(terms: list[tuple[float, Estimate]]) -> tuple[float, float]:
    """A weighted sum and its standard error. Batch by batch, the errors of shared draws cancel."""
    if len({len(figure.replicates) for _, figure in terms} - {1}) > 1:
        error = math.hypot(*(weight * figure.standard_error for weight, figure in terms))
        return float(sum(weight * figure.value for weight, figure in terms)), error
    total = Estimate(sum(weight * figure.replicates for weight, figure in terms))  # type: ignore[arg-type]
    return float(total.value), float(total.standard_error)
