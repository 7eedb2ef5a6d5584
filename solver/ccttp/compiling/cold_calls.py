"""Calling a subroutine without letting LLVM inline it, for code off the hot path.

Left to itself, LLVM copies a small subroutine into every place that uses it. For a case that few runs meet,
that slows both the compiler and the common case.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

if TYPE_CHECKING:

    def call_cold(function: Callable[..., float], *arguments: Any) -> float: ...

else:

    @intrinsic
    def call_cold(_, function, *arguments):
        """function(*arguments), for a subroutine that returns a float, writes nothing and cannot raise."""
        wide = tuple(types.int64 if isinstance(kind, types.Integer) else kind for kind in arguments)
        callee = function.dispatcher.get_compile_result(types.float64(*wide))

        def generate(context, builder, signature, values):
            context.add_linking_libs([callee.library])
            given = zip(cgutils.unpack_tuple(builder, values[1]), arguments, wide, strict=True)
            converted = [context.cast(builder, *argument) for argument in given]
            return builder.call(_cold_wrapper(context, builder.module, callee), converted)

        return types.float64(function, types.StarArgTuple(arguments)), generate


def _cold_wrapper(context: Any, module: Any, callee: Any) -> Any:
    kinds = callee.signature.args
    shape = ir.FunctionType(ir.DoubleType(), [context.get_value_type(kind) for kind in kinds])
    wrapper = cgutils.get_or_insert_function(module, shape, f"cold.{callee.fndesc.mangled_name}")
    if wrapper.is_declaration:
        wrapper.linkage = "internal"
        wrapper.attributes.add("noinline")
        wrapper.attributes.add("cold")
        builder = ir.IRBuilder(wrapper.append_basic_block())
        function = context.declare_function(module, callee.fndesc)
        _, value = context.call_conv.call_function(builder, function, types.float64, kinds, wrapper.args)
        builder.ret(value)
    return wrapper
