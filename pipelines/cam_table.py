"""A cam's motion from a table of lifts."""

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.check import Check
from centrode.geometry.motion_laws import Motion
from centrode.pipelines.design.cam import Cam
from centrode.pipelines.reading.table import find_pair, read_table
from centrode.pipelines.shapes import TURN, blaming, fit_check
from centrode.pipelines.tabled_curves import fit_over_turn


def tabled_motion(design: Cam, unit: float) -> tuple[Motion, Floats, list[Check]]:
    """The motion, the input angles between its segments, and how well it fits the table."""
    spec = design.motion[0]
    assert spec.file is not None
    with blaming("motion.0.file"):
        columns = read_table(spec.file, design.read_file(spec.file), spec.columns)
        pairs = ((a, b) for a in ("angle", "input") for b in ("lift", "output"))
        angle, lift = find_pair(columns, *pairs)
        if design.swings:
            # No lever swings through π radians, so a larger span is in degrees.
            assumed = "deg" if np.ptp(lift.grid.numbers(lift.index)) > np.pi else None
            values, resolution = lift.values("angle", assumed), lift.resolution("angle", assumed)
        else:
            values, resolution = lift.values("length"), lift.resolution("length")
        fit = fit_over_turn(
            angle, angle.values("angle", angle.unit_within_a_turn()), values, resolution
        )

    def motion(angles: Floats) -> Floats:
        rows = np.array([fit.function(angles, order) for order in range(4)])
        rows[0] -= fit.function(0.0)
        return rows

    check = fit_check(spec.file, fit.deviation / unit, "°" if design.swings else " mm")
    return motion, np.linspace(0, TURN, 5), [check]
