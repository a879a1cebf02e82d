"""Cuts every gear of a train so that it runs, mending tips where the prototype finds a foul."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from centrode.geometry.arrays import Flags, Floats, Ints, Points
from centrode.geometry.conjugate import Stage, Train
from centrode.geometry.contact import joined
from centrode.geometry.contour import Contour
from centrode.geometry.curve import PitchCurve
from centrode.geometry.model.errors import InfeasibleError
from centrode.geometry.polygons import self_crossing
from centrode.toothing.cutter import Cutter, make_cutter
from centrode.toothing.outline import gear_outline, tooth_of
from centrode.toothing.prototype import MeshRun, run_prototype
from centrode.toothing.shaper import Shaper, ToothForm
from centrode.toothing.spaces import Spaces, cut_spaces
from centrode.toothing.tips import Tips, shape_tips

USUAL_CUTTER_TEETH, FEWEST_CUTTER_TEETH = 12, 4
# A cutter needs a hollow this much wider than itself to roll out of its own cut.
_CUTTER_ROOM = 1.1
_LEAST_ROOT_CLEARANCE = 0.1  # modules
# What a tooth that fouls its mate is given, step by step: relief angle, and share of its height.
_RELIEF_ANGLES = np.radians([15, 25, 30, 35, 35, 35, 35, 35])
_HEIGHTS = np.array([1, 1, 0.88, 0.76, 0.64, 0.5, 0.35, 0.2])
# Where the first tooth lies, in pitches; and a shallower cut for the sharpest gear, in modules,
# which spares its flanks the undercut and leaves its mate with stub teeth.
_SECOND_TRIES = (
    (0.5, None), (0.25, None), (0.75, None), (0, 1.0), (0, 0.8), (0, 0.65), (0, 0.5), (0.5, 0.5),
)  # fmt: skip


class SectorTooWide(InfeasibleError):
    """Its two ends would overlap."""


@dataclass(frozen=True)
class Blank:
    """A gear before it is cut."""

    name: str
    cutter_teeth: int | None  # None leaves the choice open
    hub_radius: float  # for a sector
    depth: float | None = None  # of a cut that is shallower than the tooth form's


@dataclass(frozen=True, eq=False)
class CutGear:
    shaper: Shaper
    spaces: Spaces
    tips: Tips
    contour: Contour
    mended: Flags  # the teeth that were shortened, or relieved more than usual


def second_tries(
    stages: Sequence[Stage],
    blanks: Sequence[Blank],
    form: ToothForm,
    *,
    may_shorten: bool,
    may_cut_shallow: bool,
) -> Iterator[tuple[list[CutGear], list[MeshRun]]]:
    """Other ways to cut the same teeth, for a train that all but runs."""
    sharpest = int(np.argmax([curve.curvatures.max() for curve in Train(stages).curves]))
    for phase, depth in _SECOND_TRIES:
        if (phase and not stages[0].driver.closed) or (depth and not may_cut_shallow):
            continue
        changed = list(blanks)
        changed[sharpest] = replace(blanks[sharpest], depth=depth and depth * form.module)
        with suppress(InfeasibleError):
            yield cut_train(stages, changed, form, may_shorten=may_shorten, phase=phase)


def cut_train(
    stages: Sequence[Stage],
    blanks: Sequence[Blank],
    form: ToothForm,
    *,
    may_shorten: bool,
    phase: float = 0,
) -> tuple[list[CutGear], list[MeshRun]]:
    """The gears, and the prototype's run of each stage on exactly those contours."""
    curves = Train(stages).curves
    shapers = []
    for curve, blank, chainages in zip(
        curves, blanks, _tooth_chainages(stages, form.pitch, phase), strict=True
    ):
        cut = replace(form, dedendum=blank.depth or form.dedendum)
        shapers.append(Shaper(curve, cut, _cutter_for(curve, blank, cut), chainages))
        _require_room_for_ends(shapers[-1], blank.name)
    spaces = [cut_spaces(shaper) for shaper in shapers]
    usable = [np.full(len(shaper.flanks), 6 * form.module) for shaper in shapers]
    heights = [form.addendum] * len(shapers)
    for index, stage in enumerate(stages):
        for own, other in ((index, index + 1), (index + 1, index)):
            met = _flanks_met(stage, shapers[own], shapers[other])
            usable[own] = np.clip(-spaces[other].flank_foot[met], 0.05 * form.module, usable[own])
            if may_shorten:
                room = shapers[other].cutter.depth - _LEAST_ROOT_CLEARANCE * form.module
                heights[own] = min(heights[own], room)

    def finish(index: int, steps: Ints) -> CutGear:
        shaper, share = shapers[index], _HEIGHTS[steps]
        # Where the height is the user's, the relief starts lower instead.
        tips = shape_tips(
            shaper,
            usable[index] * (1 if may_shorten else np.repeat(share, 2)),
            heights[index] * (share if may_shorten else np.ones(len(steps))),
            _RELIEF_ANGLES[steps],
            may_shorten=may_shorten,
        )
        contour = gear_outline(shaper, spaces[index], tips, blanks[index].hub_radius)
        _require_simple(contour, blanks[index].name, form)
        mended = (steps > 0) | (tips.heights < form.addendum)
        return CutGear(shaper, spaces[index], tips, contour, mended)

    steps: list[Ints] = [np.zeros(len(shaper.tooth_chainages), int) for shaper in shapers]
    gears = [finish(index, step) for index, step in enumerate(steps)]
    while True:
        runs = [
            run_prototype(stage, driver.contour, mate.contour, form)
            for stage, driver, mate in zip(stages, gears, gears[1:], strict=False)
        ]
        fouling = [np.zeros(len(step), bool) for step in steps]
        for index, run in enumerate(runs):
            ours, theirs = _fouling_teeth(run, gears[index], gears[index + 1])
            fouling[index][ours] = fouling[index + 1][theirs] = True
        changed = False
        for index, flags in enumerate(fouling):
            flags &= steps[index] < len(_HEIGHTS) - 1
            if flags.any():
                steps[index] = steps[index] + flags
                gears[index], changed = finish(index, steps[index]), True
        if not changed:
            return gears, runs


