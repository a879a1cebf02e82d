"""The work behind each request. A design sees only the files that came with it."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any

from centrode.export.cutting.svg_files import line_data, picture
from centrode.export.formats import chosen_formats, render
from centrode.export.views.html_files import findings
from centrode.export.views.scene import scene
from centrode.geometry.model.errors import DesignError
from centrode.pipelines.design import limits
from centrode.pipelines.design.base import Design
from centrode.pipelines.design.loading import parse
from centrode.pipelines.output.preparing import prepared
from centrode.pipelines.proving import build, sketch
from centrode.pipelines.reading.text import require_size


def base_name(path: str) -> str:
    """A file's name without its folders, on any system."""
    return re.split(r"[/\\]", path)[-1]


def design_from(text: str, files: Mapping[str, bytes]) -> Design:
    """The design of this text, which can read these files and no others."""

    def read(name: str) -> bytes:
        if base_name(name) not in files:
            raise DesignError(f"drop the file {base_name(name)} onto this page.")
        require_size(name, len(files[base_name(name)]), limits.DATA_BYTES)
        return files[base_name(name)]

    return parse(text, read)


def sketched(text: str, files: Mapping[str, bytes]) -> list[str]:
    """Its pitch curves, as SVG paths."""
    design = design_from(text, files)
    return [line_data(curve, closed=False) for curve in sketch(design)]


def reported(text: str, files: Mapping[str, bytes]) -> dict[str, Any]:
    """All that the page shows of a build."""
    result = build(design_from(text, files))
    return {"scene": scene(result), "findings": findings(result), "ok": result.ok}


def thumbnail(text: str, files: Mapping[str, bytes]) -> str:
    """The assembly as SVG."""
    return picture(build(design_from(text, files)))


def archive(text: str, files: Mapping[str, bytes], formats: Sequence[str]) -> bytes:
    """A build's files as a zip."""
    chosen, data = chosen_formats(formats), io.BytesIO()
    result = prepared(build(design_from(text, files)), chosen)
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in render(result, chosen):
            bundle.writestr(name, content)
    return data.getvalue()
