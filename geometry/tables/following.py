"""Follows a table between its rows: at rest in its dwells, and smoothly from one to the next."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import factorial

import numpy as np
from scipy.interpolate import BSpline, PPoly

from centrode.geometry.arrays import Floats, Ints
from centrode.geometry.extremes import greatest
from centrode.geometry.tables.dwells import WIDE_GAP, Dwell, find_dwells, stair_height
from centrode.geometry.tables.smoothing import DEGREE, smooth, smooth_from_rest

_SAME = 1e-8  # values that differ only by the arithmetic that brought them here
_CORNER = np.radians(10)  # more would round it more gently, and further from the rows
# Fewer cannot tell a jump of the acceleration from a smooth start.
_ROWS_TO_SHOW_A_JUMP = 6
_AT_FULL = 0.9  # of the greatest acceleration over a move's first two gaps


@dataclass(frozen=True, eq=False)
class Followed:
    """`function(x, derivative=0)`, and how far it is from what the rows say."""

    function: Callable[..., Floats]
    dwells: list[Dwell]
    deviation: float  # at a row
    deviation_at: float
    wander: float  # between two rows, beyond what they and their neighbours account for
    wander_between: tuple[float, float]


def follow(
    x: Floats,
    y: Floats,
    *,
    period: float | None,
    resolution: float = 0,
    tolerance: float = 0,
    may_jump: bool = True,
) -> Followed:
    """Values are rounded to `resolution`, and those within `tolerance` count as one.

    `x` is an angle, and periodic rows lie within less than one period. The second derivative
    `may_jump` at the end of a dwell, if the rows show that it does.
    """
    function = smooth(x, y, period=period, resolution=resolution).function
    places, index = np.unique(x, return_inverse=True)
    values = np.bincount(index, y) / np.bincount(index)
    resolution = max(resolution, stair_height(values))
    noise = float(np.median(np.abs(function(x) - y)))
    dwells = find_dwells(
        places,
        values,
        period=period,
        resolution=resolution,
        noise=noise,
        tolerance=tolerance + _SAME,
    )
    if dwells:
        fit = partial(_move, resolution=resolution, may_jump=may_jump)
        function = _through_dwells(places, values, dwells, period, fit)
    misses = np.abs(function(x) - y)
    wander, between = _wander(function, places, values, period)
    return Followed(
        function, dwells, float(misses.max()), float(x[misses.argmax()]), wander, between
    )


def _through_dwells(
    x: Floats,
    y: Floats,
    dwells: list[Dwell],
    period: float | None,
    fit: Callable[[Floats, Floats, tuple[bool, bool]], BSpline[np.float64]],
) -> Callable[..., Floats]:
    """One piecewise polynomial, in which each move is fitted to its own rows alone."""
    if period:
        x, y = np.concatenate([x + turn * period for turn in range(3)]), np.tile(y, 3)
    stops = [*dwells, dwells[0].shifted(period)] if period else [None, *dwells, None]
    starts, pieces = list[float](), list[Floats]()
    for left, reached in pairwise(stops):
        if left:
            starts.append(left.still_from)
            pieces.append(np.append(np.zeros(DEGREE), left.level)[:, None])
        low, high = left.still_to if left else x[0], reached.still_from if reached else x[-1]
        if high == low:
            continue
        within = (x >= low - _SAME) & (x <= high + _SAME)
        rows = y[within]
        rows[[0, -1]] = left.level if left else rows[0], reached.level if reached else rows[-1]
        move = fit(x[within], rows, (bool(left), bool(reached)))
        knots = move.t[DEGREE : -DEGREE - 1]
        starts += list(knots)
        pieces.append(np.array([move(knots, k) / factorial(k) for k in range(DEGREE, -1, -1)]))
    return PPoly(np.hstack(pieces), np.append(starts, high), "periodic" if period else True)


def _move(
    x: Floats, y: Floats, resting: tuple[bool, bool], *, resolution: float, may_jump: bool
) -> BSpline[np.float64]:
    """It leaves a dwell without acceleration, unless its rows show that it starts at full.

    To force that of a harmonic move would make its acceleration ring, and half as large again.
    """
    held, kept = [3 * resting[0], 3 * resting[1]], np.ones(len(x), bool)
    # Nothing can leave a dwell at full speed. The rows by such a corner are let go, to round it.
    for end, way in ((0, 1), (-1, -1)):
        if resting[end] and _starts_at_speed(x[::way], y[::way], resolution):
            distance = np.abs(x - x[end])
            kept &= (distance == 0) | (distance > 0.999 * min(_CORNER, np.ptp(x) / 4))
    if not kept.all():
        x, y = x[kept], y[kept]
    elif may_jump and len(x) >= _ROWS_TO_SHOW_A_JUMP:
        sudden = smooth_from_rest(x, y, (2 * resting[0], 2 * resting[1]), resolution)
        for end, inner in ((0, 2), (-1, -3)):
            away = np.sign(y[inner] - y[end])
            near = away * sudden(np.linspace(x[end], x[inner], 30), 2)
            if resting[end] and y[inner // 2] != y[end] and near[0] > _AT_FULL * np.abs(near).max():
                held[end] = 2
    return smooth_from_rest(x, y, (held[0], held[1]), resolution)


def _starts_at_speed(x: Floats, y: Floats, resolution: float) -> bool:
    """The first gaps of a harmonic move rise as 1 : 3 : 5, and those of other laws more steeply."""
    steps = np.diff(y[:4])
    if len(steps) < 3 or abs(steps[1]) < 5 * resolution or steps[1] * steps[2] <= 0:
        return False
    first, second, third = np.abs(steps / np.diff(x[:4]))
    is_fast = second > 0.5 * np.abs(np.diff(y)).sum() / np.ptp(x)  # or it may be only noise
    return bool(is_fast and (first > 0.75 * second or second > 0.85 * third))


def _wander(
    function: Callable[..., Floats], x: Floats, y: Floats, period: float | None
) -> tuple[float, tuple[float, float]]:
    """How far the function leaves the band between neighbouring rows, and between which.

    Where the rows turn round at an even pace, the band takes in the peak that they imply.
    """
    if period:
        x, y = np.r_[x[-1] - period, x, x[:2] + period], np.r_[y[-1], y, y[:2]]
    gaps = np.diff(x)
    slopes = np.diff(y) / gaps
    bends = np.diff(slopes) / (gaps[:-1] + gaps[1:])
    if not period:
        gaps_beside, bends = np.pad(gaps, 1), np.pad(bends, 1, "edge")
    else:
        x, y, gaps_beside, gaps, slopes = x[1:-1], y[1:-1], gaps, gaps[1:-1], slopes[1:-1]
    # Each gap has two parabolas, through the row before it and the row after. The flatter counts.
    bend = np.median([bends[:-1], bends[1:], np.zeros(len(gaps))], axis=0)
    is_wide = gaps > 1.001 * WIDE_GAP * np.maximum(gaps_beside[:-2], gaps_beside[2:])
    bend[is_wide | (np.abs(np.diff(y)) <= _SAME)] = 0

    def gap_of(at: Floats) -> Ints:
        return (np.searchsorted(x, at, side="right") - 1).clip(0, len(gaps) - 1)

    def beyond(at: Floats) -> Floats:
        k = gap_of(at)
        parabola = y[k] + (at - x[k]) * (slopes[k] + bend[k] * (at - x[k + 1]))
        band, found = np.array([y[k], y[k + 1], parabola]), function(at)
        return np.asarray(np.maximum(found - band.max(axis=0), band.min(axis=0) - found))

    wander, at = greatest(beyond, np.union1d(np.linspace(x[0], x[-1], 2000), x[:-1] + gaps / 2))
    k = int(gap_of(np.array([at]))[0])
    return max(wander, 0.0), (float(x[k]), float(x[k + 1]))
