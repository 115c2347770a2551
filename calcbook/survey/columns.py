"""The role of each column: as the user says, as its header says, or as only one reading of its numbers allows."""

from __future__ import annotations

import math
import re
from itertools import pairwise

from calcbook.core.errors import InputError, suggest
from calcbook.messages import Message
from calcbook.survey.headers import meaning_of, words_of
from calcbook.survey.lines import Line, number_in, text_of
from calcbook.survey.options import refusal

Roles = dict[str, int]
ROLES = {
    "name": Message("name"), "chainage": Message("chainage"), "distance": Message("distance from the point before"),
    "easting": Message("easting"), "northing": Message("northing"), "level": Message("ground level"),
    "pipe-level": Message("level of the pipe axis"), "depth": Message("depth of the pipe axis"),
    "code": Message("code"), "skip": Message("not used"),
}  # fmt: skip
_LETTERS = {"p": "name", "c": "chainage", "e": "easting", "n": "northing", "z": "level", "d": "code"}
HIGHEST = 9000  # m
_DEEPEST, _MOSTLY = 8, 0.7


def is_whole(roles: Roles) -> bool:
    is_placed = "chainage" in roles or "distance" in roles or {"easting", "northing"} <= roles.keys()
    return is_placed and ("level" in roles or "pipe-level" in roles)


def as_told(option: str) -> Roles:
    told = option.strip().casefold()
    names = list(told) if set(told) <= set(_LETTERS) else re.split(r"\s*[,;]\s*|\s+", told)
    roles: Roles = {}
    for column, word in enumerate(names):
        role = _LETTERS.get(word, word.replace("_", "-") or "skip")
        if role not in ROLES:
            raise refusal(Message("--columns does not know “{word}”.", word=word), suggest(word, ROLES))
        if role != "skip" and roles.setdefault(role, column) != column:
            raise refusal(Message("--columns names “{word}” twice.", word=word), Message("Write skip for one of them."))
    if not is_whole(roles):
        raise refusal(Message("--columns needs a chainage, or an easting and a northing, and a level."), _HOW_TO_TELL)
    return roles


_HOW_TO_TELL = Message(
    "Say what each column contains, as in --columns name,chainage,level or --columns PENZD. The words are: {words}.",
    words=", ".join(ROLES),
)


def ambiguous(line: Line, doubt: Message | None = None) -> InputError:
    fault = Message("The columns are ambiguous. Line {number} reads: {text}.", number=line.number, text=line.text)
    return refusal(Message("{fault} {doubt}", fault=fault, doubt=doubt) if doubt else fault, _HOW_TO_TELL)


def _numbers(rows: list[Line], column: int) -> list[float]:
    """Empty, unless most of the column's cells are numbers. Three digits after a mark are taken as decimals."""
    cells = [row[column] for row in rows if row[column] != ""]
    found = [number for cell in cells if (number := number_in(cell, "," if "," in str(cell) else "."))]
    return [number.value for number in found] if len(found) >= _MOSTLY * len(cells) else []


def _counts(values: list[float]) -> bool:
    steps = [abs(second - first) for first, second in pairwise(values)]
    return all(value.is_integer() for value in values) and steps.count(1) >= _MOSTLY * len(steps)


