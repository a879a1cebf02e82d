"""From a design's gears to proven parts. Gear trains and battens both start here."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.bore import keyway_size
from centrode.geometry.check import Check
from centrode.geometry.contour import Contour
from centrode.geometry.errors import CentrodeError, InfeasibleError
from centrode.geometry.parts import Part, Track
from centrode.geometry.result import Plot, Series, input_rows
from centrode.pipelines import gear_checks
from centrode.pipelines.design.gears import Geared
from centrode.pipelines.gear_layout import Layout, layouts
from centrode.pipelines.hubs import PITCH_POINTS, bore_notes, bored, timing_mark
from centrode.pipelines.tool_reach import tool_checks
from centrode.toothing.prototype import Run, run_prototype
from centrode.toothing.shaper import ToothForm
from centrode.toothing.train import Blank, Gear, cut_train

UNITS = {"scale": "", "contact_ratio_min": ""}
# Under constant-angle a flank's radius of curvature goes with sin(α − |μ|).
_STEEPEST_SHARE = 0.75
_SERIES = (50, 32, 20, 12, 8, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)


@dataclass(frozen=True, eq=False)
class Cutout:
    """Gears with teeth, and how they ran."""

    layout: Layout
    gears: list[Gear]
    runs: list[Run]

    @property
    def sound(self) -> bool:
        return all(run.sound for run in self.runs)


@dataclass(frozen=True, eq=False)
class Gearing:
    parts: list[Part]
    tracks: list[Track]
    motion: dict[str, Floats]
    ratios: list[Floats]
    figures: dict[str, float]
    checks: list[Check]
    plots: list[Plot]


def cut_gears(design: Geared, travel: float | None = None) -> tuple[Cutout, str]:
    """The gears and, if they do not run, advice that was tried."""
    try:
        cutout = _cut(design, travel)
    except _Uncuttable as error:
        raise InfeasibleError(f"{error} {_advice(design, travel, error.module)}") from None
    return cutout, "" if cutout.sound else _advice(design, travel, cutout.layout.module)


class _Uncuttable(InfeasibleError):
    """The curves exist, but teeth of this module cannot be put on them."""

    def __init__(self, message: str, module: float) -> None:
        super().__init__(message)
        self.module = module


def _cut(design: Geared, travel: float | None) -> Cutout:
    outcomes: list[Cutout | _Uncuttable] = []
    for layout in layouts(design, travel):
        form = _tooth_form(design, layout)
        try:
            blanks = list(_blanks(design, layout, form))
            may_shorten = design.teeth.addendum is None
            cutout = Cutout(
                layout, *cut_train(layout.train.stages, blanks, form, may_shorten=may_shorten)
            )
        except InfeasibleError as error:
            outcomes.append(_Uncuttable(str(error), layout.module))
            continue
        if cutout.sound:
            return cutout
        outcomes.append(cutout)
    if isinstance(outcomes[-1], _Uncuttable):
        raise outcomes[-1]
    return outcomes[-1]


def _tooth_form(design: Geared, layout: Layout) -> ToothForm:
    teeth, module = design.teeth, layout.module
    for name, curve in zip(design.gear_names, layout.train.curves, strict=True):
        slope = np.degrees(np.abs(curve.slopes).max())
        where = (
            f"{slope:.1f}° at {np.degrees(curve.angles[np.abs(curve.slopes).argmax()]) % 360:.0f}°"
        )
        if teeth.method == "constant-angle" and slope > _STEEPEST_SHARE * teeth.pressure_angle:
            needed = np.ceil(slope / _STEEPEST_SHARE)
            raise InfeasibleError(
                f"The constant-angle method needs slopes well below the pressure angle, but the "
                f"curve of '{name}' slopes {where}. Use method = \"rolling\"; a larger "
                f"pressure_angle would have to be {needed:.0f}° or more."
            )
        if teeth.method == "rolling" and slope + teeth.pressure_angle >= 89:
            raise InfeasibleError(
                f"The curve of '{name}' slopes {where}. With the pressure angle that makes a "
                "right angle, at which a flank cannot drive. Use a gentler curve, without corners."
            )
    return ToothForm(
        module,
        np.radians(teeth.pressure_angle),
        teeth.method,
        teeth.backlash,
        (teeth.addendum or 1) * module,
        teeth.dedendum * module,
        design.tolerance,
    )


def _blanks(design: Geared, layout: Layout, form: ToothForm) -> Iterator[Blank]:
    for name, spec, curve in zip(design.gear_names, design.gears, layout.train.curves, strict=True):
        solid = np.abs(curve.points).min() - 1.3 * form.dedendum
        if solid <= 0:
            where = np.degrees(curve.angles[np.abs(curve.points).argmin()]) % 360
            raise InfeasibleError(f"At {where:.0f}° the roots of '{name}' would reach its axis.")
        hole = (spec.bore or 0) / 2 + (keyway_size(spec.bore or 0)[1] if spec.keyway else 0)
        yield Blank(
            name, design.teeth.cutter_teeth, min(max(solid / 2, hole + 3 * form.module), solid)
        )


def _advice(design: Geared, travel: float | None, module: float) -> str:
    """Tries a larger pressure angle, then ever smaller teeth, and names the first that works."""
    first = design.gears[0]
    trials: list[tuple[str, Mapping[str, object], int | None]] = []
    if design.teeth.pressure_angle < 25:
        trials.append(("pressure_angle = 25", {"pressure_angle": 25.0}, first.teeth))
    for smaller in [m for m in _SERIES if 0.15 * module < m < 0.85 * module][:6]:
        if first.teeth:
            more = first.teeth * max(2, round(module / smaller))
            trials.append((f"teeth = {more}", {}, more))
        else:
            trials.append(
                (f"module = {smaller:g}", {"module": smaller, "diametral_pitch": None}, None)
            )
    for label, change, count in {trial[0]: trial for trial in trials}.values():
        gears = (first.model_copy(update={"teeth": count}), *design.gears[1:])
        trial = design.model_copy(
            update={"teeth": design.teeth.model_copy(update=change), "gears": gears}
        )
        with suppress(CentrodeError):
            if _cut(trial, travel).sound:
                return f"With {label} it works; that was tried."
    return "Smaller teeth were tried and do not work either: make the curve gentler there."


def finish_gears(
    design: Geared, cutout: Cutout, advice: str, last_keyway: float | None = None
) -> Gearing:
    """Parts, motion, checks and plots. `last_keyway` is the angle of the last gear's keyway."""
    layout, names = cutout.layout, design.gear_names
    train, rows = layout.train, input_rows(layout.cycle_deg)
    angles, ratios = train.motion(np.radians(rows))
    tracks = [Track.turning(a, centre) for a, centre in zip(angles, train.centres, strict=True)]
    motion = {"input_deg": rows} | {
        f"{n}_deg": np.degrees(a) for n, a in zip(names, angles, strict=True)
    }
    motion |= {f"ratio_{index + 1}": ratio for index, ratio in enumerate(ratios)}

    checks, plots, measured = list(layout.checks), [], []
    for index, run in enumerate(cutout.runs):
        pair = f"{names[index]} / {names[index + 1]}"
        found, figures = gear_checks.mesh_checks(layout, index, run, pair)
        checks += [
            replace(c, message=f"{c.message} {advice}") if c.status == "fail" and advice else c
            for c in found
        ]
        measured.append(figures)
        plots += _mesh_plots(layout, index, run, pair)
    parts = []
    for index, gear in enumerate(cutout.gears):
        part, wall = _part(
            design, layout, index, gear, last_keyway if index == len(names) - 1 else None
        )
        parts.append(part)
        checks += gear_checks.tooth_checks(
            layout, index, gear, part.name, cutter_given=design.teeth.cutter_teeth is not None
        )
        checks += wall
    rims = [
        abs(part.outline.points[0]) * spec.internal
        for part, spec in zip(parts, design.gears, strict=True)
    ]
    checks += gear_checks.spacing_checks(cutout.gears, tracks, names, rows, rims)

    def binding(cut: list[Part]) -> float:
        teeth = [
            p.holes[0] if spec.internal else p.outline
            for p, spec in zip(cut, design.gears, strict=True)
        ]
        return max(
            run_prototype(run.stage, driver, mate, run.form).overlap
            for run, driver, mate in zip(cutout.runs, teeth, teeth[1:], strict=False)
        )

    checks += tool_checks(design, parts, binding, 2 * design.tolerance)
    figures = {
        "module": layout.module,
        "scale": layout.scale,
        "centre_distance": train.stages[0].centre_distance,
        **{k: (min if k.endswith("_min") else max)(m[k] for m in measured) for k in measured[0]},
        "tip_thickness_min": min(float(gear.tips.lands.min()) for gear in cutout.gears),
        "undercut_max": max(float(gear.spaces.undercut.max()) for gear in cutout.gears),
    }
    return Gearing(parts, tracks, motion, ratios, figures, checks, plots)


