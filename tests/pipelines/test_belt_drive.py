import numpy as np
import pytest
import shapely
from scipy.interpolate import BSpline

from centrode.geometry.belt_cycle import BeltCycle
from centrode.geometry.convex_spline import least_turn
from centrode.geometry.parts import ClosedSpline
from centrode.pipelines import InfeasibleError, build
from centrode.pipelines.belt_checks import register_check
from centrode.pipelines.belt_pulleys import given_pulleys
from centrode.toothing.belts import BELTS
from support.designs import built, check, points_of, troubles, variant
from support.trials import advice_in

ECCENTRIC = {"driven.law": None, "driven.offset": 15}


def posed(result, row, curve=lambda part: part.pitch_curve):
    turns = [
        np.exp(1j * np.radians(result.motion[f"{part.name}_deg"][row])) for part in result.parts
    ]
    return [
        curve(part) * turn + part.centre for part, turn in zip(result.parts, turns, strict=True)
    ]


def hull(result, row):
    points = np.concatenate(posed(result, row))
    return shapely.LineString(np.c_[points.real, points.imag]).convex_hull.exterior


@pytest.mark.parametrize(
    ("changes", "most", "with_round", "tightest"),
    [
        ({"driven.law": "phi - 0.1*sin(phi)"}, 0.001, 10.1162, 28.74),
        ({"driven.law": "phi + 0.1*sin(phi)"}, 0.001, 10.1162, 28.74),
        ({"driven.law": "phi - 0.2*sin(phi)"}, 0.005, 20.1326, 22.59),
        ({"driven.law": "phi + 0.2*sin(phi)"}, 0.005, 20.1326, 22.59),
        (
            {"driven.law": "phi + 0.2*sin(phi)", "tensioner.centre": [62, 102]},
            0.005,
            20.1326,
            22.59,
        ),
        (ECCENTRIC, 2.9, 50.5268, 30),
        ({**ECCENTRIC, "tensioner.centre": [55, -200]}, 0.5, None, 30),
        ({"driven.law": "phi + 0.1*sin(phi) + 0.03*sin(2*phi + 1)"}, 0.01, None, None),
        (
            {
                "driven.law": "phi + 0.1*sin(phi) + 0.03*sin(2*phi + 1)",
                "driven.centre": [-20, 110],
                "tensioner.centre": [-110, 30],
            },
            0.05,
            None,
            None,
        ),
    ],
)
def test_slack_is_taken_out(changes, most, with_round, tightest):
    result = build(variant("belt-paper", changes))
    figures, motion = result.figures, result.motion
    assert result.ok
    assert figures["slack"] <= most
    assert ("slack" in troubles(result, "warn")) == (figures["slack"] > 0.1)
    assert figures["tensioner_min_curvature_radius"] >= 7.5
    assert with_round is None or figures["slack_round_tensioner"] == pytest.approx(
        with_round, abs=1.5e-4
    )
    assert tightest is None or figures["driven_min_curvature_radius"] == pytest.approx(
        tightest, abs=0.005
    )
    rows = [motion["belt_length"].argmin(), motion["belt_length"].argmax(), 100, 333]
    assert [hull(result, row).length for row in rows] == pytest.approx(
        motion["belt_length"][rows], abs=3e-4
    )
    phi = np.radians(motion["input_deg"])
    assert np.gradient(motion["tensioner_deg"], 0.5)[1:-1] == pytest.approx(
        motion["ratio_tensioner"][1:-1], abs=2e-3
    )
    assert motion["tensioner_deg"][-1] == pytest.approx(360, abs=1e-4)
    if changes["driven.law"]:
        wanted = eval(changes["driven.law"], {"phi": phi, "sin": np.sin})
        assert np.radians(motion["driven_deg"]) == pytest.approx(
            wanted - wanted[0], abs=1e-6 + figures["slack"] / 20
        )


def test_the_reported_spline_is_the_tensioner_and_the_same_each_time():
    part = built("belt-paper").parts[2]
    spline = part.pitch_spline
    points = BSpline(spline.knots, np.c_[spline.controls.real, spline.controls.imag], 3)(
        np.linspace(0, spline.knots[-4], 20001)
    )
    ring = shapely.LinearRing(points)
    assert ring.length == pytest.approx(60 * np.pi, abs=1e-4)
    assert ring.convex_hull.length == pytest.approx(ring.length, abs=1e-9)
    assert shapely.distance(points_of(part.pitch_curve[::40]), ring).max() < 1e-5
    assert np.array_equal(
        build(variant("belt-paper")).parts[2].pitch_spline.controls, spline.controls
    )
    dented = spline.controls * np.where(np.arange(len(spline.controls)) == 9, 0.9, 1)
    assert least_turn(ClosedSpline(spline.knots, dented)) < 0 < least_turn(spline)


