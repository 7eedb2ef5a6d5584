"""Gets kernels compiled or loaded by running a search briefly on a toy problem."""

import contextlib

from ccttp.algorithms.base import Algorithm
from ccttp.generator import generate
from ccttp.run import Ended, Run
from ccttp.scenarios.shifted import Shifted
from ccttp.spec import RunSpec

_rehearsed: set[tuple[str, bool]] = set()


def load_kernels(algorithm: Algorithm, several_scenarios: bool) -> None:
    """Once in a process. One scenario and several have kernels of their own."""
    key = (type(algorithm).__name__, several_scenarios)
    if key not in _rehearsed:
        scenarios = Shifted(set="A") if several_scenarios else None
        spec = RunSpec(scenarios=scenarios, time_limit_s=1e9, max_iterations=1)
        with contextlib.suppress(Ended):
            type(algorithm)().rehearse(Run(generate(16), spec, seed=0))
        _rehearsed.add(key)
