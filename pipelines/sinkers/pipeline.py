"""Sinker wheels: the setting, the blade, and the wheel among its needles."""

from dataclasses import dataclass, field

import numpy as np

from centrode.geometry.arrays import Floats, Points
from centrode.geometry.contour import Contour
from centrode.geometry.model.check import Check
from centrode.geometry.model.errors import InfeasibleError
from centrode.geometry.model.parts import Assembly, Body, Part, Shaft, Track, lifted
from centrode.geometry.model.result import Result, cycle_plot, input_rows
from centrode.geometry.sinker.blade import THROAT_ENTERS, THROAT_LEAVES, Blade, row_for
from centrode.geometry.sinker.relief import Relief, harm_to_needles
from centrode.geometry.sinker.run import BladeRun
from centrode.geometry.sinker.setting import Setting
from centrode.pipelines.curves.shapes import blaming
from centrode.pipelines.making.tool_reach import tool_checks
from centrode.pipelines.sinkers.checks import (
    entry_remedy,
    judge_corners,
    judge_neck,
    judge_relief,
    judge_round_needles,
    judge_run,
    judge_slot_play,
    room_to_enter,
    severed_neck,
)
from centrode.pipelines.sinkers.cures import for_refusal, with_cures
from centrode.pipelines.sinkers.design import SinkerWheel
from centrode.pipelines.sinkers.hub import hub_of
from centrode.pipelines.sinkers.parts import (
    cone_without_relief,
    given_blade,
    papers_blade,
    relief_of,
    setting_of,
)
from centrode.pipelines.sinkers.report import plots_of, tables_of

# The needles' track runs along y′.
_ROW = np.array([[0.0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])


@dataclass(frozen=True, eq=False)
class _Stamping:
    """The blade to be made, and how it came about."""

    blade: Blade
    checks: list[Check] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)
    paper: Blade | None = None  # before the relief
    relief: Relief | None = None
    uncut: bool = False  # it needs a relief, and has none


def sketch(_: SinkerWheel) -> list[Points]:
    return []  # a sinker wheel has no pitch curve, and is built at once


def prove(design: SinkerWheel) -> Result:
    angle = design.wheel.mounting_angle
    try:
        setting = setting_of(design)
        orbit = setting.orbit(None if angle is None else np.radians(angle))
        stamping = _stamping(design, setting)
        hub = hub_of(design, setting, stamping.blade, orbit.wheel)
    except InfeasibleError as error:
        raise InfeasibleError(str(error), cures=for_refusal(design, error)) from None
    blade, thickness = stamping.blade, setting.blade_thickness
    row = row_for(setting, design.needles.pitch)
    run = BladeRun(blade.outline, thickness, blade.named_points["throat"], orbit, row)
    notes = {
        name.capitalize(): f"ξ {p.real:.3f}, η {p.imag:.3f}"
        for name, p in blade.named_points.items()
    }
    plate = Part("blade", blade.outline, (), thickness, notes=notes)
    bends_too_far = max(run.in_mesh, run.leaving).amount > design.needles.bend_limit
    checks = [
        *judge_run(design, setting, run, uncut=stamping.uncut),
        severed_neck(run)
        if stamping.uncut and design.blade.relief and bends_too_far
        else judge_neck(run, hub.shank_width, stamping.relief),
        *([] if design.blade.given("points", "file") else [judge_corners(run)]),
        *([judge_slot_play(design, run)] if design.hub.given("slot_clearance") else []),
        *judge_round_needles(design, run),
        *stamping.checks,
        *hub.checks,
        *tool_checks(design, [plate]),
    ]

    rows = input_rows()
    stations = 1 + rows * setting.blades / 360
    path = run.passage(stations).placed(np.array([run.throat]))[:, :, 0].T
    throat = dict(zip("xyz", path, strict=True))
    motion = {
        "input_deg": rows,
        "blade_deg": rows,
        "hub_deg": rows,
        "station": stations,
        **{f"throat_{axis}": values for axis, values in throat.items()},
    }
    # A later station lies clockwise about the wheel's z axis.
    track = Track.turning(-np.radians(rows))
    bodies = (
        *(
            Body(plate, track, setting.blade_matrix(k + 1), orbit.wheel)
            for k in range(orbit.blades)
        ),
        Body(hub.part, track, lifted(hub.level), orbit.wheel),
        *_needles(run, rows),
    )
    throat_plot = cycle_plot(
        "The first blade's throat", "mm", rows, {f"{axis}′": v for axis, v in throat.items()}
    )
    return Result(
        design.kind,
        design.name,
        (plate, hub.part),
        _figures(design, setting, run, checks) | stamping.figures,
        with_cures(design, checks),
        motion,
        Assembly(bodies),
        design.tolerance,
        design.drive.rpm,
        units={"relief_area": "mm²"},
        plots=(*plots_of(design, setting, blade, stamping.paper, run), throat_plot),
        tables=tables_of(design, setting, blade, run),
        shafts=(Shaft(hub.part.name, hub.part.centre),),
        scopes={"needle_bend_max": "in mesh"},
    )


