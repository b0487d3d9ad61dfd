"""A number type for kernels that holds 64 paths at once, in the processor's vector registers.

Code that uses only + − × ÷ and the functions here runs on lanes and on plain floats alike: `get`
reads lanes from a table with `LANES` columns, and one float from a flat array. No step is fused or
reordered, so every processor gives the same bits.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

from solver.runtime.compiled import formula

LANES = 64

Amount: TypeAlias = Any
"""Lanes, or a float."""
Amounts: TypeAlias = NDArray[Any]
"""A row for each `Amount`: `LANES` columns of float32, or a flat array."""

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_BITS = ir.VectorType(ir.IntType(32), LANES)
_MASK = ir.IntType(LANES)


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


_lanes = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def aligned_zeros(count: int, kind: np.dtype[Any]) -> NDArray[Any]:
    """They start on a cache line's edge, where vectors load fastest."""
    spare = np.zeros(count * kind.itemsize + 64, np.uint8)
    skip = -spare.ctypes.data % 64
    return spare[skip : skip + count * kind.itemsize].view(kind)


def _widened(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _lanes:
        return value
    first = ir.Constant(_FLOATS, None)
    single = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(first, single, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(_BITS, None))


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """An intrinsic's typing, for machine code that takes and gives vectors."""

    def typed(*kinds: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            return emit(builder, *(_widened(context, builder, *pair) for pair in pairs))

        return _lanes(*kinds), generate

    return typed


def _unary(scalar: Callable[[Any], Any], emit: Callable[..., Any]) -> Callable[[Amount], Amount]:
    vector = intrinsic(lambda _context, x: _lanewise(emit)(x))

    def function(x: Amount) -> Amount:
        return scalar(x)

    overload(function)(lambda x: (lambda x: vector(x)) if x == _lanes else scalar)
    return function


def _binary(scalar: Callable[..., Any], emit: Callable[..., Any]) -> Callable[..., Amount]:
    vector = intrinsic(lambda _context, x, y: _lanewise(emit)(x, y))

    def function(x: Amount, y: Amount) -> Amount:
        return scalar(x, y)

    overload(function)(lambda x, y: (lambda x, y: vector(x, y)) if _lanes in (x, y) else scalar)
    return function


def _arithmetic(operators: tuple[Any, ...], instruction: str) -> None:
    emit = _lanewise(lambda builder, x, y: getattr(builder, instruction)(x, y))
    vector = intrinsic(lambda _context, x, y: emit(x, y))
    for each in operators:
        overload(each)(lambda x, y: (lambda x, y: vector(x, y)) if _lanes in (x, y) else None)


_arithmetic((operator.add, operator.iadd), "fadd")
_arithmetic((operator.sub, operator.isub), "fsub")
_arithmetic((operator.mul,), "fmul")
_arithmetic((operator.truediv,), "fdiv")


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, x: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS])
        full_name = f"llvm.{name}.v{LANES}f32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])

    return emit


def _chosen(comparison: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.select(builder.fcmp_ordered(comparison, x, y), x, y)


def _emit_above(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", x, y), _FLOATS([1.0] * LANES), _FLOATS(None))


least = _binary(lambda x, y: x if x < y else y, _chosen("<"))
most = _binary(lambda x, y: x if x > y else y, _chosen(">"))
above = _binary(lambda x, y: 1.0 if x > y else 0.0, _emit_above)
floor = _unary(lambda x: np.floor(x), _llvm("floor"))
sqrt = _unary(lambda x: math.sqrt(x), _llvm("sqrt"))


def _emit_exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, _BITS), _BITS([23] * LANES))
    return builder.sitofp(builder.sub(biased, _BITS([127] * LANES)), _FLOATS)


def _emit_two_to(builder: Any, x: Any) -> Any:
    biased = builder.add(builder.fptosi(x, _BITS), _BITS([127] * LANES))
    return builder.bitcast(builder.shl(biased, _BITS([23] * LANES)), _FLOATS)


