"""Distances, computed on demand: a matrix is kept only where the instance is one.

A tour is a path of n + 1 stops, from city 0 to a copy of it that is numbered n. With both ends fixed,
no kernel needs to wrap around.
"""

import math
from typing import NamedTuple

import numpy as np

from ccttp.compiling.bundles import bundle
from ccttp.compiling.cold_calls import call_cold
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.model.arrays import Floats, Ints
from ccttp.model.distances import (
    MEAN_EARTH_RADIUS,
    TSPLIB_EARTH_RADIUS,
    Metric,
    in_plane,
    on_unit_sphere,
    radians,
)

_KINDS = ("CEIL_2D", "EUC_2D", "ATT", "GEO", "EXPLICIT", "EXACT_2D", "HAVERSINE", "DIMACS_2D")
_CEIL_2D, _EUC_2D, _ATT, _GEO, _EXPLICIT, _EXACT_2D, _HAVERSINE, _DIMACS_2D = range(8)


@bundle
class Geometry(NamedTuple):
    points: Floats  # [stop, 2], in a plane
    # For GEO [stop·2 + axis] in radians, for HAVERSINE [stop·3 + axis] on the unit sphere,
    # and for EXPLICIT [stop·stops + stop].
    table: Floats
    kind: int  # its place in _KINDS
    offset: float = 0.0  # rounds the distances of EXACT_2D and HAVERSINE, as in `summable`


def geometry_of(coordinates: Floats, metric: Metric) -> Geometry:
    stops = np.append(np.arange(len(coordinates)), 0)
    points = in_plane(coordinates, metric)[stops]
    if not isinstance(metric, str):
        return Geometry(points, summable(metric[np.ix_(stops, stops)], metric.max()).ravel(), _EXPLICIT)
    # GEO puts even coinciding cities 1 apart, but a lone city is not apart from its copy.
    kind = _KINDS.index(metric) if len(coordinates) > 1 else _CEIL_2D
    if kind in (_EXACT_2D, _DIMACS_2D):
        return Geometry(points, np.empty(0), kind, _offset(math.hypot(*np.ptp(points, axis=0))))
    if kind == _HAVERSINE:
        on_sphere = on_unit_sphere(coordinates)[stops]
        longest = math.pi / 2 * MEAN_EARTH_RADIUS * math.hypot(*np.ptp(on_sphere, axis=0))
        return Geometry(points, on_sphere.ravel(), kind, _offset(longest))
    return Geometry(points, radians(coordinates)[stops].ravel() if kind == _GEO else np.empty(0), kind)


def summable(lengths: Floats, longest: float) -> Floats:
    """Round to 44 bits, in place, so that a move's gain is exact and no circle of moves seems to gain."""
    lengths += _offset(longest)
    lengths -= _offset(longest)
    return lengths


def _offset(longest: float) -> float:
    return 2.0 ** (math.frexp(longest)[1] + 8)


@kernel
def measure(geometry: Geometry, destinations: Ints, lengths: Floats) -> None:
    """Set lengths[stop] to the distance to destinations[stop], bit for bit as other kernels find it."""
    for stop in range(len(destinations)):
        lengths[stop] = distance(geometry, stop, destinations[stop])


@inline
def distance(geometry: Geometry, origin: int, destination: int) -> float:
    if geometry.kind > _EUC_2D:
        return call_cold(_other_distance, geometry, origin, destination)
    exact = np.sqrt(_square(geometry.points, origin, destination))
    return float(np.ceil(exact) if geometry.kind == _CEIL_2D else np.floor(exact + 0.5))


@inline
def _square(points: Floats, origin: int, destination: int) -> float:
    dx: float = at(points, 2 * origin) - at(points, 2 * destination)
    dy: float = at(points, 2 * origin + 1) - at(points, 2 * destination + 1)
    return dx * dx + dy * dy


@subroutine
def _other_distance(geometry: Geometry, origin: int, destination: int) -> float:
    points, table, kind = geometry.points, geometry.table, geometry.kind
    if kind == _EXPLICIT:
        return float(at(table, origin * len(points) + destination))
    if kind == _ATT:
        return float(np.ceil(np.sqrt(_square(points, origin, destination) / 10.0)))
    if kind == _EXACT_2D:
        return float(np.sqrt(_square(points, origin, destination)) + geometry.offset - geometry.offset)
    if kind == _DIMACS_2D:
        return float(
            np.floor(np.sqrt(100 * _square(points, origin, destination))) / 10
            + geometry.offset
            - geometry.offset
        )
    if kind == _HAVERSINE:
        square = 0.0
        for axis in range(3):
            square += (at(table, 3 * origin + axis) - at(table, 3 * destination + axis)) ** 2
        arc = 2 * MEAN_EARTH_RADIUS * math.asin(min(math.sqrt(square) / 2, 1.0))
        return arc + geometry.offset - geometry.offset
    start, end = at(table, 2 * origin), at(table, 2 * destination)
    across = math.cos(at(table, 2 * origin + 1) - at(table, 2 * destination + 1))
    cosine = 0.5 * ((1 + across) * math.cos(start - end) - (1 - across) * math.cos(start + end))
    return float(np.floor(TSPLIB_EARTH_RADIUS * math.acos(max(-1.0, min(cosine, 1.0))) + 1))
