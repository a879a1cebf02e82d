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


def overshoots(
    segments: Sequence[Segment], programme: Programme, unit: float, label: str
) -> Iterator[Check]:
    """Where a segment's speeds carry the follower past its ends. `unit` is that of a move."""
    assert programme.speeds is not None
    is_moving = programme.speeds.astype(bool)
    for index in np.flatnonzero(is_moving[:-1] | is_moving[1:]).tolist():
        ends = programme.levels[index : index + 2]
        angles = np.linspace(programme.breaks[index], programme.breaks[index + 1], 201)
        low, high = (find(lambda at: programme(at)[0], angles)[0] for find in (least, greatest))
        past, move = max(ends.min() - low, high - ends.max()) / unit, ends[1] - ends[0]
        turns_back = (move * programme(angles)[1]).min() < -1e-9 * move**2
        subject = "from {:g}° to {:g}°".format(*np.degrees(angles[[0, -1]]))
        between = f"{low / unit:.3f} and {high / unit:.3f}{label}"
        told = f"For the speeds at its ends, the follower runs between {between} there"
        if move and turns_back:
            told += (
                ", and turns back on the way. Give it more move or less angle, or give a constant "
                "velocity its blend."
            )
            yield Check.warning(
                "overshoot", past, told, subject=subject, cures=_blends(segments, index)
            )
        elif past > 1e-6:
            yield Check.note("overshoot", past, f"{told}, to turn round.", subject=subject)
