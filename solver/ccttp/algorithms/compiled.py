"""The base of the algorithms that have kernels."""

import contextlib
from collections.abc import Callable

from ccttp.model.errors import InputError
from ccttp.model.generator import generate
from ccttp.model.instance import Instance
from ccttp.model.problem import Problem
from ccttp.model.spec import ProblemSpec
from ccttp.search.algorithm import Algorithm
from ccttp.search.budget import Budget
from ccttp.search.run import Run
from ccttp.search.state import Ended, RunState

# The kinds of problem that have kernels of their own, each with the spec of an example.
VARIANTS: dict[str, dict[str, object]] = {
    "one": {},
    "several": {"scenarios": {"kind": "shifted", "set": "A"}},
    "routes": {"visit": "packed"},
}
_loaded: set[tuple[type, str]] = set()


class CompiledAlgorithm(Algorithm):
    """Subclasses import their search inside their methods.

    numba takes half a second to import, and a program that only reads specs should not pay that.
    """

    def check(self, problem: Problem) -> None:
        """Raises InputError for a problem that it cannot solve."""

    def call_slowest_kernels(self, run: RunState) -> None:
        """Those to compile here while a second process compiles the others. By default none."""

    def call_other_kernels(self, run: RunState) -> None:
        """Both methods get a small problem, and a run of one iteration."""
        self.search(Run(run))


def check_algorithm(algorithm: Algorithm, problem: Problem) -> None:
    if isinstance(algorithm, CompiledAlgorithm):
        algorithm.check(problem)


def needs_routing(visit: str, instance: Instance) -> bool:
    """Whether stops are optional or distances one-way."""
    return visit == "packed" or not instance.symmetric


def variant_of(several_scenarios: bool, visit: str, instance: Instance) -> str:
    """Which of VARIANTS a problem needs the kernels of."""
    return "routes" if needs_routing(visit, instance) else "several" if several_scenarios else "one"


def load_kernels(algorithm: Algorithm, variant: str) -> None:
    """Compile or load them, once in a process."""
    kind = type(algorithm)
    if issubclass(kind, CompiledAlgorithm) and (kind, variant) not in _loaded:
        from ccttp.compiling.second_process import sharing_compilation

        imports = f"import {__name__} as compiled, {kind.__module__} as module"
        program = f"{imports}; compiled.load_other_kernels(module.{kind.__name__}, {variant!r})"
        with sharing_compilation(program):
            _call(kind, kind.call_slowest_kernels, variant)
        load_other_kernels(kind, variant)
        _loaded.add((kind, variant))


def load_other_kernels(kind: type[CompiledAlgorithm], variant: str) -> None:
    _call(kind, kind.call_other_kernels, variant)


def _call(
    kind: type[CompiledAlgorithm], method: Callable[[CompiledAlgorithm, RunState], None], variant: str
) -> None:
    algorithm = kind.model_validate({})
    problem = Problem.of(generate(16, capacity_class=10), ProblemSpec.model_validate(VARIANTS[variant]))
    with contextlib.suppress(Ended, InputError):
        algorithm.check(problem)
        method(algorithm, RunState(problem, Budget(1e9, max_iterations=1), seed=0))
