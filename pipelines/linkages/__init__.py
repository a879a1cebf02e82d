"""Linkages whose crank is turned by gears."""

from centrode.pipelines.design.kind import Kind, Pipeline
from centrode.pipelines.linkages.design import Batten


def _batten() -> Pipeline[Batten]:
    from centrode.pipelines.linkages import batten

    return batten


BATTEN = Kind(Batten, _batten)
