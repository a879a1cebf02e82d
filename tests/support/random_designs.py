"""Designs drawn from the whole everyday range of each key, and a little beyond."""

import numpy as np

from centrode.geometry.motion.laws import LAWS
from centrode.toothing.belt_profiles import BELTS


class Draw:
    """Values as a user would type them."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def between(self, low, high):
        return float(f"{self.random.uniform(low, high):.3g}")

    def size(self, low, high):
        """Small ones are as likely as large ones."""
        return float(f"{np.exp(self.random.uniform(np.log(low), np.log(high))):.3g}")

    def whole(self, low, high):
        return int(self.random.integers(low, high + 1))

    def one_of(self, *choices):
        return choices[self.whole(0, len(choices) - 1)]

    def chance(self, share):
        return bool(self.random.random() < share)

    def some(self, share, **values):
        """Each of these keys, with this chance."""
        return {key: value for key, value in values.items() if self.chance(share)}

    def hub(self, radius):
        bore = self.size(radius / 10, 1.6 * radius)
        return {"bore": bore, "keyway": bore >= 6 and self.chance(0.5)} if self.chance(0.6) else {}

    def making(self):
        mill = {"machine": "mill", "tool_diameter": self.size(0.5, 8)}
        cutting = self.one_of(mill, {"kerf": self.between(0, 0.6)})
        drive = {"rpm": self.size(1, 600)}
        return self.some(0.25, cutting=cutting, tolerance=self.size(0.0005, 0.1), drive=drive)


def belt_drive(draw):
    profile, radius = draw.one_of(*BELTS, *[None] * 6), draw.size(10, 80)
    size, belt = {"radius": radius}, draw.some(0.3, width=draw.size(4, 50))
    if profile:
        belt["profile"] = profile
        if draw.chance(0.7):
            size = {"teeth": round(draw.size(10, 140))}
            radius = size["teeth"] * BELTS[profile].pitch / (2 * np.pi)
    first = complex(draw.between(-250, 250), draw.between(-250, 250)) * draw.chance(0.3)
    way = draw.between(-np.pi, np.pi)
    second = first + radius * draw.size(1.8, 9) * np.exp(1j * way)
    third = first + radius * draw.size(1.8, 9) * np.exp(1j * (way + draw.between(-2.2, 2.2)))
    if profile and draw.chance(0.2):
        length = abs(second - first) + abs(third - second) + abs(first - third) + 2 * np.pi * radius
        belt["teeth"] = round(length / BELTS[profile].pitch) + draw.whole(-3, 3)
    lobes = draw.whole(1, 5)
    depth = draw.size(0.02, 0.8) / lobes**2
    shape = draw.one_of(
        {},
        {"law": f"phi + {depth / lobes:.3g}*sin({lobes}*phi + {draw.between(0, 6)})"},
        {"offset": round(radius * draw.size(0.02, 1.1), 2)},
        {"curve": {"type": "ellipse", "a": 50, "e": depth, "lobes": lobes}},
        {"curve": {"type": "limacon", "b": 50 * depth, "l": 50, "lobes": lobes}},
    )
    limits = draw.some(
        0.25,
        min_curvature_radius=draw.size(radius / 15, 1.1 * radius),
        max_radius=draw.size(0.9 * radius, 3 * radius),
        roam=draw.one_of(0, draw.size(0.5, 100)),
    )

    def pulley(centre):
        place = [round(float(centre.real), 1), round(float(centre.imag), 1)]
        return {"centre": place, **draw.hub(radius), **draw.some(0.1, thickness=draw.size(4, 50))}

    return {
        "kind": "belt-drive",
        "belt": belt,
        "driver": pulley(first) | size,
        "driven": pulley(second) | shape,
        "tensioner": pulley(third) | limits,
        **draw.making(),
    }


def cam(draw):
    base, roller = draw.size(15, 150), draw.size(3, 40)
    follower = {"type": "translating", **draw.some(0.5, offset=draw.between(-30, 30))}
    if draw.chance(0.6):
        arm = draw.size(30, 200)
        pivot = round(float(np.hypot(base + roller, arm)) * draw.size(0.7, 1.4), 1)
        follower = {"type": "oscillating", "arm": arm, "pivot_distance": pivot}
    count = draw.one_of(1, 2, 3, 3, 4, 4, 6, 12)
    overs = np.diff([0, *np.sort(draw.random.choice(35, count - 1, replace=False)) + 1, 36]) * 10
    levels = [0.0]
    for over in overs[:-1]:
        move = draw.one_of(0, 1, 1, -1) * draw.size(1, 60) * min(over / 90, 1)
        levels.append(round(levels[-1] + move, 1))
    laws = [law for law in LAWS if law != "dwell"]
    motion = [
        {"over": int(over), "move": round(float(move), 1), "law": draw.one_of(*laws)}
        for over, move in zip(overs, np.diff([*levels, 0]), strict=True)
    ]
    rings = {"outer_ring": draw.size(1, 20), "rubber": draw.size(1, 30)}
    rings |= draw.some(0.5, strain=draw.size(0.01, 0.5), wanted_play=draw.size(0.2, 3))
    four_bar = {
        "crank": draw.size(20, 150),
        **{bar: draw.between(100, 600) for bar in ("coupler", "rocker", "frame")},
        **draw.some(0.5, coupler_strain=draw.size(0.005, 0.1), rocker_strain=draw.size(0.005, 0.1)),
        **draw.some(0.5, wanted_play=draw.size(0.2, 3)),
    }
    disc = {"base_radius": base, "conjugate": draw.chance(0.5), **draw.hub(base)}
    disc |= draw.some(0.2, max_pressure_angle=draw.between(20, 45), thickness=draw.size(1, 40))
    return {
        "kind": "cam",
        "cam": disc,
        "follower": follower | {"roller_radius": roller},
        "motion": motion,
        **draw.some(0.3, elastic=rings, four_bar=four_bar),
        **draw.making(),
    }


def batten(draw):
    radius, lobes = draw.size(20, 100), draw.whole(1, 3)
    curve = draw.one_of(
        {"type": "ellipse", "a": radius, "e": draw.between(0, 0.5 / lobes), "lobes": lobes},
        {"type": "limacon", "l": radius, "b": radius * draw.size(0.02, 0.12), "lobes": lobes},
        {"type": "circle", "radius": radius},
    )
    mate = draw.one_of(
        {}, {}, {"ratio": lobes}, {"ratio": "1/2"}, {"ratio": "1/3", "internal": True}
    )
    mate |= draw.some(0.4, direction=draw.between(-180, 180))
    hub = {} if "internal" in mate else draw.hub(radius / 3)
    # Bars drawn each by itself would hardly ever join, so each pair roughly bridges its gap.
    crank = draw.size(15, 80)
    rocker = draw.size(0.5 * crank, 250) * np.exp(1j * draw.between(-np.pi, np.pi))
    pivot = draw.between(0, 250) * np.exp(1j * draw.between(-np.pi, np.pi))
    gaps = np.hypot(crank, abs(rocker)), np.hypot(abs(rocker), abs(pivot - rocker / 2))
    bars = [gap * draw.size(0.6, 1.1) for gap in gaps for _ in range(2)]
    lengths = [crank, *bars, rocker.imag, -rocker.real, -pivot.imag, pivot.real]
    linkage = {
        "lengths": [round(float(length), 1) for length in lengths],
        "crank_phase": draw.one_of("best", draw.between(-360, 360)),
        **draw.some(0.25, pin=draw.size(3, 20), width=draw.size(8, 50), thickness=draw.size(2, 15)),
    }
    return {
        "kind": "batten",
        "gears": [{"curve": curve, "teeth": 6 * draw.whole(4, 9)}, mate | hub],
        "linkage": linkage,
        **draw.making(),
    }
