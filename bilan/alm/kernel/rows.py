"""How steps reach a cohort's data, and ask for the next cohorts' before it is needed."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from bilan.alm.kernel.layout import CACHE_LINE, LANES
from bilan.alm.kernel.spans import first_lane, prefetch

AHEAD = 2  # cohorts
_RECORDS_AHEAD = 4 * CACHE_LINE


@intrinsic
def row(_: Any, field: Any, index: Any) -> Any:
    """The row that is `index` rows into a contiguous array, or after another row. It is indexed by lane or by span.

    It is a bare address. A view of an array is seven words, which every step on every cohort would copy.
    """
    if field.dtype != types.float64 or not (isinstance(field, types.CPointer) or field.is_c_contig):
        return None

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        start, rows = first_lane(context, builder, field, arguments[0]), arguments[1]
        return builder.gep(start, [builder.mul(rows, rows.type(LANES))])

    return types.CPointer(types.float64)(field, types.intp), emit


@intrinsic
def fetch(_: Any, lanes: Any, span: Any) -> Any:
    """Ask for a span of a row that will soon be read.

    Joint cohorts read too many runs of memory for the processor to foresee. A whole row asked for at once would stall it.
    """

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        prefetch(builder, builder.gep(arguments[0], [arguments[1]]))

    return types.void(lanes, span), emit


@intrinsic
def fetch_after(_: Any, record: Any) -> Any:
    """Ask for the records that follow one in its array."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        start = builder.bitcast(arguments[0], ir.IntType(8).as_pointer())
        prefetch(builder, builder.gep(start, [ir.IntType(64)(_RECORDS_AHEAD)]))

    return types.void(record), emit
