"""G-code for GRBL 1.1 and LinuxCNC. X0 Y0 is the part's axis, and Z0 the top of the stock."""

import math
import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from centrode.export.formats import Files
from centrode.geometry.arrays import Flags
from centrode.geometry.contour import Contour
from centrode.geometry.machining.toolpath import Cut, Cutting, plan_cuts, split
from centrode.geometry.model.parts import Part
from centrode.geometry.model.result import Result

# GRBL's usual $30.
_FULL_POWER = 1000
_MARK_POWER = 0.2  # of the cutting power
_MARK_DEPTH = 0.2  # mm
_SPIN_UP = 3  # seconds


def files(result: Result) -> Files:
    """A program for each flat part."""
    for part in result.parts:
        if part.is_flat:
            lines = _program(part, result.name, result.cutting)
            yield f"{part.name}.nc", "".join(f"{line}\n" for line in lines).encode("ascii")


def _program(part: Part, title: str, cutting: Cutting) -> Iterator[str]:
    yield _comment(f"Part: {part.name}")
    yield _comment(f"Design: {title}")
    yield _comment(f"{cutting.machine} for {cutting.dialect}, stock {part.thickness:g} mm thick")
    yield _comment(f"The path allows for a cut {cutting.width:g} mm wide: add no compensation")
    yield "G21 G90 G17 G94 G40"
    if cutting.dialect == "linuxcnc":
        yield "G91.1 G64 P0.002"
    cuts = plan_cuts(part, cutting.width)
    yield from (_mill if cutting.machine == "mill" else _laser)(part, cuts, cutting)
    yield "M2"


def _laser(part: Part, cuts: list[Cut], cutting: Cutting) -> Iterator[str]:
    # GRBL's M4 scales power with speed; on LinuxCNC it would reverse a spindle.
    switch = "M4" if cutting.dialect == "grbl" else "M3"

    def burn(start: complex, to: complex, share: float = 1) -> Iterator[str]:
        yield f"G0 {_xy(start)}"
        yield f"{switch} S{max(1, round(share * _FULL_POWER * cutting.power / 100))}"
        yield f"G1 {_xy(to)} F{_number(cutting.feed)}"

    yield "M5"
    for start, stop in part.marks if cutting.engrave_marks else ():
        yield from burn(start, stop, _MARK_POWER)
        yield "M5"
    for cut in cuts:
        yield from burn(cut.entry, cut.path.points[0])
        yield from _moves(cut.path.in_quarters()) * cutting.passes
        yield "M5"


def _mill(part: Part, cuts: list[Cut], cutting: Cutting) -> Iterator[str]:
    up, feed = f"G0 Z{_number(cutting.safe_height)}", f"F{_number(cutting.feed)}"

    def down(depth: float) -> str:
        return f"G1 Z{_number(-depth)} F{_number(cutting.plunge_feed)}"

    yield from (up, f"M3 S{round(cutting.spindle_speed)}", f"G4 P{_SPIN_UP}")
    for start, stop in part.marks if cutting.engrave_marks else ():
        yield from (f"G0 {_xy(start)}", down(_MARK_DEPTH), f"G1 {_xy(stop)} {feed}", up)
    passes = math.ceil(part.thickness / cutting.pass_depth - 1e-9)
    tab_top = part.thickness - min(cutting.tab_height, part.thickness / 2)
    for cut in cuts:
        path, on_tab = _with_tabs(cut.path.in_quarters(), cutting, cutting.tabs * (cut is cuts[-1]))
        moves = _moves(path)
        yield f"G0 {_xy(cut.entry)}"
        for depth in np.linspace(0, part.thickness, passes + 1)[1:]:
            yield from (down(depth), f"G1 {_xy(path.points[0])} {feed}")
            raised = False
            for move, tab in zip(moves, on_tab & (depth > tab_top), strict=True):
                if tab != raised:
                    raised = bool(tab)
                    yield down(tab_top if raised else depth)
                    yield f"{move} {feed}"
                else:
                    yield move
            yield f"G1 {_xy(cut.entry)}"
        yield up
    yield "M5"


def _with_tabs(path: Contour, cutting: Cutting, count: int) -> tuple[Contour, Flags]:
    """The path split at the edges of the tabs, and which of its segments pass over one."""
    if count == 0:
        return path, np.zeros(len(path), bool)
    spacing = float(path.lengths.sum()) / count
    half = min(cutting.tab_width + cutting.tool_diameter, spacing / 2) / 2
    path = split(path, [(k + 0.5) * spacing + edge for k in range(count) for edge in (-half, half)])
    middles = np.cumsum(path.lengths) - path.lengths / 2
    return path, np.abs(middles % spacing - spacing / 2) < half


def _moves(path: Contour) -> list[str]:
    # Centres are found from the ends as they are written, so that both radii agree.
    written = Contour(path.points.round(4), path.bulges, path.faces)
    plain = np.abs(written.bulges * written.chords) < 4e-4
    plain |= np.abs(written.chords) < 0.002  # an arc onto its own start would be a full circle
    return [
        f"G1 {_xy(stop)}"
        if straight
        else f"G{3 if bulge > 0 else 2} {_xy(stop)} {_xy(spoke, 'IJ')}"
        for stop, straight, bulge, spoke in zip(
            written.ends.tolist(),
            plain,
            written.bulges,
            (written.centres - written.points).tolist(),
            strict=True,
        )
    ]


def _number(value: float) -> str:
    return f"{round(value, 4) + 0.0:.4f}"


def _xy(point: complex, letters: str = "XY") -> str:
    return f"{letters[0]}{_number(point.real)} {letters[1]}{_number(point.imag)}"


def _comment(text: str) -> str:
    """Brackets would end it, and GRBL obeys ! ~ ? and bytes over 127 even inside one."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return f"({re.sub(r'[^A-Za-z0-9 .,:_+=/-]', '_', bare)[:76]})"
