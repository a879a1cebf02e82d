import math

import pytest

from centrode.geometry.model.check import Check, judge


@pytest.mark.parametrize(
    ("value", "status", "limit", "margin"),
    [(5, "pass", 2, 3), (2, "pass", 2, 0), (1.5, "warn", 2, -0.5), (0.5, "fail", 1, -1.5),
     (8, "pass", 2, 1), (10, "fail", 9, -1), (math.nan, "fail", 9, -math.inf)],
)  # fmt: skip
def test_the_margin_runs_on_through_every_verdict(value, status, limit, margin):
    check = judge("wall", value, "", fail_below=1, warn_below=2, fail_above=9)
    assert (check.status, check.limit, check.margin) == (status, limit, margin)


def test_the_name_joins_code_and_subject():
    check = judge("wall", 1, "", subject="a: b / c")
    assert (check.name, check.code, check.subject) == ("wall: a: b / c", "wall", "a: b / c")
    note = Check.note("scale", 1, "Text.")
    assert (note.name, note.code, note.subject, note.margin) == ("scale", "scale", "", None)
