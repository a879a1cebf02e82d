"""How figures and names are put before a reader, on a page or in the terminal."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from centrode.geometry.result import Result


def printable(text: str) -> str:
    """With a space for each control character."""
    return "".join(character if character.isprintable() else " " for character in text)


def shown(value: object) -> str:
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def unit_of(result: "Result", figure: str) -> str:
    by_name = "°" if figure.endswith("_deg") else "rad" if figure.endswith("_rad") else "mm"
    return result.units.get(figure, by_name)


def label_of(figure: str) -> str:
    return figure.removesuffix("_deg").removesuffix("_rad").replace("_", " ").capitalize()


def figure_rows(result: "Result") -> list[tuple[str, str, str]]:
    """Label, value and unit."""
    return [
        (
            label_of(name),
            str(value) if isinstance(value, int) else f"{round(value, 4) + 0.0:.4f}",
            unit_of(result, name),
        )
        for name, value in result.figures.items()
    ]
