"""A number type that holds several neighbouring grid points, so that one formula works on all of them at once.

The compiler can vectorise a plain loop itself, but not one that hands results from turn to turn, as the sweeps must to
keep the processor from waiting for a square root. The arithmetic is that of single numbers, to the last digit.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from calcbook.solvers.transient.records import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FINITE = ("nnan", "nsz")  # lets a maximum be one instruction
_MAY_FUSE = ("contract",)

# Whoever calls an intrinsic leaves out its first argument.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic


class _Lanes(types.Type):
    pass


_lanes = _Lanes("lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, sort: Any) -> None:
        super().__init__(manager, sort, _VECTOR)


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _call(builder: Any, name: str, *values: Any) -> Any:
    sort = values[0].type
    suffix = f"v{LANES}f64" if sort == _VECTOR else "f64"
    signature = ir.FunctionType(sort, [sort] * len(values))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.{suffix}")
    return builder.call(function, values, fastmath=_FINITE if len(values) > 1 else ())


def _typed(emit: Callable[..., Any], *sorts: Any) -> Any:
    """Of single numbers the result is a single number. Beside lanes, a single number stands in each of them."""
    wide = _lanes in sorts

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return emit(builder, *(_spread(builder, value) if wide else value for value in values))

    return (_lanes if wide else types.float64)(*(sort if sort == _lanes else types.float64 for sort in sorts)), generate


def _unary(name: str) -> Any:
    return intrinsic(lambda _context, value: _typed(lambda builder, x: _call(builder, name, x), value))


def _binary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _context, first, second: _typed(emit, first, second))


root, magnitude = _unary("sqrt"), _unary("fabs")
greater = _binary(lambda builder, x, y: _call(builder, "maxnum", x, y))
lesser = _binary(lambda builder, x, y: _call(builder, "minnum", x, y))
# Times a power of two. That is exact, so the processor may fuse it with an addition and still give the same digits.
scaled = _binary(lambda builder, x, y: builder.fmul(x, y, flags=_MAY_FUSE))


@intrinsic
def where_below(_context: Any, first: Any, second: Any, kept: Any) -> Any:
    """`kept` in the lanes where the first is below the second, and zero in the others."""

    def emit(builder: Any, values: Any, limits: Any, kept: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", values, limits), kept, _VECTOR(None))

    return _typed(emit, first, second, kept)


def _shift(first: int) -> Any:
    places = ir.VectorType(ir.IntType(32), LANES)(list(range(first, first + LANES)))
    return _binary(lambda builder, earlier, later: builder.shuffle_vector(earlier, later, places))


# Of two sets of lanes that follow each other: the earlier one a point further on, and the later one a point back.
one_on, one_back = _shift(1), _shift(LANES - 1)


def _define(symbol: Any, emit: Callable[..., Any]) -> None:
    instruction = _binary(emit)

    @overload(symbol, jit_options={"forceinline": True})
    def for_lanes(first: Any, second: Any) -> Any:
        def apply(first: Any, second: Any) -> Any:
            return instruction(first, second)

        return apply if _lanes in (first, second) else None


_define(operator.add, lambda builder, x, y: builder.fadd(x, y, flags=_MAY_FUSE))
_define(operator.sub, lambda builder, x, y: builder.fsub(x, y, flags=_MAY_FUSE))
_define(operator.mul, lambda builder, x, y: builder.fmul(x, y))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


@intrinsic
def read(_context: Any, row: Any, _first: Any) -> Any:
    """The lanes of a row from `first` on. The row must have room for them all."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _lanes(row, types.intp), generate


@intrinsic
def write(_context: Any, row: Any, _first: Any, _values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.void(row, types.intp, _lanes), generate


@intrinsic
def any_below(_context: Any, first: Any, second: Any) -> Any:
    def emit(builder: Any, values: Any, limits: Any) -> Any:
        below = builder.bitcast(builder.fcmp_ordered("<", values, limits), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", below, ir.IntType(LANES)(0))

    signature, generate = _typed(emit, first, second)
    return types.boolean(*signature.args), generate
