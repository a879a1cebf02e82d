import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from centrode.pipelines import DesignError, build, write
from centrode.pipelines.proving import prove
from support.designs import built, check, points_of, troubles, values, variant
from support.needles import Wheel
from support.readers import dxf_loops


@pytest.fixture
def blade_file(tmp_path):
    write(built("sinker"), tmp_path, ["dxf"])
    return tmp_path / "blade.dxf"


def test_the_exported_blade_passes_through_the_papers_points(blade_file):
    (blade,) = dxf_loops(blade_file)
    wanted = [
        18.4281,
        19.4508 - 17.8239j,
        12.6542 - 14.9052j,
        13.4995 - 10.8816j,
        13.7303 - 9.9650j,
    ]
    assert blade.is_valid
    assert not blade.intersects(points_of(11.9165 - 18.9749j))  # station 6.5 goes with the relief
    assert shapely.distance(points_of(wanted), blade.exterior).max() < 0.002


def test_the_trace_touches_station_1_and_goes_no_lower_than_the_tip():
    trace = next(s for p in built("sinker").plots for s in p.series if s.name == "trace, entering")
    assert [np.nanmin(trace.x), np.nanmin(trace.y)] == pytest.approx([-6.8769, -19.0494], abs=0.005)
    assert (np.abs(built("sinker").parts[0].outline.kinks) > 1e-3).sum() == 2  # the shank's corners


def test_the_prototype_measures_what_the_equations_promise():
    result = built("sinker")
    figures = result.figures
    assert [figures["throat_bend_entering"], figures["throat_bend_leaving"]] == pytest.approx(
        [0.057, 0.229], abs=1e-3
    )
    assert figures["needle_bend_max"] == pytest.approx(0.229, abs=1e-3)
    assert result.tables[1].rows[1][2] == pytest.approx(0.1 * 1.361, abs=2e-3)  # the tip's pressure
    assert check(result, "sinking_depth").value == pytest.approx(0.8768, abs=2e-3)
    assert check(result, "yarn_lift").value == pytest.approx(7.5890, abs=0.01)
    at_8 = [result.motion[f"throat_{axis}"][84] for axis in "xyz"]
    assert at_8 == pytest.approx([0, 2.9179, 7.0388], abs=1e-4)
    assert (troubles(result), troubles(result, "warn")) == (set(), set())


def test_the_finer_sample_passes_every_check():
    assert {check.status for check in built("sinker-fine").checks} == {"pass"}


def test_nose_and_shank_take_their_sizes():
    sizes = {"nose_length": 0.5, "nose_height": 3, "shank_width": 8, "shank_length": 9}
    points = build(variant("sinker", {"blade": sizes})).parts[0].outline.flatten(1e-4)
    assert points[points.imag > 0].real.max() == pytest.approx(18.4281 + 0.5, abs=2e-3)
    assert points.real.min() == pytest.approx(18.4281 - 9, abs=1e-3)
    assert sorted(points[points.real < 9.5].imag) == pytest.approx([-5, 3])


def test_an_existing_blade_is_checked_against_a_new_pitch(blade_file):
    corners = [list(point) for point in dxf_loops(blade_file)[0].exterior.simplify(0.001).coords]
    for given in ({"file": str(blade_file)}, {"points": corners}):
        same = build(variant("sinker", {"blade": given}))
        assert same.ok
        assert same.figures["needle_bend_max"] == pytest.approx(0.229, abs=2e-3)
    finer = prove(
        variant(
            "sinker",
            {"blade": {"file": str(blade_file), "made_for_pitch": 1.361}, "needles.pitch": 1.28},
        )
    )
    assert finer.figures["throat_radius"] == pytest.approx(19.1296, abs=1e-4)
    assert check(finer, "needle_bend").value == pytest.approx(0.229 + 4.5 * 0.081, abs=2e-3)
    assert not finer.ok
    with pytest.raises(DesignError, match=r"throat lies near \(18.43, 0\)"):
        build(variant("sinker", {"blade.points": [[0, 0], [5, 0], [5, 5]]}))


def test_the_sample_loses_one_wedge_and_then_leaves_the_needles(blade_file):
    (blade,), figures = dxf_loops(blade_file), built("sinker").figures
    bend = Wheel(values("sinker")).worst_bend(blade)
    assert bend < 0.3 * 1.361
    assert figures["needle_bend_leaving_max"] == pytest.approx(bend, abs=2e-3)
    assert blade.area + figures["relief_area"] == pytest.approx(212.795, abs=0.02)
    neck = figures["neck"]
    pieces = [len(shapely.get_parts(blade.buffer(-share * neck / 2))) for share in (0.99, 1.01)]
    assert pieces == [1, 2]


def test_the_relief_takes_no_more_than_the_harm_and_its_margin():
    paper = prove(variant("sinker", {"blade.relief": False})).parts[0].polygon(1e-3)
    x, y = (axis.ravel() for axis in np.mgrid[7:22:0.04, -21:3:0.04])
    harmful = shapely.contains_xy(paper, x, y) & (Wheel(values("sinker")).bends(x, y) > 0.4083)
    taken = paper.difference(built("sinker").parts[0].polygon(1e-3).buffer(0.01))
    assert shapely.contains_xy(paper.difference(taken.buffer(0.02)), x, y)[harmful].sum() == 0
    assert 0 < taken.area - harmful.sum() * 0.04**2 < 0.14 * taken.length


