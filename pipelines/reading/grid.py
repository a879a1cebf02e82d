"""Finds the block of numbers, and its header, in a text table or a workbook."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.errors import DesignError
from centrode.pipelines import limits
from centrode.pipelines.reading.text import decode, require_size

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_WORDS = re.compile(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]")
_SPACES = " "


@dataclass(frozen=True)
class Grid:
    """`rows` pairs each line's number in the file with its cells."""

    name: str
    header: list[str]
    rows: list[tuple[int, list[str]]]

    def numbers(self, column: int) -> Floats:
        cells = [row[column] if column < len(row) else "" for _, row in self.rows]
        for (line, _), cell in zip(self.rows, cells, strict=True):
            if not _NUMBER.fullmatch(cell) or not abs(float(cell.replace(",", "."))) < 1e15:
                found = f"{cell[:30]!r} is not a finite number" if cell else "a value is missing"
                raise DesignError(f"{self.name}, line {line}, column {column + 1}: {found}.")
        if any("," in cell for cell in cells) and any("." in cell for cell in cells):
            raise DesignError(
                f"{self.name}, column {column + 1} has both points and commas in its numbers. "
                "Use one decimal mark, and no thousands separator."
            )
        return np.array([float(cell.replace(",", ".")) for cell in cells])


def read_grid(name: str, data: bytes) -> Grid:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise DesignError(f"{name} is an old Excel workbook. Save it as .xlsx or .csv.")
    cells = _workbook_rows(name, data) if data.startswith(b"PK") else _text_rows(name, data)
    rows = [
        (line, row)
        for line, row in enumerate(_cleaned(name, cells), 1)
        if any(row) and not (_is_comment(row) and line > 1 and not any(row[1:]))
    ]
    first = next((k for k, (_, row) in enumerate(rows) if _holds_numbers(row)), None)
    if first is None:
        raise DesignError(f"{name} has no row of two or more numbers.")
    above = [row for _, row in rows[:first]]
    header = above[-1] if above else []
    before = above[-2] if len(above) > 1 else []
    is_wide = max(sum(map(bool, row)) for row in (header, before)) > 1
    if is_wide and any(_NUMBER.fullmatch(cell) for cell in header):
        first, header = first - 1, before  # a damaged first row
    elif len(before) == len(header) and _holds_units(header):
        header = [f"{a} [{b.strip('()[]-')}]" for a, b in zip(before, header, strict=True)]
    body = [(line, row) for line, row in rows[first:] if not _is_comment(row)]
    return Grid(name, header, [(line, row) for line, row in body if row != header])


def _is_comment(row: list[str]) -> bool:
    """A spreadsheet's errors, such as #DIV/0!, begin as comments do but stand for a lost value."""
    is_error = re.fullmatch(r"#([A-Z/0]+[!?]|N/A|NV|#+)", row[0]) and any(row[1:])
    return row[0].startswith("#") and not is_error


def _holds_numbers(row: list[str]) -> bool:
    count = sum(bool(_NUMBER.fullmatch(cell)) for cell in row)
    return count >= 2 and 2 * count >= sum(map(bool, row))


def _holds_units(row: list[str]) -> bool:
    known = r"[(\[].*[)\]]|deg(rees)?|°|rad|mm|cm|in|s|rpm|-|"
    return all(re.fullmatch(known, cell.lower()) for cell in row)


def _cleaned(name: str, rows: Iterable[list[str]]) -> Iterator[list[str]]:
    for count, row in enumerate(rows):
        if count >= limits.TABLE_ROWS:
            raise DesignError(f"{name} has more than {limits.TABLE_ROWS} rows.")
        if len(row) > limits.TABLE_COLUMNS:
            raise DesignError(f"{name} has more than {limits.TABLE_COLUMNS} columns.")
        yield [_plain(cell) for cell in row]


def _plain(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°")).replace("−", "-")
    return cell.strip(" \t\"'\u200b\ufeff")


def _text_rows(name: str, data: bytes) -> Iterator[list[str]]:
    text = decode(data)[0]
    if text.count("\n") > limits.TABLE_ROWS:
        raise DesignError(f"{name} has more than {limits.TABLE_ROWS} rows.")
    lines = text.split("\n")
    if max(map(len, lines)) > 100 * limits.TABLE_COLUMNS:
        raise DesignError(f"{name} has a line of over {100 * limits.TABLE_COLUMNS} characters.")

    def split(separator: str) -> Iterator[list[str]]:
        for line in lines:
            if separator == _SPACES:
                yield _WORDS.findall(line.lstrip("# ") if len(line.split()) == 3 else line)
            else:
                yield next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])

    def numeric_rows(separator: str) -> int:
        return sum(_holds_numbers([*map(_plain, row)]) for row in islice(split(separator), 300))

    # In a tie the comma loses: "0,5 72,3" is two numbers, and so is "0,5;72,3".
    separator = max(("\t", ";", "|", ",", _SPACES), key=numeric_rows)
    if separator == "," and re.search(r"^\s*[-+]?\d+,\d+\s+[-+]?\d+,\d+\s*$", text, re.MULTILINE):
        separator = _SPACES
    return split(separator)


def _workbook_rows(name: str, data: bytes) -> list[list[str]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        require_size(f"{name}, unpacked,", unpacked, limits.UNPACKED_BYTES)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {
                sheet.title: [
                    ["" if value is None else str(value) for value in row[: limits.TABLE_COLUMNS]]
                    for row in islice(sheet.iter_rows(values_only=True), limits.TABLE_ROWS + 1)
                ]
                for sheet in book.worksheets
            }
    except DesignError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise DesignError(f"{name} is not a workbook that can be read ({error}).") from None
    tables = {title: rows for title, rows in sheets.items() if sum(map(_holds_numbers, rows)) > 2}
    if len(tables) > 1:
        raise DesignError(f"{name} has tables on several sheets ({', '.join(tables)}). Keep one.")
    return next(iter(tables.values()), [])
