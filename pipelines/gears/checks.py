"""Turns the prototype's measurements of a gear train into checks and figures.

No remedy here leans on the pressure angle, which eases some faults by worsening others.
"""

from typing import Any

import numpy as np

from centrode.geometry.arrays import Floats, turn
from centrode.geometry.model.check import Check, judge
from centrode.pipelines.gears.design import USUAL_DEDENDUM, Teeth
from centrode.pipelines.gears.sizing import Layout
from centrode.toothing.prototype import DEEPEST_OVERLAP, MeshRun
from centrode.toothing.tips import LEAST_LAND
from centrode.toothing.train import USUAL_CUTTER_TEETH, CutGear

# Working pressure angles, in degrees, at which the bearings suffer, and at which the pair jams.
_STEEP, _JAMMED = 50, 85


def input_deg(layout: Layout, stage: int, rolled: Floats | float) -> Floats:
    """The input angle at which a stage has rolled this far, within the cycle."""
    train = layout.train
    angle = np.degrees(train.input_angle(stage, train.stages[stage].driver_angle(rolled)))
    closed = train.stages[0].driver.closed
    return angle % layout.cycle_deg if closed else angle.clip(0, layout.cycle_deg)


def mesh_checks(
    layout: Layout, index: int, run: MeshRun, pair: str
) -> tuple[list[Check], dict[str, float]]:
    """The checks of one stage, and its figures."""
    form, contacts, stage = run.form, run.contacts, run.stage
    centre = layout.train.centres[index]

    def check(
        name: str,
        value: float,
        finding: str,
        remedy: str,
        rolled: float,
        place: complex | None = None,
        **limits: Any,
    ) -> Check:
        if place is None:
            place = complex(
                stage.driver.point(stage.start - rolled) * turn(stage.driver_angle(rolled))
            )
        angle = float(input_deg(layout, index, rolled))
        return judge(
            name,
            value,
            finding,
            remedy,
            subject=pair,
            input_deg=angle,
            place=centre + place,
            **limits,
        )

    clearance, nearest_at, nearest_place = run.closest
    deep = " or more" if run.overlap > 0.8 * DEEPEST_OVERLAP * form.module else ""
    backlash = run.travel.sum(axis=0)
    swing = np.abs(run.travel - np.median(run.travel, axis=1, keepdims=True)).max(axis=0)
    error = float(np.ptp(run.travel, axis=1).max())
    idle = run.idle.any(axis=0)
    ratio, ratio_at = run.least_contact_ratio()
    is_unseen = not ratio and not stage.driver.closed
    ratio = run.flanks_at_work() if is_unseen else ratio
    angles = np.degrees(np.append(np.where(run.working, run.pressure_angles, 0), 0))
    steepest = int(angles.argmax())
    checks = [
        check(
            "clearance",
            clearance,
            f"The outlines overlap by {-clearance:.4f} mm{deep}"
            if clearance < 0
            else f"The least clearance is {clearance:.4f} mm",
            "Use smaller teeth or a gentler curve."
            if form.allowed_overlap == form.fit_noise
            else "Use a finer tolerance, smaller teeth or a gentler curve.",
            nearest_at,
            nearest_place,
            fail_below=-form.allowed_overlap,
        ),
        check(
            "continuous_drive",
            100 * idle.mean(),
            f"Nothing drives for {float(f'{100 * idle.mean():.2g}'):g}% of the cycle, worst"
            if idle.any()
            else "Both flanks keep a tooth driving; the widest gap is",
            "Use smaller teeth.",
            run.rolled[run.gaps.max(axis=0).argmax()],
            fail_above=0,
        ),
        check(
            "backlash",
            backlash.min(),
            f"Backlash runs from {backlash.min():.4f} to {backlash.max():.4f} mm, least",
            "That is under half of what was asked for.",
            run.rolled[backlash.argmin()],
            warn_below=form.backlash / 2
            - 2.5 * form.allowed_overlap / np.cos(np.radians(min(angles.max(), _JAMMED))),
        ),
        check(
            "transmission_error",
            error,
            f"Transmission error spans {error:.4f} mm along the pitch circle, worst",
            "Less backlash or a gentler curve reduces it.",
            run.rolled[swing.argmax()],
            warn_above=form.backlash + 0.01 * form.module + 4 * form.tolerance,
        ),
        Check.note(
            "contact_ratio",
            ratio,
            f"The travel is too short for a flank's whole contact. Within it, {ratio:.2f} pairs of "
            "teeth drive on average.",
            subject=pair,
        )
        if is_unseen
        else check(
            "contact_ratio",
            ratio,
            f"The least contact ratio is {ratio:.2f}",
            "Near 1 the teeth hand over harshly, and below it on their corners. Use more teeth.",
            ratio_at,
            warn_below=1.1,
        ),
        check(
            "pressure_angle",
            angles.max(),
            f"The working pressure angle reaches {angles.max():.1f}°",
            "That loads the bearings heavily. Use a gentler curve.",
            run.rolled[np.append(contacts.pose, 0)[steepest]],
            fail_above=_JAMMED,
            warn_above=_STEEP,
        ),
    ]
    figures = {
        "clearance_min": clearance,
        "backlash_min": float(backlash.min()),
        "backlash_max": float(backlash.max()),
        "transmission_error": error,
        "contact_ratio_min": ratio,
        "pressure_angle_max_deg": float(angles.max()),
    }
    return checks, figures


