"""Gear trains, and the speed of a comb or tool on the last shaft."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from centrode.export.wording import label_of
from centrode.geometry.arrays import Floats, Points
from centrode.geometry.extremes import greatest, least
from centrode.geometry.model.check import Check, judge
from centrode.geometry.model.parts import Assembly, Body, Shaft
from centrode.geometry.model.result import (
    MotionOnly,
    Plot,
    Result,
    Series,
    Table,
    cycle_plot,
    input_rows,
)
from centrode.pipelines.gears.cutting import Uncuttable, cut_gears
from centrode.pipelines.gears.design import GearTrain
from centrode.pipelines.gears.layout import layouts, pitch_curves
from centrode.pipelines.gears.parts import UNITS, Gearing, finish_gears
from centrode.pipelines.gears.sizing import Layout

_MOST_SAMPLES = 500_000
_WINDOW_SAMPLES = 3601  # more than a pitch curve has in a turn, so that no dip fits between two


def sketch(design: GearTrain) -> list[Points]:
    return pitch_curves(next(layouts(design)))


def prove(design: GearTrain) -> Result:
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
        **(_of_several_meshes(design, gears) if len(gears.meshes) > 1 else {}),
    )


def _of_several_meshes(design: GearTrain, gears: Gearing) -> dict[str, Any]:
    """What each figure is of, and a table of each mesh's own."""
    names, keys = design.gear_names, list(gears.meshes[0])
    pairs = [" / ".join(pair) for pair in pairwise(names)]
    scopes = {f"centre_distance_{n}".removesuffix("_1"): p for n, p in enumerate(pairs, 1)}
    scopes |= dict.fromkeys(["ratio_min", "ratio_max"], "whole train")
    scopes |= dict.fromkeys(gears.figures, "worst gear") | dict.fromkeys(keys, "worst mesh")
    units = {key: UNITS.get(key, "°" if key.endswith("_deg") else "mm") for key in keys}
    rows: Iterable[tuple[str | float, ...]] = (
        (label_of(key), *(f"{mesh[key]:.4f}" for mesh in gears.meshes), units[key]) for key in keys
    )
    table = Table("Each mesh", ("", *pairs, ""), tuple(rows))
    return {"scopes": scopes, "tables": (table,)}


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
    (slowest, _), (fastest, peak) = _extreme_ratios(layout, rows)
    figures = layout.figures | {"ratio_min": slowest, "ratio_max": fastest}
    units = UNITS | {"ratio_min": "", "ratio_max": ""}
    if drive.tip_radius:
        steady = _steady_tip_speed(design)
        motion["tip_speed"] = steady * overall[-1]
        tip_figures, checks, marks = _working_window(design, layout, peak)
        tip_figures = {
            "tip_speed_max": steady * fastest,
            "tip_speed_min": steady * slowest,
            **tip_figures,
        }
        speed_plot = Plot(
            "Tip speed", "m/s", (Series("tip speed", rows, motion["tip_speed"]), *marks)
        )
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
        shafts=tuple(map(Shaft, names, layout.train.centres)),
        period_deg=None if drive.travel else layout.cycle_deg,
    )


def _extreme_ratios(layout: Layout, rows: Floats) -> tuple[tuple[float, float], ...]:
    """The least and greatest ratio of the whole train, each with its input angle."""
    # A fast gear late in the train may pass several of its lobes from one row to the next.
    fastest = np.cumprod(layout.train.motion(np.radians(rows))[1], axis=0)[:-1].max(initial=1)
    count = min(int(np.ceil(fastest)) * (len(rows) - 1), _MOST_SAMPLES) + 1
    inputs = np.linspace(0, np.radians(rows[-1]), count)
    return tuple(find(layout.train.ratio, inputs) for find in (least, greatest))


def _steady_tip_speed(design: GearTrain) -> float:
    """In m/s, if the last gear turned as fast as the first."""
    return design.drive.rpm * np.pi / 30 * (design.drive.tip_radius or 0) / 1000


def _working_window(
    design: GearTrain, layout: Layout, peak: float
) -> tuple[dict[str, float], list[Check], list[Series]]:
    """The tip speed in a window of the last gear's turn, centred where the input is at `peak`."""
    if not design.drive.work_angle:
        return {}, [], []
    train, half = layout.train, np.radians(design.drive.work_angle) / 2
    last = train.motion(np.array([peak]))[0][-1] + np.linspace(-half, half, _WINDOW_SAMPLES)
    window = np.sort(train.input_angle(len(train.stages), last))
    speed = _steady_tip_speed(design) * train.ratio(window)
    inputs, few = np.degrees(window) % layout.cycle_deg, slice(None, None, _WINDOW_SAMPLES // 45)
    return (
        {"tip_speed_entry": speed[0], "tip_speed_exit": speed[-1]},
        [_rise_then_fall(speed, inputs)],
        [Series("working window", inputs[few], speed[few], "dots")],
    )


def _rise_then_fall(speed: Floats, inputs: Floats) -> Check:
    steps = np.diff(speed)
    moving = np.flatnonzero(np.abs(steps) > 1e-9 * speed.max())
    turns = moving[1:][np.diff(np.sign(steps[moving])) != 0]
    if len(turns) == 0:
        remedy = "Make the first gear less round."
        return judge("rise_then_fall", 0, "The tip speed is constant", remedy, fail_below=1)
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
