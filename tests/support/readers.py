"""Reads our files back, without the code that wrote them."""

import importlib
import re
import shutil

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import path


def program(name):
    return shutil.which(name) or pytest.skip(f"the program {name} is not installed")


def module(name):
    try:
        return importlib.import_module(name)
    except (ImportError, OSError) as error:
        pytest.skip(f'{name} does not load ({error}); pip install -e ".[readers]"')


def dxf_loops(file):
    """The polygons on layer CUT, largest first."""
    loops = []
    for entity in ezdxf.readfile(file).modelspace().query('*[layer=="CUT"]'):
        pieces = [entity] if entity.dxftype() == "CIRCLE" else entity.virtual_entities()
        outline = []
        for piece in pieces:
            curved = piece.dxftype() != "LINE"
            run = [
                (v.x, v.y)
                for v in (
                    piece.flattening(1e-4) if curved else path.make_path(piece).control_vertices()
                )
            ]
            start = (
                outline[-1]
                if outline
                else run[0]
                if entity.dxftype() == "CIRCLE"
                else entity[0][:2]
            )
            outline += (run if np.hypot(*np.subtract(run[0], start)) < 1e-5 else run[::-1])[1:]
        loops.append(shapely.Polygon(outline))
    return sorted(loops, key=lambda loop: -loop.area)


def gcode_moves(text):
    """Each move as a dict: its code, points along it, end height, and whether the tool is on."""
    here, height, on, moves = 0j, 0.0, False, []
    for line in text.splitlines():
        words = {
            k: float(v) for k, v in re.findall(r"([A-Z])(-?[\d.]+)", re.sub(r"\(.*\)", "", line))
        }
        on = {3: True, 4: True, 5: False}.get(words.get("M"), on)
        if words.get("G") not in (0, 1, 2, 3):
            continue
        end = complex(words.get("X", here.real), words.get("Y", here.imag))
        move = {"code": words["G"], "on": on, "from_z": height, "z": words.get("Z", height)}
        move["points"] = np.linspace(here, end, 5)
        if words["G"] >= 2:
            centre = here + complex(words["I"], words["J"])
            sweep = np.angle((end - centre) / (here - centre)) % (2 * np.pi) - 2 * np.pi * (
                words["G"] == 2
            )
            move["points"] = centre + (here - centre) * np.exp(1j * np.linspace(0, sweep, 5))
            move["radii"] = abs(here - centre), abs(end - centre)
        moves.append(move)
        here, height = end, move["z"]
    return moves
