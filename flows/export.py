"""The scenario file of a stored run: from the cache, or else made again from the run's inputs."""

from bilan.store.cache import Artifact, Cache
from bilan.store.files import file_hash
from bilan.store.home import Home
from bilan.store.locks import in_use
from bilan.store.records import read_table
from bilan.store.runs import Run
from schemas.problems import ClosingError


def scenarios_of(home: Home, run: Run) -> bytes:
    tasks = read_table(home.runs / run.run_id / "tasks.parquet")
    outputs = tasks["outputs"][tasks["name"].isin(["scenarios.generate", "scenarios.adopt"])].explode()
    artifact = Artifact(next(name for name in outputs if name.endswith(".parquet")))
    file = Cache(home.cache).file(artifact)
    with in_use(home):
        if file_hash(file) != artifact.digest:
            _prepare_again(home, run)
        if file_hash(file) != artifact.digest:
            raise ClosingError(
                f"The scenarios of run {run.run_id} have left the cache, and this version of bilan does not write the "
                "same file. Use the version that made the run, or close the folder again."
            )
        return file.read_bytes()


def _prepare_again(home: Home, run: Run) -> None:
    from bilan.store.stored_folder import stored_folder
    from flows import preparation
    from flows.graph import Graph

    graph = Graph(Cache(home.cache), 1)
    preparation.prepare(graph, preparation.read(graph, stored_folder(home, run)))
