"""Sinker wheels: the setting, the blade, and the wheel among its needles."""

import numpy as np

from centrode.geometry.arrays import Floats, Points
from centrode.geometry.contour import Contour
from centrode.geometry.needle_row import Passage
from centrode.geometry.parts import Assembly, Body, Part, Track, lifted
from centrode.geometry.result import Plot, Result, Series, Table, cycle_plot, input_rows
from centrode.geometry.sinker_blade import LOWER_EDGE, Blade
from centrode.geometry.sinker_setting import Setting
from centrode.pipelines.design.sinker import SinkerWheel
from centrode.pipelines.sinker_checks import Run, judge_run, run_wheel, wheel_matrix
from centrode.pipelines.sinker_parts import blade_of, hub_of, setting_of
from centrode.pipelines.tool_reach import tool_checks

# The needles' track runs along y′.
_ROW = np.array([[0.0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
_STATIONS = range(1, 9)


def sketch(_: SinkerWheel) -> list[Points]:
    return []  # a sinker wheel has no pitch curve, and is built at once


def build(design: SinkerWheel) -> Result:
    setting = setting_of(design)
    blade, checks = blade_of(design, setting)
    hub, hub_level, hub_checks = hub_of(design, setting, blade)
    run = run_wheel(design, setting, blade)
    measured, run_checks = judge_run(design, setting, blade, hub, hub_level, run)
    notes = {
        name.capitalize(): f"ξ {p.real:.3f}, η {p.imag:.3f}"
        for name, p in blade.named_points.items()
    }
    plate = Part("blade", blade.outline, (), setting.blade_thickness, notes=notes)
    checks += [*run_checks, *hub_checks, *tool_checks(design, [plate])]

    rows = input_rows()
    # A later station lies clockwise about the wheel's z axis.
    track, wheel = Track.turning(-np.radians(rows)), wheel_matrix(design, setting)
    blades = [Body(plate, track, setting.blade_matrix(k + 1), wheel) for k in range(setting.blades)]
    frames = np.array([blades[0].matrix(row) for row in range(len(rows))])
    path = Passage(run.passage.outline, plate.thickness, frames).placed(
        np.array([blade.named_points["throat"]])
    )
    throat = dict(zip(("throat_x", "throat_y", "throat_z"), path[:, :, 0].T, strict=True))
    figures = {
        "mounting_angle_deg": float(np.degrees(setting.mounting_angle)),
        "throat_radius": setting.throat_radius,
        "tangent_radius": setting.tangent_radius,
        "sinking_depth": setting.sinking_depth,
        "yarn_lift": setting.yarn_lift,
        **measured,
    }
    motion = {
        "input_deg": rows,
        "blade_deg": rows,
        "hub_deg": rows,
        "station": 1 + rows * setting.blades / 360,
        **throat,
    }
    bodies = (
        *blades,
        Body(hub, track, lifted(hub_level), wheel),
        *_needles(design, setting, run, rows),
    )
    throat_plot = cycle_plot(
        "The first blade's throat",
        "mm",
        rows,
        {name.replace("throat_", "") + "′": v for name, v in throat.items()},
    )
    return Result(
        design.kind,
        design.name,
        (plate, hub),
        figures,
        tuple(checks),
        motion,
        Assembly(bodies),
        design.tolerance,
        design.drive.rpm,
        plots=(*_shape_plots(design, setting, blade, run), _bend_plot(run), throat_plot),
        tables=(_settings(design, setting), _bends(run), _contour_table(setting, blade)),
    )


def _needles(design: SinkerWheel, setting: Setting, run: Run, rows: Floats) -> list[Body]:
    pitch, diameter = design.needles.pitch, design.needles.diameter
    length = run.head_height - float(np.nanmin(run.passage.sections(0).imag, initial=0)) + 4 * pitch
    needle = Part("needle", Contour.circle(diameter / 2), (), length)
    track = Track(np.zeros(len(rows)), rows / 360 * setting.blades * pitch + 0j, wrap=pitch)
    bodies = []
    for k in range(-10, 20):
        mount = lifted(run.head_height - length)
        mount[0, 3] = run.needle_edges[run.at(1)] - diameter / 2 + k * pitch
        bodies.append(Body(needle, track, mount, _ROW))
    return bodies


def _series(name: str, points: Points, style: str = "line") -> Series:
    return Series(name, points.real, points.imag, style)


def _apart(pieces: list[Points]) -> Points:
    """Several strokes as one series."""
    return np.concatenate([np.append(piece, complex(np.nan, np.nan)) for piece in pieces])


def _shape_plots(design: SinkerWheel, setting: Setting, blade: Blade, run: Run) -> list[Plot]:
    flat = blade.outline.flatten(0.005, 0.05)
    flat = np.append(flat, flat[0])
    names = [
        _series(name, np.array([point]), "points") for name, point in blade.named_points.items()
    ]
    contour = setting.to_wheel(flat)
    entering = setting.to_trace(contour)
    floor = float(np.nanmin(entering.imag, initial=0)) - 1
    shape = np.array([0, 0, -1, -1]) * design.needles.diameter + 1j * np.array(
        [floor, run.head_height, run.head_height, floor]
    )
    needles = [run.needle_edges[run.at(station)] + shape for station in range(1, 10)]
    faces = [run.passage.sections(height) for height in (0, setting.blade_thickness)]
    cuts = [
        ends[run.at(station), k : k + 2]
        for ends in faces
        for station in _STATIONS
        for k in range(0, ends.shape[1], 2)
    ]
    trace = (
        _series("needles", _apart(needles)),
        _series("blades at stations 1 to 8", _apart(cuts)),
        _series("trace, entering", entering),
        _series("trace, leaving", setting.to_trace(contour, leaving=True), "dashed"),
    )
    return [
        Plot("The flat blade", "η, mm", (_series("", flat), *names), "ξ (mm)", true_shape=True),
        Plot("Trace on the needle plane", "z′, mm", trace, "y′ (mm)", true_shape=True),
        Plot(
            "The wheel's contour", "z, mm", (_series("", contour),), "Radius (mm)", true_shape=True
        ),
    ]


def _bend_plot(run: Run) -> Plot:
    meshing = (run.stations >= 0) & (run.stations <= LOWER_EDGE[1])
    bends = {"left needle": run.left_bend, "right needle": run.right_bend}
    series = tuple(
        Series(name, run.stations[meshing], bend[meshing]) for name, bend in bends.items()
    )
    return Plot("Needle bend; below 0 it is clearance", "mm", series, "Station")


def _settings(design: SinkerWheel, setting: Setting) -> Table:
    x, y, z = setting.wheel_matrix()[:3, 3]
    rows = (
        ("Arm angle α₂", design.wheel.arm_angle, "°"),
        ("Mounting angle α₁", np.degrees(setting.mounting_angle), "°"),
        ("Wheel's centre from the needles' axes", x, "mm"),
        ("Its height over the throat at station 3", z, "mm"),
        ("Its place along the row from station 1", y - setting.first_line, "mm"),
        ("Throat circle R", setting.throat_radius, "mm"),
        ("Circle that the blades touch, e₀", setting.tangent_radius, "mm"),
        ("Sinking depth", setting.sinking_depth, "mm"),
        ("Yarn lift", setting.yarn_lift, "mm"),
        ("Station 1, γ₁", np.degrees(setting.first_station), "°"),
    )
    return Table(
        "Settings for the fitter",
        ("Setting", "Value", "Unit"),
        tuple((name, round(float(v), 4), unit) for name, v, unit in rows),
    )


def _bends(run: Run) -> Table:
    def cell(bend: float) -> str | float:
        return "–" if np.isnan(bend) else round(max(float(bend), 0.0), 3)

    columns = (run.left_bend, run.right_bend, run.throat_bend)
    rows = tuple(
        (station, *(cell(bend[run.at(station)]) for bend in columns)) for station in _STATIONS
    )
    return Table(
        "Needle bend at each station (mm)",
        ("Station", "Left needle", "Right needle", "At the throat"),
        rows,
    )


def _contour_table(setting: Setting, blade: Blade) -> Table:
    flat = blade.outline.points[:: 1 + len(blade.outline) // 150]
    contour = setting.to_wheel(flat)
    values = np.array(
        [
            part
            for points in (flat, contour, setting.to_trace(contour))
            for part in (points.real, points.imag)
        ]
    )
    rows = tuple(
        tuple("–" if np.isnan(v) else v for v in row) for row in values.T.round(4).tolist()
    )
    return Table("Flat blade, wheel's contour and trace", ("ξ", "η", "r", "z", "y′", "z′"), rows)