def _stamping(design: SinkerWheel, setting: Setting) -> _Stamping:
    spec = design.blade
    if spec.points or spec.file:
        with blaming("blade.points" if spec.points else "blade.file"):
            return _Stamping(*given_blade(design, setting))
    try:
        paper = papers_blade(design, setting)
    except InfeasibleError:
        if setting.blade_thickness >= room_to_enter(design):
            raise InfeasibleError(entry_remedy(design)) from None
        raise
    harm = harm_to_needles(setting, paper, design.needles.bend_limit)
    figures = {"relief_area": 0.0}
    if not harm:
        return _Stamping(paper, figures=figures)
    if cone := cone_without_relief(design):
        figures["cone_without_relief_deg"] = float(cone)
    relief = relief_of(design, setting, paper, harm) if spec.relief else None
    if relief is None:
        return _Stamping(paper, figures=figures, uncut=True)
    figures["relief_area"] = relief.area_taken
    return _Stamping(relief.blade, [judge_relief(relief, cone)], figures, paper, relief)


def _figures(
    design: SinkerWheel, setting: Setting, run: BladeRun, checks: list[Check]
) -> dict[str, float]:
    """The equations give depth and lift only for a designed throat at the designed angle."""
    measured = design.wheel.given("mounting_angle") or design.blade.given("points", "file")
    yarn, values = run if measured else setting, {check.code: check.value for check in checks}
    entering, leaving = run.throat_bend(np.array([THROAT_ENTERS, THROAT_LEAVES]))
    return {
        "mounting_angle_deg": float(np.degrees(setting.mounting_angle)),
        "throat_radius": setting.throat_radius,
        "tangent_radius": setting.tangent_radius,
        "sinking_depth": yarn.sinking_depth,
        "yarn_lift": yarn.yarn_lift,
        "needle_bend_max": run.in_mesh.amount,
        "needle_bend_leaving_max": run.leaving.amount,
        "throat_bend_entering": entering,
        "throat_bend_leaving": leaving,
        "blade_clearance": values["blade_clearance"],
        "neck": values["neck"],
    }


def _needles(run: BladeRun, rows: Floats) -> list[Body]:
    """As much of the row as the blades pass through, and some before it."""
    row = run.row
    length = row.head_height - run.lowest + 4 * row.pitch
    needle = Part("needle", Contour.circle(row.diameter / 2), (), length)
    travel = rows / 360 * run.orbit.blades * row.pitch
    track, bodies = Track(np.zeros(len(rows)), travel + 0j, wrap=row.pitch), []
    for k in range(-10, max(20, int(run.stations[-1]))):
        mount = lifted(row.head_height - length)
        mount[0, 3] = row.first_edge - row.diameter / 2 + k * row.pitch
        bodies.append(Body(needle, track, mount, _ROW))
    return bodies
