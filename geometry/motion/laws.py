"""Cam motion: the textbook laws, each rising from 0 to 1 as its argument does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.polynomial import Polynomial

from centrode.geometry.arrays import Floats

# Gives four rows: position, speed, acceleration and jerk.
Motion: TypeAlias = Callable[[Floats], Floats]


def _polynomial(coefficients: Sequence[float], t: Floats) -> Floats:
    return np.array([Polynomial(coefficients).deriv(order)(t) for order in range(4)])


def _from_acceleration(pieces: Sequence[tuple[float, float, float]], t: Floats) -> Floats:
    """The acceleration is sin(phase), and each piece is (duration, first phase, last phase) / π."""
    rows = np.zeros((4, *t.shape))
    start, position, speed = 0.0, 0.0, 0.0
    for duration, first, last in pieces:
        rate, phase = np.pi * (last - first) / duration, np.pi * first
        u = np.append((t - start).ravel(), duration)
        now = phase + rate * u
        if rate:
            gained = (np.cos(phase) - np.cos(now)) / rate
            moved = (u * np.cos(phase) - (np.sin(now) - np.sin(phase)) / rate) / rate
        else:
            gained, moved = np.sin(phase) * u, np.sin(phase) * u**2 / 2
        piece = np.array(
            [position + speed * u + moved, speed + gained, np.sin(now), rate * np.cos(now)]
        )
        rows = np.where((t >= start) | (start == 0), piece[:, :-1].reshape(rows.shape), rows)
        start, position, speed = start + duration, piece[0, -1], piece[1, -1]
    return rows / position


LAWS: dict[str, Motion] = {
    "dwell": partial(_polynomial, [0]),
    "cycloidal": partial(_from_acceleration, [(1, 0, 2)]),
    "harmonic": partial(_from_acceleration, [(1, 0.5, 1.5)]),
    "modified-sine": partial(
        _from_acceleration, [(1 / 8, 0, 0.5), (3 / 4, 0.5, 1.5), (1 / 8, 1.5, 2)]
    ),
    "modified-trapezoid": partial(
        _from_acceleration,
        [(1 / 8, 0, 0.5), (1 / 4, 0.5, 0.5), (1 / 4, 0.5, 1.5), (1 / 4, 1.5, 1.5), (1 / 8, 1.5, 2)],
    ),
    "3-4-5": partial(_polynomial, [0, 0, 0, 10, -15, 6]),
    "4-5-6-7": partial(_polynomial, [0, 0, 0, 0, 35, -84, 70, -20]),
}


@dataclass(frozen=True, eq=False)
class Programme:
    """Segments that fill one turn. `breaks` and `levels` hold the angle and lift at their ends."""

    laws: Sequence[Motion]
    breaks: Floats
    levels: Floats

    def __call__(self, angle: Floats) -> Floats:
        angle = angle % (2 * np.pi)
        segment = (np.searchsorted(self.breaks, angle, side="right") - 1).clip(
            0, len(self.laws) - 1
        )
        rows = np.zeros((4, *angle.shape))
        for index in np.unique(segment):
            rows[:, segment == index] = self.within(index, angle[segment == index])
        return rows

    def within(self, index: int, angle: Floats) -> Floats:
        """The lift and its three derivatives by one segment's law, even at its ends."""
        over, move = np.diff(self.breaks)[index], np.diff(self.levels)[index]
        rows = (
            self.laws[index]((angle - self.breaks[index]) / over)
            * move
            / over ** np.arange(4)[:, None]
        )
        rows[0] += self.levels[index]
        return np.asarray(rows)

    def acceleration_jumps(self) -> Floats:
        """At the start of each segment."""
        ends = np.array([self.within(k, self.breaks[k : k + 2])[2] for k in range(len(self.laws))])
        return np.asarray(np.abs(ends[:, 0] - np.roll(ends[:, 1], 1)))
