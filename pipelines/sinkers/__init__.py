"""Sinker wheels."""

from centrode.pipelines.design.kind import Kind, Pipeline
from centrode.pipelines.sinkers.design import SinkerWheel


def _pipeline() -> Pipeline[SinkerWheel]:
    from centrode.pipelines.sinkers import pipeline

    return pipeline


SINKER_WHEEL = Kind(SinkerWheel, _pipeline)
