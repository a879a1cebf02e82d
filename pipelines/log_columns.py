"""Tells which column of a log is the input, and which is a part's motion."""

import re

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.errors import DesignError
from centrode.geometry.result import Result
from centrode.pipelines.reading.table import Column

_QUANTITY = r"\b(angular|angle|position|displacement|velocity|speed|omega|output|out)\d*\b"


def input_column(columns: list[Column], result: Result) -> tuple[Column, Floats]:
    """The input's angle in degrees, rising; from the time if the log has no column for it."""
    for column in columns:
        if column.role == "input" and (
            column.name.startswith("in")
            or not any(c.role == "time" or c.name.startswith("in") for c in columns)
        ):
            angles = np.unwrap(np.degrees(column.values("angle")), period=360)
            return column, angles * (1 if angles[-1] >= angles[0] else -1)
    for column in columns:
        if column.role == "time":
            return column, column.values("time") * 6 * result.rpm
    raise DesignError(f"{columns[0].grid.name} needs a column 'input_deg' or 'time [s]'.")


def measured_column(columns: list[Column], result: Result, file: str) -> tuple[Column, str]:
    """The last column that names a part; else the only angle or speed, taken for the output's."""
    turning = [part.name for part in result.assembly.parts if f"{part.name}_deg" in result.motion]

    def words(text: str) -> str:
        return " ".join(re.sub(r"[_-]", " ", text.lower()).split())

    known = {words(name): name for name in turning}
    subjects = [(column, words(re.sub(_QUANTITY, "", column.name))) for column in columns]
    named = [(c, known.get(words(c.name)) or known.get(subject)) for c, subject in subjects]
    for column, part in reversed(named):
        if part:
            return column, part
    plain = [
        column
        for column, subject in subjects
        if subject in ("", "encoder", "measured") or column.role == "output"
    ]
    if len(plain) != 1:
        raise DesignError(
            f"{file} needs one column that names a part and its unit, such as '{turning[-1]}_deg' "
            f"or '{turning[-1]} speed [rpm]'. The parts are {', '.join(turning)}."
        )
    # A belt's output is its driven pulley, though the tensioner comes after it.
    return plain[0], "driven" if "tensioner" in turning else turning[-1]
