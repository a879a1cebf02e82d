import re

import numpy as np
import pytest
import shapely

from centrode.pipelines import DesignError, InfeasibleError, build, write
from centrode.pipelines.cam import roller_gaps
from centrode.pipelines.cam_layout import lay_out
from support.designs import built, check, points_of, troubles, variant
from support.readers import dxf_loops

SLIDE = {"follower": {"type": "translating", "roller_radius": 15, "offset": 12}}


def test_the_reference_values():
    result = built("cam")
    figures = result.figures
    assert figures["pressure_angle_max_deg"] == pytest.approx(24.73, abs=0.005)
    assert figures["curvature_radius_min"] == pytest.approx(44.888, abs=1e-3)
    assert figures["arm_spread_deg"] == pytest.approx(113.1349, abs=1e-4)
    assert figures["four_bar_swing_rad"] == pytest.approx(0.339906, abs=1e-6)
    for part in result.parts[::3]:
        radii = np.abs(part.outline.flatten(1e-5))
        assert [radii.min(), radii.max()] == pytest.approx([80, 104.2505], abs=1e-3)
    assert result.motion["lever_deg"][[0, 70, 140, 720]] == pytest.approx([0, -10, -20, 0])
    speed = np.gradient(np.radians(result.motion["lever_deg"]), 1 / 720)
    assert result.motion["lever_speed"] == pytest.approx(speed, abs=2e-3)
    assert np.ptp(
        [result.motion["lever_low_deg"][140], result.motion["lever_high_deg"][140]]
    ) == pytest.approx(2 * figures["reed_play_deg"])


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"motion.0.law": "modified sine", "motion.1.law": "4-5-6-7"},
        SLIDE,
        {**SLIDE, "motion.0.law": "harmonic"},
    ],
)
def test_both_rollers_stay_on_the_exported_cams(changes, tmp_path):
    result = build(variant("cam", changes))
    write(result, tmp_path, ["dxf"])
    motion = result.motion
    if "follower" in changes:
        reach, roller = np.sqrt(95**2 - 12**2), 15
        centres = [
            reach + motion["slide_position"] + 12j,
            -reach - 20 + motion["slide_position"] + 12j,
        ]
    else:
        beta, lever, roller = (
            np.arccos((140**2 + 70**2 - 105**2) / (2 * 140 * 70)),
            np.radians(motion["lever_deg"]),
            25,
        )
        centres = [
            140 + 70 * np.exp(1j * (np.pi + lever + arm)) for arm in (-beta, beta + np.radians(20))
        ]
    for name, centre in zip(("cam", "counter-cam"), centres, strict=True):
        on_cam = points_of(centre * np.exp(-1j * np.radians(motion["input_deg"])))
        assert (
            np.abs(shapely.distance(on_cam, dxf_loops(tmp_path / f"{name}.dxf")[0]) - roller).max()
            < 0.002
        )
    assert result.ok


def test_the_three_pieces_nest_at_their_thicknesses():
    outer, rubber, hub = built("cam").parts[:3]
    for ring, inner, thickness in ((outer, rubber, 10), (rubber, hub, 20)):
        assert ring.holes[0].area == pytest.approx(-inner.outline.area)
        depths = shapely.distance(points_of(inner.outline.points), ring.outline.ring(1e-4))
        assert depths == pytest.approx(thickness, abs=0.002)


def test_the_prototype_sees_a_cam_that_is_out_of_place():
    profile, angles = lay_out(variant("cam")).profiles[0], np.linspace(0, 2 * np.pi, 360)
    gaps = roller_gaps(built("cam").parts[0].outline.placed(shift=0.05), profile, angles)
    assert [gaps.min(), gaps.max()] == pytest.approx([-0.05, 0.05], abs=0.002)


