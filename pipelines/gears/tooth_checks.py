"""Checks of one gear's own teeth, and of the cutter that made them."""

from collections.abc import Callable

import numpy as np

from centrode.geometry.arrays import turn
from centrode.geometry.model.check import Check, Where, judge
from centrode.pipelines.gears.design import USUAL_DEDENDUM, Teeth
from centrode.pipelines.gears.sizing import Layout
from centrode.toothing.blanks import USUAL_CUTTER_TEETH
from centrode.toothing.gear import CutGear
from centrode.toothing.tips import LEAST_LAND

# In modules. A thinner tip would break off, and a deeper undercut weakens the tooth's foot.
_THINNEST_TIP, _DEEPEST_UNDERCUT = 0.05, 0.25


def tooth_checks(layout: Layout, index: int, gear: CutGear, name: str) -> list[Check]:
    """The checks of one gear's own teeth, each at the pose in which the worst tooth meshes."""

    def at(chainage: float) -> Where:
        train, mesh = layout.train, max(index - 1, 0)
        stage = train.stages[mesh]
        rolled = chainage - stage.mate_start if index else stage.start - chainage
        angle = layout.input_deg(mesh, rolled)
        turned = train.motion(np.radians(np.array([angle])))[0][index][0]
        place = train.centres[index] + complex(gear.shaper.curve.point(chainage) * turn(turned))
        return Where(subject=name, input_deg=angle, place=place)

    checks = [_tip_thickness(gear, at), _undercut(gear, at)]
    if gear.mended.any():
        checks.append(_tips_mended(gear, at))
    if gear.shaper.form.method == "constant-angle":
        checks.append(_slope(gear, at))
    return checks


def _tip_thickness(gear: CutGear, at: Callable[[float], Where]) -> Check:
    lands, module = gear.tips.lands, gear.shaper.form.module
    return judge(
        "tip_thickness",
        lands.min(),
        f"The thinnest tip is {lands.min():.2f} mm",
        "Use a smaller addendum or backlash.",
        fail_below=_THINNEST_TIP * module,
        warn_below=0.95 * LEAST_LAND * module,
        **at(gear.shaper.tooth_chainages[lands.argmin()]),
    )


def _undercut(gear: CutGear, at: Callable[[float], Where]) -> Check:
    shaper, undercut = gear.shaper, gear.spaces.undercut
    if undercut.max():
        finding = f"Undercut takes up to {undercut.max():.2f} mm of the path of contact"
        chainage = shaper.crossings[undercut.argmax()]
    else:
        finding = "No flank is undercut; the sharpest bend meshes"
        chainage = shaper.curve.chainages[shaper.curve.curvatures.argmax()]
    return judge(
        "undercut",
        undercut.max(),
        finding,
        "It weakens the tooth. Smaller teeth avoid it.",
        warn_above=_DEEPEST_UNDERCUT * shaper.form.module,
        **at(chainage),
    )


def _tips_mended(gear: CutGear, at: Callable[[float], Where]) -> Check:
    heights, count = gear.tips.heights, gear.mended.sum()
    return judge(
        "tips_mended",
        count,
        f"{count} of the tips were shortened or relieved further; the lowest, "
        f"of {heights.min() / gear.shaper.form.module:.2f} modules, meshes",
        "They would have fouled the mate or come to a point.",
        warn_above=0,
        **at(gear.shaper.tooth_chainages[np.where(gear.mended, heights, np.inf).argmin()]),
    )


def _slope(gear: CutGear, at: Callable[[float], Where]) -> Check:
    curve = gear.shaper.curve
    slopes = np.degrees(np.abs(curve.slopes))
    return judge(
        "slope",
        slopes.max(),
        f"The pitch curve slopes up to {slopes.max():.1f}°",
        "The constant-angle method leaves one flank sharply curved there.",
        warn_above=np.degrees(gear.shaper.form.pressure_angle) / 2,
        cures=[{"teeth.method": "rolling"}],
        **at(curve.chainages[slopes.argmax()]),
    )


def cutter_checks(gear: CutGear, name: str, teeth: Teeth) -> list[Check]:
    """Tells where a gear was not cut with the usual cutter, or not to the depth asked for."""
    form, cutter = gear.shaper.form, gear.shaper.cutter
    roots, notes = f"roots are {cutter.depth / form.module:.2f} modules deep", []
    if not teeth.cutter_teeth and cutter.teeth != USUAL_CUTTER_TEETH:
        reason = "fit the hollows" if cutter.teeth < USUAL_CUTTER_TEETH else "reach full depth"
        notes.append(
            f"A cutter of {cutter.teeth} teeth was used, as one of {USUAL_CUTTER_TEETH} "
            f"does not {reason}."
        )
    if form.dedendum < (teeth.dedendum or USUAL_DEDENDUM) * form.module - 1e-9:
        notes.append(f"A full cut would undercut the sharpest bend too far, so its {roots}.")
    elif cutter.depth < form.dedendum - 1e-9:
        notes.append(f"The cutter's teeth come to a point, so {roots}.")
    return [Check.warning("cutter", cutter.teeth, " ".join(notes), subject=name)] if notes else []
