"""The check of a stress against what a material bears."""

from collections.abc import Iterable
from typing import Unpack

from centrode.geometry.model.check import Check, Where, judge
from centrode.geometry.model.errors import Change
from centrode.geometry.model.material import Material, Strength
from centrode.pipelines.design.loads import Duty


def safety_check(
    code: str,
    stress: float,
    safety: float,
    strength: Strength,
    *,
    cures: Iterable[Change],
    of: str = "",
    **where: Unpack[Where],
) -> Check:
    """Below 1 it fails on a rating, and warns on an estimate."""
    basis = "" if strength.is_rated else ", on a strength that is only an estimate"
    return judge(
        code,
        safety,
        f"The safety factor{of} is {safety:.2f}{basis}; the stress reaches {stress:.4g} MPa"
        if stress
        else "It carries no load",
        f"It would {'not' if strength.is_rated else 'probably not'} last.",
        fail_below=1 if strength.is_rated else None,
        warn_below=None if strength.is_rated else 1,
        cures=cures,
        **where,
    )


def unjudged_contact(material: Material, *, is_only_proof: bool = False) -> Check:
    """For a material of which we know no such strength."""
    told = f"No limit is known for the contact stress on {material.name}, so that is not judged."
    if is_only_proof:
        told += " Nothing then says that it lasts: give the material a contact_strength."
    level = Check.warning if is_only_proof else Check.note
    return level("unjudged", 0, told, subject=material.name)


def duty_note(duty: Duty, rpm: float, materials: Iterable[Material]) -> Check:
    """What the safety factors rest on."""
    is_plastic = any(m.root and any(m.root.plastic) for m in materials)
    told = (
        f"The safety factors are for {duty.hours:g} hours at {rpm:g} rpm"
        f"{f' and {duty.temperature:g} °C' * is_plastic}, with an application factor of "
        f"{duty.application_factor:g}. Friction, wear, heat and vibration are not modelled."
    )
    return Check.note("duty", duty.hours, told)
