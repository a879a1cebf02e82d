"""Linkages whose crank is turned by gears."""

from centrode.pipelines.design.kind import Kind, Pipeline
from centrode.pipelines.linkages.design import Batten, SliderCrank


def _batten() -> Pipeline[Batten]:
    from centrode.pipelines.linkages import batten

    return batten


def _slider_crank() -> Pipeline[SliderCrank]:
    from centrode.pipelines.linkages import slider_crank

    return slider_crank


BATTEN, SLIDER_CRANK = Kind(Batten, _batten), Kind(SliderCrank, _slider_crank)
