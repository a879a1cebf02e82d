"""The batten's six-bar linkage (Kowalczyk and Urbanek, 2005), solved in closed form."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from centrode.geometry.arrays import Floats, Points, cross, dot, turn, unit
from centrode.geometry.errors import InfeasibleError


class Pin(NamedTuple):
    """A place, and its first two derivatives with respect to the crank's angle."""

    place: Points
    velocity: Points
    acceleration: Points


class Swing(NamedTuple):
    """An angle, and its first two derivatives."""

    angle: Floats
    speed: Floats
    acceleration: Floats

    def driven_at(self, speed: Floats | float, acceleration: Floats | float) -> "Swing":
        """With respect to time, when the crank has this speed and acceleration."""
        return Swing(
            self.angle, self.speed * speed, self.acceleration * speed**2 + self.speed * acceleration
        )


@dataclass(frozen=True, eq=False)
class Pose:
    crank_pin: Points
    rocker_pin: Points
    batten_pin: Points
    batten: Swing  # ψ, from upright
    transmission: tuple[Floats, Floats]  # at the rocker and at the batten


@dataclass(frozen=True)
class SixBar:
    crank: float
    coupler: float
    rocker: float
    link: float
    batten: float
    rocker_pivot: complex
    batten_pivot: complex

    def pose(self, crank_angle: Floats) -> Pose:
        """Always on one branch: each pin keeps to its own side of the line that fixes it."""
        arm = self.crank * turn(crank_angle)
        a = Pin(arm, 1j * arm, -arm)
        b, _, at_rocker = _dyad(
            a, self.coupler, self.rocker_pivot, self.rocker, -1, crank_angle, "L2", "L3"
        )
        c, swing, at_batten = _dyad(
            b, self.link, self.batten_pivot, self.batten, 1, crank_angle, "L4", "L5"
        )
        upright = Swing(
            np.angle(-1j * (c.place - self.batten_pivot)), swing.speed, swing.acceleration
        )
        return Pose(arm, b.place, c.place, upright, (at_rocker, at_batten))


def _dyad(
    pin: Pin, link: float, pivot: complex, arm: float, side: int, crank_angle: Floats, *names: str
) -> tuple[Pin, Swing, Floats]:
    """Where a link from a moving pin joins an arm about a pivot; and the angle between them."""
    apart = pivot - pin.place
    distance = np.abs(apart)
    spare = np.minimum(link + arm - distance, distance - abs(link - arm))
    if spare.min() <= 1e-6 * arm:
        shortest = max(distance.max() - arm, arm - distance.min())
        longest = distance.min() + arm
        cure = f"{names[0]} must lie between {shortest:.2f} and {longest:.2f} mm."
        raise InfeasibleError(
            "The linkage cannot turn: at crank angle "
            f"{np.degrees(crank_angle[spare.argmin()]) % 360:.0f}°, "
            f"{names[0]} and {names[1]} cannot be joined. "
            + (cure if shortest < longest else f"Use a longer {names[1]} or a shorter crank.")
        )
    along = (link**2 - arm**2 + distance**2) / (2 * distance)
    bar = unit(apart) * (along + 1j * side * np.sqrt(link**2 - along**2))
    spoke = bar - apart
    # The link keeps its length, so both its ends move alike along it.
    speed = dot(bar, pin.velocity) / cross(spoke, bar)
    velocity = 1j * speed * spoke
    pull = dot(bar, pin.acceleration + speed**2 * spoke) - np.abs(velocity - pin.velocity) ** 2
    acceleration = pull / cross(spoke, bar)
    joint = Pin(pivot + spoke, velocity, (1j * acceleration - speed**2) * spoke)
    transmission = np.arcsin(np.abs(cross(unit(spoke), unit(bar))).clip(max=1))
    return joint, Swing(np.angle(spoke), speed, acceleration), transmission