def _part(
    design: Geared, layout: Layout, index: int, gear: Gear, keyway_angle: float | None
) -> tuple[Part, list[Check]]:
    spec, name, shaper = design.gears[index], design.gear_names[index], gear.shaper
    stages, curve, module = layout.train.stages, shaper.curve, layout.module
    outline, checks = gear.contour, list[Check]()
    if spec.internal:
        radius = np.abs(outline.flatten(design.tolerance)).max() + (spec.rim or 3 * module)
        outline, holes = Contour.circle(radius), tuple[Contour, ...]([outline])
    else:
        holes, checks = bored(
            name,
            outline,
            spec,
            f"gears.{index}",
            least_wall=0.75 * module,
            keyway_angle=keyway_angle,
        )
    meshes = [stage.mate_start for stage in stages[max(index - 1, 0) : index]]
    meshes += [stage.start for stage in stages[index : index + 1]]
    count = max(PITCH_POINTS, 4 * len(shaper.tooth_stations))
    if curve.closed:
        pitch = curve.point(np.linspace(0, curve.length, count, endpoint=False))[:: curve.sense]
    else:
        pitch = curve.point(np.linspace(shaper.crossings[0], shaper.crossings[-1], count))
    radii = np.abs(pitch)
    notes = {
        "Teeth": f"{len(shaper.tooth_stations)}{', internal' if spec.internal else ''}",
        "Module": f"{module:.4f} mm",
        "Pressure angle": f"{design.teeth.pressure_angle:g}°, {design.teeth.method}",
        "Cutter": f"{shaper.cutter.teeth} teeth",
        "Backlash of the pair": f"{design.teeth.backlash:g} mm",
        "Pitch radius": f"{radii.min():.3f} to {radii.max():.3f} mm",
        "Centre distance": f"{stages[max(index - 1, 0)].centre_distance:.3f} mm",
        **bore_notes(spec),
    }
    part = Part(
        name,
        outline,
        holes,
        spec.thickness,
        layout.train.centres[index],
        len(shaper.tooth_stations),
        pitch,
        marks=tuple(timing_mark(outline, holes, float(curve.angle(station))) for station in meshes),
        notes=notes,
    )
    return part, checks


