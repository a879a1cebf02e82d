import json

import ezdxf
import numpy as np
import pytest

from centrode.pipelines import DesignError, GearTrain, InfeasibleError, build, write
from support.designs import built, check, values, variant
from support.meshing import assert_free_but_driven
from support.trials import assert_advice_works, outcome


def formula(radius):
    return {"type": "formula", "radius": radius}


def elliptic_pair(angle, e):
    """The mate's turn, from the nearer end of the driver: tan(ψ/2) = (1−e)/(1+e) · tan(φ/2)."""
    return np.unwrap(
        2 * np.arctan2((1 - e) * np.sin(angle / 2), (1 + e) * np.cos(angle / 2)), period=4 * np.pi
    )


@pytest.mark.parametrize("phase", [0, 50, -120])
def test_two_stages_compose_with_their_phase(phase):
    motion = build(variant("compound", {"gears.2.phase": phase})).motion
    middle = -elliptic_pair(np.radians(motion["input_deg"]), 0.2)
    output = -elliptic_pair(middle + np.radians(phase), 0.2)
    assert np.radians(motion["first_deg"]) == pytest.approx(middle, abs=1e-7)
    assert motion["second_deg"] == pytest.approx(motion["first_deg"])
    assert np.radians(motion["output_deg"]) == pytest.approx(output - output[0], abs=1e-7)


@pytest.mark.parametrize(
    ("first", "second", "phase"), [(0, 0, 0), (40, 130, 75), (-100, -30, -160)]
)
def test_a_lopsided_compound_train_meshes(first, second, phase):
    gears = [
        {"curve": formula("45 + 6*cos(phi) + 2*sin(2*phi)")},
        {"direction": first},
        {
            "compound": True,
            "phase": phase,
            "teeth": 23,
            "curve": formula("30 + 4*sin(phi) + 1.5*cos(2*phi)"),
        },
        {"direction": second, "ratio": "1/2"},
    ]
    result = build(GearTrain(gears=gears))
    assert (result.ok, result.motion["input_deg"][-1]) == (True, 720)
    assert [part.teeth for part in result.parts] == [30, 30, 23, 46]
    assert result.parts[1].centre == result.parts[2].centre
    assert_free_but_driven(result, *result.parts[:2])
    assert_free_but_driven(result, *result.parts[2:])


def test_a_law_on_a_shaft_that_turns_clockwise_is_read_forward():
    law = {"type": "law", "angle": "phi + 0.2*sin(phi) + 0.05*cos(2*phi)", "centre_distance": 70}
    motion = build(variant("compound", {"gears.2.curve": law})).motion
    phi = -np.radians(motion["second_deg"])
    assert np.radians(motion["output_deg"]) == pytest.approx(
        phi + 0.2 * np.sin(phi) + 0.05 * (np.cos(2 * phi) - 1), abs=1e-6
    )


@pytest.mark.parametrize(("teeth", "shown"), [(60, 3), (71, 4)])
def test_a_round_pair_reduces_the_speed_ahead_of_an_uneven_one(teeth, shown):
    changes = {"gears.0.curve": {"type": "circle", "radius": 20}, "gears.1.teeth": teeth}
    result = build(variant("compound", changes))
    assert (result.ok, result.motion["input_deg"][-1]) == (True, 360 * shown)
    assert result.period_deg == pytest.approx(360 * teeth / 20)
    extremes = result.figures["ratio_min"], result.figures["ratio_max"]
    assert extremes == pytest.approx(np.array([2 / 3, 3 / 2]) * 20 / teeth)


def test_the_files_tell_the_levels_and_keyways_lie_in_line(tmp_path):
    keyed = {
        "gears.1.keyway": True,
        "gears.2.keyway": True,
        "gears.2.phase": 40,
        "gears.0.thickness": 14,
    }
    result = build(variant("compound", keyed))
    write(result, tmp_path, ["dxf"])
    parts = json.loads((tmp_path / "report.json").read_bytes())["parts"]
    assert [part["level"] for part in parts] == [0, 0, 15, 15]
    assert result.parts[1].holes[0].points == pytest.approx(result.parts[2].holes[0].points)
    nearest = result.parts[2].pitch_curve[np.abs(result.parts[2].pitch_curve).argmin()]
    assert np.angle(nearest, deg=True) == pytest.approx(40, abs=0.3)
    labels = [
        e.dxf.text for e in ezdxf.readfile(tmp_path / "assembly.dxf").modelspace().query("TEXT")
    ]
    assert {"first", "second, 15 mm up"} <= set(labels)


def test_a_gear_that_sweeps_through_another_shaft_warns():
    assert check(built("compound"), "shaft_room").value == pytest.approx(
        80 - 48 - 1.98 - 5, abs=0.1
    )
    result = build(variant("compound", {"gears.2.curve": {"type": "circle", "radius": 76}}))
    assert (result.ok, [c.name for c in result.warnings]) == (True, ["shaft_room: second / input"])


def test_a_link_that_sweeps_through_the_drivers_shaft_warns():
    result = build(variant("batten", {"gears.1.direction": -120}))
    assert [c.name for c in result.warnings] == ["shaft_room: link / driver"]


def test_a_later_rows_faults_and_cures_have_the_trains_keys():
    design = values("compound", {"gears.3.bore": 58})
    assert "gears.3.bore = " in check(outcome(design), "wall: output").message
    assert_advice_works(design, outcome(design))
    with pytest.raises(InfeasibleError, match=r"gears\.3\.ratio = "):
        build(variant("compound", {"gears.3.ratio": 2}))


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"gears.2.curve": None}, "gears.2.curve", "Give it a curve"),
        ({"gears.3": None}, "gears.2.compound", "Add its mate"),
        ({"gears.2.direction": 30}, "gears.2.direction", "shares the shaft"),
        ({"gears.1.phase": 30}, "gears.1.phase", "only a compound gear"),
        ({"gears.2.curve": formula("30 + phi")}, "gears.2.curve", "does not close"),
        ({"gears.2.teeth": 30}, "gears.2.teeth", "cannot both hold"),
        ({"gears.0.name": "a", "gears.1.name": "Input"}, "gears.1.name", "reserved"),
    ],
)
def test_what_a_compound_gear_cannot_have_is_refused(changes, key, words):
    with pytest.raises(DesignError, match=words) as refusal:
        build(variant("compound", changes))
    assert refusal.value.key == key


def circle(radius):
    return {"type": "circle", "radius": radius}


def test_a_shaft_that_is_crossed_below_and_above_fails():
    gears = [
        {"curve": circle(20)},
        {"name": "low", "teeth": 80},
        {"compound": True, "curve": circle(15)},
        {"name": "idler", "direction": 90},
        {"direction": 90},
        {"name": "high", "compound": True, "curve": circle(40)},
        {"direction": 90},
    ]
    result = build(GearTrain(gears=gears, teeth={"module": 2}))
    assert [c.name for c in result.checks if c.status == "fail"] == ["shaft_room: idler"]


def test_shafts_in_line_are_told():
    result = build(variant("compound", {"gears.3.direction": 180}))
    assert check(result, "shafts_in_line").status == "warn"
