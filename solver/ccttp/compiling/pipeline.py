"""numba's compiler, less the work that it would do twice.

numba optimises each function alone and again with its callees, and turns it into machine code. Only a kernel
needs that, once, with its callees linked in. numba also types each call anew in every round of inference.
"""

from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """Only put variables in registers, which leaves less to link."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_aggressive_dce_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        """Optimise once, skipping numba's first round, which only prunes reference counting."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _NoEngine:
    """Ignores numba's write to a variable in the machine code, since a subroutine has no machine code."""

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _InternalLibrary(_KernelLibrary):
    """LLVM code that is never run by itself."""

    codegen = _NoEngine()

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


_signatures: dict[tuple[Any, ...], Any] = {}


class _RememberingContext:
    """A typing context that resolves a call with the same types only once."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if _signatures.get(key) is None:
            _signatures[key] = self._context.resolve_function_type(function, arguments, keywords)
        return _signatures[key]


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    library_class = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.typingctx = _RememberingContext(state.typingctx)
        state.library = self.library_class(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)


class InternalCompiler(KernelCompiler):
    library_class = _InternalLibrary
