"""The batten's links as plates, each on a level of its own."""

import numpy as np

from centrode.geometry.arrays import Points
from centrode.geometry.bore import bore_contour
from centrode.geometry.contour import Contour
from centrode.geometry.errors import DesignError, InfeasibleError
from centrode.geometry.linkage import Pose, SixBar
from centrode.geometry.parts import Body, Part, Track, lifted
from centrode.geometry.plates import bar, pin_holes
from centrode.pipelines.design.batten import LINK_NAMES, Batten
from centrode.pipelines.hubs import bore_notes

_GAP = 1.0  # mm between levels


def link_bodies(design: Batten, linkage: SixBar, pose: Pose) -> list[Body]:
    spec, gear = design.linkage, design.gears[1]
    pin = spec.pin or max(round(min(spec.lengths[:5]) / 5), 0.1)
    width = spec.width or 2.5 * pin
    if width < 1.2 * pin:
        raise DesignError(
            f"a link must be at least {1.2 * pin:g} mm wide to hold its pins.", "linkage.width"
        )
    still = np.zeros_like(pose.crank_pin)
    ends: list[tuple[Points, Points]] = [
        (still, pose.crank_pin),
        (pose.crank_pin, pose.rocker_pin),
        (still + linkage.rocker_pivot, pose.rocker_pin),
        (pose.rocker_pin, pose.batten_pin),
        (still + linkage.batten_pivot, pose.batten_pin),
    ]
    level = max(gear.thickness for gear in design.gears) + _GAP
    bodies = []
    for name, (start, stop) in zip(LINK_NAMES, ends, strict=True):
        reach = complex(stop[0] - start[0])
        holes, radius = pin_holes([0, reach], pin), width / 2
        notes = {"Between centres": f"{abs(reach):g} mm", "Pin holes": f"Ø {pin:g} mm"}
        if name == "crank" and gear.bore:
            # The crank shares the gear's shaft and key.
            shaft = bore_contour(gear.bore, float(np.angle(reach)) if gear.keyway else None)
            holes, radius = (shaft, holes[1]), max(radius, _size(shaft) + (width - pin) / 2)
            notes |= bore_notes(gear)
        if _size(holes[0]) + 0.6 * pin >= abs(reach):
            raise InfeasibleError(
                f"The two holes of the {name} run together: it must be longer than "
                f"{_size(holes[0]) + 0.6 * pin:.1f} mm, or have a smaller pin or bore."
            )
        part = Part(
            name, bar(0, reach, radius), holes, spec.thickness, complex(start[0]), notes=notes
        )
        bodies.append(
            Body(part, Track(np.unwrap(np.angle((stop - start) / reach)), start), lifted(level))
        )
        level += spec.thickness + _GAP
    return bodies


def _size(hole: Contour) -> float:
    return float(np.abs(hole.points).max())
