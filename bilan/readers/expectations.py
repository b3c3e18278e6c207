"""Runs data-quality checks through Great Expectations."""

import functools
import gc
import hashlib
import logging
import os
import threading
from collections.abc import Sequence
from types import ModuleType
from typing import Any

import pandas as pd

from schemas.quality.check import Check

_ONE_AT_A_TIME = threading.Lock()  # Great Expectations keeps its context in a global

# The cases of a campaign differ in a few measures, so the result of a check on the same values is kept.
_KNOWN: dict[tuple[Check, bytes], list[int]] = {}
_MOST_KNOWN = 1000


@functools.cache
def library() -> ModuleType:
    """Imported late, since it takes seconds, and with its usage reporting off."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    was_collecting = gc.isenabled()
    gc.disable()  # a third of the import goes in looking for garbage among its classes
    try:
        import great_expectations
    finally:
        if was_collecting:
            gc.enable()
    # It announces each temporary folder that it makes.
    logging.getLogger("great_expectations.data_context.types.base").setLevel(logging.WARNING)
    return great_expectations


def failing_rows(measures: pd.DataFrame, checks: Sequence[Check]) -> dict[str, list[int]]:
    """The index of the rows that fail each check. `measures` has a column for each, under its name.

    A check is a pair of bounds, so it is run on a measure's two extremes, and only if one fails on all its values.
    """
    extremes = pd.DataFrame({name: [values.min(), values.max()] for name, values in measures.items()})
    failed = _failing_values(extremes, checks)
    suspects = [check for check in checks if failed[check.name]]
    distinct = pd.DataFrame({check.name: pd.Series(measures[check.name].dropna().unique()) for check in suspects})
    rows: dict[str, list[int]] = {check.name: [] for check in checks}
    for name, positions in _failing_values(distinct, suspects).items():
        rows[name] = measures.index[measures[name].isin(distinct[name][positions])].tolist()
    return rows


def _failing_values(values: pd.DataFrame, checks: Sequence[Check]) -> dict[str, list[int]]:
    keys = {check.name: (check, hashlib.sha256(values[check.name].to_numpy().tobytes()).digest()) for check in checks}
    with _ONE_AT_A_TIME:
        if len(_KNOWN) > _MOST_KNOWN:
            _KNOWN.clear()
        if new := [check for check in checks if keys[check.name] not in _KNOWN]:
            _KNOWN.update({keys[name]: failed for name, failed in _validate(values, new).items()})
        return {name: _KNOWN[key] for name, key in keys.items()}


@functools.cache
def _batches() -> Any:
    context = library().get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("inputs").add_dataframe_asset("measures")
    return asset.add_batch_definition_whole_dataframe("all")


def _validate(values: pd.DataFrame, checks: Sequence[Check]) -> dict[str, list[int]]:
    """An expectation costs the same for any number of values, so checks with the same bounds share one, end to end."""
    batches, gx, groups = _batches(), library(), dict[tuple[float | None, float | None], list[str]]()
    for check in checks:
        groups.setdefault((check.low, check.high), []).append(check.name)
    columns = {names[0]: names for names in groups.values()}
    stacked = pd.DataFrame({first: pd.Series(values[names].to_numpy().ravel("F")) for first, names in columns.items()})
    between = gx.expectations.ExpectColumnValuesToBeBetween
    expectations = [between(column=names[0], min_value=low, max_value=high) for (low, high), names in groups.items()]
    suite, failed = (
        gx.ExpectationSuite("checks", expectations=expectations),
        {check.name: list[int]() for check in checks},
    )
    for result in batches.get_batch({"dataframe": stacked}).validate(suite, result_format="COMPLETE").results:
        for position in result.result["unexpected_index_list"]:
            check_number, row = divmod(position, len(values))
            failed[columns[result.expectation_config.kwargs["column"]][check_number]].append(row)
    return failed
