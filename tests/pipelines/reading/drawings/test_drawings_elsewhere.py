"""Drawings that other programs wrote, and drawings as other programs read them."""

import io
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image

from centrode.geometry.arrays import points_of, xy
from centrode.pipelines import build
from centrode.pipelines.reading.drawings.drawing import read_drawing
from support.designs import pair, troubles
from support.drawings import distance, dxf_data, oval, svg_data, warnings_of
from support.readers import program
from support.trials import seeds

FILES = Path(__file__).parent / "saved"
TYPED = np.array([160 + 80j, 135 + 125j, 80 + 130j, 45 + 85j, 70 + 35j, 130 + 30j])
PIXELS = 4  # to the millimetre
HIDING = [
    '<{} display="none"/>',
    '<{} class="off" display="inline"/>',
    '<g><{} class="pale" fill="red"/></g>',
    '<g visibility="hidden"><{}/></g>',
    '<g opacity="0"><{} opacity="1"/></g>',
    '<g fill="none"><{} fill="nonsense"/></g>',
    '<{} fill="red" style="fill-opacity:0;stroke:red;stroke-width:0"/>',
    '<{} fill="url(#missing)"/>',
    '<{} fill="rgba(0,0,0,0)"/>',
    '<{} fill="none" stroke="transparent"/>',
    "<clipPath><{}/></clipPath>",
    "<marker><{}/></marker>",
    "<pattern><{}/></pattern>",
    "<switch><g/><{}/></switch>",
]


def read_file(name, **keys):
    return read_drawing(name, (FILES / name).read_bytes(), **keys)


@pytest.mark.parametrize(
    ("name", "centre", "turned", "within"),
    [
        ("inkscape.svg", 100 + 80j, 30, 0.005),
        ("inkscape-from-pdf.svg", 100 + 80j, 30, 0.03),  # Béziers only come near an ellipse
        ("librecad.dxf", 100 + 80j, 30, 0.005),
        ("freecad.dxf", 100 + 80j, 30, 0.005),
        ("freecad-page.dxf", 100 + 80j, 30, 0.005),
        ("freecad.svg", 97.3018 / 2 + 87.3479j / 2, -30, 0.005),  # the middle of its page
    ],
)
def test_an_ellipse_as_a_program_wrote_it(name, centre, turned, within):
    drawing = read_file(name)
    assert distance(drawing, centre + oval(centre=0) * np.exp(1j * np.radians(turned))) < within
    assert not warnings_of(drawing)


def test_inkscape_s_dxf_shows_its_hidden_layers_so_one_is_picked():
    curve = {"type": "outline", "file": str(FILES / "inkscape.dxf")}
    assert "outline_choice" in troubles(build(pair(curve)), "warn")
    picked = build(pair(curve | {"pick": "Gear"}))
    assert picked.figures["centre_distance"] == pytest.approx(89.724, abs=0.02)
    assert not troubles(picked, "warn")


def test_librecad_s_closed_splines():
    # A uniform cubic passes through the means of its control points, weighted 1, 4, 1.
    knots = (np.roll(TYPED, 1) + 4 * TYPED + np.roll(TYPED, -1)) / 6
    for name, points in {"librecad-spline.dxf": knots, "librecad-through.dxf": TYPED}.items():
        edge = read_file(name).outline.exterior
        assert shapely.distance(edge, shapely.points(xy(points))).max() < 0.002


def random_svg(rng):
    """One black shape, deep in transforms and clones, among larger ones that do not show."""
    a, b, c = rng.uniform(14, 22, 3)
    shape = rng.choice(
        [
            f'<ellipse rx="{a}" ry="{b}"/>',
            f'<circle r="{a}"/>',
            f'<rect x="{-a}" y="{-b}" width="{2 * a}" height="{2 * b}" rx="{c / 2}" ry="{b}"/>',
            f'<polygon points="{a},0 0,{b} {-c},3 -5,{-b}"/>',
            f'<path d="M{a} 0A{a} {b} {9 * c} 0 1 {-a} 0a{c} {b} 0 0 1 {2 * a} 0z"/>',
            f'<path d="M{a} 0C{a} {c} 9 {b} 0 {b}S{-c} 9 {-c} 0Q{-c} {-b} 0 {-b}T{a} 0"/>',
        ]
    )
    for depth in range(4):
        x, y = rng.uniform(-5, 5, 2)
        p, q = rng.uniform(0.8, 1.2, 2) * rng.choice([-1, 1], 2)
        moves = [f"rotate({60 * x} {y} 2)", f"scale({p} {q})", f"skewX({4 * x})", f"skewY({4 * y})"]
        moves += [f"matrix({p} {x / 20} {y / 20} {q} {x} {y})"]
        move, name = " ".join(rng.choice(moves, 2)), f"n{depth}"
        fit = rng.choice(["none", "xMidYMid", "xMinYMax meet", "xMaxYMin slice"])
        window = f'viewBox="-99 -99 198 198" preserveAspectRatio="{fit}" overflow="visible"'
        place = f'x="{x - 99}" y="{y - 99}" width="{198 + 2 * x}" height="{198 + 2 * y}"'
        shape = rng.choice(
            [
                f'<g transform="{move}">{shape}</g>',
                f'<defs><g id="{name}">{shape}</g></defs>'
                f'<use xlink:href="#{name}" x="{x}" y="{y}" transform="{move}"/>',
                f'<symbol id="{name}" {window}>{shape}</symbol><use href="#{name}" {place}/>',
                f"<svg {place} {window}>{shape}</svg>",
            ]
        )
        shape += rng.choice(HIDING).format('circle r="70"')
    return svg_data(
        f'<style>.off {{ display: none }} g > .pale {{ fill: none }}</style><g transform="'
        f'translate(70 90)">{shape}</g>',
        'width="200mm" height="200mm" viewBox="-30 -10 200 200"',
    )


