"""Which runs are final. Each mark and each withdrawal is a file of its own, so the history of a sign-off is kept."""

import getpass
import json
from dataclasses import asdict, dataclass

from bilan.store.files import file_hash, write_atomically
from bilan.store.home import FORMAT_VERSION, Home, check_format
from bilan.store.runs import new_identity
from schemas.problems import InputError, Problem


@dataclass(frozen=True)
class Mark:
    """`files` are the hashes of the run's files when it was marked."""

    run_id: str
    final: bool
    marked_at: str
    marked_by: str
    note: str
    files: dict[str, str | None]
    format_version: int = FORMAT_VERSION


def mark_run(home: Home, run_id: str, final: bool, note: str = "") -> Mark:
    identity = new_identity()
    mark = Mark(run_id, final, identity["created_at"], _user(), note, _hashes(home, run_id))
    write_atomically(home.marks / f"{run_id}-{identity['run_id']}.json", json.dumps(asdict(mark), indent=1).encode())
    return mark


def final_runs(home: Home) -> dict[str, Mark]:
    """The mark of each run that is final now."""
    marks = []
    for path in home.marks.glob("*.json"):
        try:
            record = json.loads(path.read_bytes())
            check_format(record["format_version"], path)
            marks.append(Mark(**record))
        except (ValueError, KeyError, TypeError) as error:
            problem = Problem(str(path), f"the mark is damaged ({error})", "Restore it, or move it away")
            raise InputError([problem]) from None
    latest = {mark.run_id: mark for mark in sorted(marks, key=lambda mark: mark.marked_at)}
    return {run_id: mark for run_id, mark in latest.items() if mark.final}


def changed_files(home: Home, mark: Mark) -> list[str]:
    """The run's files that are no longer as they were when it was marked."""
    now = _hashes(home, mark.run_id)
    return [name for name, digest in mark.files.items() if now.get(name) != digest]


def _hashes(home: Home, run_id: str) -> dict[str, str | None]:
    files = sorted((home.runs / run_id).iterdir())
    return {file.name: file_hash(file) for file in files if file.suffix in (".json", ".parquet")}


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account with no name, as in some containers
        return "unknown"
