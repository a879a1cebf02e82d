"""Finds every place where two moving contours come close, from their arcs alone.

Trees of bounding circles pair up the arcs that are near each other in each pose. The gap of a
pair is then exact: it lies on the line through the two centres, or at a corner.
See "The contact search" in docs/theory.md.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from centrode.geometry.arrays import Flags, Floats, Ints, Points, unit
from centrode.geometry.contour import Contour

# A line is taken as an arc of this curvature; over 100 mm that is wrong by 0.0001 mm.
_FLATTEST = 1e-7
_SMOOTH = 1e-5  # radians; a smaller kink is not a corner
_POSES_AT_ONCE = 256  # keeps the working arrays in the cache, and memory flat
# Children of a node. More make the trees shallower, but each step tests more circles.
_FAN = 4
_Tree: TypeAlias = list[tuple[Points, Floats]]


class Contacts(NamedTuple):
    """One row for each local least gap. Points and normals are in the first contour's frame."""

    pose: Ints
    gap: Floats  # negative for an overlap
    point: Points
    normal: Points  # from the first contour toward the second
    first_segment: Ints
    second_segment: Ints
    tangent: Flags  # two smooth faces meet, rather than a corner and a face

    def where(self, chosen: Flags | Ints) -> "Contacts":
        """Only the chosen rows."""
        return Contacts._make(column[chosen] for column in self)


class _Arcs:
    def __init__(self, contour: Contour) -> None:
        # The circle round one long arc, such as a sector's back, would be near everything.
        pieces = (contour.lengths / (16 * contour.lengths.mean())).astype(int) + 1
        self.segments = np.repeat(np.arange(len(contour)), pieces)
        contour = contour.divided(pieces)
        self.starts = contour.points
        self.normals = -1j * unit(contour.chords)
        curvatures = contour.curvatures
        self.radii = 1 / np.where(np.abs(curvatures) < _FLATTEST, _FLATTEST, curvatures)
        self.centres = contour.middles - self.radii * self.normals
        half_sweeps = np.minimum(contour.lengths / np.abs(self.radii) / 2, np.pi)
        # An arc's normals lie within this distance of the one at its middle.
        self.spreads = 2 * np.sin(half_sweeps / 2) * (1 + 1e-6)
        self.corners = contour.kinks > _SMOOTH
        self.levels = _bounding_circles(contour.middles, np.abs(contour.middles - contour.points))

    def covers(self, arcs: Ints, normals: Points) -> Flags:
        return np.asarray(np.abs(normals - self.normals[arcs]) <= self.spreads[arcs])

    def gap_to(self, arcs: Ints, points: Points) -> tuple[Floats, Points, Flags]:
        """How far outside each arc a point lies, the normal there, and if the arc reaches it."""
        radii = self.radii[arcs]
        spoke = points - self.centres[arcs]
        distance = np.copysign(np.maximum(np.abs(spoke), 1e-300), radii)
        normals = spoke / distance
        return distance - radii, normals, self.covers(arcs, normals)


