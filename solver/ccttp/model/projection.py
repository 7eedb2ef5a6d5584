"""Where to draw the cities."""

import numpy as np

from ccttp.model.arrays import Floats
from ccttp.model.distances import MEAN_EARTH_RADIUS, on_unit_sphere
from ccttp.model.instance import Instance


def on_map(instance: Instance) -> Floats:
    """Each city's x and y, on one scale. Degrees become kilometres east and north of the cities' centre.

    That is the azimuthal equidistant projection. It has no seam at the date line, and stretches lengths by
    less than 0.5% within 1,000 km of the centre.
    """
    if (degrees := instance.degrees) is None:
        return instance.coordinates
    points = on_unit_sphere(degrees)
    x, y, z = points.mean(axis=0)
    latitude, longitude = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    axes = on_unit_sphere(np.array([[0, longitude + 90], [latitude + 90, longitude], [latitude, longitude]]))
    east, north, up = np.einsum("ak,ck->ac", axes, points)
    distance, bearing = MEAN_EARTH_RADIUS * np.arctan2(np.hypot(east, north), up), np.arctan2(east, north)
    return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])
