"""Handles for the curves that have any: windows and poses, and the pivot of a drawing."""

from collections.abc import Iterator

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.model.handle import Handle, Slide
from centrode.geometry.model.parts import Part
from centrode.geometry.model.result import Plot, cycle_plot
from centrode.pipelines.design import curves
from centrode.pipelines.design.base import Design


def wish_handles(
    curve: curves.Speeds, key: str, speeds: Plot, output: str, travel: Floats, unit: str
) -> Iterator[Handle]:
    """`speeds` plots the ratio; `travel` is that of the `output` part at the same inputs."""
    inputs, ratios = speeds.series[0].x, speeds.series[0].y
    step = 1 + 1j * 10.0 ** np.floor(np.log10(np.abs(ratios).mean() / 30))
    for index, hold in enumerate(curve.hold):
        start, stop, ratio = (
            Slide(f"{key}.hold.{index}.{name}", getattr(hold, name), rate)
            for name, rate in (("start", 1), ("stop", 1), ("ratio", 1j))
        )
        for name, share, slides in (
            ("", 0.5, (start, stop, ratio)),
            (", start", 0, (start,)),
            (", stop", 1, (stop,)),
        ):
            x = hold.start + share * hold.width
            at = complex(x if 0 <= x <= inputs[-1] else x % 360, hold.ratio)
            reach = hold.width / 2 * (not name)
            yield Handle(f"Window {index + 1}{name}", at, step, slides, speeds, reach=reach)
    poses = cycle_plot("Output against input", unit, inputs, {output: np.abs(travel)})
    for index, (x, given) in enumerate(curve.through):
        # One with a unit is text; the motion passes through it all the same.
        y = float(np.interp(x, inputs, np.abs(travel))) if isinstance(given, str) else given
        pose = Slide(f"{key}.through.{index}.0", x, 1), Slide(f"{key}.through.{index}.1", y, 1j)
        yield Handle(f"Pose {index + 1}", complex(x, y), 1 + 1j, pose, poses)


def pivot_handle(design: Design, curve: curves.Outline, key: str, part: Part) -> Handle:
    """For a part that shows its drawing scaled, but not turned."""
    from centrode.pipelines.curves.drawn import pivot_in

    assert part.pitch_curve is not None
    (x, y), drawing = pivot_in(design, curve, key)
    shrink = (
        drawing.outline.length / np.abs(np.diff(part.pitch_curve, append=part.pitch_curve[0])).sum()
    )
    up = -1j if drawing.y_down else 1j
    given = curve.pivot is not None
    slides = (
        Slide(f"{key}.pivot.0", x, shrink, given),
        Slide(f"{key}.pivot.1", y, up * shrink, given),
    )
    return Handle(f"Pivot of {part.name}", part.centre, 0.5 + 0.5j, slides)
