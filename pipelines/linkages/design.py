"""The designs of linkages on a geared crank."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from centrode.geometry.model.errors import DesignError
from centrode.pipelines.design import limits
from centrode.pipelines.design.base import Drive, Section, about, folded, length
from centrode.pipelines.gears.design import Geared

Bar = Annotated[float, length("A link.", 20, 250, least=0.1)]
Offset = Annotated[float, length("A pivot's offset.", 0, 200, least=-limits.LARGEST_LENGTH)]


def _phase(phase: Any) -> Any:
    if phase != "best" and not (
        isinstance(phase, int | float) and not isinstance(phase, bool) and abs(phase) <= 720
    ):
        raise ValueError(f'must be an angle from -720 to 720, or "best", not {phase!r:.40}')
    return phase


Pin = Annotated[
    float | None,
    length("Diameter of the pins; else a fifth of the shortest link.", 3, 20, least=0.1),
]
Width = Annotated[float | None, length("Of the links; else 2.5 pins.", 8, 50, least=0.2)]
Thickness = Annotated[float, length("Of the links.", 2, 15)]


class Linkage(Section):
    """The six-bar linkage from the crank to the batten."""

    lengths: Annotated[
        tuple[Bar, Bar, Bar, Bar, Bar, Offset, Offset, Offset, Offset],
        about(
            "L1 to L9: crank, coupler, rocker, link, batten; the rocker's pivot (−L7, L6); the "
            "batten's (L9, −L8)."
        ),
    ]
    crank_phase: Annotated[
        float | Literal["best"],
        BeforeValidator(_phase),
        about(
            'The crank\'s angle at input 0, or "best" for the hardest beat.',
            json_schema_extra={"unit": "°", "slider": [0, 360]},
        ),
    ] = 0
    pin: Pin = None
    width: Width = None
    thickness: Thickness = 6


class Cranked(Geared):
    """A design whose second gear turns a crank."""

    link_names: ClassVar[tuple[str, ...]]

    @model_validator(mode="after")
    def _has_a_pair(self) -> Self:
        if len(self.gears) != 2:
            raise DesignError(f"a {self.kind} has two gears: the driver, and the crank's.", "gears")
        if self.gears[1].rack:
            raise DesignError("the crank's gear must turn.", "gears.1.rack")
        for index, name in enumerate(self.gear_names):
            if folded(name) in self.link_names:
                raise DesignError(
                    f"{name!r} is the name of a link; choose another.", f"gears.{index}.name"
                )
        return self


class Batten(Cranked):
    """A loom batten whose crank is turned unevenly by a pair of gears."""

    link_names = ("crank", "coupler", "rocker", "link", "batten")

    kind: Literal["batten"] = "batten"
    linkage: Linkage
    drive: Drive = Field(default_factory=Drive)
