"""Immutable files named by the hash of their content, and an index of which task made which."""

import hashlib
import json
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from bilan.esg.scenarios import Scenarios
from bilan.store import codec, scenario_file
from bilan.store.files import file_hash, keep
from schemas.problems import ClosingError

Result = TypeVar("Result")

_MEMORY_LIMIT = 128_000_000  # bytes of files whose values stay in memory
_FEWEST_KEPT, _MOST_KEPT = 8, 400


class DamagedCacheError(ClosingError):
    """A file that was intact when its task ended is not so when a later one reads it."""


@dataclass(frozen=True)
class Artifact:
    """A reference to a stored value: its hash and its extension."""

    name: str

    @property
    def digest(self) -> str:
        return self.name.partition(".")[0]


@dataclass(frozen=True)
class Cache:
    path: Path

    def file(self, artifact: Artifact) -> Path:
        return self.path / "objects" / artifact.name

    def put(self, value: Any) -> Artifact:
        is_scenarios = type(value) is Scenarios
        content = scenario_file.to_parquet(value) if is_scenarios else codec.encode(value)
        artifact = Artifact(hashlib.sha256(content).hexdigest() + (".parquet" if is_scenarios else ".zip"))
        keep(self.file(artifact), content, artifact.digest, durable=False)
        return artifact

    def get(self, artifact: Artifact) -> Any:
        """The value is shared with other readers, and must not be changed."""
        return _RECENT.get(artifact, self.file(artifact))

    def remember(self, key: str, outputs: dict[str, Artifact]) -> None:
        content = json.dumps({part: artifact.name for part, artifact in outputs.items()}).encode()
        keep(self._entry(key), content, hashlib.sha256(content).hexdigest(), durable=False)

    def recall(self, key: str) -> dict[str, Artifact] | None:
        """What the task with this key made. A missing or damaged file is a miss."""
        try:
            outputs = {part: Artifact(name) for part, name in json.loads(self._entry(key).read_bytes()).items()}
            intact = all(file_hash(self.file(artifact)) == artifact.digest for artifact in outputs.values())
        except (OSError, ValueError, AttributeError, TypeError):
            return None
        return outputs if intact else None

    def _entry(self, key: str) -> Path:
        return self.path / "tasks" / f"{key}.json"


def healing(work: Callable[[], Result]) -> Result:
    """If a file is damaged under the work, do it once more: the file is then a miss, and is rebuilt."""
    try:
        return work()
    except DamagedCacheError:
        return work()


class _Recent:
    """The values read last, so that the many tasks that read the scenarios parse them once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._size = 0
        self._values: OrderedDict[Artifact, tuple[Any, int]] = OrderedDict()

    def get(self, artifact: Artifact, file: Path) -> Any:
        with self._lock:
            if artifact not in self._values:
                content = file.read_bytes() if file.exists() else b""
                if hashlib.sha256(content).hexdigest() != artifact.digest:
                    raise DamagedCacheError(
                        f"The cache file {file} was lost or damaged during the run. Run again to rebuild it."
                    )
                decode = scenario_file.from_parquet if file.suffix == ".parquet" else codec.decode
                self._values[artifact] = decode(content), len(content)
                self._size += len(content)
            self._values.move_to_end(artifact)
            # However large they are, a projection's few inputs must all stay.
            while len(self._values) > _FEWEST_KEPT and (self._size > _MEMORY_LIMIT or len(self._values) > _MOST_KEPT):
                self._size -= self._values.popitem(last=False)[1][1]
            return self._values[artifact][0]


_RECENT = _Recent()
