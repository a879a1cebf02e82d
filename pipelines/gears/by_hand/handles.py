"""The handles of a train: its shafts, its drawing's pivot, and the speeds that are wanted."""

from collections.abc import Iterator

from centrode.geometry.model.handle import Handle, Slide
from centrode.geometry.model.result import Result
from centrode.pipelines.curves.handles import pivot_handle, wish_handles
from centrode.pipelines.design import curves
from centrode.pipelines.gears.design import GearTrain
from centrode.pipelines.gears.sizing import CURVE_KEY


def handles(design: GearTrain, result: Result) -> Iterator[Handle]:
    """A compound gear's own curve has none: the plots are against another shaft's angle."""
    first, mate, name = design.gears[0], design.gears[1], design.gear_names[1]
    if isinstance(first.curve, curves.Speeds):
        speeds = next(p for p in result.plots if name in (p.series[0].part, p.series[0].name))
        column, unit = ("position", "mm") if mate.rack else ("deg", "°")
        travel = result.motion[f"{name}_{column}"]
        yield from wish_handles(first.curve, CURVE_KEY, speeds, name, travel, unit)
    if isinstance(first.curve, curves.Outline):
        yield pivot_handle(design, first.curve, CURVE_KEY, result.parts[0])
    for index, gear in enumerate(design.gears):
        if index and not (gear.compound or gear.rack):
            before, own = result.parts[index - 1 : index + 1]
            turned = Slide(
                f"gears.{index}.direction", gear.direction, 1j, bool(gear.given("direction"))
            )
            slides = _distance(design, index, abs(own.centre - before.centre)), turned
            yield Handle(f"Shaft of {own.name}", own.centre, 0.5 + 1j, slides, about=before.centre)


def _distance(design: GearTrain, index: int, now: float) -> Slide:
    """One key scales a whole row, so that key is moved wherever it stands."""
    starts = [k for k, gear in enumerate(design.gears) if gear.compound or not k]
    start = max(k for k in starts if k < index)
    stop = min((k for k in starts if k > index), default=len(design.gears))
    typed = {
        f"gears.{k}.centre_distance": design.gears[k].centre_distance for k in range(start, stop)
    }
    typed[f"gears.{start}.curve.centre_distance"] = getattr(
        design.gears[start].curve, "centre_distance", None
    )
    for key, value in typed.items():
        if value:
            return Slide(key, value, value / now)
    return Slide(f"gears.{index}.centre_distance", round(2 * now) / 2, 1, given=False)
