import numpy as np

from centrode.geometry.contour import Contour
from centrode.geometry.machining.bore import bore_contour
from centrode.pipelines.making.hubs import timing_marks


def test_a_keyway_that_breaks_out_leaves_no_place_for_a_mark_along_it():
    outline, holes = Contour.circle(6), (bore_contour(10, 0.0),)
    assert timing_marks(outline, holes, 0) == ()
    ((start, stop),) = timing_marks(outline, holes, 0, np.pi)
    assert -6 < start.real < stop.real < -5
