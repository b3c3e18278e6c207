"""What changes do together, beyond the sum of what each does alone."""

import functools
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from bilan.campaigns.cases import CaseResult, weighted_sums
from bilan.estimates import Figures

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
        values, errors = weighted_sums(terms)
        return replace(case, interactions=values, interaction_errors=errors)

    return [completed(case) for case in cases]


def _changes(settings: Mapping[str, Any], base: Mapping[str, Any]) -> Changes:
    """A setting that the base states and the case does not has gone back to the closing's value, which is a change."""
    return frozenset(
        (key, json.dumps(settings[key], default=str, sort_keys=True) if key in settings else None)
        for key in settings.keys() | base.keys()
        if settings.get(key) != base.get(key)
    )
