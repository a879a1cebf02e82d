"""Belt drives: a round driver, a shaped driven pulley, and a tensioner that cancels the slack."""

from functools import partial

import numpy as np

from centrode.geometry.arrays import Floats, Points, turn
from centrode.geometry.belt_path import DRIVEN, DRIVER, TENSIONER, BeltMotion, run_belt
from centrode.geometry.check import Check
from centrode.geometry.contour import Contour
from centrode.geometry.fit import fit_contour, fit_loop, lines, stroke
from centrode.geometry.parts import Assembly, Body, Part, Track, lifted
from centrode.geometry.result import Result, Table, cycle_plot, input_rows
from centrode.geometry.support import NORMALS, Support
from centrode.pipelines.belt_checks import belt_checks, register_check
from centrode.pipelines.belt_layout import BeltLayout, lay_out, least_wall
from centrode.pipelines.belt_pulleys import NAMES, belt_of, given_pulleys
from centrode.pipelines.design.belt import BeltDrive
from centrode.pipelines.hubs import PITCH_POINTS, bore_notes, bored, timing_mark
from centrode.pipelines.tool_reach import tool_checks
from centrode.toothing.grooves import grooved_outline


def sketch(design: BeltDrive) -> list[Points]:
    return [p.centre + p.shape.point(NORMALS[::8]) for p in given_pulleys(design)[0][:TENSIONER]]


def build(design: BeltDrive) -> Result:
    belt, rows = belt_of(design), input_rows()
    given, checks = given_pulleys(design)
    layout = lay_out(design, given)
    motion, with_round = (
        run_belt(pulleys, np.radians(rows)) for pulleys in (layout.pulleys, given)
    )
    checks += [*layout.notes, *belt_checks(design, layout, motion)]
    grooves = _groove_stations(motion, belt.pitch) if belt else [np.zeros(0)] * 3
    if belt:
        checks.append(register_check(motion, grooves, belt))
    parts = []
    for index in range(3):
        part, wall = _pulley(design, layout, index, grooves[index])
        parts.append(part)
        checks += wall
    checks += tool_checks(design, parts)

    ratios, length = motion.ratios(), float(motion.length.max())
    centre = layout.pulleys[TENSIONER].centre
    figures = {
        "slack": motion.slack,
        "slack_round_tensioner": with_round.slack,
        "belt_length": length,
        **({"belt_teeth": round(length / belt.pitch)} if belt else {}),
        "driven_min_curvature_radius": _tightest(layout.pulleys[DRIVEN].shape),
        "tensioner_min_curvature_radius": _tightest(layout.pulleys[TENSIONER].shape),
        "tensioner_max_radius": float(layout.pulleys[TENSIONER].shape(NORMALS).max()),
        "tensioner_x": centre.real,
        "tensioner_y": centre.imag,
    }
    table = {"input_deg": rows} | {
        f"{n}_deg": np.degrees(a) for n, a in zip(NAMES, motion.angles, strict=True)
    }
    table |= {
        "ratio_driven": ratios[DRIVEN],
        "ratio_tensioner": ratios[TENSIONER],
        "belt_length": motion.length,
    }
    lengths = {"shaped tensioner": motion.length, "round tensioner": with_round.length}
    plots = (
        cycle_plot(
            "Speed over the driver's", "", rows, dict(zip(NAMES[1:], ratios[1:], strict=True))
        ),
        cycle_plot("Belt length", "mm", rows, lengths),
        cycle_plot(
            "Slack that is left", "µm", rows, {"shaped tensioner": 1000 * (length - motion.length)}
        ),
    )
    spline = layout.spline
    controls = Table(
        f"Tensioner's cubic B-spline: knots {spline.knots[0]:g}, {spline.knots[1]:g} … "
        f"{spline.knots[-1]:g}",
        ("Control point", "x", "y"),
        tuple((k, float(point.real), float(point.imag)) for k, point in enumerate(spline.controls)),
    )
    bodies = [
        Body(part, Track.turning(a, part.centre))
        for part, a in zip(parts, motion.angles, strict=True)
    ]
    return Result(
        design.kind,
        design.name,
        tuple(parts),
        figures,
        tuple(checks),
        table,
        Assembly((*bodies, _belt_body(design, motion, parts[DRIVER].thickness))),
        design.tolerance,
        design.drive.rpm,
        {"belt_teeth": ""},
        plots,
        (controls,),
    )


