"""Eight numbers at a time, as one value inside a kernel.

A row of tags is too short for LLVM to vectorise a loop over it, so rows are padded to a multiple
of `LANES` and kernels say what they mean. LLVM maps these vectors to whatever the processor has.
Lanes are float64, also when loaded from float32 or int8, and have `+`, `-` and `*`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8
EXP_LIMIT = 200.0
"""`exp` holds finite arguments within ± this, so that a product of three results is finite."""

_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_SINGLES = ir.VectorType(ir.FloatType(), LANES)
_BYTES = ir.VectorType(ir.IntType(8), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)
_INDICES = ir.VectorType(ir.IntType(32), LANES)
_FUSED = ("contract",)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Any) -> None:
        super().__init__(manager, lanes, _DOUBLES)


_lanes = _LanesType("Lanes")
register_model(_LanesType)(_LanesModel)


def _operator(function: Any, instruction: str) -> None:
    type_callable(function)(lambda _: lambda a, b: _lanes if a == b == _lanes else None)
    lower_builtin(function, _LanesType, _LanesType)(
        lambda _, builder, __, values: getattr(builder, instruction)(*values, flags=_FUSED)
    )


_operator(operator.add, "fadd")
_operator(operator.sub, "fsub")
_operator(operator.mul, "fmul")


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(definition))


def _constant(value: float) -> Any:
    return ir.Constant(_DOUBLES, [value] * LANES)


def _address(context: Any, builder: Any, row_type: Any, row: Any, index: Any) -> Any:
    data = context.make_array(row_type)(context, builder, row).data
    vector = {types.float32: _SINGLES, types.int8: _BYTES}.get(row_type.dtype, _DOUBLES)
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _fold(builder: Any, vector: Any, combine: Callable[[Any, Any], Any]) -> Any:
    for distance in (4, 2, 1):
        order = ir.Constant(_INDICES, [lane ^ distance for lane in range(LANES)])
        vector = combine(vector, builder.shuffle_vector(vector, vector, order))
    return builder.extract_element(vector, ir.IntType(32)(0))


@_intrinsic
def load(_: Any, row: Any, index: Any) -> Any:
    """`row[index : index + LANES]`, counting through a contiguous array as if it were flat."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        vector = builder.load(_address(context, builder, row, *values), align=1)
        if row.dtype == types.int8:
            return builder.sitofp(builder.sext(vector, _INDICES), _DOUBLES)
        return builder.fpext(vector, _DOUBLES) if row.dtype == types.float32 else vector

    return (_lanes(row, types.intp), build) if row.layout == "C" else None


@_intrinsic
def store(_: Any, row: Any, index: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        vector = builder.fptrunc(values[2], _SINGLES) if row.dtype == types.float32 else values[2]
        builder.store(vector, _address(context, builder, row, *values[:2]), align=4)

    return (types.void(row, types.intp, _lanes), build) if row.layout == "C" else None


@_intrinsic
def prefetch(_: Any, row: Any, index: Any) -> Any:
    """Start to bring `row[index]` into the cache. Any index is safe, since nothing is read."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        byte, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        address = builder.bitcast(_address(context, builder, row, *values), byte)
        builder.call(function, [address, flag(0), flag(3), flag(1)])

    return types.void(row, types.intp), build


@_intrinsic
def broadcast(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        vector = builder.insert_element(_constant(0.0), values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(vector, vector, ir.Constant(_INDICES, [0] * LANES))

    return _lanes(types.float64), build


@_intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda _, builder, __, values: _larger(builder, *values)


@_intrinsic
def largest(_: Any, lanes: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return _fold(builder, values[0], lambda a, b: _larger(builder, a, b))

    return types.float64(_lanes), build


@_intrinsic
def total(_: Any, lanes: Any) -> Any:
    return types.float64(_lanes), lambda _, builder, __, v: _fold(builder, v[0], builder.fadd)


@_intrinsic
def inverse_root(_: Any, lanes: Any) -> Any:
    """1 / √x, to the precision of float32."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        kind = ir.FunctionType(_SINGLES, [_SINGLES])
        sqrt = cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{LANES}f32")
        root = builder.call(sqrt, [builder.fptrunc(values[0], _SINGLES)])
        return builder.fpext(builder.fdiv(ir.Constant(_SINGLES, [1.0] * LANES), root), _DOUBLES)

    return _lanes(_lanes), build


@_intrinsic
def exp(_: Any, lanes: Any) -> Any:
    """eˣ = 2ᵏ · eʳ with |r| ≤ ln 2 / 2, and eʳ by its series. Exactly 0 for −∞ and only then."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        def times_plus(a: Any, b: Any, c: Any) -> Any:
            return builder.fadd(builder.fmul(a, b, flags=_FUSED), c, flags=_FUSED)

        x = _larger(builder, values[0], _constant(-EXP_LIMIT))
        x = builder.select(
            builder.fcmp_ordered("<", x, _constant(EXP_LIMIT)), x, _constant(EXP_LIMIT)
        )
        # Adding this rounds to a whole number, and leaves k + 1023 in the lowest bits.
        rounding = _constant(1.5 * 2**52 + 1023)
        biased = times_plus(x, _constant(1 / math.log(2)), rounding)
        r = times_plus(builder.fsub(biased, rounding), _constant(-math.log(2)), x)
        series = _constant(1 / math.factorial(11))
        for power in range(10, -1, -1):
            series = times_plus(series, r, _constant(1 / math.factorial(power)))
        bits = builder.shl(builder.bitcast(biased, _INTEGERS), ir.Constant(_INTEGERS, [52] * LANES))
        result = builder.fmul(series, builder.bitcast(bits, _DOUBLES))
        possible = builder.fcmp_ordered(">", values[0], _constant(-math.inf))
        return builder.select(possible, result, _constant(0.0))

    return _lanes(_lanes), build
