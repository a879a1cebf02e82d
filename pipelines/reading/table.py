"""Tables of measurements: what each column means, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.errors import DesignError
from centrode.pipelines.reading.grid import Grid, read_grid

Measure: TypeAlias = Literal["angle", "length", "time", "speed"]

# Factors to radians, millimetres, seconds and radians a second.
UNITS: dict[Measure, dict[str, float]] = {
    "angle": {
        **dict.fromkeys(("deg", "degs", "degree", "degrees", "°"), np.pi / 180),
        **dict.fromkeys(("rad", "rads", "radian", "radians"), 1.0),
        **dict.fromkeys(("rev", "turns"), 2 * np.pi),
    },
    "length": {
        **dict.fromkeys(("mm", "millimetres", "millimeters"), 1.0),
        **dict.fromkeys(("in", "inch", "inches"), 25.4),
        "cm": 10.0,
        "m": 1000.0,
    },
    "time": {**dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0), "ms": 1e-3},
    "speed": {
        **dict.fromkeys(("rpm", "1/min", "rev/min"), np.pi / 30),
        **dict.fromkeys(("deg/s", "deg/sec", "°/s"), np.pi / 180),
        **dict.fromkeys(("rad/s", "rad/sec"), 1.0),
    },
}
_ROLES = {
    "angle": ("angle", "theta", "phi", "θ", "φ", "polar angle", "cam angle", "winkel"),
    "radius": ("radius", "r", "rho", "ρ", "radii", "pitch radius"),
    "x": ("x", "xi", "ξ"),
    "y": ("y", "eta", "η"),
    "input": ("input", "input angle", "in", "driver", "driver angle", "phi1", "theta1", "φ1", "θ1"),
    "output": (
        "output", "output angle", "out", "driven", "driven angle", "phi2", "theta2", "φ2", "θ2",
    ),
    "lift": ("lift", "displacement", "s", "position", "follower", "swing", "stroke"),
    "time": ("time", "t", "timestamp"),
}  # fmt: skip
FEWEST_ROWS = 6


@dataclass(frozen=True)
class Column:
    """A header, split into a lower-case name and the unit as written."""

    grid: Grid
    index: int
    heading: str
    name: str
    unit: str

    @property
    def role(self) -> str | None:
        return next((role for role, names in _ROLES.items() if self.name in names), None)

    @property
    def measure(self) -> Measure | None:
        return next((measure for measure, units in UNITS.items() if self.unit in units), None)

    def values(self, measure: Measure, assumed: str | None = None) -> Floats:
        """In radians, millimetres or seconds. `assumed` stands in for a missing unit."""
        return self.grid.numbers(self.index) * self.factor(measure, assumed)

    def factor(self, measure: Measure, assumed: str | None = None) -> float:
        unit = self.unit or assumed or {"length": "mm", "time": "s"}.get(measure)
        if unit is None:
            question = "degrees or radians" if measure == "angle" else "rpm, deg/s or rad/s"
            raise DesignError(
                f"{self.grid.name}: is the column {self.heading!r} in {question}? Put the unit in "
                f"its header, as in '{self.heading} [{next(iter(UNITS[measure]))}]'."
            )
        if unit not in UNITS[measure]:
            raise DesignError(
                f"{self.grid.name}: the unit {unit!r} of {self.heading!r} is not one of "
                f"{', '.join(UNITS[measure])}."
            )
        return UNITS[measure][unit]

    def unit_within_a_turn(self) -> str | None:
        """Angles of one turn at most can only be degrees if they span far more than 2π."""
        span = np.ptp(self.grid.numbers(self.index))
        return self.unit or ("deg" if 20 < span <= 361 else None)

    def resolution(self, measure: Measure, assumed: str | None = None) -> float:
        """The step to which the values were rounded; 0 for whole numbers, which are meant."""
        numbers = self.grid.numbers(self.index)
        for decimals in range(7):
            if np.abs(numbers - numbers.round(decimals)).max() < 1e-9:
                return 10.0**-decimals * self.factor(measure, assumed) if decimals else 0.0
        return 0.0


def read_table(name: str, data: bytes, columns: Sequence[str] | None = None) -> list[Column]:
    """`columns` takes the place of the header."""
    grid = read_grid(name, data)
    header = list(columns or grid.header)
    if sum(map(bool, header)) < 2:
        raise DesignError(
            f"{name} has no header that says what its columns are. Add one, or give "
            'columns = ["angle_deg", "radius"] or the like.'
        )
    if len(grid.rows) < FEWEST_ROWS:
        raise DesignError(f"{name} has {len(grid.rows)} rows; at least {FEWEST_ROWS} are needed.")
    for line, row in grid.rows:
        if columns is None and any(row[len(header) :]):
            raise DesignError(
                f"{name}, line {line} has more values than the header has names. "
                "With decimal commas, separate the values with semicolons."
            )
    return [
        Column(grid, index, heading, *_name_and_unit(heading))
        for index, heading in enumerate(header)
        if heading
    ]


def find_pair(columns: Sequence[Column], *pairs: tuple[str, str]) -> tuple[Column, Column]:
    """The columns of the first of these pairs of roles that the table has."""
    roles = [column.role for column in columns]
    name = columns[0].grid.name
    for pair in pairs:
        if all(role in roles for role in pair):
            for role in pair:
                if roles.count(role) > 1:
                    raise DesignError(f"{name} has more than one column for '{role}'. Keep one.")
            return columns[roles.index(pair[0])], columns[roles.index(pair[1])]
    wanted = "; or ".join(" and ".join(pair) for pair in pairs)
    found = ", ".join(repr(column.heading[:30]) for column in columns[:8])
    raise DesignError(
        f"{name} has the columns {found}, but needs {wanted}. Rename, or give columns."
    )


def _name_and_unit(heading: str) -> tuple[str, str]:
    heading = heading.lower().lstrip("# ")
    if bracketed := re.fullmatch(r"(.*?)[\s_]*[(\[](.*)[)\]]", heading):
        name, unit = bracketed[1], bracketed[2].replace(" ", "")
        if not _name_and_unit(name)[1] or not unit:
            return (
                (" ".join(name.replace("_", " ").split()), unit) if unit else _name_and_unit(name)
            )
        return _name_and_unit(name)[0], unit
    words = " ".join(heading.replace("_", " ").replace("°", " °").split())
    words = re.sub(r"\b(rad|deg) s$", r"\1/s", words)
    for unit in (unit for units in UNITS.values() for unit in units):
        suffixed = re.fullmatch(rf"(.+?)(?: in | ?/ ?| |-){re.escape(unit)}", words)
        if suffixed and suffixed[1].split()[-1] not in UNITS["angle"]:
            return suffixed[1], unit
    return words, ""
