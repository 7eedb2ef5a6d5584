"""Neighbour lists that cope with clustered and with coinciding cities."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ccttp.model.arrays import Floats, Ints, Longs
from ccttp.model.distances import Metric, in_plane
from ccttp.tours.kernels.geometry import geometry_of, measure, summable
from ccttp.tours.kernels.kd_tree import find_neighbours, new_tree, split_nodes
from ccttp.tours.kernels.lin_kernighan import Candidates

# Called between slices of work; raises to end it.
Checkpoint: TypeAlias = Callable[[], None]

_POINTS_PER_SLICE = 1000
_CELLS_PER_SLICE = 200_000


def group_by_place(points: Floats) -> tuple[Longs, Longs]:
    """Group coinciding points: their indices in order of place, and the boundaries between the places."""
    order = np.lexsort(points.T)
    is_new = np.concatenate([[True], (np.diff(points[order], axis=0) != 0).any(axis=1), [True]])
    return order, np.flatnonzero(is_new)


def nearest_places(places: Floats, count: int, per_quadrant: int, checkpoint: Checkpoint) -> Ints:
    """Up to `count` neighbours for each of some distinct points, in no order."""
    neighbours = np.zeros((len(places), min(count, len(places) - 1)), dtype=np.int32)
    if neighbours.size:
        tree = new_tree(places, count)
        for level in range(len(tree.boxes).bit_length() - 1):
            split_nodes(tree, 1 << level, 2 << level)
            checkpoint()
        for first in range(0, len(places), _POINTS_PER_SLICE):
            find_neighbours(
                tree, first, min(first + _POINTS_PER_SLICE, len(places)), per_quadrant, neighbours
            )
            checkpoint()
    return neighbours


def _nearest_by_matrix(
    matrix: Floats, points: Floats, places: Longs, count: int, per_quadrant: int, checkpoint: Checkpoint
) -> Ints:
    """As `nearest_places`, for some cities of a matrix. Only the quadrants come from the points."""
    neighbours = np.zeros((len(places), min(count, len(places) - 1)), dtype=np.int32)
    x, y = points[places].T
    step = max(_CELLS_PER_SLICE // len(places), 1)
    for first in range(0, len(places) if neighbours.size else 0, step):
        rows = np.arange(first, min(first + step, len(places)))
        lengths, each = matrix[np.ix_(places[rows], places)], rows - first
        lengths[each, rows] = np.inf
        quadrants = 2 * (x > x[rows, np.newaxis]) + (y > y[rows, np.newaxis])
        for quadrant in list(range(4)) * per_quadrant:
            within = np.where((quadrants == quadrant) & (lengths >= 0), lengths, np.inf)
            nearest = within.argmin(axis=1)
            found = np.isfinite(within[each, nearest])
            lengths[each[found], nearest[found]] = -1
        neighbours[rows] = np.argpartition(lengths, neighbours.shape[1] - 1)[:, : neighbours.shape[1]]
        checkpoint()
    return neighbours


def candidates_of(
    coordinates: Floats, metric: Metric, count: int, per_quadrant: int, checkpoint: Checkpoint
) -> Candidates:
    """`count` neighbours for each stop. A list that is short is padded with the stop itself, far away.

    Neighbours are found among places, so that a heap of coinciding cities does not fill its own lists.
    The cities of a heap are linked in a ring.
    """
    home = len(coordinates)
    points = in_plane(coordinates, metric)
    if isinstance(metric, str):
        order, starts = group_by_place(points)
        near = nearest_places(points[order[starts[:-1]]], count, per_quadrant, checkpoint)
    else:
        # A city is in the place of the first one that is no distance away.
        order, starts = group_by_place(metric.argmin(axis=1, keepdims=True))
        near = _nearest_by_matrix(metric, points, order[starts[:-1]], count, per_quadrant, checkpoint)
    sizes = np.diff(starts)
    place = np.repeat(np.arange(len(sizes)), sizes)
    rank = (np.arange(home) - starts[place])[:, np.newaxis]
    near = near[place]

    stops = np.arange(home + 1, dtype=np.int32)[:, np.newaxis]
    cities = np.repeat(stops, count, axis=1)
    cities[order, : near.shape[1]] = order[starts[near] + rank % sizes[near]]
    for column, step, least_size in ((-1, 1, 2), (-2, -1, 3)):
        heaped = sizes[place] >= least_size
        ring = starts[place[heaped]] + (rank[heaped, 0] + step) % sizes[place[heaped]]
        cities[order[heaped], column] = order[ring]
    checkpoint()
    cities[home] = np.where(cities[0] == 0, home, cities[0])
    # Next to the start is next to the end.
    beside_home = np.flatnonzero((cities[1:home] == 0).any(axis=1)) + 1
    cities[beside_home, np.where(cities[beside_home, -1] == 0, -2, -1)] = home

    lengths = _lengths(coordinates, metric, cities, checkpoint)
    lengths[cities == stops] = np.inf
    by_length = np.argsort(lengths, axis=1, kind="stable")
    checkpoint()
    return Candidates(np.take_along_axis(cities, by_length, 1), np.take_along_axis(lengths, by_length, 1))


def _lengths(coordinates: Floats, metric: Metric, cities: Ints, checkpoint: Checkpoint) -> Floats:
    """The distances from each stop to its row of `cities`, to the last bit as the kernels find them."""
    home = len(coordinates)
    if not isinstance(metric, str):
        return summable(metric[np.arange(home + 1)[:, np.newaxis] % home, cities % home], metric.max())
    geometry, lengths = geometry_of(coordinates, metric), np.empty(cities.T.shape)
    for destinations, column in zip(cities.T.copy(), lengths, strict=True):
        measure(geometry, destinations, column)
        checkpoint()
    lengths[cities.T % home == np.arange(home + 1) % home] = 0
    return lengths.T.copy()
