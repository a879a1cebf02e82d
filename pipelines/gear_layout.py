"""Lays out a train's pitch curves, sized to carry whole teeth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from operator import mul

import numpy as np

from centrode.geometry.arrays import Floats, Points, turn
from centrode.geometry.check import Check
from centrode.geometry.conjugate import (
    Stage,
    Train,
    asymmetry,
    closed_stage,
    closing_distance,
    open_stage,
)
from centrode.geometry.curve import SAMPLES, PitchCurve
from centrode.geometry.errors import DesignError, InfeasibleError
from centrode.geometry.result import Plot
from centrode.pipelines import limits
from centrode.pipelines.advice import rounded_down
from centrode.pipelines.curve_sources import shapes_of
from centrode.pipelines.design.gears import GearDrive, Geared, GearTrain, as_fraction
from centrode.pipelines.shapes import (
    TURN,
    MotionLaw,
    Shape,
    closed_radius,
    closed_speed,
    forward_speed,
    positive_radius,
)

_KEY = "gears.0.curve"
_RUN_ON = 3  # pitches of curve that a sector's end teeth need beyond its travel
_SLACK_DEG = 0.6  # by which a table may stop short, as one with rounded angles does


@dataclass(frozen=True, eq=False)
class Layout:
    train: Train
    module: float
    scale: float
    cycle_deg: float
    checks: tuple[Check, ...]
    plots: tuple[Plot, ...]

    @property
    def figures(self) -> dict[str, float]:
        distance = self.train.stages[0].centre_distance
        return {"module": self.module, "scale": self.scale, "centre_distance": distance}


def layouts(design: Geared) -> Iterator[Layout]:
    """The layout; for a drawn outline, one for each rounding of its corners."""
    first, second = design.gears[:2]
    assert first.curve is not None
    drive = design.drive if isinstance(design, GearTrain) else GearDrive()
    for shape in shapes_of(
        design,
        first.curve,
        _KEY,
        tooth_size=lambda length: (
            length / np.pi / first.teeth if first.teeth else design.teeth.asked_module
        ),
        turns=float(as_fraction(second.ratio)),
        sector=bool(drive.travel),
    ):
        yield _sectors(design, shape, drive) if drive.travel else _closed(design, shape)


def _closed(design: Geared, shape: Shape | MotionLaw) -> Layout:
    ratios = [as_fraction(gear.ratio) for gear in design.gears[1:]]
    speeds = list(accumulate(ratios, mul))
    turns = math.lcm(*(speed.denominator for speed in speeds))
    if turns > limits.CYCLE_TURNS:
        raise DesignError(
            f"with these ratios the train repeats only after {turns} turns of the input; "
            f"the limit is {limits.CYCLE_TURNS}.",
            "gears",
        )
    curve = _first_curve(design, shape, ratios[0])
    teeth = _whole_teeth(design, curve.length, math.lcm(*(speed.numerator for speed in speeds)))
    counts = [teeth, *(int(teeth / speed) for speed in speeds)]
    for name, count, ratio in zip(design.gear_names, counts, [*ratios, Fraction(1)], strict=True):
        _require_count(name, count, count * ratio.denominator)
    module, scale, check = _sized(design, curve.length / teeth, f"{teeth} whole teeth")

    stages: list[Stage] = []
    curve = curve.scaled(scale)
    for name, gear, ratio in zip(design.gear_names, design.gears[1:], ratios, strict=False):
        error = asymmetry(curve, ratio.numerator) if ratio.numerator > 1 else 0
        if error > design.tolerance / 2:
            raise InfeasibleError(
                f"For a ratio of {ratio}, the curve of '{name}' must have {ratio.numerator}-fold "
                f"symmetry, but its radius differs by up to {error:.3g} mm from one repeat to the "
                f"next. Give it a multiple of {ratio.numerator} lobes, or choose a ratio such as "
                f'"1/{max(ratio.denominator, 2)}".'
            )
        stages.append(
            closed_stage(curve, np.radians(gear.direction), ratio, internal=gear.internal)
        )
        curve = stages[-1].mate
    return Layout(Train(stages), module, scale, 360 * turns, (*shape.checks, check), shape.plots)


def _first_curve(design: Geared, shape: Shape | MotionLaw, ratio: Fraction) -> PitchCurve:
    mate, folds = design.gears[1], ratio.numerator
    angles = np.linspace(0, TURN, folds * -(-SAMPLES // folds) + 1)
    if isinstance(shape, Shape):
        if shape.centre_distance:
            raise DesignError(
                "closed gears fix their own centre distance; this is for laws and sectors.",
                f"{_KEY}.centre_distance",
            )
        radius = closed_radius(shape, angles, _KEY)[:-1]
    else:
        # The driver touches its mate at its own angle (direction − input), so read it backwards.
        speed = closed_speed(shape, angles, float(ratio), _KEY)[:0:-1]
        if mate.internal and speed.max() >= 1:
            raise InfeasibleError(
                "A ring gear cannot turn as fast as its pinion, as this law asks."
            )
        radius = _distance_of(shape) * speed / (1 - speed if mate.internal else 1 + speed)
        angles = angles + np.radians(mate.direction) + np.pi * mate.internal
    # Measured lobes never repeat exactly; within the fit's own error, take their mean.
    repeated = np.tile(radius.reshape(folds, -1).mean(axis=0), folds)
    if np.abs(repeated - radius).max() <= 3 * shape.uncertainty:
        radius = repeated
    return PitchCurve.through(radius * turn(angles[:-1]))


def _distance_of(shape: Shape | MotionLaw) -> float:
    if shape.centre_distance is None:
        raise DesignError("a motion law needs this value.", f"{_KEY}.centre_distance")
    return shape.centre_distance


def _whole_teeth(design: Geared, perimeter: float, multiple: int) -> int:
    teeth = design.gears[0].teeth
    if teeth is None:
        return multiple * max(1, round(perimeter / (np.pi * design.teeth.asked_module) / multiple))
    if teeth % multiple:
        below = teeth - teeth % multiple
        raise InfeasibleError(
            f"With these ratios {teeth} teeth give a later gear part of a tooth. "
            f"The count must be a multiple of {multiple}, such as {below + multiple}."
        )
    return teeth


def _require_count(name: str, teeth: int, meshes: int) -> None:
    if not limits.FEWEST_TEETH <= teeth <= limits.MOST_TEETH:
        raise DesignError(
            f"'{name}' would have {teeth} teeth; the limits are {limits.FEWEST_TEETH} and "
            f"{limits.MOST_TEETH}. Change the module or the curve's size.",
            "teeth.module",
        )
    if meshes > limits.MESHES_A_CYCLE:
        raise DesignError(
            f"'{name}' and its mate repeat only after {meshes} teeth have met; "
            f"the limit is {limits.MESHES_A_CYCLE}.",
            "gears",
        )


def _sized(design: Geared, pitch: float, purpose: str) -> tuple[float, float, Check]:
    """The module and scale that give the typed curve this pitch, and a note of what changed."""
    asked = design.teeth.asked_module
    if design.teeth.keep == "module":
        module, scale = asked, asked * np.pi / pitch
        note = f"For {purpose} of module {asked:g}, the curves were scaled by {scale:.6f}."
    else:
        module, scale = pitch / np.pi, 1.0
        note = f"For {purpose} on the curve as given, the module was set to {module:.6f}."
    if design.teeth.backlash > 0.6 * module:
        raise DesignError(
            f"{design.teeth.backlash:g} mm leaves too little of a tooth of module {module:.3g}; "
            f"at most {0.6 * module:.3g} is accepted.",
            "teeth.backlash",
        )
    return module, scale, Check("whole_teeth", "pass", module, None, note)


def _sectors(design: Geared, shape: Shape | MotionLaw, drive: GearDrive) -> Layout:
    direction, travel = np.radians([design.gears[1].direction, drive.travel or 0])
    first_deg, range_note = _range_read(shape, drive, design.gears[1].direction)
    speed_at, distance = _sector_speed(design, shape, np.radians(first_deg), travel)
    inputs = np.linspace(0, travel, SAMPLES)
    speed = speed_at.speed(inputs)
    rolled = np.abs(np.diff(distance * speed / (1 + speed) * turn(inputs))).sum()
    teeth, pitch = design.gears[0].teeth, np.pi * design.teeth.asked_module
    if teeth:
        pitch = rolled / (teeth - 1)
    count = round(rolled / pitch) + 1
    _require_count(design.gear_names[0], max(count, limits.FEWEST_TEETH), count)
    module, scale, check = _sized(design, pitch, f"{count} teeth")

    # Past each end the ratio runs on smoothly and levels off, whatever the law would do there.
    ends, step = speed[[0, -1]], inputs[1]
    growth = np.gradient(np.log(speed), step, edge_order=2)[[0, -1]]
    level = 0.7 / np.maximum(np.abs(growth), 1)
    before, after = 1.3 * _RUN_ON * pitch * (1 + ends) / (distance * ends)
    inputs = np.linspace(travel + after, -before, SAMPLES)
    inside = inputs.clip(0, travel)
    end = (inputs > 0).astype(int)
    speed = speed_at.speed(inside)
    speed *= np.exp(growth[end] * level[end] * np.tanh((inputs - inside) / level[end]))
    radius = scale * distance * speed / (1 + speed)
    curve = PitchCurve.through(radius * turn(direction - inputs), closed=False)
    start = float(curve.station(curve.angles[-1] - before))
    stage = open_stage(curve, start, direction, scale * distance, travel)
    checks = (*shape.checks, range_note, *([check] if teeth else []))
    return Layout(
        Train([stage]), module, scale, round(float(np.degrees(travel)), 9), checks, shape.plots
    )


def _range_read(
    shape: Shape | MotionLaw, drive: GearDrive, direction_deg: float
) -> tuple[float, Check]:
    """The curve's own angle at input 0, in degrees, and a note of the range that is read."""
    is_law, travel = isinstance(shape, MotionLaw), drive.travel or 0
    # A gear that turns forward brings ever lower angles of its own to the line of centres.
    usual, run = (0, travel) if is_law else (direction_deg, -travel)
    first = usual if drive.start is None else drive.start
    if shape.span:
        low, high = np.degrees(shape.span)
        if not is_law:
            first += 360 * round(((low + high) / 2 - first - run / 2) / 360)
        if high - low < travel - _SLACK_DEG:
            raise DesignError(
                f"its table covers {low:.4g}° to {high:.4g}°, less than the travel of {travel:g}°.",
                _KEY,
                cures=[{"drive.travel": rounded_down(high - low + 1e-9), "drive.start": None}],
            )
        if (
            min(first, first + run) < low - _SLACK_DEG
            or max(first, first + run) > high + _SLACK_DEG
        ):
            if drive.start is not None:
                raise DesignError(
                    f"the table covers {low:.4g}° to {high:.4g}°, but would be read from "
                    f"{drive.start:g}° to {drive.start + run:g}°.",
                    "drive.start",
                    cures=[{"drive.start": None}],
                )
            first = round(low if is_law else high, 9)
    note = f"The {'law' if is_law else 'radius'} is read from {first:g}° to {first + run:g}°."
    if not is_law and (turned := (direction_deg - first) % 360):
        note += f" The curve is turned by {turned:g}° on its part, to meet the mate at input 0."
    return first, Check("range", "pass", first, None, f"{note} drive.start moves the range.")


