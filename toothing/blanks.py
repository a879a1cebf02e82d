"""Sets each gear of a train on the shaper: the cutter that it takes, and where its teeth lie."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.conjugate import Stage, Train
from centrode.geometry.curve import PitchCurve
from centrode.geometry.model.errors import InfeasibleError
from centrode.toothing.cutter import Cutter, make_cutter
from centrode.toothing.shaper import Shaper, ToothForm

# A small cutter fits more hollows, but its teeth come to a point sooner.
USUAL_CUTTER_TEETH, FEWEST_CUTTER_TEETH = 12, 4
# A cutter needs a hollow this much wider than itself to roll out of its own cut.
_CUTTER_ROOM = 1.1


class SectorTooWide(InfeasibleError):
    """Its two ends would overlap."""


@dataclass(frozen=True)
class Blank:
    """A gear before it is cut."""

    name: str
    cutter_teeth: int | None  # None leaves the choice open
    hub_radius: float  # for a sector
    depth: float | None = None  # of a cut that is shallower than the tooth form's


def set_up(
    stages: Sequence[Stage], blanks: Sequence[Blank], form: ToothForm, phase: float
) -> list[Shaper]:
    """A shaper for each gear. The first tooth lies `phase` pitches from the line of centres."""
    shapers, teeth = [], _tooth_chainages(stages, form.pitch, phase)
    for curve, blank, chainages in zip(Train(stages).curves, blanks, teeth, strict=True):
        cut = replace(form, dedendum=blank.depth or form.dedendum)
        shapers.append(Shaper(curve, cut, _cutter_for(curve, blank, cut), chainages))
        _require_room_for_ends(shapers[-1], blank.name)
    return shapers


def _tooth_chainages(stages: Sequence[Stage], pitch: float, phase: float) -> list[Floats]:
    """Each mate has a space where its driver has a tooth."""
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