def _tightest(shape: Support) -> float:
    return float(shape.curvature_radius(NORMALS).min())


def _groove_stations(motion: BeltMotion, pitch: float) -> list[Floats]:
    """One belt tooth lies on the driver's mark; the taut spans carry that phase to the others."""
    past_tooth = [0.0] * 3
    for span in motion.spans[:0:-1]:
        past_tooth[span.leaves] = past_tooth[span.meets] - span.marked_length[0]
    zero, stations = np.zeros(1), []
    for pulley, phase in zip(motion.pulleys, past_tooth, strict=True):
        # The pulley's curve starts where its normal is 0: this far along from its mark.
        start = pulley.shape.integral(zero) + pulley.shape(zero, 1)
        stations.append(
            (-phase - start) % pitch + pitch * np.arange(round(pulley.shape.perimeter / pitch))
        )
    return stations


def _pulley(
    design: BeltDrive, layout: BeltLayout, index: int, grooves: Floats
) -> tuple[Part, list[Check]]:
    spec = (design.driver, design.driven, design.tensioner)[index]
    name, pulley, belt = NAMES[index], layout.pulleys[index], belt_of(design)
    curve = pulley.shape.curve
    radii = np.abs(curve.points)
    notes = {"Pitch radius": f"{radii.min():.3f} to {radii.max():.3f} mm", **bore_notes(spec)}
    if belt:
        outline = grooved_outline(curve, belt, grooves, design.tolerance)
        notes = {"Teeth": f"{len(grooves)}, {design.belt.profile}", **notes}
    elif np.ptp(radii) < 1e-7:
        outline = Contour.circle(float(radii.mean()))
    else:
        outline = fit_loop(
            lambda s: curve.frame(s)[:2], np.linspace(0, curve.length, 5), design.tolerance
        )
    holes, checks = bored(
        name, outline, spec, name, least_wall=least_wall(curve.length / (2 * np.pi))
    )
    toward_next = np.angle(layout.pulleys[(index + 1) % 3].centre - pulley.centre)
    part = Part(
        name,
        outline,
        holes,
        spec.thickness or design.belt.width + 1,
        pulley.centre,
        len(grooves) or None,
        curve.point(np.linspace(0, curve.length, 2 * PITCH_POINTS, endpoint=False)),
        layout.spline if index == TENSIONER else None,
        (timing_mark(outline, holes, float(toward_next)),),
        notes=notes,
    )
    return part, checks


def _belt_body(design: BeltDrive, motion: BeltMotion, pulley_width: float) -> Body:
    """The belt's band, without its teeth."""
    belt, clear = belt_of(design), 10 * design.tolerance
    inner, outer = (clear - belt.cord_height, belt.back) if belt else (clear, 1.0)
    band = Part(
        "belt",
        _belt_line(motion, outer, design.tolerance),
        (_belt_line(motion, inner, design.tolerance).reversed(),),
        design.belt.width,
    )
    wraps = [
        motion.point(span.leaves, np.linspace(*motion.wrap(span.leaves), 24))
        for span in motion.spans
    ]
    still = Track.turning(np.zeros_like(motion.angles[DRIVER]))
    return Body(
        band, still, lifted((pulley_width - design.belt.width) / 2), path=np.concatenate(wraps).T
    )


def _belt_line(motion: BeltMotion, height: float, tolerance: float) -> Contour:
    """At input angle 0, this far outside the pitch line."""

    def around(index: int, normal: Floats) -> tuple[Points, Points]:
        pulley = motion.pulleys[index]
        return pulley.centre + pulley.shape.point(normal) + height * turn(normal), 1j * turn(normal)

    strokes = []
    for k, span in enumerate(motion.spans):
        meeting, leaving = (float(normal[0]) for normal in motion.wrap(span.leaves))
        start, stop = (around(index, span.normal[:1])[0] for index in (span.leaves, span.meets))
        strokes += [
            stroke(partial(around, span.leaves), meeting, leaving, 2 * k),
            lines(start, stop, np.array([2 * k + 1])),
        ]
    return fit_contour(strokes, tolerance)
