"""Checking a spec before it is queued, and the algorithms that it may name."""

from ccttp.algorithms import registry
from ccttp.experiments.spec import check_problems, resolved_for
from ccttp.model.base import MAX_INTEGER
from ccttp.model.instance import Instance
from ccttp.model.problem import Problem, shortfall
from ccttp.model.result import Result
from ccttp.model.scenarios import ScenarioSpec
from ccttp.model.scenarios.sampled import Sampled
from ccttp.model.scenarios.shifted import Shifted
from ccttp.model.spec import with_defaults_for
from ccttp.search.algorithm import Algorithm
from ccttp.solving import solve
from ccttp.solving.spec import RunSpec

__all__ = [
    "MAX_INTEGER",
    "ScenarioSpec",
    "check_problems",
    "check_run",
    "installed_algorithms",
    "resolved_for",
    "unserved_count",
    "varies_own_weights",
    "with_defaults_for",
]


def check_run(instance: Instance, spec: RunSpec) -> None:
    """Raises InputError for anything that would keep the run from starting."""
    solve.check_run(instance, spec)


def unserved_count(instance: Instance, spec: RunSpec, result: Result) -> int:
    """A result's `Progress.unserved`: the required items that it leaves, and the other sites that it must
    visit under `visit: all` and does not."""
    if result.feasible:
        return 0
    problem = Problem.of(instance, spec)
    return shortfall(problem, problem.plan(result.solution))


def varies_own_weights(scenarios: ScenarioSpec) -> bool:
    """Whether the scenarios only shift or sample an instance's weights, and so suit any that has weights."""
    return isinstance(scenarios, Shifted | Sampled)


def installed_algorithms() -> tuple[dict[str, type[Algorithm]], dict[str, str]]:
    """By name, the algorithms that load, and why each of the others does not. This imports every plug-in."""
    return registry.usable(), registry.unusable()
