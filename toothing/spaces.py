"""The spaces between teeth: where flank, fillet and root hand over, and what undercut trims."""

from dataclasses import dataclass

import numpy as np

from centrode.geometry.arrays import Floats, Ints, Points, dot
from centrode.geometry.roots import first_crossing, first_fall, root_between
from centrode.toothing.shaper import Shaper


@dataclass(frozen=True, eq=False)
class Spaces:
    """The rolls at which each flank's curves end, from the pitch curve down."""

    flank_foot: Floats
    # Past a sharp bend a flank can fold, recover, and go on to `handover` as a second face.
    recovery: Floats
    handover: Floats
    fillet_top: Floats
    fillet_foot: Floats
    undercut: Floats  # the length of the path of contact that each flank has lost


def cut_spaces(shaper: Shaper) -> Spaces:
    flanks, module, reach = shaper.flanks, shaper.form.module, shaper.cutter.reach
    zero = np.zeros(len(flanks))
    handover = root_between(
        lambda roll: shaper.path_of_contact(flanks, roll) + reach, zero, zero - 2 * reach
    )
    column = flanks[:, None]
    fillet_foot = first_fall(
        lambda roll: shaper.fillet_to_go(column, roll), handover[:, None], zero[:, None] + module
    )[:, 0]
    cusp = first_fall(
        lambda roll: shaper.regularity(column, roll), zero[:, None], handover[:, None]
    )[:, 0]

    flank_foot, recovery, fillet_top = handover.copy(), handover.copy(), handover.copy()
    folded = np.flatnonzero(cusp > handover)
    if len(folded):
        ends = (rolls[folded, None] for rolls in (cusp, handover, fillet_foot))
        flank_foot[folded], recovery[folded], fillet_top[folded] = _trim(shaper, folded, *ends)
    _join_crossed_fillets(shaper, fillet_top, fillet_foot)
    undercut = shaper.path_of_contact(flanks, flank_foot) + reach
    undercut = np.where(cusp > handover, undercut, 0)
    return Spaces(flank_foot, recovery, handover, fillet_top, fillet_foot, undercut)


def _trim(
    shaper: Shaper, flanks: Ints, cusp: Floats, handover: Floats, fillet_foot: Floats
) -> tuple[Floats, Floats, Floats]:
    """Where each folded flank is cut by its own fillet, or else by its own continuation."""
    column, fold = flanks[:, None], cusp - handover
    highest = np.minimum(cusp + 4 * fold, shaper.form.module)

    def on_flank(share: Floats) -> Floats:
        return highest + (cusp + 0.01 * fold - highest) * share

    def on_fold(share: Floats) -> Floats:
        return cusp - fold * (0.01 + 0.99 * share)

    def on_fillet(share: Floats) -> Floats:
        # A slight undercut crosses very near the top, so look most closely there.
        return handover + (fillet_foot - handover) * share**2

    def flank(share: Floats) -> Points:
        return shaper.flank(column, on_flank(share))[0]

    count = len(flanks)
    by_fillet = first_crossing(flank, lambda t: shaper.fillet(column, on_fillet(t))[0], count)
    by_fold = first_crossing(flank, lambda t: shaper.flank(column, on_fold(t))[0], count)
    cut, foot, top = (values[:, None] for values in by_fillet)
    recovers, fold_foot, recovery = (values[:, None] for values in by_fold)
    recovers = recovers & (~cut | (fold_foot < foot))
    recovers &= shaper.regularity(column, on_fold(recovery)) > 0
    cut = cut & ~recovers

    # Too slight to cross: the fold's two branches then coincide, and the fillet starts on both.
    tip, tangent = shaper.flank(column, cusp)
    back = dot(-shaper.sides[column] * tangent, shaper.flank(column, handover)[0] - tip)
    beside = root_between(
        lambda roll: np.abs(shaper.flank(column, roll)[0] - tip) - back, cusp, highest
    )
    unbroken = np.where(back > 0, beside, handover)
    return (
        np.where(cut, on_flank(foot), np.where(recovers, on_flank(fold_foot), unbroken))[:, 0],
        np.where(recovers, on_fold(recovery), handover)[:, 0],
        np.where(cut, on_fillet(top), handover)[:, 0],
    )


def root_spans(shaper: Shaper, fillet_foot: Floats) -> tuple[Floats, Floats]:
    """The stations between which the root runs after each tooth."""
    feet = shaper.station(shaper.flanks, fillet_foot)
    return feet[1::2], np.append(feet[2::2], feet[0] + len(feet) // 2 * shaper.form.pitch)


def _join_crossed_fillets(shaper: Shaper, top: Floats, foot: Floats) -> None:
    """The two passes of `constant-angle` can leave no root: end such fillets where they meet."""
    start, stop = root_spans(shaper, foot)
    left = 2 * np.flatnonzero(stop < start) + 1
    if not len(left):
        return
    right = (left + 1) % len(foot)

    def lower_end(flanks: Ints, share: Floats) -> Points:
        column = flanks[:, None]
        return shaper.fillet(column, foot[column] + (top - foot)[column] * share / 2)[0]

    met, *shares = first_crossing(
        lambda t: lower_end(left, t), lambda t: lower_end(right, t), len(left)
    )
    for flanks, share in zip((left, right), shares, strict=True):
        foot[flanks] += (top - foot)[flanks] * share / 2 * met
