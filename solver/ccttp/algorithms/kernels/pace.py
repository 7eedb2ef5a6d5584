"""The pace f(W) = 1/(v_max − νW), the time for a unit of distance under the load W.

Beyond the capacity the pace follows its tangent. So it stays convex and finite, and a search may overload.
"""

from ccttp.compiling.jit import inline
from ccttp.compiling.lanes import Lanes, maximum
from ccttp.model.vehicle import Speeds


@inline
def pace_and_slope(speeds: Speeds, load: Lanes) -> tuple[Lanes, Lanes]:
    """f(W) and its derivative f′(W), at the cost of one division."""
    speed = speeds.greatest - speeds.slowdown * load
    bounded = 1.0 / maximum(speed, speeds.least)
    return bounded * (2.0 - speed * bounded), speeds.slowdown * bounded * bounded


@inline
def pace(speeds: Speeds, load: Lanes) -> Lanes:
    return pace_and_slope(speeds, load)[0]
