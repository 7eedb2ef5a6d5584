"""The cost of the searches' full evaluation with one scenario and with five, and the code behind it."""

import re
import statistics
import sys
import time

import data
import numba
import numpy as np

import ccttp
from ccttp.baselines.hauling import haul_of, thief_of
from ccttp.kernels.baselines.haul import Haul, Thief, evaluate_from, reload
from ccttp.problem import Problem

INSTANCES = (
    "a280_n279_uncorr_01",
    "dsj1000_n999_uncorr_01",
    "fnl4461_n44600_uncorr_10",
    "pla33810_n33809_bounded-strongly-corr_01",
)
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


def hauls(instance: ccttp.Instance) -> list[tuple[Thief, Haul]]:
    """The same half-full knapsack under one scenario and under five."""
    order = np.random.default_rng(0).permutation(instance.item_count)
    packed = np.zeros(instance.item_count, dtype=np.bool_)
    packed[order] = instance.weights[order].cumsum() <= instance.capacity / 2
    tour, pairs = np.arange(instance.city_count + 1, dtype=np.int32), []
    for scenarios in (None, {"kind": "shifted", "set": "A"}):
        problem = Problem.of(instance, ccttp.ProblemSpec.model_validate({"scenarios": scenarios}))
        thief = thief_of(problem)
        pairs.append((thief, haul_of(problem, thief, tour, packed)))
    return pairs


def main() -> None:
    print("| Instance | Work | One scenario, µs | Five, µs | Ratio |\n| --- | --- | ---: | ---: | ---: |")
    for name in INSTANCES:
        instance = data.instance(name)
        pairs, count = hauls(instance), STOPS_A_ROUND // instance.city_count
        for work, repeat in (("evaluate", evaluations), ("rebuild", reloads)):
            times: list[list[float]] = [[], []]
            for _ in range(ROUNDS):
                for seconds, pair in zip(times, pairs, strict=True):
                    started = time.process_time()
                    repeat(*pair, count)
                    seconds.append(time.process_time() - started)
            one, five = (1e6 * statistics.median(seconds) / count for seconds in times)
            print(f"| {name} | {work} | {one:.2f} | {five:.2f} | {five / one:.2f} |", flush=True)

    # numba shows no assembly of code that came from its cache, so compile the kernel anew.
    fresh = numba.jit(**evaluate_from.targetoptions)(evaluate_from.py_func)
    fresh(*pairs[1], 0)
    registers = {"".join(found) for found in VECTOR_DIVISION.findall(fresh.inspect_asm(fresh.signatures[0]))}
    print(f"\nVector registers of its divisions: {', '.join(sorted(registers)) or 'none'}.")
    sys.exit(not registers)


if __name__ == "__main__":
    main()
