"""Prepares a drawn outline for use as a pitch curve."""

import numpy as np
import shapely
from scipy.optimize import linprog

from centrode.geometry.arrays import Points, cross, dot, points_of, unit, xy


def corners_of(polygon: shapely.Polygon) -> Points:
    """Its distinct points, counter-clockwise."""
    ring = shapely.remove_repeated_points(shapely.orient_polygons(polygon).exterior, 1e-6)
    return points_of(ring)[:-1]


def sharpest_turn(points: Points) -> float:
    edges = np.roll(points, -1) - points
    return float(np.abs(np.angle(edges / np.roll(edges, 1))).max())


def hidden_from(points: Points, pivot: complex) -> complex | None:
    """A point where the outline turns back as seen from the pivot; None if it is star-shaped."""
    facing = cross(unit(points - pivot), unit(np.roll(points, -1) - points))
    return complex(points[facing.argmin()]) if facing.min() <= 1e-6 else None


def best_pivot(points: Points) -> complex | None:
    """The middle of the region from which the whole outline can be seen, if there is one."""
    outward = -1j * unit(np.roll(points, -1) - points)
    solution = linprog(
        [0, 0, -1],
        A_ub=np.c_[xy(outward), np.ones(len(points))],
        b_ub=dot(outward, points),
        bounds=(None, None),
    )
    if solution.x is None or solution.x[2] < 0.01:
        return None
    return complex(solution.x[0], solution.x[1])


def rounded(polygon: shapely.Polygon, radius: float) -> shapely.Polygon | None:
    """With no corner or hollow tighter than `radius`; None if that leaves no single piece."""
    shape = polygon
    for step in (radius, -2 * radius, radius):
        shape = shape.buffer(step, quad_segs=64)
    return shape if isinstance(shape, shapely.Polygon) and not shape.is_empty else None
