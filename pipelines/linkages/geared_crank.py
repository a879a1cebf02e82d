"""A pair of gears placed on a linkage's crank, and the linkage as they turn it."""

from dataclasses import dataclass, replace

import numpy as np

from centrode.geometry.arrays import Floats, Points
from centrode.geometry.conjugate import Stage
from centrode.geometry.contour import Contour
from centrode.geometry.model.check import Check
from centrode.geometry.model.parts import Part
from centrode.geometry.motion.linkage import CRANK_TURN, Pose, SixBar, Swing


@dataclass(frozen=True)
class Placing:
    """Puts the crank's gear at the origin, turning counter-clockwise.

    An external pair is turned over about its line of centres for that, which keeps its ratios.
    """

    stage: Stage

    @property
    def sense(self) -> int:
        """Of the driver's turning, once placed."""
        return -self.stage.mate.sense

    def own(self, points: Points) -> Points:
        """Points of a gear, about its own axis."""
        line = self.stage.offset / self.stage.centre_distance
        return points if self.sense > 0 else line**2 * points.conj()

    def world(self, point: complex) -> complex:
        """A point of the pair's assembly."""
        return complex(self.own(np.array(point - self.stage.offset)))

    def contour(self, contour: Contour) -> Contour:
        """A gear's contour, with its material still on the left."""
        moved = replace(
            contour, points=self.own(contour.points), bulges=self.sense * contour.bulges
        )
        return moved if self.sense > 0 else moved.reversed()

    def part(self, part: Part) -> Part:
        """A whole gear."""
        assert part.pitch_curve is not None
        return replace(
            part,
            outline=self.contour(part.outline),
            holes=tuple(map(self.contour, part.holes)),
            centre=self.world(part.centre),
            pitch_curve=self.own(part.pitch_curve)[:: self.sense],
            marks=tuple((complex(a), complex(b)) for a, b in self.own(np.array(part.marks))),
        )

    def check(self, check: Check) -> Check:
        """A check of the gears, with its place moved as they were."""
        return check if check.place is None else replace(check, place=self.world(check.place))

    def ratio_at(self, crank_turned: Floats) -> Floats:
        """The crank's speed over the driver's, once it has turned so far."""
        return self.stage.ratio(self.stage.rolled_by_mate(self.sense * crank_turned))

    def input_at(self, crank_turned: Floats) -> Floats:
        """The driver's angle, once the crank has turned so far."""
        return self.stage.driver_angle(self.stage.rolled_by_mate(self.sense * crank_turned))


@dataclass(frozen=True)
class Running:
    """The linkage on its gears. `phase` is the crank's angle at input 0; `omega` is in rad/s."""

    linkage: SixBar
    placing: Placing
    phase: float
    omega: float

    @property
    def mean_ratio(self) -> float:
        """Turns of the crank for each of the driver's."""
        return self.placing.stage.driver.length / self.placing.stage.mate.length

    def ratio(self, inputs: Floats) -> Floats:
        """The crank's speed over the driver's, at these angles of the driver."""
        return self.placing.stage.ratio(self.placing.stage.rolled_by_driver(inputs))

    def pose(self, inputs: Floats) -> Pose:
        """The linkage at these angles of the driver."""
        stage = self.placing.stage
        turned = self.placing.sense * stage.mate_angle(stage.rolled_by_driver(inputs))
        return self.linkage.pose(self.phase + turned)

    def swing(self, inputs: Floats) -> Swing:
        """The batten's, in time."""
        stage = self.placing.stage
        rolled = stage.rolled_by_driver(inputs)
        return self.pose(inputs).batten.driven_at(
            self.omega * stage.ratio(rolled), self.omega**2 * stage.ratio_slope(rolled)
        )

    def round_swing(self, inputs: Floats) -> Swing:
        """The same, if the gears were round."""
        pose = self.linkage.pose(self.phase + self.mean_ratio * inputs)
        return pose.batten.driven_at(self.omega * self.mean_ratio, 0)

    def input_deg(self, crank_angle: float) -> float:
        """The first input at which the crank stands at this angle."""
        turned = np.array((crank_angle - self.phase) % (2 * np.pi))
        return float(np.degrees(self.placing.input_at(turned)))

    def resolving(self, inputs: Floats) -> Floats:
        """These inputs, and more between them wherever the crank turns fast."""
        turned = np.arange(0, self.mean_ratio * inputs[-1], 2 * CRANK_TURN[1])
        fast = self.placing.input_at(turned[self.placing.ratio_at(turned) > 2])
        return np.union1d(inputs, fast[(fast > 0) & (fast < inputs[-1])])
