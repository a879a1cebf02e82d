"""The formats that can be written. Each is a module here with a function `files`."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import TYPE_CHECKING, TypeAlias

from centrode.geometry.errors import DesignError

if TYPE_CHECKING:
    from centrode.geometry.result import Result

Files: TypeAlias = Iterator[tuple[str, bytes]]

FORMATS = ("dxf", "step", "html", "gcode", "svg", "dxf-r12", "stl", "sldcrv", "pdf", "gif")
DEFAULT_FORMATS = ("dxf", "step", "html")
# Nothing can be made from these, so a failed design gets them too.
REPORT_FORMATS = ("html", "gif")


def chosen_formats(names: str | Iterable[str]) -> list[str]:
    """Accepts a list, or one text with commas; `all` stands for every format."""
    asked = [n.strip().lower() for n in (names.split(",") if isinstance(names, str) else names)]
    for name in asked:
        if name not in (*FORMATS, "all", ""):
            raise DesignError(
                f"{name!r} is unknown. Accepted: {', '.join(FORMATS)}, all.", "formats"
            )
    return [name for name in FORMATS if name in asked or "all" in asked]


def render(result: "Result", formats: Iterable[str], *, force: bool = False) -> Files:
    """Every file of a build, as its name and its bytes."""
    modules = [f for f in formats if result.ok or force or f in REPORT_FORMATS]
    for name in (*modules, "csv", "json"):
        yield from import_module(f"centrode.export.{name.replace('-', '_')}_files").files(result)
