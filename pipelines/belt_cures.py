"""Changes that may mend a belt drive that is refused, best first."""

from collections.abc import Iterator, Sequence

import numpy as np

from centrode.geometry.errors import Change
from centrode.pipelines.advice import rounded_up
from centrode.pipelines.design.belt import BeltDrive


def spread_out(design: BeltDrive, radius: float, apart: float) -> Iterator[Change]:
    """Centres that stand `apart` or more, with the tensioner well off the line of the others."""
    driver, driven, tensioner = (
        complex(*part.centre) for part in (design.driver, design.driven, design.tensioner)
    )
    distance = abs(driven - driver)
    along = (driven - driver) / distance if distance else 1
    seen = (tensioner - driver) / along
    digits = 1 - int(np.floor(np.log10(radius)))

    def typed(place: complex) -> list[float]:
        centre = driver + place * along
        return [round(centre.real, digits) + 0.0, round(centre.imag, digits) + 0.0]

    for room in (apart + 0.1 * radius, apart + radius):
        base, change = max(distance, room), dict[str, object]()
        if distance < room:
            change["driven.centre"] = typed(base)
        if min(abs(seen), abs(seen - base)) < room or abs(seen.imag) < max(room, abs(seen)) / 2:
            height = np.copysign(max(room, base / 2, abs(seen.imag)), seen.imag)
            change["tensioner.centre"] = typed(complex(np.clip(seen.real, 0, base), height))
        if change:
            yield change


def other_belts(design: BeltDrive, roam: float, counts: Sequence[int]) -> Iterator[Change]:
    """These counts of teeth in place of a stock belt's; or the nearest belt, and room to roam."""
    further = {"tensioner.roam": rounded_up(roam, 2)}
    if design.belt.teeth:
        yield from ({"belt.teeth": count} for count in counts)
        yield {"belt.teeth": None} | further
    else:
        yield further
