"""The import rules."""

import ast
import subprocess
import sys

import pytest

from support.designs import ROOT, SAMPLES

MAY_IMPORT = {
    "geometry": set(),
    "toothing": {"geometry"},
    "export": {"geometry"},
    "pipelines": {"geometry", "toothing", "export"},
    "studio": {"geometry", "toothing", "export", "pipelines"},
}


def imports(folder):
    for file in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{file} has a relative import"
                yield from (f"{node.module}.{name.name}" for name in node.names)
            elif isinstance(node, ast.Import):
                yield from (name.name for name in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_those_below_it(folder):
    ours = {name.split(".")[1] for name in imports(folder) if name.startswith("centrode.")}
    assert ours <= MAY_IMPORT[folder] | {folder}


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (["--help"], {"numpy", "scipy", "matplotlib", "cadquery", "pydantic"}),
        (
            ["build", str(SAMPLES / "law.toml"), "--formats", "dxf,html,gcode"],
            {"cadquery", "matplotlib"},
        ),
    ],
)
def test_heavy_libraries_load_only_when_needed(arguments, absent, tmp_path):
    script = (
        "import atexit, sys; from centrode.pipelines.cli import main;"
        "atexit.register(lambda: print(*sys.modules)); main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=tmp_path, capture_output=True, check=True
    )
    loaded = set(done.stdout.decode(errors="replace").splitlines()[-1].split())
    assert "typer" in loaded
    assert not loaded & absent
