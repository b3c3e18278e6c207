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
from bilan.alm.kernel.joint_layout import SCRATCH, SIGNALS, Joint
from bilan.alm.kernel.layout import ACCOUNTS, LADDERS, LANES, NUMBER, VARIABLE_BONDS, Records, Workspace, allocate
from bilan.alm.kernel_inputs import KernelInputs, on_lanes
from bilan.alm.memory import Memory, check_room, shared_memory
from bilan.estimates import Floats
from schemas.accounts import LINES

Result = TypeVar("Result")


@dataclass(frozen=True)
class Simulation:
    """The kernel's output. Portfolios are the euro funds, the ring-fenced ones, then unit-linked business.

    `present_values` is [portfolio, PRESENT_VALUES, scenario]. Only when asked for, `accounts` is [portfolio, year, line,
    scenario], and `means` holds the mean values of cohorts, by kind and then by fund. Those of the kinds `euro`,
    `unit_linked` and `annuities` are [year - 1, cohort, field]; those of `ring_fenced` are what each `Projector` returns.
    """

    present_values: Floats
    accounts: Floats | None
    means: dict[str, list[Floats]]


class BlockRun(NamedTuple):
    """All that projecting one block leaves. `workspaces` and `joints` are by euro fund."""

    present_values: Floats
    accounts: Records
    workspaces: list[Workspace]
    joints: list[Joint | None]
    ring_fenced_values: list[Floats]

    @classmethod
    def of(
        cls,
        inputs: KernelInputs,
        start: int,
        value_cohorts: bool,
        years: int | None = None,
        memory: Memory | None = None,
    ) -> "BlockRun":
        """`years` counts year 0, and may stop short of the horizon."""
        memory = memory or Memory()
        block, portfolios = inputs.block(start), len(inputs.funds) + len(inputs.ring_fenced) + 1
        accounts = allocate((portfolios, years or len(block.market)), ACCOUNTS)
        workspaces = [_workspace(inputs, name, start, value_cohorts, memory) for name in inputs.funds]
        joints = [
            _joint(inputs, name, start, work, accounts[-1]) for name, work in zip(inputs.funds, workspaces, strict=True)
        ]
        for row, fund in enumerate(inputs.funds.values()):
            project_fund(fund, block, workspaces[row], joints[row], accounts[row])
        fenced = [
            fund.project(start, block.market, accounts[row], value_cohorts)
            for row, fund in enumerate(inputs.ring_fenced, len(inputs.funds))
        ]
        present_values, losses = np.zeros((portfolios, len(PRESENT_VALUES), LANES)), np.empty(LANES)
        close_company(inputs.units, inputs.terms, inputs.tax, block, accounts, losses, present_values)
        return cls(present_values, accounts, workspaces, joints, fenced)

    def cohort_values(self) -> dict[str, list[Floats]]:
        return {
            "euro": [_as_numbers(work.values) for work in self.workspaces],
            "unit_linked": [_as_numbers(joint.unit_values) for joint in self.joints if joint],
            "annuities": [_as_numbers(work.annuity_values) for work in self.workspaces],
            "ring_fenced": self.ring_fenced_values,
        }


def is_compiled() -> bool:
    folder = cache_folder(project_fund.__module__)
    return folder is not None and any(folder.rglob("*.nbc"))


def simulate(inputs: KernelInputs, threads: int, in_full: bool = False) -> Simulation:
    """Accounts and the values of cohorts are only kept `in_full`."""
    years, _, count = inputs.zero_coupon.shape
    portfolios = len(inputs.funds) + len(inputs.ring_fenced) + 1
    present_values = np.empty((portfolios, len(PRESENT_VALUES), count))
    accounts = np.empty((portfolios, years, len(LINES), count)) if in_full else None
    means: dict[str, list[Floats]] = {}
    memory, starts = shared_memory(), range(0, count, LANES)
    check_room(inputs, min(threads, len(starts)), in_full)

    def run(start: int) -> tuple[Floats, Records, dict[str, list[Floats]]]:
        block = BlockRun.of(inputs, start, in_full, memory=memory)
        return block.present_values, block.accounts if in_full else None, block.cohort_values() if in_full else {}

    for start, (values, lines, cohort_values) in zip(starts, _in_order(run, starts, threads), strict=True):
        used = min(LANES, count - start)
        present_values[..., start : start + used] = values[..., :used]
        if accounts is not None:
            accounts[..., start : start + used] = _as_numbers(lines).reshape(portfolios, years, -1, LANES)[..., :used]
        for kind, funds in cohort_values.items():
            for mean, own in zip(means.setdefault(kind, [np.zeros_like(own) for own in funds]), funds, strict=True):
                mean += own / count
    return Simulation(present_values, accounts, means)


def _workspace(inputs: KernelInputs, name: str, start: int, value_cohorts: bool, memory: Memory) -> Workspace:
    series = inputs.variable_bonds[name]
    bonds = on_lanes(series, VARIABLE_BONDS, start) if series else np.zeros((0, LADDERS), VARIABLE_BONDS)
    states, year_ends = memory.cohorts(inputs, name, value_cohorts)
    return Workspace.of(inputs.funds[name], states, year_ends, bonds, value_cohorts)


def _joint(inputs: KernelInputs, name: str, start: int, work: Workspace, unit_accounts: Records) -> Joint | None:
    if inputs.joint is None:
        return None
    holdings = inputs.joint.holdings[name]
    return Joint(
        laws=inputs.joint.laws,
        signals=on_lanes(inputs.joint.signals, SIGNALS, start),
        cohorts=inputs.joint.cohorts[name],
        holdings=holdings,
        held=allocate((holdings.shape[1], LANES), NUMBER),
        scratch=allocate(1, SCRATCH),
        accounts=unit_accounts,
        unit_values=np.zeros_like(work.values),
    )


def _as_numbers(records: Records) -> Floats:
    return records.reshape(-1).view(np.float64).reshape(*records.shape, records.itemsize // np.float64().itemsize)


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
