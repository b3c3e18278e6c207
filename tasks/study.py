"""Stores a finished forecast or outlook. This is never cached: each is a record of its own."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from bilan.readers.source import Source
from bilan.store.home import Home
from bilan.store.studies import Study, save_study
from tasks.record import audit_trail, provenance
from tasks.step import Outcome


def record_study(
    home: Home,
    kind: str,
    study_id: str,
    sources: Mapping[str, Source],
    tables: Mapping[str, pd.DataFrame],
    outcomes: Sequence[Outcome],
    **findings: Any,
) -> Study:
    """`findings` are the study's `title`, `file`, `settings`, `summary` and `warnings`."""
    study = Study(kind=kind, study_id=study_id, **provenance(home, kind, sources, outcomes), **findings)
    save_study(home, study, {**tables, "tasks": audit_trail(outcomes)})
    return study
