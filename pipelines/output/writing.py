"""Writes a result to its output folder."""

import os
from collections.abc import Iterable
from pathlib import Path

from centrode.export.formats import DEFAULT_FORMATS, chosen_formats, render
from centrode.geometry.model.result import Result
from centrode.pipelines.output.folder import replace_files


def write(
    result: Result,
    folder: str | os.PathLike[str],
    formats: Iterable[str] = DEFAULT_FORMATS,
    *,
    force: bool = False,
) -> list[Path]:
    """Write all the files or none, and return their paths.

    A result that is not `ok` gets its reports only, unless `force` is set. Nor is a file
    replaced that no build wrote, unless forced; and one that the design reads, never.
    Raises OutputError, with the folder unchanged, if they cannot be written.
    """
    files = render(result, chosen_formats(formats), force=force)
    return replace_files(Path(folder), files, "build", force=force, inputs=result.inputs)
