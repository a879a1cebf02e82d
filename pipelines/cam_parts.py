"""The parts of a cam mechanism: each cam's pieces, the follower and its rollers."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.check import Check, judge
from centrode.geometry.contour import Contour
from centrode.geometry.errors import InfeasibleError
from centrode.geometry.fit import fit_loop
from centrode.geometry.parts import Body, Part, Track, lifted
from centrode.geometry.plates import bar, pin_holes, star
from centrode.pipelines.cam_layout import NAMES, CamLayout
from centrode.pipelines.design.cam import Cam, Oscillating
from centrode.pipelines.hubs import PITCH_POINTS, bore_notes, bored, hole_reach, timing_mark

_GAP = 1.0  # mm between levels


def level_of(design: Cam, index: int) -> float:
    """The follower lies between the two cams."""
    return index * (1.5 * design.cam.thickness + 2 * _GAP)


def cam_pieces(design: Cam, layout: CamLayout, index: int) -> tuple[list[Part], list[Check]]:
    """One cam, from the outside in."""
    spec, rings, profile, name = design.cam, design.elastic, layout.profiles[index], NAMES[index]
    least_wall = spec.base_radius / 40
    depths = [0, rings.outer_ring, rings.outer_ring + rings.rubber] if rings else [0.0]
    names = [name, f"{name}-rubber", f"{name}-hub"] if rings else [name]
    edges = [fit_loop(partial(profile.trace, depths[0]), -layout.breaks[::-1], design.tolerance)]
    # A bore wider than the whole cam is bad input, rather than a fault of the rings.
    bored(name, edges[0], spec, "cam", least_wall=least_wall)
    checks = _ring_checks(design, layout, index, least_wall)
    edges += [
        fit_loop(partial(profile.trace, depth), -layout.breaks[::-1], design.tolerance)
        for depth in depths[1:]
    ]
    shaft, wall = bored(names[-1], edges[-1], spec, "cam", least_wall=least_wall)
    holes = [*((inner.reversed(),) for _, inner in pairwise(edges)), shaft]
    parts = [
        Part(piece, edge, hole, spec.thickness, marks=(timing_mark(edge, hole, 0),))
        for piece, edge, hole in zip(names, edges, holes, strict=True)
    ]
    pitch = profile.trace(
        -profile.roller_radius, np.linspace(0, 2 * np.pi, PITCH_POINTS, endpoint=False)
    )[0]
    radii = np.abs(profile.trace(0, layout.fine)[0])
    notes = {
        "Radius": f"{radii.min():.3f} to {radii.max():.3f} mm",
        "Roller": f"Ø {2 * profile.roller_radius:g} mm",
        "Turns": "counter-clockwise",
    }
    parts[0] = replace(parts[0], pitch_curve=pitch, notes=notes)
    parts[-1] = replace(parts[-1], notes={**parts[-1].notes, **bore_notes(spec)})
    return parts, checks + wall


def _ring_checks(design: Cam, layout: CamLayout, index: int, least_wall: float) -> list[Check]:
    spec, rings, profile = design.cam, design.elastic, layout.profiles[index]
    if rings is None:
        return []
    bends = profile.contact(layout.fine).curvature
    shaft = hole_reach(spec)
    by_bend, by_shaft = (
        0.98 * (1 / bends.max() - profile.roller_radius),
        spec.base_radius - shaft - 1.1 * least_wall,
    )
    if rings.outer_ring + rings.rubber > min(by_bend, by_shaft):
        cause = (
            f"the hub would come to a point at input {np.degrees(layout.fine[bends.argmax()]):.0f}°"
            if by_bend < by_shaft
            else "no hub would be left round the bore"
        )
        raise InfeasibleError(
            f"The rings are too thick for the {NAMES[index]}: {cause}. outer_ring and rubber may "
            f"together be {np.floor(10 * min(by_bend, by_shaft)) / 10:g} mm at most."
        )
    thinner = min(rings.outer_ring, rings.rubber)
    return [
        judge(
            f"ring_wall: {NAMES[index]}",
            thinner,
            f"The thinner ring is {thinner:g} mm thick",
            "Make it thicker.",
            fail_below=least_wall / 2,
            warn_below=least_wall,
        )
    ]


def follower_bodies(design: Cam, layout: CamLayout, lift: Floats) -> list[Body]:
    """The lever or slide and its rollers, which are shown but not made."""
    spec, thickness = design.follower, design.cam.thickness
    paths = [profile.follower.roller(lift)[0] for profile in layout.profiles]
    radius, pin = 0.6 * spec.roller_radius, 0.6 * spec.roller_radius
    if isinstance(spec, Oscillating):
        ends = [complex(path[0]) - spec.pivot_distance for path in paths]
        # The reed's arm points away from the cam, between the rollers' arms.
        away = -sum(ends) if len(ends) > 1 else -ends[0] * 1j**0.3
        reed = 1.5 * spec.arm * (away / abs(away) if away.real > 0.1 * spec.arm else 1)
        plate = Part(
            "lever",
            star([*ends, reed], radius),
            pin_holes([0, *ends], pin),
            thickness / 2,
            spec.pivot_distance,
        )
        track = Track.turning(-lift, spec.pivot_distance)
    else:
        plate, track = (
            _slide(design, [complex(path[0]) for path in paths], lift, radius),
            Track(0 * lift, lift + 0j),
        )
    roller = Part("roller", Contour.circle(spec.roller_radius), pin_holes([0], pin), thickness)
    rollers = [
        Body(roller, Track(0 * lift, path), lifted(level_of(design, k)))
        for k, path in enumerate(paths)
    ]
    return [Body(plate, track, lifted(thickness + _GAP)), *rollers]


def _slide(design: Cam, rollers: list[complex], lift: Floats, radius: float) -> Part:
    pins, thickness = pin_holes(rollers, radius), design.cam.thickness / 2
    if len(rollers) == 1:
        return Part(
            "slide", bar(rollers[0], rollers[0] + design.cam.base_radius, radius), pins, thickness
        )
    # A yoke, slotted to pass the cams' shaft.
    shaft = (design.cam.bore or 0) / 2 + _GAP
    slot = bar(-lift.max() - 0.01, -lift.min() + 0.01, shaft).reversed()
    return Part(
        "slide",
        bar(rollers[0], rollers[1], abs(rollers[0].imag) + shaft + radius),
        (*pins, slot),
        thickness,
    )
