"""The room that cohorts' states take, which is most of a projection's memory."""

import threading
import weakref

import numpy as np
import psutil

from bilan.alm.kernel.joint_layout import JOINT_STATE, UNIT_STATE
from bilan.alm.kernel.layout import COHORT_STATE, Records, allocate
from bilan.alm.kernel_inputs import KernelInputs
from schemas.problems import ClosingError


class Memory(threading.local):
    """Each thread's states, kept from one block to the next, since fresh pages are slow to touch."""

    def __init__(self) -> None:
        self._held: dict[tuple[str, np.dtype], Records] = {}

    def cohorts(self, inputs: KernelInputs, fund: str, value_cohorts: bool) -> Records:
        shape = (_copies(value_cohorts), len(inputs.funds[fund].cohorts))
        return self._kept(fund, shape, _state(inputs))

    def units(self, fund: str, holdings: Records) -> Records:
        return self._kept(fund, holdings.shape, UNIT_STATE)

    def _kept(self, fund: str, shape: tuple[int, ...], dtype: np.dtype) -> Records:
        if (fund, dtype) not in self._held or self._held[fund, dtype].shape != shape:
            self._held[fund, dtype] = allocate(shape, dtype)
        return self._held[fund, dtype]


_IN_USE: weakref.WeakValueDictionary[None, Memory] = weakref.WeakValueDictionary()


def shared_memory() -> Memory:
    """One for all the projections under way, since they share their threads. It is freed when the last one ends."""
    return _IN_USE.setdefault(None, Memory())


def check_room(inputs: KernelInputs, threads: int, value_cohorts: bool) -> None:
    """Refuse states that cannot fit, since the system would kill the process without a word."""
    count = sum(len(fund.cohorts) for fund in inputs.funds.values())
    units = sum(holdings.size for holdings in inputs.joint.holdings.values()) if inputs.joint else 0
    needed = threads * (count * _copies(value_cohorts) * _state(inputs).itemsize + units * UNIT_STATE.itemsize)
    if needed > (installed := psutil.virtual_memory().total):
        raise ClosingError(
            f"The book's {count:,} cohorts need at least {needed / 1e9:.1f} GB, and this machine has "
            f"{installed / 1e9:.1f} GB. Lower --threads, round rates and loadings so that more contracts merge, "
            "or group multi-support contracts by euro share."
        )


def _state(inputs: KernelInputs) -> np.dtype:
    return JOINT_STATE if inputs.joint else COHORT_STATE


def _copies(value_cohorts: bool) -> int:
    """Valuing a cohort takes its state at both ends of a year too."""
    return 3 if value_cohorts else 1
