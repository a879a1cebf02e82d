import pytest

from centrode.geometry.machining.toolpath import compensated
from centrode.pipelines import build
from support.designs import built, variant


def roles(part):
    return " ".join(contour.role.name for contour in part.contours)


@pytest.mark.parametrize(
    ("sample", "index", "expected"),
    [
        ("elliptic", 0, "WORKING BORE"),
        ("ring", 1, "PLAIN WORKING"),
        ("belt", 2, "WORKING BORE"),
        ("cam", 0, "WORKING SEAT"),
        ("cam", 1, "PLAIN SEAT"),
        ("batten", 3, "PLAIN PIN_HOLE PIN_HOLE"),
        ("sinker", 0, "WORKING"),
        ("sinker", 1, "PLAIN BORE"),
    ],
)
def test_each_contour_has_its_role(sample, index, expected):
    assert roles(built(sample).parts[index]) == expected


def test_roles_survive_turning_over_and_the_way_to_the_machine():
    gear = build(variant("batten", {"gears.1.keyway": True})).parts[1]
    assert roles(gear) == roles(compensated(gear, 0.2)) == "WORKING KEYED_BORE"
