"""A FreeCAD macro: opens a build's assembly.step, and turns its shafts by motion.csv."""

import csv
import time
from pathlib import Path

import FreeCAD
import FreeCADGui
import ImportGui


def turn(folder: str, last_deg: float = float("inf")) -> None:
    """Plays one cycle, or stops at the input angle `last_deg`."""
    ImportGui.open(str(Path(folder, "assembly.step")), merge=False, useLinkGroup=False)
    FreeCADGui.ActiveDocument.ActiveView.fitAll()
    with Path(folder, "motion.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if float(row["input_deg"]) <= last_deg]
    parts = [p for p in FreeCAD.ActiveDocument.Objects if f"{p.Label}_deg" in rows[0]]
    homes = [part.Placement.copy() for part in parts]
    for row in rows[::2]:
        for part, home in zip(parts, homes, strict=True):
            spin = FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), float(row[f"{part.Label}_deg"]))
            part.Placement = home.multiply(FreeCAD.Placement(FreeCAD.Vector(), spin))
        FreeCADGui.updateGui()
        time.sleep(0.01)
