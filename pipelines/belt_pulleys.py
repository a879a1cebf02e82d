"""The pulleys that a belt drive is given: the driver, the driven one, and a round tensioner."""

import numpy as np
import shapely

from centrode.geometry.arrays import turn, xy
from centrode.geometry.belt_path import (
    DRIVEN,
    Pulley,
    belt_order,
    pulley_for_law,
)
from centrode.geometry.check import Check
from centrode.geometry.curve import PitchCurve
from centrode.geometry.errors import DesignError, InfeasibleError
from centrode.geometry.support import NORMALS, Support
from centrode.pipelines import limits
from centrode.pipelines.curve_sources import shapes_of
from centrode.pipelines.design.belt import BeltDrive
from centrode.pipelines.shapes import (
    TURN,
    MotionLaw,
    Shape,
    closed_radius,
    closed_speed,
    written_law,
)
from centrode.toothing.belts import BELTS, Belt

NAMES = ("driver", "driven", "tensioner")
_GREATEST_CROWN = 0.002  # of the perimeter


def belt_of(design: BeltDrive) -> Belt | None:
    return BELTS[design.belt.profile] if design.belt.profile else None


def given_pulleys(design: BeltDrive) -> tuple[list[Pulley], list[Check]]:
    """The driver, the driven pulley and a round tensioner, with the driver at the origin."""
    origin = complex(*design.driver.centre)
    centres = [
        complex(*part.centre) - origin for part in (design.driver, design.driven, design.tensioner)
    ]
    radius, notes = _driver_radius(design)
    for a, b in ((0, 1), (0, 2), (1, 2)):
        apart = abs(centres[a] - centres[b])
        if apart < 1.5 * radius:
            raise InfeasibleError(
                f"The {NAMES[a]} and the {NAMES[b]} collide at every angle: their centres are "
                f"{apart:.1f} mm apart, and need more than {2 * radius:.1f} mm."
            )
    side = -1 if belt_order(centres)[1] == DRIVEN else 1
    driven, more = _driven_shape(design, radius, centres[DRIVEN], side)
    shapes = (Support.circle(radius), driven, Support.circle(radius))
    if origin:
        notes.append(
            Check(
                "origin", "pass", abs(origin), None, "All centres are given from the driver's axis."
            )
        )
    return [Pulley(*pair) for pair in zip(centres, shapes, strict=True)], notes + more


def _driver_radius(design: BeltDrive) -> tuple[float, list[Check]]:
    belt, asked = belt_of(design), design.driver.radius or 0
    if belt is None:
        return asked, []
    teeth = design.driver.teeth or round(TURN * asked / belt.pitch)
    if not limits.FEWEST_TEETH <= teeth <= limits.MOST_TEETH:
        raise DesignError(
            f"gives {teeth} teeth; the limits are {limits.FEWEST_TEETH} and {limits.MOST_TEETH}.",
            "driver.radius",
        )
    radius = teeth * belt.pitch / TURN
    note = Check(
        "whole_teeth",
        "pass",
        radius,
        None,
        f"For {teeth} whole teeth, the pitch radius was set to {radius:.4f} mm.",
    )
    return radius, [note] if asked else []


def _driven_shape(
    design: BeltDrive, radius: float, apart: complex, side: int
) -> tuple[Support, list[Check]]:
    spec = design.driven
    source: Shape | MotionLaw
    if spec.curve is not None:
        key = "driven.curve"
        # A drawn corner is rounded to the tightest bend that is allowed.
        source = next(
            shapes_of(
                design,
                spec.curve,
                key,
                tooth_size=lambda length: (
                    least_bend(design, radius) * length / (TURN * radius) / 2.5
                ),
            )
        )
    elif spec.law is not None:
        key = "driven.law"
        source = written_law(spec.law, key)
    elif (spec.offset or 0) >= radius:
        raise DesignError(f"must be less than the radius, {radius:.4g} mm.", "driven.offset")
    else:
        return Support.circle(radius, spec.offset or 0), []
    if isinstance(source, MotionLaw):
        return pulley_for_law(closed_speed(source, NORMALS, 1, key), radius, apart, side), [
            *source.checks
        ]
    curve = PitchCurve.through((closed_radius(source, NORMALS, key) * turn(NORMALS))[:-1])
    scale = TURN * radius / curve.length
    note = Check(
        "scale",
        "pass",
        scale,
        None,
        f"The driven curve was scaled by {scale:.6f} to the driver's perimeter.",
    )
    shape, crowned = _convex(curve.scaled(scale), measured=source.uncertainty > 0)
    return shape, [*source.checks, note, *crowned]


def _convex(curve: PitchCurve, *, measured: bool) -> tuple[Support, list[Check]]:
    if curve.curvatures.min() > 0:
        return Support.touching(curve.points, curve.tangents), []
    # A drawn straight side comes out of the fit with ripples, which are no real hollow.
    if measured:
        shape = Support.crowned_hull(curve)
        drawn, crowned = (shapely.LineString(xy(c.points[::4])) for c in (curve, shape.curve))
        moved = float(shapely.hausdorff_distance(drawn, crowned))
        if moved < _GREATEST_CROWN * curve.length:
            message = (
                "A belt would slap down on the driven curve's straight sides, so they were "
                f"crowned. That moves the curve by up to {moved:.2f} mm."
            )
            return shape, [Check("crown: driven", "warn", moved, None, message)]
    where = np.degrees(curve.angles[curve.curvatures.argmin()]) % 360
    raise InfeasibleError(
        f"The driven curve is concave at {where:.0f}°, and a belt cannot follow a hollow. "
        "Use a rounder curve, or gears."
    )


def least_bend(design: BeltDrive, radius: float) -> float:
    belt, asked = belt_of(design), design.tensioner.min_curvature_radius
    return max(asked or 0, min(belt.least_bend_radius, radius)) if belt else asked or radius / 4
