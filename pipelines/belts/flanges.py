"""A pulley's flanges, and the room that they need."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from centrode.geometry.arrays import Floats, Points
from centrode.geometry.belts.cycle import BeltCycle
from centrode.geometry.belts.path import PAIRS, pulley_gap, span_gap
from centrode.geometry.contour import Contour, Role
from centrode.geometry.curve import PitchCurve
from centrode.geometry.fit import fit_loop
from centrode.geometry.model.assembly import Body, lifted
from centrode.geometry.model.check import Check, judge
from centrode.geometry.model.parts import Part
from centrode.pipelines.advice import rounded_down
from centrode.pipelines.belts.design import BeltDrive, Flanges
from centrode.pipelines.belts.pulleys import NAMES, belt_of

_TOLERANCE = 0.01  # mm; a flange's edge does no work
_LEAST_ROOM = 0.5  # mm between two that turn


def flange_outline(curve: PitchCurve, spec: Flanges) -> Contour:
    """Parallel to the pitch curve."""
    if np.ptp(np.abs(curve.points)) < 1e-7:
        return Contour.circle(abs(curve.points[0]) + spec.height)

    def trace(chainage: Floats) -> tuple[Points, Points]:
        point, tangent, _ = curve.frame(chainage)
        return point - 1j * spec.height * tangent, tangent

    return fit_loop(trace, np.linspace(0, curve.length, 5), _TOLERANCE)


def flange_bodies(pulley: Body, curve: PitchCurve, spec: Flanges) -> list[Body]:
    """Below and above it, with its bore and bolts. The upper one passes over any hub."""
    part = pulley.part
    lower = Part(
        f"{part.name}-flange",
        flange_outline(curve, spec),
        tuple(hole for hole in part.holes if hole.role is not Role.WINDOW),
        spec.thickness,
        part.centre,
        notes={"Over the pitch curve": f"{spec.height:g} mm"},
        material=part.material,
        density=part.density,
    )
    upper = lower
    if part.boss:
        over = Contour.circle(part.boss.diameter / 2).reversed().serving(Role.BORE)
        holes = tuple(over if hole is part.bore else hole for hole in lower.holes)
        upper = replace(lower, name=f"{part.name}-top-flange", holes=holes)
    return [
        Body(lower, pulley.track, lifted(-spec.thickness)),
        Body(upper, pulley.track, lifted(part.thickness)),
    ]


def flange_checks(design: BeltDrive, cycle: BeltCycle, pulleys: Sequence[Part]) -> Iterator[Check]:
    """Each flange against the other pulleys, and against the belt's width."""
    specs = [getattr(design, name).flanges for name in NAMES]
    heights = [spec.height if spec else 0 for spec in specs]
    for a, b in (pair for pair in PAIRS if specs[pair[0]] or specs[pair[1]]):
        gap, where = cycle.least(partial(pulley_gap, first=a, second=b))
        room = gap - heights[a] - heights[b]
        lower = rounded_down((gap - _LEAST_ROOM) / 2, 2)
        yield judge(
            "flange_room",
            room,
            f"The flanges pass with {room:.1f} mm between them"
            if room > 0
            else "The flanges strike",
            "Make them lower, or move the pulleys apart.",
            subject=f"{NAMES[a]} / {NAMES[b]}",
            fail_below=_LEAST_ROOM,
            input_deg=where,
            cures=[{f"{NAMES[k]}.flanges.height": lower for k in (a, b) if heights[k] > lower}],
        )
    for index, part in ((k, part) for k, part in enumerate(pulleys) if specs[k]):
        gap, where = cycle.least(partial(span_gap, pulley=index))
        room = gap - heights[index] - (belt.thickness if (belt := belt_of(design)) else 0)
        yield judge(
            "flange_room",
            room,
            f"Its flanges pass {room:.1f} mm from the far span",
            "Make them lower, or move the pulley away.",
            subject=f"{part.name} / belt",
            fail_below=0,
            input_deg=where,
        )
        yield judge(
            "flange_room",
            part.thickness - design.belt.width,
            f"Its flanges stand {part.thickness:g} mm apart, on a belt of {design.belt.width:g}",
            "They would pinch it.",
            subject=part.name,
            fail_below=0.2,
            cures=[{f"{part.name}.thickness": None}],
        )
