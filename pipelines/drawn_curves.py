"""Pitch curves from drawings, with their corners rounded as far as the teeth need."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from centrode.geometry import sketch
from centrode.geometry.arrays import Points
from centrode.geometry.check import Check
from centrode.geometry.errors import InfeasibleError
from centrode.geometry.smoothing import smooth
from centrode.pipelines.design import curves
from centrode.pipelines.design.base import Design
from centrode.pipelines.reading.drawing import read_drawing
from centrode.pipelines.shapes import TURN, Shape, fit_check

# A polyline that turns less than this at every point is taken as samples of a smooth curve.
_SHARP = np.radians(20)
_ROUNDINGS = (3, 4, 5.5, 7.5, 10, 14)  # in tooth sizes


def from_drawing(
    design: Design, curve: curves.Outline, key: str, tooth_size: Callable[[float], float]
) -> Iterator[Shape]:
    data = design.read_file(curve.file)
    drawing = read_drawing(curve.file, data, curve.units, curve.pick, key=key)
    outline, flip = drawing.outline, -1 if drawing.y_down else 1
    pivot = complex(outline.centroid.x, outline.centroid.y)
    if curve.pivot is not None:
        pivot = complex(curve.pivot[0], flip * curve.pivot[1])
    points = sketch.corners_of(outline)
    if sketch.hidden_from(points, pivot) is not None:
        raise not_star_shaped(curve.file, outline, pivot, "Set pivot =", flip)

    def shape(points: Points, *notes: Check) -> Shape:
        fit = smooth(
            np.angle(points - pivot), np.abs(points - pivot), period=TURN, resolution=0.002
        )
        checks = (*drawing.checks, *notes, fit_check(curve.file, fit.deviation, " mm"))
        return Shape(fit.function, None, fit.deviation, checks)

    if sketch.sharpest_turn(points) < _SHARP:
        usual_step = np.median(np.abs(np.diff(points)))
        yield shape(sketch.corners_of(outline.segmentize(3 * usual_step)))
    size, offered = tooth_size(outline.length), False
    for radius in (size * rounding for rounding in _ROUNDINGS):
        rounder = sketch.rounded(outline, radius)
        if rounder is None:
            break
        points = sketch.corners_of(rounder.segmentize(rounder.length / 1500))
        if sketch.hidden_from(points, pivot) is None:
            moved = shapely.hausdorff_distance(outline.exterior, rounder.exterior)
            message = (
                f"Sharp corners were rounded to a radius of {radius:.3g} mm, which moves the "
                f"curve by up to {moved:.2f} mm. Smaller teeth need less."
            )
            offered = True
            yield shape(points, Check("corners", "warn", radius, None, message))
    if not offered and sketch.sharpest_turn(sketch.corners_of(outline)) >= _SHARP:
        raise InfeasibleError(f"The outline in {curve.file} is too narrow for teeth of this size.")


def not_star_shaped(
    name: str, outline: shapely.Polygon, pivot: complex, cure: str, flip: int = 1
) -> InfeasibleError:
    points = sketch.corners_of(outline)
    hidden = sketch.hidden_from(points, pivot) or points[0]
    better = sketch.best_pivot(points)
    advice = "No pivot sees all of it: open up its hollows."
    if better is not None:
        advice = f"{cure} [{better.real:.2f}, {flip * better.imag:.2f}], which works."
    return InfeasibleError(
        f"The curve in {name} is not star-shaped about the pivot: it turns back on itself near "
        f"({hidden.real:.1f}, {flip * hidden.imag:.1f}). {advice}"
    )
