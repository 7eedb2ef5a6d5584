"""Warnings that a file's edge weight type does not suit its coordinates."""

import math

import numpy as np

from ccttp.model.instance import Instance

# If the typical leg is shorter than this, rounding to whole numbers distorts the distances.
_LEAST_LEG = 2
_KILOMETRES_A_DEGREE = 111


def distance_warnings(instance: Instance) -> list[str]:
    kind, coordinates = instance.edge_weight_type, instance.coordinates
    fractions = np.abs(coordinates) % 1
    if kind not in ("CEIL_2D", "EUC_2D", "ATT", "GEO") or not fractions.any():
        return []
    minutes = 100 * fractions
    if kind == "GEO" and (odd := (minutes > 60 - 1e-6) | (np.abs(minutes - minutes.round()) > 1e-6)).any():
        example = np.argmax(np.where(odd, minutes, 0))
        return [
            f"GEO reads {coordinates.flat[example]:.10g} as degrees and {minutes.flat[example]:.4g} minutes. "
            "If these are decimal degrees, the distances are wrong: use EDGE_WEIGHT_TYPE: HAVERSINE."
        ]
    scale = {"GEO": _KILOMETRES_A_DEGREE, "ATT": 1 / math.sqrt(10)}.get(kind, 1)
    leg = scale * math.hypot(*np.ptp(coordinates, axis=0)) / math.sqrt(instance.city_count)
    if not 0 < leg < _LEAST_LEG:
        return []
    return [
        f"Neighbouring cities are about {leg:.2g} apart, and {kind} rounds each distance to a whole number, "
        "which swallows the distances. Use EDGE_WEIGHT_TYPE: EXACT_2D, or HAVERSINE for decimal degrees."
    ]
