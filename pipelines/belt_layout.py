"""The tensioner's shape and place, for a belt of whole teeth where there is a profile."""

from dataclasses import dataclass, replace

import numpy as np

from centrode.geometry import tensioner
from centrode.geometry.belt_path import (
    TENSIONER,
    Pulley,
    pulley_gap,
    run_belt,
    span_gap,
)
from centrode.geometry.check import Check
from centrode.geometry.convex_spline import as_spline
from centrode.geometry.errors import InfeasibleError
from centrode.geometry.parts import ClosedSpline
from centrode.geometry.support import NORMALS
from centrode.pipelines.belt_pulleys import NAMES, belt_of, least_bend
from centrode.pipelines.design.belt import BeltDrive
from centrode.pipelines.hubs import hole_reach
from centrode.pipelines.shapes import (
    TURN,
)
from centrode.toothing.belts import Belt


@dataclass(frozen=True, eq=False)
class BeltLayout:
    pulleys: list[Pulley]
    spline: ClosedSpline
    rules: tensioner.Rules
    notes: list[Check]


def lay_out(design: BeltDrive, pulleys: list[Pulley]) -> BeltLayout:
    rules, belt = _rules(design, pulleys), belt_of(design)
    best = tensioner.candidate(pulleys, rules.home, np.zeros(0))
    _require_room(best)
    best = tensioner.improve(best, rules)
    outward = tensioner.outward(best.motion)
    way = outward / abs(outward)
    if belt:
        rules = replace(
            rules, directions=(way,), belt_length=_belt_length(design, belt, best, rules)
        )
        best = tensioner.improve(best, rules)
    if design.tensioner.roam and best.motion.slack > 10 * tensioner.ENOUGH:
        rules = replace(rules, directions=(way, 1j * way))
        best = tensioner.improve(best, rules)
    accuracy = max(tensioner.ENOUGH / 2, best.motion.slack / 1000)
    spline, shape = as_spline(best.pulley.shape, accuracy, rules.least_curvature_radius)
    centre = best.pulley.centre
    if rules.belt_length is not None:
        # The optimiser saw few poses: take up the last microns on all of them.
        motion = run_belt([*pulleys[:TENSIONER], Pulley(centre, shape)], NORMALS[::4])
        centre += (rules.belt_length - motion.length.max()) / tensioner.outward(motion).conjugate()
        if abs(centre - rules.home) > rules.roam + 1e-3:
            raise InfeasibleError(
                f"A belt of {rules.belt_length / belt.pitch if belt else 0:.0f} teeth needs "
                f"tensioner.roam = {abs(centre - rules.home) + 0.1:.1f} or more."
            )
    moved = abs(centre - rules.home)
    note = (
        f"The tensioner's centre was moved {moved:.3f} mm, to ({centre.real:.3f}, "
        f"{centre.imag:.3f})."
    )
    notes = [Check("tensioner_centre", "pass", moved, None, note)] if moved else []
    return BeltLayout([*pulleys[:TENSIONER], Pulley(centre, shape)], spline, rules, notes)


def _rules(design: BeltDrive, pulleys: list[Pulley]) -> tensioner.Rules:
    spec, belt = design.tensioner, belt_of(design)
    radius = pulleys[TENSIONER].shape.perimeter / TURN
    if (spec.min_curvature_radius or 0) > radius + 1e-9:
        raise InfeasibleError(
            f"A tensioner of the driver's perimeter needs a min_curvature_radius of {radius:.4g} "
            "or less."
        )
    if (spec.max_radius or np.inf) < radius - 1e-9:
        raise InfeasibleError(
            f"A tensioner of the driver's perimeter needs a max_radius of {radius:.4g} or more."
        )
    grooves = belt.cord_height + max(groove.depth for groove in belt.grooves) if belt else 0
    return tensioner.Rules(
        pulleys[TENSIONER].centre,
        least_bend(design, radius),
        max(hole_reach(spec) + grooves + 2.2 * least_wall(radius), 0.1 * radius),
        spec.max_radius or 3 * radius,
        2 * (belt.back if belt else 1) + 1.5,
        spec.roam if spec.roam is not None else belt.pitch if belt else 0,
    )


def least_wall(radius: float) -> float:
    return min(1.5, radius / 10)


def _require_room(round_tensioner: tensioner.Candidate) -> None:
    motion = round_tensioner.motion
    inputs = np.degrees(motion.angles[0])
    for a, b in ((0, 1), (0, 2), (1, 2)):
        gap = pulley_gap(motion, a, b)
        if gap.min() <= 0:
            raise InfeasibleError(
                f"The {NAMES[a]} and the {NAMES[b]} collide at input {inputs[gap.argmin()]:.0f}°. "
                f"Move them at least {1 - gap.min():.1f} mm further apart."
            )
    for span in motion.spans:
        gap = span_gap(motion, span)
        if gap.min() <= 1e-6:
            raise InfeasibleError(
                f"At input {inputs[gap.argmin()]:.0f}° the {NAMES[3 - span.leaves - span.meets]} "
                f"reaches the span from the {NAMES[span.leaves]} to the {NAMES[span.meets]}. "
                "The pulleys stand too nearly in line: move the tensioner outward."
            )


def _belt_length(
    design: BeltDrive, belt: Belt, now: tensioner.Candidate, rules: tensioner.Rules
) -> float:
    """The stock or nearest whole length, if the tensioner can move far enough for it."""
    length, outward = float(now.motion.length.max()), tensioner.outward(now.motion)
    teeth = design.belt.teeth or round(length / belt.pitch)
    # The length is convex in the centre's place, so moving in gains less than the gradient says.
    move = 0.995 * rules.roam * outward / abs(outward)
    others = [pulley.centre for pulley in now.motion.pulleys[:TENSIONER]]
    lengths = [
        length + sum(abs(rules.home + share * move - o) - abs(rules.home - o) for o in others)
        for share in (-1, 1)
    ]
    if lengths[0] - 1e-3 <= teeth * belt.pitch <= lengths[1] + 1e-3:
        return teeth * belt.pitch
    fewest, most = int(np.ceil(lengths[0] / belt.pitch)), int(lengths[1] / belt.pitch)
    nearest = min(max(teeth, fewest), most) if fewest <= most else round(length / belt.pitch)
    needed = "" if fewest <= most else f", with tensioner.roam = {belt.pitch:g}"
    raise InfeasibleError(
        f"A belt of {teeth} teeth ({teeth * belt.pitch:g} mm) is out of reach of a tensioner that "
        f"may move {rules.roam:g} mm. The nearest that works has {nearest} teeth "
        f"({nearest * belt.pitch:g} mm){needed}; or move the tensioner, or let it roam further."
    )
