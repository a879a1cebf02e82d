import shapely

from centrode.geometry.polygons import self_crossing


def test_a_bow_tie_crosses_itself_in_the_middle():
    assert self_crossing(shapely.LinearRing([(0, 0), (4, 2), (4, 0), (0, 2)])) == 2 + 1j
