"""drawings.pdf: an A4 sheet for each part, to a stated scale."""

import io
import textwrap
import warnings

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from centrode.export.formats import Files
from centrode.export.wording import printable
from centrode.geometry.arrays import Points, points_of, xy
from centrode.geometry.model.parts import Part, Pocket
from centrode.geometry.model.result import Result

# All in millimetres on the paper.
_SHEET, _BORDER, _DATA_LEFT = (297, 210), 10, 207
# On the page, in mm: the size that the drawing may have, and its middle.
_ROOM, _MIDDLE = 155, 103 + 112j
_SCALES = (50, 20, 10, 5, 2, 1, *(1 / n for n in (2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)))


def files(result: Result) -> Files:
    """drawings.pdf alone."""
    data = io.BytesIO()
    # A letter that the font lacks is drawn as a box, which is warning enough.
    with (
        warnings.catch_warnings(action="ignore"),
        PdfPages(data, metadata={"CreationDate": None}) as pages,
    ):
        for number, part in enumerate(result.parts, 1):
            pages.savefig(_sheet(result, part, number))
    yield "drawings.pdf", data.getvalue()


def _sheet(result: Result, part: Part, number: int) -> Figure:
    figure = Figure(figsize=(_SHEET[0] / 25.4, _SHEET[1] / 25.4))
    paper = figure.add_axes((0, 0, 1, 1), xlim=(0, _SHEET[0]), ylim=(0, _SHEET[1]))
    paper.set_axis_off()
    right, top = _SHEET[0] - _BORDER, _SHEET[1] - _BORDER
    frame = [_BORDER, right, right, _BORDER, _BORDER] + 1j * np.array(
        [_BORDER, _BORDER, top, top, _BORDER]
    )
    _stroke(paper, frame, 0.7)
    _stroke(paper, _DATA_LEFT + 1j * np.array([_BORDER, top]), 0.7)
    scale = _draw_part(paper, part)
    entries = {
        "Scale": f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}",
        "Sheet": f"{number} of {len(result.parts)}, A4; print at 100%",
        "Quantity": str(sum(body.part is part for body in result.assembly.bodies)),
        "Thickness": f"{part.thickness:g} mm",
        **part.notes,
        "Outline": f"within {result.tolerance:g} mm of theory",
    }
    if part.marks:
        entries["Timing"] = "red marks, at input 0°"
    if not result.ok:
        entries["Checks"] = "FAILED: see the report"
    y = top - 9.0
    for text, size, width in ((part.name, 14, 24), (result.name, 9, 42)):
        for line in textwrap.wrap(printable(text), width):
            _write(paper, complex(_DATA_LEFT + 4, y), line, size)
            y -= 0.5 * size
    for label, value in entries.items():
        y -= 6.5
        _write(paper, complex(_DATA_LEFT + 4, y), label, 7, "#555555")
        _write(paper, complex(_DATA_LEFT + 35, y), value, 7)
    return figure


def _draw_part(paper: Axes, part: Part) -> float:
    corners = xy(part.outline.flatten(0.002))
    low, high = complex(*corners.min(axis=0)), complex(*corners.max(axis=0))
    size = high - low
    scale = next((s for s in _SCALES if s * max(size.real, size.imag) <= _ROOM), _SCALES[-1])

    def on_paper(points: Points | list[complex]) -> Points:
        return np.asarray(_MIDDLE + scale * (np.asarray(points) - (low + high) / 2))

    for loop in (
        *(c.flatten(0.01 / scale) for c in part.contours),
        *(_mouth(p, part) for p in part.pockets),
    ):
        _stroke(paper, on_paper(np.append(loop, loop[:1])), 0.6)
    if part.pitch_curve is not None:
        _stroke(paper, on_paper(part.pitch_curve), 0.3, "#2a6ca8", "dashdot")
    for mark in part.marks:
        _stroke(paper, on_paper(list(mark)), 1.2, "#c0392b")
    start, stop = on_paper([low, high])
    _dimension(paper, start, complex(stop.real, start.imag), -15j, size.real)
    _dimension(paper, complex(stop.real, start.imag), stop, 15, size.imag)
    if low.real < 0 < high.real and low.imag < 0 < high.imag:
        axis = complex(on_paper([0])[0])
        for arm in (4, 4j):
            _stroke(paper, axis + np.array([-arm, arm]), 0.3)
        _dimension(paper, start, complex(axis.real, start.imag), -8j, -low.real)
        _dimension(
            paper, complex(stop.real, start.imag), complex(stop.real, axis.imag), 8, -low.imag
        )
    return scale


def _mouth(pocket: Pocket, part: Part) -> Points:
    """Where a pocket breaks through the part's top face."""
    flat = pocket.outline.flatten(0.01)
    sides = []
    for height in (0, pocket.thickness):
        x, y, z, _ = pocket.mount @ np.array(
            [flat.real, flat.imag, np.full(len(flat), height), np.ones(len(flat))]
        )
        points, above = x + 1j * y, z - part.thickness
        k = np.flatnonzero(above * np.roll(above, -1) < 0)
        share = above[k] / (above[k] - np.roll(above, -1)[k])
        sides.append(points[k] + share * (np.roll(points, -1)[k] - points[k]))
    mouth = shapely.Polygon(xy(np.append(sides[0], sides[1][::-1]))) & part.polygon(0.005)
    return points_of(mouth)


def _dimension(paper: Axes, start: complex, stop: complex, aside: complex, value: float) -> None:
    for end in (start, stop):
        _stroke(paper, end + aside * np.array([0.15, 1.1]), 0.25)
    a, b = start + aside, stop + aside
    arrow = {
        "arrowstyle": "<|-|>",
        "lw": 0.25,
        "color": "black",
        "shrinkA": 0,
        "shrinkB": 0,
        "mutation_scale": 6,
    }
    paper.annotate("", (a.real, a.imag), (b.real, b.imag), arrowprops=arrow)
    upright = aside.imag == 0
    middle = (a + b) / 2 + (-2 if upright else 1.7j)
    paper.text(
        middle.real,
        middle.imag,
        f"{value:.2f}",
        size=7,
        ha="center",
        va="center",
        rotation=90 * upright,
    )


def _stroke(
    paper: Axes, points: Points, width: float, colour: str = "black", style: str = "solid"
) -> None:
    paper.plot(points.real, points.imag, linewidth=width, color=colour, linestyle=style)


def _write(paper: Axes, place: complex, text: str, size: float, colour: str = "black") -> None:
    paper.text(place.real, place.imag, text, size=size, color=colour, parse_math=False)
