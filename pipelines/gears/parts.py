"""From gears with teeth to parts, figures and checks, for gear trains and battens."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from centrode.geometry.contour import Contour, Role
from centrode.geometry.model.assembly import Track
from centrode.geometry.model.check import Check
from centrode.geometry.model.figure import Figure, worst
from centrode.geometry.model.parts import Part
from centrode.geometry.model.result import Plot, Series, input_rows
from centrode.pipelines.advice import rounded_up
from centrode.pipelines.gears.cutting import Cutout
from centrode.pipelines.gears.design import Geared
from centrode.pipelines.gears.mesh_checks import mesh_checks
from centrode.pipelines.gears.sizing import Layout
from centrode.pipelines.gears.spacing import spacing_checks
from centrode.pipelines.gears.tooth_checks import cutter_checks, form_checks, shift_of, tooth_checks
from centrode.pipelines.making.hubs import PITCH_POINTS, bore_notes, bored, timing_marks, wall_check
from centrode.pipelines.making.tool_reach import tool_checks
from centrode.toothing.gear import CutGear
from centrode.toothing.outline import idle_faces
from centrode.toothing.prototype import MeshRun, run_prototype

# More than a screen shows; a long cycle would have a hundred times as many.
_PLOT_POINTS = 3000


@dataclass(frozen=True, eq=False)
class Gearing:
    """A design's gears as parts in motion, with all that was found of them."""

    parts: list[Part]
    tracks: list[Track]
    checks: list[Check]
    plots: list[Plot]
    meshes: list[list[Figure]]  # the same figures for each mesh
    worst_teeth: list[Figure]

    @property
    def worst_mesh(self) -> list[Figure]:
        """Each figure, from the mesh in which it is worst."""
        return [worst(alike) for alike in zip(*self.meshes, strict=True)]


NO_GEARS = Gearing([], [], [], [], [], [])


def finish_gears(design: Geared, cutout: Cutout, last_keyway: float | None = None) -> Gearing:
    """`last_keyway` is the angle of the last gear's keyway."""
    layout, last = cutout.layout, len(design.gears) - 1
    angles = layout.train.motion(np.radians(input_rows(layout.cycle_deg)))[0]
    tracks = list(map(Track.turning, angles, layout.train.centres))

    checks, plots, meshes = [*layout.checks, *form_checks(design, cutout)], [], []
    for index, (run, pair) in enumerate(zip(cutout.runs, design.pair_names, strict=True)):
        found, figures = mesh_checks(layout, index, run, pair)
        # A coarse fit alone can eat the backlash and break up the contact.
        finer = [{"tolerance": None}] * run.form.is_coarse
        checks += [replace(c, cures=cutout.cures if c.status == "fail" else finer) for c in found]
        meshes.append(figures)
        plots += _mesh_plots(layout, index, run, pair)

    parts = []
    for index, gear in enumerate(cutout.gears):
        part, wall = _part(design, layout, index, gear, last_keyway if index == last else None)
        parts.append(part)
        checks += tooth_checks(layout, index, gear, part.name)
        checks += [*cutter_checks(gear, part.name, design.teeth), *wall]
    checks += spacing_checks(design, cutout, parts)
    allowed = cutout.runs[0].form.allowed_overlap
    checks += tool_checks(design, parts, partial(_binding, cutout.runs), allowed)
    return Gearing(parts, tracks, checks, [*plots, *layout.plots], meshes, _worst_teeth(cutout))


def _binding(runs: list[MeshRun], as_cut: list[Part]) -> float:
    teeth = [contour for part in as_cut for contour in part.with_role(Role.WORKING)]
    return max(
        run_prototype(run.stage, driver, mate, run.form).overlap
        for run, driver, mate in zip(runs, teeth, teeth[1:], strict=False)
    )


def _worst_teeth(cutout: Cutout) -> list[Figure]:
    thinnest = min(gear.tips.lands.min() for gear in cutout.gears)
    undercut = max(gear.spaces.undercut.max() for gear in cutout.gears)
    return [
        Figure("tip_thickness_min", thinnest, "mm", worse="lower"),
        Figure("undercut_max", undercut, "mm", worse="higher"),
    ]


