"""What the paper's algorithms share: their tours, and a packing on one."""

from collections.abc import Iterator

import numpy as np

from ccttp.arrays import Flags, Ints
from ccttp.kernels.baselines.haul import EVALUATIONS, OBJECTIVE, OBJECTIVES, Haul, Thief, reload
from ccttp.kernels.lanes import in_lanes, new_rows
from ccttp.kernels.tours.lin_kernighan import path_of
from ccttp.problem import Plan, Problem
from ccttp.run import Run
from ccttp.tours.builder import TourBuilder
from ccttp.tours.construction import reversed_tour

# The share of the time left that one tour may take, so that a large instance still gets its packing.
_TOUR_SHARE = 0.5


def thief_of(problem: Problem) -> Thief:
    instance = problem.instance
    return Thief(
        instance.profits.copy(),
        instance.item_cities - np.int32(1),
        in_lanes(problem.weights),
        in_lanes(problem.probabilities[:, np.newaxis]),
        problem.safe_load_limit,
        problem.least_probability,
        instance.min_speed,
        instance.max_speed,
        problem.slowdown,
        instance.rent,
        OBJECTIVES.index(problem.objective),
    )


def haul_of(problem: Problem, thief: Thief, tour: Ints, packed: Flags | None = None) -> Haul:
    """A copy of a feasible packing, or the empty one, on a tour of n + 1 stops."""
    blocks = len(thief.probabilities)
    pickups, loads, times, slopes = (new_rows(blocks * len(tour), thief.weights) for _ in range(4))
    haul = Haul(
        *path_of(tour),
        problem.instance.legs(tour[:-1]),
        np.zeros(len(thief.profits), dtype=np.bool_) if packed is None else packed.copy(),
        new_rows(blocks, thief.weights),
        pickups,
        loads,
        times,
        slopes,
        np.zeros(4),
    )
    reload(thief, haul)
    return haul


def report(run: Run, haul: Haul) -> None:
    """Hand the run a haul's solution and its evaluations."""
    run.count(evaluations=int(haul.figures[EVALUATIONS]))
    haul.figures[EVALUATIONS] = 0
    run.offer(Plan(haul.tour, haul.packed), float(haul.figures[OBJECTIVE]))


def _checkpoint_on(run: Run, tour: Ints) -> None:
    """If the run has ended, an unfinished tour with nothing packed may still be the best that it has."""
    if not run.goes_on():
        instance = run.problem.instance
        rent = instance.rent * float(instance.legs(tour[:-1]).sum()) / instance.max_speed
        run.offer(Plan(tour, np.zeros(instance.item_count, dtype=np.bool_)), -rent)
    run.checkpoint()


def tours(run: Run) -> Iterator[Ints]:
    """The warm start's tour if there is one, and then new tours of n kicks, each in a random direction."""
    instance = run.problem.instance
    if run.warm_start:
        yield np.append(run.warm_start.tour, np.int32(instance.city_count))
    builder = TourBuilder(instance.coordinates, instance.metric, run.checkpoint)
    while True:
        deadline = run.elapsed_s + _TOUR_SHARE * (run.search_time_s - run.elapsed_s)
        shortening = builder.start(builder.greedy(run.rng), run.rng)
        while shortening.advance(instance.city_count if instance.city_count > 4 else 0):
            _checkpoint_on(run, shortening.tour)
            # A run that its iterations end must not depend on the clock.
            if run.spec.max_iterations is None and run.elapsed_s > deadline:
                break
        yield reversed_tour(shortening.tour) if run.rng.random() < 0.5 else shortening.tour