def _sector_speed(
    design: Geared, shape: Shape | MotionLaw, first: float, travel: float
) -> tuple[MotionLaw, float]:
    """Any curve as a law over its travel, and the centre distance."""
    inputs = np.linspace(0, travel, SAMPLES)
    if isinstance(shape, MotionLaw):
        forward_speed(shape, first + inputs, _KEY)
        return MotionLaw(lambda angles: shape.speed(first + angles)), _distance_of(shape)
    distance = shape.centre_distance
    if distance is None:
        angles = np.linspace(0, TURN, SAMPLES + 1)
        try:
            whole = PitchCurve.through((closed_radius(shape, angles, _KEY) * turn(angles))[:-1])
        except DesignError:
            raise DesignError(
                "a sector whose curve does not close needs this value.", f"{_KEY}.centre_distance"
            ) from None
        distance = closing_distance(whole, as_fraction(design.gears[1].ratio))
    largest = positive_radius(shape, first - inputs, _KEY).max()
    if largest >= distance:
        raise DesignError(
            f"must exceed the largest radius, {largest:.4g} mm.", f"{_KEY}.centre_distance"
        )

    def speed(angles: Floats) -> Floats:
        radius = shape.radius(first - angles)
        return radius / (distance - radius)

    return MotionLaw(speed), distance


def pitch_curves(layout: Layout) -> list[Points]:
    """Each curve in its place, coarsely."""
    placed = zip(layout.train.curves, layout.train.centres, strict=True)
    return [curve.point(np.linspace(0, curve.length, 361)) + centre for curve, centre in placed]
