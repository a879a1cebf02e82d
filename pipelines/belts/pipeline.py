"""Belt drives: a round driver, a shaped driven pulley, and a tensioner that cancels the slack."""

from dataclasses import replace

import numpy as np

from centrode.geometry.arrays import Floats, Points
from centrode.geometry.belts.cycle import BeltCycle
from centrode.geometry.belts.path import DRIVEN, DRIVER, TENSIONER, BeltMotion, run_belt
from centrode.geometry.belts.support import NORMALS
from centrode.geometry.extremes import greatest
from centrode.geometry.model.parts import Assembly, Body, ClosedSpline, Shaft, Track
from centrode.geometry.model.result import Plot, Result, Table, cycle_plot, input_rows
from centrode.pipelines.belts.checks import belt_checks, register_check
from centrode.pipelines.belts.design import BeltDrive
from centrode.pipelines.belts.layout import lay_out, roomier
from centrode.pipelines.belts.parts import belt_body, groove_chainages, pulley_part, width_checks
from centrode.pipelines.belts.pulleys import NAMES, belt_of, given_pulleys
from centrode.pipelines.making.tool_reach import tool_checks

_DISTANCES = {
    "centre_distance": (DRIVER, DRIVEN),
    "centre_distance_2": (DRIVEN, TENSIONER),
    "centre_distance_3": (TENSIONER, DRIVER),
}


def sketch(design: BeltDrive) -> list[Points]:
    """The two pitch curves that are given."""
    pulleys = given_pulleys(design).pulleys
    return [p.centre + p.shape.point(NORMALS[::8]) for p in pulleys[:TENSIONER]]


def prove(design: BeltDrive) -> Result:
    """Shapes the tensioner, grooves the pulleys, and runs the belt round them."""
    belt, rows, given = belt_of(design), input_rows(), given_pulleys(design)
    with_round = BeltCycle(given.pulleys)
    layout = lay_out(design, with_round)
    motion = run_belt(layout.cycle.pulleys, np.radians(rows))
    checks = [*given.checks, *layout.notes, *belt_checks(design, layout)]
    grooves = groove_chainages(motion, belt.pitch) if belt else [np.zeros(0)] * 3
    if belt:
        register = register_check(layout.cycle, grooves, belt)
        checks.append(replace(register, cures=roomier(design, layout.cycle, layout.rules)))
    parts = []
    for index in range(3):
        part, wall = pulley_part(design, layout, index, grooves[index])
        parts.append(part)
        checks += wall
    checks += [*width_checks(design, parts), *tool_checks(design, parts)]

    ratios = motion.ratios()
    table = {
        "input_deg": rows,
        **{f"{n}_deg": np.degrees(a) for n, a in zip(NAMES, motion.angles, strict=True)},
        "ratio_driven": ratios[DRIVEN],
        "ratio_tensioner": ratios[TENSIONER],
        "belt_length": motion.length,
    }
    bodies = [
        Body(part, Track.turning(a, part.centre))
        for part, a in zip(parts, motion.angles, strict=True)
    ]
    narrowest = min(part.thickness for part in parts)
    return Result(
        design.kind,
        design.name,
        parts=tuple(parts),
        figures=_figures(design, layout.cycle, with_round),
        checks=tuple(checks),
        motion=table,
        assembly=Assembly((*bodies, belt_body(design, motion, narrowest))),
        tolerance=design.tolerance,
        rpm=design.drive.rpm,
        units={"belt_teeth": ""},
        plots=(*_plots(rows, motion, with_round), *given.plots),
        tables=(_control_points(layout.spline),),
        shafts=tuple(Shaft(part.name, part.centre) for part in parts),
        scopes={name: f"{NAMES[a]} / {NAMES[b]}" for name, (a, b) in _DISTANCES.items()},
    )


def _figures(design: BeltDrive, cycle: BeltCycle, with_round: BeltCycle) -> dict[str, float]:
    belt, tensioner = belt_of(design), cycle.pulleys[TENSIONER]
    centres = [pulley.centre for pulley in cycle.pulleys]
    return {
        "slack": cycle.slack,
        "slack_round_tensioner": with_round.slack,
        "belt_length": cycle.length,
        **({"belt_teeth": round(cycle.length / belt.pitch)} if belt else {}),
        "driven_min_curvature_radius": cycle.pulleys[DRIVEN].shape.tightest[0],
        "tensioner_min_curvature_radius": tensioner.shape.tightest[0],
        "tensioner_max_radius": greatest(tensioner.shape, NORMALS)[0],
        "tensioner_x": tensioner.centre.real,
        "tensioner_y": tensioner.centre.imag,
        **{name: abs(centres[a] - centres[b]) for name, (a, b) in _DISTANCES.items()},
    }


def _plots(rows: Floats, motion: BeltMotion, with_round: BeltCycle) -> tuple[Plot, ...]:
    speeds = dict(zip(NAMES[1:], motion.ratios()[1:], strict=True))
    lengths = {
        "shaped tensioner": motion.length,
        "round tensioner": run_belt(with_round.pulleys, np.radians(rows)).length,
    }
    left = {"shaped tensioner": 1000 * (motion.length.max() - motion.length)}
    return (
        cycle_plot("Speed over the driver's", "", rows, speeds),
        cycle_plot("Belt length", "mm", rows, lengths),
        cycle_plot("Slack that is left", "µm", rows, left),
    )


def _control_points(spline: ClosedSpline) -> Table:
    return Table(
        f"Tensioner's cubic B-spline: knots {spline.knots[0]:g}, {spline.knots[1]:g} … "
        f"{spline.knots[-1]:g}",
        ("Control point", "x", "y"),
        tuple((k, float(point.real), float(point.imag)) for k, point in enumerate(spline.controls)),
    )
