"""Reads a closed outline from a DXF or SVG drawing, in millimetres with y up."""

import io
import logging
import re
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from centrode.geometry.arrays import Points, xy
from centrode.geometry.errors import DesignError
from centrode.pipelines import limits
from centrode.pipelines.reading.table import UNITS
from centrode.pipelines.reading.text import decode

_JOIN = 0.02  # mm; loose ends this near are taken to meet
_POINTS_A_CURVE = 120
_DXF_CURVES = "LINE ARC CIRCLE ELLIPSE SPLINE LWPOLYLINE POLYLINE"


@dataclass(frozen=True, eq=False)
class Drawing:
    """`doubts` are assumptions that the user should hear of."""

    outline: shapely.Polygon
    y_down: bool
    doubts: tuple[str, ...]


def read_drawing(name: str, data: bytes, units: str | None = None) -> Drawing:
    """The largest closed outline. `units` overrides those of the file."""
    is_svg = name.lower().endswith(".svg")
    if not is_svg and not name.lower().endswith(".dxf"):
        raise DesignError(f"{name}: an outline is read from a .dxf or an .svg file.")
    try:
        strokes, scale = _svg_strokes(data, units is not None) if is_svg else _dxf_strokes(data)
    except DesignError as error:
        raise DesignError(f"{name} {error}") from None
    except Exception as error:  # both parsers pass on whatever a damaged file provokes
        raise DesignError(f"{name} is not a drawing that can be read ({error}).") from None
    doubts = []
    if units is not None:
        scale = UNITS["length"][units]
    elif scale is None:
        scale, taken = (25.4 / 96, "96 pixels to the inch") if is_svg else (1.0, "millimetres")
        doubts.append(f"{name} states no unit and was read as {taken}; set units to say which.")
    strokes = [stroke * scale for stroke in strokes if len(stroke) > 1]
    if not all((np.abs(stroke) < 100 * limits.LARGEST_LENGTH).all() for stroke in strokes):
        raise DesignError(f"{name} holds a coordinate that is not finite, or far too large.")
    return Drawing(_largest_loop(name, strokes), is_svg, tuple(doubts))


def _largest_loop(name: str, strokes: list[Points]) -> shapely.Polygon:
    if not strokes:
        raise DesignError(f"{name} holds no lines or curves. If they are in a block, explode it.")
    ends = np.array([stroke[[0, -1]] for stroke in strokes]).ravel()
    near = KDTree(xy(ends)).query(xy(ends), k=8, distance_upper_bound=_JOIN)[1]
    joined = ends[np.min(near, axis=1)]
    edges = [
        shapely.normalize(shapely.LineString(xy(np.r_[start, stroke[1:-1], stop])))
        for stroke, (start, stop) in zip(strokes, joined.reshape(-1, 2), strict=True)
    ]
    faces, _, loose, crossed = shapely.polygonize_full(list(dict.fromkeys(edges)))
    shells = [shapely.Polygon(face.exterior) for face in shapely.get_parts(faces)]
    loops = sorted(shapely.get_parts(shapely.union_all(shells)), key=lambda loop: -loop.area)
    size = loops[0].length if loops else 0
    if crossed.length > size:
        raise DesignError(f"The outline in {name} crosses itself.")
    # Loose lines far larger than any loop are an outline with a gap, round its own holes.
    if not loops or loose.convex_hull.area > 4 * loops[0].area:
        points, uses = np.unique(joined, return_counts=True)
        end = points[uses.argmin()]
        raise DesignError(f"The outline in {name} is open near ({end.real:.2f}, {end.imag:.2f}).")
    if len(loops) > 1 and loops[1].area > 0.25 * loops[0].area:
        raise DesignError(f"{name} holds {len(loops)} separate outlines. Keep one.")
    return shapely.Polygon(loops[0].exterior)


def _dxf_strokes(data: bytes) -> tuple[list[Points], float | None]:
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.entities.circle import Circle
    from ezdxf.entities.ellipse import Ellipse
    from ezdxf.entities.lwpolyline import LWPolyline
    from ezdxf.entities.polyline import Polyline
    from ezdxf.entities.spline import Spline
    from ezdxf.enums import InsertUnits
    from ezdxf.lldxf.tagger import binary_tags_loader
    from ezdxf.units import conversion_factor

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    if data.startswith(b"AutoCAD Binary DXF"):
        document = Document.load(binary_tags_loader(data))
    else:
        lines = (line.rstrip(" \t") for line in decode(data)[0].split("\n"))
        document = recover.read(io.BytesIO("\n".join(lines).encode()))[0]
    strokes: list[Points] = []
    count = 0
    for entity in document.modelspace().query(_DXF_CURVES):
        pieces = (
            list(entity.virtual_entities())
            if isinstance(entity, LWPolyline | Polyline)
            else [entity]
        )
        for piece in pieces:
            if isinstance(piece, Circle):
                vertices = list(piece.flattening(abs(piece.dxf.radius) * 1e-5))
            elif isinstance(piece, Ellipse):
                vertices = list(piece.vertices(piece.params(6 * _POINTS_A_CURVE + 1)))
            elif isinstance(piece, Spline):
                curve = piece.construction_tool()
                vertices = list(curve.approximate(min(max(720, 8 * curve.count), 20_000)))
            else:
                vertices = [piece.dxf.start, piece.dxf.end]
            strokes.append(np.array([complex(vertex.x, vertex.y) for vertex in vertices]))
            count = _counted(count + len(vertices))
    unit = InsertUnits(document.units)
    return strokes, conversion_factor(unit, InsertUnits.Millimeters) if unit else None


def _svg_strokes(data: bytes, in_user_units: bool) -> tuple[list[Points], float | None]:
    import svgelements

    text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(data)[0])
    # Both can multiply a small file into a huge drawing.
    if "<!ENTITY" in text or re.search(r"<(\w+:)?use\b", text):
        raise DesignError("holds entities or clones (<use>). Save it as plain paths.")
    drawing = svgelements.SVG.parse(io.StringIO(text), ppi=96, on_error="raise")
    strokes: list[Points] = []
    count = 0
    for element in drawing.elements():
        if not isinstance(element, svgelements.Shape):
            continue
        for segment in svgelements.Path(element).reify():
            if not isinstance(segment, svgelements.Move):
                steps = 2 if isinstance(segment, svgelements.Linear) else _POINTS_A_CURVE
                points = np.asarray(segment.npoint(np.linspace(0, 1, steps)), float)
                strokes.append(points @ np.array([1, -1j]))
                count = _counted(count + steps)
    if in_user_units:
        pixels = drawing.width / drawing.viewbox.width if drawing.viewbox else 1
        return [stroke / pixels for stroke in strokes], None
    unit = re.search(r"(mm|cm|in|pt|pc)\s*$", str(drawing.values.get("width", "")))
    if unit is None:
        return strokes, None
    # Take the size from the library's own factor, which is rounded for metric units.
    millimetre = svgelements.Length("1mm").value(ppi=96)
    return strokes, 1 / millimetre if unit[1] in ("mm", "cm") else 25.4 / 96


def _counted(points: int) -> int:
    if points > limits.DRAWING_POINTS:
        raise DesignError(f"has more than {limits.DRAWING_POINTS} points.")
    return points
