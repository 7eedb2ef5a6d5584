import itertools

import numpy as np
import pytest

from ccttp import RunSpec, generate
from ccttp.algorithms.anneal.common.clock import Clock, Stage
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity
from ccttp.algorithms.anneal.thief.annealing import anneal_solution
from ccttp.algorithms.anneal.thief.packing import Packing
from ccttp.solving.solve import start_run
from ccttp.tours.builder import TourBuilder
from tests.solver import plain


@pytest.mark.parametrize("seed", range(5))
def test_with_the_items_held_annealing_finds_their_best_tour(seed):
    instance = generate(7, items_per_city=3, capacity_class=10, seed=seed)
    run = start_run(instance, RunSpec(max_iterations=300_000, time_limit_s=600, seed=seed))
    by_city, clock = ItemsByCity(run), Clock(run)
    packed = np.arange(instance.item_count) % 5 == 0
    start = Packing(by_city.along(np.arange(8, dtype=np.int32)).score(packed), np.zeros(len(packed)))
    builder = TourBuilder(instance.coordinates, instance.metric, run.checkpoint)
    stage = Stage(clock, 0, clock.end_s, 2, 0.02)

    found, _ = anneal_solution(
        run, by_city, builder.geometry, builder.candidates.cities, start, stage, run.rng, holds_items=True
    )

    tours = ([0, *rest] for rest in itertools.permutations(range(1, 7)))
    best = max(plain.objective(run.problem, tour, np.flatnonzero(packed)) for tour in tours)
    assert found.packed.tolist() == packed.tolist()
    assert found.objective == pytest.approx(best)
    assert found.objective > start.plan.objective
