"""Compiled kernels on disk, in place of numba's own cache.

numba's is keyed on the install's path, misses a change in a callee's file, and trusts what it reads. It also
keeps an index, which two processes that compile at once can leave pointing at each other's code. Here a
file's name is a hash of all that its code depends on, and its content begins with a checksum.
"""

import functools
import hashlib
import logging
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import platformdirs
from numba.core import caching, compiler, serialize, sigutils
from numba.core.runtime import rtsys

_SOURCES = Path(__file__).parents[2]
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_logger = logging.getLogger("ccttp")


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """One kernel's files. A file that cannot be loaded is a miss, and is written again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._folder = _root() / _digest(function.__module__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            content = (self._folder / self._file_name(signature, context.codegen())).read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        try:
            arguments, parts = pickle.loads(payload)
        except Exception:
            # The pickle names a class that has since moved.
            return None
        if arguments != _arguments(signature):
            return None
        # numba would import all that it can compile. Loading needs only its runtime.
        rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *parts)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Dynamic globals are addresses, which mean nothing to another process.
        if compiled.library.has_dynamic_globals:
            return
        payload = serialize.dumps((_arguments(signature), compiled._reduce()))
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(self._folder / self._file_name(signature, compiled.codegen))
        except OSError as error:
            _warn_unwritable(self._folder.parent, error.strerror)
            with suppress(OSError):
                draft.unlink()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        tools = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__)
        key = (list(map(str, _arguments(signature))), codegen.magic_tuple(), tools, numba.config.BOUNDSCHECK)
        return f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc"


def _arguments(signature: Any) -> tuple[Any, ...]:
    return tuple(sigutils.normalize_signature(signature)[0])


def _root() -> Path:
    return Path(os.environ.get("CCTTP_CACHE_DIR") or platformdirs.user_cache_path("ccttp")) / "kernels"


@functools.cache
def _warn_unwritable(root: Path, reason: str) -> None:
    _logger.warning(
        "Cannot keep compiled code in %s (%s). Set CCTTP_CACHE_DIR to a writable folder.", root, reason
    )


@functools.cache
def _digest(module: str) -> str:
    """A hash of a kernel module and all that it imports."""
    source = _SOURCES.joinpath(*module.split(".")).with_suffix(".py").read_text(encoding="utf-8")
    imported = re.findall(r"^from (ccttp\.[\w.]+) import", source, re.MULTILINE)
    return hashlib.sha256("".join([source, *map(_digest, imported)]).encode()).hexdigest()[:16]
