import numpy as np
import pytest
import shapely

from centrode.geometry.contour import Contour
from centrode.geometry.splice import SAGITTA, spliced

DISC = Contour.circle(10)


def rounded_rest(cut):
    return shapely.Polygon(DISC.ring(SAGITTA)).difference(cut).buffer(-0.5, 32).buffer(0.5, 32)


@pytest.mark.parametrize("angles", [[0], [1], [0.5, 3]], ids=["at the start", "one", "two"])
def test_old_arcs_stay_exact_and_new_ones_meet_them_at_a_tangent(angles):
    cut = shapely.MultiPoint(10 * np.c_[np.cos(angles), np.sin(angles)]).buffer(2, 32)
    rest = rounded_rest(cut)
    contour, edges = spliced(DISC, rest, cut, 0.5)
    assert len(edges) == len(angles)
    assert np.abs(contour.kinks).max() < 1e-6
    assert shapely.hausdorff_distance(contour.ring(1e-4), rest.exterior) < 0.01
    old = np.isclose(contour.curvatures, 0.1, atol=1e-9)
    assert contour.lengths[old].sum() > 20 * np.pi - 5.2 * len(angles)


def test_a_cut_that_misses_gives_nothing():
    cut = shapely.Point(20, 0).buffer(2)
    assert spliced(DISC, rounded_rest(cut), cut, 0.5) is None
