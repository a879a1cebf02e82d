"""Lays out a train's pitch curves, sized to carry whole teeth."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from centrode.geometry.arrays import Points
from centrode.pipelines.curves.shapes import Shape
from centrode.pipelines.curves.sources import shapes_of
from centrode.pipelines.gears.closed import closed_layout
from centrode.pipelines.gears.design import GearDrive, Geared, GearTrain
from centrode.pipelines.gears.sectors import sector_layout
from centrode.pipelines.gears.sizing import CURVE_KEY, Layout


def layouts(design: Geared) -> Iterator[Layout]:
    """The layout; for an outline with corners, one for each rounding of them."""
    first = design.gears[0]
    assert first.curve is not None
    drive = design.drive if isinstance(design, GearTrain) else GearDrive()
    for shape in shapes_of(
        design,
        first.curve,
        CURVE_KEY,
        tooth_size=lambda length: (
            length / np.pi / first.teeth if first.teeth else design.teeth.asked_module
        ),
        turns=float(design.first_ratio or 1),
        partial_turn=bool(drive.travel),
    ):
        layout = (
            sector_layout(design, shape, drive) if drive.travel else closed_layout(design, shape)
        )
        yield replace(layout, is_rounded=isinstance(shape, Shape) and shape.is_rounded)


def pitch_curves(layout: Layout) -> list[Points]:
    """Each curve in its place, coarsely."""
    placed = zip(layout.train.curves, layout.train.centres, strict=True)
    return [curve.point(np.linspace(0, curve.length, 361)) + centre for curve, centre in placed]
