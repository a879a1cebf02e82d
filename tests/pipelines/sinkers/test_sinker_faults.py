"""Each check of a sinker wheel can fail, and what it then advises works."""

import pytest

from centrode.pipelines import DesignError, InfeasibleError
from support.designs import built, check, troubles, values, variant
from support.trials import advice_in, assert_advice_works, outcome

SHORT = {"wheel.cone_angle": 31}  # needs no relief
# Its throat lies 1.4 mm short of the sample's.
STUB = [[8, -4], [17, -4], [17, 2], [8, 2]]
PINCHED = [[8, -2], [13, -2], [14, 1.8], [15, -2], [18.4, -2], [18.4, 2], [8, 2]]

FAULTS = [
    ("entry", "fail", {"wheel.blade_thickness": 0.24}, "blade_thickness = 0.2 "),
    ("needle_bend", "fail", {"wheel.mounting_angle": 48.249}, "mounting_angle left out"),
    ("needle_bend", "fail", {"wheel.mounting_angle": 42.249}, "mounting_angle left out"),
    ("needle_bend", "fail", {"needles.max_needle_bend": 0.2}, "station 8"),
    ("needle_bend_leaving", "fail", {"wheel.mounting_angle": 44.75}, "mounting angle"),
    ("neck", "fail", {"wheel.blades": 50}, "No neck would be left"),
    ("neck", "fail", {"blade.shank_width": 0.3, **SHORT}, "0.30 mm"),
    ("neck", "fail", {"blade.points": PINCHED}, "0.20 mm"),
    ("neck", "warn", {"wheel.cone_angle": 49}, "cone_angle = 33"),
    ("relief", "warn", {"wheel.cone_angle": 50}, "with it the tip"),
    ("corners", "warn", {"blade.corner_radius": 0.05}, "corner_radius left out"),
    ("corners", "warn", {"wheel.blades": 50, "wheel.cone_angle": 25}, "blades = 60"),
    ("sinking_depth", "fail", {"blade.points": STUB}, "short of the needles' axes"),
    ("yarn_lift", "fail", {"needles.head": 8}, "smaller wheel.cone_angle"),
    ("blade_clearance", "fail", {"blade.shank_length": 17, "hub.bore": 1}, "shank_length"),
    ("rib", "fail", {"blade.shank_length": 16, "hub.bore": 1}, "shank_length"),
    ("hub_clearance", "fail", {"hub.radius": 18.3}, "smaller hub.radius"),
    ("grip", "fail", {"hub.radius": 12.6}, "larger hub.radius"),
    ("grip", "fail", {"hub.thickness": 0.2}, "hub.thickness = "),
    ("wall", "fail", {"hub.bore": 15}, "hub.bore = "),
    ("tool_reach", "fail", {"cutting.kerf": 0.4}, "kerf"),
]


@pytest.mark.parametrize(("name", "status", "changes", "words"), FAULTS)
def test_a_fault_is_found_and_its_advice_works(name, status, changes, words):
    design = values("sinker", changes)
    result = outcome(design)
    found = check(result, name)
    assert found.status == status
    assert words in found.message
    assert ("it works" if status == "fail" else "this warning goes") in found.message
    assert assert_advice_works(design, result)


def test_every_check_has_a_fault_above():
    names = {found.code for found in built("sinker").checks}
    assert names <= {name for name, *_ in FAULTS}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"wheel.blade_thickness": 0.5}, "wheel.blade_thickness"),
        ({"needles.diameter": 0.7}, "needles.diameter"),
        ({"wheel.blades": 8}, "wheel.blades"),
        ({"wheel.blades": 30}, "wheel.blades"),
        ({"blade.shank_width": 20}, "blade.shank_width"),
        ({"blade.shank_length": 2}, "blade.shank_length"),
        ({"hub.radius": 9}, "hub.radius"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_a_cure(changes, key):
    design = values("sinker", changes)
    error = outcome(design)
    assert isinstance(error, InfeasibleError)
    assert key in advice_in(error)
    assert "it works" in str(error)
    assert assert_advice_works(design, error)


def test_faults_that_come_together_get_one_cure():
    changes = {"wheel.blades": 50, "wheel.blade_thickness": 0.24, "hub.radius": 15}
    result = outcome(values("sinker", changes))
    assert troubles(result) >= {"entry", "neck", "hub_clearance"}
    messages = [found.message for found in result.checks if found.status == "fail"]
    assert len({str(advice_in(message)) for message in messages}) == 1
    assert all("it works" in message for message in messages)


def test_a_blade_just_thinner_than_the_papers_bound_enters():
    needles = {"pitch": 1.91, "diameter": 0.63}
    wheel = {"blades": 61, "blade_thickness": 0.32, "arm_angle": 2.7, "cone_angle": 51}
    design = values("sinker", {"needles": needles, "wheel": wheel})
    result = outcome(design)
    assert result.ok
    assert 0 < check(result, "entry").value <= 1.91 / 2 - 0.63 - 0.32
    assert assert_advice_works(design, result)


@pytest.mark.parametrize("key", [{"relief": True}, {"corner_radius": 0.2}])
def test_an_existing_blade_is_never_relieved(key):
    with pytest.raises(DesignError, match="shapes a designed blade"):
        variant("sinker", {"blade": {"points": STUB, **key}})


@pytest.mark.parametrize(("clearance", "warned"), [(0.01, set()), (0.12, {"slot_play"})])
def test_a_loose_slot_warns(clearance, warned):
    result = outcome(values("sinker", {"hub.slot_clearance": clearance}))
    assert troubles(result, "warn") == warned


def test_a_thick_needle_feels_metal_beside_the_needle_plane():
    needles = {"pitch": 3, "diameter": 1.2, "max_needle_bend": 0.5}
    wheel = {"blades": 100, "blade_thickness": 0.2, "cone_angle": 35, "tip_pressure": 0.02}
    result = outcome({"kind": "sinker-wheel", "needles": needles, "wheel": wheel})
    assert troubles(result, "warn") == {"round_needles"}
    # On the solids of the STEP files, a needle that is moved 0.5 mm cuts the blade whichever way it
    # goes, and one that is moved 0.65 mm can be free.
    assert 0.5 < check(result, "round_needles").value < 0.65