def _tooth_chainages(stages: Sequence[Stage], pitch: float, phase: float) -> list[Floats]:
    """A first tooth lies `phase` pitches from the line of centres; each mate has a space there."""
    first = stages[0]
    if not first.driver.closed:
        # One tooth past each end of the travel keeps a flank driving to the very end.
        count = int(np.ceil(first.cycle / pitch - 0.5))
        return [
            first.start - pitch * np.arange(count, -1, -1),
            first.mate_start + pitch * (np.arange(count + 2) - 0.5),
        ]
    phases = [first.start + phase * pitch]
    for stage in stages:
        phases.append((stage.mate_start + stage.start - phases[-1] + pitch / 2) % pitch)
    return [
        start + pitch * np.arange(round(curve.length / pitch))
        for start, curve in zip(phases, Train(stages).curves, strict=True)
    ]


def _flanks_met(stage: Stage, own: Shaper, other: Shaper) -> Ints:
    """For each of a gear's flanks, the mate's flank that it works against."""
    crossings = stage.start + stage.mate_start - own.crossings
    met = np.rint((crossings - other.crossings[0]) / (own.form.pitch / 2)).astype(int)
    count = len(other.flanks)
    return np.asarray(met % count if other.curve.closed else met.clip(0, count - 1))


def largest_cutter(curve: PitchCurve, module: float) -> int:
    """The most teeth that a cutter can have and still fit every hollow."""
    return int(2 / (max(-curve.curvatures.min(), 1e-9) * _CUTTER_ROOM * module))


def _cutter_for(curve: PitchCurve, blank: Blank, form: ToothForm) -> Cutter:
    def cutter(teeth: int) -> Cutter:
        return make_cutter(teeth, form.module, form.pressure_angle, form.dedendum, form.flank_shift)

    def where(index: np.intp) -> str:
        radius = 1 / abs(curve.curvatures[index])
        angle = np.degrees(curve.angles[index]) % 360
        return f"of radius {radius:.3g} mm at {angle:.0f}° on '{blank.name}'"

    sharpest, hollowest = curve.curvatures.argmax(), curve.curvatures.argmin()
    if curve.curvatures[sharpest] * form.dedendum > 0.9:
        raise InfeasibleError(f"The bend {where(sharpest)} is too sharp for teeth of this size.")
    most = largest_cutter(curve, form.module)
    if blank.cutter_teeth is not None and blank.cutter_teeth > most >= FEWEST_CUTTER_TEETH:
        raise InfeasibleError(
            f"A cutter of {blank.cutter_teeth} teeth does not fit the hollow {where(hollowest)}."
        )
    if most < FEWEST_CUTTER_TEETH:
        raise InfeasibleError(f"No cutter fits the hollow {where(hollowest)}.")
    if blank.cutter_teeth is not None:
        return cutter(blank.cutter_teeth)
    # At a large pressure angle a small cutter's teeth come to a point before they cut full depth.
    choices = (cutter(teeth) for teeth in (USUAL_CUTTER_TEETH, 16, 24, 40) if teeth <= most)
    deep_enough = (choice for choice in choices if choice.depth > form.dedendum - 1e-9)
    return next(deep_enough, None) or cutter(min(USUAL_CUTTER_TEETH, most))


def _require_room_for_ends(shaper: Shaper, name: str) -> None:
    ends = shaper.tooth_chainages[[0, -1]] + np.array([-0.6, 0.6]) * shaper.form.pitch
    span = np.degrees(np.ptp(shaper.curve.angle(ends)))
    if not shaper.curve.closed and span >= 360:
        raise SectorTooWide(f"With its end teeth the sector '{name}' would span {span:.0f}°.")


def _require_simple(contour: Contour, name: str, form: ToothForm) -> None:
    ring = contour.ring(max(form.tolerance, 0.002 * form.module))
    if not ring.is_simple:
        raise InfeasibleError(
            f"The teeth of '{name}' come to a point or are cut through at "
            f"{np.angle(self_crossing(ring), deg=True) % 360:.0f}° on that gear."
        )


def _fouling_teeth(run: MeshRun, driver: CutGear, mate: CutGear) -> tuple[Ints, Ints]:
    """The teeth of the driver and of the mate whose tops come nearer than a working flank."""
    form = run.form
    designed = min(2 * form.flank_shift, 0.5 * _LEAST_ROOT_CLEARANCE * form.module)
    near = run.contacts.where(run.contacts.gap < designed - form.fit_noise)
    fouls = joined([near, run.probed.where(run.probed.gap < -form.fit_noise)])

    def teeth_and_heights(gear: CutGear, segments: Ints, points: Points) -> tuple[Ints, Floats]:
        chainages = gear.shaper.tooth_chainages
        teeth = tooth_of(gear.contour.faces[segments]).clip(max=len(chainages) - 1)
        return teeth, gear.shaper.curve.project(points, chainages[teeth])[1]

    ours, our_heights = teeth_and_heights(driver, fouls.first_segment, fouls.point)
    theirs, their_heights = teeth_and_heights(mate, fouls.second_segment, run.on_mate(fouls))
    # Of two teeth that meet, the one that reaches further from its pitch curve gives way.
    return ours[our_heights >= their_heights], theirs[our_heights < their_heights]