def by_headers(header: Line, rows: list[Line]) -> Roles:
    found: dict[str, list[int]] = {}
    for column, cell in enumerate(header.cells):
        if any(row[column] != "" for row in rows):
            found.setdefault(meaning_of(text_of(cell)), []).append(column)

    def settle(word: str, role: str, *, only_if_free: bool = True) -> None:
        if word in found and not (only_if_free and role in found):
            found.setdefault(role, []).extend(found.pop(word))

    northings = [column for column in found.get("number", ()) if words_of(text_of(header[column])) in ("n", "n m")]
    if northings and "easting" in found and "northing" not in found:
        found["northing"] = northings[-1:]
        found["number"].remove(northings[-1])
    if "ground" in found:
        # Beside the ground, the profile's own `level` is that of the pipe. Any other level is in doubt.
        is_ours = any(text_of(header[column]).startswith("ground_level") for column in found["ground"])
        settle("level", "pipe-level" if is_ours else "ground", only_if_free=False)
    settle("ground", "level")
    settle("invert", "pipe-level")
    is_located = {"easting", "northing"} <= found.keys()
    for column in found.pop("station", ()):
        values, has_plus = _numbers(rows, column), any("+" in text_of(row[column]) for row in rows)
        is_other = is_located or "length" in found or not values or _counts(values)
        is_chainage = "chainage" not in found and (has_plus or not is_other)
        found.setdefault("chainage" if is_chainage else "number", []).append(column)
    if not is_located:
        settle("length", "chainage")
        if "northing" not in found and words_of(text_of(header[found.get("easting", [-1])[0]])) in ("x", "x m"):
            settle("easting", "chainage")
    settle("number", "name")
    roles = {role: columns[0] for role, columns in found.items() if role in ROLES and role != "skip" and columns}
    for role in sorted(roles.keys() - {"name", "code"}):
        if len(found[role]) > 1:
            first, second = (text_of(header[column]) for column in found[role][:2])
            doubt = Message(
                "“{first}” and “{second}” could both be the {role}.", first=first, second=second, role=ROLES[role]
            )
            raise ambiguous(header, doubt)
    if not is_whole(roles):
        raise ambiguous(header)
    unused = {"distance", "easting", "northing"} if "chainage" in roles else {"distance"} if is_located else set()
    unused |= {"depth"} if "pipe-level" in roles else set()
    return {role: column for role, column in roles.items() if role not in unused}


def by_numbers(rows: list[Line], *, is_spaced: bool) -> Roles:
    """For a file without headers. Easting and northing may change places, since no length depends on that."""
    filled = [column for column in range(max(len(row.cells) for row in rows)) if any(row[column] != "" for row in rows)]
    values = {column: found for column in filled if (found := _numbers(rows, column))}
    texts, roles = [column for column in filled if column not in values], {}
    # Stray numbers make no column, and neither do those within a description between spaces.
    end = min((column for column in texts if is_spaced and column > min(values, default=0)), default=math.inf)
    numeric = [column for column in values if 2 * len(values[column]) >= len(rows) and column < end]

    def is_far(column: int) -> bool:
        return min(map(abs, values[column])) > HIGHEST

    def lies_under(upper: int, lower: int) -> bool:
        pairs = list(zip(values[upper], values[lower], strict=False))
        return sum(0 < top - bottom <= _DEEPEST for top, bottom in pairs) >= _MOSTLY * len(pairs)

    def has_plus(column: int) -> bool:
        return all(re.search(r"\d\s*\+", text_of(row[column])) for row in rows[:3])

    if len(numeric) < 2:
        raise ambiguous(rows[0])
    first = numeric[0]
    before_coordinates = len(numeric) > 3 and is_far(numeric[1]) and is_far(numeric[2])
    is_integer = all(value.is_integer() for value in values[first])
    if not has_plus(first) and (_counts(values[first]) or (before_coordinates and is_integer and values[first][0] > 0)):
        roles["name"] = numeric.pop(0)
    elif texts and texts[0] < first:
        roles["name"] = texts.pop(0)
    if texts:
        roles["code" if "name" in roles else "name"] = texts[0]
    is_named = "name" in roles and roles["name"] < numeric[0]

    meanings: tuple[str, ...] = ()
    if len(numeric) == 2 and not is_far(numeric[1]) and not (first != numeric[0] and lies_under(*numeric)):
        meanings = ("chainage", "level")
    elif len(numeric) == 3 and not is_far(numeric[1]) and lies_under(*numeric[1:]):
        meanings = ("chainage", "level", "pipe-level")
    elif len(numeric) == 3 and has_plus(numeric[0]):
        meanings = ("chainage", "level", "depth") if all(0 < each <= _DEEPEST for each in values[numeric[2]]) else ()
    elif len(numeric) > 2 and is_far(numeric[0]) and is_far(numeric[1]):
        is_coded = (
            len(numeric) == 4 and is_named and "code" not in roles and all(map(float.is_integer, values[numeric[3]]))
        )
        meanings = ("easting", "northing", "level", *(["code"] if is_coded else []))
    elif len(numeric) == 3 and is_named and "code" in roles and sorted(values[numeric[0]]) != values[numeric[0]]:
        meanings = ("easting", "northing", "level")
    elif len(numeric) == 3 and is_named and "code" in roles and min(values[numeric[0]] + values[numeric[1]]) >= 500:
        meanings = ("easting", "northing", "level") if max(values[numeric[2]]) > _DEEPEST else ()
    if len(meanings) != len(numeric):
        raise ambiguous(rows[0])
    return roles | dict(zip(meanings, numeric, strict=True))