def _bounding_circles(middles: Points, extents: Floats) -> _Tree:
    """From the root down; node k has the children 4k to 4k + 3. Padding meets nothing."""
    levels: _Tree = []
    count, group = len(middles), 1
    while not levels or len(levels[0][0]) > _FAN:
        first = np.arange(0, count, group)
        centres = np.add.reduceat(middles, first) / np.diff(first, append=count)
        reach = np.abs(middles - centres[np.arange(count) // group]) + extents
        spare = (0, -len(first) % _FAN)
        radii = np.pad(np.maximum.reduceat(reach, first), spare, constant_values=-np.inf)
        levels.insert(0, (np.pad(centres, spare), radii))
        group *= _FAN
    return levels


def joined(contacts: list[Contacts]) -> Contacts:
    """All their rows in one."""
    return Contacts._make(np.concatenate(column) for column in zip(*contacts, strict=True))


def corners_of(contour: Contour) -> tuple[Points, Points]:
    """The corners that stand out, and roughly the way that each points."""
    sharp, along = contour.kinks > _SMOOTH, unit(contour.chords)
    return contour.points[sharp], -1j * (along + np.roll(along, 1))[sharp]


def near_points(
    first: Points, second: Points, turns: Points, shifts: Points, reach: Floats
) -> tuple[Ints, Ints, Ints]:
    """The pose and the two indices of all points that come within that pose's reach."""
    a, b = (_bounding_circles(points, np.zeros(len(points))) for points in (first, second))
    pose, i, j = zip(*_batches(a, b, turns, shifts, reach), strict=True)
    return np.concatenate(pose), np.concatenate(i), np.concatenate(j)


def near_contacts(
    first: Contour, second: Contour, turns: Points, shifts: Points, *, reach: float, depth: float
) -> Contacts:
    """All gaps from −`depth` to `reach`. In pose k, the second's z is at turns[k]·z + shifts[k].

    `depth` must be less than the thinnest wall, or a point beyond it would count as inside.
    """
    a, b = _Arcs(first), _Arcs(second)
    found: list[Contacts] = []
    for pose, i, j in _batches(a.levels, b.levels, turns, shifts, np.full(len(turns), reach)):
        for contacts in _gaps(a, b, pose, i, j, turns[pose], shifts[pose]):
            found.append(contacts.where((contacts.gap <= reach) & (contacts.gap >= -depth)))
    return joined(found)


def _batches(
    a: _Tree, b: _Tree, turns: Points, shifts: Points, reach: Floats
) -> Iterator[tuple[Ints, Ints, Ints]]:
    for start in range(0, len(turns), _POSES_AT_ONCE):
        poses = np.arange(start, min(start + _POSES_AT_ONCE, len(turns)))
        yield _near_pairs(a, b, poses, turns, shifts, reach)


def _near_pairs(
    a: _Tree, b: _Tree, pose: Ints, turns: Points, shifts: Points, reach: Floats
) -> tuple[Ints, Ints, Ints]:
    """Descend both trees, always opening the side with more levels left."""
    roots = np.flatnonzero(np.isfinite(b[0][1]))
    j: Ints = np.tile(roots, len(pose))
    i: Ints = np.zeros_like(j)
    pose = np.repeat(pose, len(roots))
    back = turns.conj()
    level_a, level_b = -1, 0
    while level_a + 1 < len(a) or level_b + 1 < len(b):
        if level_a < 0 or len(a) - level_a >= len(b) - level_b:
            level_a += 1
            centres, radii = b[level_b]
            seen = centres[j] * turns[pose] + shifts[pose]
            rows, i = _open(a[level_a], i, seen, radii[j] + reach[pose])
            pose, j = pose[rows], j[rows]
        else:
            level_b += 1
            centres, radii = a[level_a]
            seen = (centres[i] - shifts[pose]) * back[pose]
            rows, j = _open(b[level_b], j, seen, radii[i] + reach[pose])
            pose, i = pose[rows], i[rows]
    return pose, i, j


def _open(
    level: tuple[Points, Floats], nodes: Ints, points: Points, reach: Floats
) -> tuple[Ints, Ints]:
    """The children of these nodes that come within reach of their points."""
    centres, radii = (column.reshape(-1, _FAN).take(nodes, axis=0) for column in level)
    centres -= points[:, None]
    radii += reach[:, None]
    hits = np.flatnonzero(np.abs(centres) <= radii)
    rows = hits // _FAN
    return rows, (nodes[rows] - rows) * _FAN + hits


def _gaps(
    a: _Arcs, b: _Arcs, pose: Ints, i: Ints, j: Ints, turns: Points, shifts: Points
) -> Iterator[Contacts]:
    def rows(k: Ints, gap: Floats, point: Points, normal: Points, tangent: bool) -> Contacts:
        segments = a.segments[i[k]], b.segments[j[k]]
        return Contacts(pose[k], gap, point, normal, *segments, np.full(len(k), tangent))

    radius_a, radius_b = a.radii[i], b.radii[j]
    between = b.centres[j] * turns + shifts - a.centres[i]
    distance = np.copysign(np.maximum(np.abs(between), 1e-300), radius_a + radius_b)
    normal: Points = between / distance
    k = np.flatnonzero(a.covers(i, normal))
    k = k[b.covers(j[k], -normal[k] * turns[k].conj())]
    k = k[1 / radius_a[k] + 1 / radius_b[k] > 0]
    point: Points = a.centres[i[k]] + radius_a[k] * normal[k]
    yield rows(k, distance[k] - radius_a[k] - radius_b[k], point, normal[k], True)

    k = np.flatnonzero(b.corners[j])
    point = b.starts[j[k]] * turns[k] + shifts[k]
    gap, normal, met = a.gap_to(i[k], point)
    yield rows(k[met], gap[met], point[met], normal[met], False)

    k = np.flatnonzero(a.corners[i])
    point = a.starts[i[k]]
    gap, normal, met = b.gap_to(j[k], (point - shifts[k]) * turns[k].conj())
    yield rows(k[met], gap[met], point[met], -(normal * turns[k])[met], False)
