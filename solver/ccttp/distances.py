"""Distances between points, as TSPLIB defines them. `kernels/geometry.py` is the compiled twin."""

import numpy as np

from ccttp.arrays import Floats

EDGE_WEIGHT_TYPES = ("CEIL_2D", "EUC_2D")


def distances(edge_weight_type: str, origins: Floats, destinations: Floats) -> Floats:
    """The distance between each pair of rows."""
    dx, dy = (origins - destinations).T
    exact: Floats = np.sqrt(dx * dx + dy * dy)
    return np.ceil(exact) if edge_weight_type == "CEIL_2D" else np.floor(exact + 0.5)
