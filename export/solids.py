"""Parts as solids. This is the only module that loads CadQuery, which is slow and large."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.interpolate import CubicSpline

from centrode.geometry.arrays import Floats, Ints, Points, spread
from centrode.geometry.contour import Contour
from centrode.geometry.errors import OutputError
from centrode.geometry.parts import Part

try:
    import cadquery as cq
except (ImportError, OSError) as error:
    raise OutputError(
        f"STEP and STL need CadQuery, which did not load ({error}). On Debian or Ubuntu, install "
        "its libraries with: apt install libgl1 libx11-6 libexpat1. If CadQuery itself is "
        "missing: pip install cadquery. Other formats work without it: --formats dxf,html"
    ) from None

__all__ = ["cq", "location", "solid_of", "written_by"]

_MOST_ARCS_A_FACE = 60
_SMOOTH = 0.02  # radians; a face is split at any larger kink


@lru_cache(maxsize=32)
def solid_of(part: Part, tolerance: float) -> cq.Shape:
    solid: cq.Shape = _prism(part.contours, part.thickness, tolerance)
    if part.pockets:
        tools = [
            _prism((pocket.outline,), pocket.thickness, tolerance).moved(location(pocket.mount))
            for pocket in part.pockets
        ]
        solid = solid.cut(*tools)
    if len(solid.Solids()) != 1 or not solid.isValid():
        raise OutputError(f"'{part.name}' does not make one valid solid; see its failed checks.")
    return solid.Solids()[0]


def location(matrix: Floats) -> cq.Location:
    x_axis, _, normal, origin = (tuple(column) for column in matrix[:3].T.tolist())
    return cq.Location(cq.Plane(origin=origin, xDir=x_axis, normal=normal))


def written_by(save: Callable[[str], object], suffix: str) -> bytes:
    """What the kernel writes; it only writes to a path."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"solid{suffix}"
        save(str(path))
        return path.read_bytes()


def _prism(contours: tuple[Contour, ...], thickness: float, tolerance: float) -> cq.Solid:
    outline, *holes = (cq.Wire.assembleEdges(list(_edges(c, tolerance))) for c in contours)
    return cq.Solid.extrudeLinear(outline, holes, cq.Vector(0, 0, thickness))


def _vector(point: complex) -> cq.Vector:
    return cq.Vector(float(point.real), float(point.imag), 0)


def _edges(contour: Contour, tolerance: float) -> Iterator[cq.Edge]:
    """One edge for each face of the contour: a line, an arc, or a spline along its arcs."""
    if contour.is_circle:
        yield cq.Edge.makeCircle(float(abs(contour.chords[0])) / 2, _vector(contour.points.mean()))
        return
    starts = (np.diff(contour.faces, prepend=-1) != 0) | (np.abs(contour.kinks) > _SMOOTH)
    for face in np.split(np.arange(len(contour)), np.flatnonzero(starts[1:]) + 1):
        for run in np.array_split(face, -(-len(face) // _MOST_ARCS_A_FACE)):
            yield _edge(contour, run, tolerance)


def _edge(contour: Contour, run: Ints, tolerance: float) -> cq.Edge:
    start, stop = _vector(contour.points[run[0]]), _vector(contour.ends[run[-1]])
    if len(run) == 1 and contour.straight[run[0]]:
        return cq.Edge.makeLine(start, stop)
    if len(run) == 1 or (
        not contour.straight[run].any() and np.abs(np.diff(contour.centres[run])).max() < 1e-5
    ):
        return cq.Edge.makeThreePointArc(start, _vector(contour.middles[run[len(run) // 2]]), stop)
    stations, points = _spline_points(contour, run, tolerance)
    tangents = contour.heading(run[[0, -1]], np.array([0.0, 1.0]))
    return cq.Edge.makeSpline(
        [_vector(point) for point in points],
        [_vector(tangent) for tangent in tangents],
        parameters=stations.tolist(),
        scale=False,
    )


def _spline_points(contour: Contour, run: Ints, tolerance: float) -> tuple[Floats, Points]:
    """Few points whose cubic spline keeps within half the tolerance of the arcs."""
    lengths = contour.lengths[run]
    segments, steps = spread(np.full(len(run), 16))
    stations = np.append(
        (np.cumsum(lengths) - lengths)[segments] + lengths[segments] * steps / 16, lengths.sum()
    )
    points = np.append(contour.at(run[segments], steps / 16), contour.ends[run[-1]])
    leave, arrive = contour.heading(run[[0, -1]], np.array([0.0, 1.0]))
    chosen = np.unique(np.append(np.arange(0, len(points), 32), len(points) - 1))
    while True:
        spline = CubicSpline(stations[chosen], points[chosen], bc_type=((1, leave), (1, arrive)))
        slope = spline(stations, 1)
        error = np.abs(((spline(stations) - points) * slope.conj()).imag)
        bad = np.maximum.reduceat(error, chosen[:-1]) > tolerance / 2
        if not bad.any():
            return stations[chosen], points[chosen]
        chosen = np.union1d(chosen, (chosen[:-1] + chosen[1:])[bad] // 2)
