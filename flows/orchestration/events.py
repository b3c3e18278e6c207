"""The Prefect events that users' automations can act on."""

import sys
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from prefect import get_run_logger
from prefect.artifacts import create_table_artifact
from prefect.events import emit_event
from prefect.states import Failed

from bilan.store.files import DiskFullError
from bilan.store.locks import in_use
from bilan.store.runs import Run
from flows.orchestration.site import Site
from flows.workers import end_with_parent
from schemas.problems import ClosingError, InputError

_LONGEST_MESSAGE = 4000


def announce(event: str, path: Path | str, message: str, **details: Any) -> None:
    """`path` is the closing folder or the campaign file that the event is about."""
    resource = {"prefect.resource.id": f"bilan.{Path(path).name}", "prefect.resource.name": Path(path).name}
    emit_event(
        f"bilan.{event}", resource, payload={"message": message[:_LONGEST_MESSAGE], "path": str(path), **details}
    )


def announce_run(run: Run, ratio_limit: float) -> None:
    ratio = run.metrics.get("solvency_ratio")
    details = {"run_id": run.run_id, "entity": run.entity, "date": run.date, "solvency_ratio": ratio}
    message = f"{run.entity} is closed at {run.date}, as run {run.run_id}."
    get_run_logger().info("%s", message)
    announce("closing.completed", run.folder, message, **details)
    if ratio is not None and ratio < ratio_limit:
        message = (
            f"The solvency ratio of {run.entity} at {run.date} is {ratio:.1%}, under the limit of {ratio_limit:.1%}."
        )
        get_run_logger().warning(message)
        announce("ratio.low", run.folder, message, limit=ratio_limit, **details)


def attempt(kind: str, path: str, work: Callable[[Site], Any]) -> Any:
    """The body of a flow. A failure raises an event, and one that is the user's to mend shows no traceback."""
    end_with_parent()
    try:
        site = Site.current()
        with in_use(site.home.create()):
            return work(site)
    except Exception as error:
        announce(f"{kind}.failed", path, str(error) or repr(error))
        if isinstance(error, InputError):
            create_table_artifact([*map(asdict, error.problems)], "input-problems", "What is wrong with the inputs")
        if not isinstance(error, InputError | ClosingError | DiskFullError):
            raise
        get_run_logger().error("%s", str(error)[:_LONGEST_MESSAGE])
        return Failed(message=str(error)[:_LONGEST_MESSAGE], data=error)


def warn(text: str) -> None:
    print(f"Warning: {text}", file=sys.stderr)
    get_run_logger().warning("%s", text)
