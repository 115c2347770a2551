"""The points of a survey, with an account of how the file was read."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from calcbook.core.errors import InputError, Place, Problem
from calcbook.messages import Message
from calcbook.survey.columns import HIGHEST, ROLES
from calcbook.survey.headers import meaning_of, unit_of
from calcbook.survey.layout import Layout, layout_of
from calcbook.survey.lines import METRES_IN, UNREADABLE, Line, Lines, lines_in, number_in, text_of
from calcbook.survey.options import Options, refusal

_MOST_TOLD, _LONGEST, _CLOSEST, _LOWEST = 12, 1e6, 1, -450  # lines, and m
_SHARPEST = math.radians(150)
_SPIKE, _STEEP, _HIGH = 5, 0.4, 100  # m, a slope, and m
_LEVELS = ("level", "pipe-level")
_CORRECT = Message("Correct the line, or delete it. If the columns are misread, give --columns.")


@dataclass(frozen=True)
class Point:
    line: int
    name: str
    chainage: float
    ground_level: float | None
    level: float | None
    """Of the pipe axis."""
    code: str

    @property
    def height(self) -> float:
        return self.ground_level if self.ground_level is not None else self.level or 0.0


@dataclass(frozen=True)
class Survey:
    points: list[Point]
    account: list[Message]


def read_survey(data: bytes, name: str, options: Options) -> Survey:
    """Raises `InputError` for a bad line, and wherever the file can be read in two ways."""
    found = lines_in(data, name, options)
    layout = layout_of(found, name, options.columns)
    mark, points, doubts = _with_decimal_mark(found, layout, options)
    points, renamed = _with_unique_names(points)
    account = [found.how, *_on_columns(layout)]
    account += [Message("The decimal mark is “{mark}”.", mark=mark)] if mark else []
    account += [
        Message("Line {number} is not a point, and was left out: {text}", number=line.number, text=line.text)
        for line in layout.left_out
    ]
    account += [Message("The direction was reversed.")] if options.reverse else []
    first, last = points[0], points[-1]
    summary = Message(
        "{count} points over {length} m, from the level {first} m to {last} m.", count=len(points),
        length=f"{last.chainage - first.chainage:.2f}", first=f"{first.height:.2f}", last=f"{last.height:.2f}",
    )  # fmt: skip
    return Survey(points, [*account, *renamed, *doubts, *_on_stray_bytes(points), *_on_spikes(points), summary])


def _on_stray_bytes(points: list[Point]) -> list[Message]:
    lines = [str(point.line) for point in points if UNREADABLE in point.name + point.code]
    text = Message(
        "Warning: a letter cannot be read in the lines {numbers}, and is shown as “{mark}”. Correct those names, or "
        "give --encoding.", numbers=", ".join(lines[:_MOST_TOLD]), mark=UNREADABLE,
    )  # fmt: skip
    return [text] * bool(lines)


def _on_spikes(points: list[Point]) -> list[Message]:
    """A level of 0 for a missed shot, or a slipped digit, stands far above or below both its neighbours."""

    def is_spike(before: Point, point: Point, after: Point) -> bool:
        steps = [(point.height - each.height, abs(point.chainage - each.chainage)) for each in (before, after)]
        return steps[0][0] * steps[1][0] > 0 and all(abs(rise) > max(_SPIKE, _STEEP * run) for rise, run in steps)

    lines = [str(three[1].line) for three in zip(points, points[1:], points[2:], strict=False) if is_spike(*three)]
    lines += [str(end.line) for end, beside in (points[:2], points[:-3:-1]) if not end.height and beside.height > _HIGH]
    text = Message(
        "Warning: the level in the lines {numbers} is far from the neighbouring levels. Check it for a typing error.",
        numbers=", ".join(lines[:_MOST_TOLD]),
    )
    return [text] * bool(lines)


def _on_columns(layout: Layout) -> list[Message]:
    roles, said = {column: role for role, column in layout.roles.items()}, []
    for column in range(max(layout.width, *(len(row.cells) for row in layout.rows))):
        header, role = text_of(layout.header[column]) if layout.header else "", ROLES[roles.get(column, "skip")]
        if header:
            said.append(Message("Column {number}, “{header}”: {role}.", number=column + 1, header=header, role=role))
        elif any(row[column] != "" for row in layout.rows):
            said.append(Message("Column {number}: {role}.", number=column + 1, role=role))
        if column == layout.roles.get("pipe-level") and meaning_of(header) == "invert":
            said.append(Message("The invert is taken as the axis of the pipe, which lies half a bore higher."))
    if "chainage" not in layout.roles and "distance" not in layout.roles:
        said.append(Message("The chainage is measured along the coordinates, in the order of the lines."))
    return said


def _with_decimal_mark(found: Lines, layout: Layout, options: Options) -> tuple[str, list[Point], list[Message]]:
    """A text such as 1.250 is settled by the file's other numbers, or by the one reading that makes a survey."""
    columns = [column for role, column in layout.roles.items() if role not in ("name", "code")]
    numbers = [
        (row, row[column], number) for row in layout.rows for column in columns if (number := number_in(row[column]))
    ]
    shown = {number.mark for *_, number in numbers if number.mark}
    doubtful = [(row, cell, number.doubtful_mark) for row, cell, number in numbers if number.doubtful_mark]
    if not shown and found.separator == "," and all(mark == "." for *_, mark in doubtful):
        shown = {"."}
    mark = options.decimal_mark or (next(iter(shown)) if len(shown) == 1 else "")
    if mark or not doubtful:
        return mark, *_points(found, layout, options, mark or ".")
    readings, errors = [], []
    for each in sorted(".,", key=lambda each: each != doubtful[0][2]):
        try:
            readings.append((each, *_points(found, layout, options, each)))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if len(readings) == 1 and not shown and (readings[0][0] == doubtful[0][2] or _is_thousands(layout, readings[0][1])):
        return readings[0]
    row, cell, _ = doubtful[0]
    fault = Message(
        "In line {number}, the mark in “{text}” could separate decimals or thousands.", number=row.number, text=cell
    )
    raise refusal(fault, Message("Give --decimal-mark point or --decimal-mark comma."))