_exponent = _unary(lambda x: np.floor(math.log2(x)), _emit_exponent)
_two_to = _unary(lambda x: 2.0**x, _emit_two_to)


@formula
def _log2_by_series(x: Amount) -> Amount:
    whole = _exponent(x * math.sqrt(2))
    rest = x * _two_to(0 - whole)
    z = (rest - 1) / (rest + 1)
    square = z * z
    return whole + z * (2 / math.log(2)) * (1 + square * (1 / 3 + square * (1 / 5)))


@formula
def _exp2_by_series(x: Amount) -> Amount:
    bounded = most(least(x, 100), -100)
    whole = floor(bounded + 0.5)
    z = (bounded - whole) * math.log(2)
    series = 1 + z * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120)))))
    return series * _two_to(whole)


def log2(x: Amount) -> Amount:
    """Of a positive number. On lanes, good to 2e-6."""
    return math.log2(x)


def exp2(x: Amount) -> Amount:
    """On lanes, good to a relative 4e-6."""
    return 2.0**x


overload(log2)(lambda x: (lambda x: _log2_by_series(x)) if x == _lanes else lambda x: math.log2(x))
overload(exp2)(lambda x: (lambda x: _exp2_by_series(x)) if x == _lanes else lambda x: np.exp2(x))


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(table.data, _FLOATS.as_pointer()), [row])


@intrinsic  # type: ignore[untyped-decorator]
def _load(_context: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, signature, values), align=4)

    return _lanes(table, row), generate


@intrinsic  # type: ignore[untyped-decorator]
def _store(_context: Any, table: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _widened(context, builder, values[2], signature.args[2])
        builder.store(vector, _row(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(table, row, value), generate


@intrinsic  # type: ignore[untyped-decorator]
def _sum(_context: Any, x: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector, count = builder.fpext(values[0], ir.VectorType(ir.DoubleType(), LANES)), LANES
        while count := count // 2:
            places = ir.VectorType(ir.IntType(32), count)
            low, high = (places(list(range(start, start + count))) for start in (0, count))
            halves = (builder.shuffle_vector(vector, vector, half) for half in (low, high))
            vector = builder.fadd(*halves)
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float64(x), generate


@intrinsic  # type: ignore[untyped-decorator]
def _any_above_zero(_context: Any, x: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_ordered(">", values[0], _FLOATS(None)), _MASK)
        return builder.icmp_unsigned("!=", mask, _MASK(0))

    return types.boolean(x), generate


def any_positive(x: Amount) -> bool:
    """Whether some lane is above 0."""
    return bool(np.any(x > 0))


def get(table: Amounts, row: int) -> Amount:
    """The amount in one row."""
    return table[row]


def put(table: Amounts, row: int, value: Amount) -> None:
    """Set one row. A float fills all its lanes."""
    table[row] = value


def total(x: Amount) -> float:
    """The sum over the lanes."""
    return float(np.sum(x))


def _is_lane_table(table: Any) -> bool:
    return bool(table.ndim == 2 and table.dtype == types.float32 and table.layout == "C")


overload(get, forceinline=True)(
    lambda table, row: (
        (lambda table, row: _load(table, row))
        if _is_lane_table(table)
        else lambda table, row: table[row] * 1.0  # In double precision, whatever the table has.
    )
)
overload(put, forceinline=True)(
    lambda table, row, value: (
        (lambda table, row, value: _store(table, row, value))
        if _is_lane_table(table)
        else lambda table, row, value: operator.setitem(table, row, value)
    )
)
overload(any_positive)(lambda x: (lambda x: _any_above_zero(x)) if x == _lanes else lambda x: x > 0)
overload(total)(lambda x: (lambda x: _sum(x)) if x == _lanes else lambda x: float(x))


@formula
def clamped(x: Amount, low: Amount, high: Amount) -> Amount:
    """`x`, held between `low` and `high`."""
    return least(most(x, low), high)
