"""What a stored run can show for its figures."""

import functools
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bilan.explain.expression import Expression, Term
from bilan.store.runs import Run


class NotKeptError(LookupError):
    """The run does not hold a value that a formula needs, as when an earlier version made it."""


@dataclass(frozen=True)
class Evidence:
    """Calling it gives a metric. `table` reads one of the run's tables, or gives None."""

    run: Run
    table: Callable[[str], pd.DataFrame | None]

    def __call__(self, name: str) -> Expression:
        return Expression.of(Term("metric", name, _kept(self.run.metrics, name)))

    def has(self, name: str) -> bool:
        return name in self.run.metrics

    def setting(self, key: str) -> Expression:
        return Expression.of(
            Term("setting", f"settings.{key}", functools.reduce(_kept, key.split("."), self.run.settings))
        )

    def rule(self, key: str) -> Expression:
        return Expression.of(Term("rule", f"rules.{key}", _kept(self._rules, key)))

    def rules_under(self, prefix: str) -> list[Term]:
        return [Term("rule", f"rules.{key}", value) for key, value in self._rules.items() if key.startswith(prefix)]

    def projected(self, projection: str, column: str) -> Expression:
        value = float(_kept(_kept(self._projections, projection), column))
        return Expression.of(Term("projection", f"projection[{projection}].{column}", value, projection))

    def projections(self, prefix: str) -> list[str]:
        """The shocked projections named after a sub-module. One that would have hit nothing was not run."""
        if not self._projections:
            raise NotKeptError(prefix)
        return [name for name in self._projections if f"{name}.".startswith(f"{prefix}.")]

    def series(self, name: str) -> Expression:
        table = self._required("run_off")
        values = table["value"][table["series"] == name].tolist()
        if not values:
            raise NotKeptError(name)
        return Expression.of(Term("series", f"run_off[{name}]", values))

    def task_of(self, term: Term) -> str | None:
        if term.origin is None:
            return self._provenance.get(term.name) if term.kind == "metric" else None
        # A life shock is run on two sets of contracts, and a task of its own keeps the worse.
        names = (f"scr.selection.{term.origin}", f"project.{term.origin}")
        return next((name for name in names if name in self._lineage), None)

    def files_behind(self, task: str) -> set[str]:
        """The kinds of input that reach a task, through the hashes of the files that each task read and wrote."""
        return self._lineage.get(task, set())

    def key_of(self, task: str) -> str:
        return self._keys[task]

    @functools.cached_property
    def _keys(self) -> dict[str, str]:
        return self._required("tasks").set_index("name")["key"].to_dict()

    @functools.cached_property
    def _lineage(self) -> dict[str, set[str]]:
        behind_task: dict[str, set[str]] = {}
        behind_file: dict[str, set[str]] = {}
        for row in self._required("tasks").itertuples():
            kinds = set().union(*(behind_file.get(name, ()) for name in row.inputs))
            if found := re.fullmatch(r"ingest\.(.+)", row.name):
                kinds |= {found[1]} & self.run.inputs.keys()
            behind_task[row.name] = kinds
            # Two tasks may write the same bytes, and a reader may have had them from either.
            behind_file |= {name: behind_file.get(name, set()) | kinds for name in row.outputs}
        return behind_task

    @functools.cached_property
    def _rules(self) -> dict[str, Any]:
        return {name: json.loads(value) for name, value in self._pairs("parameters").items()}

    @functools.cached_property
    def _provenance(self) -> dict[str, str]:
        return self._pairs("provenance")

    @functools.cached_property
    def _projections(self) -> dict[str, dict[str, float]]:
        return self._required("projections").set_index("name").to_dict("index")

    def _pairs(self, name: str) -> dict[str, str]:
        table = self.table(name)
        return {} if table is None else dict(table.itertuples(index=False, name=None))

    def _required(self, name: str) -> pd.DataFrame:
        table = self.table(name)
        if table is None:
            raise NotKeptError(name)
        return table


def _kept(values: Any, name: str) -> Any:
    if not isinstance(values, dict) or name not in values:
        raise NotKeptError(name)
    return values[name]
