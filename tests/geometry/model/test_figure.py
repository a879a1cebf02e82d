from dataclasses import replace

import pytest

from centrode.export.wording import figure_rows
from centrode.geometry.model.figure import Figure, worst
from support.designs import built


def test_the_worst_goes_by_the_figure_and_not_by_its_name():
    safety = [Figure("safety_factor", value, "", worse="lower") for value in (3, 1.2, 2)]
    stress = [Figure("stress_min", value, "MPa", worse="higher") for value in (80, 200, 90)]
    assert (worst(safety).value, worst(stress).value) == (1.2, 200)
    with pytest.raises(ValueError, match="no worse side"):
        worst([Figure("module", 2, "mm")])


def test_an_angle_has_its_unit_in_its_name_but_not_in_its_label():
    figure = Figure("pressure_angle_max", 30, "°")
    assert (figure.name, figure.label) == ("pressure_angle_max_deg", "Pressure angle max")


def test_a_figure_that_a_program_adds_or_changes_is_reported():
    result = built("elliptic")
    mine = replace(result, figures={"module": 7.0, "price": 12}, units={"price": "€"})
    assert figure_rows(mine) == [("Module", "7.0000", "mm"), ("Price", "12", "€")]