@pytest.mark.parametrize("seed", seeds(20))
def test_an_svg_s_outline_is_the_edge_of_what_librsvg_paints(seed):
    data, size = random_svg(np.random.default_rng(seed)), str(200 * PIXELS)
    command = [program("rsvg-convert"), "--width", size, "--height", size]
    picture = subprocess.run(command, input=data, capture_output=True, check=True).stdout
    ink = np.asarray(Image.open(io.BytesIO(picture)).convert("RGBA"))[..., 3] / 255
    drawing = read_drawing("shape.svg", data)
    y, x = (np.indices(ink.shape) + 0.5) / PIXELS
    wrong = shapely.contains_xy(drawing.outline, x, -y) != (ink > 0.5)
    strays = shapely.distance(drawing.outline.exterior, shapely.points(x[wrong], -y[wrong]))
    assert ink.sum() > 1000
    assert strays.max(initial=0) < 1 / PIXELS
    assert not warnings_of(drawing)


def draw_random_blocks(space, rng):
    """One shape in three nested blocks, each moved, turned, stretched and perhaps mirrored."""
    blocks = [space.doc.blocks.new(f"B{depth}", rng.uniform(-9, 9, 2)) for depth in range(3)]
    a, b, bulge = *rng.uniform(20, 40, 2), rng.uniform(0.2, 1)
    kind, plane = rng.integers(4), {"extrusion": (0, 0, rng.choice([-1, 1]))}
    if kind == 0:
        blocks[0].add_ellipse((3, 4), (a, b), 0.6)
    elif kind == 1:
        rows = [(0, 0, 0), (a, 0, bulge), (a, b, 0), (0, b, -bulge / 4)]
        blocks[0].add_lwpolyline(rows, "xyb", close=True, dxfattribs=plane)
    elif kind == 2:
        blocks[0].add_arc((0, 5), a, 0, 180, dxfattribs=plane)
        blocks[0].add_line((a, 5), (-a, 5))
    else:
        blocks[0].add_open_spline([(0, 0), (a, -9), (2 * a, b), (a, 2 * b), (-9, b), (0, 0)])
    for inner, outer in zip(blocks, [*blocks[1:], space], strict=True):
        xscale, yscale = rng.uniform(0.7, 1.4, 2) * rng.choice([-1, 1], 2)
        place = {"xscale": xscale, "yscale": yscale, "rotation": rng.uniform(0, 360)}
        outer.add_blockref(inner.name, rng.uniform(-30, 30, 2), place)


@pytest.mark.parametrize("seed", seeds(10))
def test_a_dxf_s_outline_is_where_gdal_puts_it(seed, tmp_path):
    data = dxf_data(lambda space: draw_random_blocks(space, np.random.default_rng(seed)))
    (tmp_path / "shape.dxf").write_bytes(data)
    command = [program("ogr2ogr"), "--config", "OGR_ARC_STEPSIZE", "1", "-f", "GeoJSON"]
    subprocess.run([*command, "shape.json", "shape.dxf"], cwd=tmp_path, check=True)
    features = json.loads((tmp_path / "shape.json").read_text(encoding="utf-8"))["features"]
    theirs = shapely.union_all([shapely.geometry.shape(f["geometry"]) for f in features])
    ours = read_drawing("shape.dxf", data).outline.exterior
    assert shapely.distance(ours, shapely.points(xy(points_of(theirs)))).max() < 0.01
    assert ours.length == pytest.approx(theirs.length, rel=2e-3)
