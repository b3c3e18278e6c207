"""An analysis of change: the way from one run's figures to another's, in steps that add up."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from bilan.campaigns.cases import differences
from bilan.changes.differences import FileChange, SettingChange
from bilan.changes.groups import Group
from bilan.estimates import Figures
from bilan.store.runs import Run

FOLLOWED = ("own_funds", "scr", "solvency_ratio", "assets", "be", "risk_margin", "mcr")


@dataclass(frozen=True)
class Movement:
    """What swapping some groups did. There are several only where one could not be closed without the next."""

    groups: tuple[Group, ...]
    changes: dict[str, float]
    standard_errors: dict[str, float]
    note: str = ""
    swapped: bool = True

    @classmethod
    def of(cls, groups: Sequence[Group], before: Figures, after: Figures, note: str = "") -> "Movement":
        return cls(tuple(groups), *differences(after, before), note)

    @property
    def name(self) -> str:
        return "+".join(group.name for group in self.groups)

    @classmethod
    def unchanged(cls, group: Group, figures: Figures) -> "Movement":
        return cls((group,), dict.fromkeys(figures, 0.0), dict.fromkeys(figures, 0.0), swapped=False)

    def label(self, language: str = "english") -> str:
        return " + ".join(getattr(group, language) for group in self.groups)


@dataclass(frozen=True)
class Analysis:
    first: Run
    last: Run
    settings: list[SettingChange]
    files: list[FileChange]
    steps: list[Movement]

    @property
    def versions(self) -> dict[str, tuple[str | None, str | None]]:
        """Those of the code and libraries that differ between the runs."""
        first, last = self.first.versions, self.last.versions
        return {name: (first.get(name), last.get(name)) for name in first | last if first.get(name) != last.get(name)}

    def waterfall(self) -> pd.DataFrame:
        """A row for `from`, for each step and for `to`, and a column for each metric."""
        rows = {"from": self.first.metrics, **{step.name: step.changes for step in self.steps}, "to": self.last.metrics}
        return pd.DataFrame({name: {step: row[name] for step, row in rows.items()} for name in self.metrics})

    @property
    def metrics(self) -> list[str]:
        """Those that every step defines. A closing with no SCR has no ratio."""
        return [name for name in FOLLOWED if all(name in step.changes for step in self.steps)]

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""

        def followed(values: dict[str, float]) -> dict[str, float]:
            return {name: values[name] for name in self.metrics}

        return {
            "from": {"run_id": self.first.run_id, "metrics": followed(self.first.metrics)},
            "to": {"run_id": self.last.run_id, "metrics": followed(self.last.metrics)},
            "settings": [asdict(change) for change in self.settings],
            "inputs": [asdict(change) for change in self.files],
            "versions": self.versions,
            "steps": [
                {
                    "name": step.name,
                    "changes": followed(step.changes),
                    "standard_errors": followed(step.standard_errors),
                    "note": step.note,
                }
                for step in self.steps
            ],
        }
