"""Eight scenarios in one vector value.

A kernel is written once, as if for one scenario. Given rows that are single floats it compiles to scalar
code, and given rows of eight floats to vector instructions. The vectors are explicit, since LLVM does not
vectorise a loop as short as five scenarios by itself.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ccttp.model.arrays import Floats

WIDTH = 8

# A float, or a vector of WIDTH floats with the same arithmetic.
Lanes: TypeAlias = float

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


def in_lanes(table: Floats) -> Floats:
    """Rearrange [scenario, column] as rows [block·columns + column] of one float, or WIDTH zero-padded."""
    scenarios, columns = table.shape
    if scenarios == 1:
        return np.array(table[0])
    blocks = np.zeros((-(-scenarios // WIDTH), columns, WIDTH))
    for block, start in zip(blocks, range(0, scenarios, WIDTH), strict=True):
        block[:, : scenarios - start] = table[start : start + WIDTH].T
    return blocks.reshape(-1, WIDTH)


def new_rows(count: int, like: Floats) -> Floats:
    """Rows of zeros, with as many lanes as those of `like`."""
    return np.zeros((count, *like.shape[1:]))


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_vector = _VectorType()


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_VectorType)(_VectorModel)


def _shuffle(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, len(lanes)), lanes))


def _widest(*kinds: Any) -> Any:
    return _vector if _vector in kinds else types.float64


def _convert(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    """A number or a vector as the wanted type; a number fills every lane."""
    if kind == _vector:
        return value
    number = context.cast(builder, value, kind, types.float64)
    if wanted != _vector:
        return number
    return _shuffle(builder, builder.insert_element(_VECTOR(ir.Undefined), number, _INDEX(0)), [0] * WIDTH)


def _elementwise(emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_convert(context, builder, *pair, signature.return_type) for pair in pairs))

    return generate


def _define_operator(symbol: Any, emit: Callable[..., Any]) -> None:
    type_callable(symbol)(lambda _: lambda left, right: _vector if _vector in (left, right) else None)
    for operands in ((_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType)):
        lower_builtin(symbol, *operands)(_elementwise(emit))


for _symbols, _emit in {
    (operator.add, operator.iadd): ir.IRBuilder.fadd,
    (operator.sub, operator.isub): ir.IRBuilder.fsub,
    (operator.mul, operator.imul): ir.IRBuilder.fmul,
    (operator.truediv, operator.itruediv): ir.IRBuilder.fdiv,
}.items():
    for _symbol in _symbols:
        _define_operator(_symbol, _emit)


def _row_type(rows: Any) -> Any:
    return _vector if rows.ndim == 2 else types.float64


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    row_type = context.get_value_type(_row_type(signature.args[0]))
    return cgutils.gep_inbounds(builder, builder.bitcast(data, row_type.as_pointer()), row)


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _reduction(combine: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value, width = values[0], WIDTH
        if signature.args[0] != _vector:
            return value
        while width := width // 2:
            halves = (_shuffle(builder, value, list(range(start, start + width))) for start in (0, width))
            value = combine(builder, *halves)
        return builder.extract_element(value, _INDEX(0))

    return generate


if TYPE_CHECKING:

    def read(rows: Floats, row: int) -> Lanes: ...
    def write(rows: Floats, row: int, value: Lanes) -> None: ...
    def zeros_like_row(rows: Floats) -> Lanes: ...
    def maximum(left: Lanes, right: Lanes) -> Lanes: ...
    def where_at_most(left: Lanes, right: Lanes, value: Lanes) -> Lanes: ...
    def total(value: Lanes) -> float: ...
    def largest(value: Lanes) -> float: ...

else:

    @intrinsic
    def read(_, rows, row):
        """A row of a contiguous array."""

        def generate(context, builder, signature, values):
            return builder.load(_row_pointer(context, builder, signature, values), align=8)

        return (_row_type(rows)(rows, row), generate) if rows.layout == "C" else None

    @intrinsic
    def write(_, rows, row, value):
        """Set a row of a contiguous array."""

        def generate(context, builder, signature, values):
            converted = _convert(context, builder, values[2], value, _row_type(rows))
            builder.store(converted, _row_pointer(context, builder, signature, values), align=8)
            return context.get_dummy_value()

        return (types.none(rows, row, value), generate) if rows.layout == "C" else None

    @intrinsic
    def zeros_like_row(_, rows):
        """Zero in as many lanes as the array's rows have."""
        return _row_type(rows)(rows), lambda context, *_: context.get_constant_null(_row_type(rows))

    @intrinsic
    def maximum(_, left, right):
        """The larger of the two in each lane."""
        return _widest(left, right)(left, right), _elementwise(_larger)

    @intrinsic
    def where_at_most(_, left, right, value):
        """`value` in the lanes where left ≤ right, and 0 in the others."""

        def emit(builder, left, right, value):
            return builder.select(builder.fcmp_ordered("<=", left, right), value, value.type(None))

        return _widest(left, right, value)(left, right, value), _elementwise(emit)

    @intrinsic
    def total(_, value):
        """The sum of the lanes."""
        return types.float64(value), _reduction(ir.IRBuilder.fadd)

    @intrinsic
    def largest(_, value):
        """The largest lane."""
        return types.float64(value), _reduction(_larger)
