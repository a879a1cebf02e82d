"""Disc cams and conjugate pairs."""

from centrode.pipelines.cams.design import Cam
from centrode.pipelines.design.kind import Kind, Pipeline


def _pipeline() -> Pipeline[Cam]:
    from centrode.pipelines.cams import pipeline

    return pipeline


CAM = Kind(Cam, _pipeline)
