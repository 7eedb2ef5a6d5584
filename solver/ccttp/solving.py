"""The entry to every search."""

import contextlib
import secrets
import threading
from collections.abc import Callable

from ccttp.algorithms import ALGORITHMS
from ccttp.evaluation import check_run
from ccttp.instance import Instance
from ccttp.rehearsal import load_kernels
from ccttp.result import Result
from ccttp.run import Ended, Progress, Run
from ccttp.spec import RunSpec


def solve(
    instance: Instance,
    spec: RunSpec | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Search until a limit of the spec is reached or `stop` is set, and return the best solution.

    `on_progress` is called on this thread about ten times a second, and its time counts against the limit.
    Compiling does not: the clock starts when the algorithm's kernels are ready.
    """
    spec = spec or RunSpec()
    problem, _ = check_run(instance, spec)
    load_kernels(spec.algorithm, several_scenarios=len(problem.probabilities) > 1)
    del problem  # the run makes its own, on the clock
    run = Run(instance, spec, secrets.randbits(32) if spec.seed is None else spec.seed, on_progress, stop)
    with contextlib.suppress(Ended):
        spec.algorithm.search(run)
    return run.result()


def compile_kernels() -> None:
    """Compile every algorithm now, or load it from the cache, so that no later `solve` waits for that."""
    for algorithm in ALGORITHMS.values():
        for several_scenarios in (False, True):
            load_kernels(algorithm(), several_scenarios)
