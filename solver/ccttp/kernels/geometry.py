"""Distances, computed on demand: no matrix is kept.

A tour is a path of n + 1 stops, from city 0 to a copy of it that is numbered n. With both ends fixed,
no kernel needs to wrap around.
"""

from typing import NamedTuple

import numpy as np

from ccttp.arrays import Floats
from ccttp.kernels.indexing import at
from ccttp.kernels.jit import inline


class Geometry(NamedTuple):
    points: Floats  # [city, 2], with the copy of city 0 last
    rounds_up: bool


def geometry_of(coordinates: Floats, edge_weight_type: str) -> Geometry:
    return Geometry(np.concatenate([coordinates, coordinates[:1]]), edge_weight_type == "CEIL_2D")


@inline
def distance(geometry: Geometry, origin: int, destination: int) -> float:
    dx = at(geometry.points, 2 * origin) - at(geometry.points, 2 * destination)
    dy = at(geometry.points, 2 * origin + 1) - at(geometry.points, 2 * destination + 1)
    exact = np.sqrt(dx * dx + dy * dy)
    return float(np.ceil(exact) if geometry.rounds_up else np.floor(exact + 0.5))
