"""Trains of non-circular gears."""

from centrode.pipelines.design.kind import Kind, Pipeline
from centrode.pipelines.gears.design import GearTrain


def _pipeline() -> Pipeline[GearTrain]:
    from centrode.pipelines.gears import pipeline

    return pipeline


GEAR_TRAIN = Kind(GearTrain, _pipeline)
