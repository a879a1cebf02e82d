"""Gear trains."""

from collections.abc import Iterable

import numpy as np

from centrode.geometry.arrays import Points
from centrode.geometry.model.assembly import Body, Shaft
from centrode.geometry.model.figure import Figure
from centrode.geometry.model.result import (
    MotionOnly,
    Result,
    Table,
    cycle_plot,
    input_rows,
)
from centrode.pipelines.gears.cutting import Uncuttable, cut_gears
from centrode.pipelines.gears.design import GearTrain
from centrode.pipelines.gears.layout import layouts, pitch_curves
from centrode.pipelines.gears.parts import NO_GEARS, Gearing, finish_gears
from centrode.pipelines.gears.sizing import Layout
from centrode.pipelines.gears.speeds import speeds_of
from centrode.pipelines.results import result_of


def sketch(design: GearTrain) -> list[Points]:
    """Every pitch curve in its place."""
    return pitch_curves(next(layouts(design)))


def prove(design: GearTrain) -> Result:
    """Lays out the curves, cuts their teeth, and runs each mesh."""
    try:
        cutout = cut_gears(design)
    except Uncuttable as error:
        raise MotionOnly(str(error), _result(design, error.layout), cures=error.cures) from None
    return _result(design, cutout.layout, finish_gears(design, cutout))


def _result(design: GearTrain, layout: Layout, gears: Gearing = NO_GEARS) -> Result:
    """Without gears, it holds all that follows from the pitch curves alone."""
    names, rows = design.gear_names, input_rows(layout.cycle_deg)
    angles, ratios = layout.train.motion(np.radians(rows))
    speeds = speeds_of(design, layout, rows, np.cumprod(ratios, axis=0))
    stages = {f"{b} over {a}": r for a, b, r in zip(names, names[1:], ratios, strict=False)}

    def of(scope: str, figures: Iterable[Figure]) -> list[Figure]:
        return [figure.of(scope if len(names) > 2 else "") for figure in figures]

    pairs = zip(design.pair_names, layout.distances, strict=True)
    return result_of(
        design,
        rpm=design.drive.rpm,
        parts=gears.parts,
        bodies=map(Body, gears.parts, gears.tracks),
        shafts=map(Shaft, names, layout.train.centres),
        figures=[
            *layout.sizes,
            *(figure for pair, distance in pairs for figure in of(pair, [distance])),
            *of("whole train", speeds.ratios),
            *speeds.of_the_tip,
            *of("worst mesh", gears.worst_mesh),
            *of("worst gear", gears.worst_teeth),
        ],
        checks=[*gears.checks, *speeds.checks],
        motion={
            "input_deg": rows,
            **{f"{name}_deg": np.degrees(a) for name, a in zip(names, angles, strict=True)},
            **{f"ratio_{number}": ratio for number, ratio in enumerate(ratios, 1)},
            **speeds.columns,
        },
        outputs=names[-1:],
        plots=[cycle_plot("Speed ratio", "", rows, stages), speeds.plot, *gears.plots],
        tables=[_each_mesh(design, gears)] if len(gears.meshes) > 1 else [],
        period_deg=None if design.drive.travel else layout.cycle_deg,
    )


def _each_mesh(design: GearTrain, gears: Gearing) -> Table:
    rows = (
        (alike[0].label, *(f"{figure.value:.4f}" for figure in alike), alike[0].unit)
        for alike in zip(*gears.meshes, strict=True)
    )
    return Table("Each mesh", ("", *design.pair_names, ""), tuple(rows))
