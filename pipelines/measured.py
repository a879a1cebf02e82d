"""Curves and motions that come from a table or a drawing."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from centrode.geometry import sketch
from centrode.geometry.arrays import Floats, Points, xy
from centrode.geometry.check import Check, judge
from centrode.geometry.errors import DesignError, InfeasibleError
from centrode.geometry.smoothing import Smooth, smooth
from centrode.pipelines.design import curves
from centrode.pipelines.design.base import Design
from centrode.pipelines.reading.drawing import read_drawing
from centrode.pipelines.reading.table import Column, find_pair, read_table
from centrode.pipelines.shapes import TURN, MotionLaw, Shape, blaming, written_shape

# A polyline that turns less than this at every point is taken as samples of a smooth curve.
_SHARP = np.radians(20)
_ROUNDINGS = (3, 4, 5.5, 7.5, 10, 14)  # in tooth sizes
_WIDEST_GAP = np.radians(75)


def shapes_of(
    design: Design,
    curve: curves.AnyCurve,
    key: str,
    *,
    tooth_size: Callable[[float], float],
    turns: float = 1,
    travel: tuple[float, float] | None = None,
) -> Iterator[Shape | MotionLaw]:
    """The curve; or for a drawing, ever rounder versions of it, to be tried in turn.

    `tooth_size` gives the module for a perimeter. A law closes after `turns` of its output.
    `travel` is a sector's direction and the angle through which it turns.
    """
    with blaming(key):
        if isinstance(curve, curves.CurveTable):
            yield _from_table(design, curve, turns, travel)
        elif isinstance(curve, curves.Outline):
            yield from _from_drawing(design, curve, tooth_size)
        else:
            yield written_shape(curve, key)


def fit_over_turn(column: Column, angles: Floats, values: Floats, resolution: float) -> Smooth:
    """A periodic fit, for rows that cover one turn."""
    name, span = column.grid.name, np.ptp(angles)
    if span > TURN * 1.01:
        hint = " Are they degrees?" if column.unit.startswith("rad") else ""
        raise DesignError(f"{name}: the angles span {np.degrees(span):.0f}°, over a turn.{hint}")
    ordered = np.sort(angles)
    gaps = np.diff(ordered, append=ordered[0] + TURN)
    if gaps.max() > _WIDEST_GAP:
        start = np.degrees(ordered[gaps.argmax()])
        hint = " Are the angles radians?" if np.degrees(span) < 7 else ""
        raise DesignError(
            f"{name} has no rows from {start:.0f}° to {start + np.degrees(gaps.max()):.0f}°, "
            f"but must cover the whole turn.{hint}"
        )
    # The same rows in any order, with the first repeated or not, give the same fit.
    rows = np.unique(np.c_[(angles % TURN).round(9) % round(TURN, 9), values.round(9)], axis=0)
    return smooth(rows[:, 0], rows[:, 1], period=TURN, resolution=resolution)


def fit_check(name: str, deviation: float, unit: str) -> Check:
    return judge(
        "fit",
        deviation,
        f"The smoothed curve lies within {deviation:.4f}{unit} of the points in {name}",
        "Look for a mistyped value, or a corner that needs more points.",
        warn_above=0.1,
    )


def _from_table(
    design: Design, curve: curves.CurveTable, turns: float, travel: tuple[float, float] | None
) -> Shape | MotionLaw:
    columns = read_table(curve.file, design.read_file(curve.file), curve.columns)
    first, second = find_pair(columns, ("angle", "radius"), ("input", "output"), ("x", "y"))
    if first.role == "input":
        return _law_from(first, second, curve, turns, travel[1] if travel else None)
    if first.role == "x":
        points = first.values("length") + 1j * second.values("length")
        angles, radii = np.angle(points), np.abs(points)
        steps = np.diff(np.unwrap(angles))
        if steps.min() < -0.01 and steps.max() > 0.01:
            raise _not_star_shaped(curve.file, shapely.Polygon(xy(points)), 0, "Move the origin to")
    else:
        angles, radii = first.values("angle", first.unit_within_a_turn()), second.values("length")
    if radii.min() <= 0:
        line = first.grid.rows[radii.argmin()][0]
        raise DesignError(f"{curve.file}, line {line}: the radius must be above 0.")
    resolution = second.resolution("length")
    if travel and curve.centre_distance:
        angles = np.unwrap(angles)
        middle = travel[0] - travel[1] / 2
        angles += TURN * np.round((middle - (angles.min() + angles.max()) / 2) / TURN)
        _require_cover(curve.file, angles, travel[0] - travel[1], travel[0])
        fit = smooth(angles, radii, period=None, resolution=resolution)
    else:
        fit = fit_over_turn(first, angles, radii, resolution)
    check = fit_check(curve.file, fit.deviation, " mm")
    return Shape(fit.function, curve.centre_distance, fit.deviation, (check,))


def _law_from(
    first: Column, second: Column, curve: curves.CurveTable, turns: float, travel: float | None
) -> MotionLaw:
    unit = first.unit_within_a_turn()
    inputs, outputs = first.values("angle", unit), second.values("angle", unit)
    order = np.argsort(inputs, kind="stable")
    inputs, outputs = inputs[order], np.unwrap(outputs[order])
    # An external mate turns the other way, so a log of it counts down.
    outputs *= np.sign(outputs[-1] - outputs[0])
    resolution = second.resolution("angle", unit)
    if travel:
        _require_cover(curve.file, inputs, 0, travel)
        fit, steady = smooth(inputs, outputs, period=None, resolution=resolution), 0.0
    else:
        lead = outputs - turns * inputs
        unseen = TURN - np.ptp(inputs)
        slip = abs(lead[-1] - lead[0])
        steepest = np.abs(np.diff(lead)).max() / max(np.median(np.diff(inputs)), 1e-9)
        if unseen < _WIDEST_GAP and slip > 1.5 * abs(unseen) * steepest + 0.002:
            raise DesignError(
                f"the law in {curve.file} does not close: after a turn of the input, the output "
                f"is {np.degrees(slip):.3g}° off {turns:g} turn(s)."
            )
        fit, steady = fit_over_turn(first, inputs, lead, resolution), turns
    check = fit_check(curve.file, float(np.degrees(fit.deviation)), "°")
    return MotionLaw(
        lambda angle: steady + fit.function(angle, 1),
        curve.centre_distance,
        3 * fit.deviation * (curve.centre_distance or 0),
        (check,),
    )


def _require_cover(name: str, angles: Floats, start: float, stop: float) -> None:
    if angles.min() > start + 0.01 or angles.max() < stop - 0.01:
        raise DesignError(
            f"{name} covers {np.degrees(angles.min()):.0f}° to {np.degrees(angles.max()):.0f}°, "
            f"but the travel needs {np.degrees(start):.0f}° to {np.degrees(stop):.0f}°."
        )


def _from_drawing(
    design: Design, curve: curves.Outline, tooth_size: Callable[[float], float]
) -> Iterator[Shape]:
    drawing = read_drawing(curve.file, design.read_file(curve.file), curve.units)
    outline, flip = drawing.outline, -1 if drawing.y_down else 1
    pivot = complex(outline.centroid.x, outline.centroid.y)
    if curve.pivot is not None:
        pivot = complex(curve.pivot[0], flip * curve.pivot[1])
    points = sketch.corners_of(outline)
    if sketch.hidden_from(points, pivot) is not None:
        raise _not_star_shaped(curve.file, outline, pivot, "Set pivot =", flip)
    doubts = tuple(Check("units", "warn", 1, None, doubt) for doubt in drawing.doubts)

    def shape(points: Points, *notes: Check) -> Shape:
        fit = smooth(
            np.angle(points - pivot), np.abs(points - pivot), period=TURN, resolution=0.002
        )
        checks = (*doubts, *notes, fit_check(curve.file, fit.deviation, " mm"))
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


def _not_star_shaped(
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
