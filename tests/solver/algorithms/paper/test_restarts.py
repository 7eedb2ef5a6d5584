import functools

import numpy as np
import pytest

import ccttp
from ccttp.tours.builder import TourBuilder
from ccttp.tours.construction import reversed_tour
from tests.solver.public_data import public


@functools.cache
def shortest_tours():
    """The tours of eil51 of length 459, in both directions. The paper's restarts meet them all."""
    instance, rng = ccttp.read_instance(public("instances/eil51_n50_uncorr_01.ttp")), np.random.default_rng(0)
    builder, found = TourBuilder(instance.coordinates, instance.metric, lambda: None), set()
    for _ in range(100):
        search = builder.start(builder.greedy(rng), rng)
        while search.advance(200):
            pass
        if instance.legs(search.tour[:-1]).sum() == 459:
            found |= {tuple(way[:-1] + 1) for way in (search.tour, reversed_tour(search.tour))}
    return found


@pytest.mark.parametrize(
    ("name", "algorithm", "scenario_set", "published"),
    [
        ("eil51_n50_uncorr_01", "s5", "A", 2120.35),
        ("eil51_n50_uncorr_01", "s5", "C", 2269.16),
        ("eil51_n50_bounded-strongly-corr_01", "s5", "A", 3673.13),
        ("eil51_n50_bounded-strongly-corr_01", "s5", "C", 3715.02),
        ("eil51_n50_bounded-strongly-corr_01", "c5", "A", 3783.87),
        ("eil51_n50_bounded-strongly-corr_01", "c5", "C", 3817.95),
    ],
)
def test_the_best_shortest_tour_of_eil51_gives_the_papers_value_to_the_cent(
    name, algorithm, scenario_set, published
):
    instance = ccttp.read_instance(public(f"instances/{name}.ttp"))
    spec = {"scenarios": {"kind": "shifted", "set": scenario_set}, "algorithm": {"name": algorithm}}
    starts = ({"tour": tour, "items": []} for tour in shortest_tours())
    runs = (
        ccttp.solve(instance, ccttp.RunSpec(**spec, max_iterations=1, initial_solution=each))
        for each in starts
    )
    assert round(max(result.objective for result in runs), 2) == published


def test_c5_improves_on_what_s5_makes_of_the_same_tour():
    instance = ccttp.generate(60, items_per_city=4)
    s5, c5 = (
        ccttp.solve(instance, ccttp.RunSpec(algorithm={"name": name}, max_iterations=1, seed=2))
        for name in ("s5", "c5")
    )
    assert c5.objective > s5.objective
