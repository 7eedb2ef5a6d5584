"""A compiler for the functions that only kernels call.

numba optimises each function together with all that it calls, and turns it into machine code. For these
functions both are wasted: the kernel that they are linked into does it all again.
"""

from typing import Any

from numba.core import codegen, compiler


class _NoEngine:
    """numba would write to a variable of the machine code, which does not exist."""

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _LinkedOnly(codegen.JITCodeLibrary):  # type: ignore[misc]
    """LLVM code that is never run by itself."""

    codegen = _NoEngine()

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class InternalCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
