"""The speeds at which a cam's segments join, and what comes of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from centrode.geometry.extremes import greatest, least
from centrode.geometry.model.check import Check
from centrode.geometry.model.errors import Change, InfeasibleError
from centrode.geometry.motion.laws import Programme
from centrode.pipelines.advice import rounded_down
from centrode.pipelines.cams.design import STEADY, Segment


def join_speeds(segments: Sequence[Segment]) -> list[float]:
    """In moves a degree, at the start of each and the end of the last. Refused where one jumps."""
    speeds, angle = [], 0.0
    for index, before in enumerate(segments):
        after, angle = segments[(index + 1) % len(segments)], angle + (before.over or 0)
        claims = [s for s in (before.own_speed, before.end_speed, after.own_speed) if s is not None]
        if claims and np.ptp(claims) > 1e-9 * np.abs(claims).max():
            raise InfeasibleError(
                f"At input {angle % 360:g}° the follower's speed would jump from {claims[0]:.6g} "
                f"to {claims[-1]:.6g} a degree, and no cam can do that. Put a segment with a move "
                "between the two, or give a constant velocity its blend.",
                cures=_blends(segments, index),
            )
        speeds.append(claims[0] if claims else 0.0)
    return [speeds[-1], *speeds]


def _blends(segments: Sequence[Segment], index: int) -> Iterator[Change]:
    if segments[index].end_speed is not None:
        yield {f"motion.{index}.end_speed": None}
    steady = {k: s.over or 0 for k, s in enumerate(segments) if s.law == STEADY and not s.blend}
    for share in (0.1, 0.25, 0.45) if steady else ():
        yield {f"motion.{k}.blend": rounded_down(share * over, 2) for k, over in steady.items()}


def overshoots(programme: Programme, unit: float, label: str) -> Iterator[Check]:
    """Where a segment's speeds carry the follower past its ends. `unit` is that of a move."""
    assert programme.speeds is not None
    for index in np.flatnonzero(
        programme.speeds[:-1].astype(bool) | programme.speeds[1:].astype(bool)
    ):
        ends, speeds = programme.levels[index : index + 2], programme.speeds[index : index + 2]
        angles = np.linspace(programme.breaks[index], programme.breaks[index + 1], 201)
        low, high = (find(lambda at: programme(at)[0], angles)[0] for find in (least, greatest))
        past, move = max(ends.min() - low, high - ends.max()) / unit, ends[1] - ends[0]
        turns_back = (move * programme(angles)[1]).min() < -1e-9 * move**2
        subject = "from {:g}° to {:g}°".format(*np.degrees(angles[[0, -1]]))
        if move and (move * speeds >= 0).all() and turns_back:
            told = (
                "For the speeds at its ends this move is too short, so the follower turns back on "
                "the way. Give it more move, or less angle."
            )
            yield Check.warning("overshoot", past, told, subject=subject)
        elif past > 1e-6:
            told = f"To turn round {subject}, the follower runs {past:.3f}{label} past its move."
            yield Check.note("overshoot", past, told, subject=subject)
