"""The loom batten: a pair of gears turns the crank of a six-bar linkage unevenly."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar

from centrode.geometry.arrays import Floats, Points, turn
from centrode.geometry.check import Check, judge
from centrode.geometry.conjugate import Stage
from centrode.geometry.contour import Contour
from centrode.geometry.linkage import Pose, SixBar
from centrode.geometry.parts import Assembly, Body, Part, Track
from centrode.geometry.result import Plot, Result, Series, cycle_plot, input_rows
from centrode.geometry.roots import root_between
from centrode.pipelines.batten_links import link_bodies
from centrode.pipelines.design.batten import Batten
from centrode.pipelines.design.gears import as_fraction
from centrode.pipelines.gear_cutting import cut_gears
from centrode.pipelines.gear_layout import layouts, pitch_curves
from centrode.pipelines.gear_parts import UNITS, finish_gears
from centrode.pipelines.tool_reach import tool_checks

_TURN = np.linspace(0, 2 * np.pi, 1441)
_ACCELERATIONS = ("acceleration_max", "beat_acceleration_max", "round_beat_acceleration_max")


@dataclass(frozen=True, eq=False)
class Beats:
    """The crank angles at which the reed beats, and ψ″ there."""

    crank_angles: Floats
    sharpness: Floats

    def hardest(self, ratio_at: Callable[[Floats], Floats], phase: Floats) -> Floats:
        """The greatest beat acceleration for each phase, at an input speed of 1.

        The batten stands still at a beat, so only the crank's speed counts, not its acceleration.
        """
        ratios = ratio_at(self.crank_angles[:, None] - phase)
        return np.asarray((self.sharpness[:, None] * ratios**2).max(axis=0))


@dataclass(frozen=True)
class Placing:
    """Puts the crank's gear at the origin, turning counter-clockwise.

    An external pair is turned over about its line of centres for that, which keeps its ratios.
    """

    stage: Stage

    @property
    def sense(self) -> int:
        """Of the driver's turning, once placed."""
        return -self.stage.mate.sense

    def own(self, points: Points) -> Points:
        line = self.stage.offset / self.stage.centre_distance
        return points if self.sense > 0 else line**2 * points.conj()

    def world(self, point: complex) -> complex:
        return complex(self.own(np.array(point - self.stage.offset)))

    def contour(self, contour: Contour) -> Contour:
        moved = Contour(self.own(contour.points), self.sense * contour.bulges, contour.faces)
        return moved if self.sense > 0 else moved.reversed()

    def part(self, part: Part) -> Part:
        assert part.pitch_curve is not None
        return replace(
            part,
            outline=self.contour(part.outline),
            holes=tuple(map(self.contour, part.holes)),
            centre=self.world(part.centre),
            pitch_curve=self.own(part.pitch_curve)[:: self.sense],
            marks=tuple((complex(a), complex(b)) for a, b in self.own(np.array(part.marks))),
        )


def sketch(design: Batten) -> list[Points]:
    layout = next(layouts(design))
    placing = Placing(layout.train.stages[0])
    return [placing.own(curve - placing.stage.offset) for curve in pitch_curves(layout)]


def build(design: Batten) -> Result:
    l1, l2, l3, l4, l5, l6, l7, l8, l9 = design.linkage.lengths
    linkage = SixBar(l1, l2, l3, l4, l5, complex(-l7, l6), complex(l9, -l8))
    whole_turn = linkage.pose(_TURN)
    beats = _beats(linkage, whole_turn)
    cutout = cut_gears(design)
    stage, mean = cutout.layout.train.stages[0], float(as_fraction(design.gears[1].ratio))
    placing, omega = Placing(stage), design.drive.rpm * np.pi / 30

    def ratio_at(crank_turned: Floats) -> Floats:
        return stage.ratio(stage.rolled_by_mate(placing.sense * crank_turned))

    asked = design.linkage.crank_phase
    phase = _best_phase(beats, ratio_at) if asked == "best" else float(np.radians(asked))
    gears = finish_gears(design, cutout, float(np.angle(placing.own(turn(phase)))))
    rows = input_rows(cutout.layout.cycle_deg)
    rolled = stage.rolled_by_driver(np.radians(rows))
    pose = linkage.pose(phase + placing.sense * stage.mate_angle(rolled))
    ratio = stage.ratio(rolled)
    swing = pose.batten.driven_at(omega * ratio, omega**2 * stage.ratio_slope(rolled))
    plain = linkage.pose(phase + mean * np.radians(rows)).batten.driven_at(omega * mean, 0)

    bodies = [
        Body(part, Track.turning(placing.sense * track.angles, part.centre))
        for part, track in zip(map(placing.part, gears.parts), gears.tracks, strict=True)
    ]
    links = link_bodies(design, linkage, pose)
    bodies += links
    checks = [
        c if c.place is None else replace(c, place=placing.world(c.place)) for c in gears.checks
    ]
    checks += _linkage_checks(pose, rows)
    checks += [
        replace(c, name=f"{c.name}: links")
        for c in tool_checks(design, [body.part for body in links])
        if ":" not in c.name
    ]

    beat = float(beats.hardest(ratio_at, np.array([phase]))[0]) * omega**2
    round_beat = float(beats.sharpness.max()) * (mean * omega) ** 2
    figures = {
        "crank_phase_deg": float(np.degrees(phase) % 360),
        "batten_min_deg": float(np.degrees(linkage.pose(beats.crank_angles).batten.angle.min())),
        "batten_max_deg": float(np.degrees(whole_turn.batten.angle.max())),
        "acceleration_max": float(np.abs(swing.acceleration).max()),
        "beat_acceleration_max": beat,
        "round_beat_acceleration_max": round_beat,
        "beat_gain": beat / round_beat,
        **cutout.layout.figures,
        **gears.figures,
    }
    motion = {"input_deg": rows} | {
        f"{b.part.name}_deg": np.degrees(b.track.angles) for b in bodies
    }
    motion["ratio_1"], plots = ratio, []
    for name, unit, shaped, steady in (
        ("angle", "°", np.degrees(swing.angle), np.degrees(plain.angle)),
        ("speed", "rad/s", swing.speed, plain.speed),
        ("acceleration", "rad/s²", swing.acceleration, plain.acceleration),
    ):
        motion |= {f"batten_{name}": shaped, f"batten_{name}_round": steady}
        plots.append(
            cycle_plot(f"Batten {name}", unit, rows, {"these gears": shaped, "round gears": steady})
        )
    plots += [
        _phase_plot(beats, ratio_at, phase, omega, round_beat),
        _eccentricity_plot(design, beats, phase, omega * mean),
    ]
    plots.append(cycle_plot("Speed ratio", "", rows, {"crank over driver": ratio}))
    return Result(
        design.kind,
        design.name,
        tuple(body.part for body in bodies),
        figures,
        tuple(checks),
        motion,
        Assembly(tuple(bodies)),
        design.tolerance,
        design.drive.rpm,
        UNITS | dict.fromkeys(_ACCELERATIONS, "rad/s²") | {"beat_gain": ""},
        (*plots, *gears.plots),
    )


