"""Designs for tests, and ways to look at their results."""

import copy
import tomllib
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
import tomlkit
from typer.testing import CliRunner

from centrode.pipelines import GearTrain, build, load
from centrode.pipelines.cli import app
from centrode.pipelines.design.messages import models_at
from centrode.pipelines.registry import KINDS

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "samples"
SAMPLE_NAMES = sorted(path.stem for path in SAMPLES.glob("*.toml"))


@cache
def built(name):
    return build(load(SAMPLES / f"{name}.toml"))


def values(name, changes=None):
    """A sample's values, with some dotted keys set, or removed by None."""
    table = tomllib.loads((SAMPLES / f"{name}.toml").read_text(encoding="utf-8"))
    for key, value in (changes or {}).items():
        *steps, last = (int(step) if step.isdigit() else step for step in key.split("."))
        place = table
        for step in steps:
            place = place[step] if isinstance(step, int) else place.setdefault(step, {})
        if value is None:
            del place[last]
        else:
            place[last] = copy.deepcopy(value)
    return table


def variant(name, changes=None):
    table = values(name, changes)
    return KINDS[table["kind"]].design(**table)


def saved(folder, name, changes=None):
    path = folder / f"{name}.toml"
    path.write_text(tomlkit.dumps(values(name, changes)), encoding="utf-8")
    return path


def pair(curve, count=None, *mates, drive=None, **teeth):
    """`curve` is a table, or the formula of a radius. Each mate is a table of its keys."""
    curve = {"type": "formula", "radius": curve} if isinstance(curve, str) else curve
    gears = [{"curve": curve, "teeth": count}, *(mates or [{}])]
    return GearTrain(gears=gears, teeth=teeth, drive=drive or {})


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def check(result, name):
    return next(c for c in result.checks if name in (c.name, c.code))


def troubles(result, status="fail"):
    return {c.code for c in result.checks if c.status == status}


def points_of(complex_points):
    return shapely.points(np.real(complex_points), np.imag(complex_points))


def deepest_overlap(result, poses=40):
    """By Shapely alone: how far any gear's points lie inside its mate, over the motion table."""
    deepest = 0.0
    rows = np.linspace(0, len(result.motion["input_deg"]) - 1, poses).astype(int)
    gears = [part for part in result.parts if part.teeth]
    shapes = {part: part.polygon(2e-4) for part in gears}
    shapely.prepare(list(shapes.values()))
    for a, b in [*pairwise(gears), *pairwise(reversed(gears))]:
        own = shapely.get_coordinates(shapes[a]) @ [1, 1j]
        turns = {
            p: np.exp(1j * np.radians(result.motion[f"{p.name}_deg"][rows, None])) for p in (a, b)
        }
        seen = ((own * turns[a] + a.centre - b.centre) / turns[b]).ravel()
        inside = seen[shapely.contains_xy(shapes[b], seen.real, seen.imag)]
        depths = shapely.distance(points_of(inside[:: 1 + len(inside) // 300]), shapes[b].boundary)
        deepest = max(deepest, depths.max(initial=0))
    return deepest


def design_keys(model, path=()):
    """Every dotted key that a kind of design accepts."""
    keys = set()
    for key in {key for inner in models_at(model, list(path)) for key in inner.model_fields}:
        keys |= design_keys(model, (*path, key)) or {".".join((*path, key))}
    return keys
