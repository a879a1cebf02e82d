"""Runs a sinker wheel's virtual prototype, and judges what it finds."""

from dataclasses import dataclass

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.check import Check, judge
from centrode.geometry.needle_row import Passage, neighbour_gap
from centrode.geometry.parts import Part
from centrode.geometry.sinker_blade import THROAT_ENTERS, THROAT_LEAVES, Blade, throat_trace
from centrode.geometry.sinker_setting import Setting
from centrode.pipelines.design.sinker import SinkerWheel
from centrode.pipelines.sinker_parts import entry_advice

STEPS_A_STATION = 20
_MIDDLE_STATION = 4.5


@dataclass(frozen=True, eq=False)
class Run:
    """One blade's way past the needles. A bend is NaN while the blade is out of them."""

    stations: Floats
    passage: Passage
    needle_edges: Floats  # y′ of the right edge of the needle on the blade's left
    head_height: float
    left_bend: Floats
    right_bend: Floats
    throat_bend: Floats
    throat: Floats  # x′, y′, z′ in each pose

    def at(self, station: float) -> int:
        return int(np.abs(self.stations - station).argmin())

    @property
    def bend(self) -> Floats:
        return np.asarray(
            np.fmax.reduce([self.left_bend, self.right_bend, np.zeros(len(self.stations))])
        )


def wheel_matrix(design: SinkerWheel, setting: Setting) -> Floats:
    angle = design.wheel.mounting_angle
    return setting.wheel_matrix(None if angle is None else np.radians(angle))


def run_wheel(design: SinkerWheel, setting: Setting, blade: Blade) -> Run:
    needles, half = design.needles, setting.blades // 2
    stations = (
        np.arange((5 - half) * STEPS_A_STATION, (5 + half) * STEPS_A_STATION) / STEPS_A_STATION
    )
    frames = wheel_matrix(design, setting) @ np.array([setting.blade_matrix(s) for s in stations])
    passage = Passage(blade.outline.flatten(0.001), setting.blade_thickness, frames)
    # Needles of another pitch than the wheel's own agree with it in the middle of the mesh.
    edges = (
        setting.needle_edge(np.array(_MIDDLE_STATION))
        + (stations - _MIDDLE_STATION) * needles.pitch
    )
    next_edges = edges + needles.pitch - needles.diameter
    head = float(throat_trace(setting, np.array(THROAT_LEAVES)).imag)
    least, greatest = passage.extent(head)
    throat = blade.named_points["throat"]
    among = (stations >= THROAT_ENTERS) & (stations <= THROAT_LEAVES)
    throat_bend = np.where(among, passage.right_face_beside(throat) - next_edges, np.nan)
    right = np.fmax(greatest - next_edges, throat_bend)
    path = passage.placed(np.array([throat]))[:, :, 0].T
    return Run(stations, passage, edges, head, edges - least, right, throat_bend, path)


def judge_run(
    design: SinkerWheel, setting: Setting, blade: Blade, hub: Part, hub_level: float, run: Run
) -> tuple[dict[str, float], list[Check]]:
    needles, stations, bend = design.needles, run.stations, run.bend
    limit = 0.3 * needles.pitch if needles.max_needle_bend is None else needles.max_needle_bend

    def pose(index: int) -> float:
        """The input angle at which the first blade stands at this station."""
        return float((stations[index] - 1) * 360 / setting.blades % 360)

    meshing = stations <= THROAT_LEAVES
    worst, worst_leaving = int(np.argmax(bend * meshing)), int(np.argmax(bend * ~meshing))
    first = int(np.argmax(np.isfinite(run.left_bend)))
    entry = min(
        needles.pitch / 2 - needles.diameter - setting.blade_thickness,
        -np.fmax(run.left_bend, run.right_bend)[first],
    )
    gap = neighbour_gap(
        run.passage.outline,
        setting.blade_thickness,
        setting.blade_matrix(1),
        setting.blade_matrix(2),
    )
    depth, lift = _depth_and_lift(run.throat, needles.diameter)
    toward = wheel_matrix(design, setting)[0]
    hub_gap = toward[3] + min(toward[2] * z for z in (hub_level, hub_level + hub.thickness))
    hub_gap -= np.hypot(*toward[:2]) * abs(hub.outline.points[0]) + needles.diameter / 2
    astray = "Set the wheel at its mounting angle, on needles of the pitch that it was made for."
    off_design = design.wheel.given("mounting_angle") or design.blade.given(
        "made_for_pitch", "points", "file"
    )
    too_thick = needles.diameter + setting.blade_thickness >= needles.pitch / 2
    checks = [
        judge(
            "entry",
            np.nan_to_num(entry, nan=-needles.pitch),
            f"A blade enters with {entry:.3f} mm to spare"
            if np.isfinite(run.left_bend[first])
            else "The blade never reaches the needles",
            entry_advice(design) if too_thick else astray,
            fail_below=1e-9,
            input_deg=pose(first),
        ),
        judge(
            "needle_bend",
            bend[worst],
            f"In mesh, a needle is bent by up to {bend[worst]:.3f} mm, at station "
            f"{stations[worst]:g},",
            astray
            if off_design
            else "Use more or thinner blades, or raise needles.max_needle_bend.",
            fail_above=limit,
            input_deg=pose(worst),
        ),
        judge(
            "needle_bend_leaving",
            bend[worst_leaving],
            "After the mesh, the blade's lower end overlaps the needles by up to "
            f"{bend[worst_leaving]:.3f} mm, at station {stations[worst_leaving]:g},",
            "The paper's tip and lower edge pass below the needles' heads again on their way "
            "out, which its method does not consider. Try one blade on the machine before "
            "stamping a set.",
            warn_above=limit,
            input_deg=pose(worst_leaving),
        ),
        judge(
            "blade_clearance",
            gap,
            f"Neighbouring blades stand {gap:.3f} mm apart or more",
            "Use a shorter blade.shank_length or thinner blades.",
            fail_below=0.01,
        ),
        judge(
            "hub_clearance",
            hub_gap,
            f"The hub clears the needles by {hub_gap:.2f} mm",
            "Use a smaller hub.radius.",
            fail_below=0.1,
        ),
        judge(
            "sinking_depth",
            depth,
            f"The throat sinks the yarn {depth:.3f} mm",
            astray,
            fail_below=needles.diameter / 2,
        ),
        judge(
            "yarn_lift",
            lift,
            f"The throat lifts the yarn {lift:.3f} mm",
            "That is less than the needle's head. A larger wheel.cone_angle or a coarser pitch "
            "lifts further."
            if needles.head
            else astray,
            fail_below=needles.head or 1e-9,
        ),
    ]
    figures = {
        "needle_bend_max": float(bend[worst]),
        "throat_bend_entering": float(run.throat_bend[run.at(THROAT_ENTERS)]),
        "throat_bend_leaving": float(run.throat_bend[run.at(THROAT_LEAVES)]),
        "blade_clearance": gap,
    }
    return figures, checks


def _depth_and_lift(throat: Floats, needle_diameter: float) -> tuple[float, float]:
    """The throat carries the yarn from the needles' faces until it is back between their axes."""
    x, _, z = throat
    deepest = int(x.argmin())
    met = np.interp(-needle_diameter / 2, -x[:deepest], z[:deepest]) if deepest else z[0]
    after = slice(deepest, deepest + len(x) // 4)
    return needle_diameter / 2 - float(x[deepest]), float(np.interp(0, x[after], z[after]) - met)
