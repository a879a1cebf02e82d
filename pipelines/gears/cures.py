"""Changes that may make a train's teeth run, best first."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from centrode.geometry.model.errors import Change
from centrode.pipelines.gears.closed import tooth_step
from centrode.pipelines.gears.design import Geared
from centrode.pipelines.gears.sizing import Layout, with_module
from centrode.toothing.blanks import FEWEST_CUTTER_TEETH, largest_cutter

# Finer teeth might cure more, but each trial would keep the user waiting.
_MOST_TEETH_TRIED = 500
# The radius of the sharpest bend, in modules, from which teeth mostly run. More advises finer.
_SAFE_NOSE = 5.5
# Sizes in common use, to try as cures.
_MODULES = (50, 32, 20, 12, 8, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)


def candidates(design: Geared, layout: Layout) -> Iterator[Change]:
    """Each change of the teeth with the rolling method, which suits any curve that another does."""
    method = {} if design.teeth.method == "rolling" else {"teeth.method": "rolling"}
    if method:
        yield method
    if layout.wish:
        yield from ({**method, **change} for change in islice(layout.wish.cures(), 2))
    if design.gears[-1].rack and not layout.train.curves[0].closed:
        yield {**method, "drive.travel": 360}  # a whole pinion has no ends to overlap
    if design.given("tolerance"):
        yield {**method, "tolerance": None}
    yield from ({**method, **change} for change in _other_teeth(design, layout))


def smaller_shifts(shift: float) -> Iterator[Change]:
    """Usual ones on the same side of 0; then the one that the curve needs, and any that runs."""
    sizes = [math.copysign(size, shift) for size in (0.8, 0.6, 0.4, 0.2) if size < abs(shift)]
    yield from ({"gears.0.profile_shift": each} for each in (*sizes, "auto", None))


def _other_teeth(design: Geared, layout: Layout) -> Iterator[Change]:
    """A cutter that fits, a free hand to mend, another pressure angle, then ever smaller teeth."""
    first, *later = design.gears
    if isinstance(first.profile_shift, float):
        yield from smaller_shifts(first.profile_shift)
    fitting = min(largest_cutter(curve, layout.module) for curve in layout.train.curves)
    if (design.teeth.cutter_teeth or 0) > fitting >= FEWEST_CUTTER_TEETH:
        yield {"teeth.cutter_teeth": fitting}
    for key in design.teeth.given("addendum", "cutter_teeth", "dedendum", "backlash"):
        yield {f"teeth.{key}": None}
    if design.teeth.pressure_angle != 25:
        yield {"teeth.pressure_angle": 25}
    finest = max(curve.length for curve in layout.train.curves) / (np.pi * _MOST_TEETH_TRIED)
    least = float(np.clip(finest / layout.module, 0.1, 0.45))
    smaller = _likeliest_first([m for m in _MODULES if least < m / layout.module < 0.85], layout)
    if any(gear.teeth for gear in later):
        return  # counts that were chosen together cannot be changed one by one
    if first.teeth:
        step = tooth_step(design)
        counts = (step * math.ceil(first.teeth * layout.module / m / step) for m in smaller)
        for count in dict.fromkeys(counts):
            yield {"gears.0.teeth": count}
    else:
        yield from (with_module(design.teeth, module) for module in smaller)


def _likeliest_first(modules: list[float], layout: Layout) -> list[float]:
    """A sharp nose in a hollow is seldom cured by small steps, and each takes half a second."""
    curves = layout.train.curves
    nose = 1 / max(curve.curvatures.max() for curve in curves)
    if nose > _SAFE_NOSE * layout.module or min(c.curvatures.min() for c in curves) >= 0:
        return modules
    likely = [module for module in modules if nose > _SAFE_NOSE * module]
    return list(dict.fromkeys([*likely[::2], *likely[-1:], *modules]))