def test_limits_on_the_tensioner_hold_and_roaming_helps():
    limited = {**ECCENTRIC, "tensioner.max_radius": 42, "tensioner.min_curvature_radius": 12}
    fixed = build(variant("belt-paper", limited))
    free = build(variant("belt-paper", {**limited, "tensioner.roam": 25}))
    for result in (fixed, free):
        assert 41 < np.abs(result.parts[2].pitch_curve).max() <= 42
        assert result.figures["tensioner_min_curvature_radius"] >= 12
    assert "max_radius" in check(fixed, "slack").message
    assert fixed.parts[2].centre == 62 - 102j
    assert 1 < abs(free.parts[2].centre - (62 - 102j)) <= 25
    assert free.figures["slack"] < fixed.figures["slack"]


@pytest.mark.parametrize(
    "changes", [{}, {"tensioner.centre": [62, 102], "belt.teeth": None, "tensioner.roam": None}]
)
def test_one_whole_belt_drops_into_all_three_pulleys(changes):
    result = build(variant("belt", changes))
    assert result.ok
    assert result.figures["belt_teeth"] == (106 if changes else 107)

    def groove_floors(part):
        outline = part.outline
        return outline.middles[outline.faces % 8 == 3]

    for row in (0, 200, 555):
        belt = hull(result, row)
        assert belt.length == pytest.approx(5 * result.figures["belt_teeth"], abs=1e-3)
        floors = points_of(np.concatenate(posed(result, row, groove_floors)))
        engaged = floors[shapely.distance(floors, belt) < 0.572 + 2.052 + 1e-3]
        along = shapely.line_locate_point(belt, engaged)
        assert len(engaged) >= 36
        assert np.abs((along - along[0] + 2.5) % 5 - 2.5).max() < 0.03


def test_grooves_out_of_phase_are_caught():
    cycle = BeltCycle(given_pulleys(variant("belt")).pulleys)
    assert register_check(cycle, [np.zeros(1)] * 3, BELTS["HTD-5M"]).status == "fail"


def test_any_convex_curve_is_scaled_to_the_drivers_perimeter():
    curve = {"type": "ellipse", "a": 50, "e": 0.08, "lobes": 2}
    result = build(variant("belt", {"driven.law": None, "driven.curve": curve}))
    radii = np.abs(result.parts[1].pitch_curve)
    assert radii.max() / radii.min() == pytest.approx(1.08 / 0.92)
    assert [part.teeth for part in result.parts] == [38, 38, 38]
    assert result.ok


@pytest.mark.parametrize("profile", ["MXL", "T10", "GT-3mm"])
def test_a_constant_ratio_on_the_fewest_teeth(profile):
    belt = BELTS[profile]
    apart = belt.fewest_teeth * belt.pitch
    changes = {
        "belt.profile": profile,
        "driver.radius": None,
        "driver.teeth": belt.fewest_teeth,
        "driven.law": "phi",
    }
    changes |= {
        "driven.centre": [apart, 0],
        "tensioner.centre": [apart / 2, -apart],
        "tensioner.min_curvature_radius": None,
    }
    result = build(variant("belt-paper", changes))
    assert (result.ok, troubles(result, "warn")) == (True, {"teeth_in_mesh"})
    for part in result.parts:
        assert 2 * np.abs(part.outline.points).max() == pytest.approx(
            apart / np.pi - 2 * belt.cord_height, abs=1e-3
        )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"driven.law": "phi + 0.2*sin(3*phi)"}, r"concave .* at input \d+°"),
        (
            {"driven.law": None, "driven.curve": {"type": "limacon", "b": 10, "l": 40, "lobes": 3}},
            "concave at (60|180|300)°",
        ),
        ({"driven.centre": [61, 0]}, r"driver and the driven collide at input \d+°"),
        ({"tensioner.centre": [100, 5]}, "driven and the tensioner collide"),
        ({"tensioner.centre": [250, 1]}, "nearly in line"),
        ({"tensioner.max_radius": 20}, "max_radius of 30.24"),
    ],
)
def test_what_cannot_run_is_refused_with_the_place(changes, words):
    with pytest.raises(InfeasibleError, match=words):
        build(variant("belt", changes))


@pytest.mark.parametrize("teeth", [60, 140])
def test_a_stock_belt_out_of_reach_names_one_that_works(teeth):
    with pytest.raises(InfeasibleError) as refusal:
        build(variant("belt", {"belt.teeth": teeth}))
    nearest = advice_in(refusal.value)["belt.teeth"]
    assert abs(nearest - 106.5) > 2
    assert build(variant("belt", {"belt.teeth": nearest})).figures["belt_length"] == pytest.approx(
        5 * nearest, abs=1e-3
    )


@pytest.mark.parametrize(
    ("changes", "status", "name"),
    [
        ({"belt.profile": "HTD-8M", "driver.teeth": 20}, "fail", "bend_radius"),
        ({"tensioner.centre": [220, -80]}, "warn", "wrap"),
        ({"tensioner.centre": [220, -9]}, "fail", "teeth_in_mesh"),
        ({"driven.law": None, "driven.centre": [62, 0]}, "warn", "clearance"),
        (ECCENTRIC, "fail", "groove_register"),
    ],
)
def test_each_check_can_fail(changes, status, name):
    assert name in troubles(
        build(variant("belt", {"belt.teeth": None, "tensioner.roam": None, **changes})), status
    )
