"""The slotted hub of a sinker wheel, and the checks of its walls."""

from dataclasses import dataclass

import numpy as np
import shapely

from centrode.geometry.arrays import Floats, Points, points_of
from centrode.geometry.check import Check, judge
from centrode.geometry.contour import Contour
from centrode.geometry.errors import InfeasibleError
from centrode.geometry.needle_row import neighbour_gap
from centrode.geometry.parts import Part, Pocket, lifted
from centrode.geometry.sinker_blade import Blade
from centrode.geometry.sinker_setting import Setting
from centrode.pipelines.advice import rounded_down, rounded_up
from centrode.pipelines.design.sinker import SinkerWheel
from centrode.pipelines.hubs import bore_notes, bored

# In mm: the least room between hub and needles, and what a hub of no given radius leaves.
_LEAST_ROOM, _USUAL_ROOM = 0.1, 0.3
# A slot must hold its blade over this many of the blade's thicknesses, each way.
_LEAST_GRIP = 3


@dataclass(frozen=True, eq=False)
class Hub:
    part: Part
    level: float  # of its underside, in the wheel's frame
    shank_width: float  # of the blade, where the slot holds it
    checks: list[Check]


def hub_of(design: SinkerWheel, setting: Setting, blade: Blade, wheel: Floats) -> Hub:
    """`wheel` places the wheel on the machine, as it is really set."""
    spec, plate = design.hub, shapely.Polygon(blade.outline.ring(0.001))
    up, least_grip = np.sin(setting.cone_angle), _LEAST_GRIP * setting.blade_thickness
    end = blade.named_points["shank"].real if "shank" in blade.named_points else plate.bounds[0]
    low, high = _seat(plate, end, end + 0.05 * (setting.throat - end)) * up
    high = max(high, low + 1)
    thickness = spec.thickness or round(float(high - low), 2)
    level = float(high) - thickness
    # η of the left face at the hub's two faces; the right face lies lower, by its thickness.
    span = np.array([level, high]) / up
    sunk = setting.blade_thickness / np.tan(setting.cone_angle)
    held = shapely.clip_by_rect(plate, 0, span[0], plate.bounds[2], span[1] + sunk)
    play = spec.slot_clearance / 2
    root, width = min(end, held.bounds[0]) - play, setting.blade_thickness + 2 * play
    floor = setting.to_wheel(root + 1j * span).real
    # The floor is nearest to the axis where the slot's plane passes through it.
    nearest = (setting.tangent_radius / np.cos(setting.cone_angle)).clip(*span)
    core = float(setting.to_wheel(np.array(root + 1j * nearest)).real) - width

    def widest(matrix: Floats, room: float) -> float:
        axis = matrix[0, 3] + min(matrix[0, 2] * z for z in (level, high))
        return float(axis - setting.needle_diameter / 2 - room) / float(np.hypot(*matrix[0, :2]))

    fitting = np.floor(10 * widest(setting.wheel_matrix(), _USUAL_ROOM)) / 10
    usual = max(round(0.8 * setting.throat_radius, 1), rounded_up(floor.max() + 2 * least_grip))
    radius = spec.radius or float(min(usual, fitting))
    deeper = [{"hub.radius": rounded_up(floor.max() + 2 * least_grip)}]
    if radius <= floor.max():
        raise InfeasibleError(
            f"The slots' floors reach out to {floor.max():.2f} mm, so a hub of radius {radius:g} "
            "mm does not hold the blades. Use a larger hub.radius, a thinner hub or a longer "
            "blade.shank_length.",
            cures=deeper,
        )
    if core <= 0:
        raise InfeasibleError("The slots would meet at the hub's axis: the shanks are too long.")
    bore = spec.model_copy(update={"bore": spec.bore or _usual_bore(core, width)})
    holes, checks = bored("hub", Contour.circle(core), bore, "hub", least_wall=0.5)

    room = (widest(wheel, 0) - radius) * float(np.hypot(*wheel[0, :2]))
    seats = (setting.blade_matrix(station) @ lifted(-play) for station in (1, 2))
    rib = neighbour_gap(root + 1j * (span + np.array([0, sunk])), width, *seats)
    depth, length = radius - float(floor.max()), min(thickness, high - low) / up
    checks += [
        judge(
            "hub_clearance",
            room,
            f"The hub clears the needles by {room:.2f} mm",
            "Use a smaller hub.radius, or a thinner hub.",
            fail_below=_LEAST_ROOM,
            cures=[{"hub.radius": rounded_down(widest(wheel, _USUAL_ROOM))}],
        ),
        judge(
            "rib: hub",
            rib,
            f"{rib:.3f} mm of hub stands between the floors of two slots",
            "Use a shorter blade.shank_length, or narrower slots.",
            fail_below=0.2 * setting.blade_thickness,
        ),
        judge(
            "grip: hub",
            min(depth, length),
            f"A slot holds its blade {depth:.2f} mm deep and {length:.2f} mm along",
            "Use a larger or thicker hub.",
            fail_below=least_grip,
            cures=deeper
            if depth < length
            else [{"hub.thickness": rounded_up(2 * least_grip * up, 2)}],
        ),
    ]
    ends = span + np.array([-1, 1]) * (1 + setting.blade_thickness) / up
    slot = Contour.polygon(_rectangle(root, radius + 1, *ends))
    pockets = tuple(
        Pocket(slot, width, lifted(-level) @ setting.blade_matrix(k + 1) @ lifted(-play))
        for k in range(setting.blades)
    )
    touched = setting.tangent_radius - high / np.tan(setting.cone_angle)
    notes = {
        "Slots": f"{setting.blades}, {width:g} mm wide",
        "Slot angle to the face": f"{design.wheel.cone_angle:g}°",
        "Slot floor": f"ξ = {root:.3f} mm",
        "Left wall touches": f"R {touched:.3f} on the top face",
        **bore_notes(bore),
    }
    axis = complex(setting.wheel_matrix()[0, 3], 0)
    part = Part("hub", Contour.circle(radius), holes, thickness, axis, pockets=pockets, notes=notes)
    middle = end + 0.25 * (setting.throat - end)
    return Hub(part, level, float(np.ptp(_seat(plate, middle - 1e-3, middle))), checks)


def _seat(plate: shapely.Polygon, inner: float, outer: float) -> Floats:
    """The least and greatest η of the blade's uppermost piece between these two ξ."""
    _, low, _, high = plate.bounds
    pieces = shapely.get_parts(plate.intersection(shapely.box(inner, low - 1, outer, high + 1)))
    heights = max((points_of(piece).imag for piece in pieces), key=np.max)
    return np.array([heights.min(), heights.max()])


def _usual_bore(core: float, slot_width: float) -> float:
    return max(1.0, float(round(0.7 * (core + slot_width))))


def _rectangle(left: float, right: float, low: float, high: float) -> Points:
    return np.array([left, right, right, left]) + 1j * np.array([low, low, high, high])
