"""What a unit force on each flank does: the stress in its root, and how far it gives way."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from centrode.geometry.arrays import Floats, Ints, Points, cross, dot, unit, xy
from centrode.toothing.strength.tooth_plates import ToothPlate, ToothPlates

# A flank gives this much more under Hertz's narrow strip than under a whole element, times 1 / E.
_NARROW_CONTACT = 2 / np.pi * np.log(5)
# In modules. Teeth so far from every other edge, whose flanks' ends agree so nearly, have the same
# stress to about 1%. It spares a gear of hundreds of teeth most of its solutions.
_DEEP, _ALIKE = 40, 0.01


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
    """Every tooth is solved, but for those that have the shape and the setting of another."""
    shaper = plates.gear.shaper
    _, firsts, sorts = np.unique(_likeness(plates), axis=0, return_index=True, return_inverse=True)
    solved = [_solved(plates.about(tooth)) for tooth in firsts.tolist()]
    columns = (
        np.concatenate(column) for column in zip(*(solved[k] for k in sorts.ravel()), strict=True)
    )
    return Responses(
        shaper.flank(shaper.flanks, plates.gear.spaces.flank_foot)[0], _Flanks(*columns)
    )


def _likeness(plates: ToothPlates) -> Floats:
    """A row for each tooth; equal rows are teeth that one solution serves."""
    gear, edges = plates.gear, (*plates.held, *plates.free)
    shaper, teeth, module = gear.shaper, np.arange(len(gear.steps)), gear.shaper.form.module
    middles, tangents, _ = shaper.curve.frame(shaper.tooth_chainages)
    if shaper.curve.is_round and all(c.is_circle and abs(c.points.mean()) < 1e-9 for c in edges):
        return gear.steps[:, None].astype(float)
    rings = shapely.MultiLineString([edge.ring(module / 10) for edge in edges])
    is_deep = shapely.distance(shapely.points(xy(middles)), rings) > _DEEP * module
    rolls = np.array([gear.spaces.flank_foot, gear.tips.flank_top])
    ends = shaper.flank(shaper.flanks, rolls)[0].T.reshape(-1, 4)
    shapes = xy((ends - middles[:, None]) / tangents[:, None]).reshape(-1, 8) / (_ALIKE * module)
    return np.column_stack([np.where(is_deep & shaper.curve.closed, -1, teeth), shapes.round()])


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
