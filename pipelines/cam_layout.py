"""From a cam's design to its motion and its exact profiles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.cam_profile import CamProfile, Follower, arms, slides
from centrode.geometry.check import Check, judge
from centrode.geometry.errors import DesignError, InfeasibleError
from centrode.geometry.motion_laws import LAWS, Motion, Programme
from centrode.pipelines.cam_table import tabled_motion
from centrode.pipelines.design.cam import Cam, Oscillating
from centrode.pipelines.shapes import TURN

NAMES = ("cam", "counter-cam")
_USABLE_BEND = 0.98  # a profile is all but pointed once the roller takes this share of the bend


@dataclass(frozen=True, eq=False)
class CamLayout:
    motion: Motion
    breaks: Floats  # the input angles between segments
    fine: Floats  # input angles that resolve every segment
    profiles: list[CamProfile]
    checks: list[Check]


def lift_unit(design: Cam) -> float:
    """One unit of a move, in radians or millimetres."""
    return np.pi / 180 if design.swings else 1


def lay_out(design: Cam) -> CamLayout:
    motion, breaks, checks = (
        tabled_motion(design, lift_unit(design)) if design.motion[0].file else _programmed(design)
    )
    fine = np.union1d(
        np.linspace(0, TURN, 7201), np.linspace(breaks[:-1] + 1e-9, breaks[1:] - 1e-9, 201)
    )
    roller = design.follower.roller_radius
    profiles = _profiles(design, motion, fine, roller)
    bends = np.array([profile.contact(fine).curvature for profile in profiles])
    if bends.max() * roller >= _USABLE_BEND:
        which, where = np.unravel_index(bends.argmax(), bends.shape)
        raise InfeasibleError(
            f"The roller is too large: at input {np.degrees(fine[where]):.0f}° its path round the "
            f"{NAMES[which]} bends to a radius of {1 / bends.max():.2f} mm, so the profile would "
            f"be undercut. {_smaller_roller(design, motion, fine)}"
        )
    return CamLayout(motion, breaks, fine, profiles, checks)


def _programmed(design: Cam) -> tuple[Motion, Floats, list[Check]]:
    segments = design.motion
    programme = Programme(
        [LAWS[segment.law or "cycloidal"] for segment in segments],
        np.radians(np.cumsum([0, *(segment.over or 0 for segment in segments)])),
        np.cumsum([0, *(segment.move for segment in segments)]) * lift_unit(design),
    )
    jumps = programme.acceleration_jumps()
    peak = max(float(np.abs(programme(np.linspace(0, TURN, 1441))[2]).max()), 1e-12)
    share = round(100 * float(jumps.max()) / peak, 6)
    places = ", ".join(
        f"{angle:g}°" for angle in np.degrees(programme.breaks[:-1][jumps > 1e-6 * peak]).round(3)
    )
    check = judge(
        "acceleration_jump",
        share,
        f"The acceleration jumps at {places}; by {share:.0f}% of its peak"
        if share
        else "The acceleration never jumps",
        "That knocks at speed. Use a law that starts and ends without acceleration, such as "
        "cycloidal.",
        warn_above=0,
        input_deg=np.degrees(programme.breaks[jumps.argmax()]) if share else None,
    )
    return programme, programme.breaks, [check]


def _profiles(design: Cam, motion: Motion, fine: Floats, roller: float) -> list[CamProfile]:
    spec, lift = design.follower, motion(fine)[0]
    prime, ends = design.cam.base_radius + roller, (float(lift.min()), float(lift.max()))
    followers: Sequence[Follower]
    if isinstance(spec, Oscillating):
        nearest, furthest = abs(spec.pivot_distance - spec.arm), spec.pivot_distance + spec.arm
        if not nearest < prime < furthest:
            raise InfeasibleError(
                "The lever cannot put its roller on the base circle: base_radius plus "
                f"roller_radius is {prime:g} mm, and must lie between {nearest:g} and "
                f"{furthest:g} mm."
            )
        followers = arms(spec.pivot_distance, spec.arm, prime, *ends)
        room = followers[0].rest - ends[0]
        if ends[1] - ends[0] >= room:
            raise InfeasibleError(
                f"This lever can swing {np.degrees(room):.1f}° at most before it points away from "
                "the cam."
            )
    else:
        if abs(spec.offset) >= prime:
            raise DesignError(
                f"must be smaller than base_radius plus roller_radius, {prime:g} mm.",
                "follower.offset",
            )
        followers = slides(spec.offset, prime, *ends)
    return [
        CamProfile(motion, follower, roller) for follower in followers[: 1 + design.cam.conjugate]
    ]


def _smaller_roller(design: Cam, motion: Motion, fine: Floats) -> str:
    for share in np.arange(0.95, 0, -0.05):
        radius = float(f"{share * design.follower.roller_radius:.2g}")
        try:
            profiles = _profiles(design, motion, fine, radius)
        except (DesignError, InfeasibleError):
            continue
        if max(profile.contact(fine).curvature.max() for profile in profiles) * radius < 0.9:
            return f"roller_radius = {radius:g} fits; so may a larger base_radius or a slower move."
    return "No smaller roller helps: use a larger base_radius or a slower move."
