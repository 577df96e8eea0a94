"""A vector of eight doubles for compiled code, with the arithmetic of a float in each lane.

Its width is the same on every processor, so a sum over vectors always adds in the same order. A processor with
narrower registers uses several. The operators and the functions here take vectors and floats in any mixture.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from pvbench.arrays import Floats

LANES = 8

Vector = Any
_IR_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_IR_LANE_INDEX = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("vector")


_VECTOR = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _IR_VECTOR)


def aligned_copy(array: Floats) -> Floats:
    """A copy that starts at a multiple of a vector's size. A load can then take its value straight from a store."""
    room = np.empty(array.size + LANES)
    start = -room.ctypes.data // room.itemsize % LANES
    copy = room[start : start + array.size].reshape(array.shape)
    copy[...] = array
    return copy


def _converted(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    if kind == _VECTOR:
        return value
    number = context.cast(builder, value, kind, types.float64)
    if wanted != _VECTOR:
        return number
    first_lane = builder.insert_element(_IR_VECTOR(ir.Undefined), number, _IR_LANE_INDEX(0))
    return builder.shuffle_vector(first_lane, first_lane, ir.VectorType(_IR_LANE_INDEX, LANES)(None))


def _lane_by_lane(emit: Callable[..., Any], *kinds: Any) -> Any:
    """The signature and the code of an intrinsic. The result is a vector if any argument is one."""
    result = _VECTOR if _VECTOR in kinds else types.float64

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        pairs = zip(values, kinds, strict=True)
        return emit(builder, *(_converted(context, builder, value, kind, result) for value, kind in pairs))

    return result(*kinds), generate


def _call_llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = values[0].type
        full_name = f"llvm.{name}.v{LANES}f64" if kind == _IR_VECTOR else f"llvm.{name}.f64"
        signature = ir.FunctionType(kind, [kind] * len(values))
        return builder.call(cgutils.get_or_insert_function(builder.module, signature, full_name), values)

    return emit


def _define_operator(function: Callable[..., Any], emit: Callable[..., Any]) -> None:
    @type_callable(function)
    def result_type(_: Any) -> Any:
        return lambda a, b: _VECTOR if _VECTOR in (a, b) else None

    @lower_builtin(function, _VectorType, _VectorType)
    @lower_builtin(function, _VectorType, types.Number)
    @lower_builtin(function, types.Number, _VectorType)
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _lane_by_lane(emit, *signature.args)[1](context, builder, signature, values)


_define_operator(operator.add, ir.IRBuilder.fadd)
_define_operator(operator.iadd, ir.IRBuilder.fadd)
_define_operator(operator.sub, ir.IRBuilder.fsub)
_define_operator(operator.mul, ir.IRBuilder.fmul)
_define_operator(operator.truediv, ir.IRBuilder.fdiv)
type_callable(operator.neg)(lambda _: lambda x: _VECTOR if x == _VECTOR else None)
lower_builtin(operator.neg, _VectorType)(lambda _, builder, __, values: builder.fneg(values[0]))


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once."""
    return _lane_by_lane(_call_llvm("fma"), a, b, c)


@intrinsic
def magnitude(_: Any, x: Any) -> Any:
    return _lane_by_lane(_call_llvm("fabs"), x)


@intrinsic
def at_most(_: Any, x: Any, limit: Any) -> Any:
    """The smaller of the two. NaN stays NaN."""
    return _lane_by_lane(lambda b, x, limit: b.select(b.fcmp_ordered(">", x, limit), limit, x), x, limit)


@intrinsic
def at_least(_: Any, x: Any, limit: Any) -> Any:
    """The larger of the two. NaN stays NaN."""
    return _lane_by_lane(lambda b, x, limit: b.select(b.fcmp_ordered("<", x, limit), limit, x), x, limit)


@intrinsic
def exponent_from_low_bits(_: Any, x: Any) -> Any:
    """The power of two whose exponent field is the lowest bits of x."""

    def emit(builder: Any, x: Any) -> Any:
        whole = ir.VectorType(ir.IntType(64), LANES) if x.type == _IR_VECTOR else ir.IntType(64)
        return builder.bitcast(builder.shl(builder.bitcast(x, whole), whole(52)), x.type)

    return _lane_by_lane(emit, x)


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """The vector with this number in every lane."""
    return _VECTOR(number), lambda context, builder, _, values: _converted(context, builder, values[0], number, _VECTOR)


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    return builder.bitcast(first, _IR_VECTOR.as_pointer())


@intrinsic
def load(_: Any, row: Any, start: Any) -> Any:
    """The vector ``row[start : start + LANES]``. The row must be contiguous, and long enough."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, row, *values), align=8)

    return _VECTOR(row, types.intp), generate


@intrinsic
def store(_: Any, vector: Any, row: Any, start: Any) -> Any:
    """Write ``row[start : start + LANES]``, likewise."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[0], _address(context, builder, row, *values[1:]), align=8)

    return types.void(_VECTOR, row, types.intp), generate


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes. The upper half is added to the lower, until one lane is left."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        lanes = values[0]
        while (half := lanes.type.count // 2) > 0:
            indices = ir.VectorType(_IR_LANE_INDEX, half)
            lower, upper = (builder.shuffle_vector(lanes, lanes, indices([*range(j, j + half)])) for j in (0, half))
            lanes = builder.fadd(lower, upper)
        return builder.extract_element(lanes, _IR_LANE_INDEX(0))

    return types.float64(_VECTOR), generate


@intrinsic
def all_below(_: Any, vector: Any, limit: Any) -> Any:
    """Whether every lane is below the limit. NaN is not."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        below = builder.fcmp_ordered("<", values[0], _converted(context, builder, values[1], limit, _VECTOR))
        bits = ir.IntType(LANES)
        return builder.icmp_unsigned("==", builder.bitcast(below, bits), bits(2**LANES - 1))

    return types.boolean(_VECTOR, limit), generate
