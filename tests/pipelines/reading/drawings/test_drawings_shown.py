"""What is read of a drawing is what its viewer shows, in its true place and size."""

import numpy as np
import pytest
import shapely
from ezdxf.xclip import XClip
from scipy.spatial import KDTree

from centrode.geometry.arrays import points_of, xy
from centrode.pipelines import DesignError, build
from centrode.pipelines.reading.drawings.drawing import read_drawing
from support.designs import pair
from support.drawings import (
    LINE,
    OVAL,
    add_circle,
    add_oval,
    distance,
    dxf_data,
    oval,
    read_dxf,
    read_svg,
    svg_data,
    warnings_of,
)

CIRCLE = 'circle cx="100" cy="80" r="70"'
FILLED = 'ellipse cx="100" cy="80" rx="50" ry="40"'
HALF = "M50 80A50 40 0 0 1 150 80"
MIRRORED = '<use href="#h" transform="matrix(1 0 0 -1 0 160)"/>'
SVG_OVALS = {
    "hidden": f'<{CIRCLE} visibility="hidden"/>{OVAL}',
    "shown in a hidden group": (
        f'<g visibility="hidden"><{CIRCLE}/><{FILLED} visibility="visible"/></g>'
    ),
    "style sheet": f'<style>.a {{ display: none }}</style><{CIRCLE} class="a"/>{OVAL}',
    "variable": f'<g style="--f: none"><{CIRCLE} style="fill: var(--f)"/></g>{OVAL}',
    "too faint": f'<{CIRCLE} opacity="0.001"/>{OVAL}',
    "white line": f'{OVAL}<{CIRCLE} fill="none" stroke="white"/>',
    "white on a dark page": f'<rect width="100%" height="100%"/><{FILLED} fill="white"/>',
    "artboard": f'<rect width="200" height="160" style="fill:none"/>{OVAL}',
    "background": f'<rect width="100%" height="100%" fill="#eee"/>{OVAL}',
    "mask": f'<mask id="m"><{CIRCLE} fill="white"/></mask><g mask="url(#m)">{OVAL}</g>',
    "clipped to shape": f'<clipPath id="c"><{FILLED}/></clipPath><{CIRCLE} clip-path="url(#c)"/>',
    "clone of a hidden layer": f'<g display="none"><{FILLED} id="e"/></g><use xlink:href="#e"/>',
    "mirrored half": f'<path id="h" d="{HALF}" {LINE}/>{MIRRORED}',
    "filled halves": f'<path id="h" d="{HALF}z"/>{MIRRORED}',
    "squashed": '<circle transform="scale(1,.8) rotate(30 100 100)" cx="100" cy="100" r="50"/>',
    "radii too small": '<path d="M50 80a5 4 0 10100 0a5 4 0 10-100 0z"/>',
    "CSS transform": (
        '<ellipse rx="40" ry="50" style="transform: translate(100px, 80px) rotate(.25turn)"/>'
    ),
    "centre lines": f'{OVAL}<path d="M40 80H160M100 30V130" stroke="red"/>',
    "dimension": f'{OVAL}<path d="M50 82V140M150 82V140M50 137H150" {LINE}/><text>100</text>',
    "dashed circle": f'{OVAL}<{CIRCLE} {LINE} stroke-dasharray="3 1"/>',
}


def in_block(space, draw, at=(0, 0), base=(0, 0), **place):
    block = space.doc.blocks.new(f"B{len(space.doc.blocks)}", base)
    draw(block)
    return space.add_blockref(block.name, at, place)


def layer(space, change):
    change(space.doc.layers.add("X"))
    return "X"


def add_halves(space, **second):
    space.add_ellipse((100, 80), (50, 0), 0.8, 0, np.pi)
    space.add_ellipse((100, 80), (50, 0), 0.8, np.pi, 2 * np.pi, dxfattribs=second)


def add_fitted_polyline(space):
    polyline = space.add_polyline2d([], close=True, dxfattribs={"flags": 4})
    polyline.append_vertices([(0, 0), (200, 0), (200, 160), (0, 160)], {"flags": 16})
    polyline.append_vertices(xy(oval()), {"flags": 8})


def add_unit_circle(block):
    block.add_circle((3, 2), 1)


def add_array_of_which_one_shows(space):
    def add_array(block):
        array = in_block(block, add_unit_circle, (300, -440), (3, 2), xscale=40, yscale=50)
        array.dxf.rotation = 90
        array.grid((2, 3), (200, 260))

    XClip(in_block(space, add_array)).set_block_clipping_path([(0, 0), (200, 160)])


