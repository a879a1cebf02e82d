"""Disc cams and conjugate pairs, with or without elastic rings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrode.geometry.arrays import Floats, Points
from centrode.geometry.model.check import Check
from centrode.geometry.model.parts import Assembly, Body, Part, Shaft, Track, lifted
from centrode.geometry.model.result import Plot, Result, Series, cycle_plot, input_rows
from centrode.geometry.motion.cam_profile import Arm
from centrode.pipelines.cams.design import Cam, Oscillating
from centrode.pipelines.cams.follower import follower_bodies, level_of
from centrode.pipelines.cams.layout import CamLayout, lay_out
from centrode.pipelines.cams.motion import motion_of
from centrode.pipelines.cams.parts import cam_pieces
from centrode.pipelines.cams.play import four_bar_play, rubber_play
from centrode.pipelines.cams.profiles import discs_of
from centrode.pipelines.cams.rollers import Rolling
from centrode.pipelines.making.tool_reach import tool_checks

_RATES = {"speed": "s", "acceleration": "s²", "jerk": "s³"}


def sketch(design: Cam) -> list[Points]:
    """The profiles."""
    around = np.linspace(0, 2 * np.pi, 361)
    return [disc.profile.trace(0, around)[0] for disc in discs_of(design, motion_of(design))]


def prove(design: Cam) -> Result:
    """Draws each cam's pieces, and runs its roller round them."""
    layout, rows = lay_out(design), input_rows()
    inputs, checks = np.radians(rows), list(layout.checks)
    rubber, four_bar = rubber_play(design, layout, rows), four_bar_play(design.four_bar, rows)
    bodies, rollings = list[Body](), list[Rolling]()
    for index, disc in enumerate(layout.discs):
        pieces, walls = cam_pieces(design, layout, disc)
        bodies += [Body(p, Track.turning(inputs), lifted(level_of(design, index))) for p in pieces]
        rollings.append(Rolling(disc, pieces[0].outline, 2 * design.tolerance))
        checks += [*rollings[-1].checks(), *walls]
    parts = tuple(body.part for body in bodies)
    checks += _tool_checks(design, parts, rollings)
    figures = _figures(design, layout, rollings) | rubber.figures | four_bar.figures
    if design.four_bar and not design.elastic:
        figures["reed_play_deg"] = figures["four_bar_play_deg"]
    motion = {
        "input_deg": rows,
        **{f"{part.name}_deg": rows for part in parts},
        **_follower_columns(design, layout, inputs),
    }
    position, *plots = _plots(design, layout, rollings)
    shafts = [Shaft("cam", 0j)]
    if isinstance(design.follower, Oscillating):
        shafts.append(Shaft("lever", complex(design.follower.pivot_distance)))
    follower = follower_bodies(design, layout.discs, layout.motion.lift(inputs)[0])
    return Result(
        design.kind,
        design.name,
        parts=parts,
        figures=figures,
        checks=tuple(checks),
        motion=motion | rubber.columns | four_bar.columns,
        assembly=Assembly((*bodies, *follower)),
        tolerance=design.tolerance,
        rpm=design.drive.rpm,
        units={"strain_for_wanted_play": "", "four_bar_strain_for_wanted_play": ""},
        plots=(*(rubber.plots or [position]), *plots, *four_bar.plots),
        shafts=tuple(shafts),
        scopes={"centre_distance": "cam / lever"} if design.swings else {},
    )


def _tool_checks(design: Cam, parts: Sequence[Part], rollings: Sequence[Rolling]) -> list[Check]:
    """The rollers judge the working faces. Rings must also drop into each other."""

    def gouge(cut: Sequence[Part]) -> float:
        outlines = {part.name: part.outline for part in cut}
        return max(replace(r, outline=outlines[r.disc.name]).gouge[0] for r in rollings)

    if not design.elastic:
        return tool_checks(design, parts, gouge, 2 * design.tolerance)
    names = [rolling.disc.name for rolling in rollings]
    discs = [replace(part, holes=()) for part in parts if part.name in names]
    return [
        *tool_checks(design, discs, gouge, 2 * design.tolerance),
        *tool_checks(design, parts, subject="rings"),
    ]


def _figures(design: Cam, layout: CamLayout, rollings: Sequence[Rolling]) -> dict[str, float]:
    discs = layout.discs
    figures = {
        "pressure_angle_max_deg": float(np.degrees(max(disc.steepest[0] for disc in discs))),
        "curvature_radius_min": min(disc.tightest[0] for disc in discs),
        "radius_max": max(disc.largest[0] for disc in discs),
    }
    if isinstance(design.follower, Oscillating):
        figures["centre_distance"] = float(design.follower.pivot_distance)
    rests = [f.profile.follower.rest for f in discs if isinstance(f.profile.follower, Arm)]
    if len(rests) == 2:
        figures["arm_spread_deg"] = float(np.degrees(rests[1] - rests[0]))
    return figures | {
        "roller_gap_max": max(rolling.gap[0] for rolling in rollings),
        "roller_gouge_max": max(rolling.gouge[0] for rolling in rollings),
    }


def _follower_columns(design: Cam, layout: CamLayout, inputs: Floats) -> dict[str, Floats]:
    """Position, then its three rates in time. A lever's angle counts counter-clockwise."""
    rates = layout.motion.lift(inputs) * (design.drive.rpm * np.pi / 30) ** np.arange(4)[:, None]
    if design.swings:
        names = ["lever_deg", *(f"lever_{rate}" for rate in _RATES)]
        return dict(zip(names, (-np.degrees(rates[0]), *-rates[1:]), strict=True))
    return dict(zip(["slide_position", *(f"slide_{rate}" for rate in _RATES)], rates, strict=True))


def _plots(design: Cam, layout: CamLayout, rollings: Sequence[Rolling]) -> list[Plot]:
    """The follower's position comes first."""
    inputs = layout.motion.plotted
    shown, (position, *rates) = (
        np.degrees(inputs),
        _follower_columns(design, layout, inputs).values(),
    )
    follower, unit = ("lever", "rad") if design.swings else ("slide", "mm")
    pressures = {f.name: np.degrees(f.profile.contact(inputs).pressure_angle) for f in layout.discs}
    gaps = tuple(Series(r.disc.name, np.degrees(r.poses), 1000 * r.gaps) for r in rollings)
    return [
        cycle_plot(f"The {follower}", "°" if design.swings else "mm", shown, {follower: position}),
        *(
            cycle_plot(name.capitalize(), f"{unit}/{per}", shown, {follower: rate})
            for (name, per), rate in zip(_RATES.items(), rates, strict=True)
        ),
        cycle_plot("Pressure angle", "°", shown, pressures),
        Plot("Roller's gap to the exported cam", "µm", gaps),
    ]