def _is_thousands(layout: Layout, points: list[Point]) -> bool:
    """Only where the first chainages are written without the mark, and the later ones go on from them."""
    column = layout.roles.get("chainage")
    return column is not None and any(0 < point.chainage < 1000 for point in points)


def _points(found: Lines, layout: Layout, options: Options, mark: str) -> tuple[list[Point], list[Message]]:
    problems: list[Problem] = []
    units = {
        role: unit_of(text_of(layout.header[column])) if layout.header else "" for role, column in layout.roles.items()
    }
    if options.chainage_unit:
        units |= dict.fromkeys(("chainage", "distance"), options.chainage_unit)
    figures = [_figures(found, layout, row, units, mark, problems) for row in layout.rows]
    if problems:
        more = len(problems) - _MOST_TOLD
        rest = Problem(Place(), Message("There are {count} more faults.", count=more), _CORRECT)
        raise InputError(problems[:_MOST_TOLD] + [rest] * (more > 0))
    chainages, doubts = _chainages(layout, figures)
    if (unit := units.get("chainage") or units.get("distance")) and unit != "m":
        doubts.append(Message("Chainages without a plus sign were converted from {unit}.", unit=unit))
    if others := sorted({units[role] for role in (*_LEVELS, "depth") if units.get(role, "") not in ("", "m")}):
        doubts.append(Message("Levels were converted from {unit}.", unit=", ".join(others)))
    points = []
    for row, each, chainage in zip(layout.rows, figures, chainages, strict=True):
        name, code = (text_of(row[layout.roles[role]]) if role in layout.roles else "" for role in ("name", "code"))
        if found.is_spaced and layout.roles.get("code") == layout.width - 1:
            code = " ".join(map(text_of, row.cells[layout.width - 1 :]))
        ground, level = each.get("level"), each.get("pipe-level")
        if level is None and ground is not None and "depth" in each:
            level = round(ground - each["depth"], 6)
        points.append(Point(row.number, name, chainage, ground, level, code))
    points = _in_direction(points, reverse=options.reverse)
    _refuse_unlikely(
        points, is_unit_known=bool(unit) or "+" in text_of(layout.rows[-1][layout.roles.get("chainage", 0)])
    )
    return points, doubts


def _figures(
    found: Lines, layout: Layout, row: Line, units: dict[str, str], mark: str, problems: list[Problem]
) -> dict[str, float]:
    """In metres, by their roles."""

    def refuse(fault: Message, remedy: Message = _CORRECT) -> None:
        problems.append(Problem(Place(), Message("Line {number}: {fault}", number=row.number, fault=fault), remedy))

    is_description = found.is_spaced and layout.roles.get("code") == layout.width - 1
    if found.separator and not is_description and any(column >= layout.width for column in row.numbers):
        refuse(Message("The line has more numbers than the file has columns: {text}.", text=row.text))
    figures, earlier = {}, len(problems)
    for role, column in layout.roles.items():
        cell = row[column]
        may_be_empty = role in (*_LEVELS, "depth") or (role == "distance" and row is layout.rows[0])
        if role in ("name", "code") or (may_be_empty and cell in ("", "-")):
            continue
        number = number_in(cell, mark)
        if cell == "":
            refuse(Message("The {role} is missing.", role=ROLES[role]))
        elif number is None:
            refuse(Message("The {role} “{text}” is not a number.", role=ROLES[role], text=text_of(cell)))
        else:
            figures[role] = round(number.value * METRES_IN[number.unit or units[role] or "m"], 6)
            if role in _LEVELS and not _LOWEST < figures[role] < HIGHEST:
                refuse(Message("“{text}” cannot be a level in metres.", text=text_of(cell)))
            if role == "depth" and figures[role] < 0:
                refuse(
                    Message("The depth is negative."),
                    Message("Give depths below the ground, or the level of the pipe."),
                )
    if not figures.keys() & set(_LEVELS) and len(problems) == earlier:
        refuse(Message("The {role} is missing.", role=ROLES["level"]))
    return figures