DXF_OVALS = {
    "layer off": lambda s: (add_oval(s), add_circle(s, layer=layer(s, lambda x: x.off()))),
    "frozen": lambda s: (add_oval(s), add_circle(s, layer=layer(s, lambda x: x.freeze()))),
    "invisible": lambda s: (add_oval(s), add_circle(s, invisible=1)),
    "block on a layer that is off": lambda s: (
        add_oval(s),
        in_block(s, add_circle, layer=layer(s, lambda x: x.off())),
    ),
    "unused block": lambda s: (add_oval(s), add_circle(s.doc.blocks.new("SPARE"))),
    "paper space": lambda s: (add_oval(s), add_circle(s.doc.layout("Layout1"))),
    "block": lambda s: (in_block(s, add_oval), s.add_circle((100, 80), 20)),
    "mirrored block": lambda s: in_block(s, add_unit_circle, (250, 0), xscale=-50, yscale=40),
    "block seen from behind": lambda s: in_block(
        s, add_unit_circle, (-100, 80), (3, 2), xscale=50, yscale=40, extrusion=(0, 0, -1)
    ),
    "clipped block": lambda s: XClip(
        in_block(s, lambda b: (add_oval(b), b.add_circle((400, 80), 70)))
    ).set_block_clipping_path([(0, 0), (200, 160)]),
    "clipped array": add_array_of_which_one_shows,
    "centre lines": lambda s: (add_oval(s), s.add_line((0, 80), (200, 80))),
    "axis from end to end": lambda s: (add_halves(s), s.add_line((50, 80), (150, 80))),
    "arcs that overlap": lambda s: [
        s.add_ellipse((100, 80), (50, 0), 0.8, start, start + 3.5) for start in (0, 3)
    ],
    "half dashed": lambda s: add_halves(s, linetype="CENTER"),
    "dashed circle": lambda s: (add_oval(s), add_circle(s, linetype="CENTER")),
    "dimension": lambda s: (add_oval(s), s.add_linear_dim((0, 9), (50, 80), (150, 80)).render()),
    "hatch": lambda s: s.add_hatch().paths.add_edge_path().add_ellipse((100, 80), (50, 0), 0.8),
    "fitted polyline": add_fitted_polyline,
}


@pytest.mark.parametrize("name", SVG_OVALS)
def test_an_svg_that_shows_one_oval(name):
    drawing = read_svg(SVG_OVALS[name])
    assert distance(drawing, oval()) < 0.005
    assert not warnings_of(drawing)


@pytest.mark.parametrize("name", DXF_OVALS)
def test_a_dxf_that_shows_one_oval(name):
    drawing = read_dxf(DXF_OVALS[name])
    assert distance(drawing, oval()) < 0.02
    assert not warnings_of(drawing)


def test_a_skewed_arc_keeps_its_shape():
    drawing = read_svg(f'<path transform="skewX(15)" d="{HALF}A50 40 0 0 1 50 80"/>')
    assert distance(drawing, oval() + np.tan(np.radians(15)) * oval().imag) < 0.005


def test_a_closed_spline_of_fit_points_is_smooth_all_round():
    points = oval(50, 50, 0)[::180]

    def draw(space):
        space.add_spline(xy(points)).closed = True

    ring = points_of(read_dxf(draw).outline)
    assert KDTree(xy(ring)).query(xy(points))[0].max() < 1e-6
    # A periodic cubic through n points of a circle strays by about (2π/n)⁴/384 of its radius.
    assert np.abs(ring) == pytest.approx(50, abs=1.3 * 50 * (np.pi / 4) ** 4 / 384)


INCH, SURVEY_FOOT = 25.4, 304.8006096
LENGTHS = [
    *(INCH, 12 * INCH, 63360 * INCH, 1, 10, 1e3, 1e6, INCH / 1e6, INCH / 1e3, 36 * INCH),
    *(1e-7, 1e-6, 1e-3, 1e2, 1e4, 1e5, 1e12, 1.496e14, 299792458e3 * 365.25 * 86400),
    *(1.496e14 * 648000 / np.pi, *(SURVEY_FOOT * np.array([1, 1 / 12, 3, 5280]))),
]


@pytest.mark.parametrize(("code", "unit"), list(enumerate(LENGTHS, 1)))
def test_every_unit_of_the_dxf_reference(code, unit):
    drawing = read_dxf(lambda s: s.add_lwpolyline(xy(oval()[::4] / unit), close=True), code)
    assert distance(drawing, oval()[::4]) < 0.005
    assert not warnings_of(drawing)


@pytest.mark.parametrize(
    ("page", "units", "scale"),
    [
        ('viewBox="0 0 200 160"', "pt", 25.4 / 72),
        ('viewBox="0 0 200 160"', "px", 25.4 / 96),
        ('width="200pt" height="160pt" viewBox="0 0 200 160"', None, 25.4 / 72),
        ('width="2in" viewBox="0 0 200 160"', None, 0.254),
        ('width="200mm" height="160mm"', None, 25.4 / 96),
        ('width="50mm" height="40mm" viewBox="0 0 200 160"', "mm", 1),
    ],
)
def test_an_svg_s_units(page, units, scale):
    drawing = read_svg(OVAL, page, units=units)
    assert distance(drawing, scale * oval()) < 0.005
    assert not warnings_of(drawing)


