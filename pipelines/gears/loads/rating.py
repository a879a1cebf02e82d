"""Holds the stresses against what the materials bear, for the life that is asked."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from centrode.geometry.arrays import Floats
from centrode.geometry.model.check import Check
from centrode.geometry.model.errors import Change
from centrode.geometry.model.material import Strength
from centrode.pipelines.advice import rounded_down, rounded_up
from centrode.pipelines.design.loads import Duty
from centrode.pipelines.gears.closed import tooth_step
from centrode.pipelines.gears.loads.stressing import Peak, Stressing
from centrode.pipelines.gears.loads.torques import weights
from centrode.pipelines.gears.sizing import with_module
from centrode.pipelines.making.strength import safety_check, unjudged_contact

_REVERSED = 0.3  # the share of its strength that a root loses if both flanks are loaded alike
_WIDEST = 25  # modules; wider teeth do not bear evenly, so other cures come first


class Safety(NamedTuple):
    """Of one gear's roots or flanks."""

    factor: float
    gear: int
    of_root: bool
    strength: Strength
    peak: Peak


@dataclass(frozen=True, eq=False)
class Rating:
    """Of a train at `rpm`."""

    stressing: Stressing
    duty: Duty
    rpm: float

    @property
    def omega(self) -> float:
        """The input's speed in rad/s."""
        return self.rpm * math.pi / 30

    @cached_property
    def safeties(self) -> list[Safety]:
        """With the loads as they are given."""
        return list(self._safeties(weights(self.omega)))

    @cached_property
    def capacity(self) -> float:
        """The steady main load at which the least safety is 1; 0 if even none is too much."""

        def spare(load: float) -> float:
            return 1 - 1 / min(
                safety.factor for safety in self._safeties(weights(self.omega, load))
            )

        if spare(0) <= 0:
            return 0.0
        high = 1.0
        while spare(high) > 0:
            high *= 8
        return float(brentq(spare, 0, high, rtol=1e-6))

    def checks(self) -> Iterator[Check]:
        """Of each gear's roots and flanks."""
        stressing = self.stressing
        for safety in self.safeties:
            yield safety_check(
                "root_stress" if safety.of_root else "contact_stress",
                safety.peak.stress,
                safety.factor,
                safety.strength,
                subject=stressing.parts[safety.gear].name,
                input_deg=stressing.input_deg(safety.peak),
                place=self._place(safety.peak),
                cures=self._cures(),
            )
        for material in {m.name: m for m in stressing.materials if m.contact is None}.values():
            yield unjudged_contact(material)

    def _safeties(self, weighted: Floats) -> Iterator[Safety]:
        stressing, duty = self.stressing, self.duty
        stresses = stressing.stresses(duty.application_factor * weighted)
        for gear, material in enumerate(stressing.materials):
            cycles = duty.hours * 60 * self.rpm * stressing.meetings_a_turn(gear)
            for strength, of_root in ((material.root, True), (material.contact, False)):
                if strength is None:
                    continue
                peak = stressing.peak(stresses, gear, of_root=of_root)
                felt = _fatiguing(stressing.on_flanks(stresses, gear)) if of_root else peak.stress
                factor = strength.lasting(cycles, duty.temperature) / felt if felt else math.inf
                nominal = peak.stress / duty.application_factor ** (1 if of_root else 0.5)
                yield Safety(factor, gear, of_root, strength, peak._replace(stress=nominal))

    def _place(self, peak: Peak) -> complex:
        stressing = self.stressing
        inputs = np.radians([stressing.input_deg(peak)])
        turned = np.exp(1j * stressing.train.motion(inputs)[0][peak.mesh][0])
        point = stressing.meshes[peak.mesh].touches.points[0, peak.touch]
        return complex(stressing.train.centres[peak.mesh] + turned * point)

    def _cures(self) -> Iterator[Change]:
        """One change for all gears, since a wider gear needs a wider mate."""
        stressing, design = self.stressing, self.stressing.design
        wider = max(safety.factor ** (-1 if safety.of_root else -2) for safety in self.safeties)
        narrowest, module = min(gear.thickness for gear in design.gears), stressing.meshes[0].module
        widths = [rounded_up(spare * wider * narrowest, 2) for spare in (1.02, 1.4)]
        widened = [
            {
                f"gears.{k}.thickness": width
                for k, gear in enumerate(design.gears)
                if gear.thickness < width
            }
            for width in widths
        ]
        is_sound = widths[0] <= _WIDEST * module
        yield from widened * is_sound
        # Larger teeth on the same curves help the roots, but not the flanks.
        if all(safety.of_root for safety in self.safeties if safety.factor < 1) and wider < 3:
            yield from self._larger_teeth(1.15 * wider * module)
        yield from widened[:1] * (not is_sound)
        yield {stressing.demand.key: rounded_down(self.capacity)}

    def _larger_teeth(self, module: float) -> Iterator[Change]:
        design = self.stressing.design
        if not any(gear.teeth for gear in design.gears):
            yield with_module(design.teeth, rounded_up(module, 2))
        elif not any(gear.teeth for gear in design.gears[1:]):
            step, now = tooth_step(design), self.stressing.meshes[0].module
            yield {"gears.0.teeth": int((design.gears[0].teeth or 0) * now / module / step) * step}


def _fatiguing(on_flanks: Floats) -> float:
    """The stress from one side alone that would do as much harm as the worst tooth suffers."""
    lesser, greater = np.sort(on_flanks).T
    return float((greater / (1 - _REVERSED * lesser / np.maximum(greater, 1e-300))).max())
