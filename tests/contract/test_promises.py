"""What has been released keeps working. Entries here may be added, but never changed or removed."""

import inspect
import json
import tomllib
from pathlib import Path

import pytest
import typer

from centrode import pipelines
from centrode.export.formats import FORMATS
from centrode.pipelines.cli import app
from centrode.pipelines.kinds import KINDS
from support.designs import SAMPLE_NAMES, design_keys

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "released.json").read_text(encoding="utf-8"))

SIGNATURES = {
    "load": "(path)",
    "build": "(design)",
    "write": "(result, folder, formats=('dxf', 'step', 'html'), *, force=False)",
}
ATTRIBUTES = {
    "Result": "kind name ok parts figures checks motion",
    "Part": "name centre teeth thickness area pitch_curve polygon",
    "Check": "name status value limit message input_deg",
}
DESIGNS = {
    "GearTrain": "gear-train",
    "BeltDrive": "belt-drive",
    "Batten": "batten",
    "Cam": "cam",
    "SinkerWheel": "sinker-wheel",
}
ERRORS = ("CentrodeError", "DesignError", "InfeasibleError", "OutputError")
COMMANDS = {
    "build": "design --out --formats --force",
    "check": "design --json",
    "new": "sample file",
    "sweep": "design --set --out",
    "compare": "design measured --json --out",
    "studio": "design --port --no-browser",
}


def test_every_public_name_is_held_here():
    assert sorted(pipelines.__all__) == sorted([*SIGNATURES, *ATTRIBUTES, *DESIGNS, *ERRORS])
    assert all(issubclass(getattr(pipelines, name), pipelines.CentrodeError) for name in ERRORS)
    assert all(getattr(pipelines, name) is KINDS[kind] for name, kind in DESIGNS.items())


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = inspect.signature(getattr(pipelines, name)).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    assert str(bare) == SIGNATURES[name]


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes(name):
    owner = getattr(pipelines, name)
    assert set(ATTRIBUTES[name].split()) <= {*dir(owner), *owner.__dataclass_fields__}


def test_commands_flags_and_formats():
    commands = typer.main.get_command(app).commands
    found = {name: " ".join(p.opts[0] for p in c.params) for name, c in commands.items()}
    assert found == COMMANDS
    assert set(FORMATS) >= set(RELEASED["formats"])


@pytest.mark.parametrize("kind", DESIGNS.values())
def test_no_key_of_a_design_is_lost(kind):
    assert set(RELEASED["keys"][kind].split()) <= design_keys(KINDS[kind])


def test_every_sample_has_a_frozen_copy():
    assert set(SAMPLE_NAMES) <= set(RELEASED["format-1"])


@pytest.mark.parametrize("name", RELEASED["format-1"])
def test_a_format_1_file_opens_whole_and_gives_what_it_gave(name):
    file, released = HERE / "format-1" / f"{name}.toml", RELEASED["format-1"][name]
    design = pipelines.load(file)
    written = tomllib.loads(file.read_text(encoding="utf-8"))
    assert design.model_dump(mode="json", exclude_unset=True) == written
    result = pipelines.build(design)
    assert result.ok
    assert {part.name: part.teeth for part in result.parts} == released["parts"]
    assert set(released["figures"].split()) <= set(result.figures)
    assert set(released["columns"].split()) <= set(result.motion)
