"""A cam's motion from a table of lifts."""

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.model.check import Check, judge
from centrode.geometry.motion.laws import Motion
from centrode.geometry.tables.following import Followed
from centrode.pipelines.cams.design import Cam
from centrode.pipelines.curves.shapes import TURN, blaming
from centrode.pipelines.curves.table_fit import follow_turn, judge_fit, reading_note
from centrode.pipelines.reading.tables.table import find_pair, read_table
from centrode.pipelines.reading.units import Measure

_BESIDE = 1e-9  # radians from the end of a dwell, to be sure which side is seen
# A dwell that ends nearer to 0° gets no break, which would leave a sliver of an arc.
_SHORTEST_SEGMENT = np.radians(0.1)


def tabled_motion(design: Cam, unit: float) -> tuple[Motion, Floats, list[Check]]:
    """The motion, the input angles between its segments, and how well it fits the table.

    `unit` is one unit of a move, in radians or millimetres.
    """
    spec = design.motion[0]
    assert spec.file is not None
    with blaming("motion.0.file"):
        columns = read_table(spec.file, design.read_file(spec.file), spec.columns)
        pairs = ((a, b) for a in ("angle", "input") for b in ("lift", "output"))
        angle, lift = find_pair(columns, *pairs)
        measure: Measure = "angle" if design.swings else "length"
        # No lever swings through π radians, so a larger span is in degrees.
        assumed = "deg" if design.swings and np.ptp(lift.numbers) > np.pi else None
        lifts_in = lift.unit_taken(measure, assumed)
        angles_in = angle.unit_taken("angle", angle.unit_within_a_turn())
        fit = follow_turn(
            angle,
            angle.values("angle", angles_in),
            lift.values(measure, lifts_in),
            lift.resolution(measure, lifts_in),
        )

    def motion(angles: Floats) -> Floats:
        rows = np.array([fit.function(angles, order) for order in range(4)])
        rows[0] -= fit.function(0.0)
        return rows

    ends = np.sort([end % TURN for d in fit.dwells for end in (d.still_from, d.still_to)])
    checks = [
        judge_fit(spec.file, fit, is_angle=unit != 1),
        *_jump_check(spec.file, fit, ends),
        reading_note((angle, lift), (angles_in, lifts_in), fit.dwells, "The follower rests"),
    ]
    return motion, _breaks(ends), checks


def _breaks(ends: Floats) -> Floats:
    """The ends of the dwells, or else the quarters of the turn."""
    inner = ends[(ends > _SHORTEST_SEGMENT) & (ends < TURN - _SHORTEST_SEGMENT)]
    return np.r_[0, inner, TURN] if len(inner) else np.linspace(0, TURN, 5)


def _jump_check(name: str, fit: Followed, ends: Floats) -> list[Check]:
    """The acceleration can jump only where a dwell ends."""
    if not len(ends):
        return []
    jumps = np.abs(fit.function(ends + _BESIDE, 2) - fit.function(ends - _BESIDE, 2))
    peak = max(np.abs(fit.function(np.linspace(0, TURN, 3601), 2)).max(), jumps.max())
    shares, angles = (100 * jumps / peak).round(1), np.degrees(ends).round(2) % 360
    places = ", ".join(f"{angle:g}°" for angle in np.sort(angles[shares > 0]))
    return [
        judge(
            "acceleration_jump",
            shares.max(),
            f"By the rows of {name}, the acceleration jumps at {places}; by {shares.max():.0f}% "
            "of its peak"
            if places
            else "The acceleration never jumps",
            "That knocks at speed. Let the moves leave and reach their dwells more gently.",
            warn_above=0,
            input_deg=angles[shares.argmax()] if places else None,
        )
    ]