def tooth_checks(layout: Layout, index: int, gear: CutGear, name: str) -> list[Check]:
    """The checks of one gear's own teeth, each at the pose in which the worst tooth meshes."""
    shaper, tips, train = gear.shaper, gear.tips, layout.train
    form = shaper.form

    def check(
        kind: str, value: float, finding: str, remedy: str, chainage: float, **limits: Any
    ) -> Check:
        stage = train.stages[max(index - 1, 0)]
        rolled = chainage - stage.mate_start if index else stage.start - chainage
        angle = float(input_deg(layout, max(index - 1, 0), rolled))
        turned = train.motion(np.radians(np.array([angle])))[0][index][0]
        place = train.centres[index] + complex(shaper.curve.point(chainage) * turn(turned))
        return judge(
            kind, value, finding, remedy, subject=name, input_deg=angle, place=place, **limits
        )

    land, undercut = tips.lands.min(), gear.spaces.undercut.max()
    checks = [
        check(
            "tip_thickness",
            land,
            f"The thinnest tip is {land:.2f} mm",
            "Use a smaller addendum or backlash.",
            shaper.tooth_chainages[tips.lands.argmin()],
            fail_below=0.05 * form.module,
            warn_below=0.95 * LEAST_LAND * form.module,
        ),
        check(
            "undercut",
            undercut,
            f"Undercut takes up to {undercut:.2f} mm of the path of contact"
            if undercut
            else "No flank is undercut; the sharpest bend meshes",
            "It weakens the tooth. Smaller teeth avoid it.",
            shaper.crossings[gear.spaces.undercut.argmax()]
            if undercut
            else shaper.curve.chainages[shaper.curve.curvatures.argmax()],
            warn_above=0.25 * form.module,
        ),
    ]
    if gear.mended.any():
        lowest = tips.heights.min() / form.module
        checks.append(
            check(
                "tips_mended",
                gear.mended.sum(),
                f"{gear.mended.sum()} of the tips were shortened or relieved further; the lowest, "
                f"of {lowest:.2f} modules, meshes",
                "They would have fouled the mate or come to a point.",
                shaper.tooth_chainages[np.where(gear.mended, tips.heights, np.inf).argmin()],
                warn_above=0,
            )
        )
    if form.method == "constant-angle":
        slopes = np.abs(shaper.curve.slopes)
        checks.append(
            check(
                "slope",
                np.degrees(slopes.max()),
                f"The pitch curve slopes up to {np.degrees(slopes.max()):.1f}°",
                "The constant-angle method leaves one flank sharply curved there.",
                shaper.curve.chainages[slopes.argmax()],
                warn_above=np.degrees(form.pressure_angle) / 2,
                cures=[{"teeth.method": "rolling"}],
            )
        )
    return checks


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
