import numpy as np
import pytest

from centrode.pipelines import DesignError, build
from support.designs import check, deepest_overlap, pair, troubles
from support.trials import advice_in


def law(angle, distance=100):
    return {"type": "law", "angle": angle, "centre_distance": distance}


@pytest.mark.parametrize(
    ("angle", "most"),
    [
        ("2*atan(2*tan(phi/2))", 2),
        ("atan(tan(phi)/cos(pi/6))", 2 / np.sqrt(3)),
        ("atan2(1.3*sin(phi + 1), cos(phi + 1))", 1.3),
        ("pi/2 - atan(1.2/tan(phi))", 1.2),
    ],
)
def test_a_law_runs_on_where_only_its_atan_wraps(angle, most):
    result = build(pair(law(angle)))
    assert [result.figures["ratio_min"], result.figures["ratio_max"]] == pytest.approx(
        [1 / most, most], abs=1e-6
    )
    assert result.ok


def test_a_law_that_truly_runs_backwards_is_still_refused():
    with pytest.raises(DesignError, match="backwards"):
        build(pair(law("phi + 2*atan(sin(phi))")))


@pytest.mark.parametrize("size", [{"module": 4}, {"diametral_pitch": 6}])
def test_a_typed_centre_distance_never_moves_in_silence(size):
    moved = build(pair(law("phi + 0.3*sin(phi)"), keep="module", **size))
    warning = check(moved, "centre_distance")
    assert warning.status == "warn"
    assert warning.value == pytest.approx(abs(moved.figures["centre_distance"] - 100))
    module = advice_in(warning.message)["teeth.module"]
    kept = build(pair(law("phi + 0.3*sin(phi)"), keep="module", module=module))
    assert kept.figures["centre_distance"] == pytest.approx(100, abs=0.0005)
    assert not troubles(kept, "warn")


@pytest.mark.parametrize(
    "curve", ["60 + 0.5*cos(2880*phi)", law("phi + 0.0001*sin(2881*phi)")], ids=["radius", "law"]
)
def test_a_ripple_in_step_with_the_samples_is_not_taken_for_a_smooth_curve(curve):
    with pytest.raises(DesignError, match="too quickly"):
        build(pair(curve))


@pytest.fixture
def spiral(tmp_path):
    rows = (f"{angle},{30 * np.exp(0.1 * np.radians(angle)):.6f}" for angle in range(0, 241, 5))
    (tmp_path / "spiral.csv").write_text("\n".join(["angle,radius", *rows]))
    return {"type": "table", "file": str(tmp_path / "spiral.csv"), "centre_distance": 80}


@pytest.mark.parametrize(("drive", "first"), [({}, 240), ({"start": 220, "travel": 200}, 220)])
def test_a_sectors_table_is_read_over_the_range_that_it_covers(spiral, drive, first):
    result = build(pair(spiral, drive={"travel": 240} | drive, module=1.5))
    radius = 30 * np.exp(0.1 * np.radians(first - result.motion["input_deg"]))
    assert result.motion["ratio_1"] == pytest.approx(radius / (80 - radius), abs=1e-4)
    assert f"from {first}° to" in check(result, "range").message
    assert (result.ok, deepest_overlap(result)) == (True, 0)


@pytest.mark.parametrize(
    ("drive", "cure"),
    [({"travel": 250}, "drive.travel = 240"), ({"travel": 200, "start": 100}, "start left out")],
)
def test_a_sectors_table_is_never_read_past_its_ends(spiral, drive, cure):
    with pytest.raises(DesignError, match=cure):
        build(pair(spiral, drive=drive, module=1.5))


@pytest.mark.parametrize(("start", "first"), [(None, 0), (90, 90)])
def test_a_sectors_formula_is_read_downwards_from_its_start(start, first):
    spiral = {"type": "formula", "radius": "45*exp(0.1*phi)", "centre_distance": 100}
    result = build(pair(spiral, drive={"travel": 120, "start": start}))
    radius = 45 * np.exp(0.1 * np.radians(first - result.motion["input_deg"]))
    assert result.motion["ratio_1"] == pytest.approx(radius / (100 - radius), abs=1e-7)
    assert f"from {first}° to {first - 120}°" in check(result, "range").message


def test_a_sector_tells_of_a_ratio_that_it_cannot_use():
    result = build(pair(law("phi"), None, {"ratio": 2}, drive={"travel": 100}))
    assert result.motion["gear2_deg"][-1] == pytest.approx(-100)
    assert troubles(result, "warn") == {"ratio"}


@pytest.mark.parametrize("travel", [10, 25])
def test_a_short_sector_is_not_given_a_contact_ratio_of_zero(travel):
    result = build(pair(law("phi"), drive={"travel": travel}, module=2))
    # Two whole gears of 50 teeth have 1.75; the ends of a sector lack their neighbours.
    assert 1 < result.figures["contact_ratio_min"] < 1.76
    assert not result.warnings
