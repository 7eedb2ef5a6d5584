"""Named numbers that both Python and compiled code can change.

A subclass of `Record` declares its fields as annotations: `float`, `int`, or `Short` for 32 bits. `Rows` is
an array of records. Compiled code gets either as one pointer, reads integers as int64, and checks no index.
"""

import operator
import zlib
from typing import Annotated, Any, ClassVar, Generic, Self, TypeAlias, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)
from numpy.typing import NDArray

Short: TypeAlias = Annotated[int, "32 bits"]
_FORMATS = {float: np.float64, int: np.int64, Short: np.int32}
# Two threads that write to one cache line slow each other down, so each record is padded by a line.
_CACHE_LINE = 64


class _Memory(tuple[Any, ...]):
    """Poses as a named tuple of one array, which numba types in C. Other classes cost 0.1 ms a call."""

    _fields, _asdict = ("array",), None
    array: NDArray[Any]
    _address: int

    @classmethod
    def _holding(cls, array: NDArray[Any]) -> Self:
        memory = tuple.__new__(cls, [array])
        memory.array, memory._address = array, array.ctypes.data
        return memory


class Record(_Memory):
    """A mutable struct of numbers. Fields that are not given to the constructor start at 0."""

    layout: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        cls.layout = np.dtype(
            [(name, _FORMATS[kind]) for name, kind in cls.__annotations__.items()], align=True
        )
        for name in cls.__annotations__:
            setattr(cls, name, _field(name))

    def __new__(cls, **values: float) -> Self:
        array = np.zeros(2 + _CACHE_LINE // cls.layout.itemsize, cls.layout)[:1]
        for name, value in values.items():
            array[name] = value
        return cls._holding(array)

    def copy(self) -> Self:
        return type(self)(**{name: getattr(self, name) for name in self.layout.names or ()})


def _field(name: str) -> property:
    return property(
        lambda record: record.array[name].item(), lambda record, value: record.array[name].fill(value)
    )


Kind = TypeVar("Kind", bound=Record)


class Rows(_Memory, Generic[Kind]):
    """An array of records. `rows[3]` is a view of one, and in Python `rows.array["name"]` of a column."""

    _kind: type[Kind]

    def __new__(cls, kind: type[Kind], contents: int | NDArray[Any]) -> Self:
        """`contents` is a number of rows of zeros, or an array with a row for each record, to be shared."""
        array = (
            np.zeros(contents, kind.layout) if isinstance(contents, int) else np.ascontiguousarray(contents)
        )
        rows = cls._holding(array.reshape(-1).view(kind.layout))
        rows._kind = kind
        return rows

    def __getitem__(self, index: int) -> Kind:  # type: ignore[override]
        return self._kind._holding(self.array[index, np.newaxis])

    def __setitem__(self, index: int, record: Kind) -> None:
        self.array[index] = record.array[0]

    def copy(self) -> "Rows[Kind]":
        return Rows(self._kind, self.array.view(np.uint8).copy())


class _PointerType(types.Type):  # type: ignore[misc]
    def __init__(self, layout: np.dtype[Any]) -> None:
        self.fields = {name: numba.from_dtype(layout[name]) for name in layout.names or ()}
        # The checksum tells layouts apart in symbols, as cached kernels share a namespace.
        super().__init__(name=f"Record_{zlib.crc32(repr(self.fields).encode()):x}")


class _PointerModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _PointerType) -> None:
        members = [manager.lookup(field).get_value_type() for field in kind.fields.values()]
        super().__init__(manager, kind, ir.LiteralStructType(members).as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _PointerType

    def generic_resolve(self, kind: _PointerType, name: str) -> Any:
        return _widened(kind.fields.get(name))


def _widened(field: Any) -> Any:
    return types.int64 if field == types.int32 else field


def _address(builder: Any, kind: _PointerType, pointer: Any, name: str) -> Any:
    return cgutils.gep_inbounds(builder, pointer, 0, list(kind.fields).index(name))


def _read(context: Any, builder: Any, kind: _PointerType, pointer: Any, name: str) -> Any:
    field = kind.fields[name]
    return context.cast(builder, builder.load(_address(builder, kind, pointer, name)), field, _widened(field))


def _write(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, given = signature.args
    builder.store(
        context.cast(builder, values[1], given, kind.fields[name]), _address(builder, kind, values[0], name)
    )


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return cgutils.gep_inbounds(
        builder, values[0], context.cast(builder, values[1], signature.args[1], types.intp)
    )


def _copy_row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(builder.load(values[2]), _row(context, builder, signature, values))
    return context.get_dummy_value()


def _unbox(kind: _PointerType, value: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(value, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), c.context.get_value_type(kind))
    c.pyapi.decref(address)
    return NativeValue(pointer)


typeof_impl.register(_Memory)(lambda memory, _: _PointerType(memory.array.dtype))
register_model(_PointerType)(_PointerModel)
infer_getattr(_Fields)
lower_getattr_generic(_PointerType)(_read)
lower_setattr_generic(_PointerType)(_write)
type_callable(operator.getitem)(
    lambda _: lambda rows, index: rows if isinstance(rows, _PointerType) else None
)
lower_builtin(operator.getitem, _PointerType, types.Integer)(_row)
type_callable(operator.setitem)(
    lambda _: (
        lambda rows, index, record: types.none if isinstance(rows, _PointerType) and record == rows else None
    )
)
lower_builtin(operator.setitem, _PointerType, types.Integer, _PointerType)(_copy_row)
unbox(_PointerType)(_unbox)
