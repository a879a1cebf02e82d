"""The loom batten: a pair of gears turns the crank of a six-bar linkage unevenly."""

from dataclasses import dataclass, replace

import numpy as np

from centrode.geometry.arrays import Floats, Points, turn
from centrode.geometry.conjugate import Stage
from centrode.geometry.contour import Contour
from centrode.geometry.extremes import greatest
from centrode.geometry.model.parts import Assembly, Body, Part, Shaft, Track
from centrode.geometry.model.result import Plot, Result, cycle_plot, input_rows
from centrode.geometry.motion.linkage import CRANK_TURN, Pose, SixBar, Swing
from centrode.pipelines.gears.cutting import cut_gears
from centrode.pipelines.gears.layout import layouts, pitch_curves
from centrode.pipelines.gears.parts import UNITS, finish_gears
from centrode.pipelines.linkages.beats import Beats, eccentricity_plot, phase_plot
from centrode.pipelines.linkages.design import Batten
from centrode.pipelines.linkages.links import link_bodies, links_of, pivot_checks, wall_checks
from centrode.pipelines.linkages.six_bar import linkage_of, transmission_checks
from centrode.pipelines.making.tool_reach import tool_checks

_ACCELERATIONS = ("acceleration_max", "beat_acceleration_max", "round_beat_acceleration_max")
_QUANTITIES = {"angle": "°", "speed": "rad/s", "acceleration": "rad/s²"}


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

    def ratio_at(self, crank_turned: Floats) -> Floats:
        """The crank's speed over the driver's, once it has turned so far."""
        return self.stage.ratio(self.stage.rolled_by_mate(self.sense * crank_turned))

    def input_at(self, crank_turned: Floats) -> Floats:
        """The driver's angle, once the crank has turned so far."""
        return self.stage.driver_angle(self.stage.rolled_by_mate(self.sense * crank_turned))


@dataclass(frozen=True)
class Running:
    """The linkage on its gears. `phase` is the crank's angle at input 0; `omega` is in rad/s."""

    linkage: SixBar
    placing: Placing
    phase: float
    omega: float

    @property
    def mean_ratio(self) -> float:
        """Turns of the crank for each of the driver's."""
        return self.placing.stage.driver.length / self.placing.stage.mate.length

    def pose(self, inputs: Floats) -> Pose:
        """The linkage at these angles of the driver."""
        stage = self.placing.stage
        turned = self.placing.sense * stage.mate_angle(stage.rolled_by_driver(inputs))
        return self.linkage.pose(self.phase + turned)

    def swing(self, inputs: Floats) -> Swing:
        """The batten's, in time."""
        stage = self.placing.stage
        rolled = stage.rolled_by_driver(inputs)
        return self.pose(inputs).batten.driven_at(
            self.omega * stage.ratio(rolled), self.omega**2 * stage.ratio_slope(rolled)
        )

    def round_swing(self, inputs: Floats) -> Swing:
        """The same, if the gears were round."""
        pose = self.linkage.pose(self.phase + self.mean_ratio * inputs)
        return pose.batten.driven_at(self.omega * self.mean_ratio, 0)

    def input_deg(self, crank_angle: float) -> float:
        """The first input at which the crank stands at this angle."""
        turned = np.array((crank_angle - self.phase) % (2 * np.pi))
        return float(np.degrees(self.placing.input_at(turned)))

    def resolving(self, inputs: Floats) -> Floats:
        """These inputs, and more between them wherever the crank turns fast."""
        turned = np.arange(0, self.mean_ratio * inputs[-1], 2 * CRANK_TURN[1])
        fast = self.placing.input_at(turned[self.placing.ratio_at(turned) > 2])
        return np.union1d(inputs, fast[(fast > 0) & (fast < inputs[-1])])


def sketch(design: Batten) -> list[Points]:
    """The two pitch curves in place."""
    layout = next(layouts(design))
    placing = Placing(layout.train.stages[0])
    return [placing.own(curve - placing.stage.offset) for curve in pitch_curves(layout)]


