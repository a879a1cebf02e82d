"""What every design has, and the vocabulary in which the kinds are described."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationError,
    model_validator,
)

from centrode.geometry.machining.bore import KEYED_BORES
from centrode.geometry.machining.cutting import Cutting
from centrode.pipelines.design import limits
from centrode.pipelines.design.lengths import in_millimetres
from centrode.pipelines.design.messages import explain, suggestion
from centrode.pipelines.reading.formula import parse_formula
from centrode.pipelines.reading.text import read_bytes

_RESERVED_NAMES = r"assembly|(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.(kerf|r12)"


def number(meaning: str, unit: str, slider: tuple[float, float], **bounds: Any) -> Any:
    """`slider` is the range of everyday values; `bounds` are what is accepted."""
    extra: dict[str, Any] = {"unit": unit, "slider": list(slider)}
    field = Field(description=meaning, strict=True, json_schema_extra=extra, **bounds)
    if unit == "mm":
        field.metadata.append(BeforeValidator(in_millimetres))
    return field


def length(meaning: str, low: float, high: float, *, least: float = 0.01) -> Any:
    """A key in millimetres, whose everyday values run from `low` to `high`."""
    return number(meaning, "mm", (low, high), ge=least, le=limits.LARGEST_LENGTH)


def about(meaning: str, **rules: Any) -> Any:
    """A key that has no unit."""
    return Field(description=meaning, **rules)


def one_of(*names: str) -> BeforeValidator:
    """Takes a name however it is spaced or capitalised: "htd 5m" is "HTD-5M"."""

    def bare(text: str) -> str:
        return re.sub(r"[\s_-]|polynomial|poly", "", text.lower())

    def match(given: Any) -> str | None:
        for name in names:
            if isinstance(given, str) and bare(given) == bare(name):
                return name
        if given is None:
            return None
        hint = suggestion(str(given), list(names))
        raise ValueError(f"{given!r:.40} is unknown.{hint} Accepted: {', '.join(names)}")

    return BeforeValidator(match)


def _part_name(name: str) -> str:
    if re.search(r'[/\\:*?"<>|]|^\.|\.$', name) or not name.isprintable() or name != name.strip():
        raise ValueError(
            f'{name!r} names a file, so it cannot be a path, hold any of / \\ : * ? " < > | '
            "or begin or end with a dot or a space"
        )
    if name[0] in "=+-@":
        raise ValueError(f"{name!r} heads a column, and a spreadsheet would take it for a formula")
    if re.fullmatch(_RESERVED_NAMES, name.lower()):
        raise ValueError(f"{name!r} is reserved for another file or column; choose another name")
    return name


def _formula(text: str) -> str:
    parse_formula(text)
    return text


def folded(name: str) -> str:
    """The same for two names that some file system takes for one."""
    return unicodedata.normalize("NFKC", name).casefold()


PartName = Annotated[str, Field(min_length=1, max_length=60), AfterValidator(_part_name)]
Formula = Annotated[str, AfterValidator(_formula)]
FileName = Annotated[str, Field(min_length=1, json_schema_extra={"file": True})]
Coordinate = Annotated[float, length("A coordinate.", -250, 250, least=-limits.LARGEST_LENGTH)]
Position = tuple[Coordinate, Coordinate]
Side = Annotated[float, length("A side of the sheet.", 100, 1200, least=5)]
Flag = Annotated[bool, Field(strict=True)]
Rpm = Annotated[float, number("Speed of the input shaft.", "rpm", (1, 600), ge=1e-6, le=1e6)]


class Section(BaseModel):
    """A table of a design file. It takes no unknown key."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def given(self, *keys: str) -> list[str]:
        """Those of these keys that the user set."""
        return [k for k in keys if k in self.model_fields_set and getattr(self, k) is not None]

    def at_most_one(self, *keys: str) -> None:
        """Refuses keys that exclude each other."""
        if len(self.given(*keys)) > 1:
            raise ValueError(f"give only one of {' and '.join(self.given(*keys))}")


class Bored(Section):
    """A part on a shaft."""

    bore: Annotated[float | None, length("Diameter of the shaft's hole.", 2, 60, least=0.1)] = None
    keyway: Annotated[Flag, about("Add a DIN 6885 keyway, sized from the bore.")] = False

    @model_validator(mode="after")
    def _keyway_has_a_bore(self) -> Self:
        least, most = KEYED_BORES
        if self.keyway and not least <= (self.bore or 0) <= most:
            raise ValueError(f"a keyway needs a bore from {least} to {most} mm")
        return self


class TurningPart(Bored):
    """A plate on a shaft."""

    thickness: Annotated[float, length("Thickness along the shaft.", 1, 40)] = 10


class Drive(Section):
    """How the input shaft turns."""

    rpm: Rpm = 60


