"""The parts of a sinker wheel: blade, hub and needles."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely

from centrode.geometry.arrays import xy
from centrode.geometry.check import Check, judge
from centrode.geometry.contour import Contour
from centrode.geometry.errors import DesignError, InfeasibleError
from centrode.geometry.parts import Part, Pocket, lifted
from centrode.geometry.sinker_blade import Blade, Proportions, draw_blade
from centrode.geometry.sinker_setting import Setting
from centrode.geometry.sketch import corners_of
from centrode.pipelines.design.sinker import SinkerWheel
from centrode.pipelines.hubs import bore_notes, bored
from centrode.pipelines.reading.drawing import read_drawing
from centrode.pipelines.reading.table import find_pair, read_table
from centrode.pipelines.shapes import blaming

# Eight and a half blades are in mesh at once, and they must lie well within half the wheel.
_FEWEST_BLADES = 24


def setting_of(design: SinkerWheel) -> Setting:
    wheel = design.wheel
    if wheel.blades < _FEWEST_BLADES:
        raise InfeasibleError(
            f"{wheel.blades} blades are too few: eight are among the needles at once. "
            f"Use {_FEWEST_BLADES} or more wheel.blades; 60 is usual."
        )
    pitch = design.blade.made_for_pitch or design.needles.pitch
    angles = np.radians([wheel.arm_angle, wheel.cone_angle]).tolist()
    return Setting(wheel.blades, pitch, design.needles.diameter, wheel.blade_thickness, *angles)


def entry_advice(design: SinkerWheel) -> str:
    room = design.needles.pitch / 2 - design.needles.diameter
    if room <= 0:
        return (
            "These needles leave no room for any blade: they must be thinner than half their pitch."
        )
    return f"Blades this thick cannot enter: wheel.blade_thickness must be under {room:.4g} mm."


def blade_of(design: SinkerWheel, setting: Setting) -> tuple[Blade, list[Check]]:
    spec = design.blade
    if spec.points or spec.file:
        with blaming("blade.points" if spec.points else "blade.file"):
            return _given_blade(design, setting)
    sizes = Proportions(
        design.wheel.tip_pressure,
        spec.belly,
        spec.nose_length,
        spec.nose_height,
        spec.shank_width,
        spec.shank_length,
    )
    try:
        return draw_blade(setting, sizes, design.tolerance), []
    except InfeasibleError as error:
        if setting.needle_diameter + setting.blade_thickness >= setting.pitch / 2:
            raise InfeasibleError(entry_advice(design)) from None
        for count in (
            n for step in range(6, 61, 6) for n in (setting.blades + step, setting.blades - step)
        ):
            with suppress(InfeasibleError):
                if count >= _FEWEST_BLADES and "blade." not in str(error):
                    draw_blade(replace(setting, blades=count), sizes, 0.01)
                    advice = f"With wheel.blades = {count} it can be drawn."
                    break
        else:
            advice = "" if "blade." in str(error) else "Change tip_pressure, or the wheel's angles."
        raise InfeasibleError(f"{error} {advice}".strip()) from None


def _given_blade(design: SinkerWheel, setting: Setting) -> tuple[Blade, list[Check]]:
    spec, doubts = design.blade, list[Check]()
    if spec.file and spec.file.lower().endswith((".dxf", ".svg")):
        data = design.read_file(spec.file)
        drawing = read_drawing(spec.file, data, spec.units, spec.pick, key="blade")
        shape, doubts = drawing.outline, list(drawing.checks)
    elif spec.file:
        columns = find_pair(
            read_table(spec.file, design.read_file(spec.file), spec.columns), ("x", "y")
        )
        shape = shapely.Polygon(np.array([column.values("length") for column in columns]).T)
    else:
        shape = shapely.Polygon(spec.points)
    if not shape.is_valid or shape.area == 0:
        raise DesignError(f"the points do not form an outline: {shapely.is_valid_reason(shape)}.")
    points = corners_of(shapely.Polygon(shape.exterior.simplify(design.tolerance / 2).coords))
    level = shapely.LineString(xy(np.array([0, 2 * points.real.max() + 0j])))
    crossings = shapely.get_coordinates(shape.exterior.intersection(level))
    if (
        points.real.min() <= 0
        or len(crossings) == 0
        or abs(crossings[:, 0].max() / setting.throat - 1) > 0.15
    ):
        raise DesignError(
            f"the blade must be drawn with ξ as x and η as y, so that its throat lies near "
            f"({setting.throat:.2f}, 0) and all of it at positive x."
        )
    outline = Contour(points, np.zeros(len(points)), np.zeros(len(points), int)).without_slivers()
    named = {
        "throat": complex(crossings[:, 0].max()),
        "belly": complex(points[points.real.argmax()]),
    }
    return Blade(outline, named), doubts


def hub_of(design: SinkerWheel, setting: Setting, blade: Blade) -> tuple[Part, float, list[Check]]:
    """The hub, the level of its underside in the wheel's frame, and its checks."""
    spec, points = design.hub, blade.outline.flatten(0.01, 0.2)
    root = points.real.min()
    seated = points[points.real < root + 0.05 * (setting.throat - root)]
    low, high = (f(seated.imag) * np.sin(setting.cone_angle) for f in (np.min, np.max))
    high = max(high, low + 1)
    thickness = spec.thickness or round(float(high - low), 2)
    level, radius = float(high) - thickness, spec.radius or round(0.8 * setting.throat_radius, 1)

    play = spec.slot_clearance / 2
    ends = (
        np.array([level, level + thickness]) + np.array([-1, 1]) * (1 + setting.blade_thickness)
    ) / np.sin(setting.cone_angle)
    slot = Contour.polygon(
        [
            complex(x, y)
            for x, y in (
                (root - play, ends[0]),
                (radius + 1, ends[0]),
                (radius + 1, ends[1]),
                (root - play, ends[1]),
            )
        ]
    )
    width = setting.blade_thickness + 2 * play
    pockets = tuple(
        Pocket(slot, width, lifted(-level) @ setting.blade_matrix(k + 1) @ lifted(-play))
        for k in range(setting.blades)
    )
    floor = setting.to_wheel(
        root + 1j * np.linspace(level, level + thickness, 30) / np.sin(setting.cone_angle)
    ).real
    if radius <= floor.max():
        raise InfeasibleError(
            f"The slots' floors reach out to {floor.max():.2f} mm, so a hub of radius {radius:g} "
            "mm does not hold the blades. Use a larger hub.radius, a thinner hub or a longer "
            "blade.shank_length."
        )
    bore = spec.model_copy(update={"bore": spec.bore or max(1.0, float(round(0.7 * floor.min())))})
    holes, checks = bored(
        "hub", Contour.circle(float(floor.min()) - width), bore, "hub", least_wall=0.5
    )
    rib = (root - play) * np.sin(2 * np.pi / setting.blades) * np.sin(setting.cone_angle) - width
    checks.append(
        judge(
            "rib: hub",
            rib,
            f"About {rib:.3f} mm of hub stands between the floors of two slots",
            "Use a shorter blade.shank_length or thinner blades.",
            fail_below=0.2 * setting.blade_thickness,
        )
    )
    touched = setting.tangent_radius - high / np.tan(setting.cone_angle)
    notes = {
        "Slots": f"{setting.blades}, {width:g} mm wide",
        "Slot angle to the face": f"{design.wheel.cone_angle:g}°",
        "Slot floor": f"ξ = {root - play:.3f} mm",
        "Left wall touches": f"R {touched:.3f} on the top face",
        **bore_notes(bore),
    }
    axis = complex(setting.wheel_matrix()[0, 3], 0)
    return (
        Part("hub", Contour.circle(radius), holes, thickness, axis, pockets=pockets, notes=notes),
        level,
        checks,
    )
