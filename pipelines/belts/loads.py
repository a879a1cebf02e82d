"""A belt under load: its tensions against its rating, and what its slack means as a tension."""

from collections.abc import Iterator, Sequence

import numpy as np

from centrode.geometry.arrays import Floats, Points, turn
from centrode.geometry.belts.cycle import BeltCycle
from centrode.geometry.belts.path import DRIVEN, DRIVER, BeltMotion, run_belt
from centrode.geometry.belts.tension import Tensions
from centrode.geometry.model.check import Check, judge
from centrode.geometry.model.errors import Change, DesignError
from centrode.geometry.model.figure import Figure
from centrode.geometry.model.findings import Findings
from centrode.geometry.model.mass import Moments, summed
from centrode.geometry.model.parts import Part
from centrode.geometry.model.result import cycle_plot
from centrode.pipelines.advice import rounded_up
from centrode.pipelines.belts.design import BeltDrive, BeltLoad
from centrode.pipelines.belts.pulleys import NAMES
from centrode.pipelines.curves.load_cycles import Cycle
from centrode.pipelines.curves.shapes import TURN
from centrode.toothing.belt_profiles import BELTS, working_tension

_STRAIN_AT_RATING = 0.004  # of a polyurethane belt at its cords' limit
# kg/m for each mm of width and of pitch. An estimate for rubber HTD belts; other sorts are lighter.
_HEFT = 0.75e-3
_NUDGE = 1e-4  # radians, for a pulley's acceleration


def under_load(
    design: BeltDrive,
    load: BeltLoad,
    cycle: BeltCycle,
    parts: Sequence[Sequence[Part]],
    rows: Floats,
) -> Findings:
    """`parts` are those on each shaft, and `rows` the input angles of the motion table."""
    assert design.belt.profile
    masses = [summed(part.masses for part in own if part.masses) for own in parts]
    if not all(mass.total for mass in masses):
        raise DesignError("a load needs to know what the pulleys are made of.", "material")
    outer, omega = (
        Cycle(design, TURN).load(load.torque, "load.torque", "torque"),
        design.drive.rpm * np.pi / 30,
    )
    inputs = np.unique(np.r_[cycle.motion.angles[DRIVER], np.radians(rows), outer.knots])
    motion = run_belt(cycle.pulleys, inputs)
    speeds = omega * np.array(motion.ratios())
    ahead, behind = (
        np.array(run_belt(cycle.pulleys, np.r_[0, inputs + way * _NUDGE]).ratios())[:, 1:]
        for way in (1, -1)
    )
    accelerations = omega**2 * (ahead - behind) / (2 * _NUDGE)
    torques = np.array([mass.second / 1000 for mass in masses])[:, None] * accelerations
    torques[DRIVEN] += 1000 * (outer.at(inputs) + load.inertia * accelerations[DRIVEN])
    stiffness = (
        load.stiffness
        or working_tension(design.belt.profile, design.belt.width) / _STRAIN_AT_RATING
    )
    tensions = Tensions(motion, list(torques), stiffness)
    # The belt's own mass takes this much of its tension to go round, which then turns no pulley.
    pace = omega * motion.reach(DRIVER, motion.spans[0].normal).max() / 1000
    whirl = _HEFT * design.belt.width * BELTS[design.belt.profile].pitch * pace**2
    least = tensions.least_fitting + whirl
    pulling = tensions.fitted_at((load.tension or least) - whirl)
    spans = pulling + whirl
    torque, degrees = tensions.input_torque(pulling) / 1000, np.degrees(inputs)
    swinging = _swinging(masses, motion, speeds, accelerations)
    bearing = np.abs(np.array(tensions.pulls(pulling)) + swinging).max(axis=1)
    checks = list(_checks(design, load, motion, spans, least))
    names = [f"{NAMES[span.leaves]} to {NAMES[span.meets]}" for span in motion.spans]
    return Findings(
        figures=[
            Figure("input_torque_max", torque.max(), "N·m", worse="higher"),
            Figure("input_torque_min", torque.min(), "N·m"),
            Figure("tension_max", spans.max(), "N", worse="higher"),
            Figure("tension_min", round(spans.min(), 9) + 0.0, "N", worse="lower"),
            Figure("fitting_tension_min", least, "N", worse="higher"),
            Figure(
                "slack_tension",
                tensions.of_slack,
                "N",
                worse="higher",
                scope="estimate" * (not load.stiffness),
            ),
            Figure(
                "bearing_force_max",
                bearing.max(),
                "N",
                worse="higher",
                scope=NAMES[bearing.argmax()],
            ),
            Figure("safety_belt_min", checks[0].value, "", worse="lower"),
        ],
        checks=[*outer.checks, *checks],
        columns={"input_torque": np.interp(rows, degrees, torque)},
        plots=[
            cycle_plot("Span tension", "N", degrees, dict(zip(names, spans, strict=True))),
            cycle_plot("Input torque", "N·m", degrees, {"driver": torque}),
        ],
    )


def _swinging(
    masses: Sequence[Moments], motion: BeltMotion, speeds: Floats, accelerations: Floats
) -> Points:
    """The force of each pulley's unbalance on its shaft."""
    unbalances = np.array([mass.first for mass in masses])[:, None] * turn(np.array(motion.angles))
    return np.asarray(unbalances * (speeds**2 - 1j * accelerations) / 1000)


def _checks(
    design: BeltDrive, load: BeltLoad, motion: BeltMotion, spans: Floats, least: float
) -> Iterator[Check]:
    assert design.belt.profile
    inputs, pitch = np.degrees(motion.angles[DRIVER]), BELTS[design.belt.profile].pitch
    wraps = []
    for index in (DRIVER, DRIVEN):
        shape, angle = motion.pulleys[index].shape, motion.angles[index]
        meeting, leaving = (
            shape.integral(n - angle) + shape(n - angle, 1) for n in motion.wrap(index)
        )
        wraps.append((leaving - meeting).min())
    rating = working_tension(design.belt.profile, design.belt.width, min(wraps) / pitch)
    safety = rating / max(load.application_factor * spans.max(), 1e-12)
    yield judge(
        "belt_tension",
        safety,
        f"The belt is rated for {rating:.4g} N, and its tension reaches {spans.max():.4g} N",
        "Use a wider belt, or a larger profile.",
        fail_below=1,
        input_deg=inputs[spans.max(axis=0).argmax()],
        cures=_wider(design, safety),
    )
    if load.tension is None:
        told = (
            f"The belt is taken as fitted at {least:.4g} N, the least that keeps every span taut."
        )
        yield Check.note("taut", least, f"{told} A tighter one bears more.")
    else:
        yield judge(
            "taut",
            load.tension,
            f"Every span stays taut if the belt is fitted at {least:.4g} N or more",
            "A slack span lets the belt climb its teeth and jump.",
            warn_below=least,
            cures=[{"load.tension": rounded_up(1.1 * least, 2)}],
        )


def _wider(design: BeltDrive, safety: float) -> Iterator[Change]:
    pulleys = {name: getattr(design, name) for name in NAMES}
    thicker = {f"{name}.thickness": None for name, spec in pulleys.items() if spec.thickness}
    for spare in (1.03, 1.4):
        yield {"belt.width": rounded_up(spare * design.belt.width / safety, 2), **thicker}
