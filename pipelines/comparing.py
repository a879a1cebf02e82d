"""Compares a design's motion with a log from an encoder or a simulation."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from centrode.export.html_files import plot_page
from centrode.geometry.arrays import Floats
from centrode.geometry.errors import DesignError
from centrode.geometry.result import Plot, Series
from centrode.pipelines import limits
from centrode.pipelines.folder import replace_files
from centrode.pipelines.loading import load
from centrode.pipelines.log_columns import input_column, measured_column
from centrode.pipelines.mechanisms import build
from centrode.pipelines.reading.table import read_table
from centrode.pipelines.reading.text import read_bytes
from centrode.pipelines.reading.units import UNITS

_SEARCH_ROWS = 600


@dataclass(frozen=True, eq=False)
class Comparison:
    """`phase_deg` is the design's input angle at the log's input, or time, 0."""

    title: str
    part: str
    quantity: str
    unit: str
    phase_deg: float
    reversed: bool  # the log counts the part's turning the other way
    inputs: Floats
    measured: Floats
    designed: Floats
    steady: Floats  # what plots take off both curves, so that their shape shows
    design_ok: bool

    @property
    def errors(self) -> dict[str, float]:
        error = self.measured - self.designed
        return {
            "rms_error": float(np.sqrt(np.mean(error**2))),
            "max_error": float(np.abs(error).max()),
        }

    def as_json(self) -> str:
        about = {
            "part": self.part,
            "quantity": self.quantity,
            "unit": self.unit,
            "rows": len(self.inputs),
        }
        return json.dumps(
            {**self.errors, "phase_deg": self.phase_deg, "reversed": self.reversed, **about},
            indent=2,
        )

    def rows(self) -> list[tuple[str, str, str]]:
        counted = ", counted the other way" if self.reversed else ""
        return [
            ("compared", f"{self.part} {self.quantity}", f"{len(self.inputs)} rows{counted}"),
            *((name, f"{value:.5f}", self.unit) for name, value in self.errors.items()),
            ("phase_deg", f"{self.phase_deg:.3f}", "deg"),
        ]


def compare(design: Path, log: Path) -> Comparison:
    columns = read_table(log.name, read_bytes(log, limits.DATA_BYTES))
    loaded = load(design)
    result = build(loaded)
    base, inputs = input_column(columns, result)
    column, part = measured_column(
        [c for c in columns if c.role not in ("time", "input") and c is not base], result, log.name
    )
    rows, angles = result.motion["input_deg"], result.motion[f"{part}_deg"]
    rate, cycle = angles[-1] / rows[-1], float(rows[-1])
    lead = angles - rate * rows
    closed = cycle % 360 == 0
    wobble = CubicSpline(
        rows, np.append(lead[:-1], lead[0]), bc_type="periodic" if closed else "not-a-knot"
    )
    is_speed = column.measure == "speed" or bool(re.search("speed|velocity|omega", column.name))
    if is_speed:
        values, unit = column.values("speed") / column.factor("speed"), column.unit
        scale = result.rpm * UNITS["speed"]["rpm"] / column.factor("speed")
    else:
        values, unit, scale = np.degrees(column.values("angle")), "deg", 1.0

    def fit(sign: int) -> Comparison:
        steady = np.zeros_like(inputs) if is_speed else rate * inputs
        # Less its steady turning, an angle changes slowly, so even a coarse log unwraps rightly.
        seen = sign * values if is_speed else np.unwrap(sign * values - steady, period=360)

        def expected(at: Floats, measured: Floats) -> Floats:
            if is_speed:
                return np.asarray(scale * (rate + wobble(at, 1)))
            shape = wobble(at)
            return np.asarray(shape + np.mean(measured - shape, axis=-1, keepdims=True))

        phase = _best_phase(expected, inputs, seen, cycle, closed)
        designed = steady + expected(inputs + phase, seen)
        quantity, title = "speed" if is_speed else "angle", result.name or design.name
        return Comparison(
            title,
            part,
            quantity,
            unit,
            phase,
            sign < 0,
            inputs,
            steady + seen,
            designed,
            steady,
            result.ok,
        )

    # Which way an encoder counts is its own affair; a part that only swings gives no clue to it.
    return min(map(fit, (1, -1) if abs(rate) > 1e-6 else (1,)), key=lambda c: c.errors["rms_error"])


def write_plots(comparison: Comparison, folder: Path) -> list[Path]:
    x, unit, steady = comparison.inputs, comparison.unit, comparison.steady
    both = (
        Series("designed", x, comparison.designed - steady),
        Series("measured", x, comparison.measured - steady, "dots"),
    )
    title = f"{comparison.part} {comparison.quantity}"
    title += ", less its steady turning" if steady.any() else ""
    difference = (Series("measured less designed", x, comparison.measured - comparison.designed),)
    summary = "; ".join(" ".join(row) for row in comparison.rows())
    page = plot_page(
        f"{comparison.title}: design against log",
        summary,
        [Plot(title, unit, both[::-1]), Plot("Difference", unit, difference)],
        [],
    )
    return replace_files(folder, [("compare.html", page)], "compare")


def _best_phase(
    expected: Callable[[Floats, Floats], Floats],
    inputs: Floats,
    seen: Floats,
    cycle: float,
    closed: bool,
) -> float:
    if np.ptp(inputs) < 1:
        raise DesignError("In this log the input hardly moves. Check the unit of its first column.")

    def misfit(phases: Floats, rows: Floats, measured: Floats) -> Floats:
        return np.asarray(
            np.mean((measured - expected(rows + phases[:, None], measured)) ** 2, axis=1)
        )

    low, high = (0, cycle) if closed else (-inputs.min() - 1, cycle - inputs.max() + 1)
    if high < low:
        raise DesignError(
            f"The log spans {np.ptp(inputs):.0f}° of input, but the design travels only {cycle:g}°."
        )
    grid = np.linspace(low, high, int(min(2 * (high - low), 3000)) + 2)
    few = np.random.default_rng(0).permutation(len(inputs))[:_SEARCH_ROWS]
    coarse = misfit(grid, inputs[few], seen[few])
    # A lobed curve fits equally well in several places: take the first.
    near, step = grid[np.argmax(coarse <= coarse.min() * (1 + 1e-3) + 1e-12)], grid[1] - grid[0]
    found = minimize_scalar(
        lambda p: misfit(np.array([p]), inputs, seen)[0],
        bounds=(near - 6 * step, near + 6 * step),
        options={"xatol": 1e-6},
    )
    return round(float(found.x), 4) % cycle if closed else round(float(found.x), 4)
