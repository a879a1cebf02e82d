"""One measured property of a mechanism, and its verdict."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from centrode.geometry.model.errors import Change

Status: TypeAlias = Literal["pass", "warn", "fail"]


@dataclass(frozen=True)
class Check:
    """`input_deg` and `place` (x + iy in the assembly) tell where the value is worst.

    `cures` are changes that may help, best first. None is told before it has been tried.
    """

    name: str
    status: Status
    value: float
    limit: float | None
    message: str
    input_deg: float | None = None
    place: complex | None = None
    cures: Iterable[Change] = field(default=(), compare=False, repr=False)


def judge(
    name: str,
    value: float,
    finding: str,
    remedy: str = "",
    *,
    fail_above: float | None = None,
    fail_below: float | None = None,
    warn_above: float | None = None,
    warn_below: float | None = None,
    input_deg: float | None = None,
    place: complex | None = None,
    cures: Iterable[Change] = (),
) -> Check:
    """Hold a value against its limits. The remedy is told only when one is passed."""
    value = float(value)
    limits: list[tuple[Status, float | None, int]] = [
        ("fail", fail_above, 1),
        ("fail", fail_below, -1),
        ("warn", warn_above, 1),
        ("warn", warn_below, -1),
    ]
    if input_deg is not None:
        input_deg = round(float(input_deg), 3) + 0.0
        finding += f" at input {input_deg:.1f}°"
    shown = None
    for status, limit, side in limits:
        if limit is None:
            continue
        shown = float(limit)
        if not side * (value - limit) <= 0:  # written so that NaN fails
            message = f"{finding}. {remedy}".strip()
            return Check(name, status, value, shown, message, input_deg, place, cures)
    return Check(name, "pass", value, shown, f"{finding}.", input_deg, place)
