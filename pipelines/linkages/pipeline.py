"""The loom batten: a pair of gears turns the crank of a six-bar linkage unevenly."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from centrode.geometry.arrays import Floats, Points, turn
from centrode.geometry.extremes import greatest
from centrode.geometry.model.assembly import Body, Shaft, Track
from centrode.geometry.model.figure import Figure
from centrode.geometry.model.result import Plot, Result, cycle_plot, input_rows
from centrode.pipelines.gears.cutting import cut_gears
from centrode.pipelines.gears.layout import layouts, pitch_curves
from centrode.pipelines.gears.parts import finish_gears
from centrode.pipelines.linkages.beats import Beats, eccentricity_plot, phase_plot
from centrode.pipelines.linkages.design import Batten
from centrode.pipelines.linkages.geared_crank import Placing, Running
from centrode.pipelines.linkages.links import link_bodies, links_of, pivot_checks, wall_checks
from centrode.pipelines.linkages.six_bar import linkage_of, transmission_checks
from centrode.pipelines.making.shafts import shaft_checks
from centrode.pipelines.making.tool_reach import tool_checks
from centrode.pipelines.results import result_of

_QUANTITIES = {"angle": "°", "speed": "rad/s", "acceleration": "rad/s²"}


def sketch(design: Batten) -> list[Points]:
    """The two pitch curves in place."""
    layout = next(layouts(design))
    placing = Placing(layout.train.stages[0])
    return [placing.own(curve - placing.stage.offset) for curve in pitch_curves(layout)]


def prove(design: Batten) -> Result:
    """Solves the linkage, cuts the gears, and runs the one on the other."""
    linkage, links = linkage_of(design), links_of(design)
    beats, cutout = Beats.of(linkage), cut_gears(design)
    placing, asked = Placing(cutout.layout.train.stages[0]), design.linkage.crank_phase
    phase = beats.best_phase(placing.ratio_at) if asked == "best" else float(np.radians(asked))
    running = Running(linkage, placing, phase, design.drive.rpm * np.pi / 30)
    gears = finish_gears(design, cutout, float(np.angle(placing.own(turn(phase)))))
    rows = input_rows(cutout.layout.cycle_deg)
    inputs, wheels = np.radians(rows), [placing.part(part) for part in gears.parts]
    plates = link_bodies(design, links, linkage, running.pose(inputs))
    bodies = [
        Body(part, Track.turning(placing.sense * gear.track.angles, part.centre))
        for part, gear in zip(wheels, gears.bodies, strict=True)
    ] + plates
    driver = Shaft(wheels[0].name, wheels[0].centre, design.gears[0].bore or 0)
    # A ring has no bore, but its crank still needs a shaft.
    crank = Shaft(wheels[1].name, wheels[1].centre, design.gears[1].bore or 0)
    pivots = [
        Shaft("rocker", linkage.rocker_pivot, links[0].pin),
        Shaft("batten", linkage.batten_pivot, links[0].pin),
    ]
    return result_of(
        design,
        rpm=design.drive.rpm,
        parts=[body.part for body in bodies],
        bodies=bodies,
        shafts=[driver, crank, *pivots],
        figures=[
            *_figures(running, beats, inputs),
            *cutout.layout.sizes,
            cutout.layout.distances[0].of(design.pair_names[0]),
            *gears.worst_mesh,
            *gears.worst_teeth,
        ],
        checks=[
            *map(placing.check, gears.checks),
            *transmission_checks(linkage, running.input_deg),
            *wall_checks(design, links),
            *pivot_checks(links, linkage, wheels),
            # The crank's shaft must end at the crank, as the coupler passes over it.
            *shaft_checks(
                [*product([driver], bodies), (crank, bodies[0]), *product(pivots, plates)], rows
            ),
            *tool_checks(design, [body.part for body in plates], subject="links"),
        ],
        motion=_columns(running, bodies, rows),
        outputs=["batten"],
        plots=[*_plots(design, running, beats, rows), *gears.plots],
        period_deg=_period_deg(running, cutout.layout.cycle_deg),
    )


def _columns(running: Running, bodies: list[Body], rows: Floats) -> dict[str, Floats]:
    columns = {
        "input_deg": rows,
        **{f"{body.part.name}_deg": np.degrees(body.track.angles) for body in bodies},
        "ratio_1": running.ratio(np.radians(rows)),
    }
    for name, (shaped, steady) in _swings(running, np.radians(rows)).items():
        columns |= {f"batten_{name}": shaped, f"batten_{name}_round": steady}
    return columns


def _plots(design: Batten, running: Running, beats: Beats, rows: Floats) -> Iterator[Plot]:
    inputs, phase, omega = np.radians(rows), running.phase, running.omega
    yield from _swing_plots(running, running.resolving(inputs))
    yield phase_plot(beats, running.placing.ratio_at, phase, omega, _round_beat(running, beats))
    if abs(running.mean_ratio - 1) < 1e-6:
        yield eccentricity_plot(design, beats, phase, omega)
    yield cycle_plot("Speed ratio", "", rows, {"crank over driver": running.ratio(inputs)})


def _period_deg(running: Running, shown_deg: float) -> float | None:
    """A long cycle of round gears is not shown whole, but their linkage repeats with its crank."""
    crank_turns = running.mean_ratio * shown_deg / 360
    if abs(crank_turns - round(crank_turns)) < 1e-6:
        return shown_deg
    return 360 / running.mean_ratio if crank_turns > 1 else None


def _figures(running: Running, beats: Beats, inputs: Floats) -> list[Figure]:
    linkage, phase, round_beat = running.linkage, running.phase, _round_beat(running, beats)
    beat = float(beats.hardest(running.placing.ratio_at, np.array([phase]))[0]) * running.omega**2
    peak = greatest(lambda at: np.abs(running.swing(at).acceleration), running.resolving(inputs))
    return [
        Figure("crank_phase", np.degrees(phase) % 360, "°"),
        Figure("batten_min", np.degrees(linkage.least(lambda pose: pose.batten.angle)[0]), "°"),
        Figure("batten_max", -np.degrees(linkage.least(lambda pose: -pose.batten.angle)[0]), "°"),
        Figure("acceleration_max", peak[0], "rad/s²"),
        Figure("beat_acceleration_max", beat, "rad/s²", worse="lower"),
        Figure("round_beat_acceleration_max", round_beat, "rad/s²"),
        Figure("beat_gain", beat / round_beat, "", worse="lower"),
    ]


def _round_beat(running: Running, beats: Beats) -> float:
    """The hardest beat that round gears would give."""
    return float(beats.sharpness.max()) * (running.mean_ratio * running.omega) ** 2


def _swings(running: Running, inputs: Floats) -> dict[str, tuple[Floats, Floats]]:
    """Each quantity in its unit, with these gears and with round ones."""
    shaped, steady = (
        swing._replace(angle=np.degrees(swing.angle))
        for swing in (running.swing(inputs), running.round_swing(inputs))
    )
    return dict(zip(_QUANTITIES, zip(shaped, steady, strict=True), strict=True))


def _swing_plots(running: Running, inputs: Floats) -> list[Plot]:
    return [
        cycle_plot(
            f"Batten {name}",
            _QUANTITIES[name],
            np.degrees(inputs),
            {"these gears": shaped, "round gears": steady},
        )
        for name, (shaped, steady) in _swings(running, inputs).items()
    ]
