"""The scenario file of a stored run, found through its audit trail."""

import pandas as pd

from bilan.store.cache import Artifact, Cache
from bilan.store.files import file_hash
from bilan.store.home import Home
from bilan.store.runs import Run, table_files
from schemas.problems import InputError, Problem


def scenarios_of(home: Home, run: Run) -> bytes:
    tasks = pd.read_parquet(table_files(home, run.run_id)["tasks"])
    outputs = tasks["outputs"][tasks["name"].isin(["scenarios.generate", "scenarios.adopt"])].explode()
    artifact = Artifact(next(name for name in outputs if name.endswith(".parquet")))
    file = Cache(home.cache).file(artifact)
    if file_hash(file) != artifact.digest:
        message = f"the scenarios of run {run.run_id} are no longer in the cache"
        raise InputError([Problem(str(file), message, "Close the folder again, which draws the same ones")])
    return file.read_bytes()