def test_an_svg_s_pivot_counts_from_the_corner_of_its_page(tmp_path):
    page = 'width="200mm" height="200mm" viewBox="-100 -100 200 200"'
    (tmp_path / "shape.svg").write_bytes(svg_data('<circle r="50"/>', page))
    curve = {"type": "outline", "file": str(tmp_path / "shape.svg"), "pivot": [95, 110]}
    assert abs(build(pair(curve)).parts[0].pitch_curve - (5 + 10j)) == pytest.approx(50, abs=0.005)


def test_a_gap_is_told_where_a_pivot_would_be():
    with pytest.raises(DesignError, match=r"open near \(149.50, 76.00\)"):
        read_svg(f'<path d="M150 80 A50 40 0 0 1 50 80 A50 40 0 0 1 149 72" {LINE}/>')


def test_what_shows_but_cannot_be_read_is_told():
    face = read_dxf(lambda s: (s.add_3dface([(0, 0), (300, 0), (0, 300)]), add_oval(s)))
    clip = '<clipPath id="c"><rect width="99" height="160"/></clipPath>'
    halved = read_svg(f'{clip}<g clip-path="url(#c)">{OVAL}</g>')
    veiled = read_svg(f'<mask id="m"><image/></mask><g mask="url(#m)">{OVAL}</g>')
    assert warnings_of(face) == warnings_of(halved) == warnings_of(veiled) == {"outline_shown"}
    assert halved.outline.contains(shapely.Point(140, -80))


def test_a_damaged_spline_does_not_leave_its_bore_as_the_part_in_silence():
    def draw(space):
        space.add_circle((100, 80), 5)
        spline = space.add_open_spline(xy(oval()[::100]))
        spline.knots = spline.knots[:-1]

    assert "holds a damaged SPLINE" in read_dxf(draw).checks[-1].message


def test_an_old_dxf_s_names_are_read_in_its_own_code_page():
    data = dxf_data(lambda s: (add_circle(s), add_oval(s, layer="Шестерня")))
    old = data.decode().replace("AC1027", "AC1018").replace("ANSI_1252", "ANSI_1251")
    assert distance(read_drawing("a.dxf", old.encode("cp1251"), pick="шестерня"), oval()) < 0.005


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_other_systems_save_them(encoding, newline):
    files = {
        "a.DXF": dxf_data(lambda s: add_oval(s, layer="Räder")),
        "a.svg": b'<?xml version="1.0"?>\n' + svg_data(f"<title>Räder</title>\n{OVAL}"),
    }
    for name, data in files.items():
        saved = data.decode().replace("\n", newline).encode(encoding)
        assert distance(read_drawing(name, saved), oval()) < 0.005


def test_a_block_on_many_layers_counts_only_its_points():
    def draw(space):
        add_oval(space)
        block = space.doc.blocks.new("MARKS")
        for step in range(200):
            block.add_line((step, 0), (step, 1))
        for step in range(30):
            space.add_blockref("MARKS", (0, -2 * step), {"layer": f"L{step}"})

    assert distance(read_dxf(draw), oval()) < 0.005


def add_nested_blocks(space):
    inner = space.doc.blocks.new("B0")
    inner.add_line((0, 0), (1, 1))
    for depth in range(1, 12):
        inner, name = space.doc.blocks.new(f"B{depth}"), inner.name
        for step in range(10):
            inner.add_blockref(name, (step, 0))
    space.add_blockref(inner.name, (0, 0))


def add_a_block_in_itself(space):
    space.doc.blocks.new("A").add_blockref("A", (1, 0))
    space.add_blockref("A", (0, 0))


CLONES = "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 10 + "</g>" for n in range(12))
ENTITIES = b'<!DOCTYPE svg [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'


@pytest.mark.parametrize(
    ("read", "words"),
    [
        (lambda: read_dxf(add_nested_blocks), "more than 500000 points"),
        (lambda: read_dxf(lambda s: in_block(s, add_oval).grid((30000, 30000), (1, 1))), "more th"),
        (lambda: read_svg(f'<{CIRCLE} id="g0"/>{CLONES}'), "more than 500000 points"),
        (lambda: read_dxf(add_a_block_in_itself), "holds itself"),
        (lambda: read_svg(f'<g id="a">{OVAL}<use href="#a"/></g>'), "holds itself"),
        (lambda: read_svg("<g>" * 3000 + OVAL + "</g>" * 3000), "too deeply"),
        (lambda: read_drawing("a.svg", ENTITIES + svg_data("<text>&b;</text>")), "entities"),
        (lambda: read_svg(f'<{CIRCLE} fill="none"/>'), "shows no lines"),
        (lambda: read_svg('<circle r="big"/>'), "'big' where a length belongs"),
        (lambda: read_dxf(lambda s: add_oval(s, extrusion=(0, 1, 0))), "edge-on"),
        (lambda: read_dxf(add_oval, 12), "0.0001 mm across"),
        (lambda: read_drawing("a.dxf", b"AC1032\0\0\1"), "it is a DWG"),
        (lambda: read_drawing("a.dxf", dxf_data(add_oval).split(b"AcDbEllipse")[0]), "cut short"),
        (lambda: read_drawing("a.svg", b""), "is empty"),
    ],
)
def test_refusals(read, words):
    with pytest.raises(DesignError, match=words):
        read()
