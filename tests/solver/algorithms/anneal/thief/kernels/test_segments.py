import itertools

import numba
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ccttp.algorithms.anneal.thief.kernels.segments import MAX_SEGMENTS, reversed_segments

STOPS = 20
reversals = st.lists(st.tuples(st.integers(1, STOPS - 2), st.integers(1, STOPS - 2)), max_size=5)


@numba.njit(_nrt=False)
def compiled(segments, count, reversals, result):
    return reversed_segments(segments, count, reversals, len(reversals) // 2, result)


@settings(max_examples=200)
@given(st.lists(reversals, min_size=1, max_size=3))
def test_segments_spell_the_reversed_tour_with_the_fewest_cuts(rounds):
    order, count = list(range(STOPS)), 1
    segments = np.zeros(2 * MAX_SEGMENTS, dtype=np.int64)
    segments[1] = STOPS - 1
    for made in rounds:
        for first, last in made:
            order[first : last + 1] = order[first : last + 1][::-1]
        count = compiled(segments.copy(), count, np.array(made, dtype=np.int64).ravel(), segments)
        ends = segments[: 2 * count].reshape(-1, 2)
        assert [p for a, b in ends for p in np.linspace(a, b, abs(b - a) + 1).round()] == order
        assert count == 1 + sum(abs(a - b) != 1 for a, b in itertools.pairwise(order))


def test_too_many_segments_are_refused():
    segments = np.zeros(2 * MAX_SEGMENTS, dtype=np.int64)
    assert compiled(segments, 1, np.ones(MAX_SEGMENTS, dtype=np.int64), segments.copy()) == 0
