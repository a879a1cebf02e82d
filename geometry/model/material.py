"""What a part is made of, and what that bears."""

from dataclasses import dataclass

import numpy as np

_PLASTIC_CYCLES = 1e5  # the fewest for which the formulas of plastics hold


@dataclass(frozen=True)
class Strength:
    """A stress in MPa that is borne, with its `source`; either a rating or an estimate.

    `life` holds factors on it at some counts of cycles, joined straight on a log-log plot.
    A plastic adds b t + c t² + (d + e t^0.3) / N^p at t °C, and has `plastic` = (b, c, d, e, p).
    """

    stress: float
    is_rated: bool
    source: str
    life: tuple[tuple[float, float], ...] = ((1, 1),)
    plastic: tuple[float, ...] = (0, 0, 0, 0, 0)

    def lasting(self, cycles: float, temperature: float) -> float:
        """What it bears so many times."""
        factor = np.exp(np.interp(np.log(max(cycles, 1)), *np.log(self.life).T))
        (b, c, d, e, p), t = self.plastic, max(temperature, 0)
        short_lived = (d + e * t**0.3) / max(cycles, _PLASTIC_CYCLES) ** p
        return float(max(factor * self.stress + b * t + c * t**2 + short_lived, 1e-9))


@dataclass(frozen=True)
class Material:
    """In kg/m³ and MPa. `root` is against a pulsing tension at a notch, and `contact` Hertz's."""

    name: str
    density: float
    youngs_modulus: float | None = None
    poisson: float = 0.3
    root: Strength | None = None
    contact: Strength | None = None

    @property
    def yielding(self) -> float:
        """(1 − ν²) / E: its share of how two bodies in contact give way."""
        assert self.youngs_modulus
        return (1 - self.poisson**2) / self.youngs_modulus
