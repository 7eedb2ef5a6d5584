"""Constructing a greedy tour to start from, and reversing a tour."""

import numpy as np

from ccttp.model.arrays import Floats, Ints
from ccttp.tours.kernels.greedy import join, new_fragments, walk
from ccttp.tours.neighbours import Checkpoint, group_by_place, nearest_places

_NEIGHBOURS = 5


def greedy_tour(coordinates: Floats, noise: float, rng: np.random.Generator, checkpoint: Checkpoint) -> Ints:
    """A greedy tour of n + 1 stops, with each edge's length misjudged by up to the share `noise`.

    Each round looks only at edges between near ends of paths, so the whole takes O(n log n).
    """
    order, starts = group_by_place(coordinates)
    places = coordinates[order[starts[:-1]]]
    fragments = new_fragments(len(places))
    paths = len(places)
    ends = np.arange(paths, dtype=np.int32)
    while paths > 1:
        near = nearest_places(places[ends], _NEIGHBOURS, 0, checkpoint)
        origins, destinations = np.repeat(ends, near.shape[1]), ends[near.ravel()]
        lengths = np.hypot(*(places[origins] - places[destinations]).T) * (
            1 + noise * rng.random(len(origins))
        )
        checkpoint()
        shortest_first = np.argsort(lengths)
        paths -= join(fragments, origins[shortest_first], destinations[shortest_first])
        ends = ends[fragments.degrees[ends] < 2]
    visits = np.empty(len(places), dtype=np.int32)
    walk(fragments, int(ends[0]), visits)

    turn = np.repeat(np.argsort(visits), np.diff(starts))
    cycle = order[np.argsort(turn, kind="stable")]
    start = cycle.argmin()
    return np.concatenate([cycle[start:], cycle[:start], [len(cycle)]], dtype=np.int32)


def reversed_tour(tour: Ints) -> Ints:
    """A tour of n + 1 stops in the opposite direction, with both ends left in place."""
    return np.concatenate([tour[:1], tour[-2:0:-1], tour[-1:]])
