"""A part: a plate with its contours, about its own axis."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely

from centrode.geometry.arrays import Flags, Floats, Points, xy
from centrode.geometry.contour import Contour, Role


@dataclass(frozen=True, eq=False)
class ClosedSpline:
    """A closed cubic B-spline, written out: the last three control points repeat the first."""

    knots: Floats
    controls: Points


@dataclass(frozen=True, eq=False)
class Pocket:
    """A prism cut out of a part. `mount` is the 4 × 4 matrix that places it."""

    outline: Contour
    thickness: float
    mount: Floats


@dataclass(frozen=True, eq=False)
class Part:
    """A plate from z = 0 to `thickness`, about its own axis, as it sits at input angle 0."""

    name: str
    outline: Contour
    holes: tuple[Contour, ...]
    thickness: float
    centre: complex = 0
    teeth: int | None = None
    pitch_curve: Points | None = None
    pitch_spline: ClosedSpline | None = None
    marks: tuple[tuple[complex, complex], ...] = ()  # timing marks, as strokes
    pockets: tuple[Pocket, ...] = ()
    notes: Mapping[str, str] = field(default_factory=dict)  # for the drawing's data block
    material: str = ""  # if it differs from that of the design's other parts
    idle_faces: frozenset[int] = frozenset()  # of its working contour: those that do no work

    @property
    def contours(self) -> tuple[Contour, ...]:
        """The outline, then the holes."""
        return (self.outline, *self.holes)

    def working(self, contour: Contour) -> Flags:
        """For each segment of one of its contours: whether it drives or is driven."""
        return ~np.isin(contour.faces, list(self.idle_faces)) & (contour.role is Role.WORKING)

    def with_role(self, role: Role) -> tuple[Contour, ...]:
        """Those of its contours that serve so."""
        return tuple(contour for contour in self.contours if contour.role is role)

    @property
    def is_flat(self) -> bool:
        """Whether cutting its contours out of sheet makes the whole part."""
        return not self.pockets

    @property
    def pitch_is_closed(self) -> bool:
        """False for a sector, whose pitch curve stops with its teeth."""
        if self.pitch_curve is None:
            return False
        steps = np.abs(self.pitch_curve - np.roll(self.pitch_curve, 1))
        return bool(steps[0] < 2 * steps[1:].max())

    @property
    def area(self) -> float:
        """Of its face, less the holes."""
        return sum(contour.area for contour in self.contours)

    def polygon(self, sagitta: float) -> shapely.Polygon:
        """For Shapely, within `sagitta` of the true contours."""
        outline, *holes = (xy(contour.flatten(sagitta)) for contour in self.contours)
        return shapely.Polygon(outline, holes)
