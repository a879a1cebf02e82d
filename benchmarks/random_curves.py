"""What share of random pitch curves become a proven pair. Usage: random_curves.py [SEED ...]

Each curve has five harmonics, the k-th up to 0.45 / k^1.5 of the mean radius, at any phase, and
40 to 80 teeth.
"""

import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from random import Random
from statistics import median

CURVES, RADIUS, TARGET = 200, 60, 0.995


def curves(seed: int) -> Iterator[tuple[str, int]]:
    draw = Random(seed)
    for _ in range(CURVES):
        waves = [
            f"{draw.uniform(0, 0.45 * RADIUS / k**1.5):.4f}*cos({k}*phi + {draw.random():.4f}*tau)"
            for k in range(1, 6)
        ]
        yield " + ".join([str(RADIUS), *waves]), draw.randint(40, 80)


def attempt(radius: str, teeth: int) -> tuple[str, float]:
    """Why it is not built, if it is not; and the seconds taken."""
    from centrode.pipelines import CentrodeError, GearTrain, build

    design = GearTrain(gears=[{"curve": {"type": "formula", "radius": radius}, "teeth": teeth}, {}])
    start = time.perf_counter()
    try:
        reason = " ".join(c.message for c in build(design).checks if c.status == "fail")
    except CentrodeError as refusal:
        reason = str(refusal)
    return reason, time.perf_counter() - start


def run(seed: int, pool: ProcessPoolExecutor) -> int:
    radii, counts = zip(*curves(seed), strict=True)
    reasons, seconds = zip(*pool.map(attempt, radii, counts), strict=True)
    times = f"median {median(seconds):.2f} s, longest {max(seconds):.1f} s"
    print(f"Seed {seed}: {reasons.count('')} of {CURVES} built; {times}")
    for radius, teeth, reason, taken in zip(radii, counts, reasons, seconds, strict=True):
        if reason:
            print(f"  {radius}, {teeth} teeth; refused in {taken:.1f} s, of 3:\n    {reason}")
    return reasons.count("")


if __name__ == "__main__":
    seeds = [int(word) for word in sys.argv[1:]] or range(100, 110)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with ProcessPoolExecutor() as pool:
        share = sum(run(seed, pool) for seed in seeds) / (CURVES * len(seeds))
    print(f"In all, {share:.1%} were built; the target is {TARGET:.1%}.")
