"""AB-cycles, edge assembly, and the kernel that uses them."""

import numba
import numpy as np
from hypothesis import given

from ccttp.algorithms.anneal.thief.kernels.ab_cycles import compare, new_differences, next_cycle
from ccttp.algorithms.anneal.thief.kernels.edge_assembly import assemble, new_assembly
from ccttp.algorithms.anneal.thief.kernels.segments import MAX_SEGMENTS
from tests.solver.algorithms.anneal.thief.kernels.cases import Case, is_whole, legs_of, sizes, tour_from
from tests.solver.strategies import random_tour, rngs


@numba.njit(_nrt=False)
def traced(differences, stream):
    return next_cycle(differences, stream)


@numba.njit(_nrt=False)
def assembled(assembly, priced, candidates, path, cycle, segments):
    return assemble(assembly, priced, candidates, path, cycle, len(cycle), segments)


def cycles_of(search, other):
    """Each cycle, with its legs of the search's tour and of the other."""
    differences = new_differences(len(other))
    compare(differences, search.path, other)
    while length := traced(differences, search.stream):
        cycle = differences.cycle[:length].copy()
        legs = [frozenset(leg) for leg in zip(cycle.tolist(), np.roll(cycle, -1).tolist(), strict=True)]
        yield cycle, legs[0::2], legs[1::2]


def subtours_of(legs, stops):
    groups = [{stop} for stop in range(stops)]
    for a, b in legs:
        merged = groups[a] | groups[b]
        for stop in merged:
            groups[stop] = merged
    return len({frozenset(group) for group in groups}) - 1


def another_tour(case, rng):
    if rng.random() < 0.3:
        return random_tour(case.instance, rng)
    case.other.kick(1e5, 30.0)
    return case.other.priced.tour


@given(sizes, rngs)
def test_the_cycles_alternate_and_hold_each_leg_that_differs_once(size, rng):
    case = Case(size, rng)
    other = another_tour(case, rng)
    ours, theirs = legs_of(case.search.path.tour), legs_of(other)
    cycles = list(cycles_of(case.search, other))
    for side, expected in ((1, ours - theirs), (2, theirs - ours)):
        found = [leg for cycle in cycles for leg in cycle[side]]
        assert (set(found), len(found)) == (expected, len(expected))


@given(sizes, rngs)
def test_an_assembled_tour_has_the_cycles_legs_but_for_two_for_each_subtour(size, rng):
    case = Case(size, rng)
    search, stops = case.search, size[0] + 1
    assembly, segments = new_assembly(stops), np.zeros(2 * MAX_SEGMENTS, dtype=np.int64)
    for cycle, removed, added in cycles_of(search, another_tour(case, rng)):
        exchanged = legs_of(search.path.tour) - set(removed) | set(added)
        subtours = subtours_of(exchanged, stops)
        count = assembled(assembly, search.priced, case.surrogate.candidates, search.path, cycle, segments)
        assert count or subtours
        if count:
            tour = tour_from(search.path.tour, segments, count)
            assert is_whole(tour)
            assert len(legs_of(tour) - exchanged) <= 2 * subtours


@given(sizes, rngs)
def test_the_sums_match_the_tour_after_recombination(size, rng):
    case = Case(size, rng)
    donor = case.surrogate.member_for(case.cities[another_tour(case, rng)])
    case.search.recombine([donor], np.inf)
    case.check_sums()


def test_a_poor_tour_takes_most_of_what_a_good_one_has():
    shares = []
    for seed in range(8):
        case = Case((90, 2), np.random.default_rng(seed))
        case.search.reprice()
        poor = case.search.member()
        for _ in range(10):
            case.search.kick(2e6, 0.5)
            case.search.reprice()
        good = case.search.member()
        assert good.value > poor.value
        case.search.load(poor)
        case.search.recombine([good], np.inf)
        case.search.reprice()
        shares.append((case.search.member().value - poor.value) / (good.value - poor.value))
    assert np.median(shares) > 0.5
