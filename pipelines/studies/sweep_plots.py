"""What a sweep keeps of each design, and the plots that set them side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from centrode.export.wording import shown
from centrode.geometry.model.check import Status
from centrode.geometry.model.figure import Figure
from centrode.geometry.model.result import Plot, Result, Series

Cells: TypeAlias = tuple[str | float, ...]

# More of any of these would crowd the page, and swell it.
_PLOTS_OVERLAID, _CURVES_A_PLOT, _POINTS_A_CURVE = 3, 12, 800


@dataclass(frozen=True)
class Outcome:
    """`chosen` holds the value of each swept key; `reason` is empty if the design works."""

    chosen: Cells
    reason: str
    figures: dict[str, float] = field(default_factory=dict)
    described: Mapping[str, Figure] = field(default_factory=dict)
    plots: tuple[Plot, ...] = ()
    warnings: str = ""

    @classmethod
    def of(cls, chosen: Cells, reason: str, result: Result) -> "Outcome":
        """Keeps little enough of a result to send it between processes."""
        figures = {name: round(value, 9) for name, value in result.figures.items()}
        plots = tuple(map(_first_curve, result.plots[:_PLOTS_OVERLAID]))
        return cls(chosen, reason, figures, result.described, plots, listed(result, "warn"))

    @property
    def ok(self) -> bool:
        """Whether it was built, and no check fails."""
        return not self.reason


def listed(result: Result, status: Status) -> str:
    """The checks of this status, in one cell."""
    return " ".join(f"{c.name}: {c.message}" for c in result.checks if c.status == status)


def side_by_side(keys: Sequence[str], outcomes: Sequence[Outcome]) -> list[Plot]:
    """The designs' own first plots, with a curve for each design; dashed if it fails."""
    moving = [outcome for outcome in outcomes if outcome.plots]
    plots: dict[str, Plot] = {}
    for outcome in moving[:: max(1, -(-len(moving) // _CURVES_A_PLOT))]:
        label = _label(keys, outcome.chosen) + (
            " (fails)" if not outcome.ok else " (warns)" * bool(outcome.warnings)
        )
        for plot in outcome.plots:
            curve = replace(plot.series[0], name=label, style="line" if outcome.ok else "dashed")
            before = plots[plot.title].series if plot.title in plots else ()
            plots[plot.title] = replace(plot, series=(*before, curve))
    return list(plots.values())


def trends(keys: Sequence[str], outcomes: Sequence[Outcome], figures: Sequence[str]) -> list[Plot]:
    """Each figure against the first key that takes numbers, a curve for each choice of the rest."""
    numeric = (
        k for k in range(len(keys)) if not any(isinstance(o.chosen[k], str) for o in outcomes)
    )
    along = next(numeric, None)
    others = [k for k in range(len(keys)) if along not in (k, None)]
    x = np.array([row if along is None else o.chosen[along] for row, o in enumerate(outcomes, 1)])
    labels = np.array(
        [_label([keys[k] for k in others], [o.chosen[k] for k in others]) for o in outcomes]
    )
    ok, order = np.array([o.ok for o in outcomes]), np.argsort(x, kind="stable")
    described = {name: f for outcome in outcomes for name, f in outcome.described.items()}
    plots = []
    for name in figures:
        y = np.array([outcome.figures.get(name, np.nan) for outcome in outcomes], float)
        series = []
        for label in list(dict.fromkeys(labels.tolist()))[:_CURVES_A_PLOT]:
            rows = order[labels[order] == label]
            series.append(Series(label, x[rows], np.where(ok, y, np.nan)[rows], "marked"))
        failed = ~ok & np.isfinite(y)
        if failed.any():
            series.append(Series("fails", x[failed], y[failed], "dots"))
        axis = "Row" if along is None else keys[along]
        plots.append(Plot(described[name].label, described[name].unit, tuple(series), axis))
    return plots


def _first_curve(plot: Plot) -> Plot:
    first = plot.series[0]
    is_one_of_several = len(plot.series) > 1 and first.name.lower() != plot.title.lower()
    return replace(
        plot,
        title=f"{plot.title}: {first.name}" if is_one_of_several else plot.title,
        series=(Series("", first.x, first.y).thinned(_POINTS_A_CURVE),),
    )


def _label(keys: Sequence[str], chosen: Sequence[str | float]) -> str:
    pairs = zip(keys, chosen, strict=True)
    return ", ".join(f"{key.rpartition('.')[2]} = {shown(value)}" for key, value in pairs)