def test_the_squeeze_for_a_wanted_play_gives_that_play():
    asked = build(
        variant("cam", {"elastic.wanted_play": 1.25, "four_bar.wanted_play": 1.25})
    ).figures
    assert asked["squeeze_for_wanted_play"] == pytest.approx(20 * asked["strain_for_wanted_play"])
    strains = {
        "elastic.strain": asked["strain_for_wanted_play"],
        "four_bar.coupler_strain": asked["four_bar_strain_for_wanted_play"],
    }
    given = build(variant("cam", strains)).figures
    assert [given["reed_play_deg"], given["four_bar_play_deg"]] == pytest.approx([1.25, 1.25])


def test_a_plain_single_cam_that_falls_first():
    changes = {
        "cam.conjugate": False,
        "elastic": None,
        "four_bar": None,
        "motion.0.move": -20,
        "motion.1.move": 20,
    }
    (cam,) = build(variant("cam", changes)).parts
    assert np.abs(cam.outline.flatten(1e-5)).min() == pytest.approx(80, abs=1e-3)


def test_motion_from_a_table(tmp_path):
    motion = built("cam").motion
    rows = "".join(
        f"{a:g};{-s:.3f}\n".replace(".", ",")
        for a, s in zip(motion["input_deg"][::4], motion["lever_deg"][::4], strict=True)
    )
    (tmp_path / "lift.csv").write_text(f"Angle (deg);Lift (deg)\n{rows}")
    result = build(variant("cam", {"motion": [{"file": str(tmp_path / "lift.csv")}]}))
    assert result.motion["lever_deg"] == pytest.approx(motion["lever_deg"], abs=0.003)
    assert result.figures["curvature_radius_min"] == pytest.approx(44.888, abs=1)
    assert result.ok


def test_a_jump_in_acceleration_is_a_warning_that_names_the_angles():
    found = check(
        build(variant("cam", {"motion.0.law": "harmonic", "motion.1.law": "harmonic"})),
        "acceleration_jump",
    )
    assert (found.status, "at 0°, 140°;" in found.message) == ("warn", True)


@pytest.mark.parametrize(
    ("changes", "status", "name"),
    [
        ({"cam.max_pressure_angle": 20}, "warn", "pressure_angle"),
        ({"motion.0.over": 30, "motion.2.over": 260, "elastic": None}, "warn", "undercut"),
        ({"elastic.outer_ring": 0.5}, "fail", "ring_wall"),
        ({"follower.pivot_distance": 100, "follower.arm": 110}, "fail", "pivot_clearance"),
    ],
)
def test_each_check_can_fail(changes, status, name):
    assert name in troubles(build(variant("cam", {"elastic.rubber": 5, **changes})), status)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"motion.2.over": 200}, DesignError, "340°.*over = 220"),
        ({"motion.1.move": -15}, DesignError, "motion.1.move.*move = -20"),
        ({"elastic.rubber": 40}, InfeasibleError, r"point at input \d+°.*43\.9 mm at most"),
        ({"elastic.rubber": 30, "cam.bore": 80}, InfeasibleError, r"round the bore.*32\.4 mm"),
        ({"follower.arm": 20}, InfeasibleError, "between 120 and 160"),
        ({"four_bar.crank": 300}, InfeasibleError, "under 240 mm"),
        ({"elastic.wanted_play": 60}, InfeasibleError, "at most"),
    ],
)
def test_refusals_give_the_value_that_would_work(changes, error, words):
    with pytest.raises(error, match=words):
        build(variant("cam", changes))


def test_a_roller_too_large_names_one_that_fits():
    quick = {
        **SLIDE,
        "follower.roller_radius": 40,
        "motion.0.over": 25,
        "motion.2.over": 265,
        "elastic": None,
    }
    with pytest.raises(InfeasibleError, match=r"too large: at input \d+°") as refusal:
        build(variant("cam", quick))
    radius = float(re.search(r"roller_radius = ([\d.]+)", str(refusal.value))[1])
    assert build(variant("cam", {**quick, "follower.roller_radius": radius})).ok
