"""The analysis of change: the closings between two runs, each rerun through the cache and none stored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from bilan.changes.analysis import FOLLOWED, Analysis, Movement
from bilan.changes.differences import FileChange, file_change, setting_changes
from bilan.changes.groups import CONTRACTS, GROUPS, MARKET, MODEL, Group, between, document_of, fund_names
from bilan.estimates import Figures, merged
from bilan.readers.folder import Folder
from bilan.readers.source import Reading
from bilan.results import Result
from bilan.store.cache import Cache
from bilan.store.locks import in_use
from bilan.store.stored_folder import stored_folder
from flows import preparation, solvency
from flows.graph import Graph
from flows.preparation import Prepared
from flows.workers import cores
from schemas.problems import ClosingError, InputError


@dataclass(frozen=True)
class _Closed:
    folder: Folder
    graph: Graph
    shared: Prepared
    figures: Figures

    def dated(self) -> dict[str, float]:
        return self.graph.value(self.shared.curves["structure"]).dated_parameters()

    def read(self, kind: str) -> object:
        node = self.shared.inputs.readings.get(kind)
        return node and self.graph.value(node).content


def analyse(
    first: Result, last: Result, threads: int | None = None, announce: Callable[[str], None] | None = None
) -> Analysis:
    """`announce` is told of each closing as it starts."""

    def close(name: str, folder: Folder) -> _Closed:
        if announce:
            announce(name)
        graph = Graph(Cache(last.home.cache), cores(threads))
        shared = preparation.prepare(graph, preparation.read(graph, folder))
        figures = merged(map(graph.value, solvency.assess(graph, shared).figures))
        return _Closed(folder, graph, shared, _followed(figures))

    with in_use(last.home):
        start, end = (close(f"run {result.run_id} again", _pinned(result)) for result in (first, last))
        settings = list(setting_changes(document_of(start.folder), document_of(end.folder)))
        files = list(_file_changes(start, end))
        changed = {change.group for change in settings} | {change.group for change in files}
        if start.dated() != end.dated():
            changed.add(MARKET.name)
        if fund_names(start.folder) != fund_names(end.folder):
            changed.add(CONTRACTS.name)
        steps = list(_swap_in_turn(start, end, [group for group in GROUPS if group.name in changed], close))
    model = _model_change(first, start.figures, end.figures, last)
    return Analysis(first.run, last.run, settings, files, [model] * any(model.changes.values()) + steps)


def _model_change(first: Result, start: Figures, end: Figures, last: Result) -> Movement:
    """Both runs are closed again by today's code. What that moves in either is no change of the insurer's."""
    names = [name for name in start if name in end and name in first.run.metrics and name in last.run.metrics]
    changes = {name: float(start[name].value - first[name] + (last[name] - end[name].value)) for name in names}
    return Movement((MODEL,), changes, dict.fromkeys(names, 0.0))


def _swap_in_turn(
    start: _Closed, end: _Closed, changed: list[Group], close: Callable[[str, Folder], _Closed]
) -> Iterator[Movement]:
    level, waiting, note = start.figures, list[Group](), ""
    for index, group in enumerate(GROUPS):
        if group not in changed:
            if not waiting:
                yield Movement.unchanged(group, level)
            continue
        waiting.append(group)
        try:
            if group == changed[-1]:
                figures = end.figures
            else:
                folder = between(start.folder, end.folder, GROUPS[: index + 1], end.dated())
                figures = close(f"the step `{group.name}`", folder).figures
        except (InputError, ClosingError) as error:
            note = note or f"The step `{group.name}` cannot be closed alone. {str(error).splitlines()[0]}"
            continue
        yield Movement.of(waiting, level, figures, note)
        level, waiting, note = figures, [], ""


def _pinned(result: Result) -> Folder:
    """With the rule set that its date chose, so that a change of date does not bring the rules with it."""
    folder = stored_folder(result.home, result.run)
    settings = folder.settings.valid().model_copy(update={"rules": result.run.rules})
    return replace(folder, settings=Reading(folder.settings.file, settings))


def _followed(figures: Figures) -> Figures:
    return {name: figures[name] for name in FOLLOWED if name in figures and np.isfinite(figures[name].replicates).all()}


def _file_changes(start: _Closed, end: _Closed) -> Iterator[FileChange]:
    for kind in start.folder.sources | end.folder.sources:
        before, after = (each.folder.sources.get(kind) for each in (start, end))
        if (before and before.content) != (after and after.content):
            yield file_change(kind, before, after, (start.read(kind), end.read(kind)))
