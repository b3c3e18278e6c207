"""The settings along which a campaign's cases can be compared, found from the cases themselves."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bilan.campaigns.cases import CaseResult


@dataclass(frozen=True)
class Slice:
    """Cases that differ in one setting only. `others` are the settings that set it apart from the axis's other slices."""

    others: dict[str, Any]
    cases: dict[str, CaseResult]  # by `identity` of the value


@dataclass(frozen=True)
class CampaignAxis:
    key: str
    values: list[Any]
    slices: list[Slice]

    @property
    def is_numeric(self) -> bool:
        return all(map(_is_number, self.values))

    def along(self, part: Slice, metric: str) -> list[float | None]:
        cases = (part.cases.get(identity(value)) for value in self.values)
        return [case.metrics.get(metric) if case else None for case in cases]


def identity(value: Any) -> str:
    """2 and 2.0 are one value, and `true` is not 1."""
    return json.dumps(float(value) if _is_number(value) else value, sort_keys=True)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def find_axes(cases: Sequence[CaseResult], settings: Mapping[str, Mapping[str, Any]]) -> list[CampaignAxis]:
    """`settings` gives each case's value of every key that any case sets. A lone pair of cases is no axis among others."""
    keys = list(settings[cases[0].name]) if cases else []
    varied = [key for key in keys if len({identity(settings[case.name][key]) for case in cases}) > 1]
    axes = [_axis(key, [other for other in varied if other != key], cases, settings) for key in varied]
    return [axis for axis in axes if len(axis.values) > 2 or len(axis.slices) > 1 or len(varied) == 1]


def _axis(
    key: str, others: list[str], cases: Sequence[CaseResult], settings: Mapping[str, Mapping[str, Any]]
) -> CampaignAxis:
    groups: dict[str, dict[str, CaseResult]] = {}
    for case in cases:
        own = settings[case.name]
        groups.setdefault("\n".join(identity(own[other]) for other in others), {}).setdefault(identity(own[key]), case)
    kept = [group for group in groups.values() if len(group) > 1]
    values = list({name: settings[case.name][key] for group in kept for name, case in group.items()}.values())
    firsts = [settings[next(iter(group.values())).name] for group in kept]
    apart = [other for other in others if len({identity(first[other]) for first in firsts}) > 1]
    slices = [Slice({other: first[other] for other in apart}, group) for first, group in zip(firsts, kept, strict=True)]
    return CampaignAxis(key, sorted(values) if all(map(_is_number, values)) else values, slices)
