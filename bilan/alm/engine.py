"""Runs the kernel over blocks of scenarios, on threads. Blocks are added up in a fixed order, so threads change no bit."""

import functools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from bilan.alm.kernel.company import PRESENT_VALUES, close_company
from bilan.alm.kernel.compiler import cache_folder
from bilan.alm.kernel.euro_fund import project_fund
from bilan.alm.kernel.layout import ACCOUNTS, COHORT_VALUE, LANES, Workspace, allocate
from bilan.alm.kernel_inputs import KernelInputs
from bilan.estimates import Floats
from schemas.accounts import LINES

Result = TypeVar("Result")
_VALUE_FIELDS = COHORT_VALUE.itemsize // np.float64().itemsize


@dataclass(frozen=True)
class Simulation:
    """The kernel's output. Portfolios are the euro funds, the ring-fenced ones, then unit-linked business.

    `present_values` is [portfolio, PRESENT_VALUES, scenario]. Only when asked for, `accounts` is [portfolio, year, line,
    scenario], and `cohort_values` holds each fund's means as [year - 1, cohort, field of COHORT_VALUE]. `ring_fenced_values`
    holds the means of what each `Projector` returns.
    """

    present_values: Floats
    accounts: Floats | None
    cohort_values: list[Floats]
    ring_fenced_values: list[Floats]


class _BlockOutput(NamedTuple):
    present_values: Floats
    accounts: Floats
    cohort_values: list[Floats]
    ring_fenced_values: list[Floats]


def is_compiled() -> bool:
    folder = cache_folder(project_fund.__module__)
    return folder is not None and any(folder.rglob("*.nbc"))


def simulate(inputs: KernelInputs, threads: int, accounts: bool = False, cohort_values: bool = False) -> Simulation:
    years, _, count = inputs.zero_coupon.shape
    portfolios = len(inputs.funds) + len(inputs.ring_fenced) + 1
    present_values = np.empty((portfolios, len(PRESENT_VALUES), count))
    all_accounts = np.empty((portfolios, years, len(LINES), count)) if accounts else None
    means = [np.zeros((years - 1, len(fund.cohorts) * cohort_values, _VALUE_FIELDS)) for fund in inputs.funds.values()]
    fenced = [np.zeros((2, fund.members.size, years)) for fund in inputs.ring_fenced]
    starts = range(0, count, LANES)
    outputs = _in_order(functools.partial(_run_block, inputs, cohort_values), starts, threads)
    for start, output in zip(starts, outputs, strict=True):
        used = min(LANES, count - start)
        present_values[..., start : start + used] = output.present_values[..., :used]
        if all_accounts is not None:
            all_accounts[..., start : start + used] = output.accounts[..., :used]
        for mean, values in zip(means + fenced, output.cohort_values + output.ring_fenced_values, strict=True):
            mean += values / count
    return Simulation(present_values, all_accounts, means, fenced)


def _run_block(inputs: KernelInputs, value_cohorts: bool, start: int) -> _BlockOutput:
    block = inputs.block(start)
    years, portfolios = len(block.market), len(inputs.funds) + len(inputs.ring_fenced) + 1
    accounts = allocate((portfolios, years), ACCOUNTS)
    cohort_values: list[Floats] = []
    for fund, fund_accounts in zip(inputs.funds.values(), accounts, strict=False):
        workspace = Workspace.of(fund, value_cohorts)
        values = np.zeros((years - 1, len(workspace.before)), COHORT_VALUE)
        project_fund(fund, block, workspace, fund_accounts, values)
        cohort_values.append(values.view(np.float64).reshape(*values.shape, _VALUE_FIELDS))
    fenced = [
        fund.project(start, block.market, accounts[row], value_cohorts)
        for row, fund in enumerate(inputs.ring_fenced, len(inputs.funds))
    ]
    present_values = np.zeros((portfolios, len(PRESENT_VALUES), LANES))
    close_company(inputs.units, inputs.terms, inputs.tax, block.market, accounts, np.empty(LANES), present_values)
    return _BlockOutput(
        present_values, accounts.view(np.float64).reshape(portfolios, years, -1, LANES), cohort_values, fenced
    )


def _in_order(work: Callable[[int], Result], items: Iterable[int], threads: int) -> Iterator[Result]:
    """Map with only a few items under way, so that memory does not grow with their number."""
    waiting: deque[Future[Result]] = deque()
    for item in items:
        waiting.append(_pool(threads).submit(work, item))
        if len(waiting) > threads:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


@functools.cache
def _pool(threads: int) -> ThreadPoolExecutor:
    """One pool for all projections, so that running several at once still uses no more than `threads` cores."""
    return ThreadPoolExecutor(threads, thread_name_prefix="kernel")