def _mesh_plots(layout: Layout, index: int, run: Run, pair: str) -> list[Plot]:
    """The motion that the contours give, over the theory; and the play either side of it."""
    stage, rolled = run.stage, run.rolled
    inputs = gear_checks.input_deg(layout, index, rolled)
    order = np.argsort(inputs)[:: 1 + len(inputs) // 3000]
    ends = np.array([0, stage.cycle])
    mean_ratio = np.ptp(stage.mate_angle(ends)) / np.ptp(stage.driver_angle(ends))
    lead = -stage.mate.sense * stage.mate_angle(rolled) - mean_ratio * stage.driver_angle(rolled)
    driven = lead - run.travel[0] / stage.mate_radius(rolled)
    x, few = inputs[order], order[:: 1 + len(order) // 90]
    motion = (
        Series("theory", x, np.degrees(lead[order])),
        Series("simulated", inputs[few], np.degrees(driven[few]), "dots"),
    )
    play = (
        Series("driving flank", x, run.travel[0, order]),
        Series("coasting flank", x, run.travel[1, order]),
        Series("backlash", x, run.travel.sum(axis=0)[order], "dashed"),
    )
    return [
        Plot(f"Lead over steady turning: {pair}", "°", motion),
        Plot(f"Free travel to each flank: {pair}", "mm", play),
    ]
