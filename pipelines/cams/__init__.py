"""Disc cams and conjugate pairs."""

from collections.abc import Iterable

from centrode.geometry.model.handle import Handle
from centrode.geometry.model.result import Result
from centrode.pipelines.cams.design import Cam
from centrode.pipelines.design.kind import Kind, Pipeline


def _pipeline() -> Pipeline[Cam]:
    from centrode.pipelines.cams import pipeline

    return pipeline


def _handles(design: Cam, result: Result) -> Iterable[Handle]:
    from centrode.pipelines.cams.by_hand import handles

    return handles(design, result)


CAM = Kind(Cam, _pipeline, _handles)
