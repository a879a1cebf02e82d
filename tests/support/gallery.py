"""Hard shapes: for each, the first gear's curve, its teeth, and the mate's keys."""


def _ellipse(e, lobes):
    return {"type": "ellipse", "a": 70, "e": e, "lobes": lobes}


def _law(angle):
    return {"type": "law", "angle": angle, "centre_distance": 120}


GALLERY = {
    "ellipse-0.5": (_ellipse(0.5, 1), 36, {}),
    "ellipse-0.7": (_ellipse(0.7, 1), 48, {}),
    "peanut-0.4": (_ellipse(0.4, 2), 48, {}),
    "peanut-0.5": (_ellipse(0.5, 2), 64, {}),
    "peanut-0.6": (_ellipse(0.6, 2), 100, {}),
    "peanut-0.7": (_ellipse(0.7, 2), 180, {}),
    "trefoil": (_ellipse(0.3, 3), 66, {}),
    "square": (_ellipse(0.08, 4), 40, {}),
    "clover": (_ellipse(0.22, 4), 80, {}),
    "five-lobes": ("60 + 8*cos(5*phi)", 80, {}),
    "six-lobes": ("60 + 6*cos(6*phi)", 78, {}),
    "seven-lobes": ("60 + 5*cos(7*phi)", 91, {}),
    "eight-lobes": ("60 + 5*cos(8*phi)", 112, {}),
    "dimpled-limacon": ({"type": "limacon", "b": 35, "l": 60}, 70, {}),
    "far-eccentric": ({"type": "eccentric", "radius": 50, "offset": 32}, 44, {}),
    "egg": ("60 + 14*cos(phi) + 9*cos(2*phi)", 45, {}),
    "kidney": ("60 + 20*cos(phi) - 14*cos(2*phi) + 3*sin(3*phi)", 72, {}),
    "pear": ("60 + 10*cos(phi) + 8*cos(2*phi) + 8*cos(3*phi)", 61, {}),
    "snail": ("60 + 16*sin(phi) + 7*sin(2*phi) + 3.5*sin(3*phi) + 1.5*sin(4*phi)", 70, {}),
    "five-harmonics": (
        "60 + 15*cos(phi+1) + 7*cos(2*phi+4) + 4*cos(3*phi) + 3*cos(4*phi+2) + 2*cos(5*phi+5)",
        64,
        {},
    ),
    "bump": ("50 + 14*exp(6*(cos(phi) - 1))", 52, {}),
    "dent": ("60 - 11*exp(6*(cos(phi) - 1))", 66, {}),
    "pinions-of-10": ("15 + cos(phi)", 10, {}),
    "pinion-and-wheel": ("15 + 2*cos(phi)", 10, {"ratio": "1/5"}),
    "wheels-of-500": ("250 + 40*cos(phi) + 20*sin(3*phi)", 500, {}),
    "wheel-and-pinion": ("250 + 2*cos(20*phi)", 500, {"ratio": 20}),
    "two-to-one": (_ellipse(0.18, 2), 60, {"ratio": 2}),
    "two-to-three": (_ellipse(0.25, 2), 40, {"ratio": "2/3"}),
    "five-to-two": ("80 + 4*cos(5*phi)", 80, {"ratio": "5/2"}),
    "near-dwell": (_law("phi + 0.8*sin(phi)"), 80, {}),
    "double-surge": (_law("phi + 0.25*sin(2*phi) + 0.1*sin(phi + 1)"), 60, {}),
    "oval-in-ring": (_ellipse(0.15, 2), 36, {"ratio": "2/5", "internal": True}),
    "egg-in-ring": ("40 + 7*cos(phi) + 2*sin(2*phi)", 30, {"ratio": "1/3", "internal": True}),
    "close-ring": ("45", 30, {"ratio": "3/4", "internal": True}),
}
