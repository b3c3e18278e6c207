"""Frees the cache. A stored run needs none of it: its results are in `runs/`, and its inputs in `inputs/`."""

import datetime
import time
from dataclasses import dataclass

from bilan.store.files import remove
from bilan.store.home import Home
from bilan.store.locks import remove_partials
from bilan.store.marks import final_runs
from bilan.store.runs import all_runs
from bilan.store.tables import read_run_table


@dataclass(frozen=True)
class Pruned:
    removed_files: int
    removed_bytes: int
    kept_files: int
    kept_bytes: int


def prune(home: Home, days: float, dry_run: bool = False) -> Pruned:
    """Keep what the last `days` made, and what their runs and the final runs used. Nobody else may be using the home."""
    since = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=days)
    recent = [run.run_id for run in all_runs(home) if datetime.datetime.fromisoformat(run.created_at) >= since]
    used = {name for run_id in {*recent, *final_runs(home)} for name in _files_used(home, run_id)}
    removed, kept = [], []
    for file in [*home.cache.glob("tasks/*"), *home.cache.glob("objects/*")]:
        status = file.stat()
        if file.name in used or status.st_mtime >= since.timestamp():
            kept.append(status.st_size)
        else:
            removed.append(status.st_size)
            if not dry_run:
                remove(file)
    if not dry_run:
        remove_partials(home, time.time())
    return Pruned(len(removed), sum(removed), len(kept), sum(kept))


def _files_used(home: Home, run_id: str) -> set[str]:
    trail = read_run_table(home, run_id, "tasks")
    tasks = () if trail is None else trail.itertuples()
    return {name for task in tasks for name in (f"{task.key}.json", *task.inputs, *task.outputs)}
