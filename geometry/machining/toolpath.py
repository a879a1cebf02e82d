"""How flat parts are cut: the machine's settings, and the path of the beam or tool."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely

from centrode.geometry.arrays import xy
from centrode.geometry.contour import Contour
from centrode.geometry.model.parts import Part
from centrode.geometry.offset import offset


@dataclass(frozen=True)
class Cutting:
    """Lengths are millimetres, feeds mm/min."""

    machine: Literal["laser", "mill"] = "laser"
    dialect: Literal["grbl", "linuxcnc"] = "grbl"
    kerf: float = 0
    tool_diameter: float = 2
    feed: float = 600
    power: float = 100
    passes: int = 1
    spindle_speed: float = 10000
    plunge_feed: float = 100
    pass_depth: float = 0.5
    safe_height: float = 5
    tabs: int = 0
    tab_width: float = 4
    tab_height: float = 1
    engrave_marks: bool = False

    @property
    def width(self) -> float:
        """Of the slot that is cut."""
        return self.tool_diameter if self.machine == "mill" else self.kerf


@dataclass(frozen=True, eq=False)
class Cut:
    """A closed path, reached in a straight line from `entry`, which lies in the waste."""

    entry: complex
    path: Contour


def compensated(part: Part, width: float) -> Part:
    """The part with its contours moved to the middle of a cut this wide."""
    outline, *holes = (offset(contour, width / 2) for contour in part.contours)
    return replace(part, outline=outline, holes=tuple(holes))


def plan_cuts(part: Part, width: float) -> list[Cut]:
    """Holes first, while the sheet still holds the part."""
    paths = compensated(part, width)
    return [_with_lead_in(path, max(1.0, width / 2)) for path in (*paths.holes, paths.outline)]


def split(contour: Contour, distances: list[float]) -> Contour:
    """The same contour with points added at these lengths along it."""
    starts = np.cumsum(contour.lengths) - contour.lengths
    added = [
        d for d in distances if np.abs(np.append(starts, contour.lengths.sum()) - d).min() > 0.01
    ]
    along = np.sort(np.append(starts, added))
    segments = np.searchsorted(starts, along, side="right") - 1
    lengths = np.diff(along, append=contour.lengths.sum())
    return Contour(
        contour.at(segments, (along - starts[segments]) / contour.lengths[segments]),
        np.tan(lengths * contour.curvatures[segments] / 4),
        contour.faces[segments],
        contour.role,
    )


def _with_lead_in(path: Contour, length: float) -> Cut:
    """Enter square to the path, at a long segment with open waste beside it."""
    ring = path.ring(0.002)
    longest = np.argsort(-path.lengths.round(6), kind="stable")[:300]
    outward = -1j * path.heading(longest, np.full(len(longest), 0.5))
    while True:
        entries = path.middles[longest] + length * outward
        room = shapely.distance(shapely.points(xy(entries)), ring)
        if room.max() > 0.98 * length or length < 0.01:
            break
        length /= 2
    choice = int(np.argmax(room >= min(0.98 * length, room.max())))
    segment = longest[choice]
    cut = split(path, [float(path.lengths[: segment + 1].sum() - path.lengths[segment] / 2)])
    first = -int(np.abs(cut.points - path.middles[segment]).argmin())
    rolled = Contour(
        np.roll(cut.points, first), np.roll(cut.bulges, first), np.roll(cut.faces, first), cut.role
    )
    return Cut(complex(entries[choice]), rolled)
