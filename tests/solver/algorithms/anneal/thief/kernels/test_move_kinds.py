import numba
from hypothesis import given, settings
from hypothesis import strategies as st

from ccttp.algorithms.anneal.thief.kernels.move_kinds import exchange, or_opt, two_opt

STOPS = 12
positions = st.integers(0, STOPS - 1)


@numba.njit(_nrt=False)
def drawn(here, there, third, bits):
    return two_opt(here, there, bits), or_opt(here, there, bits), exchange(here, there, third)


def after(move):
    """The old positions in their new order, or None for a move that would shift an end of the tour."""
    first, last = min(move[2:]), max(move[:2])
    if first <= 0 or last >= STOPS - 1:
        return None
    middle = [
        p for a, b in (move[:2], move[2:]) for p in (range(a, b + 1) if a <= b else range(a, b - 1, -1))
    ]
    return [*range(first), *middle, *range(last + 1, STOPS)]


@settings(max_examples=500)
@given(positions, positions, positions, st.integers(0, 15))
def test_every_move_is_a_tour_that_makes_its_two_cities_neighbours(here, there, third, bits):
    for order in filter(None, map(after, drawn(here, there, third, bits))):
        assert sorted(order) == list(range(STOPS))
        assert (
            here == there or abs(order.index(here) - order.index(there)) == 1 or is_within(here, there, bits)
        )


def is_within(here, there, bits):
    """Or-opt's segment may run the neighbour itself."""
    return abs(here - there) <= max((bits >> 2) - 1, 0)


def test_the_moves_of_each_kind():
    assert [after(move) for move in drawn(2, 6, 8, 0b1011)] == [
        [0, 1, 2, 6, 5, 4, 3, 7, 8, 9, 10, 11],
        [0, 1, 4, 5, 6, 2, 3, 7, 8, 9, 10, 11],
        [0, 1, 2, 6, 7, 8, 3, 4, 5, 9, 10, 11],
    ]
