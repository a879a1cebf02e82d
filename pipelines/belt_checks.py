"""Checks that a belt runs on its three pulleys."""

from collections.abc import Sequence

import numpy as np

from centrode.geometry.arrays import Floats, turn
from centrode.geometry.belt_path import TENSIONER, BeltMotion, pulley_gap, span_gap
from centrode.geometry.check import Check, judge
from centrode.geometry.convex_spline import least_turn
from centrode.geometry.support import NORMALS
from centrode.pipelines.belt_layout import BeltLayout
from centrode.pipelines.belt_pulleys import NAMES, belt_of
from centrode.pipelines.design.belt import BeltDrive
from centrode.toothing.belts import Belt


def belt_checks(design: BeltDrive, layout: BeltLayout, motion: BeltMotion) -> list[Check]:
    belt, inputs = belt_of(design), np.degrees(motion.angles[0])
    back, teeth = (belt.back, belt.tooth_height) if belt else (0, 0)
    turned = np.degrees(least_turn(layout.spline))
    checks = [
        judge(
            "slack",
            motion.slack,
            f"The belt's length changes by {motion.slack:.5f} mm, and is least",
            _what_would_help(layout),
            warn_above=design.belt.max_slack,
            input_deg=inputs[motion.length.argmin()],
        ),
        judge(
            "convex: tensioner",
            turned,
            f"Its control polygon turns left by {turned:.2f}° or more at every point, which "
            "proves it convex",
            fail_below=0,
        ),
    ]
    for a, b in ((0, 1), (0, 2), (1, 2)):
        gap = pulley_gap(motion, a, b)
        checks.append(
            judge(
                f"clearance: {NAMES[a]} / {NAMES[b]}",
                gap.min(),
                f"The pitch curves come within {gap.min():.2f} mm",
                "Move the pulleys apart.",
                fail_below=0,
                warn_below=2 * back + 1,
                input_deg=inputs[gap.argmin()],
                place=(motion.pulleys[a].centre + motion.pulleys[b].centre) / 2,
            )
        )
    for span in motion.spans:
        gap = span_gap(motion, span) - teeth
        checks.append(
            judge(
                f"span_clearance: {NAMES[3 - span.leaves - span.meets]}",
                gap.min(),
                f"It comes within {gap.min():.2f} mm of the opposite span",
                "Move the tensioner outward.",
                fail_below=0,
                input_deg=inputs[gap.argmin()],
            )
        )
    for index in range(3):
        checks += _seating(motion, index, belt)
    return checks


def _what_would_help(layout: BeltLayout) -> str:
    rules, shape = layout.rules, layout.pulleys[TENSIONER].shape
    helps = ["move the tensioner further out or let it roam", "ask for a gentler motion"]
    if shape(NORMALS).max() > 0.99 * rules.greatest_radius:
        helps.insert(0, "raise max_radius")
    if shape.curvature_radius(NORMALS).min() < 1.15 * rules.least_curvature_radius:
        helps.insert(1, "allow a smaller min_curvature_radius")
    return f"To reduce it: {'; '.join(helps)}."


def _seating(motion: BeltMotion, index: int, belt: Belt | None) -> list[Check]:
    name, pulley, inputs = NAMES[index], motion.pulleys[index], np.degrees(motion.angles[0])
    shape, (meeting, leaving) = pulley.shape, motion.wrap(index)
    wrap = np.degrees(leaving - meeting)
    checks = [
        judge(
            f"wrap: {name}",
            wrap.min(),
            f"The belt wraps {wrap.min():.1f}° or more, least",
            "Move this pulley outward.",
            fail_below=10,
            warn_below=60,
            input_deg=inputs[wrap.argmin()],
            place=pulley.centre,
        )
    ]
    if belt is None:
        return checks
    start, stop = (
        shape.integral(own) + shape(own, 1)
        for own in (meeting - motion.angles[index], leaving - motion.angles[index])
    )
    meshing, bends = (stop - start) / belt.pitch, shape.curvature_radius(NORMALS)
    tightest = complex(shape.point(NORMALS)[bends.argmin()])
    return [
        *checks,
        judge(
            f"teeth_in_mesh: {name}",
            meshing.min(),
            f"{meshing.min():.1f} teeth or more are in mesh, fewest",
            "Belt makers ask for 6. Use more teeth, or more wrap.",
            fail_below=1,
            warn_below=6,
            input_deg=inputs[meshing.argmin()],
            place=pulley.centre,
        ),
        judge(
            f"bend_radius: {name}",
            bends.min(),
            f"The tightest bend is {bends.min():.2f} mm, at "
            f"{np.angle(tightest, deg=True) % 360:.0f}° on the pulley",
            f"This belt needs {belt.least_bend_radius:.2f} mm. Use larger pulleys, a finer belt "
            "or a gentler motion.",
            fail_below=round(0.998 * belt.least_bend_radius, 3),
            place=pulley.centre + tightest,
        ),
    ]


def register_check(motion: BeltMotion, grooves: Sequence[Floats], belt: Belt) -> Check:
    """From a groove on one pulley, along the belt to one on the next, must be whole pitches.

    This is measured on the curves themselves, not with the lengths that phased the grooves.
    """
    misses = []
    for span in motion.spans:
        ends = [motion.point(pulley, span.normal) for pulley in (span.leaves, span.meets)]
        past_groove = []
        for pulley, end in zip((span.leaves, span.meets), ends, strict=True):
            curve = motion.pulleys[pulley].shape.curve
            own = (end - motion.pulleys[pulley].centre) * turn(-motion.angles[pulley])
            past_groove.append(curve.station(np.angle(own)) - grooves[pulley][0])
        between = past_groove[0] + np.abs(ends[1] - ends[0]) - past_groove[1]
        misses.append(np.abs((between + belt.pitch / 2) % belt.pitch - belt.pitch / 2))
    miss = np.max(misses, axis=0)
    return judge(
        "groove_register",
        miss.max(),
        f"The belt's teeth meet their grooves within {miss.max():.4f} mm, worst",
        "The belt would ride up or jump. Take out more slack, or use a coarser belt.",
        fail_above=belt.pitch / 4,
        warn_above=belt.pitch / 20,
        input_deg=np.degrees(motion.angles[0][miss.argmax()]),
    )
