"""The kinds of design. To add one, import it here; users are shown them in this order."""

# ruff: noqa: F401, I001
from typing import Any

from centrode.pipelines.design.kind import Kind

from centrode.pipelines.gears import GEAR_TRAIN
from centrode.pipelines.belts import BELT_DRIVE
from centrode.pipelines.linkages import BATTEN, SLIDER_CRANK
from centrode.pipelines.cams import CAM
from centrode.pipelines.sinkers import SINKER_WHEEL

KINDS: dict[str, Kind[Any]] = {k.name: k for k in globals().values() if isinstance(k, Kind)}
