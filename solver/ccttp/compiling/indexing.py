"""Array access for hot loops.

numba checks every signed index for being negative, at three instructions an access. `at` and `put` do not.
"""

from typing import TYPE_CHECKING, Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray


def _pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return cgutils.gep_inbounds(
        builder, data, context.cast(builder, values[1], signature.args[1], types.intp)
    )


if TYPE_CHECKING:

    def at(array: NDArray[Any], index: int) -> Any: ...
    def put(array: NDArray[Any], index: int, value: float) -> None: ...

else:

    @intrinsic
    def at(_, array, index):
        """array.flat[index] of a contiguous array. Integers come back as int64."""
        wide = types.int64 if isinstance(array.dtype, types.Integer) else array.dtype

        def generate(context, builder, signature, values):
            value = context.unpack_value(builder, array.dtype, _pointer(context, builder, signature, values))
            return context.cast(builder, value, array.dtype, wide)

        return (wide(array, index), generate) if array.layout == "C" else None

    @intrinsic
    def put(_, array, index, value):
        """array.flat[index] = value, for a contiguous array."""

        def generate(context, builder, signature, values):
            converted = context.cast(builder, values[2], value, array.dtype)
            context.pack_value(builder, array.dtype, converted, _pointer(context, builder, signature, values))
            return context.get_dummy_value()

        return (types.none(array, index, value), generate) if array.layout == "C" else None
