import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

from centrode.geometry.cubics import Cubics


def test_it_agrees_with_scipy_at_knots_between_them_and_beyond():
    knots, values, slopes = np.random.default_rng(1).uniform(0.1, 1, (3, 20))
    knots = knots.cumsum()
    at = np.r_[knots, np.linspace(-1, knots[-1] + 1, 100)].reshape(2, -1)
    ours, theirs = Cubics.hermite(knots, values, slopes), CubicHermiteSpline(knots, values, slopes)
    assert ours(at) == pytest.approx(theirs(at))
    for order, found in enumerate(ours.with_derivatives(at)):
        assert found == pytest.approx(theirs(at, order))


def test_knots_that_turn_back_are_refused():
    with pytest.raises(ValueError, match="rise"):
        Cubics.hermite(np.array([0.0, 2, 1]), np.zeros(3), np.zeros(3))
