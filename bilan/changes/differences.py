"""The settings and input files in which two closings differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bilan.changes.groups import Key, group_of_file, group_of_setting
from bilan.readers.source import Source


@dataclass(frozen=True)
class SettingChange:
    key: str
    group: str
    before: Any
    after: Any


@dataclass(frozen=True)
class RowChanges:
    """Rows are matched on `key`. `columns` counts those that differ in each, and `totals` sums its amounts before and after."""

    key: str
    added: int
    removed: int
    changed: int
    columns: dict[str, int]
    totals: dict[str, tuple[float, float]]


@dataclass(frozen=True)
class FileChange:
    """`before` and `after` name the file, or are None where there is none. Only a table has `rows`."""

    kind: str
    group: str
    before: str | None
    after: str | None
    rows: RowChanges | None


def setting_changes(before: Any, after: Any, key: Key = ()) -> Iterator[SettingChange]:
    if isinstance(before, dict) and isinstance(after, dict):
        for name in before | after:
            yield from setting_changes(before.get(name), after.get(name), (*key, name))
    elif before != after:
        if None in (before, after) and isinstance(section := before or after, dict) and section:
            yield from setting_changes(before or {}, after or {}, key)
        else:
            yield SettingChange(".".join(key), group_of_setting(key).name, before, after)


def file_change(kind: str, before: Source | None, after: Source | None, contents: tuple[Any, Any]) -> FileChange:
    """`contents` are what each closing read in its file."""
    are_tables = all(isinstance(content, pd.DataFrame) for content in contents)
    names = (source.name if source else None for source in (before, after))
    return FileChange(
        kind, group_of_file(kind).name, next(names), next(names), row_changes(*contents) if are_tables else None
    )


def row_changes(before: pd.DataFrame, after: pd.DataFrame) -> RowChanges | None:
    """None if the first column does not tell the rows apart."""
    key = before.columns[0]
    if key not in after or not (before[key].is_unique and after[key].is_unique):
        return None
    old, new = before.set_index(key), after.set_index(key)
    common, columns = old.index.intersection(new.index), old.columns.intersection(new.columns)
    left, right = old.loc[common, columns], new.loc[common, columns]
    differs = left.ne(right) & ~(left.isna() & right.isna())
    amounts = [name for name in columns if name.endswith(("reserve", "value")) and old[name].sum() != new[name].sum()]
    return RowChanges(
        key=key,
        added=len(new) - len(common),
        removed=len(old) - len(common),
        changed=int(differs.any(axis=1).sum()),
        columns={name: int(count) for name, count in differs.sum().items() if count},
        totals={name: (float(old[name].sum()), float(new[name].sum())) for name in amounts},
    )
