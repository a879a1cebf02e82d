"""A user's program, written against the first release. It takes the folder of frozen samples."""

import json
import sys
from pathlib import Path

from centrode.pipelines import (
    Batten,
    BeltDrive,
    Cam,
    CentrodeError,
    Check,
    DesignError,
    GearTrain,
    InfeasibleError,
    OutputError,
    Part,
    Result,
    SinkerWheel,
    build,
    load,
    write,
)

OVAL = {"type": "ellipse", "a": 50, "e": 0.2, "lobes": 2}
GEARS = [{"curve": OVAL, "teeth": 34}, {"bore": 12}]

comb = build(design=load(path=Path(sys.argv[1], "comb.toml")))
print(isinstance(comb, Result), comb.kind, comb.name, comb.ok)
print(f"{comb.figures['tip_speed_max']:.5f} {comb.motion['comb_deg'][90]:.4f}")
for part in comb.parts:
    print(isinstance(part, Part), part.name, part.teeth, part.thickness, f"{part.centre.real:.3f}")
    print(round(part.area, -2), len(part.polygon(0.01).interiors), len(part.pitch_curve) >= 1440)
wall = next(check for check in comb.checks if check.name == "wall: idler")
print(isinstance(wall, Check), wall.status, f"{wall.value:.0f} {wall.limit}", wall.input_deg)
print(Check("mine: a", "warn", 1.0, None, "Text.", 90.0).name)

for _ in range(2):
    paths = write(comb, "out", formats=["dxf"])
print({"limacon.dxf", "assembly.dxf", "motion.csv", "report.json"} <= {p.name for p in paths})
report = json.loads(Path("out/report.json").read_bytes())
print(report["format"], report["ok"], report["parts"][2]["teeth"], report["figures"]["module"])

failing = build(GearTrain(gears=[GEARS[0], {"bore": 70}]))
print(failing.ok, [check.name for check in failing.checks if check.status == "fail"])
for force in (False, True):
    print("gear2.dxf" in [path.name for path in write(failing, "failing", ["dxf"], force=force)])

designs = [
    Batten(gears=GEARS, linkage={"lengths": [40, 90, 80, 90, 170, 100, 60, 50, 110]}),
    BeltDrive(driver={"radius": 30}, driven={"centre": [110, 0]}, tensioner={"centre": [62, -102]}),
    Cam(
        cam={"base_radius": 40},
        follower={"type": "translating", "roller_radius": 10},
        motion=[{"move": 15, "over": 180}, {"move": -15, "over": 180}],
    ),
    SinkerWheel(
        needles={"pitch": 1.155, "diameter": 0.38},
        wheel={"blades": 66, "blade_thickness": 0.18, "cone_angle": 31},
    ),
]
for result in map(build, designs):
    print(result.kind, result.ok, [part.name for part in result.parts])

Path("a file").write_bytes(b"")
for attempt in (
    lambda: GearTrain(gears=GEARS, teeth={"module": -1}),
    lambda: build(GearTrain(gears=[{"curve": OVAL, "teeth": 36}, {"ratio": 3}])),
    lambda: write(comb, "a file", ["dxf"]),
):
    try:
        attempt()
    except CentrodeError as error:
        kinds = [isinstance(error, kind) for kind in (DesignError, InfeasibleError, OutputError)]
        print(kinds, getattr(error, "key", "") if kinds[0] else "")