class CuttingSettings(Section):
    """The machine that cuts the flat parts."""

    machine: Annotated[Literal["laser", "mill"], about("The kind of machine.")] = Cutting.machine
    dialect: Annotated[Literal["grbl", "linuxcnc"], about("Its controller.")] = Cutting.dialect
    kerf: Annotated[float, number("Width of the laser's cut.", "mm", (0, 0.6), ge=0, le=20)] = (
        Cutting.kerf
    )
    tool_diameter: Annotated[float, number("Of the end mill.", "mm", (0.5, 8), ge=0.01, le=100)] = (
        Cutting.tool_diameter
    )
    feed: Annotated[float, number("Cutting feed.", "mm/min", (50, 3000), ge=0.1, le=1e5)] = (
        Cutting.feed
    )
    power: Annotated[
        float, number("Laser power; 100 is written S1000.", "%", (1, 100), gt=0, le=100)
    ] = Cutting.power
    passes: Annotated[
        int, number("Times the laser runs round each contour.", "", (1, 10), ge=1, le=100)
    ] = Cutting.passes
    spindle_speed: Annotated[float, number("Of the mill.", "rpm", (1000, 24000), ge=1, le=2e5)] = (
        Cutting.spindle_speed
    )
    plunge_feed: Annotated[
        float, number("The mill's downward feed.", "mm/min", (10, 600), ge=0.1, le=1e5)
    ] = Cutting.plunge_feed
    pass_depth: Annotated[float, length("Greatest depth the mill takes in a pass.", 0.1, 5)] = (
        Cutting.pass_depth
    )
    safe_height: Annotated[float, length("Height of rapid moves above the stock.", 1, 20)] = (
        Cutting.safe_height
    )
    tabs: Annotated[
        int, number("Holding tabs the mill leaves on each outline.", "", (0, 8), ge=0, le=50)
    ] = Cutting.tabs
    tab_width: Annotated[float, length("Width of a tab.", 1, 10)] = Cutting.tab_width
    tab_height: Annotated[float, length("Height of a tab.", 0.2, 5)] = Cutting.tab_height
    engrave_marks: Annotated[Flag, about("Engrave each part's timing marks and name.")] = (
        Cutting.engrave_marks
    )
    milling: Annotated[
        Literal["conventional", "climb"], about("Which way the mill runs along an edge.")
    ] = Cutting.milling
    ramp_angle: Annotated[
        float, number("The steepest at which the mill enters.", "°", (1, 20), ge=0.5, le=45)
    ] = Cutting.ramp_angle
    finish: Annotated[
        float, length("What the mill leaves on each edge for a finishing pass.", 0, 0.5, least=0)
    ] = Cutting.finish
    overcut: Annotated[float, length("How far below the stock the mill cuts.", 0, 1, least=0)] = (
        Cutting.overcut
    )
    dog_bones: Annotated[
        Flag, about("Mill into a keyway's corners, so that a square key fits.")
    ] = Cutting.dog_bones
    sheet: Annotated[
        tuple[Side, Side] | None, about("Width and height of the stock, for the format `sheet`.")
    ] = Cutting.sheet
    gap: Annotated[
        float | None,
        length("Stock between parts' cuts on a sheet; else 1, or 3 on a mill.", 1, 10, least=0.2),
    ] = Cutting.gap
    margin: Annotated[
        float, length("Stock left outside the cuts, along a sheet's edges.", 1, 30, least=1)
    ] = Cutting.margin

    @model_validator(mode="after")
    def _suits_the_machine(self) -> Self:
        if self.machine == "laser" and self.given("tool_diameter"):
            raise ValueError('tool_diameter is for machine = "mill"; a laser has a kerf')
        for key in ("milling", "ramp_angle", "finish", "overcut", "dog_bones"):
            if self.machine == "laser" and getattr(self, key) != getattr(Cutting, key):
                raise ValueError(f'{key} is for machine = "mill"')
        if self.finish > self.tool_diameter / 2:
            raise ValueError("finish can be half the tool_diameter at most")
        return self

    def settings(self) -> Cutting:
        """As the layers below take them."""
        return Cutting(**self.model_dump())


def _from_working_folder(name: str) -> bytes:
    return read_bytes(Path(name), limits.DATA_BYTES)


@dataclass(frozen=True)
class Origin:
    """Where a design came from: its text, and how to fetch the files that it names."""

    text: str = ""
    read: Callable[[str], bytes] = _from_working_folder
    assumed_code_page: bool = False
    path: Path | None = None

    def __eq__(self, other: object) -> bool:
        """Designs are equal by their values, wherever they came from."""
        return isinstance(other, Origin)


class Design(Section):
    """The keys that every kind has."""

    format: Annotated[Literal[1], about("The version of the design-file format.")] = 1
    kind: str
    name: Annotated[str, about("A title for reports and drawings.", max_length=200)] = ""
    tolerance: Annotated[
        float,
        number(
            "How far lines and arcs may stray from the exact curves.",
            "mm",
            (0.0005, 0.01),
            ge=limits.LEAST_TOLERANCE,
            le=0.1,
        ),
    ] = 0.001
    cutting: CuttingSettings = Field(default_factory=CuttingSettings)

    _origin: Origin = PrivateAttr(default_factory=Origin)

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise explain(error, type(self), values) from None

    def read_file(self, name: str) -> bytes:
        """A file that the design names, from wherever the design came from."""
        return self._origin.read(name)
