"""The colour of each part, the same in every format."""

from itertools import cycle

from centrode.geometry.model.parts import Part
from centrode.geometry.model.result import Result

_MADE = ("#7fa8cf", "#e0b36a", "#8fbf9f", "#c99aa8", "#a79fd0", "#7fc0c4", "#c4b59a")
_BOUGHT = "#8b939c"


def colours(result: Result) -> dict[Part, str]:
    """Parts that are made take turns; those that are bought share one."""
    return dict.fromkeys(result.assembly.parts, _BOUGHT) | dict(zip(result.parts, cycle(_MADE)))
