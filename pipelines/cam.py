"""Disc cams and conjugate pairs, with or without elastic rings."""

from collections.abc import Sequence

import numpy as np

from centrode.geometry.arrays import Floats, Points, turn
from centrode.geometry.cam_profile import Arm, CamProfile
from centrode.geometry.check import Check, judge
from centrode.geometry.contour import Contour
from centrode.geometry.parts import Assembly, Body, Part, Track, lifted
from centrode.geometry.result import Result, cycle_plot, input_rows
from centrode.pipelines.cam_layout import NAMES, CamLayout, lay_out
from centrode.pipelines.cam_parts import cam_pieces, follower_bodies, level_of
from centrode.pipelines.cam_play import four_bar_play, rubber_play
from centrode.pipelines.design.cam import Cam, Oscillating
from centrode.pipelines.tool_reach import tool_checks
from centrode.toothing.proximity import near_contacts

_JAMMED = 70  # degrees of pressure angle


def sketch(design: Cam) -> list[Points]:
    return [
        profile.trace(0, np.linspace(0, 2 * np.pi, 361))[0] for profile in lay_out(design).profiles
    ]


def build(design: Cam) -> Result:
    layout, rows = lay_out(design), input_rows()
    figures, checks = _profile_checks(design, layout)
    poses, spinning = layout.fine[::4], Track.turning(np.radians(rows))
    bodies, gaps = list[Body](), list[Floats]()
    for index, profile in enumerate(layout.profiles):
        pieces, walls = cam_pieces(design, layout, index)
        bodies += [Body(piece, spinning, lifted(level_of(design, index))) for piece in pieces]
        gaps.append(roller_gaps(pieces[0].outline, profile, poses))
        checks += [
            *_roller_checks(NAMES[index], profile, poses, gaps[-1], design.tolerance),
            *walls,
        ]
    parts = tuple(body.part for body in bodies)

    def gouge(cut: Sequence[Part]) -> float:
        outlines = [part.outline for part in cut if part.name in NAMES]
        return max(
            0.0,
            *(
                -roller_gaps(o, p, poses).min()
                for o, p in zip(outlines, layout.profiles, strict=True)
            ),
        )

    checks += tool_checks(design, parts, gouge, 2 * design.tolerance)
    figures |= {
        "roller_gap_max": max(0.0, float(np.max(gaps))),
        "roller_gouge_max": max(0.0, -float(np.min(gaps))),
    }

    lift = layout.motion(np.radians(rows))
    rates = (
        lift
        * (design.drive.rpm * np.pi / 30) ** np.arange(4)[:, None]
        * (-1 if design.swings else 1)
    )
    follower, unit = ("lever", "rad") if design.swings else ("slide", "mm")
    name, position = (
        ("lever_deg", np.degrees(rates[0])) if design.swings else ("slide_position", rates[0])
    )
    motion = {"input_deg": rows, **{f"{part.name}_deg": rows for part in parts}, name: position}
    rubber, four_bar = (
        rubber_play(design, layout, rows, name, position),
        four_bar_play(design.four_bar, rows),
    )
    plots = rubber.plots or [
        cycle_plot(f"The {follower}", "°" if design.swings else "mm", rows, {follower: position})
    ]
    for order, (quantity, per) in enumerate(
        (("speed", "s"), ("acceleration", "s²"), ("jerk", "s³")), 1
    ):
        motion[f"{follower}_{quantity}"] = rates[order]
        plots.append(
            cycle_plot(quantity.capitalize(), f"{unit}/{per}", rows, {follower: rates[order]})
        )
    pressures = [
        np.degrees(profile.contact(np.radians(rows)).pressure_angle) for profile in layout.profiles
    ]
    plots.append(cycle_plot("Pressure angle", "°", rows, dict(zip(NAMES, pressures, strict=False))))
    plots.append(
        cycle_plot(
            "Roller's gap to the exported cam",
            "µm",
            np.degrees(poses),
            {n: 1000 * g for n, g in zip(NAMES, gaps, strict=False)},
        )
    )
    figures |= rubber.figures | four_bar.figures
    if design.four_bar and not design.elastic:
        figures["reed_play_deg"] = figures["four_bar_play_deg"]
    return Result(
        design.kind,
        design.name,
        parts,
        figures,
        (*layout.checks, *checks),
        motion | rubber.columns | four_bar.columns,
        Assembly((*bodies, *follower_bodies(design, layout, lift[0]))),
        design.tolerance,
        design.drive.rpm,
        {"strain_for_wanted_play": "", "four_bar_strain_for_wanted_play": ""},
        (*plots, *four_bar.plots),
    )


