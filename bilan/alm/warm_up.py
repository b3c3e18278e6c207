"""Compiles the kernel, or loads it from disk, ahead of the first projection."""

from pathlib import Path

import numpy as np
from numba import typeof

from bilan.alm.contract_values import expected_values
from bilan.alm.kernel import layout
from bilan.alm.kernel.company import close_company
from bilan.alm.kernel.compiler import cache_folder
from bilan.alm.kernel.euro_fund import project_fund


def is_compiled() -> bool:
    folder: Path | None = cache_folder(project_fund.__module__)
    return folder is not None and any(folder.rglob("*.nbc"))


def warm_up() -> None:
    def empty(dtype: np.dtype | type, dimensions: int = 1) -> np.ndarray:
        return np.zeros((0,) * dimensions, dtype)

    fund = layout.Fund(
        empty(layout.TERMS), empty(layout.COHORT), empty(layout.DECREMENTS, 2), empty(float, 2), empty(float, 2)
    )
    block = layout.Block(empty(layout.MARKET), empty(layout.PRICE, 2))
    calls = {
        project_fund: (
            fund,
            block,
            layout.Workspace.allocate(fund, False),
            empty(layout.ACCOUNTS),
            empty(layout.COHORT_VALUE, 2),
        ),
        close_company: (
            empty(layout.UNITS),
            fund.terms,
            empty(layout.TAX),
            block.market,
            empty(layout.ACCOUNTS, 2),
            empty(float),
            empty(float, 3),
        ),
        expected_values: (empty(float, 2), empty(float, 2), empty(np.int64), empty(np.int64)),
    }
    for function, arguments in calls.items():
        function.compile(tuple(map(typeof, arguments)))  # type: ignore[attr-defined]
