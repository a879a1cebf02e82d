"""Records what the frozen samples give. Run it at a release; it adds files and changes none."""

import json
from pathlib import Path

import numpy as np

from centrode.pipelines import build, load

HERE = Path(__file__).parent
POINTS_AN_OUTLINE, ROWS_A_COLUMN = 17, 13


def part_record(part):
    shape = part.polygon(1e-4)
    shares = np.arange(POINTS_AN_OUTLINE) / POINTS_AN_OUTLINE
    rings = (shape.exterior, *shape.interiors)
    longest = max(rings, key=lambda ring: len(ring.coords))  # a ring gear's teeth are a hole
    points = [longest.interpolate(share, normalized=True) for share in shares]
    return {
        "centre": [part.centre.real, part.centre.imag],
        "thickness": part.thickness,
        "area": part.area,
        "holes": len(shape.interiors),
        "points": [[point.x, point.y] for point in points],
    }


def record(result):
    count = len(result.motion["input_deg"])
    # Uneven steps, so that no symmetry of a mechanism hides between them.
    rows = ((count - 1) * np.linspace(0, 1, ROWS_A_COLUMN) ** 1.3).round().astype(int)
    return {
        "figures": dict(result.figures),
        "checks": sorted(check.name for check in result.checks),
        "parts": {part.name: part_record(part) for part in result.parts},
        "rows": rows.tolist(),
        "motion": {name: column[rows].tolist() for name, column in result.motion.items()},
    }


def as_text(value, depth=0):
    """JSON with a line for each key, and numbers to nine places."""
    if not isinstance(value, dict):
        return json.dumps(json.loads(json.dumps(value), parse_float=lambda x: round(float(x), 9)))
    indent = "  " * (depth + 1)
    lines = [f"{indent}{json.dumps(k)}: {as_text(v, depth + 1)}" for k, v in value.items()]
    return "{\n" + ",\n".join(lines) + "\n" + "  " * depth + "}"


if __name__ == "__main__":
    for design in sorted(HERE.glob("format-*/*.toml")):
        file = HERE / "results" / f"{design.stem}.json"
        if not file.exists():
            file.write_text(as_text(record(build(load(design)))) + "\n", encoding="utf-8")
