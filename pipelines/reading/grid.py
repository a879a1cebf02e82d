"""Finds the block of numbers, and its header, in a text table or a workbook."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np

from centrode.geometry.arrays import Floats
from centrode.geometry.errors import DesignError
from centrode.pipelines.reading import cells
from centrode.pipelines.reading.cells import Numeral, holds_values, is_comment, is_lost, is_value
from centrode.pipelines.reading.headings import holds_units, names_a_role
from centrode.pipelines.reading.separated import SPACES, Row, separated_rows
from centrode.pipelines.reading.workbook import is_workbook, read_sheets

FEWEST_ROWS = 6
_LARGEST = 1e17  # above any clock's count of microseconds
_RULE = re.compile(r"[-=:+_* ]*")
_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|summe|mean|average|min|max)(imum)?:?")


@dataclass(frozen=True, eq=False)
class Grid:
    """`rows` pairs each line's number in the file with its cells. A sheet has no `separator`."""

    name: str
    header: list[str]
    rows: list[Row]
    separator: str = ""
    _parsed: dict[int, list[Numeral | None]] = field(default_factory=dict, repr=False)

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for _, row in self.rows]

    def numbers(self, column: int) -> Floats:
        numerals = self._numerals(column)
        for index, found in enumerate(numerals):
            if found is None or not abs(found.point or found.comma or 0) < _LARGEST:
                raise self.fault(index, column)
        # None becomes NaN.
        point, comma = np.array([found[:2] for found in numerals if found], float).T
        if np.isnan(point).any() and np.isnan(comma).any():
            lines = [self.rows[np.isnan(values).argmax()][0] for values in (comma, point)]
            raise DesignError(
                f"{self.name}, column {column + 1} has both points and commas for decimal marks "
                f"(lines {lines[0]} and {lines[1]}). Use one of them."
            )
        if np.isnan(comma).any() or np.array_equal(point, comma):
            return np.asarray(point)
        return np.asarray(comma) if np.isnan(point).any() else self._settled(column, point, comma)

    def units_in(self, column: int) -> list[str]:
        """Those that are typed beside the numbers."""
        return list(dict.fromkeys(n.unit for n in self._numerals(column) if n and n.unit))

    def fault(self, index: int, column: int) -> DesignError:
        cell = self.cells(column)[index]
        found = f"{cell[:30]!r} is not a finite number" if cell else "a value is missing"
        if cell == cells.UNCOMPUTED:
            found = (
                "a formula has no stored value. Open the workbook in a spreadsheet program and "
                "save it"
            )
        elif cells.numeral(cell):
            found = f"{cell[:30]!r} is too large"
        elif re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", cell):
            found += ". Put a minus sign before a negative one"
        return DesignError(
            f"{self.name}, line {self.rows[index][0]}, column {column + 1}: {found}."
        )

    def _numerals(self, column: int) -> list[Numeral | None]:
        if column not in self._parsed:
            self._parsed[column] = [*map(cells.numeral, self.cells(column))]
        return self._parsed[column]

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Those that some cell of the table leaves no doubt of."""
        sample = self.rows[:: 1 + len(self.rows) // 2000]
        numerals = (cells.numeral(cell) for _, row in sample for cell in row)
        # A date such as 23.12.2026 is no numeral, and so has no say.
        return {"," if n.point is None else "." for n in numerals if n and None in n[:2]}

    def _settled(self, column: int, point: Floats, comma: Floats) -> Floats:
        """A column whose every mark stands before three digits, as in 1,234."""
        marked = point != comma
        first = int(marked.argmax())
        has_commas = abs(point[first]) > abs(comma[first])
        decimal, grouped = (comma, point) if has_commas else (point, comma)
        unmarked = np.abs(point[~marked])
        is_mixed = (np.abs(decimal) > np.abs(grouped)).any()
        if not is_mixed and (unmarked >= 1000).any():
            return decimal
        if self.separator and len(self._decimal_marks) == 1:
            return comma if "," in self._decimal_marks else point
        # A count that passes from hundreds to thousands rises steadily only if read as such.
        counts = (unmarked >= 100).any() and _is_ordered(grouped) and not _is_ordered(decimal)
        if is_mixed or counts:
            raise DesignError(
                f"{self.name}, line {self.rows[first][0]}, column {column + 1}: is "
                f"{self.cells(column)[first]!r} {decimal[first]:g} or {grouped[first]:g}? "
                "Save the table without thousands separators, and with one decimal mark."
            )
        return decimal


def _is_ordered(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def read_grid(name: str, data: bytes) -> Grid:
    if not is_workbook(data):
        return _grid(name, *separated_rows(name, data))
    sheets = read_sheets(name, data)

    def merit(rows: list[Row], shown: bool) -> tuple[bool, ...]:
        count = sum(holds_values(row) for _, row in rows)
        is_headed = count > 0 and names_a_role(_grid(name, rows).header)
        return count >= FEWEST_ROWS, count > 0, shown, is_headed, bool(rows)

    merits = [merit(sheet.rows, sheet.shown) for sheet in sheets]
    best = [sheet for sheet, found in zip(sheets, merits, strict=True) if found == max(merits)]
    if len(best) > 1 and max(merits)[0]:
        titles = ", ".join(sheet.title for sheet in best)
        raise DesignError(
            f"{name} has tables on several sheets ({titles}). Keep one, or hide the rest."
        )
    if sum(bool(sheet.rows) for sheet in sheets) > 1:
        name = f"{name} (sheet {best[0].title})"
    return _grid(name, best[0].rows if best else [])


def _grid(name: str, rows: list[Row], separator: str = "") -> Grid:
    first = _first_of_body(rows)
    if first is None:
        raise DesignError(f"{name} has no row of two or more numbers: {_why_no_table(rows)}.")
    body = [(line, row) for line, row in rows[first:] if not is_comment(row)]
    above = [row for _, row in rows[:first] if not _is_rule(row)]
    heads = _header_rows(above)
    body = [(line, row) for line, row in body if row not in heads]  # as after joining two files
    while _is_footer(body[-1][1]) and len(body) > 1:
        body.pop()
    if separator == SPACES:
        width = len(body[0][1])
        heads = [
            row[1:] if row[0] in ("#", "%", "//") and len(row) != width else row for row in heads
        ]
        heads = [_rejoined(row, width) for row in heads]
    elif separator == "\t" and _is_aligned_by_tabs([*heads[:1], *(row for _, row in body)]):
        heads = [[*filter(None, row)] for row in heads]
        body = [(line, [*filter(None, row)]) for line, row in body]
    header = heads[0] if heads else []
    if len(heads) == 2:
        if separator == SPACES and len(heads[1]) != len(header):
            raise DesignError(f"{name} has a row of units, but not one for each column.")
        pairs = zip_longest(*heads, fillvalue="")
        header = [f"{a} [{unit}]" if a and (unit := b.strip("#% ()[]-")) else a for a, b in pairs]
    return Grid(name, header, body, separator)


def _first_of_body(rows: list[Row]) -> int | None:
    full = [k for k, (_, row) in enumerate(rows) if holds_values(row)]
    if not full:
        return None
    # A title or an instrument's settings may hold numbers too, but the header follows them.
    last = full[FEWEST_ROWS - 1] if len(full) >= FEWEST_ROWS else full[-1]
    headers = (k for k in range(last) if _is_header(rows[k][1]))
    start = next((k for k in headers if _leads_body(rows[k + 1 : k + 5])), -1)
    if start < 0:
        # Without such a header, a title is told by being mostly words.
        wordy = (
            k for k in full if 2 * sum(map(is_value, rows[k][1])) >= sum(map(bool, rows[k][1]))
        )
        first = next(wordy, full[0])
    else:
        first = next(k for k in full if k > start)
    # Damaged rows at the top belong to the body, where they will be named.
    damaged = first
    while damaged and (_is_damaged(rows[damaged - 1][1]) or is_comment(rows[damaged - 1][1])):
        damaged -= 1
        row = rows[damaged][1]
        if is_comment(row) and _is_header(row):
            break
        is_headed = damaged > 0 and sum(map(bool, rows[damaged - 1][1])) > 1
        if not is_comment(row) and (is_headed or sum(map(bool, row)) > 1 or is_value(row[0])):
            first = damaged
    return first


def _is_header(row: list[str]) -> bool:
    return sum(map(bool, row)) > 1 and not any(map(is_value, row)) and names_a_role(row)


def _leads_body(following: Sequence[Row]) -> bool:
    rest = (r for _, r in following if not (is_comment(r) or _is_rule(r) or holds_units(r)))
    row = next(rest, [])
    return holds_values(row) or _is_damaged(row)


def _is_damaged(row: list[str]) -> bool:
    """A row with a value or a lost one, and too few words to be a title or a header."""
    values = sum(is_value(cell) or is_lost(cell) for cell in row)
    return 0 < values >= sum(map(bool, row)) / 2 and not is_comment(row)


def _is_rule(row: list[str]) -> bool:
    return bool(_RULE.fullmatch("".join(row)))


def _is_footer(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    is_text = filled[0][0].isalpha() and not any(is_value(c) or is_lost(c) for c in filled)
    is_drawn = _is_rule(row) and len(filled) == 1
    return is_text or is_drawn or bool(_SUMMARY.fullmatch(filled[0]))


def _header_rows(above: list[list[str]]) -> list[list[str]]:
    """The row of names, and the row of units if there is one."""
    # A remark may stand between the header and the body; and the header may be written as one.
    rows = [row for row in above if not is_comment(row) or _is_header(row) or holds_units(row)]
    if any(_is_header(row) and not is_comment(row) for row in rows[-3:]):
        rows = [row for row in rows if not is_comment(row) or holds_units(row)]
    rows = rows or above
    is_pair = len(rows) > 1 and holds_units(rows[-1]) and sum(map(bool, rows[-2])) > 1
    return rows[-2:] if is_pair else rows[-1:]


def _rejoined(words: list[str], width: int) -> list[str]:
    """Headings such as "cam angle" or "radius mm", which the spaces between columns have split."""
    words = list(words)
    for index in range(len(words) - 1, 0, -1):
        pair = " ".join(words[index - 1 : index + 1])
        if len(words) > width and (holds_units([words[index]]) or names_a_role([pair])):
            words[index - 1 : index + 1] = [pair]
    return words


def _is_aligned_by_tabs(rows: list[list[str]]) -> bool:
    """Whether the rows have the same count of cells, but with more tabs here and fewer there."""
    layouts = {tuple(k for k, cell in enumerate(row) if cell) for row in rows}
    return len(layouts) > 1 and len({*map(len, layouts)}) == 1


def _why_no_table(rows: list[Row]) -> str:
    if not rows:
        return "it is empty"
    counted = [row for _, row in rows if not is_comment(row) and any(map(is_value, row))]
    if len(counted) < 2:
        return f"it holds only text, from {' '.join(rows[0][1])[:40]!r} on"
    shown = ", ".join(repr(cell[:20]) for cell in counted[-1][:4])
    return f"only one column holds numbers, as in the row {shown}"
