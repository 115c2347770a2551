"""Which lines are the titles, the header, the points and the totals."""

from __future__ import annotations

import re
from dataclasses import dataclass
from statistics import median_low

from calcbook.messages import Message
from calcbook.survey import columns
from calcbook.survey.columns import Roles
from calcbook.survey.headers import meaning_of, rejoined, words_of
from calcbook.survey.lines import Line, Lines, number_in, text_of
from calcbook.survey.options import refusal

_TOTAL = re.compile(
    r"(grand |sub)?(total\w*|sum|shuma|gjithsej|length|gjatesia|average|mean|mesatar\w*|count|min|max)\b"
)
_NOT_NUMBERS = ("name", "code")


@dataclass(frozen=True)
class Layout:
    header: Line | None
    roles: Roles
    rows: list[Line]
    left_out: list[Line]
    width: int


def layout_of(found: Lines, name: str, told: str | None) -> Layout:
    lines = found.lines
    start = _first_point(lines, name)
    header, above = _header(lines[:start], lines[start], is_spaced=found.is_spaced)
    body = [line for line in lines[start:] if not _is_remark(line, header)]
    sample = [line for line in body if len(line.numbers) > 1 and not _is_total(line)] or body
    if told:
        roles = columns.as_told(told)
    elif header and sum(bool(meaning_of(text_of(cell))) for cell in header.cells):
        roles = columns.by_headers(header, sample)
    else:
        roles = columns.by_numbers(sample, is_spaced=found.is_spaced)

    numeric = [column for role, column in roles.items() if role not in _NOT_NUMBERS]

    # A mistyped first or last point must not pass for a title or a total.
    while len(body) > 1 and (_is_total(body[-1]) or not _is_like(body[-1], sample, numeric)):
        body.pop()
    for line in reversed([line for line in above if header is None or line.number > header.number]):
        is_under_header = header is not None and len(line.cells) > 1
        if not _is_remark(line, header) and (is_under_header or _is_like(line, sample, numeric)):
            body.insert(0, line)
        elif header is None:
            break
    kept = {line.number for line in body}
    left_out = [line for line in (*above, *lines[start:]) if line.number not in kept]
    usual = median_low(max(line.numbers, default=0) + 1 for line in body)
    return Layout(header, roles, body, left_out, max(len(header.cells) if header else usual, max(roles.values()) + 1))


def _first_point(lines: list[Line], name: str) -> int:
    """A title may hold numbers too, but not in the columns where the lines after it do."""
    figures = [set(line.numbers) for line in lines]
    for at, own in enumerate(figures):
        shared = (own & other for other in figures[at + 1 : at + 4])
        if len(own) > 1 and any(len(each) > 1 for each in shared) and not _is_remark(lines[at], None):
            return at
    raise refusal(
        Message("“{name}” contains no survey of two points or more.", name=name),
        Message("Give each point a line with its chainage and level, or with its easting, northing and level."),
    )


def _header(above: list[Line], first: Line, *, is_spaced: bool) -> tuple[Line | None, list[Line]]:
    """The last line that names columns, with any line of units or of second words under it; and the other lines."""

    def known(line: Line) -> int:
        return sum(bool(meaning_of(text_of(cell))) for cell in line.cells)

    def tidied(line: Line) -> Line:
        cells = [text_of(cell) for cell in line.cells]
        cells[0] = cells[0].lstrip("#/ ") or ("" if is_spaced else "no")
        if is_spaced:
            cells = [cell for cell in cells if cell]
            if len(cells) != len(first.cells):
                cells = rejoined(" ".join(cells).split())
        return Line(line.number, tuple(cells))

    worded = [tidied(line) for line in above if not line.numbers]
    worded = [line for line in worded if sum(bool(words_of(text_of(cell))) for cell in line.cells) > 1]
    naming = [line for line in worded if known(line) > 1] or [
        line for line in worded[-1:] if line.number == above[-1].number and len(line.cells) == len(first.cells)
    ]
    if not naming:
        return None, above
    last = naming[-1]
    is_second_row = len(naming) > 1 and naming[-2].number == last.number - 1 and "" in (*last.cells, *naming[-2].cells)
    parts = [
        *naming[-2 if is_second_row else -1 :],
        *(line for line in worded if line.number == last.number + 1 and not re.search(r"\d", line.text)),
    ]
    width = max(len(line.cells) for line in parts)
    cells = tuple(" ".join(text_of(line[column]) for line in parts).strip() for column in range(width))
    return Line(last.number, cells), [line for line in above if line.number not in {part.number for part in parts}]


def _is_remark(line: Line, header: Line | None) -> bool:
    """A comment, a rule, or the header of a new page."""
    first = text_of(line.cells[0])
    is_comment = first.startswith(("# ", "//")) or (first.startswith("#") and not line.numbers)
    is_rule = bool(re.fullmatch(r"[-=_*| ]+", line.text))
    return is_comment or is_rule or (header is not None and line.cells == header.cells)


def _is_total(line: Line) -> bool:
    return bool(_TOTAL.match(words_of(line.text)))


def _is_like(line: Line, points: list[Line], numeric: list[int]) -> bool:
    """Whether a line starts as a point does, or has a figure near those of the points. A date or a page has neither."""
    first = line[min(numeric)]
    if number_in(first) or re.fullmatch(r"-?\d[\d,.]?[\d+ ]*[^\W\d]{0,2}[\d,.]{0,5}", text_of(first)):
        return True
    others = [point for point in (*points[:2], *points[-2:]) if point is not line]
    for column in numeric:
        own, known = number_in(line[column]), [each.value for point in others if (each := number_in(point[column]))]
        if own and (first == "" or own.value % 1 or any(abs(own.value - each) <= abs(each) / 4 for each in known)):
            return True
    return False
