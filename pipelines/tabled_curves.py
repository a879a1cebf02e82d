"""Pitch curves and motions from tables, smoothed."""

import numpy as np
import shapely

from centrode.geometry.arrays import Floats, xy
from centrode.geometry.errors import DesignError
from centrode.geometry.smoothing import Smooth, smooth
from centrode.pipelines.design import curves
from centrode.pipelines.design.base import Design
from centrode.pipelines.drawn_curves import not_star_shaped
from centrode.pipelines.reading.table import Column, find_pair, read_table
from centrode.pipelines.shapes import TURN, MotionLaw, Shape, fit_check

_WIDEST_GAP = np.radians(75)


def from_table(
    design: Design, curve: curves.CurveTable, turns: float, sector: bool
) -> Shape | MotionLaw:
    columns = read_table(curve.file, design.read_file(curve.file), curve.columns)
    first, second = find_pair(columns, ("angle", "radius"), ("input", "output"), ("x", "y"))
    if first.role == "input":
        return _law_from(first, second, curve, turns, sector)
    if first.role == "x":
        points = first.values("length") + 1j * second.values("length")
        angles, radii = np.angle(points), np.abs(points)
        steps = np.diff(np.unwrap(angles))
        if steps.min() < -0.01 and steps.max() > 0.01:
            raise not_star_shaped(curve.file, shapely.Polygon(xy(points)), 0, "Move the origin to")
    else:
        angles, radii = first.values("angle", first.unit_within_a_turn()), second.values("length")
    if radii.min() <= 0:
        line = first.grid.rows[radii.argmin()][0]
        raise DesignError(f"{curve.file}, line {line}: the radius must be above 0.")
    resolution = second.resolution("length")
    span = None
    if sector and curve.centre_distance:
        angles = np.unwrap(angles)
        span = angles.min(), angles.max()
        fit = smooth(angles, radii, period=None, resolution=resolution)
    else:
        fit = fit_over_turn(first, angles, radii, resolution)
    check = fit_check(curve.file, fit.deviation, " mm")
    return Shape(fit.function, curve.centre_distance, fit.deviation, (check,), span=span)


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


def _law_from(
    first: Column, second: Column, curve: curves.CurveTable, turns: float, sector: bool
) -> MotionLaw:
    unit = first.unit_within_a_turn()
    inputs, outputs = first.values("angle", unit), second.values("angle", unit)
    order = np.argsort(inputs, kind="stable")
    inputs, outputs = inputs[order], np.unwrap(outputs[order])
    # An external mate turns the other way, so a log of it counts down.
    outputs *= np.sign(outputs[-1] - outputs[0])
    resolution = second.resolution("angle", unit)
    if sector:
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
        span=(inputs[0], inputs[-1]) if sector else None,
    )
