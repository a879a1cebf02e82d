"""The batten's links as plates on levels of their own, with their walls and pivots."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from centrode.geometry.arrays import Floats, Points, dot
from centrode.geometry.contour import Contour, Role
from centrode.geometry.machining.bore import bore_contour
from centrode.geometry.machining.plates import bar, pin_holes
from centrode.geometry.model.assembly import Body, Track, lifted
from centrode.geometry.model.check import Check, judge
from centrode.geometry.model.errors import Change, DesignError, InfeasibleError
from centrode.geometry.model.parts import Part
from centrode.geometry.motion.linkage import Pose, SixBar
from centrode.pipelines.advice import rounded_down, rounded_up
from centrode.pipelines.linkages.design import LINK_NAMES, Batten
from centrode.pipelines.making.hubs import bore_notes, wall_check

_GAP = 1.0  # mm between levels
_USUAL_WIDTH = 2.5  # pins
_ROCKER, _BATTEN = LINK_NAMES.index("rocker"), LINK_NAMES.index("batten")


class _Passing(NamedTuple):
    room: float
    part: str


@dataclass(frozen=True, eq=False)
class Link:
    """A plate along +x: a pin's hole at its length, and `hole` at the origin."""

    name: str
    length: float
    radius: float
    hole: Contour
    pin: float
    least_wall: float

    @property
    def web(self) -> float:
        """The metal between the two holes. A keyway points along the link."""
        return self.length - self.pin / 2 - float(self.hole.points.real.max())

    @property
    def wall(self) -> float:
        """The thinnest metal beside or between the holes."""
        return min(self.web, self.radius - max(_size(self.hole), self.pin / 2))


def links_of(design: Batten) -> list[Link]:
    """From the crank to the batten. Refused where a hole breaks out."""
    spec, gear = design.linkage, design.gears[1]
    pin = spec.pin or max(round(min(spec.lengths[:5]) / 5), 0.1)
    width = spec.width or _USUAL_WIDTH * pin
    if width <= pin:
        raise DesignError(
            f"a link must be wider than its pins, which are {pin:g} mm thick.",
            "linkage.width",
            cures=_stouter(design, pin),
        )
    links = []
    for name, length in zip(LINK_NAMES, spec.lengths, strict=False):
        hole, radius, least_wall = pin_holes([0], pin)[0], width / 2, pin / 10
        if name == "crank" and gear.bore:
            # The crank shares the gear's shaft and key.
            hole = bore_contour(gear.bore, 0.0 if gear.keyway else None)
            radius = max(radius, _size(hole) + (width - pin) / 2)
            least_wall = max(least_wall, gear.bore / 40)
        links.append(Link(name, length, radius, hole, pin, least_wall))
        if links[-1].web <= 0:
            raise InfeasibleError(
                f"The two holes of the {name} run together. Make it longer, or use a smaller pin"
                f"{' or bore' if name == 'crank' else ''}.",
                cures=_smaller_holes(design, links[-1]),
            )
    return links


def link_bodies(design: Batten, links: Sequence[Link], linkage: SixBar, pose: Pose) -> list[Body]:
    """In front of the gears, in the order of the links."""
    level, thickness = max(gear.thickness for gear in design.gears) + _GAP, design.linkage.thickness
    bodies = []
    for link, (start, stop) in zip(links, _ends(linkage, pose), strict=True):
        reach = complex(stop[0] - start[0])
        holes = (link.hole.placed(float(np.angle(reach))), *pin_holes([reach], link.pin))
        notes = {"Between centres": f"{link.length:g} mm", "Pin holes": f"Ø {link.pin:g} mm"}
        if link.name == "crank":
            notes |= bore_notes(design.gears[1])
        outline = bar(0, reach, link.radius)
        part = Part(link.name, outline, holes, thickness, complex(start[0]), notes=notes)
        track = Track(np.unwrap(np.angle((stop - start) / reach)), start)
        bodies.append(Body(part, track, lifted(level)))
        level += thickness + _GAP
    return bodies


def wall_checks(design: Batten, links: Sequence[Link]) -> list[Check]:
    """One for each link."""
    checks = []
    for link in links:
        where, remedy, cures = (
            ("between its holes", "Make the holes smaller.", _smaller_holes(design, link))
            if link.web == link.wall
            else ("round its holes", "Make the links wider.", _stouter(design, link.pin))
        )
        # A wall that was typed to be just enough must not fall short by rounding.
        wall, least = round(link.wall, 9), round(link.least_wall, 9)
        checks.append(wall_check(link.name, wall, where, least, remedy, cures))
    return checks


