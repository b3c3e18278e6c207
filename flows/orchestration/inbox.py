"""The scheduled flow. It keeps no calendar of its own: each run compares the inbox with the stored runs, and so catches up."""

import datetime
import json
import time
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

from filelock import Timeout
from prefect import flow, get_run_logger
from prefect.artifacts import create_table_artifact
from prefect.states import Completed, Failed
from pydantic import Field

from bilan.inbox import Entry, Period, examine, survey
from bilan.report.board.words import Language
from bilan.store.home import Home
from bilan.store.locks import lock
from bilan.store.records import write_record
from bilan.store.runs import all_runs
from flows.closing import CODE
from flows.orchestration.events import announce, attempt
from flows.orchestration.forms import PathText, RatioLimit, ReportLanguage
from flows.orchestration.site import Site
from schemas.problems import InputError


@flow(name="inbox", flow_run_name=lambda: f"inbox {datetime.datetime.now():%Y-%m-%d %H:%M}", persist_result=False)
def inbox(
    folder: Annotated[PathText, Field(description="The inbox, with a folder per date, named like 2025-12-31.")],
    period: Annotated[Period, Field(description="Inputs are awaited for the end of each such period.")] = "quarter",
    ratio_limit: RatioLimit = 1.0,
    settle: Annotated[
        float,
        Field(ge=0, le=3600, description="Seconds for which new files must stay unchanged before they are closed."),
    ] = 30,
    language: ReportLanguage = "en",
) -> Any:
    """Close each date of the inbox whose inputs are complete and new, and say what is still missing."""

    def look(site: Site) -> Any:
        try:
            held = lock(site.home, "inbox", timeout=0).acquire()
        except Timeout:
            return Completed(name="Skipped", message="An earlier run is still at work on the inbox.")
        with held:
            entries = _Look(site.home, Path(folder).resolve(), ratio_limit, language).run(period, settle)
        rows = [{"date": entry.name, "status": entry.status, "detail": entry.detail} for entry in reversed(entries)]
        create_table_artifact(rows, "inbox", "Where each closing date stands")
        left = [f"{entry.name} {entry.status}" for entry in entries if entry.status not in ("closed", "ignored")]
        state = Failed if any(entry.status == "failed" for entry in entries) else Completed
        return state(message=", ".join(left) or "Every date is closed.")

    return attempt("inbox", folder, look)


class _Look:
    """One look at the inbox. It remembers what it said, so that the same news raises one event and not one an hour."""

    def __init__(self, home: Home, path: Path, ratio_limit: float, language: Language) -> None:
        self.home, self.path, self.ratio_limit, self.language = home, path, ratio_limit, language
        self._file = home.path / "inbox.json"
        try:
            self._said = json.loads(self._file.read_bytes())["said"]
        except (FileNotFoundError, ValueError, KeyError):
            self._said = {}

    def run(self, period: Period, settle: float) -> list[Entry]:
        today, runs = datetime.date.today(), all_runs(self.home)
        entries = [self._recalled(entry) for entry in survey(self.path, period, today, runs)]
        if any(self._must_settle(entry) for entry in entries):
            time.sleep(settle)
        results = []
        for entry in entries:
            if self._must_settle(entry) and examine(self.path / entry.name, today, runs) != entry:
                entry = Entry(entry.name, "waiting", "its files are still changing")
            results.append(self._close(entry) if entry.status == "ready" else self._told(entry))
            get_run_logger().info("%s: %s, %s", entry.name, results[-1].status, results[-1].detail)
        return results

    def _must_settle(self, entry: Entry) -> bool:
        """A table that is half copied can look whole."""
        return entry.status == "ready" or (entry.status == "refused" and entry != self._last(entry))

    def _recalled(self, entry: Entry) -> Entry:
        """Inputs that this code has refused would be refused again."""
        last = self._last(entry)
        return (
            last
            if last and entry.status == "ready" and (last.status, last.inputs) == ("refused", entry.inputs)
            else entry
        )

    def _close(self, entry: Entry) -> Entry:
        from flows.orchestration.closing import closing

        try:
            run = closing(str(self.path / entry.name), ratio_limit=self.ratio_limit, language=self.language)
        except Exception as error:  # the closing has raised its event, and the other dates go on
            status: Any = "refused" if isinstance(error, InputError) else "failed"
            return self._remember(replace(entry, status=status, detail=str(error)[:1000]))
        return self._remember(replace(entry, status="closed", detail=f"run {run.run_id}"))

    def _told(self, entry: Entry) -> Entry:
        if entry.status in ("waiting", "refused") and entry != self._last(entry):
            event = "inputs.missing" if entry.status == "waiting" else "closing.failed"
            announce(event, self.path / entry.name, f"{entry.name}: {entry.detail}")
            self._remember(entry)
        return entry

    def _last(self, entry: Entry) -> Entry | None:
        said = self._said.get(str(self.path / entry.name))
        return Entry(**said["entry"]) if said and said["code"] == CODE.digest else None

    def _remember(self, entry: Entry) -> Entry:
        self._said[str(self.path / entry.name)] = {"code": CODE.digest, "entry": asdict(entry)}
        write_record(self._file, {"said": self._said})
        return entry
