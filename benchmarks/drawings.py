"""Times `centrode check` on drawings that multiply past the limit, and on large ones within it.

Usage: drawings.py. It needs Linux or macOS, which report a child's peak memory.
"""

import io
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import ezdxf
from ezdxf.document import Drawing

CENTRODE = Path(sys.executable).with_name("centrode")
OVAL = '<ellipse cx="100" cy="80" rx="50" ry="40" fill="none" stroke="black"/>'
BY_OWN_BOX = 'style="transform-box: fill-box; transform: rotate(1deg)"'


def svg(content: str) -> str:
    page = 'width="200mm" height="160mm" viewBox="0 0 200 160"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{OVAL}{content}</svg>'


def clones(depth: int, copies: int, style: Callable[[int, int], str] = lambda *_: "") -> str:
    """Each level holds so many copies of the one before."""
    levels = ['<g id="g0"><path d="M99 80h.1" stroke="red"/></g>']
    for level in range(depth):
        uses = (
            f'<use href="#g{level}" x="{copy / 4**level}" {style(level, copy)}/>'
            for copy in range(copies)
        )
        levels.append(f'<g id="g{level + 1}">{"".join(uses)}</g>')
    clip = '<clipPath id="c"><rect width="200" height="160"/></clipPath>'
    return svg(f'<defs>{clip}{"".join(levels)}</defs><use href="#g{depth}"/>')


def recoloured(level: int, copy: int) -> str:
    return f'{("fill", "stroke", "color")[level % 3]}="#{level:02x}{copy:04x}"'


def dxf(draw: Callable[[Drawing], object]) -> str:
    document, text = ezdxf.new(units=4), io.StringIO()
    document.modelspace().add_ellipse((100, 80), (50, 0), 0.8)
    document.blocks.new("B0").add_line((99, 80), (99.1, 80))
    draw(document)
    document.write(text)
    return text.getvalue()


def nest(depth: int, copies: int, document: Drawing, layers: bool = False) -> None:
    for level in range(depth):
        block = document.blocks.new(f"B{level + 1}")
        for copy in range(copies):
            layer = f"L{level}-{copy}" if layers and copy else "0"
            block.add_blockref(f"B{level}", (0, copy / 4**level), {"layer": layer})
    document.modelspace().add_blockref(f"B{depth}", (0, 0))


def array(side: int, document: Drawing) -> None:
    document.modelspace().add_blockref("B0", (-25, -25)).grid((side, side), (50 / side, 50 / side))


DRAWINGS: dict[str, tuple[str, Callable[[], str]]] = {
    "an oval alone": ("dxf", lambda: dxf(lambda _: None)),
    "blocks, 10 copies 9 deep": ("dxf", lambda: dxf(partial(nest, 9, 10))),
    "blocks, 2 copies 60 deep": ("dxf", lambda: dxf(partial(nest, 60, 2))),
    "blocks, 1000 copies 2 deep": ("dxf", lambda: dxf(partial(nest, 2, 1000))),
    "blocks, each copy on its own layer": ("dxf", lambda: dxf(partial(nest, 9, 50, layers=True))),
    "an array of 30,000 × 30,000": ("dxf", lambda: dxf(partial(array, 30_000))),
    "an array just past the limit": ("dxf", lambda: dxf(partial(array, 500))),
    "clones, 10 copies 9 deep": ("svg", lambda: clones(9, 10)),
    "clones, 2 copies 60 deep": ("svg", lambda: clones(60, 2)),
    "clones, 1000 copies 2 deep": ("svg", lambda: clones(2, 1000)),
    "clones, each in its own colour": ("svg", lambda: clones(9, 50, recoloured)),
    "clones, each clipped": ("svg", lambda: clones(9, 10, lambda *_: 'clip-path="url(#c)"')),
    "clones, each placed by its own size": ("svg", lambda: clones(9, 10, lambda *_: BY_OWN_BOX)),
    "an array of 10,000 lines": ("dxf", lambda: dxf(partial(array, 100))),
    "an array of 240,100 lines": ("dxf", lambda: dxf(partial(array, 490))),
}


def checked(design: Path) -> tuple[float, float, float, str]:
    """Seconds from start to exit and on a processor, peak megabytes, and the outcome."""
    start = time.perf_counter()
    command = [CENTRODE, "check", design]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        assert child.stdout is not None
        printed = b" ".join(child.stdout.read().split()).decode()
        _, status, usage = os.wait4(child.pid, 0)
    if status and "points, counting every copy" not in printed:
        raise ChildProcessError(printed)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    busy = usage.ru_utime + usage.ru_stime
    return time.perf_counter() - start, busy, megabytes, "refused" if status else "built"


if __name__ == "__main__":
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    print(
        "\n| Drawing | Outcome | Time | On a processor | Memory |\n| --- | --- | --- | --- | --- |"
    )
    with TemporaryDirectory() as scratch:
        design = Path(scratch, "design.toml")
        for name, (suffix, text) in DRAWINGS.items():
            design.with_name(f"shape.{suffix}").write_text(text(), encoding="utf-8")
            design.write_text(
                'format = 1\nkind = "gear-train"\n'
                f'gears = [{{ curve = {{ type = "outline", file = "shape.{suffix}" }} }}, {{}}]\n'
            )
            *times, peaks, outcomes = zip(*(checked(design) for _ in range(3)), strict=True)
            medians = (f"{median(seconds):.2f} s" for seconds in times)
            cells = name, outcomes[0], *medians, f"{max(peaks):.0f} MB"
            print(f"| {' | '.join(cells)} |", flush=True)
    print("Target: a refusal within 2 s and 500 MB.")
