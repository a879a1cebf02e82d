"""Materials, and the masses that come of them."""

import json

import numpy as np
import pytest
import trimesh

from centrode.export.json_files import report_text
from centrode.pipelines import Cam, DesignError, build, write
from centrode.pipelines.design.material_table import entries, named
from support.designs import SAMPLE_NAMES, built, variant


def test_an_eccentric_disc_has_the_textbook_mass_inertia_and_unbalance():
    motion = [{"move": move, "over": 180, "law": "harmonic"} for move in (50, -50)]
    cam = {"base_radius": 25, "bore": 12, "material": {"density": 1000}}
    result = build(Cam(cam=cam, follower={"type": "flat"}, motion=motion, material="C45"))
    (part,) = json.loads(report_text(result))["parts"]
    disc, bore = np.pi * np.array([50, 6]) ** 2 * 10 / 1e6
    assert [part["mass"], result.figures["mass"]] == pytest.approx([disc - bore] * 2, rel=1e-4)
    assert part["unbalance"] == pytest.approx(25 * disc, rel=1e-4)
    inertia = disc * (50**2 / 2 + 25**2) - bore * 6**2 / 2
    assert part["inertia"] == pytest.approx(inertia / 1e6, rel=1e-4)


@pytest.mark.parametrize("name", ["comb", "rack", "belt", "batten", "press", "cam"])
def test_every_part_takes_the_designs_material(name):
    for part in build(variant(name, {"material": "c 45"})).parts:
        material, density = ("rubber", 1100) if "rubber" in part.name else ("C45", 7830)
        volume = part.polygon(1e-3).area * part.thickness / 1e9
        assert (part.material, part.masses.total) == (
            material,
            pytest.approx(density * volume, rel=1e-3),
        )


def test_a_slotted_hub_weighs_what_its_solid_does(tmp_path):
    result = build(variant("sinker", {"material": "brass", "blade.material": "C45"}))
    write(result, tmp_path, ["stl"])
    blade, hub = sorted(result.parts, key=lambda part: part.name)
    volume = trimesh.load(tmp_path / "hub.stl").volume
    assert hub.masses.total == pytest.approx(8500 * volume / 1e9, rel=0.005)
    assert result.figures["mass"] == pytest.approx(hub.masses.total + 60 * blade.masses.total)


def test_parts_of_two_materials_get_two_sheets_and_no_material_gives_no_mass(tmp_path):
    changes = {"material": "plywood", "gears.1.material": "acrylic", "cutting.sheet": [400, 300]}
    names = [path.name for path in write(build(variant("elliptic", changes)), tmp_path, ["sheet"])]
    assert "sheet-2.dxf" in names
    assert all("mass" not in built(name).figures for name in SAMPLE_NAMES[:2])


def test_every_value_of_the_table_has_its_source():
    for name, entry in entries().items():
        strengths = [s for s in (named(name).root, named(name).contact) if s]
        assert all([entry["source"], entry["about"], *(s.source for s in strengths)])


def test_strength_goes_with_life_and_heat():
    steel, pom, nylon = map(named, ("16MnCr5", "POM", "PA66"))
    assert [steel.root.lasting(n, 20) for n in (10, 3e6, 1e10)] == pytest.approx([2125, 850, 722.5])
    assert pom.root.lasting(1e6, 60) == pytest.approx(26 - 0.0025 * 60**2 + 400 * 1e6**-0.2)
    assert nylon.root.lasting(1e6, 20) == pytest.approx(30 - 4.4 + (4600 - 900 * 20**0.3) / 100)


@pytest.mark.parametrize(
    ("material", "told"),
    [
        ("16MnCr", "material: '16MnCr' is no known material. Did you mean '16MnCr5'"),
        ("steel", "Known: 16MnCr5, 42CrMo4"),
        (7.8, "a name in quotes, or a table"),
        ({"density": 7.8}, "material.density: must be at least 20"),
        ({"like": "C45", "youngs_modulus": 206}, "must be at least 300"),
        ({"denisty": 7800}, "Did you mean 'density'"),
        ({"name": "mine"}, "give its density"),
    ],
)
def test_what_is_refused(material, told):
    with pytest.raises(DesignError, match=told):
        variant("comb", {"material": material})
