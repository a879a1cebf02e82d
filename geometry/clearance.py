"""The room between two outlines that move without meshing."""

import numpy as np
import shapely

from centrode.geometry.arrays import Points, turn, xy
from centrode.geometry.parts import Track

_POSES = 240


def least_clearance(
    first: Points, first_track: Track, second: Points, second_track: Track
) -> tuple[float, int]:
    """The least distance between two polygons, 0 if they overlap, and the row where it is."""
    rows = np.arange(0, len(first_track.angles), 1 + len(first_track.angles) // _POSES)

    def posed(points: Points, track: Track) -> np.ndarray:
        placed = points * turn(track.angles[rows, None]) + track.positions[rows, None]
        return np.asarray(shapely.polygons(xy(placed)))

    a, b = posed(first, first_track), posed(second, second_track)
    distances = shapely.distance(a, b)
    if distances.min() > 0:
        return float(distances.min()), int(rows[distances.argmin()])
    return 0.0, int(rows[shapely.area(shapely.intersection(a, b)).argmax()])