def pivot_checks(links: Sequence[Link], linkage: SixBar, gears: Sequence[Part]) -> list[Check]:
    """A pivot's pin must reach the frame, past whatever sweeps the other levels."""
    checks, shaft = [], links[0].pin / 2
    for level, pivot in ((_ROCKER, linkage.rocker_pivot), (_BATTEN, linkage.batten_pivot)):
        by_gear = min(_Passing(_beside(gear, pivot) - shaft, gear.name) for gear in gears)
        on_pin = {_ROCKER, _BATTEN} if linkage.rocker_pivot == linkage.batten_pivot else {level}
        by_link = [
            _Passing(np.inf, link.name)
            if other in on_pin
            else _Passing(
                linkage.least(partial(_distance, linkage, other, pivot))[0] - link.radius - shaft,
                link.name,
            )
            for other, link in enumerate(links)
        ]
        behind, in_front = min(by_link[:level]), min(by_link[level:])
        checks.append(_pivot_check(links[level].name, pivot, by_gear, behind, in_front))
    return checks


def _beside(gear: Part, point: complex) -> float:
    """From a point to all that a gear sweeps as it turns right round; a ring's inside is free."""
    apart = abs(point - gear.centre)
    teeth = [hole for hole in gear.holes if hole.role is Role.WORKING]
    inside = min((np.abs(hole.flatten(0.001)).min() for hole in teeth), default=-np.inf)
    return float(max(apart - _size(gear.outline, 0.001), inside - apart))


def _pivot_check(
    name: str, pivot: complex, by_gear: _Passing, behind: _Passing, in_front: _Passing
) -> Check:
    room, obstacle = behind if behind.room < 0 else min(behind, by_gear)
    ways = ["from the front"] * (in_front.room >= 0)
    ways += ["on a plate between the gears and the crank"] * (behind.room >= 0)
    return judge(
        "pivot_clearance",
        room,
        f"On its way back past the gears, its pin clears '{obstacle}' by {room:.1f} mm"
        if room >= 0
        else f"Its pin cannot run back past the gears: '{obstacle}' sweeps over it",
        f"Carry it {', or '.join(ways)}."
        if ways
        else f"In front, '{in_front.part}' does. Move the pivot, or change the lengths.",
        subject=name,
        fail_below=None if ways else 0,
        warn_below=0,
        place=pivot,
    )


def _ends(linkage: SixBar, pose: Pose) -> list[tuple[Points, Points]]:
    still = np.zeros_like(pose.crank_pin)
    return [
        (still, pose.crank_pin),
        (pose.crank_pin, pose.rocker_pin),
        (still + linkage.rocker_pivot, pose.rocker_pin),
        (pose.rocker_pin, pose.batten_pin),
        (still + linkage.batten_pivot, pose.batten_pin),
    ]


def _distance(linkage: SixBar, link: int, point: complex, pose: Pose) -> Floats:
    """From a point to a link's centre line."""
    start, stop = _ends(linkage, pose)[link]
    along = dot(stop - start, point - start) / np.abs(stop - start) ** 2
    return np.asarray(np.abs(start + along.clip(0, 1) * (stop - start) - point))


def _size(contour: Contour, sagitta: float = np.inf) -> float:
    return float(np.abs(contour.flatten(sagitta)).max())


def _stouter(design: Batten, pin: float) -> Iterator[Change]:
    bore = design.gears[1].bore or 0
    yield {"linkage.width": rounded_up(max(_USUAL_WIDTH * pin, pin + bore / 8), 2)}


def _smaller_holes(design: Batten, link: Link) -> Iterator[Change]:
    usual = rounded_down(min(design.linkage.lengths[:5]) / 5, 2)
    thinner = {"linkage.pin": usual} if usual < link.pin else {}
    if thinner:
        yield thinner
    gear = design.gears[1]
    if link.name == "crank" and gear.bore:
        bore = {"gears.1.bore": rounded_down(min(link.length, 0.8 * gear.bore), 2)}
        yield thinner | bore
        if gear.keyway:
            yield thinner | bore | {"gears.1.keyway": False}
