"""Smoothing splines, so that rounded or noisy measurements do not become wobbly parts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import eigh

from centrode.geometry.arrays import Floats

_DEGREE = 5
_MOST_SPANS = 240


@dataclass(frozen=True, eq=False)
class Smooth:
    """`function(x, derivative=0)`, and its greatest distance from the values it was fitted to."""

    function: Callable[..., Floats]
    deviation: float


def smooth(x: Floats, y: Floats, *, period: float | None, resolution: float = 0) -> Smooth:
    """A quintic spline whose differences are penalised (Eilers and Marx's P-spline).

    The penalty is the stronger of two: the one that cross-validation picks, and the one that
    leaves residuals as large as rounding to `resolution` would.
    """
    spans = min(_MOST_SPANS, max(2 * len(x), 12))
    start = x.min()
    width = period or np.ptp(x)
    knots = start + width * np.arange(-_DEGREE, spans + _DEGREE + 1) / spans
    inside = np.minimum(start + (x - start) % period if period else x, knots[-_DEGREE - 1])
    count = spans if period else spans + _DEGREE
    wrap = np.eye(count)[np.arange(spans + _DEGREE) % count]
    basis = BSpline.design_matrix(inside, knots, _DEGREE)
    mean = y.mean()
    gram, moments = wrap.T @ (basis.T @ basis) @ wrap, wrap.T @ (basis.T @ (y - mean))
    # Third differences would flatten a free end's curvature, so an open curve takes fourth.
    differences = np.diff(wrap[: count + 3], 3 if period else 4, axis=0)
    roughness = differences.T @ differences

    # In this basis both the fit and the penalty are diagonal, so every weight costs one product.
    fit_share, vectors = eigh(np.asarray(gram), np.asarray(gram + roughness))
    fit_share = fit_share.clip(0, 1)
    weights = np.logspace(-7, 9, 97)[:, None]
    gains = 1 / (fit_share + weights * (1 - fit_share))
    candidates = (gains * (vectors.T @ moments)) @ vectors.T @ wrap.T
    misfit = np.array([np.mean((basis @ c + mean - y) ** 2) for c in candidates])
    # Counting each freedom 1.4 times keeps cross-validation from following the noise.
    spare = len(x) - 1.4 * (gains * fit_share).sum(axis=1)
    score = np.where(spare > 1, misfit / spare.clip(min=1) ** 2, np.inf)
    validated = int(score.argmin()) if len(x) >= 24 else 0
    rounded = int(np.flatnonzero(misfit <= resolution**2 / 12).max(initial=0))
    spline = BSpline(
        knots, candidates[max(validated, rounded)] + mean, _DEGREE, "periodic" if period else True
    )
    return Smooth(spline, float(np.abs(spline(x) - y).max()))