def _beats(linkage: SixBar, whole_turn: Pose) -> Beats:
    """The turning points that come within a twentieth of the swing of the least angle."""
    speed, angle = whole_turn.batten.speed, whole_turn.batten.angle
    before = np.flatnonzero((speed[:-1] < 0) & (np.append(speed[1:-1], speed[0]) >= 0))
    before = before[angle[before] < angle.min() + np.ptp(angle) / 20]
    angles = root_between(lambda a: linkage.pose(a).batten.speed, _TURN[before], _TURN[before + 1])
    return Beats(angles, linkage.pose(angles).batten.acceleration)


def _best_phase(beats: Beats, ratio_at: Callable[[Floats], Floats]) -> float:
    """The least of the phases that give the hardest beat."""
    hardness = beats.hardest(ratio_at, _TURN[:-1])
    peaks = (hardness >= np.roll(hardness, 1)) & (hardness >= np.roll(hardness, -1))
    near = _TURN[np.argmax(peaks & (hardness > hardness.max() * (1 - 1e-4)))]
    found = minimize_scalar(
        lambda phase: -beats.hardest(ratio_at, np.array([phase]))[0],
        bounds=(near - _TURN[1], near + _TURN[1]),
        options={"xatol": 1e-7},
    )
    return float(found.x)


def _linkage_checks(pose: Pose, rows: Floats) -> list[Check]:
    checks = []
    joints = zip(
        ("rocker", "batten"), pose.transmission, (pose.rocker_pin, pose.batten_pin), strict=True
    )
    for name, angles, pin in joints:
        least = float(np.degrees(angles.min()))
        checks.append(
            judge(
                f"transmission_angle: {name}",
                least,
                "The linkage assembles right round on one branch; this angle falls to "
                f"{least:.1f}°",
                "Near 0° the joint locks or snaps over to the other branch. Change the lengths "
                "that meet there.",
                fail_below=5,
                warn_below=30,
                input_deg=rows[angles.argmin()],
                place=complex(pin[angles.argmin()]),
            )
        )
    return checks


def _phase_plot(
    beats: Beats,
    ratio_at: Callable[[Floats], Floats],
    phase: float,
    omega: float,
    round_beat: float,
) -> Plot:
    def series(name: str, phases: Floats, style: str) -> Series:
        return Series(name, np.degrees(phases), beats.hardest(ratio_at, phases) * omega**2, style)

    steady = Series("round gears", np.array([0.0, 360]), np.full(2, round_beat), "dashed")
    chosen = series("this design", np.array([phase % (2 * np.pi)]), "points")
    return Plot(
        "Beat acceleration against phase",
        "rad/s²",
        (series("these gears", _TURN[::4], "line"), steady, chosen),
        "Crank phase (°)",
    )


def _eccentricity_plot(design: Batten, beats: Beats, phase: float, crank_speed: float) -> Plot:
    """For an elliptic pair the ratio is (1 + e² − 2e cos kφ₂) / (1 − e²), in closed form."""
    lobes = getattr(design.gears[0].curve, "lobes", 2)
    e = np.linspace(0, 0.5, 51)
    at_phase = beats.hardest(
        lambda turned: (1 + e**2 - 2 * e * np.cos(lobes * turned)) / (1 - e**2), np.array([phase])
    )
    at_best = beats.sharpness.max() * ((1 + e) / (1 - e)) ** 2
    series = (
        Series("at this phase", e, at_phase * crank_speed**2),
        Series("at the best phase", e, at_best * crank_speed**2),
    )
    return Plot(
        f"Beat acceleration with {lobes}-lobed elliptic gears", "rad/s²", series, "Eccentricity"
    )
