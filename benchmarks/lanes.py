"""The cost of a full evaluation with one scenario and with five, and the code behind it."""

import re
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import data
import numba
import numpy as np

import ccttp
from ccttp.baselines.hauling import haul_of, thief_of
from ccttp.kernels.baselines.haul import Haul, Thief, evaluate_from, reload
from ccttp.problem import Problem

INSTANCES = (
    "a280_n279_uncorr_01",
    "fnl4461_n44600_uncorr_10",
    "pla33810_n33809_bounded-strongly-corr_01",
)
SET_A = {"kind": "shifted", "set": "A"}
ROUNDS = 21
STOPS_A_ROUND = 2_000_000
# Divisions of several doubles at once, on x86-64 and on ARM.
VECTOR_DIVISION = re.compile(r"v?divpd\b.*?%([xyz]mm)|fdiv\s+(v)\d+\.2d")


@numba.njit
def evaluations(thief: Thief, haul: Haul, count: int) -> float:
    """In a compiled loop, as a search calls it: a call from Python costs more than a small evaluation."""
    total = 0.0
    for _ in range(count):
        total += evaluate_from(thief, haul, 0)
    return total


@numba.njit
def reloads(thief: Thief, haul: Haul, count: int) -> None:
    for _ in range(count):
        reload(thief, haul)


def works(instance: ccttp.Instance, spec: ccttp.ProblemSpec) -> dict[str, tuple[Callable[[], object], int]]:
    """Ways to score a half-full knapsack, each with how many times one call does it."""
    order = np.random.default_rng(0).permutation(instance.item_count)
    packed = np.zeros(instance.item_count, dtype=np.bool_)
    packed[order] = instance.weights[order].cumsum() <= instance.capacity / 2
    tour, problem = np.arange(instance.city_count + 1, dtype=np.int32), Problem.of(instance, spec)
    thief, count = thief_of(problem), STOPS_A_ROUND // instance.city_count
    haul = haul_of(problem, thief, tour, packed)
    solution = ccttp.Solution(tour=tour[1:].tolist(), items=(np.flatnonzero(packed) + 1).tolist())
    return {
        "a search's evaluation": (partial(evaluations, thief, haul, count), count),
        "rebuilding its sums": (partial(reloads, thief, haul, count), count),
        "`ccttp.evaluate`": (lambda: [ccttp.evaluate(instance, solution, spec) for _ in range(10)], 10),
    }


def timed(work: Callable[[], object], count: int) -> float:
    started = time.process_time()
    work()
    return (time.process_time() - started) / count


def main() -> None:
    specs = [ccttp.ProblemSpec.model_validate({"scenarios": each}) for each in (None, SET_A)]
    print("| Cities | Work | One scenario, µs | Five, µs | Ratio |\n| ---: | --- | ---: | ---: | ---: |")
    for instance in map(data.instance, INSTANCES):
        with_one, with_five = (works(instance, spec) for spec in specs)
        for name in with_one:
            rounds = [[timed(*each[name]) for each in (with_one, with_five)] for _ in range(ROUNDS)]
            one, five = (1e6 * statistics.median(seconds) for seconds in zip(*rounds, strict=True))
            print(
                f"| {instance.city_count:,} | {name} | {one:.2f} | {five:.2f} | {five / one:.1f} |",
                flush=True,
            )

    problem = Problem.of(ccttp.generate(9), specs[1])
    thief = thief_of(problem)
    # numba shows no assembly of code that came from its cache, so compile the kernel anew.
    fresh = numba.jit(**evaluate_from.targetoptions)(evaluate_from.py_func)
    fresh(thief, haul_of(problem, thief, np.arange(10, dtype=np.int32)), 0)
    registers = {"".join(found) for found in VECTOR_DIVISION.findall(fresh.inspect_asm(fresh.signatures[0]))}
    print(f"\nVector registers of its divisions: {', '.join(sorted(registers)) or 'none'}.")
    sys.exit(not registers)


if __name__ == "__main__":
    main()
