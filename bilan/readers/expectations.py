"""Runs data-quality checks through Great Expectations."""

import functools
import gc
import hashlib
import logging
import os
import threading
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from bilan.estimates import Floats
from bilan.readers.deferred import deferred
from schemas.quality.check import Check

_ONE_AT_A_TIME = threading.Lock()  # Great Expectations keeps its context in a global

# The cases of a campaign share most of their measures, so the result on the same values is kept.
_KNOWN: dict[bytes, list[int]] = {}
_MOST_KNOWN = 1000


@functools.cache
def library() -> ModuleType:
    """Imported late, since it takes seconds, and with its usage reporting off."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    was_collecting = gc.isenabled()
    gc.disable()  # a third of the import goes in looking for garbage among its classes
    try:
        with (
            deferred("scipy.stats"),
            deferred("altair"),
        ):  # a third of the rest, for expectations that are not used here
            import great_expectations

        gc.freeze()  # or the next collection would go through them all
    finally:
        if was_collecting:
            gc.enable()
    # It announces each temporary folder that it makes.
    logging.getLogger("great_expectations.data_context.types.base").setLevel(logging.WARNING)
    return great_expectations


def failing_rows(measures: Mapping[Check, pd.Series]) -> dict[Check, list[int]]:
    """The index of the rows that fail each check. A missing value passes.

    A check is a pair of bounds, so it is run on a measure's two extremes, and only if one fails on all its values.
    """
    suspects = _out_of_bounds(
        {check: np.array([values.min(), values.max()], float) for check, values in measures.items()}
    )
    failed = _out_of_bounds({check: measures[check].unique().astype(float) for check in suspects})
    return {
        check: values.index[values.isin(failed[check])].tolist() if check in failed else []
        for check, values in measures.items()
    }


def _out_of_bounds(values: Mapping[Check, Floats]) -> dict[Check, Floats]:
    """The values that fail, of the checks that have any.

    An expectation costs the same for any number of rows, so one holds every bound, each as a pair that must be in order.
    """
    if not values:
        return {}
    checks, counts = list(values), [len(own) for own in values.values()]
    owner, value = np.repeat(np.arange(len(checks)), counts), np.concatenate(list(values.values()))
    low, high = np.array([(check.low, check.high) for check in checks], float)[owner].T
    failed = np.array(_out_of_order(np.block([[value, high], [low, value]])), int) % value.size
    return {checks[number]: value[failed[owner[failed] == number]] for number in np.unique(owner[failed])}


def _out_of_order(pairs: Floats) -> list[int]:
    """The positions at which the first row is under the second."""
    key = hashlib.sha256(pairs.tobytes()).digest()
    with _ONE_AT_A_TIME:
        if len(_KNOWN) > _MOST_KNOWN:
            _KNOWN.clear()
        if key not in _KNOWN:
            batch = _batches().get_batch({"dataframe": pd.DataFrame(pairs.T, columns=["greater", "lesser"])})
            expectation = library().expectations.ExpectColumnPairValuesAToBeGreaterThanB(
                column_A="greater", column_B="lesser", or_equal=True, ignore_row_if="either_value_is_missing"
            )
            _KNOWN[key] = batch.validate(expectation, result_format="COMPLETE").result["unexpected_index_list"]
        return _KNOWN[key]


@functools.cache
def _batches() -> Any:
    context = library().get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("inputs").add_dataframe_asset("measures")
    return asset.add_batch_definition_whole_dataframe("all")