def prove(design: Batten) -> Result:
    """Solves the linkage, cuts the gears, and runs the one on the other."""
    linkage, links = linkage_of(design), links_of(design)
    beats, cutout = Beats.of(linkage), cut_gears(design)
    placing, asked = Placing(cutout.layout.train.stages[0]), design.linkage.crank_phase
    phase = beats.best_phase(placing.ratio_at) if asked == "best" else float(np.radians(asked))
    running = Running(linkage, placing, phase, design.drive.rpm * np.pi / 30)
    gears = finish_gears(design, cutout, float(np.angle(placing.own(turn(phase)))))
    rows = input_rows(cutout.layout.cycle_deg)
    inputs, wheels = np.radians(rows), [placing.part(part) for part in gears.parts]
    plates = link_bodies(design, links, linkage, running.pose(inputs))
    bodies = [
        Body(part, Track.turning(placing.sense * track.angles, part.centre))
        for part, track in zip(wheels, gears.tracks, strict=True)
    ] + plates
    checks = (
        *(c if c.place is None else replace(c, place=placing.world(c.place)) for c in gears.checks),
        *transmission_checks(linkage, running.input_deg),
        *wall_checks(design, links),
        *pivot_checks(links, linkage, wheels),
        *tool_checks(design, [body.part for body in plates], subject="links"),
    )
    figures = _figures(running, beats, inputs)
    motion = {
        "input_deg": rows,
        **{f"{body.part.name}_deg": np.degrees(body.track.angles) for body in bodies},
        "ratio_1": placing.stage.ratio(placing.stage.rolled_by_driver(inputs)),
    }
    for name, (shaped, steady) in _swings(running, inputs).items():
        motion |= {f"batten_{name}": shaped, f"batten_{name}_round": steady}
    round_beat = figures["round_beat_acceleration_max"]
    plots = [
        *_swing_plots(running, running.resolving(inputs)),
        phase_plot(beats, placing.ratio_at, phase, running.omega, round_beat),
    ]
    if abs(running.mean_ratio - 1) < 1e-6:
        plots.append(eccentricity_plot(design, beats, phase, running.omega))
    plots.append(cycle_plot("Speed ratio", "", rows, {"crank over driver": motion["ratio_1"]}))
    return Result(
        design.kind,
        design.name,
        parts=tuple(body.part for body in bodies),
        figures={**figures, **cutout.layout.figures, **gears.figures},
        checks=checks,
        motion=motion,
        assembly=Assembly(tuple(bodies)),
        tolerance=design.tolerance,
        rpm=design.drive.rpm,
        units=UNITS | dict.fromkeys(_ACCELERATIONS, "rad/s²") | {"beat_gain": ""},
        plots=(*plots, *gears.plots),
        period_deg=_period_deg(running, cutout.layout.cycle_deg),
        scopes={"centre_distance": " / ".join(design.gear_names)},
        shafts=(
            *(Shaft(part.name, part.centre) for part in wheels),
            Shaft("rocker", linkage.rocker_pivot),
            Shaft("batten", linkage.batten_pivot),
        ),
    )


def _period_deg(running: Running, shown_deg: float) -> float | None:
    """A long cycle of round gears is not shown whole, but their linkage repeats with its crank."""
    crank_turns = running.mean_ratio * shown_deg / 360
    if abs(crank_turns - round(crank_turns)) < 1e-6:
        return shown_deg
    return 360 / running.mean_ratio if crank_turns > 1 else None


def _figures(running: Running, beats: Beats, inputs: Floats) -> dict[str, float]:
    linkage, phase, omega = running.linkage, running.phase, running.omega
    beat = float(beats.hardest(running.placing.ratio_at, np.array([phase]))[0]) * omega**2
    round_beat = float(beats.sharpness.max()) * (running.mean_ratio * omega) ** 2
    peak = greatest(lambda at: np.abs(running.swing(at).acceleration), running.resolving(inputs))
    return {
        "crank_phase_deg": float(np.degrees(phase) % 360),
        "batten_min_deg": float(np.degrees(linkage.least(lambda pose: pose.batten.angle)[0])),
        "batten_max_deg": float(-np.degrees(linkage.least(lambda pose: -pose.batten.angle)[0])),
        "acceleration_max": peak[0],
        "beat_acceleration_max": beat,
        "round_beat_acceleration_max": round_beat,
        "beat_gain": beat / round_beat,
    }


def _swings(running: Running, inputs: Floats) -> dict[str, tuple[Floats, Floats]]:
    """Each quantity in its unit, with these gears and with round ones."""
    shaped, steady = (
        swing._replace(angle=np.degrees(swing.angle))
        for swing in (running.swing(inputs), running.round_swing(inputs))
    )
    return dict(zip(_QUANTITIES, zip(shaped, steady, strict=True), strict=True))


def _swing_plots(running: Running, inputs: Floats) -> list[Plot]:
    return [
        cycle_plot(
            f"Batten {name}",
            _QUANTITIES[name],
            np.degrees(inputs),
            {"these gears": shaped, "round gears": steady},
        )
        for name, (shaped, steady) in _swings(running, inputs).items()
    ]
