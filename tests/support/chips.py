"""A second virtual machine: LinuxCNC's interpreter gives the moves, and pixels give the stock."""

import re
import subprocess
from dataclasses import dataclass

import numpy as np
import shapely
from PIL import Image, ImageDraw
from scipy import ndimage

from support.readers import program


@dataclass
class Move:
    is_rapid: bool
    points: np.ndarray
    z: tuple[float, float]
    power: float


def canonical_moves(file):
    (file.parent / "tools.tbl").write_text("T1 P1 D1\n")
    done = subprocess.run(
        [program("rs274"), "-t", "tools.tbl", "-g", file.name],
        cwd=file.parent,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env={"HOME": str(file.parent)},
    )
    assert done.returncode == 0, done.stderr
    here, z, speed, is_on, moves, tracks = 0j, 0.0, 0.0, False, [], {}
    for name, text in re.findall(r"N\.+ +(\w+)\((.*)\)", done.stdout):
        if name == "SET_SPINDLE_SPEED":
            speed = float(text.split(",")[-1])
        elif "SPINDLE" in name and name.startswith(("START", "STOP")):
            is_on = name.startswith("START")
        elif name in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED"):
            words = text.split(",")
            arc = tuple(words[2:5]) if name == "ARC_FEED" else ()
            end, level = complex(float(words[0]), float(words[1])), float(words[5 if arc else 2])
            if (here, end, arc) not in tracks:
                tracks[here, end, arc] = _track(here, end, *map(float, arc))
            moves.append(
                Move(name == "STRAIGHT_TRAVERSE", tracks[here, end, arc], (z, level), speed * is_on)
            )
            here, z = end, level
    return moves


def _track(start, end, *arc):
    if not arc:
        return np.array([start, end])
    centre, way = complex(*arc[:2]), np.sign(arc[2])
    sweep = (way * np.angle((end - centre) / (start - centre))) % (2 * np.pi) or 2 * np.pi
    count = int(sweep * np.sqrt(abs(start - centre) / 0.002)) + 2
    return centre + (start - centre) * np.exp(1j * way * np.linspace(0, sweep, count))


def tracks_of(moves):
    return list({id(move.points): move.points for move in moves}.values())


def lines_of(moves):
    return [shapely.LineString(np.c_[t.real, t.imag]) for t in tracks_of(moves)]


def deepest_gouge(moves, bodies, radius):
    """By a tool that runs along these moves; infinite if its very middle enters the metal."""
    tracks, deepest = shapely.multilinestrings(lines_of(moves)), 0.0
    for body in bodies:
        shapely.prepare(core := body.buffer(-0.005))
        if core.intersects(tracks):
            return np.inf
        shapely.prepare(body)
        deepest = max(deepest, radius - shapely.shortest_line(body, tracks).length)
    return deepest


class Underside:
    """The stock's underside after these moves, with each piece numbered. 0 is what was cut."""

    def __init__(self, moves, radius, thickness, sheet=None):
        tracks = tracks_of(m for m in moves if min(m.z) < 1e-4 - thickness)
        every = np.concatenate(tracks)
        pad = (radius + 3) * (1 + 1j)
        self.low = 0j if sheet else complex(every.real.min(), every.imag.min()) - pad
        size = (
            complex(*sheet) if sheet else complex(every.real.max(), every.imag.max()) + pad
        ) - self.low
        self.pixel = max(size.real, size.imag) / 3000
        image = Image.new("1", (int(size.real / self.pixel), int(size.imag / self.pixel)), 1)
        pen, reach = ImageDraw.Draw(image), radius / self.pixel
        for track in tracks:
            corners = [(p.real, p.imag) for p in (track - self.low) / self.pixel]
            pen.line(corners, 0, int(2 * reach))
            for x, y in corners:
                pen.ellipse([x - reach + 0.5, y - reach + 0.5, x + reach - 0.5, y + reach - 0.5], 0)
        self.pieces = ndimage.label(np.array(image))[0]

    def piece_at(self, point):
        place = (point - self.low) / self.pixel
        return self.pieces[int(place.imag), int(place.real)]

    def holds(self, body):
        middle = shapely.maximum_inscribed_circle(body).coords[0]
        return self.piece_at(complex(*middle)) == self.pieces[0, 0]

    def largest_loose_area(self):
        areas = np.bincount(self.pieces.ravel()) * self.pixel**2
        return np.delete(areas, [0, self.pieces[0, 0]]).max(initial=0)
