"""From a curve in a design to a radius or a speed ratio at any angle."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.model.check import Check, judge
from centrode.geometry.model.errors import DesignError
from centrode.geometry.model.result import Plot
from centrode.pipelines.design import curves, limits
from centrode.pipelines.reading.formula import Function, derivative, evaluate

TURN = 2 * np.pi
GOOD_FIT = 0.1  # mm or degrees
# Takes six even samples to a place between the middle two that no ripple can be in step with.
_STENCIL = np.linalg.solve(
    np.vander(np.arange(-2, 4)).T, ((5**0.5 - 1) / 2) ** np.arange(5, -1, -1)
)


@dataclass(frozen=True, eq=False)
class Shape:
    """A radius against the part's own angle. Measured ones are known only within `uncertainty`."""

    radius: Function
    centre_distance: float | None = None
    uncertainty: float = 0
    checks: tuple[Check, ...] = ()
    plots: tuple[Plot, ...] = ()  # of what was read from a file
    span: tuple[float, float] | None = None  # the angles that a sector's table covers
    is_rounded: bool = False  # its corners were

    def scaled(self, factor: float) -> "Shape":
        """Enlarged about the axis."""
        return replace(
            self,
            radius=lambda angle: factor * self.radius(angle),
            centre_distance=self.centre_distance and factor * self.centre_distance,
            uncertainty=factor * self.uncertainty,
        )


@dataclass(frozen=True, eq=False)
class MotionLaw:
    """The output's speed over the input's, against the input's angle.

    `uncertainty` is that of the output: in radians, or in mm if it slides.
    """

    speed: Function
    centre_distance: float | None = None
    uncertainty: float = 0
    checks: tuple[Check, ...] = ()
    plots: tuple[Plot, ...] = ()  # of what was read from a file
    span: tuple[float, float] | None = None  # the angles that a sector's or a rack's table covers

    def scaled(self, factor: float) -> "MotionLaw":
        """The same motion, between axes that stand so much further apart."""
        return replace(self, centre_distance=self.centre_distance and factor * self.centre_distance)


class WrongTurns(DesignError):
    """In a turn of the input, a law's output does not turn as far as it must."""


class EndsApart(DesignError):
    """A radius or a speed does not come back to where it began."""


def written_shape(curve: curves.AnyCurve, key: str) -> Shape | MotionLaw:
    """The curves that are given by numbers or a formula rather than a file."""
    match curve:
        case curves.Circle(radius=radius):
            return Shape(lambda angle: np.full_like(angle, radius))
        case curves.Eccentric(radius=radius, offset=offset):
            return Shape(
                lambda a: offset * np.cos(a) + np.sqrt(radius**2 - (offset * np.sin(a)) ** 2)
            )
        case curves.Limacon(b=swing, l=mean, lobes=lobes):
            return Shape(lambda angle: mean + swing * np.cos(lobes * angle))
        case curves.Ellipse(a=a, e=e, lobes=lobes):
            return Shape(lambda angle: a * (1 - e**2) / (1 + e * np.cos(lobes * angle)))
        case curves.RadiusFormula():
            return formula_shape(curve, key)
        case curves.Law():
            return written_law(curve.angle, f"{key}.angle", curve.centre_distance)
    raise TypeError(f"{curve.type} is read from a file")


def formula_shape(curve: curves.RadiusFormula, key: str) -> Shape:
    """The radius that a formula gives, corners and all."""
    return Shape(partial(evaluate, curve.radius, key=f"{key}.radius"), curve.centre_distance)


def written_law(formula: str, key: str, centre_distance: float | None = None) -> MotionLaw:
    """The speed that a formula for the angle gives."""
    return MotionLaw(partial(derivative, formula, key=key), centre_distance)


def positive_radius(shape: Shape, angles: Floats, key: str) -> Floats:
    """The radius at these angles. Refused unless a part could have it."""
    radius = shape.radius(angles)
    if radius.min() <= 1e-4 * abs(radius.max()):
        where = np.degrees(angles[radius.argmin()])
        raise DesignError(
            f"the radius reaches zero: it is {radius.min():.3g} mm at {where:.0f}°, "
            "and must stay above 0.",
            key,
        )
    if not 0.01 <= radius.max() <= limits.LARGEST_LENGTH:
        raise DesignError(
            f"the radius must lie between 0.01 and {limits.LARGEST_LENGTH:g} mm.", key
        )
    _require_sampled(shape.radius, angles, radius, key)
    return radius


def forward_speed(law: MotionLaw, angles: Floats, key: str) -> Floats:
    """The speed at these angles. Refused if it stops or turns back."""
    speed = law.speed(angles)
    if speed.min() <= 1e-6:
        raise DesignError(
            f"the law stops or runs backwards at input {np.degrees(angles[speed.argmin()]):.0f}°; "
            "the output must always turn forward.",
            key,
        )
    _require_sampled(law.speed, angles, speed, key)
    return speed


def _require_sampled(function: Function, angles: Floats, values: Floats, key: str) -> None:
    """A ripple in step with even samples would pass for another curve, so look between them too."""
    if len(angles) < len(_STENCIL):
        return
    at, expected = (np.correlate(each, _STENCIL) for each in (angles, values))
    # The median, so that a corner does not count.
    if np.median(np.abs(function(at) - expected)) > 1e-5 * np.abs(values).max():
        raise DesignError("the curve ripples too quickly to be followed; phi is in radians.", key)


def closes(values: Floats) -> bool:
    """Whether even samples of a whole turn, both ends included, join without a step."""
    return bool(abs(values[-1] - values[0]) <= 1e-6 * np.abs(values).max())


def closed_speed(law: MotionLaw, angles: Floats, turns: float | None, key: str) -> Floats:
    """The speed at even steps through a turn, both ends included, in which the law must close.

    An output that slides has no `turns` to make.
    """
    speed = forward_speed(law, angles, key)
    made = float(np.trapezoid(speed, angles) / (angles[-1] - angles[0]))
    if turns is not None and abs(made - turns) > 1e-6:
        raise WrongTurns(
            f"the law does not close: in one turn of the input the output makes {made:.6g} turns, "
            f"not {turns:.6g}.",
            key,
        )
    if not closes(speed):
        start, stop = _told_apart(speed[0], speed[-1])
        raise EndsApart(
            f"the law does not close: its speed starts at {start} and ends at {stop}.", key
        )
    return speed


def _told_apart(first: float, second: float) -> tuple[str, str]:
    """With as many digits as show that they differ."""
    texts = ((f"{first:.{digits}g}", f"{second:.{digits}g}") for digits in range(4, 18))
    return next(pair for pair in texts if pair[0] != pair[1])


def closed_radius(shape: Shape, angles: Floats, key: str) -> Floats:
    """As `positive_radius`, for a whole turn whose ends must meet."""
    radius = positive_radius(shape, angles, key)
    if not closes(radius):
        start, stop = _told_apart(radius[0], radius[-1])
        raise EndsApart(
            f"the curve does not close: its radius is {start} mm at 0° and {stop} mm at 360°.", key
        )
    return radius


def fit_check(name: str, deviation: float, unit: str) -> Check:
    """How far a smoothed curve lies from the points in the file `name`."""
    return judge(
        "fit",
        deviation,
        f"The smoothed curve lies within {deviation:.4f}{unit} of the points in {name}",
        "Look for a mistyped value, or a corner that needs more points.",
        warn_above=0.1,
    )


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Gives this key to any complaint about input that has none."""
    try:
        yield
    except DesignError as error:
        error.key = error.key or key
        raise
