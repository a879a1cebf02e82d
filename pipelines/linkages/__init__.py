"""Linkages whose crank is turned by gears."""

from centrode.pipelines.design.kind import Kind, Pipeline
from centrode.pipelines.linkages.design import Batten


def _pipeline() -> Pipeline[Batten]:
    from centrode.pipelines.linkages import pipeline

    return pipeline


BATTEN = Kind(Batten, _pipeline)
