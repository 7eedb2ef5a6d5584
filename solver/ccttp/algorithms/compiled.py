"""The base of the algorithms that have kernels."""

import contextlib
from typing import ClassVar

from ccttp.model.generator import generate
from ccttp.model.problem import Problem
from ccttp.model.spec import ProblemSpec
from ccttp.search.algorithm import Algorithm
from ccttp.search.budget import Budget
from ccttp.search.run import Run
from ccttp.search.state import Ended, RunState

_loaded: set[tuple[type, str]] = set()


class CompiledAlgorithm(Algorithm):
    """An algorithm with compiled kernels. Subclasses import their search inside their methods.

    numba takes half a second to import, and a program that only reads specs should not pay that.
    """

    # The kinds of problem that have kernels of their own, each with the spec of an example.
    variants: ClassVar[dict[str, dict[str, object]]] = {
        "one scenario": {},
        "several scenarios": {"scenarios": {"kind": "shifted", "set": "A"}},
    }

    def variant_of(self, problem: Problem) -> str:
        return "one scenario" if len(problem.weights) == 1 else "several scenarios"

    def call_slowest_kernels(self, run: RunState) -> None:
        """Call the kernels that this process should compile while a second one compiles the others."""

    def call_other_kernels(self, run: RunState) -> None:
        """Call all other kernels. Both methods get a run of one iteration on a variant's example."""
        self.search(Run(run))


def load_kernels(algorithm: Algorithm, problem: Problem | None = None) -> None:
    """Compile or load the kernels that a problem needs, or else all, unless this process has them already."""
    if not isinstance(algorithm, CompiledAlgorithm):
        return
    kind = type(algorithm)
    for variant in [algorithm.variant_of(problem)] if problem else kind.variants:
        if (kind, variant) not in _loaded:
            from ccttp.compiling.second_process import sharing_compilation

            imports = f"import {__name__} as compiled, {kind.__module__} as module"
            with sharing_compilation(
                f"{imports}; compiled.call_other_kernels(module.{kind.__name__}, {variant!r})"
            ):
                kind.model_validate({}).call_slowest_kernels(_example(kind, variant))
            call_other_kernels(kind, variant)
            _loaded.add((kind, variant))


def call_other_kernels(kind: type[CompiledAlgorithm], variant: str) -> None:
    with contextlib.suppress(Ended):
        kind.model_validate({}).call_other_kernels(_example(kind, variant))


def _example(kind: type[CompiledAlgorithm], variant: str) -> RunState:
    problem = Problem.of(generate(16, capacity_class=10), ProblemSpec.model_validate(kind.variants[variant]))
    return RunState(problem, Budget(1e9, max_iterations=1), seed=0)
