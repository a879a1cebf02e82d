"""Constant velocity, parabolas, and segments that join at speed."""

import numpy as np
import pytest

from centrode.geometry.motion.laws import LAWS
from centrode.pipelines import Cam, CentrodeError, build
from support.designs import check, troubles

STEADY = "constant-velocity"
BACK = {"move": -20, "over": 180}


def cam(*motion):
    follower = {"type": "translating", "roller_radius": 8}
    return Cam(cam={"base_radius": 60}, follower=follower, motion=motion)


def lift(result):
    return result.motion["slide_position"]


def test_parabolas_lead_into_a_constant_velocity_and_out():
    ramp = {"move": 2, "over": 30, "law": "parabolic"}
    result = build(cam(ramp, {"move": 16, "over": 120, "law": STEADY}, ramp, BACK))
    angle = result.motion["input_deg"][:361]
    pieces = [2 * (angle / 30) ** 2, 2 + (angle - 30) * 2 / 15, 20 - 2 * ((180 - angle) / 30) ** 2]
    expected = np.select([angle < 30, angle < 150, True], pieces)
    assert lift(result)[:361] == pytest.approx(expected, abs=1e-9)
    assert "jumps at 0°, 30°, 150°, 180°;" in check(result, "acceleration_jump").message
    assert troubles(result, "warn") == {"acceleration_jump"}


def test_a_blend_is_half_a_cycloid_at_each_end():
    ramp = {"move": 2, "over": 30}
    joined = build(cam(ramp, {"move": 16, "over": 120, "law": STEADY}, ramp, BACK))
    whole = build(cam({"move": 20, "over": 180, "law": STEADY, "blend": 30}, BACK))
    t = np.linspace(0, 1, 61)
    assert lift(joined)[:61] == pytest.approx(2 * (t - np.sin(np.pi * t) / np.pi), abs=1e-9)
    assert lift(whole) == pytest.approx(lift(joined), abs=1e-9)
    assert (joined.warnings, whole.warnings, whole.ok) == ([], [], True)


def test_a_parabolic_move_jumps_in_its_middle_too():
    result = build(cam({"move": 20, "over": 180, "law": "parabolic"}, BACK))
    assert lift(result)[90] == pytest.approx(2.5)
    assert "0°, 90°, 180°; by 127%" in check(result, "acceleration_jump").message


@pytest.mark.parametrize("law", sorted(LAWS.keys() - {"dwell"}))
def test_every_law_meets_its_neighbours_speeds(law):
    result = build(
        cam(
            {"move": 7, "over": 80, "law": law, "end_speed": 0.15},
            {"move": 13, "over": 100, "law": law, "end_speed": -0.05},
            BACK | {"law": law},
        )
    )
    step = 0.5 / 6 / result.rpm
    assert lift(result)[[160, 360, 720]] == pytest.approx([7, 20, 0], abs=1e-9)
    assert result.motion["slide_speed"][[160, 360]] == pytest.approx([0.15 * 360, -0.05 * 360])
    for name, rate in (("position", "speed"), ("speed", "acceleration")):
        steps, rates = np.diff(result.motion[f"slide_{name}"]), result.motion[f"slide_{rate}"]
        misses = np.abs(steps / step - (rates[1:] + rates[:-1]) / 2) / np.abs(rates).max()
        assert np.sort(misses)[-1 if rate == "speed" else -9] < 0.01
    assert check(result, "overshoot").value == pytest.approx(lift(result).max() - 20, abs=1e-3)
    assert result.ok


def test_a_move_too_short_for_its_speeds_warns():
    first = {"move": 1, "over": 100}
    result = build(cam(first, {"move": 19, "over": 80, "law": STEADY}, BACK))
    assert result.warnings[0].name == "overshoot: from 0° to 100°"
    assert lift(result).min() < -1


@pytest.mark.parametrize(
    ("motion", "told"),
    [
        (
            [{"move": 20, "over": 120, "law": STEADY}, {"over": 60}, BACK],
            r"At input 120° .* from 0.166667 to 0 a degree.*motion\.0\.blend = \d+ it works",
        ),
        (
            [{"move": 20, "over": 120, "end_speed": 0.1}, {"over": 60}, BACK],
            "end_speed left out it works",
        ),
        ([{"move": 20, "over": 180, "blend": 10}, BACK], "blend is for law"),
        ([{"move": 20, "over": 180, "law": STEADY, "end_speed": 1}, BACK], "speed of its own"),
    ],
)
def test_a_speed_never_jumps(motion, told):
    with pytest.raises(CentrodeError, match=told):
        build(cam(*motion))


def test_a_stroke_longer_than_its_moves_warns_unless_a_segment_is_there_to_turn_round():
    steady = {"move": 10, "over": 60, "law": STEADY}
    forgotten = build(cam(steady, {"move": -10, "over": 300}))
    assert forgotten.figures["stroke"] == pytest.approx(np.ptp(lift(forgotten)), abs=1e-3)
    assert "motion.0.blend" in check(forgotten, "overshoot").message
    turning = {"over": 120, "law": "cycloidal"}
    meant = build(cam(steady, turning, steady | {"move": -10}, turning))
    assert (troubles(forgotten, "warn"), meant.warnings) == ({"overshoot"}, [])


def test_blends_that_meet_are_a_cycloid():
    result = build(cam({"move": 20, "over": 180, "law": STEADY, "blend": 90}, BACK))
    assert lift(result) == pytest.approx(lift(result)[::-1], abs=1e-9)
