"""How a cam is changed by hand, in the studio."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from centrode.geometry.model.handle import Handle, Slide
from centrode.geometry.model.result import Result
from centrode.pipelines.cams.design import Cam


def handles(design: Cam, result: Result) -> Iterator[Handle]:
    """Where two segments meet, on the plot of the follower; and a lever's pivot.

    Whatever one segment gains another loses, so the motion still closes in one turn.
    """
    plot, segments = result.plots[0], design.motion
    moving = [k for k, segment in enumerate(segments) if segment.move]
    up = -1j if design.swings else 1j  # a lever's angle is plotted counter-clockwise
    overs = [segment.over or 0 for segment in segments]
    for index, angle in enumerate(accumulate(overs[:-1])):
        slides = [
            Slide(f"motion.{k}.over", overs[k], rate, least=min(overs[k], 1))
            for k, rate in ((index, 1), (index + 1, -1))
        ]
        before, after = [k for k in moving if k <= index], [k for k in moving if k > index]
        if before and after:
            pair = (before[-1], up), (after[0], -up)
            slides += [Slide(f"motion.{k}.move", segments[k].move, rate) for k, rate in pair]
        at = complex(angle, np.interp(angle, plot.series[0].x, plot.series[0].y))
        yield Handle(f"End of segment {index + 1}", at, 1 + 0.1j, tuple(slides), plot)
    if design.swings:
        slide = Slide("follower.pivot_distance", design.pivot, 1)
        yield Handle("Pivot of lever", complex(design.pivot), 0.5 + 0.5j, (slide,))
