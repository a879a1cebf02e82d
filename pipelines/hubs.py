"""Gives a turning part its bore, and checks the wall that is left."""

import numpy as np
import shapely

from centrode.geometry.arrays import points_of, turn, unit, xy
from centrode.geometry.bore import bore_contour, keyway_size
from centrode.geometry.check import Check, judge
from centrode.geometry.contour import Contour
from centrode.geometry.errors import DesignError
from centrode.pipelines.design.base import Bored

PITCH_POINTS = 1440


def bored(
    name: str,
    outline: Contour,
    spec: Bored,
    key: str,
    *,
    least_wall: float,
    keyway_angle: float | None = None,
) -> tuple[tuple[Contour, ...], list[Check]]:
    """The holes and their check. The keyway points along +x unless it is told otherwise."""
    if spec.bore is None:
        return (), []
    body = shapely.Polygon(outline.ring(0.005))
    widest = 2 * body.exterior.distance(shapely.Point(0, 0))
    if spec.bore >= widest:
        raise DesignError(
            f"a bore of {spec.bore:g} mm is wider than '{name}', which has room for "
            f"{max(widest - 2 * least_wall, 0):.3g} mm at most.",
            f"{key}.bore",
        )
    hole = bore_contour(spec.bore, (keyway_angle or 0.0) if spec.keyway else None)
    wall = (widest - spec.bore) / 2
    if spec.keyway:
        wall = min(wall, body.exterior.distance(shapely.LineString(xy(hole.points))))
    check = judge(
        f"wall: {name}",
        wall,
        f"{wall:.2f} mm of wall is left round the {'keyway' if spec.keyway else 'bore'}",
        "Use a smaller bore, or no keyway.",
        fail_below=least_wall,
        warn_below=2 * least_wall,
    )
    return (hole,), [check]


def hole_reach(spec: Bored) -> float:
    """From the axis to the floor of the keyway, or to the wall of a plain bore."""
    bore = spec.bore or 0
    return bore / 2 + (keyway_size(bore)[1] if spec.keyway else 0)


def bore_notes(spec: Bored) -> dict[str, str]:
    notes = {"Bore": f"Ø {spec.bore:g} mm"} if spec.bore else {}
    if spec.bore and spec.keyway:
        width, depth = keyway_size(spec.bore)
        notes["Keyway (DIN 6885)"] = f"{width:g} wide, {spec.bore + depth:g} mm across"
    return notes


def timing_mark(
    outline: Contour, holes: tuple[Contour, ...], angle: float
) -> tuple[complex, complex]:
    """A short radial stroke in the metal, on the ray from the axis at this angle."""
    body = shapely.Polygon(outline.ring(0.02), [hole.ring(0.02) for hole in holes]).buffer(0)
    far = 2 * np.abs(outline.points).max() * turn(angle)
    spans = shapely.get_parts(body.intersection(shapely.LineString(xy(np.array([0, far])))))
    ends = points_of(max(spans, key=lambda span: span.length))
    inner, outer = sorted((ends[0], ends[-1]), key=abs)
    length, inward = min(abs(outer - inner) / 3, 8.0), unit(inner - outer)
    return complex(outer + inward * length * 0.3), complex(outer + inward * length * 1.3)
