"""Named tuples that compiled code passes by reference.

numba passes a tuple of arrays as seven words for each array, on every call. That slows the calls, and
doubles the time to compile them. A bundle is one pointer, to a copy on the stack of the kernel's caller.
Compiled code can read a bundle's fields by name, and cannot make or return one.
"""

import zlib
from typing import Any, TypeVar

from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type[tuple[Any, ...]])


def bundle(named_tuple: Class) -> Class:
    """Have a named tuple's instances passed to compiled code as bundles."""
    typeof_impl.register(named_tuple)(lambda value, _: BundleType(named_tuple, tuple(map(typeof, value))))
    return named_tuple


class BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, named_tuple: Any, field_types: tuple[Any, ...]) -> None:
        self.named_tuple = named_tuple
        self.fields = types.Tuple.from_types(field_types)
        super().__init__(name=f"{named_tuple.__name__}({', '.join(map(str, field_types))})")

    @property
    def key(self) -> Any:
        return self.named_tuple, self.fields

    @property
    def mangling_args(self) -> Any:
        """A short name for symbols, with a checksum of the field types: cached kernels share a namespace."""
        return f"{self.named_tuple.__name__}_{zlib.crc32(self.name.encode()):x}", ()


class _BundleModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: BundleType) -> None:
        super().__init__(manager, kind, manager.lookup(kind.fields).get_value_type().as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = BundleType

    def generic_resolve(self, kind: BundleType, name: str) -> Any:
        names = kind.named_tuple._fields
        return kind.fields[names.index(name)] if name in names else None


def _unbox(kind: BundleType, value: Any, c: Any) -> Any:
    fields = c.unbox(kind.fields, value)
    return NativeValue(cgutils.alloca_once_value(c.builder, fields.value), fields.is_error, fields.cleanup)


def _read_field(context: Any, builder: Any, kind: BundleType, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.named_tuple._fields.index(name)))


register_model(BundleType)(_BundleModel)
infer_getattr(_Fields)
unbox(BundleType)(_unbox)
lower_getattr_generic(BundleType)(_read_field)
