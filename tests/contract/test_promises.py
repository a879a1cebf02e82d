"""What has been released keeps working. Entries here may be added, but never changed or removed.

Each test asks only that the released part is still there, so nothing new needs an edit here.
"""

import inspect
import json
import re
import tomllib
from pathlib import Path

import pytest
import typer

from centrode import pipelines
from centrode.export.formats import FORMATS
from centrode.pipelines.cli import app
from support.designs import design_keys

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "released.json").read_text(encoding="utf-8"))

SIGNATURES = {
    "load": "(path)",
    "build": "(design)",
    "write": "(result, folder, formats=('dxf', 'step', 'html'), *, force=False)",
    "optimise": (
        "(design, vary, *, maximise=None, minimise=None, aim=None, keep=(), allow_warnings=False)"
    ),
}
ATTRIBUTES = {
    "Result": "kind name ok parts figures checks motion",
    "Part": "name centre teeth thickness area pitch_curve polygon",
    "Check": "name status value limit message input_deg code subject margin",
    "Optimum": "ok interrupted design text values figures",
}
DESIGNS = {
    "GearTrain": "gear-train",
    "BeltDrive": "belt-drive",
    "Batten": "batten",
    "Cam": "cam",
    "SinkerWheel": "sinker-wheel",
    "SliderCrank": "slider-crank",
}
ERRORS = ("CentrodeError", "DesignError", "InfeasibleError", "OutputError")
COMMANDS = {
    "build": "design --out --formats --force --watch",
    "check": "design --json",
    "new": "sample file",
    "sweep": "design --set --out --force",
    "compare": "design measured --json --out --force --part",
    "optimise": "design --vary --maximise --minimise --aim --keep --allow-warnings --out --force",
    "studio": "design --port --no-browser",
}


def test_no_public_name_is_lost():
    assert set(pipelines.__all__) >= {*SIGNATURES, *ATTRIBUTES, *DESIGNS, *ERRORS}
    assert all(issubclass(getattr(pipelines, name), pipelines.CentrodeError) for name in ERRORS)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = list(inspect.signature(getattr(pipelines, name)).parameters.values())
    released = [p for p in parameters if re.search(rf"\b{p.name}\b", SIGNATURES[name])]
    assert parameters[: len(released)] == released
    assert all(p.default is not p.empty for p in parameters[len(released) :])
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in released])
    assert str(bare) == SIGNATURES[name]


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes(name):
    owner = getattr(pipelines, name)
    assert set(ATTRIBUTES[name].split()) <= {*dir(owner), *owner.__dataclass_fields__}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_arguments_and_flags(name):
    parameters, released = typer.main.get_command(app).commands[name].params, COMMANDS[name].split()
    assert set(released) <= {option for p in parameters for option in p.opts}
    assert not any(p.required for p in parameters if not set(p.opts) & set(released))
    arguments = [word for word in released if not word.startswith("-")]
    assert [p.opts[0] for p in parameters[: len(arguments)]] == arguments


def test_no_format_is_lost():
    assert set(FORMATS) >= set(RELEASED["formats"])


@pytest.mark.parametrize("name", DESIGNS)
def test_no_key_of_a_design_is_lost(name):
    assert set(RELEASED["keys"][DESIGNS[name]].split()) <= design_keys(getattr(pipelines, name))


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
