"""Compiling on two cores. numba holds one lock while it compiles, so that takes a second process."""

import contextlib
import gc
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

from numba.core import event

# Wait for the second process at most this multiple of the time taken here: it has about as much to compile.
_MOST_WAIT_SHARE = 2
# Compiling makes millions of objects. At the usual threshold, collecting them takes a tenth of its time.
_GC_THRESHOLD = 100_000


@contextlib.contextmanager
def sharing_compilation(program: str) -> Iterator[None]:
    """If the block compiles anything, run a program meanwhile that fills the cache, and wait for it.

    The program may fail or never start: whatever it leaves undone is compiled here when it is needed.
    """
    starter, thresholds, started = _Starter(program), gc.get_threshold(), time.monotonic()
    gc.set_threshold(_GC_THRESHOLD)
    try:
        with event.install_listener("numba:compile", starter):
            yield
        if starter.process:
            with contextlib.suppress(subprocess.TimeoutExpired):
                starter.process.wait(_MOST_WAIT_SHARE * (time.monotonic() - started) + 10)
    finally:
        gc.set_threshold(*thresholds)
        if starter.process:
            starter.process.kill()
            starter.process.wait()


class _Starter(event.Listener):  # type: ignore[misc]
    def __init__(self, program: str) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._program = f"import gc; gc.set_threshold({_GC_THRESHOLD}); {program}"
        self._is_due = _cores() > 1 and bool(sys.executable) and not hasattr(sys, "frozen")

    def on_start(self, compiling: Any) -> None:
        if self._is_due:
            self._is_due = False
            with contextlib.suppress(OSError):
                self.process = subprocess.Popen(
                    [sys.executable, "-P", "-c", self._program],
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )

    def on_end(self, compiling: Any) -> None:
        pass


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
