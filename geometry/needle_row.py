"""The sinker wheel's virtual prototype: solid blades turned through a row of needles.

It knows the finished outline and where the blade is placed, and none of the design equations.
As in Wang (1985), a needle is the strip that it fills in the plane of the needles' axes.
"""

from dataclasses import dataclass

import numpy as np

from centrode.geometry.arrays import Floats, Points


@dataclass(frozen=True, eq=False)
class Passage:
    """One blade in many poses. `frames` holds a 4 × 4 matrix to the machine's frame for each."""

    outline: Points
    thickness: float
    frames: Floats

    def placed(self, points: Points, height: float = 0) -> Floats:
        """x′, y′, z′ of these points of the blade: [pose, axis, point]."""
        ones = np.ones(len(points))
        return self.frames[:, :3] @ np.array([points.real, points.imag, height * ones, ones])

    def sections(self, height: float) -> Points:
        """Where the edges of one face cross the needle plane, in order up it; NaN pads each row."""
        x, y, z = np.moveaxis(self.placed(self.outline, height), 1, 0)
        points, following = y + 1j * z, np.roll(x, -1, axis=1)
        crosses = (x <= 0) != (following <= 0)
        share = np.divide(x, x - following, out=np.zeros_like(x), where=crosses)
        found = np.where(
            crosses,
            points + share * (np.roll(points, -1, axis=1) - points),
            complex(np.nan, np.nan),
        )
        most = max(int(crosses.sum(axis=1).max()), 2)
        return np.take_along_axis(found, np.argsort(found.imag, axis=1)[:, :most], axis=1)

    def extent(self, head_height: float) -> tuple[Floats, Floats]:
        """The least and greatest y′ of the blade among the needles; NaN while it is out of them."""
        reached = []
        for height in (0, self.thickness):
            ends = self.sections(height)
            low, high = ends[:, ::2], ends[:, 1::2]
            share = ((head_height - low.imag) / np.maximum((high - low).imag, 1e-12)).clip(max=1)
            for end in (low, low + share * (high - low)):
                reached.append(np.where(share >= 0, end.real, np.nan))
        across = np.concatenate(reached, axis=1)
        return np.fmin.reduce(across, axis=1), np.fmax.reduce(across, axis=1)

    def right_face_beside(self, point: complex) -> Floats:
        """y′ of the right face, straight along the row from a point of the left one."""
        return self.placed(np.array([point]))[:, 1, 0] + self.thickness / self.frames[:, 1, 2]


def neighbour_gap(outline: Points, thickness: float, blade: Floats, following: Floats) -> float:
    """The least distance from a blade's right face to the plane of the next one's left face."""
    ones = np.ones(len(outline))
    corners = np.array([outline.real, outline.imag, thickness * ones, ones])
    return -float((np.linalg.inv(following) @ blade @ corners)[2].max())
