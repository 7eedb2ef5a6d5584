"""A clock that the test controls, so that no test of a limit depends on the machine's speed."""

import sys
from types import SimpleNamespace

import ccttp
from ccttp.compiling.cache import KernelCache
from ccttp.search import budget

KERNEL_S, READING_S = 1e-3, 1e-6


class WorkClock:
    """The clock of every run. It moves when the test says so, and a little with each reading and kernel call.

    So a search that works on without looking at the clock still uses up time.
    """

    def __init__(self, monkeypatch):
        self.now_s = 0.0
        ccttp.compile_kernels()
        monkeypatch.setattr(budget, "time", SimpleNamespace(perf_counter=lambda: self.advance(READING_S)))
        for module in [module for name, module in sys.modules.items() if name.startswith("ccttp.")]:
            for name, value in vars(module).items():
                if isinstance(getattr(value, "_cache", None), KernelCache):
                    monkeypatch.setattr(module, name, self._timed(value))

    def advance(self, seconds):
        self.now_s += seconds
        return self.now_s

    def _timed(self, kernel):
        def call(*arguments):
            self.advance(KERNEL_S)
            return kernel(*arguments)

        return call
