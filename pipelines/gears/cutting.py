"""Puts teeth on a design's gears; where they do not run, finds a change with which they do."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from centrode.geometry.model.errors import CentrodeError, Change, InfeasibleError
from centrode.pipelines.advice import advising
from centrode.pipelines.design.changes import changed
from centrode.pipelines.gears.closed import tooth_step
from centrode.pipelines.gears.design import STEEPEST_CUTTER_DEG, USUAL_DEDENDUM, Geared
from centrode.pipelines.gears.layout import layouts
from centrode.pipelines.gears.sizing import Layout, with_module
from centrode.pipelines.making.hubs import hole_reach
from centrode.toothing.blanks import FEWEST_CUTTER_TEETH, Blank, SectorTooWide, largest_cutter
from centrode.toothing.gear import CutGear
from centrode.toothing.prototype import MeshRun
from centrode.toothing.shaper import ToothForm
from centrode.toothing.train import cut_train, second_tries

_NEAR_MISS = 0.025  # modules by which a mate lags
_CONSTANT_ANGLE_SHARE = 0.85  # of the pressure angle: the steepest slope that the method can cut
# Finer teeth might cure more, but each trial would keep the user waiting.
_MOST_TEETH_TRIED = 500
# Sizes in common use, to try as cures.
_MODULES = (50, 32, 20, 12, 8, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)


@dataclass(frozen=True, eq=False)
class Cutout:
    """Gears with teeth, and how they ran."""

    layout: Layout
    gears: list[CutGear]
    runs: list[MeshRun]
    cures: Iterable[Change] = ()  # for teeth that do not run

    @property
    def sound(self) -> bool:
        """Whether every mesh runs."""
        return all(run.sound for run in self.runs)


class Uncuttable(InfeasibleError):
    """The pitch curves exist, but these teeth cannot be put on them."""

    def __init__(self, message: str, layout: Layout) -> None:
        super().__init__(message, layout)
        self.layout = layout


def cut_gears(design: Geared) -> Cutout:
    """The gears, whether they run or not."""
    try:
        cutout = _cut(design, persist=True)
    except Uncuttable as error:
        error.cures = _cures(design, error.layout)
        raise
    return replace(cutout, cures=_cures(design, cutout.layout))


def _cut(design: Geared, *, persist: bool) -> Cutout:
    """A drawn outline has several layouts, ever rounder; the first that runs is taken."""
    outcomes: list[Cutout | Uncuttable] = []
    for layout in layouts(design):
        # Where corners are rounded anyway, a little more rounding is the better cure.
        try:
            cutout = _cut_layout(design, layout, persist=persist and not layout.is_rounded)
        except InfeasibleError as error:
            outcomes.append(Uncuttable(str(error), layout))
            continue
        if cutout.sound:
            return cutout
        outcomes.append(cutout)
    if isinstance(outcomes[-1], Uncuttable):
        raise outcomes[-1]
    return outcomes[-1]


def _cut_layout(design: Geared, layout: Layout, *, persist: bool) -> Cutout:
    stages, form = layout.train.stages, _tooth_form(design, layout)
    blanks, may_shorten = list(_blanks(design, layout, form)), not design.teeth.given("addendum")
    with advising(SectorTooWide, "Shorten drive.travel."):
        first = Cutout(layout, *cut_train(stages, blanks, form, may_shorten=may_shorten))
    lag = max(run.lag.max() for run in first.runs)
    if first.sound or not persist or lag > _NEAR_MISS * form.module:
        return first
    shallow = may_shorten and not design.teeth.given("dedendum")
    tries = second_tries(stages, blanks, form, may_shorten=may_shorten, may_cut_shallow=shallow)
    cutouts = (Cutout(layout, gears, runs) for gears, runs in tries)
    return next((cutout for cutout in cutouts if cutout.sound), first)


def _tooth_form(design: Geared, layout: Layout) -> ToothForm:
    teeth, module = design.teeth, layout.module
    for name, curve in zip(design.gear_names, layout.train.curves, strict=True):
        steepest = np.abs(curve.slopes).argmax()
        slope = np.degrees(abs(curve.slopes[steepest]))
        where = f"{slope:.1f}° at {np.degrees(curve.angles[steepest]) % 360:.0f}°"
        # Under constant-angle a flank's radius of curvature goes with sin(α − |μ|).
        if (
            teeth.method == "constant-angle"
            and slope > _CONSTANT_ANGLE_SHARE * teeth.pressure_angle
        ):
            is_near = slope <= _CONSTANT_ANGLE_SHARE * STEEPEST_CUTTER_DEG
            raise InfeasibleError(
                f"The constant-angle method needs slopes well below the pressure angle, but the "
                f"curve of '{name}' slopes {where}. The ways out are the \"rolling\" method, "
                + ("or a larger pressure_angle." if is_near else "or a gentler curve.")
            )
        if teeth.method == "rolling" and slope + teeth.pressure_angle >= 89:
            raise InfeasibleError(
                f"The curve of '{name}' slopes {where}. With the pressure angle that makes a "
                "right angle, at which a flank cannot drive."
            )
    return ToothForm(
        module,
        np.radians(teeth.pressure_angle),
        teeth.method,
        layout.size.backlash,
        (teeth.addendum or 1) * module,
        (teeth.dedendum or USUAL_DEDENDUM) * module,
        design.tolerance,
    )


def _blanks(design: Geared, layout: Layout, form: ToothForm) -> Iterator[Blank]:
    for name, spec, curve in zip(design.gear_names, design.gears, layout.train.curves, strict=True):
        solid = np.abs(curve.points).min() - 1.3 * form.dedendum
        if solid <= 0:
            where = np.degrees(curve.angles[np.abs(curve.points).argmin()]) % 360
            raise InfeasibleError(f"At {where:.0f}° the roots of '{name}' would reach its axis.")
        hub = min(max(solid / 2, hole_reach(spec) + 3 * form.module), solid)
        yield Blank(name, design.teeth.cutter_teeth, hub)


def _cures(design: Geared, layout: Layout) -> Iterator[Change]:
    """Those changes with which the teeth run at the first cut, which is quick to find out."""
    for change in _candidates(design, layout):
        with suppress(CentrodeError):
            if _cut(changed(design, change), persist=False).sound:
                yield change


def _candidates(design: Geared, layout: Layout) -> Iterator[Change]:
    """Each change of the teeth with the rolling method, which suits any curve that another does."""
    method = {} if design.teeth.method == "rolling" else {"teeth.method": "rolling"}
    if method:
        yield method
    if design.given("tolerance"):
        yield {**method, "tolerance": None}
    yield from ({**method, **change} for change in _other_teeth(design, layout))


def _other_teeth(design: Geared, layout: Layout) -> Iterator[Change]:
    """A cutter that fits, a free hand to mend, another pressure angle, then ever smaller teeth."""
    first, *later = design.gears
    fitting = min(largest_cutter(curve, layout.module) for curve in layout.train.curves)
    if (design.teeth.cutter_teeth or 0) > fitting >= FEWEST_CUTTER_TEETH:
        yield {"teeth.cutter_teeth": fitting}
    for key in design.teeth.given("addendum", "cutter_teeth", "dedendum", "backlash"):
        yield {f"teeth.{key}": None}
    if design.teeth.pressure_angle != 25:
        yield {"teeth.pressure_angle": 25}
    finest = max(curve.length for curve in layout.train.curves) / (np.pi * _MOST_TEETH_TRIED)
    least = float(np.clip(finest / layout.module, 0.1, 0.45))
    smaller = [m for m in _MODULES if least < m / layout.module < 0.85]
    if any(gear.teeth for gear in later):
        return  # counts that were chosen together cannot be changed one by one
    if first.teeth:
        step = tooth_step(design)
        counts = (step * math.ceil(first.teeth * layout.module / m / step) for m in smaller)
        for count in dict.fromkeys(counts):
            yield {"gears.0.teeth": count}
    else:
        yield from (with_module(design.teeth, module) for module in smaller)
