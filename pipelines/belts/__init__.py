"""Belt drives with a shaped tensioner."""

from centrode.pipelines.belts.design import BeltDrive
from centrode.pipelines.design.kind import Kind, Pipeline


def _pipeline() -> Pipeline[BeltDrive]:
    from centrode.pipelines.belts import pipeline

    return pipeline


BELT_DRIVE = Kind(BeltDrive, _pipeline)
