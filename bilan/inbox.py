"""An inbox has a folder for each closing date, named like 2025-12-31. This finds where each one stands."""

import calendar
import contextlib
import datetime
import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from bilan.readers.folder import SETTINGS_FILE, Folder
from bilan.store.runs import Run
from schemas.problems import InputError, Problem
from schemas.settings import Settings

Period = Literal["month", "quarter"]
Status = Literal["waiting", "ready", "closed", "refused", "failed", "ignored"]


@dataclass(frozen=True)
class Entry:
    """`inputs` is a hash of all that the folder holds for a closing."""

    name: str
    status: Status
    detail: str = ""
    inputs: str = ""


def survey(inbox: Path, period: Period, today: datetime.date, runs: Sequence[Run]) -> list[Entry]:
    """Every folder, and every period-end since the earliest that has none. The oldest come first."""
    if not inbox.is_dir():
        raise InputError(
            [Problem(str(inbox), "the inbox is not a folder", "Create it, or check that its drive is there")]
        )
    names = {path.name for path in inbox.iterdir() if path.is_dir() and not path.name.startswith(".")}
    first = min(filter(None, map(_date, names)), default=None)
    names |= {date.isoformat() for date in period_ends(first, today, period)}
    return [examine(inbox / name, today, runs) for name in sorted(names)]


def period_ends(first: datetime.date | None, today: datetime.date, period: Period) -> list[datetime.date]:
    """Those from `first` that are past, or else the last that is."""
    months = range(1, 13) if period == "month" else range(3, 13, 3)
    years = range(first.year if first else today.year - 1, today.year + 1)
    ends = [datetime.date(year, month, calendar.monthrange(year, month)[1]) for year in years for month in months]
    past = [end for end in ends if end < today]
    return [end for end in past if end >= first] if first else past[-1:]


def examine(path: Path, today: datetime.date, runs: Sequence[Run]) -> Entry:
    """`runs` are the stored ones, the newest first."""
    name = path.name
    if (date := _date(name)) is None:
        return Entry(name, "ignored", "its name is not a date like 2025-12-31")
    if not path.is_dir():
        archived = next((run for run in runs if Path(run.folder) == path), None)
        return (
            Entry(name, "closed", f"run {archived.run_id}")
            if archived
            else Entry(name, "waiting", "there is no folder")
        )
    if date >= today:
        return Entry(name, "ignored", "its date is not past yet")
    if not (path / SETTINGS_FILE).is_file():
        return Entry(name, "waiting", f"{SETTINGS_FILE} is missing")
    try:
        return _examine(name, Folder.open(path), date, runs)
    except InputError as error:
        return Entry(name, "refused", str(error), _hash(str(error).encode()))


def _examine(name: str, folder: Folder, date: datetime.date, runs: Sequence[Run]) -> Entry:
    if missing := [f"{source.name}: {source.failure}" for source in folder.sources.values() if source.failure]:
        return Entry(name, "waiting", "; ".join(missing))
    hashes = {kind: _hash(source.content) for kind, source in folder.sources.items()}
    inputs, settings = _hash(json.dumps(hashes).encode() + folder.settings_file.content), folder.settings.content
    if settings and settings.date != date:
        message = f"the date is {settings.date}, in the folder of {date}"
        problem = Problem(SETTINGS_FILE, message, "Correct one of them", folder.lines.get("date"), "date")
        return Entry(name, "refused", str(problem), inputs)
    if same := next((run for run in runs if settings and _closed(run, settings, hashes)), None):
        return Entry(name, "closed", f"run {same.run_id}", inputs)
    return Entry(name, "ready", "", inputs)


def _closed(run: Run, settings: Settings, hashes: dict[str, str]) -> bool:
    """Settings are compared as values, so neither a comment nor an upgrade of bilan closes a date again."""
    if hashes != {kind: entry["sha256"] for kind, entry in run.inputs.items() if kind != "settings"}:
        return False
    try:
        return Settings.model_validate(run.settings).model_dump(mode="json") == settings.model_dump(mode="json")
    except ValidationError:
        return False


def _date(name: str) -> datetime.date | None:
    if re.fullmatch(r"(19|20)\d\d-\d\d-\d\d", name):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(name)
    return None


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
