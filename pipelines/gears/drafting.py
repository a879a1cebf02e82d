"""What a gear's drawing says of it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrode.geometry.arrays import Points, dot
from centrode.geometry.contour import Contour
from centrode.geometry.model.figure import Figure
from centrode.geometry.model.parts import Drafting, Part
from centrode.geometry.rack import RackCurve, RackStage
from centrode.pipelines.advice import rounded_down
from centrode.pipelines.gears.checks.teeth import shift_of
from centrode.pipelines.gears.design import Geared
from centrode.pipelines.gears.sizing import Layout
from centrode.toothing.shaper import Shaper


def drafted(part: Part, design: Geared, shaper: Shaper, meshes: Sequence[Sequence[Figure]]) -> Part:
    """With its tolerances: the shop's own, or else half of what binds its meshes for each."""
    if making := design.making:
        outline, centres, why = making.outline, making.centres, "as the design's making gives"
    else:
        gap, margin = (
            min(figure.value for figures in meshes for figure in figures if figure.stem == stem)
            for stem in ("clearance_min", "centre_margin")
        )
        # Two outlines that are over close a gap twice as fast.
        outline, centres = rounded_down(max(gap, 0) / 4, 2), rounded_down(margin / 2, 2)
        why = "what the backlash allows"
    curve = shaper.curve
    drafting = Drafting(
        along=curve.way if isinstance(curve, RackCurve) else 1,
        module=shaper.form.module,
        has_back=isinstance(curve, RackCurve),
        allowed=outline,
        why_allowed=why,
        shop_holds=making.outline if making else None,
        centres=centres,
    )
    return replace(
        part, drafting=drafting, notes={**part.notes, "Centres within": f"±{centres:g} mm"}
    )


def tooth_notes(layout: Layout, shaper: Shaper) -> dict[str, str]:
    """Of its teeth."""
    return {
        "Teeth": f"{len(shaper.tooth_chainages)}{', internal' if shaper.curve.sense < 0 else ''}",
        "Module": f"{layout.module:.4f} mm",
        "Pressure angle": f"{np.degrees(shaper.form.pressure_angle):g}°, {shaper.form.method}",
        **({"Profile shift": shift_of(shaper)} if shaper.shifts.any() else {}),
        "Cutter": f"{shaper.cutter.teeth} teeth",
        "Backlash of the pair": f"{layout.size.backlash:g} mm",
    }


def place_notes(layout: Layout, index: int, outline: Contour, pitch: Points) -> dict[str, str]:
    """Of its size, and of where it stands."""
    stages, radii = layout.train.stages[max(index - 1, 0) : index + 1], np.abs(pitch)
    if isinstance(curve := layout.train.curves[index], RackCurve):
        back = stages[0].centre_distance + dot(1j * curve.way, outline.points).max()
        return {"Back to pinion's axis": f"{back:.3f} mm"}
    apart = [f"{s.centre_distance:.3f}" for s in stages if not isinstance(s, RackStage)]
    return {
        "Pitch radius": f"{radii.min():.3f} to {radii.max():.3f} mm",
        **({"Centre distance": f"{' and '.join(apart)} mm"} if apart else {}),
    }
