"""The frozen samples give the figures, parts and motion that they gave when they were released."""

import json
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import pytest
import shapely

from centrode.pipelines import build, load
from support.designs import SAMPLE_NAMES

HERE = Path(__file__).parent
RECORDS = {
    file.stem: json.loads(file.read_text(encoding="utf-8"))
    for file in sorted(HERE.glob("results/*.json"))
}
CORRECTIONS = tomllib.loads((HERE / "corrections.toml").read_text(encoding="utf-8"))["correction"]

# Theory is held to rounding. What is measured on lines and arcs moves with the poses it is seen in.
EXACT = {"rel": 1e-5, "abs": 1e-5}
MEASURED = {
    "clearance_min": 0.002,
    "backlash_min": 0.002,
    "backlash_max": 0.002,
    "transmission_error": 0.002,
    "contact_ratio_min": 0.01,
    "pressure_angle_max_deg": 0.2,
    "roller_gap_max": 0.001,
    "roller_gouge_max": 0.001,
    "needle_bend_max": 0.002,
    "acceleration_max": 1e-4,
    "batten_max_deg": 1e-3,
    "slack": 1e-4,
    "slack_round_tensioner": 1e-3,
}
OUTLINE = 0.002  # mm: twice the samples' tolerance


@cache
def built(name):
    (design,) = HERE.glob(f"format-*/{name}.toml")
    return build(load(design))


def holds(name, value):
    return not any(c["sample"] == name and value in c["values"] for c in CORRECTIONS)


@pytest.mark.parametrize("name", RECORDS)
def test_figures_and_the_names_of_checks(name):
    result, record = built(name), RECORDS[name]
    for figure, value in record["figures"].items():
        if holds(name, f"figures.{figure}"):
            within = {"abs": MEASURED[figure]} if figure in MEASURED else EXACT
            assert result.figures[figure] == pytest.approx(value, **within), figure
    assert set(record["checks"]) <= {check.name for check in result.checks}


@pytest.mark.parametrize("name", RECORDS)
def test_parts(name):
    parts = {part.name: part for part in built(name).parts}
    assert list(parts) == list(RECORDS[name]["parts"])
    for key, record in RECORDS[name]["parts"].items():
        part, shape = parts[key], parts[key].polygon(1e-4)
        assert part.centre == pytest.approx(complex(*record["centre"]), abs=1e-4)
        assert (part.thickness, len(shape.interiors)) == (record["thickness"], record["holes"])
        if holds(name, f"parts.{key}.area"):
            assert part.area == pytest.approx(record["area"], abs=shape.length * OUTLINE / 4)
        if holds(name, f"parts.{key}.points"):
            assert (
                shapely.distance(shapely.points(record["points"]), shape.boundary).max() < OUTLINE
            )


@pytest.mark.parametrize("name", RECORDS)
def test_motion(name):
    motion, record = built(name).motion, RECORDS[name]
    assert len(motion["input_deg"]) == record["rows"][-1] + 1
    for column, values in record["motion"].items():
        assert motion[column][record["rows"]] == pytest.approx(values, **EXACT), column


def test_every_sample_has_a_frozen_copy_and_its_record():
    assert set(SAMPLE_NAMES) <= {file.stem for file in HERE.glob("format-*/*.toml")} == set(RECORDS)


def test_every_correction_names_its_reason_and_its_test():
    for correction in CORRECTIONS:
        assert correction["sample"] in RECORDS
        assert correction["reason"]
        assert list(HERE.parent.rglob(correction["tested_in"]))


@pytest.mark.parametrize("program", sorted(HERE.glob("programs/*.py")), ids=lambda file: file.stem)
def test_a_program_written_for_a_release_still_runs(program, tmp_path):
    command = [sys.executable, program, HERE / "format-1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == program.with_suffix(".txt").read_text(encoding="utf-8")
