"""Gear trains, and the speed of a comb or tool on the last shaft."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from centrode.geometry.arrays import Floats, Points
from centrode.geometry.check import Check, judge
from centrode.geometry.parts import Assembly, Body
from centrode.geometry.result import MotionOnly, Plot, Result, Series, cycle_plot, input_rows
from centrode.pipelines.design.gears import GearTrain
from centrode.pipelines.gear_cutting import Uncuttable, cut_gears
from centrode.pipelines.gear_layout import layouts, pitch_curves
from centrode.pipelines.gear_parts import UNITS, finish_gears
from centrode.pipelines.gear_sizing import Layout


def sketch(design: GearTrain) -> list[Points]:
    return pitch_curves(next(layouts(design)))


def build(design: GearTrain) -> Result:
    try:
        cutout = cut_gears(design)
    except Uncuttable as error:
        raise MotionOnly(str(error), _rolling(design, error.layout), cures=error.cures) from None
    gears, rolling = finish_gears(design, cutout), _rolling(design, cutout.layout)
    return replace(
        rolling,
        parts=tuple(gears.parts),
        figures={**rolling.figures, **gears.figures},
        checks=(*gears.checks, *rolling.checks),
        assembly=Assembly(tuple(map(Body, gears.parts, gears.tracks))),
        plots=(*rolling.plots, *gears.plots),
    )


def _rolling(design: GearTrain, layout: Layout) -> Result:
    """All that follows from the pitch curves alone."""
    drive, names, rows = design.drive, design.gear_names, input_rows(layout.cycle_deg)
    angles, ratios = layout.train.motion(np.radians(rows))
    motion = {"input_deg": rows}
    motion |= {f"{name}_deg": np.degrees(a) for name, a in zip(names, angles, strict=True)}
    motion |= {f"ratio_{number}": ratio for number, ratio in enumerate(ratios, 1)}
    overall = np.cumprod(ratios, axis=0)
    stages = {f"{b} over {a}": r for a, b, r in zip(names, names[1:], ratios, strict=False)}
    speeds = dict(zip(names[1:], drive.rpm * overall, strict=True))
    speed_plot, checks = cycle_plot("Shaft speed", "rpm", rows, speeds), list[Check]()
    figures = layout.figures | {"ratio_min": overall[-1].min(), "ratio_max": overall[-1].max()}
    units = UNITS | {"ratio_min": "", "ratio_max": ""}
    if drive.tip_radius:
        motion["tip_speed"] = overall[-1] * _steady_tip_speed(design)
        tip_figures, checks, speed_plot = _tip_speed(design, layout, rows, motion["tip_speed"])
        figures |= tip_figures
        units |= dict.fromkeys(tip_figures, "m/s")
    return Result(
        design.kind,
        design.name,
        (),
        figures,
        tuple(checks),
        motion,
        Assembly(()),
        design.tolerance,
        drive.rpm,
        units,
        (cycle_plot("Speed ratio", "", rows, stages), speed_plot),
    )


def _steady_tip_speed(design: GearTrain) -> float:
    """In m/s, if the last gear turned as fast as the first."""
    return design.drive.rpm * np.pi / 30 * (design.drive.tip_radius or 0) / 1000


def _tip_speed(
    design: GearTrain, layout: Layout, rows: Floats, tabled: Floats
) -> tuple[dict[str, float], list[Check], Plot]:
    drive, train = design.drive, layout.train
    steady = _steady_tip_speed(design)

    def speed(angles: Floats) -> Floats:
        return np.asarray(steady * np.prod(train.motion(angles)[1], axis=0))

    def extreme(sign: int) -> Floats:
        """The input angle of the greatest (1) or least (−1) speed, found between the rows."""
        near = np.radians(rows[(sign * tabled).argmax()] + np.array([-0.5, 0.5]))
        low, high = near.clip(0, np.radians(rows[-1])) if drive.travel else near
        found = minimize_scalar(
            lambda a: -sign * speed(np.array([a]))[0], bounds=(low, high), options={"xatol": 1e-7}
        )
        return np.array([found.x])

    peak = extreme(1)
    figures = {"tip_speed_max": speed(peak)[0], "tip_speed_min": speed(extreme(-1))[0]}
    series, checks = [Series("tip speed", rows, tabled)], []
    if drive.work_angle:
        half = np.radians(drive.work_angle) / 2
        last = train.motion(peak)[0][-1] + np.linspace(-half, half, 361)
        window = np.sort(train.input_angle(len(train.stages), last))
        working, inputs = speed(window), np.degrees(window) % layout.cycle_deg
        figures |= {"tip_speed_entry": working[0], "tip_speed_exit": working[-1]}
        series.append(Series("working window", inputs[::8], working[::8], "dots"))
        checks.append(_rise_then_fall(working, inputs))
    return figures, checks, Plot("Tip speed", "m/s", tuple(series))


def _rise_then_fall(speed: Floats, inputs: Floats) -> Check:
    steps = np.diff(speed)
    moving = np.flatnonzero(np.abs(steps) > 1e-9 * speed.max())
    turns = moving[1:][np.diff(np.sign(steps[moving])) != 0]
    if len(turns) == 0:
        return Check(
            "rise_then_fall",
            "fail",
            0,
            1,
            "The tip speed is constant. Make the first gear less round.",
        )
    troughs = turns[steps[turns] > 0]
    return judge(
        "rise_then_fall",
        len(turns),
        "In the working window the tip speed "
        + ("falls and rises again" if len(troughs) else "rises once, then falls, turning"),
        "Use a narrower work_angle, or a curve with fewer lobes.",
        fail_above=1,
        input_deg=inputs[troughs[0] if len(troughs) else turns[0]],
    )
