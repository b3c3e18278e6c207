"""Asks for a cohort's state before it is needed.

A pass over cohorts reads several short runs of memory at once, a pattern that processors do not foresee. Once the state
outgrows the cache, waiting for it would take longer than the arithmetic.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import CACHE_LINE, LANES, Record, Records

AHEAD, FAR_AHEAD = 2, 8  # cohorts: a pass that does little with each must look further
_FIELD_BYTES = 8 * LANES


@intrinsic
def _prefetch(_: Any, record: Any, offset: Any) -> Any:
    """LLVM's hint that an address will soon be read. It changes no result, and is dropped where there is none."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        address = builder.gep(builder.bitcast(arguments[0], pointer), [arguments[1]])
        for_reading, in_every_cache, as_data = flag(0), flag(3), flag(1)
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(hint, [address, for_reading, in_every_cache, as_data])

    return types.void(record, types.intp), emit


@compiled
def fetch(record: Record, first_field: int, fields: int) -> None:
    for offset in range(first_field * _FIELD_BYTES, (first_field + fields) * _FIELD_BYTES, CACHE_LINE):
        _prefetch(record, offset)


@compiled
def upcoming(states: Records, c: int) -> int:
    return min(c + AHEAD, len(states) - 1)
