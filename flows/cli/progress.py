"""The progress display: a line per stage, live on a terminal and plain elsewhere."""

import contextlib
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TaskID, TextColumn

from flows.cli.output import console

STAGES = {
    "start": "Starting Prefect",
    "ingest": "Reading the inputs",
    "validate": "Validating",
    "calibrate": "Calibrating",
    "scenarios": "Drawing and testing scenarios",
    "project": "Projecting",
    "scr": "Standard formula",
    "liquidity": "Liquidity",
    "aggregate": "Aggregating",
    "case": "Running the cases",
    "forecast": "Forecasting",
    "roll": "Rolling the balance sheet",
    "year": "Closing each year-end",
}


@contextlib.contextmanager
def progress_display(stages: Mapping[str, str]) -> Iterator[Callable[[str, bool], None]]:
    """Yields the function to tell when a task is added, and when it has finished."""
    screen, lock = console(stderr=True), threading.Lock()
    columns = (SpinnerColumn(finished_text="✓"), TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn())
    bars: dict[str, TaskID] = {}
    counts: Counter[tuple[str, bool]] = Counter()
    with Progress(
        *columns, console=screen, transient=True, disable=not screen.is_terminal, redirect_stdout=False
    ) as progress:

        def observe(name: str, finished: bool) -> None:
            stage = name.partition(".")[0]
            with lock:
                if stage not in bars:
                    bars[stage] = progress.add_task(stages[stage])
                    if not screen.is_terminal:
                        screen.print(f"{stages[stage]}...")
                counts[stage, finished] += 1
                progress.update(bars[stage], total=counts[stage, False], completed=counts[stage, True])

        yield observe
