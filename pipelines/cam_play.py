"""The reed's elastic play: from the designed cam's rubber, or from a given four-bar."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import brentq

from centrode.geometry.arrays import Floats
from centrode.geometry.elastic import FourBar, cam_play
from centrode.geometry.errors import InfeasibleError
from centrode.geometry.result import Plot, Series
from centrode.pipelines.cam_layout import CamLayout, lift_unit
from centrode.pipelines.design.cam import Cam, FourBarSpec

_GREATEST_STRAIN = 0.5


@dataclass(frozen=True, eq=False)
class Play:
    figures: dict[str, float] = field(default_factory=dict)
    columns: dict[str, Floats] = field(default_factory=dict)
    plots: list[Plot] = field(default_factory=list)


def rubber_play(design: Cam, layout: CamLayout, rows: Floats, name: str, position: Floats) -> Play:
    """`position` is the follower's, in the motion table's column `name`."""
    spec, cam, unit = design.elastic, layout.profiles[0], lift_unit(design)
    if spec is None:
        return Play()
    band = cam_play(cam, np.radians(rows), spec.strain * spec.rubber) / unit
    if np.isnan(band).any():
        raise InfeasibleError(
            f"At input {rows[np.isnan(band).argmax()]:g}° the lever cannot follow so great a "
            "squeeze. Lower elastic.strain."
        )
    beat = layout.fine[[layout.motion(layout.fine)[0].argmax()]]

    def at_beat(strain: float) -> float:
        return float(cam_play(cam, beat, strain * spec.rubber)[0]) / unit

    suffix = "_deg" if design.swings else ""
    figures = {f"reed_play{suffix}": at_beat(spec.strain)}
    if spec.wanted_play:
        strain = _strain_for(at_beat, spec.wanted_play, "elastic")
        figures |= {
            "squeeze_for_wanted_play": strain * spec.rubber,
            "strain_for_wanted_play": strain,
        }
    stem = name.removesuffix("_deg")
    columns = {
        f"play{suffix}": band,
        f"{stem}_low{suffix}": position - band,
        f"{stem}_high{suffix}": position + band,
    }
    return Play(
        figures,
        columns,
        [
            _band_plot(
                "The reed within its elastic band",
                "°" if design.swings else "mm",
                rows,
                position,
                band,
            )
        ],
    )


def four_bar_play(spec: FourBarSpec | None, rows: Floats) -> Play:
    if spec is None:
        return Play()
    linkage, angles = FourBar(spec.crank, spec.coupler, spec.rocker, spec.frame), np.radians(rows)
    swing = np.degrees(linkage.rocker_angle(angles))
    band = np.degrees(linkage.play(angles, spec.coupler_strain, spec.rocker_strain))
    if np.isnan(swing + band).any() or spec.crank >= min(spec.coupler, spec.rocker, spec.frame):
        longest = min(
            spec.coupler + spec.rocker - spec.frame, spec.frame - abs(spec.coupler - spec.rocker)
        )
        where = (
            f" at crank angle {rows[np.isnan(swing + band).argmax()]:g}°"
            if np.isnan(swing + band).any()
            else ""
        )
        cure = (
            f"Its crank must be the shortest link and under {longest:g} mm, less what the strain "
            "takes."
            if longest > 0
            else "Its coupler and rocker do not span the frame."
        )
        raise InfeasibleError(f"The four_bar cannot turn{where}. {cure}")
    ends = linkage.dead_centres()
    # With both strains given, the wanted play keeps their proportion.
    larger = max(spec.coupler_strain, spec.rocker_strain)
    shares = (spec.coupler_strain / larger, spec.rocker_strain / larger) if larger else (1, 0)

    def at_beat(strain: float) -> float:
        return float(np.degrees(linkage.play(ends[:1], shares[0] * strain, shares[1] * strain))[0])

    figures = {
        "four_bar_swing_rad": float(np.ptp(linkage.rocker_angle(ends))),
        "four_bar_play_deg": at_beat(larger),
    }
    if spec.wanted_play:
        figures["four_bar_strain_for_wanted_play"] = _strain_for(
            at_beat, spec.wanted_play, "four_bar"
        )
    columns = {"four_bar_angle": swing, "four_bar_play": band}
    return Play(
        figures,
        columns,
        [_band_plot("The four-bar's rocker within its elastic band", "°", rows, swing, band)],
    )


def _strain_for(play: Callable[[float], float], wanted: float, table: str) -> float:
    strains = np.linspace(0, _GREATEST_STRAIN, 51)
    plays = np.array([play(strain) for strain in strains])
    if not (plays >= wanted).any():
        raise InfeasibleError(
            f"No strain up to {_GREATEST_STRAIN} gives a play of {wanted:g}: "
            f"{table}.wanted_play can be {np.nanmax(plays):.3g} at most."
        )
    above = int(np.argmax(plays >= wanted))
    return float(brentq(lambda strain: play(strain) - wanted, strains[above - 1], strains[above]))


def _band_plot(title: str, unit: str, rows: Floats, middle: Floats, half: Floats) -> Plot:
    edges = (
        Series("upper", rows, middle + half, "dashed"),
        Series("lower", rows, middle - half, "dashed"),
    )
    return Plot(title, unit, (Series("rigid", rows, middle), *edges))
