import numpy as np
import pytest

from centrode.pipelines import InfeasibleError, build
from support.designs import built, deepest_overlap, troubles, variant

LOPSIDED = {"gears.0.curve": {"type": "formula", "radius": "50 + 6*cos(phi) + 3*sin(2*phi)"}}


def test_the_reference_values():
    result = built("batten")
    expected = {
        "centre_distance": 100,
        "module": 2.998312,
        "batten_min_deg": 0.3977,
        "batten_max_deg": 15.1614,
        "acceleration_max": 0.6006,
        "beat_acceleration_max": 0.3166,
        "round_beat_acceleration_max": 0.2983,
    }
    assert {name: result.figures[name] for name in expected} == pytest.approx(expected, abs=1e-4)
    assert result.figures["module"] * 34 * np.pi == pytest.approx(320.262196, abs=1e-6)
    speed, acceleration = result.motion["batten_speed"], result.motion["batten_acceleration"]
    beats = np.flatnonzero((speed[:-1] < 0) & (speed[1:] > 0))
    at_rest = [np.interp(0, speed[k : k + 2], acceleration[k : k + 2]) for k in beats]
    assert at_rest == pytest.approx([0.3166, 0.2945], abs=1.5e-4)
    assert np.abs(result.motion["batten_acceleration_round"]).max() == pytest.approx(
        0.3339, abs=1e-4
    )


def test_the_best_phase_puts_the_top_ratio_on_the_harder_beat():
    result = build(variant("batten", {"linkage.crank_phase": "best"}))
    assert result.figures["crank_phase_deg"] == pytest.approx(38.8, abs=0.05)
    assert result.figures["beat_acceleration_max"] == pytest.approx(0.671, abs=1e-3)
    assert result.figures["beat_gain"] == pytest.approx(1.5**2)
    against_eccentricity = next(plot for plot in result.plots if plot.x_label == "Eccentricity")
    assert [np.interp(0.2, s.x, s.y) for s in against_eccentricity.series] == pytest.approx(
        [0.671] * 2, abs=1e-3
    )


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {**LOPSIDED, "gears.1.direction": 35, "linkage.crank_phase": 100},
        {**LOPSIDED, "gears.1.ratio": "1/2"},
        {**LOPSIDED, "gears.1": {"name": "crank-gear", "ratio": "1/3", "internal": True}},
    ],
)
def test_any_pair_turns_the_crank_counter_clockwise_at_the_origin(changes):
    result = build(variant("batten", changes))
    motion, parts = result.motion, {part.name: part for part in result.parts}
    assert result.ok
    assert deepest_overlap(result) == 0
    assert parts["crank-gear"].centre == pytest.approx(0)
    assert motion["crank_deg"] == pytest.approx(motion["crank-gear_deg"])
    assert motion["crank_deg"][-1] == pytest.approx(360)
    step = np.radians(0.5)
    assert np.gradient(np.radians(motion["batten_angle"]), step)[1:-1] == pytest.approx(
        motion["batten_speed"][1:-1], abs=1e-4
    )
    assert np.gradient(motion["batten_speed"], step)[1:-1] == pytest.approx(
        motion["batten_acceleration"][1:-1], abs=5e-4
    )
    if parts["crank-gear"].holes[0].faces.max() == 3:
        keyway = sorted(parts["crank-gear"].holes[0].points, key=abs)[2:]
        assert np.angle(sum(keyway), deg=True) % 360 == pytest.approx(
            result.figures["crank_phase_deg"]
        )


def test_the_links_holes_stay_on_their_pins():
    bodies = {body.part.name: body for body in built("batten").assembly.bodies}

    def hole(name, index, row):
        centre = bodies[name].part.holes[index].points.mean()
        return (bodies[name].matrix(row) @ [centre.real, centre.imag, 0, 1])[:2]

    joints = [
        ("crank", 1, "coupler", 0),
        ("coupler", 1, "rocker", 1),
        ("rocker", 1, "link", 0),
        ("link", 1, "batten", 1),
    ]
    for row in (0, 123, 600):
        for a, i, b, j in joints:
            assert hole(a, i, row) == pytest.approx(hole(b, j, row))


def test_a_linkage_that_cannot_turn_gives_the_angle_and_the_lengths_that_would():
    with pytest.raises(
        InfeasibleError, match=r"crank angle 301°.*L2 must lie between 76\.62 and 156\.62"
    ):
        build(variant("batten", {"linkage.lengths.1": 60}))
    assert "transmission_angle" in troubles(build(variant("batten", {"linkage.lengths.1": 76.7})))
