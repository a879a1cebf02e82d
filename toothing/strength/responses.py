"""What a unit force on each flank does: the stress in its root, and how far it gives way."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from centrode.geometry.arrays import Floats, Ints, Points, cross, dot, unit
from centrode.toothing.strength.tooth_plates import ToothPlate, ToothPlates

# A flank gives this much more under Hertz's narrow strip than under a whole element, times 1 / E.
_NARROW_CONTACT = 2 / np.pi * np.log(5)


class _Flanks(NamedTuple):
    """A row for each flank, and a column for each place on it at which it was pressed."""

    places: Floats  # from its foot
    stresses: Floats
    compliances: Floats


@dataclass(frozen=True, eq=False)
class Responses:
    """For a force of 1 on a thickness of 1, with a Young's modulus of 1."""

    feet: Points
    flanks: _Flanks

    def root_stress(self, flank: Ints, points: Points) -> Floats:
        """The greatest tension in a tooth's roots, with the force at these points of flanks."""
        return self._at(self.flanks.stresses, flank, points)

    def compliance(self, flank: Ints, points: Points) -> Floats:
        """How far the flank gives way there, against the teeth beside it."""
        return self._at(self.flanks.compliances, flank, points) + float(_NARROW_CONTACT)

    def _at(self, values: Floats, flank: Ints, points: Points) -> Floats:
        """Straight between two places, and on past the last."""
        place, known = np.abs(points - self.feet[flank]), self.flanks.places[flank]
        below = (known[:, 1:-1] < place[:, None]).sum(axis=1)
        low, high = (self.flanks.places[flank, below + k] for k in (0, 1))
        share = ((place - low) / (high - low)).clip(min=0)
        return np.asarray(values[flank, below] * (1 - share) + values[flank, below + 1] * share)


def responses_of(plates: ToothPlates) -> Responses:
    """Every tooth is solved; but of a round gear with only round edges, one stands for all."""
    shaper = plates.gear.shaper
    count = len(shaper.tooth_chainages)
    are_alike = (
        shaper.curve.is_round
        and not np.ptp(plates.gear.steps)
        and all(c.is_circle and abs(c.points.mean()) < 1e-9 for c in (*plates.held, *plates.free))
    )
    solved = [_solved(plates.about(tooth)) for tooth in range(1 if are_alike else count)]
    flanks = _Flanks(*map(np.concatenate, zip(*solved * (count if are_alike else 1), strict=True)))
    return Responses(shaper.flank(shaper.flanks, plates.gear.spaces.flank_foot)[0], flanks)


def _solved(tooth: ToothPlate) -> _Flanks:
    plate, pressed = tooth.plate, tooth.flanks.ravel()
    strained = plate.pressed(pressed)
    first, middle, last = plate.nodes[plate.elements[pressed]].T
    feet = np.repeat([first[0], last[len(pressed) // 2]], len(pressed) // 2)
    own = strained.unknowns[plate.elements[pressed, 1], np.arange(len(pressed))]
    # The whole gear twists on its hub too, but that moves every tooth in mesh alike.
    places, moved = plate.nodes[tooth.beside], strained.unknowns[tooth.beside]
    arms = places - places.mean()
    twist = cross(arms[:, None], moved).sum(axis=0) / (np.abs(arms) ** 2).sum()
    rigid = moved.mean(axis=0) + 1j * twist * (middle - places.mean())
    columns = (
        np.abs(middle - feet),
        strained.edge_stress(tooth.roots)[1].max(axis=0),
        dot(1j * unit(last - first), own - rigid),
    )
    return _Flanks(*(column.reshape(2, -1) for column in columns))
