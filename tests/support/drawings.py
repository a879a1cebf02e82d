"""Drawings for tests, and how far what was read lies from what was drawn."""

import io

import ezdxf
import numpy as np
import shapely

from centrode.pipelines.reading.drawings.drawing import read_drawing

PAGE = 'width="200mm" height="160mm" viewBox="0 0 200 160"'
LINE = 'fill="none" stroke="black"'
OVAL = f'<ellipse cx="100" cy="80" rx="50" ry="40" {LINE}/>'
_TURN = np.exp(2j * np.pi * np.arange(1440) / 1440)


def svg_data(content, page=PAGE):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<svg {spaces} {page}>{content}</svg>".encode()


def dxf_data(draw, units=4):
    """`draw` is given the model space."""
    document, text = ezdxf.new(), io.StringIO()
    document.header["$INSUNITS"] = units
    document.linetypes.add("CENTER", [2, 1.25, -0.25, 0.25, -0.25])
    draw(document.modelspace())
    document.write(text)
    return text.getvalue().encode()


def add_oval(space, **style):
    space.add_ellipse((100, 80), (50, 0), 0.8, dxfattribs=style)


def add_circle(space, **style):
    space.add_circle((100, 80), 70, style)


def read_svg(content, page=PAGE, **keys):
    return read_drawing("shape.svg", svg_data(content, page), **keys)


def read_dxf(draw, insunits=4, **keys):
    return read_drawing("shape.dxf", dxf_data(draw, insunits), **keys)


def oval(a=50, b=40, centre=100 + 80j):
    return centre + a * _TURN.real + 1j * b * _TURN.imag


def distance(drawing, points):
    """The farthest that the outline and a ring of points, on the file's axes, lie apart."""
    points = np.conj(points) if drawing.y_down else np.asarray(points)
    ring = shapely.LinearRing(np.c_[points.real, points.imag])
    return shapely.hausdorff_distance(drawing.outline.exterior, ring)


def warnings_of(drawing):
    return {check.name for check in drawing.checks if check.status == "warn"}
