"""The room that cohorts' states take, which is most of a projection's memory."""

import math
import threading
import weakref
from typing import NamedTuple

import numpy as np
import psutil

from bilan.alm.kernel.joint_layout import JOINT_YEAR_END, JointStates
from bilan.alm.kernel.layout import LANES, NUMBER, YEAR_END, Records, States, allocate
from bilan.alm.kernel_inputs import KernelInputs
from schemas.problems import ClosingError


class Room(NamedTuple):
    shape: tuple[int, ...]
    dtype: np.dtype


class Memory(threading.local):
    """Each thread's states, kept from one block to the next, since fresh pages are slow to touch."""

    def __init__(self) -> None:
        self._held: dict[tuple[str, str], Records] = {}

    def cohorts(self, inputs: KernelInputs, fund: str, value_cohorts: bool) -> tuple[States | JointStates, Records]:
        """A fund's states and year-ends, holding whatever they last did."""
        arrays = {name: self._kept((fund, name), room) for name, room in _rooms(inputs, fund, value_cohorts).items()}
        year_ends = arrays.pop("year_ends")
        return _kind(inputs)(rate=allocate(LANES, NUMBER), **arrays), year_ends

    def _kept(self, key: tuple[str, str], room: Room) -> Records:
        if key not in self._held or (self._held[key].shape, self._held[key].dtype) != room:
            self._held[key] = allocate(*room)
        return self._held[key]


_IN_USE: weakref.WeakValueDictionary[None, Memory] = weakref.WeakValueDictionary()


def shared_memory() -> Memory:
    """One for all the projections under way, since they share their threads. It is freed when the last one ends."""
    return _IN_USE.setdefault(None, Memory())


def check_room(inputs: KernelInputs, threads: int, value_cohorts: bool) -> None:
    """Refuse states that cannot fit, since the system would kill the process without a word."""
    count = sum(len(fund.cohorts) for fund in inputs.funds.values())
    rooms = [room for fund in inputs.funds for room in _rooms(inputs, fund, value_cohorts).values()]
    needed = threads * sum(math.prod(room.shape) * room.dtype.itemsize for room in rooms)
    if needed > (installed := psutil.virtual_memory().total):
        raise ClosingError(
            f"The book's {count:,} cohorts need at least {needed / 1e9:.1f} GB, and this machine has "
            f"{installed / 1e9:.1f} GB. Lower --threads, round rates and loadings so that more contracts merge, "
            "or group multi-support contracts by euro share."
        )


def _kind(inputs: KernelInputs) -> type[States | JointStates]:
    return JointStates if inputs.joint else States


def _rooms(inputs: KernelInputs, fund: str, value_cohorts: bool) -> dict[str, Room]:
    count = len(inputs.funds[fund].cohorts)
    rooms = {name: Room((count, LANES), NUMBER) for name in _kind(inputs)._fields if name != "rate"}
    if inputs.joint:
        rooms["units"] = Room((*inputs.joint.holdings[fund].shape, LANES), NUMBER)
    return rooms | {"year_ends": Room((2, count * value_cohorts), JOINT_YEAR_END if inputs.joint else YEAR_END)}
