"""A cam's lever or slide and its rollers, which are shown but not made."""

from collections.abc import Sequence

import numpy as np
import shapely

from centrode.geometry.arrays import Floats, turn, xy
from centrode.geometry.contour import Contour
from centrode.geometry.machining.plates import bar, pin_holes, star
from centrode.geometry.model.assembly import Body, Track, lifted
from centrode.geometry.model.check import Check, judge
from centrode.geometry.model.parts import Part
from centrode.pipelines.cams.design import Cam, Oscillating
from centrode.pipelines.cams.profiles import PIN, Disc

_GAP = 1.0  # mm between levels


def level_of(design: Cam, index: int) -> float:
    """Of each cam. The follower lies between the two."""
    return index * (1.5 * design.cam.thickness + 2 * _GAP)


def follower_bodies(design: Cam, discs: Sequence[Disc], lift: Floats) -> list[Body]:
    """The lever or slide, then each roller."""
    spec, thickness = design.follower, design.cam.thickness
    pin, rollers = PIN * spec.roller_radius, _rollers_at_rest(discs)
    if isinstance(spec, Oscillating):
        ends = [roller - spec.pivot_distance for roller in rollers]
        holes = pin_holes([0, *ends], pin)
        plate = Part("lever", _lever(spec, ends), holes, thickness / 2, spec.pivot_distance)
        track = Track.turning(-lift, spec.pivot_distance)
    else:
        plate, track = _slide(design, rollers, discs[0].motion.ends), Track(0 * lift, lift + 0j)
    roller = Part("roller", Contour.circle(spec.roller_radius), pin_holes([0], pin), thickness)
    paths = [Track(0 * lift, disc.profile.follower.roller(lift)[0]) for disc in discs]
    return [
        Body(plate, track, lifted(thickness + _GAP)),
        *(Body(roller, path, lifted(level_of(design, k))) for k, path in enumerate(paths)),
    ]


def shaft_checks(design: Cam, discs: Sequence[Disc]) -> list[Check]:
    """The shaft that joins two cams passes the lever. A slide has a slot for it."""
    spec = design.follower
    if not isinstance(spec, Oscillating) or len(discs) == 1:
        return []
    lever = _lever(spec, [roller - spec.pivot_distance for roller in _rollers_at_rest(discs)])
    seen_from_lever = -spec.pivot_distance * turn(np.linspace(*discs[0].motion.ends, 721))
    path = shapely.LineString(xy(seen_from_lever))
    room = shapely.Polygon(lever.ring(0.002)).distance(path) - (design.cam.bore or 0) / 2
    return [
        judge(
            "shaft_clearance",
            room,
            f"The lever passes {room:.1f} mm from the cams' shaft"
            if room > 0
            else "A lever with straight arms, as drawn, strikes the cams' shaft",
            "Bend its arms round the shaft, or move the pivot away.",
            warn_below=1e-9,
            place=0j,
        )
    ]


def _rollers_at_rest(discs: Sequence[Disc]) -> list[complex]:
    return [complex(disc.profile.follower.roller(np.zeros(1))[0][0]) for disc in discs]


def _lever(spec: Oscillating, ends: list[complex]) -> Contour:
    # The reed's arm points away from the cam, between the rollers' arms.
    away = -sum(ends) if len(ends) > 1 else -ends[0] * 1j**0.3
    reed = 1.5 * spec.arm * (away / abs(away) if away.real > 0.1 * spec.arm else 1)
    return star([*ends, reed], PIN * spec.roller_radius)


def _slide(design: Cam, rollers: list[complex], ends: tuple[float, float]) -> Part:
    pin, thickness = PIN * design.follower.roller_radius, design.cam.thickness / 2
    pins = pin_holes(rollers, pin)
    if len(rollers) == 1:
        stem = bar(rollers[0], rollers[0] + design.cam.base_radius, pin)
        return Part("slide", stem, pins, thickness)
    # A yoke, slotted to pass the cams' shaft.
    shaft = (design.cam.bore or 0) / 2 + _GAP
    slot = bar(-ends[1] - 0.01, -ends[0] + 0.01, shaft).reversed()
    yoke = bar(rollers[0], rollers[1], abs(rollers[0].imag) + shaft + pin)
    return Part("slide", yoke, (*pins, slot), thickness)
