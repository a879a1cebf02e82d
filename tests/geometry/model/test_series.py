import numpy as np
import pytest

from centrode.geometry.model.result import Series


@pytest.mark.parametrize("period", range(4, 24))
def test_a_thinned_wave_keeps_its_height_all_along(period):
    x = np.arange(20_001.0)
    wave = Series("wave", x, np.cos(2 * np.pi * x / period))
    thin = wave.thinned(2000)
    assert (thin.x[0], thin.x[-1], len(thin.x) <= 2002) == (0, 20_000, True)
    for stretch in np.array_split(thin.y, 50):
        assert np.ptp(stretch) == pytest.approx(np.ptp(wave.y))


def test_a_gap_outlasts_thinning():
    y = np.arange(1000.0)
    y[503] = np.nan
    thin = Series("ramp", np.arange(1000.0), y).thinned(100)
    assert thin.x[np.isnan(thin.y)].tolist() == [503]
