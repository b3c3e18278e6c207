"""Rows of lanes, as bare addresses. A view of an array is seven words, which every step on every cohort would copy."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from bilan.alm.kernel.layout import LANES
from bilan.alm.kernel.spans import first_lane

AHEAD = 2  # cohorts


@intrinsic
def row(_: Any, field: Any, index: Any) -> Any:
    """The row that is `index` rows into a contiguous array, or after another row. It is indexed by lane or by span."""
    if field.dtype != types.float64 or not (isinstance(field, types.CPointer) or field.is_c_contig):
        return None

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        start, rows = first_lane(context, builder, field, arguments[0]), arguments[1]
        return builder.gep(start, [builder.mul(rows, rows.type(LANES))])

    return types.CPointer(types.float64)(field, types.intp), emit


@intrinsic
def fetch(_: Any, lanes: Any, span: Any) -> Any:
    """A hint that a span of a row will soon be read. It changes no result, and is harmless past the end of an array.

    Joint cohorts read too many runs of memory for the processor to foresee. A whole row asked for at once would stall it.
    """

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        address = builder.bitcast(builder.gep(arguments[0], [arguments[1]]), pointer)
        for_reading, in_every_cache, as_data = flag(0), flag(3), flag(1)
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(hint, [address, for_reading, in_every_cache, as_data])

    return types.void(lanes, span), emit