@pytest.mark.parametrize(
    "changes",
    [{}, {"blade.corner_radius": 0.25}, {"wheel.cone_angle": 34}],
    ids=["sample", "larger", "slit"],
)
def test_the_relief_has_corners_that_can_be_stamped(changes):
    result = prove(variant("sinker", changes))
    blade, radius = result.parts[0], 0.9 * changes.get("blade.corner_radius", 0.12)
    shape = blade.polygon(1e-5)
    assert (result.ok, blade.holes, blade.outline.corners.sum()) == (True, (), 2)
    under_throat = shapely.box(10, -30, 30, -0.5)
    for way in (radius, -radius):
        rolled = shape.buffer(way, 64).buffer(-way, 64)
        missed = rolled.symmetric_difference(shape).intersection(under_throat)
        assert missed.buffer(-0.002).is_empty


def test_the_named_cone_is_the_steepest_that_needs_no_relief():
    cone = built("sinker").figures["cone_without_relief_deg"]
    assert f"wheel.cone_angle = {cone:g} " in check(built("sinker"), "relief").message
    for angle, whole in ((cone, True), (cone + 1, False)):
        changes = {"wheel.cone_angle": angle, "blade.relief": False}
        paper = prove(variant("sinker", changes))
        bend = Wheel(values("sinker", changes)).worst_bend(paper.parts[0].polygon(1e-3))
        assert (paper.ok, bend < 0.4083) == (whole, whole)


def test_the_papers_outline_fails_where_it_overlaps_and_so_does_a_copy_of_it():
    paper = build(variant("sinker", {"blade.relief": False}))
    shape = paper.parts[0].polygon(1e-3)
    assert shape.exterior.distance(points_of(11.9165 - 18.9749j)) < 0.002
    assert "blade.relief left out it works" in check(paper, "needle_bend_leaving").message
    copy = prove(variant("sinker", {"blade.points": shapely.get_coordinates(shape).tolist()}))
    for result in (paper, copy):
        assert troubles(result) == {"needle_bend_leaving"}
        assert check(result, "needle_bend_leaving").value == pytest.approx(5.2, abs=0.05)
    assert copy.parts[0].area == pytest.approx(shape.area, abs=0.1)


def test_a_throat_under_a_high_belly_is_found_in_an_existing_blade():
    changes = {"wheel.blades": 50, "wheel.cone_angle": 25}
    designed = prove(variant("sinker", changes))
    points = shapely.get_coordinates(designed.parts[0].polygon(1e-4)).tolist()
    given = prove(variant("sinker", changes | {"blade.points": points}))
    for figure in ("sinking_depth", "needle_bend_max"):
        assert given.figures[figure] == pytest.approx(designed.figures[figure], abs=0.02)


@pytest.mark.parametrize(
    "changes",
    [
        {"wheel.blades": 100, "wheel.arm_angle": 5, "wheel.tip_pressure": 0.2},
        {"wheel.blades": 90, "wheel.arm_angle": 0.5, "wheel.tip_pressure": 0},
    ],
    ids=["tip far below the lower edge", "tip far above it"],
)
def test_the_papers_points_are_joined_without_a_cusp(changes):
    blade = prove(variant("sinker", changes | {"wheel.cone_angle": 30, "blade.relief": False}))
    assert blade.parts[0].outline.corners.sum() == 2


def test_the_rib_is_that_between_the_slots_as_they_are_cut():
    hub = built("sinker").parts[1]
    walls = []
    for slot, side in zip(hub.pockets, (hub.pockets[0].thickness, 0), strict=False):
        floor, (up, out, shift) = slot.outline.points.real.min(), slot.mount[2, 1:]
        xi, z = np.meshgrid(np.linspace(floor, floor + 1, 60), np.linspace(0, hub.thickness, 300))
        flat = np.broadcast_arrays(xi, (z - shift - out * side) / up, side, 1)
        walls.append(np.reshape(flat, (4, -1)).T @ slot.mount[:3].T)
    nearest = KDTree(walls[0]).query(walls[1], distance_upper_bound=0.5)[0].min()
    assert check(built("sinker"), "rib").value == pytest.approx(nearest, abs=0.01)


def test_the_report_follows_the_blade_until_it_has_left():
    result = built("sinker")
    plot = next(plot for plot in result.plots if plot.title.startswith("Needle bend"))
    shown = max(np.nanmax(series.y) for series in plot.series if "needle" in series.name)
    assert shown == pytest.approx(result.figures["needle_bend_leaving_max"], abs=0.01)
    assert result.tables[1].rows[-1][0] > 9
    assert [(shaft.name, shaft.centre) for shaft in result.shafts] == [
        ("hub", pytest.approx(Wheel(values("sinker")).centre[0]))
    ]
