import numpy as np
import pytest
import shapely

from centrode.pipelines import DesignError, InfeasibleError, build, write
from support.designs import built, check, points_of, troubles, variant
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
    finer = build(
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


@pytest.mark.parametrize(
    ("changes", "name", "words"),
    [
        ({"wheel.mounting_angle": 48.249}, "needle_bend", "mounting angle"),
        ({"wheel.mounting_angle": 42.249}, "needle_bend", "mounting angle"),
        ({"needles.max_needle_bend": 0.2}, "needle_bend", "station 8"),
        ({"wheel.blade_thickness": 0.24}, "entry", "blade_thickness = 0.2 "),
        ({"needles.head": 8}, "yarn_lift", "cone_angle"),
        ({"blade.shank_length": 17, "hub.bore": 1}, "blade_clearance", "shank_length"),
        ({"blade.shank_length": 16, "hub.bore": 1}, "rib", "shank_length"),
        ({"hub.radius": 18.3}, "hub_clearance", "hub.radius"),
    ],
)
def test_each_check_can_fail_and_says_what_to_change(changes, name, words):
    found = check(build(variant("sinker", changes)), name)
    assert (found.status, words in found.message) == ("fail", True)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"wheel.blade_thickness": 0.5}, "blade_thickness = 0.2 "),
        ({"wheel.blades": 8}, "too few"),
        ({"wheel.blades": 30}, r"wheel.blades = \d+"),
        ({"blade.shank_width": 20}, r"shank_width = \d"),
        ({"hub.radius": 9}, "larger hub.radius"),
    ],
)
def test_what_cannot_be_drawn_says_what_to_change(changes, words):
    with pytest.raises(InfeasibleError, match=words):
        build(variant("sinker", changes))
