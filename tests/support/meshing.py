"""Judges a mesh by Shapely alone, from the parts and the motion table."""

import numpy as np
import shapely
from shapely import affinity


def posed(result, part, row, shape, nudge=0.0, slide=None):
    """A gear is turned further by `nudge` radians; a rack, which moves along `slide`, by mm."""
    if slide is None:
        angle = np.radians(result.motion[f"{part.name}_deg"][row]) + nudge
        shape, place = affinity.rotate(shape, angle, (0, 0), use_radians=True), part.centre
    else:
        place = part.centre + slide * (result.motion[f"{part.name}_position"][row] + nudge)
    return affinity.translate(shape, place.real, place.imag)


def assert_free_but_driven(result, driver, mate, *, slide=None, play=0.1, poses=15):
    """Nothing touches in place, and the mate meets a flank within its play, either way."""
    shapes = [part.polygon(0.001) for part in (driver, mate)]
    shapely.prepare(shapes)
    for row in np.linspace(0, len(result.motion["input_deg"]) - 1, poses).astype(int):
        fixed = posed(result, driver, row, shapes[0])
        shapely.prepare(fixed)
        assert not fixed.intersects(posed(result, mate, row, shapes[1], 0, slide)), row
        lever = 1
        if slide is None:
            speeds = [abs(np.gradient(result.motion[f"{p.name}_deg"])[row]) for p in (driver, mate)]
            lever = abs(mate.centre - driver.centre) * speeds[0] / sum(speeds)
        for way in (-1, 1):
            free, met = (
                posed(result, mate, row, shapes[1], way * share * play / lever, slide)
                for share in (0.44, 0.56)
            )
            assert (fixed.intersects(free), fixed.intersects(met)) == (False, True), row