def roller_gaps(outline: Contour, profile: CamProfile, angles: Floats) -> Floats:
    """The virtual prototype: the gap from the roller, where the motion puts it, to the contour."""
    centres = profile.follower.roller(profile.motion(angles)[0])[0] * turn(-angles)
    reach = profile.roller_radius / 20
    roller = Contour.circle(profile.roller_radius).in_quarters()
    contacts = near_contacts(
        outline, roller, np.ones_like(centres), centres, reach=reach, depth=10 * reach
    )
    gaps = np.full(len(angles), reach)
    np.minimum.at(gaps, contacts.pose, contacts.gap)
    return gaps


def _roller_checks(
    name: str, profile: CamProfile, poses: Floats, gaps: Floats, tolerance: float
) -> list[Check]:
    contact = profile.contact(poses)
    places = contact.roller - profile.roller_radius * contact.normal
    return [
        judge(
            f"roller_{kind}: {name}",
            max(0.0, error.max()),
            f"The roller {verb} by {max(0.0, error.max()):.4f} mm at most",
            "Use a smaller roller or a slower move there.",
            fail_above=2 * tolerance,
            input_deg=np.degrees(poses[error.argmax()]),
            place=complex(places[error.argmax()]),
        )
        for kind, verb, error in (("gap", "stands off", gaps), ("gouge", "digs in", -gaps))
    ]


def _profile_checks(design: Cam, layout: CamLayout) -> tuple[dict[str, float], list[Check]]:
    inputs, roller = np.degrees(layout.fine), design.follower.roller_radius
    limit = design.cam.max_pressure_angle or (35 if design.swings else 30)
    checks, steepest, tightest, largest = [], [], [], []
    for name, profile in zip(NAMES, layout.profiles, strict=False):
        contact = profile.contact(layout.fine)
        places = contact.roller - roller * contact.normal
        steep, tight = contact.pressure_angle.argmax(), contact.curvature.argmax()
        steepest.append(float(np.degrees(contact.pressure_angle[steep])))
        tightest.append(float(1 / contact.curvature[tight] - roller))
        largest.append(float(np.abs(places).max()))
        remedy = "Use a larger base_radius or a slower move."
        checks += [
            judge(
                f"pressure_angle: {name}",
                steepest[-1],
                f"The pressure angle reaches {steepest[-1]:.2f}°",
                remedy,
                fail_above=_JAMMED,
                warn_above=limit,
                input_deg=inputs[steep],
                place=complex(places[steep]),
            ),
            judge(
                f"undercut: {name}",
                tightest[-1],
                f"The profile's tightest radius is {tightest[-1]:.2f} mm",
                f"It is nearly pointed. {remedy}",
                warn_below=roller / 4,
                input_deg=inputs[tight],
                place=complex(places[tight]),
            ),
        ]
    figures = {
        "pressure_angle_max_deg": max(steepest),
        "curvature_radius_min": min(tightest),
        "radius_max": max(largest),
    }
    if isinstance(design.follower, Oscillating):
        room = design.follower.pivot_distance - max(largest)
        checks.append(
            judge(
                "pivot_clearance",
                room,
                f"The cam passes {room:.1f} mm from the lever's pivot",
                "Use a longer pivot_distance.",
                fail_below=0,
                warn_below=0.3 * roller,
            )
        )
    rests = [
        profile.follower.rest for profile in layout.profiles if isinstance(profile.follower, Arm)
    ]
    if len(rests) == 2:
        figures["arm_spread_deg"] = float(np.degrees(rests[1] - rests[0]))
    return figures, checks
