"""Binary STL, for printing."""

from functools import partial

from centrode.export.cad.solids import solid_of, written_by
from centrode.export.formats import Files
from centrode.geometry.model.errors import OutputError
from centrode.geometry.model.result import Result

_FINEST = 0.005  # mm; no printer resolves less


def files(result: Result) -> Files:
    """One for each part."""
    for part in result.parts:
        solid = solid_of(part, result.tolerance).copy()
        deviation = max(result.tolerance, _FINEST)
        save = partial(solid.exportStl, tolerance=deviation, angularTolerance=0.5, relative=False)
        data = written_by(save, ".stl")
        if len(data) != 84 + 50 * int.from_bytes(data[80:84], "little"):
            raise OutputError("The STL file was cut short. Is the disk for temporary files full?")
        yield f"{part.name}.stl", data
