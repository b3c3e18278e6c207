"""Runs data-quality checks through Great Expectations."""

import hashlib
import logging
import os
import threading
from collections.abc import Sequence
from types import ModuleType

import pandas as pd

from schemas.quality.check import Check

_ONE_AT_A_TIME = threading.Lock()  # Great Expectations keeps its context in a global

# The cases of a campaign differ in a few measures, so the result of a check on the same values is kept.
_KNOWN: dict[tuple[Check, bytes, bytes], list[int]] = {}
_MOST_KNOWN = 1000


def library() -> ModuleType:
    """Imported late, since it takes seconds, and with its usage reporting off."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations

    # It announces each temporary folder that it makes.
    logging.getLogger("great_expectations.data_context.types.base").setLevel(logging.WARNING)
    return great_expectations


def failing_rows(measures: pd.DataFrame, checks: Sequence[Check]) -> dict[str, list[int]]:
    """The index of the rows that fail each check. `measures` has a column for each, under its name."""
    if measures.empty:
        return {check.name: [] for check in checks}
    rows = hashlib.sha256(measures.index.to_numpy().tobytes()).digest()
    keys = {
        check.name: (check, rows, hashlib.sha256(measures[check.name].to_numpy().tobytes()).digest())
        for check in checks
    }
    with _ONE_AT_A_TIME:
        if len(_KNOWN) > _MOST_KNOWN:
            _KNOWN.clear()
        if new := [check for check in checks if keys[check.name] not in _KNOWN]:
            _KNOWN.update({keys[name]: failed for name, failed in _validate(measures, new).items()})
        return {name: _KNOWN[key] for name, key in keys.items()}


def _validate(measures: pd.DataFrame, checks: Sequence[Check]) -> dict[str, list[int]]:
    gx = library()
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("inputs").add_dataframe_asset("measures")
    batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": measures})
    between = gx.expectations.ExpectColumnValuesToBeBetween
    expectations = [between(column=check.name, min_value=check.low, max_value=check.high) for check in checks]
    results = batch.validate(gx.ExpectationSuite("checks", expectations=expectations), result_format="COMPLETE").results
    return {result.expectation_config.kwargs["column"]: result.result["unexpected_index_list"] for result in results}
