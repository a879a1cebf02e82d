"""Puts what a pipeline has found into a result."""

from collections.abc import Iterable, Mapping

from centrode.geometry.arrays import Floats
from centrode.geometry.model.assembly import Assembly, Body, Shaft
from centrode.geometry.model.check import Check
from centrode.geometry.model.figure import Figure
from centrode.geometry.model.parts import Part
from centrode.geometry.model.result import Plot, Result, Table
from centrode.pipelines.design.base import Design


def result_of(
    design: Design,
    *,
    rpm: float,
    parts: Iterable[Part],
    bodies: Iterable[Body],
    shafts: Iterable[Shaft],
    figures: Iterable[Figure],
    checks: Iterable[Check],
    motion: Mapping[str, Floats],
    outputs: Iterable[str],
    plots: Iterable[Plot] = (),
    tables: Iterable[Table] = (),
    traced: Iterable[str] = (),
    period_deg: float | None = 360,
) -> Result:
    """`Result` says what each of these is. The rest comes from the design."""
    return Result(
        kind=design.kind,
        name=design.name,
        parts=tuple(parts),
        figures={},
        checks=tuple(checks),
        motion=motion,
        assembly=Assembly(tuple(bodies)),
        tolerance=design.tolerance,
        rpm=rpm,
        plots=tuple(plots),
        tables=tuple(tables),
        cutting=design.cutting.settings(),
        shafts=tuple(shafts),
        outputs=tuple(outputs),
        traced=tuple(traced),
        period_deg=period_deg,
    ).with_figures(figures)
