"""Lengths with units."""

import pytest

from centrode.pipelines import DesignError
from centrode.pipelines.registry import KINDS
from support.designs import SAMPLE_NAMES, values, variant


@pytest.mark.parametrize(
    ("text", "millimetres"),
    [
        ("3/8 in", 9.525),
        ("1 1/4 in", 31.75),
        ("1-1/4in", 31.75),
        ("1¼ IN", 31.75),
        ("½ inch", 12.7),
        ('.5"', 12.7),
        ("11/16 in", 17.4625),
        (" 6\u00a0mm ", 6),
        ("2.5 cm", 25),
        ("0.02 m", 20),
        ("500 thou", 12.7),
    ],
)
def test_a_length_with_its_unit(text, millimetres):
    assert variant("comb", {"gears.1.bore": text}).gears[1].bore == millimetres


@pytest.mark.parametrize(
    "text",
    ["12", "1,250 mm", "1/0 in", "3 deg", "1.5 1/2 in", "in", "", "1 2 mm", "nan mm", "-1 in"],
)
def test_a_text_that_is_no_such_length_is_refused(text):
    with pytest.raises(DesignError, match=r"gears\.1\.bore: must be"):
        variant("comb", {"gears.1.bore": text})


def test_the_sign_covers_the_fraction():
    centre = variant("belt", {"driver.centre": ["-1 1/2 in", "2 cm"]}).driver.centre
    assert centre == (-38.1, 20)


def with_units(node, value, schema):
    """Each number that the schema calls a length, as a text."""
    node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
    if node.get("unit") == "mm" and not isinstance(value, str):
        return f"{value} mm"
    for option in node.get("anyOf", []) + node.get("oneOf", []):
        if (changed := with_units(option, value, schema)) != value:
            return changed
    if isinstance(value, dict) and value.keys() <= node.get("properties", {}).keys():
        return {k: with_units(node["properties"][k], v, schema) for k, v in value.items()}
    if isinstance(value, list) and node.get("type") == "array":
        items = node.get("prefixItems") or [node["items"]] * len(value)
        return [with_units(item, v, schema) for item, v in zip(items, value, strict=True)]
    return value


@pytest.mark.parametrize("name", SAMPLE_NAMES)
def test_every_length_of_a_sample_takes_a_unit(name):
    model = KINDS[values(name)["kind"]].design
    schema, plain = model.model_json_schema(), variant(name)
    numbers = plain.model_dump(mode="json", exclude_unset=True)
    typed = with_units(schema, numbers, schema)
    assert typed != numbers
    assert model(**typed) == plain


def test_a_slide_moves_by_a_length_and_a_lever_does_not():
    moves = [{"move": "1/2 in", "over": 180}, {"move": -12.7, "over": 180}]
    slide = {"type": "translating", "roller_radius": 10}
    assert variant("cam", {"motion": moves, "follower": slide}).motion[0].move == 12.7
    with pytest.raises(DesignError, match=r"motion\.0\.move: a lever turns"):
        variant("cam", {"motion": moves})
