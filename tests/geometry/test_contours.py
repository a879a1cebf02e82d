import numpy as np
import pytest
import shapely
from scipy.special import ellipe

from centrode.geometry.contour import SHORTEST_SEGMENT, Contour
from centrode.geometry.fit import fit_loop
from centrode.geometry.machining.bore import bore_contour, keyway_size
from centrode.geometry.machining.plates import bar
from centrode.geometry.model.errors import InfeasibleError
from centrode.geometry.offset import left_by_tool, offset
from support.designs import built, points_of

SQUARE = Contour.polygon([0, 10, 10 + 10j, 10j])


def ellipse(angle):
    velocity = -50 * np.sin(angle) + 20j * np.cos(angle)
    return 50 * np.cos(angle) + 20j * np.sin(angle), velocity / abs(velocity)


def test_area_and_length_of_a_bar():
    plate = bar(0, 30 + 40j, 5)
    assert plate.area == pytest.approx(500 + 25 * np.pi)
    assert plate.reversed().area == pytest.approx(-plate.area)
    assert plate.lengths.sum() == pytest.approx(100 + 10 * np.pi)


@pytest.mark.parametrize("tolerance", [0.01, 0.001, 0.0001])
def test_fitted_arcs_are_tangent_and_within_tolerance(tolerance):
    contour = fit_loop(ellipse, np.linspace(0, 2 * np.pi, 3), tolerance)
    points = contour.flatten(1e-7, 0.05)
    level = (points.real / 50) ** 2 + (points.imag / 20) ** 2 - 1
    slope = 2 * np.hypot(points.real / 50**2, points.imag / 20**2)
    assert tolerance / 10 < np.abs(level / slope).max() <= tolerance
    assert np.abs(contour.kinks).max() < 1e-9
    assert contour.lengths.sum() == pytest.approx(200 * ellipe(1 - 0.16), abs=5 * tolerance)


def test_slivers_go_but_a_long_run_of_them_keeps_its_shape():
    fine = Contour.polygon(np.exp(2j * np.pi * np.arange(5000) / 5000)).without_slivers()
    assert fine.lengths.min() >= SHORTEST_SEGMENT
    assert fine.area == pytest.approx(np.pi, rel=1e-3)


@pytest.mark.parametrize(
    ("bore", "size"),
    [(8, (2, 1.0)), (12, (4, 1.8)), (12.1, (5, 2.3)), (25, (8, 3.3)), (40, (12, 3.3))],
)
def test_keyways_follow_din_6885(bore, size):
    assert keyway_size(bore) == size
    hole = bore_contour(bore, np.pi / 2).flatten(1e-5)
    assert np.ptp(hole.imag) == pytest.approx(bore + size[1], abs=1e-4)
    assert np.ptp(hole.real[hole.imag > bore / 2]) == pytest.approx(size[0])


def test_offsets_of_a_square():
    assert offset(SQUARE, 1).area == pytest.approx(140 + np.pi)
    assert offset(SQUARE.reversed(), 1).area == pytest.approx(-64)
    assert left_by_tool(SQUARE, 2).area == pytest.approx(100)
    assert left_by_tool(SQUARE.reversed(), 2).area == pytest.approx(-(96 + np.pi))


def test_a_circle_stays_a_circle_until_the_tool_fills_it():
    hole = Contour.circle(3).reversed()
    assert offset(hole, 1).is_circle
    assert offset(hole, 1).area == pytest.approx(-4 * np.pi)
    with pytest.raises(InfeasibleError, match="does not fit"):
        offset(hole, 3.5)


@pytest.mark.parametrize("distance", [0.04, 0.3, 1.0, 1.6, 4.0])
@pytest.mark.parametrize("sample", ["elliptic", "belt", "sector", "sinker", "ring"])
def test_offsets_agree_with_shapely_and_leave_no_loops(sample, distance):
    part = built(sample).parts[sample == "ring"]
    for contour in part.contours:
        ours = offset(contour, distance).ring(2e-4)
        grown = shapely.Polygon(contour.ring(2e-4)).buffer(
            np.sign(contour.area) * distance, quad_segs=128
        )
        assert ours.is_simple
        assert (
            shapely.Polygon(ours).symmetric_difference(shapely.Polygon(grown.exterior)).area
            < 5e-4 * ours.length
        )


def test_what_a_tool_leaves_covers_the_part_and_fills_only_tight_hollows():
    outline = built("elliptic").parts[0].outline
    assert left_by_tool(outline, 0.5).area == pytest.approx(outline.area, abs=0.01)
    blunt = shapely.Polygon(left_by_tool(outline, 4).ring(1e-4))
    assert blunt.area > outline.area + 10
    assert shapely.distance(blunt, points_of(outline.points)).max() < 1e-3
