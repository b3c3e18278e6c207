"""Stores a finished closing as a run. This is never cached: each closing is a run of its own."""

import platform
from collections.abc import Mapping, Sequence
from importlib import metadata

import pandas as pd

from bilan.fingerprint import library_versions, source_hash
from bilan.readers.folder import Folder
from bilan.store.home import Home
from bilan.store.runs import Run, keep_input, new_identity, save_run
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
    sources = {"settings": folder.settings_file, **folder.sources}
    run = Run(
        **new_identity(),
        entity=settings.entity,
        date=settings.date.isoformat(),
        rules=rules.name,
        folder=str(folder.path),
        settings=settings.model_dump(mode="json"),
        inputs={
            kind: {"file": source.name, "sha256": keep_input(home, source.content)} for kind, source in sources.items()
        },
        versions=versions(),
        metrics=figures["value"].to_dict(),
        standard_errors=figures["standard_error"].to_dict(),
        warnings=warnings,
        tasks={
            name: [outcome.name for outcome in outcomes if outcome.cached == cached]
            for name, cached in (("ran", False), ("cached", True))
        },
    )
    save_run(home, run, {**tables, "tasks": audit_trail(outcomes)})
    return run


def versions() -> dict[str, str]:
    """`source` is a hash of the code and of the numerical libraries. The platform can change the last bits of a figure."""
    return {
        "bilan": metadata.version("bilan"),
        "source": source_hash("flows.closing"),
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
