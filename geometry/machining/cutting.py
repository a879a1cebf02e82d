"""The machine that cuts flat parts, and how it is set."""

from dataclasses import dataclass
from typing import Literal

MARK_DEPTH = 0.2  # mm, on a mill. Deeper would show better, and weaken a thin plate.
MARK_POWER = 0.2  # of the cutting power. More would show better, and cut a thin sheet through.


@dataclass(frozen=True)
class Cutting:
    """Lengths are millimetres, feeds mm/min, and the ramp's angle degrees."""

    machine: Literal["laser", "mill"] = "laser"
    dialect: Literal["grbl", "linuxcnc"] = "grbl"
    kerf: float = 0
    tool_diameter: float = 2
    feed: float = 600
    power: float = 100
    passes: int = 1
    spindle_speed: float = 10000
    plunge_feed: float = 100
    pass_depth: float = 0.5
    safe_height: float = 5
    tabs: int = 0
    tab_width: float = 4
    tab_height: float = 1
    engrave_marks: bool = False
    milling: Literal["conventional", "climb"] = "conventional"
    ramp_angle: float = 5
    finish: float = 0
    overcut: float = 0
    dog_bones: bool = False
    sheet: tuple[float, float] | None = None
    gap: float | None = None
    margin: float = 5

    @property
    def is_mill(self) -> bool:
        """Or else it is a laser."""
        return self.machine == "mill"

    @property
    def width(self) -> float:
        """Of the beam or tool."""
        return self.tool_diameter if self.is_mill else self.kerf

    @property
    def slot(self) -> float:
        """The width of all that is cut away round a part."""
        return self.width + self.finish

    @property
    def web(self) -> float:
        """The stock between two parts' cuts on a sheet. On a mill it carries their tabs."""
        return self.gap or (3 if self.is_mill else 1)

    @property
    def lead_in(self) -> float:
        """Of a laser. A longer one keeps the pierce further from the edge, and needs more waste."""
        return 0 if self.is_mill else min(1, self.web / 2) if self.sheet else 1

    def tab_top(self, thickness: float) -> float:
        """z of a tab's top. The stock's top is at 0."""
        return min(self.tab_height, thickness / 2) - thickness
