"""The dated rule sets."""

import datetime
import functools
import tomllib
from typing import Any

from bilan.readers.source import DATA
from schemas.rules import Rules


@functools.cache
def rule_set(name: str) -> Rules:
    return Rules.model_validate(_document(name))


def rules_for(date: datetime.date, choice: str = "auto") -> Rules:
    """The set chosen, or else the latest in force at the date. Dates before the first set take that one."""
    if choice != "auto":
        return rule_set(choice)
    sets = sorted(
        (rule_set(path.stem) for path in (DATA / "rules").glob("*.toml")), key=lambda rules: rules.applies_from
    )
    return next((rules for rules in reversed(sets) if rules.applies_from <= date), sets[0])


def _document(name: str) -> dict[str, Any]:
    document = tomllib.loads((DATA / "rules" / f"{name}.toml").read_text(encoding="utf-8"))
    parent = document.pop("extends", None)
    return _overlaid(_document(parent), document) if parent else document


def _overlaid(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    return base | {
        key: _overlaid(base[key], value) if isinstance(value, dict) and key in base else value
        for key, value in changes.items()
    }
