"""Which runs are final. Each mark and each withdrawal is a file of its own, so the history of a sign-off is kept."""

import getpass
from dataclasses import asdict, dataclass

from bilan.store.files import file_hash
from bilan.store.home import Home
from bilan.store.records import FORMAT_VERSION, new_id, now, read_record, write_record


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
    mark = Mark(run_id, final, now(), _user(), note, _hashes(home, run_id))
    write_record(home.marks / f"{run_id}-{new_id()}.json", asdict(mark))
    return mark


def final_runs(home: Home) -> dict[str, Mark]:
    """The mark of each run that is final now."""
    marks = [read_record(file, Mark) for file in home.marks.glob("*.json")]
    latest = {mark.run_id: mark for mark in sorted(marks, key=lambda mark: mark.marked_at)}
    return {run_id: mark for run_id, mark in latest.items() if mark.final}


def changed_files(home: Home, mark: Mark) -> list[str]:
    """The run's files that are no longer as they were when it was marked."""
    hashes = _hashes(home, mark.run_id)
    return [name for name, digest in mark.files.items() if hashes.get(name) != digest]


def _hashes(home: Home, run_id: str) -> dict[str, str | None]:
    files = sorted((home.runs / run_id).iterdir())
    return {file.name: file_hash(file) for file in files if file.suffix in (".json", ".parquet")}


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account with no name, as in some containers
        return "unknown"