def _chainages(layout: Layout, figures: list[dict[str, float]]) -> tuple[list[float], list[Message]]:
    if "chainage" in layout.roles:
        return [each["chainage"] for each in figures], []
    doubts = []
    if "distance" in layout.roles:
        steps = [each["distance"] for each in figures[1:]]
        if figures[0].get("distance"):
            raise refusal(
                Message("The first point has a distance from the point before it."),
                Message("Move each distance down to the line where it ends, or give chainages."),
            )
    else:
        legs = [complex(b["easting"] - a["easting"], b["northing"] - a["northing"]) for a, b in pairwise(figures)]
        steps = [abs(leg) for leg in legs]
        turns = zip(layout.rows[1:], pairwise(legs), strict=False)
        back = [str(row.number) for row, (a, b) in turns if a and b and (b / a).real < math.cos(_SHARPEST) * abs(b / a)]
        if back:
            doubts.append(Message(
                "Warning: the route turns back at the lines {numbers}. Check that the points are in order, with no "
                "side shots.", numbers=", ".join(back[:_MOST_TOLD]),
            ))  # fmt: skip
    return [round(each, 3) for each in accumulate(steps, initial=0.0)], doubts


def _in_direction(points: list[Point], *, reverse: bool) -> list[Point]:
    if all(a.chainage >= b.chainage for a, b in pairwise(points)) and points[0].chainage > points[-1].chainage:
        if reverse:
            return points[::-1]
        raise refusal(
            Message("The chainage falls from the first line to the last."),
            Message("Give --reverse to start from the last line. If that column is not a chainage, give --columns."),
        )
    for before, point in pairwise(points):
        if point.chainage < before.chainage:
            fault = Message(
                "Line {number}: the chainage runs backwards, from {first} m to {second} m.", number=point.line,
                first=f"{before.chainage:.10g}", second=f"{point.chainage:.10g}",
            )  # fmt: skip
            raise refusal(fault, _CORRECT)
    end = points[-1].chainage
    return [replace(point, chainage=round(end - point.chainage, 6)) for point in points[::-1]] if reverse else points


def _refuse_unlikely(points: list[Point], *, is_unit_known: bool) -> None:
    """Kilometres, degrees, partial distances and swapped columns all give a route that is too short for its points."""
    length, climbs = (
        points[-1].chainage - points[0].chainage,
        sum(abs(a.height - b.height) for a, b in pairwise(points)),
    )
    standing = sum(a.chainage == b.chainage for a, b in pairwise(points))
    is_short = not is_unit_known and (length < _CLOSEST * (len(points) - 1) or length < max(climbs, 20))
    if is_short or length > _LONGEST or 2 * standing >= len(points):
        fault = Message(
            "Read in this way, the route has {count} points over {length} m, and climbs and falls {height} m.",
            count=len(points), length=f"{length:.2f}", height=f"{climbs:.2f}",
        )  # fmt: skip
        remedy = Message("Give --chainage-unit km or m, or give --columns. Coordinates must be in metres.")
        if 2 * standing >= len(points) and length:
            remedy = Message("Many points share a chainage. Keep only the centre line, or give --columns.")
        elif spikes := _on_spikes(points) * (length >= _CLOSEST * len(points) and length <= _LONGEST):
            remedy = Message("{fault} {remedy}", fault=spikes[0], remedy=remedy)
        raise refusal(fault, remedy)


def _with_unique_names(points: list[Point]) -> tuple[list[Point], list[Message]]:
    counts = Counter(point.name for point in points if point.name)
    repeated = [name for name, count in counts.items() if count > 1]
    if not repeated:
        return points, []
    renamed = [
        replace(point, name="", code=f"{point.name} {point.code}".strip()) if counts[point.name] > 1 else point
        for point in points
    ]
    said = Message(
        "These names come more than once, and are kept as codes: {names}.", names=", ".join(repeated[:_MOST_TOLD])
    )
    return renamed, [said]
