import itertools

import numba
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ccttp.kernels.anneal.pieces import MAX_PIECES, reversed_pieces

STOPS = 20
reversals = st.lists(st.tuples(st.integers(1, STOPS - 2), st.integers(1, STOPS - 2)), max_size=5)


@numba.njit(_nrt=False)
def compiled(pieces, count, reversals, result):
    return reversed_pieces(pieces, count, reversals, len(reversals) // 2, result)


@settings(max_examples=200)
@given(st.lists(reversals, min_size=1, max_size=3))
def test_pieces_spell_the_reversed_tour_with_the_fewest_cuts(rounds):
    order, count = list(range(STOPS)), 1
    pieces = np.zeros(2 * MAX_PIECES, dtype=np.int64)
    pieces[1] = STOPS - 1
    for made in rounds:
        for first, last in made:
            order[first : last + 1] = order[first : last + 1][::-1]
        count = compiled(pieces.copy(), count, np.array(made, dtype=np.int64).ravel(), pieces)
        ends = pieces[: 2 * count].reshape(-1, 2)
        assert [p for a, b in ends for p in np.linspace(a, b, abs(b - a) + 1).round()] == order
        assert count == 1 + sum(abs(a - b) != 1 for a, b in itertools.pairwise(order))


def test_too_many_pieces_are_refused():
    pieces = np.zeros(2 * MAX_PIECES, dtype=np.int64)
    assert compiled(pieces, 1, np.ones(MAX_PIECES, dtype=np.int64), pieces.copy()) == 0
