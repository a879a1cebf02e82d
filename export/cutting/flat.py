"""The outlines that go to a cutting shop."""

from collections.abc import Iterator

from centrode.geometry.machining.toolpath import compensated
from centrode.geometry.model.parts import Part
from centrode.geometry.model.result import Result


def flat_parts(result: Result) -> Iterator[tuple[str, Part]]:
    """Each flat part at true size and, where there is a kerf, its compensated twin."""
    for part in result.parts:
        if part.is_flat:
            yield part.name, part
            if result.cutting.kerf:
                yield f"{part.name}.kerf", compensated(part, result.cutting.kerf)
