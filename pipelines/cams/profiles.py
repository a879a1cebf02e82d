"""A cam's exact profiles, and all that can be judged on them before any part is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.model.check import Check, judge
from centrode.geometry.model.errors import DesignError, InfeasibleError
from centrode.geometry.motion.cam_profile import CamProfile, Follower, arms, slides
from centrode.pipelines.cams.design import Cam, Oscillating
from centrode.pipelines.cams.motion import CamMotion

NAMES = ("cam", "counter-cam")
USABLE_BEND = 0.98  # a curve is all but pointed once its offset takes this share of its radius
PIN = 0.6  # diameter of the follower's pins, in roller radii
_JAMMED = 70  # degrees of pressure angle


@dataclass(frozen=True, eq=False)
class Disc:
    """One cam's profile. Each of its extremes comes with the input angle at which it is met."""

    name: str
    profile: CamProfile
    motion: CamMotion

    @cached_property
    def steepest(self) -> tuple[float, float]:
        """The greatest pressure angle."""
        return self.motion.greatest(lambda angle: self.profile.contact(angle).pressure_angle)

    @cached_property
    def tightest(self) -> tuple[float, float]:
        """The least radius of curvature where it is convex; negative if it is undercut."""
        bend, angle = self.motion.greatest(lambda angle: self.profile.contact(angle).curvature)
        return 1 / bend - self.profile.roller_radius, angle

    @cached_property
    def largest(self) -> tuple[float, float]:
        """The greatest radius."""

        def radius(angle: Floats) -> Floats:
            return np.abs(self.profile.trace(0, -angle)[0])

        return self.motion.greatest(radius)

    def touched_at(self, angle: float) -> complex:
        """Where the roller touches it at this input angle, in the fixed frame."""
        contact = self.profile.contact(np.array([angle]))
        return complex((contact.roller - self.profile.roller_radius * contact.normal)[0])


def discs_of(design: Cam, motion: CamMotion) -> list[Disc]:
    """The cam's, and the counter-cam's if there is one. Refused if a roller cannot follow."""
    roller, followers = design.follower.roller_radius, _followers(design, motion)
    discs = [
        Disc(name, CamProfile(motion.lift, follower, roller), motion)
        for name, follower in zip(NAMES[: 1 + design.cam.conjugate], followers, strict=False)
    ]
    for disc in discs:
        radius, angle = disc.tightest
        if roller >= USABLE_BEND * (radius + roller):
            raise InfeasibleError(
                f"The roller is too large: at input {np.degrees(angle):.0f}° its path round the "
                f"{disc.name} bends to a radius of {radius + roller:.2f} mm, so the profile would "
                "be undercut. Use a smaller roller, a larger cam or a slower move."
            )
    return discs


def _followers(design: Cam, motion: CamMotion) -> Sequence[Follower]:
    spec, (lowest, highest) = design.follower, motion.ends
    prime = design.cam.base_radius + spec.roller_radius
    if not isinstance(spec, Oscillating):
        if abs(spec.offset) >= prime:
            raise DesignError(
                "must be smaller than base_radius plus roller_radius, or the roller misses the "
                "cam.",
                "follower.offset",
            )
        return slides(spec.offset, prime, lowest, highest)
    nearest, furthest = abs(spec.pivot_distance - spec.arm), spec.pivot_distance + spec.arm
    if not nearest * (1 + 1e-9) < prime < furthest * (1 - 1e-9):
        raise InfeasibleError(
            "The lever cannot put its roller on the base circle. That needs the roller's centre "
            f"{prime:g} mm from the cam's axis, and it stays between {nearest:g} and {furthest:g} "
            "mm away."
        )
    followers = arms(spec.pivot_distance, spec.arm, prime, lowest, highest)
    if highest >= followers[0].rest:
        raise InfeasibleError(
            f"In its swing of {np.degrees(highest - lowest):.1f}° the lever comes to point "
            "straight away from the cam, which cannot push it further. Use a smaller move, or "
            "move the pivot away."
        )
    return followers


def disc_checks(design: Cam, discs: Sequence[Disc]) -> list[Check]:
    """Pressure angle, undercut, and the room round a lever's pivot."""
    spec, checks = design.follower, []
    # A lever's pressure angle can grow with the cam, so the pivot must move with it.
    remedy = f"Use a slower move, or a larger cam{' with the pivot to suit' * design.swings}."
    for disc in discs:
        (steepest, steep_at), (tightest, tight_at) = disc.steepest, disc.tightest
        checks += [
            judge(
                "pressure_angle",
                np.degrees(steepest),
                f"The pressure angle reaches {np.degrees(steepest):.2f}°",
                remedy,
                subject=disc.name,
                fail_above=_JAMMED,
                warn_above=design.cam.max_pressure_angle or (35 if design.swings else 30),
                input_deg=np.degrees(steep_at),
                place=disc.touched_at(steep_at),
            ),
            judge(
                "undercut",
                tightest,
                f"The profile's tightest radius is {tightest:.2f} mm",
                f"It is nearly pointed. {remedy}",
                subject=disc.name,
                warn_below=spec.roller_radius / 4,
                input_deg=np.degrees(tight_at),
                place=disc.touched_at(tight_at),
            ),
        ]
    if isinstance(spec, Oscillating):
        room, nearest = min(
            (spec.pivot_distance - max(disc.largest[0] for disc in discs), "cam"),
            (spec.arm - spec.roller_radius, "roller"),
        )
        checks.append(
            judge(
                "pivot_clearance",
                room,
                f"The {nearest} passes {room:.1f} mm from the lever's pivot"
                if room >= 0
                else f"The {nearest} reaches {-room:.1f} mm over the lever's pivot",
                "Move the pivot away." if nearest == "cam" else "Use a longer arm.",
                fail_below=0,
                warn_below=PIN / 2 * spec.roller_radius,
                place=complex(spec.pivot_distance),
            )
        )
    return checks
