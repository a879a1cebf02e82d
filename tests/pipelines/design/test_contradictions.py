"""Keys that are each accepted, but not together, are refused at the key that must change."""

import pytest

from centrode.pipelines import DesignError, build
from support.designs import variant

ROUND = {"type": "circle", "radius": 30}
LAW = {"type": "law", "angle": "phi + 0.2*sin(phi/2)", "centre_distance": 90}


@pytest.mark.parametrize(
    ("sample", "changes", "key", "words"),
    [
        ("elliptic", {"gears.0.curve": None}, "gears.0.curve", "needs a curve"),
        ("elliptic", {"gears.1.curve": ROUND}, "gears.1.curve", "only the first"),
        ("elliptic", {"gears.1.rim": 5}, "gears.1.rim", "only a ring"),
        ("elliptic", {"gears.1.ratio": 0.33333}, "gears.1.ratio", '"1/3"'),
        ("elliptic", {"teeth.addendum": 1.3}, "teeth", "less than dedendum"),
        ("elliptic", {"drive.work_angle": 90}, "drive.work_angle", "tip_radius"),
        ("ring", {"gears.1.bore": 10}, "gears.1.bore", "not a bore"),
        ("law", {"gears.0.curve": LAW}, "gears.0.curve", "speed starts at .* drive.travel"),
        ("batten", {"gears": [{"curve": ROUND}, {}, {}]}, "gears", "two gears"),
        ("batten", {"gears.1.name": "Crank"}, "gears.1.name", "name of a link"),
        ("belt", {"belt.profile": None}, "driver.teeth", "needs a belt.profile"),
        ("cam", {"motion": [{"file": "a.csv", "move": 5}]}, "motion.0", "whole turn"),
        ("cam", {"motion": [{"law": "table"}]}, "motion.0", "needs a file"),
        ("cam", {"motion": [{"move": 5}]}, "motion.0", "give over"),
        ("cam", {"motion": [{"law": "dwell", "move": 5, "over": 360}]}, "motion.0", "cannot move"),
        ("cam", {"motion": [{"file": "a.csv"}, {"over": 90}]}, "motion", "only entry"),
        ("cam", {"motion": [{"move": 5, "over": 360}]}, "motion", "brings it back"),
    ],
)
def test_a_contradiction_is_refused(sample, changes, key, words):
    with pytest.raises(DesignError, match=words) as refusal:
        build(variant(sample, changes))
    assert refusal.value.key == key