def _part(
    design: Geared, layout: Layout, index: int, gear: CutGear, keyway_angle: float | None
) -> tuple[Part, list[Check]]:
    spec, name, shaper = design.gears[index], design.gear_names[index], gear.shaper
    stages, curve, module = layout.train.stages, shaper.curve, layout.module
    outline, least_wall = gear.contour, 0.75 * module
    if spec.internal:
        rim = spec.rim or 3 * module
        radius = np.abs(outline.flatten(design.tolerance)).max() + rim
        cure = {f"gears.{index}.rim": rounded_up(2 * least_wall, 2)}
        checks = [wall_check(name, rim, "behind the roots", least_wall, "Widen the rim.", [cure])]
        outline, holes = Contour.circle(radius), tuple[Contour, ...]([outline])
    else:
        holes, checks = bored(
            name,
            outline,
            spec,
            f"gears.{index}",
            least_wall=least_wall,
            keyway_angle=keyway_angle,
        )
    meshes = [stage.mate_start for stage in stages[max(index - 1, 0) : index]]
    meshes += [stage.start for stage in stages[index : index + 1]]
    count = max(PITCH_POINTS, 4 * len(shaper.tooth_chainages))
    if curve.closed:
        pitch = curve.point(np.linspace(0, curve.length, count, endpoint=False))[:: curve.sense]
    else:
        pitch = curve.point(np.linspace(shaper.crossings[0], shaper.crossings[-1], count))
    radii = np.abs(pitch)
    notes = {
        "Teeth": f"{len(shaper.tooth_chainages)}{', internal' if spec.internal else ''}",
        "Module": f"{module:.4f} mm",
        "Pressure angle": f"{np.degrees(shaper.form.pressure_angle):g}°, {design.teeth.method}",
        **({"Profile shift": shift_of(shaper)} if shaper.shifts.any() else {}),
        "Cutter": f"{shaper.cutter.teeth} teeth",
        "Backlash of the pair": f"{layout.size.backlash:g} mm",
        "Pitch radius": f"{radii.min():.3f} to {radii.max():.3f} mm",
        "Centre distance": " and ".join(
            f"{s.centre_distance:.3f}" for s in stages[max(index - 1, 0) : index + 1]
        )
        + " mm",
        **bore_notes(spec),
    }
    part = Part(
        name=name,
        outline=outline,
        holes=holes,
        thickness=spec.thickness,
        centre=layout.train.centres[index],
        teeth=len(shaper.tooth_chainages),
        pitch_curve=pitch,
        marks=timing_marks(outline, holes, *(float(curve.angle(each)) for each in meshes)),
        notes=notes,
        idle_faces=idle_faces(gear.contour, shaper),
    )
    return part, checks


def _mesh_plots(layout: Layout, index: int, run: MeshRun, pair: str) -> list[Plot]:
    """The motion that the contours give, over the theory; and the play either side of it."""
    stage, train = run.stage, layout.train
    # A mesh may repeat several times in the train's cycle, and a later one may roll backwards.
    turned = train.motion(np.radians(np.array([layout.cycle_deg])))[0][index]
    step, whole = run.step, stage.rolled_by_driver(turned)[0]
    steps = np.arange(int(abs(whole) / step + 1e-6) + 1) * int(np.sign(whole))
    rolled, poses = (
        steps * step,
        steps % round(stage.cycle / step) if stage.driver.closed else steps,
    )
    travel = run.travel[:, poses + np.abs(run.rolled).argmin()]
    inputs = np.degrees(train.input_angle(index, stage.driver_angle(rolled)))
    ends = np.array([0, stage.cycle])
    mean_ratio = np.ptp(stage.mate_angle(ends)) / np.ptp(stage.driver_angle(ends))
    lead = -stage.mate.sense * stage.mate_angle(rolled) - mean_ratio * stage.driver_angle(rolled)
    driven = lead - travel[0] / stage.mate_radius(rolled)
    few = slice(None, None, 1 + len(steps) // 90)
    motion = (
        Series("theory", inputs, np.degrees(lead.round(12))).thinned(_PLOT_POINTS),
        Series("simulated", inputs[few], np.degrees(driven[few]), "dots"),
    )
    play = (
        Series("driving flank", inputs, travel[0]).thinned(_PLOT_POINTS),
        Series("coasting flank", inputs, travel[1]).thinned(_PLOT_POINTS),
        Series("backlash", inputs, travel.sum(axis=0), "dashed").thinned(_PLOT_POINTS),
    )
    return [
        Plot(f"Lead over steady turning: {pair}", "°", motion),
        Plot(f"Free travel to each flank: {pair}", "mm", play),
    ]
