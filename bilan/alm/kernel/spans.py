"""Loops that take several lanes at a time, as one of the processor's vectors.

The compiler does this by itself for `for s in range(LANES)`, but not if the loop holds another loop or a prefetch.
`for s in spans()` may hold anything. In it, `field[s]` is a `Vector`: it takes + - * /, `min` and `max`, with others or with
numbers, and each lane gets the very bits that a number would. It cannot be compared: use `if_at_least`.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from bilan.alm.kernel.layout import LANES

WIDTH = 4  # lanes in a span: 256 bits
Vector = Any

_INDEX, _DOUBLES = ir.IntType(64), ir.VectorType(ir.DoubleType(), WIDTH)


class _Vector(types.Type): ...


class _Span(types.Type): ...


class _Spans(types.SimpleIteratorType): ...


_VECTOR, _SPAN = _Vector("vector"), _Span("span")
_SPANS = _Spans("spans", _SPAN)


def _hold_as(kind: type, machine_type: ir.Type) -> None:
    register_model(kind)(lambda manager, each: models.PrimitiveModel(manager, each, machine_type))


@intrinsic
def spans(_: Any) -> Any:
    def emit(_context: Any, builder: Any, *_: Any) -> Any:
        _align_stack(builder)
        return cgutils.alloca_once_value(builder, _INDEX(0))

    return _SPANS(), emit


@intrinsic
def vector(_: Any, number: Any) -> Any:
    """A number in every lane."""
    return _VECTOR(number), lambda *call: _as_vectors(*call)[0]


@intrinsic
def if_at_least(_: Any, value: Any, threshold: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen if value >= threshold else otherwise`, in each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right, *choices = _as_vectors(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered(">=", left, right), *choices)

    return _VECTOR(value, threshold, chosen, otherwise), emit


def first_lane(context: Any, builder: Any, kind: Any, field: Any) -> Any:
    """The address of a contiguous array, or of a row."""
    return field if isinstance(kind, types.CPointer) else context.make_array(kind)(context, builder, field).data


def prefetch(builder: Any, address: Any) -> None:
    """LLVM's hint that an address will soon be read. It changes no result, and is harmless past the end of an array."""
    pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
    hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
    for_reading, in_every_cache, as_data = flag(0), flag(3), flag(1)
    builder.call(hint, [builder.bitcast(address, pointer), for_reading, in_every_cache, as_data])


def _align_stack(builder: Any) -> None:
    """Vectors that find no register would straddle cache lines. LLVM only aligns the stack for a variable that is used."""
    variable = cgutils.alloca_once(builder, _DOUBLES)
    variable.align = 8 * WIDTH
    prefetch(builder, variable)


@lower_builtin("iternext", _Spans)
@iternext_impl(RefType.UNTRACKED)
def _next_span(_context: Any, builder: Any, _signature: Any, arguments: Any, result: Any) -> None:
    start = builder.load(arguments[0], typ=_INDEX)
    result.set_valid(builder.icmp_signed("<", start, _INDEX(LANES)))
    result.yield_(start)
    builder.store(builder.add(start, _INDEX(WIDTH)), arguments[0])


def _as_vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    def spread(kind: Any, number: Any) -> Any:
        blank, flag = _DOUBLES(ir.Undefined), ir.IntType(32)
        first = builder.insert_element(blank, context.cast(builder, number, kind, types.float64), flag(0))
        return builder.shuffle_vector(first, blank, ir.VectorType(flag, WIDTH)(None))

    pairs = zip(signature.args, arguments, strict=True)
    return [value if kind == _VECTOR else spread(kind, value) for kind, value in pairs]


def _define(function: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return instruction(builder, *_as_vectors(context, builder, signature, arguments))

    type_callable(function)(lambda _: lambda left, right: _VECTOR if _VECTOR in (left, right) else None)
    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(function, *kinds)(emit)


def _second_if(comparison: str) -> Callable[..., Any]:
    return lambda builder, first, second: builder.select(builder.fcmp_ordered(comparison, second, first), second, first)


def _is_span_of(field: Any, index: Any) -> bool:
    is_row = isinstance(field, types.Array) and field.ndim == 1 and field.is_c_contig
    return index == _SPAN and (is_row or isinstance(field, types.CPointer)) and field.dtype == types.float64


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    start = first_lane(context, builder, signature.args[0], arguments[0])
    return builder.bitcast(builder.gep(start, [arguments[1]]), _DOUBLES.as_pointer())


def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, signature, arguments), align=8, typ=_DOUBLES)


def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
    return context.get_dummy_value()


def _register() -> None:
    _hold_as(_Vector, _DOUBLES)
    _hold_as(_Span, _INDEX)
    _hold_as(_Spans, _INDEX.as_pointer())
    _define(operator.add, ir.IRBuilder.fadd)
    _define(operator.iadd, ir.IRBuilder.fadd)
    _define(operator.sub, ir.IRBuilder.fsub)
    _define(operator.mul, ir.IRBuilder.fmul)
    _define(operator.truediv, ir.IRBuilder.fdiv)
    _define(max, _second_if(">"))
    _define(min, _second_if("<"))
    type_callable(operator.getitem)(lambda _: lambda field, s: _VECTOR if _is_span_of(field, s) else None)
    type_callable(operator.setitem)(lambda _: lambda field, s, value: types.none if _is_span_of(field, s) else None)
    for holder in (types.CPointer, types.Array):
        lower_builtin(operator.getitem, holder, _Span)(_load)
        lower_builtin(operator.setitem, holder, _Span, _Vector)(_store)


_register()
