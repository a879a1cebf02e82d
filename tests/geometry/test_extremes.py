import numpy as np
import pytest

from centrode.geometry.extremes import greatest, least

GRID = np.linspace(0, 2 * np.pi, 61)


def test_a_dip_is_found_between_samples():
    value, where = least(lambda x: 3 - np.cos(x - 1.2345), GRID)
    assert (value, where) == (pytest.approx(2, abs=1e-9), pytest.approx(1.2345, abs=1e-4))


def test_the_deepest_dip_need_not_have_the_lowest_sample():
    def dips(x):
        return np.minimum(np.abs(x - GRID[10]) + 0.01, np.abs(x - (GRID[40] + GRID[41]) / 2))

    assert dips(GRID).argmin() == 10
    assert least(dips, GRID) == pytest.approx((0, (GRID[40] + GRID[41]) / 2), abs=1e-4)


def test_the_ends_count_and_nan_is_kept():
    assert greatest(lambda x: x, GRID) == (2 * np.pi, 2 * np.pi)
    assert np.isnan(least(lambda x: np.where(x > 3, np.nan, x), GRID)[0])
