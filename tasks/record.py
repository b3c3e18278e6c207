"""Stores a finished closing as a run. This is never cached: each closing is a run of its own."""

import platform
from collections.abc import Mapping, Sequence
from importlib import metadata
from typing import Any

import pandas as pd

from bilan.fingerprint import library_versions, source_hash
from bilan.readers.folder import Folder
from bilan.readers.source import Source
from bilan.store.home import Home
from bilan.store.records import new_id, now
from bilan.store.runs import Run, keep_input, save_run
from schemas.rules import Rules
from tasks.step import Outcome


def record(
    home: Home,
    folder: Folder,
    rules: Rules,
    tables: Mapping[str, pd.DataFrame],
    warnings: list[str],
    outcomes: Sequence[Outcome],
) -> Run:
    settings, figures = folder.settings.valid(), tables["figures"].set_index("name")
    run = Run(
        run_id=new_id(),
        entity=settings.entity,
        date=settings.date.isoformat(),
        rules=rules.name,
        folder=str(folder.path),
        settings=settings.model_dump(mode="json"),
        metrics=figures["value"].to_dict(),
        standard_errors=figures["standard_error"].to_dict(),
        warnings=warnings,
        **provenance(home, "closing", {"settings": folder.settings_file, **folder.sources}, outcomes),
    )
    save_run(home, run, {**tables, "tasks": audit_trail(outcomes)})
    return run


def provenance(home: Home, flow: str, sources: Mapping[str, Source], outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """The fields of a `Record` that say when and from what it was made. The home keeps a copy of each source."""
    return {
        "created_at": now(),
        "inputs": {
            kind: {"file": each.name, "sha256": keep_input(home, each.content)} for kind, each in sources.items()
        },
        "versions": versions(flow),
        "tasks": {
            "ran": [outcome.name for outcome in outcomes if not outcome.cached],
            "cached": [outcome.name for outcome in outcomes if outcome.cached],
        },
    }


def versions(flow: str) -> dict[str, str]:
    """`source` is a hash of the code and of the numerical libraries. The platform can change the last bits of a figure."""
    return {
        "bilan": metadata.version("bilan"),
        "source": source_hash(f"flows.{flow}"),
        **library_versions(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
    }


def audit_trail(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    rows = [
        (
            outcome.name,
            outcome.cached,
            outcome.key,
            *([artifact.name for artifact in group] for group in (outcome.inputs, outcome.outputs.values())),
        )
        for outcome in outcomes
    ]
    return pd.DataFrame(rows, columns=["name", "cached", "key", "inputs", "outputs"])
