"""The materials that are known by name."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from centrode.geometry.model.material import Material, Strength
from centrode.pipelines.design.messages import suggestion


@cache
def entries() -> dict[str, dict[str, Any]]:
    """As materials.toml has them, with each strength's life written out."""
    text = files("centrode.pipelines.design").joinpath("materials.toml").read_text(encoding="utf-8")
    table: dict[str, dict[str, Any]] = tomllib.loads(text)
    lives = table.pop("lives")
    for strength in (e[key] for e in table.values() for key in ("root", "contact") if key in e):
        strength["life"] = tuple(map(tuple, lives.get(strength.get("life", ""), [[1, 1]])))
        strength["plastic"] = tuple(strength.get("plastic", Strength.plastic))
    return table


def known_name(given: str) -> str:
    """However it is spaced or capitalised, or by another of its names."""

    def bare(text: str) -> str:
        return re.sub(r"[\s_-]", "", text.lower())

    for name, entry in entries().items():
        if bare(given) in map(bare, (name, *entry["aliases"])):
            return name
    raise ValueError(
        f"{given!r:.40} is no known material.{suggestion(given, list(entries()))} Known: "
        f"{', '.join(entries())}. Or give a table of its properties"
    )


def named(name: str) -> Material:
    """One of the table's."""
    entry = entries()[name]
    root, contact = (
        Strength(**entry[key]) if key in entry else None for key in ("root", "contact")
    )
    elasticity = {key: entry[key] for key in ("youngs_modulus", "poisson") if key in entry}
    return Material(name, entry["density"], **elasticity, root=root, contact=contact)
