"""Conditions on what is typed on a sheet. Python can test one, and Excel gets it as a formula.

A condition is a decision tree that asks about the cells in one fixed order, so equal conditions compare as equal.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

from calcbook.core.entries import option_meant, text_of
from calcbook.core.project import Entry, TypedSheet

EMPTY = ""
FILLED = "*"
"""Stands for any content that a condition does not name."""
ELSEWHERE = "elsewhere: "
"""It starts the key of a fact about the other sheets. No sheet has such a cell: `needs_on` settles it."""


class Cell(NamedTuple):
    """A single value, or the cell of a column in the row at hand."""

    table: str
    key: str
    whole: bool = False
    """Any row of the column, or with no key any row of the table."""
    option: str = ""
    """Of a whole column: only the rows with this option count."""


@dataclass(frozen=True, eq=False)
class Condition:
    cell: Cell | None = None
    cases: tuple[tuple[str, Condition], ...] = ()
    """What decides next, for some contents of the cell."""
    otherwise: Condition | bool = False

    def __and__(self, other: Condition) -> Condition:
        return _joined(self, other, NEVER)

    def __or__(self, other: Condition) -> Condition:
        return _joined(self, other, ALWAYS)

    def __invert__(self) -> Condition:
        return _opposite(self)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Condition) and self._parts == other._parts)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Condition, self._parts  # the hash of a text differs from one process to the next

    def __repr__(self) -> str:
        return self.formula(lambda cell: f"{cell.table}{':' if cell.whole else '.'}{cell.key}".lstrip("."))

    @cached_property
    def cells(self) -> frozenset[Cell]:
        if self.cell is None:
            return frozenset()
        return frozenset({self.cell}).union(*(then.cells for _, then in self._branches))

    def holds(self, typed: TypedSheet, row: int = 0) -> bool:
        if self.cell is None:
            return bool(self.otherwise)
        return self._after(_content(typed, self.cell, row, self._options)).holds(typed, row)

    def supposing(self, cell: Cell, content: str) -> Condition:
        """What is left to decide, where that cell is `EMPTY`, `FILLED` or an option."""
        if self.cell is None or cell not in self.cells:
            return self
        if self.cell == cell:
            return self._after(content)
        return _asking(self.cell, {case: then.supposing(cell, content) for case, then in self._branches})

    def among(self, options: Mapping[Cell, Sequence[str]]) -> Condition:
        """The shortest form, where each choice is empty or one of its options."""
        if self.cell is None:
            return self
        branches = {case: self._after(case).among(options) for case in options.get(self.cell, dict(self._branches))}
        if self.cell in options:
            branches[FILLED] = Counter(branches.values()).most_common(1)[0][0]
            branches[EMPTY] = self._after(EMPTY).among(options)
        return _asking(self.cell, branches)

    def in_some_row(self) -> Condition:
        """For a single value: what is asked of one row is asked of the whole column."""
        if self.cell is None:
            return self
        cell, branches = self.cell, {case: then.in_some_row() for case, then in self._branches}
        if cell.whole or not cell.table:
            return either(*(self._is(case) & then for case, then in branches.items()))
        if branches.keys() == {EMPTY, FILLED}:
            return either(*(has(cell._replace(whole=True), case) & then for case, then in branches.items()))
        named = (
            has_option(cell.table, cell.key, case) & then
            for case, then in branches.items()
            if case not in (EMPTY, FILLED)
        )
        return either(*named, branches.get(EMPTY, NEVER), branches[FILLED])

    def ways(self) -> Iterator[dict[Cell, str]]:
        """Each way to meet it, as the contents of the cells that decide."""
        if self == ALWAYS:
            yield {}
        elif self.cell is not None:
            yield from ({self.cell: case, **way} for case, then in self._branches for way in then.ways())

    def formula(self, reference: Callable[[Cell], str]) -> str:
        """`reference` gives a cell's address or range, or "" if the sheet does not have it."""
        if absent := next((cell for cell in self.cells if not reference(cell)), None):
            return self.supposing(absent, EMPTY).formula(reference)
        if self.cell is None:
            return "TRUE" if self.otherwise else "FALSE"
        then, rest = self.cases[0][1], self._after(FILLED)
        cases = [case for case, each in self.cases if each == then]
        rest = _asking(self.cell, {case: each for case, each in self._branches if case not in cases})
        tests = [_tests(self.cell, reference(self.cell), case) for case in cases]
        yes, no = _call("OR", [each for each, _ in tests]), _call("AND", [each for _, each in tests])
        if then.cell is None and rest.cell is None:
            return yes if then.otherwise else no
        if then.cell is None:
            return _call("OR" if then.otherwise else "AND", [yes if then.otherwise else no, rest.formula(reference)])
        if rest.cell is None:
            return _call("OR" if rest.otherwise else "AND", [no if rest.otherwise else yes, then.formula(reference)])
        return f"IF({yes},{then.formula(reference)},{rest.formula(reference)})"

    @property
    def _parts(self) -> tuple[object, ...]:
        return self.cell, self.cases, self.otherwise

    @cached_property
    def _hash(self) -> int:
        return hash(self._parts)

    @cached_property
    def _by_case(self) -> dict[str, Condition]:
        return dict(self.cases)

    @cached_property
    def _options(self) -> list[str]:
        return [case for case, _ in self.cases if case]

    @property
    def _branches(self) -> list[tuple[str, Condition]]:
        return [*self.cases, (FILLED, self._after(FILLED))]

    def _is(self, content: str) -> Condition:
        assert self.cell is not None
        return _asking(self.cell, {case: ALWAYS if case == content else NEVER for case, _ in self._branches})

    def _after(self, content: str) -> Condition:
        assert isinstance(self.otherwise, Condition)
        return self._by_case.get(content, self.otherwise)


ALWAYS, NEVER = Condition(otherwise=True), Condition(otherwise=False)


def has(cell: Cell, *contents: str) -> Condition:
    return _asking(cell, {EMPTY: NEVER, FILLED: NEVER} | dict.fromkeys(contents, ALWAYS))


def filled(*keys: str, table: str = "") -> Condition:
    """One of these single values is typed; or with `table`, one of these cells of the row."""
    return either(*(has(Cell(table, key), FILLED) for key in keys))


def chosen(key: str, *options: str, table: str = "") -> Condition:
    """One of these options is typed. Name `EMPTY` too, if the default is one of them."""
    return has(Cell(table, key), *options)


def has_rows(table: str, *keys: str) -> Condition:
    """The table has a row; or with `keys`, a row in which one of these is typed."""
    return either(*(has(Cell(table, key, whole=True), FILLED) for key in keys or ("",)))


def has_option(table: str, key: str, *options: str) -> Condition:
    """Some row of the table has one of these options."""
    return either(*(has(Cell(table, key, whole=True, option=option), FILLED) for option in options))


def serves(*kinds: str) -> Condition:
    """A sheet of one of these kinds names this sheet, or names a sheet that does."""
    return filled(*(f"{ELSEWHERE}serves {kind}" for kind in kinds))


def upstream_has(*keys: str) -> Condition:
    """One of these values or tables is typed on a sheet that this one names, or on a sheet that is named there."""
    return filled(*(f"{ELSEWHERE}has {key}" for key in keys))


def either(*conditions: Condition) -> Condition:
    return reduce(operator.or_, conditions, NEVER)


def every(*conditions: Condition) -> Condition:
    return reduce(operator.and_, conditions, ALWAYS)


def _asking(cell: Cell, branches: Mapping[str, Condition]) -> Condition:
    otherwise = branches[FILLED]
    cases = tuple((case, branches[case]) for case in sorted(branches) if branches[case] != otherwise)
    return Condition(cell, cases, otherwise) if cases else otherwise


@lru_cache(maxsize=4096)
def _joined(one: Condition, other: Condition, deciding: Condition) -> Condition:
    """`deciding` settles the whole, whatever the other part is."""
    if one.cell is None or other.cell is None:
        constant, rest = (one, other) if one.cell is None else (other, one)
        return deciding if constant == deciding else rest
    cell = min(one.cell, other.cell)
    cases = {FILLED, *(case for each in (one, other) if each.cell == cell for case, _ in each.cases)}
    after = {case: _joined(one.supposing(cell, case), other.supposing(cell, case), deciding) for case in cases}
    return _asking(cell, after)


@lru_cache(maxsize=4096)
def _opposite(condition: Condition) -> Condition:
    if condition.cell is None:
        return NEVER if condition.otherwise else ALWAYS
    return _asking(condition.cell, {case: ~then for case, then in condition._branches})


def _content(typed: TypedSheet, cell: Cell, row: int, options: Sequence[str]) -> str:
    if not cell.table:
        return _content_of(typed.rows[cell.key].entry, options) if cell.key in typed.rows else EMPTY
    table = typed.tables.get(cell.table)
    if not cell.key:
        return FILLED if table is not None and len(table) else EMPTY
    entries = table.columns[cell.key].entries if table is not None and cell.key in table.columns else []
    if not cell.whole:
        return _content_of(entries[row], options) if row < len(entries) else EMPTY
    wanted = [cell.option] if cell.option else []
    return FILLED if any(_content_of(entry, wanted) == (cell.option or FILLED) for entry in entries) else EMPTY


def _content_of(entry: Entry, options: Sequence[str]) -> str:
    if entry.is_empty:
        return EMPTY
    return (option_meant(text_of(entry.value), options) if options else None) or FILLED


def _tests(cell: Cell, reference: str, content: str) -> tuple[str, str]:
    """That the cell has this content, and that it has not."""
    if cell.whole:
        count = f'COUNTIF({reference},"{cell.option}")' if cell.option else f"COUNTA({reference})"
        return f"{count}=0", f"{count}>0"
    return f'TRIM({reference})="{content}"', f'TRIM({reference})<>"{content}"'


def _call(function: str, parts: Sequence[str]) -> str:
    inner = [part[len(function) + 1 : -1] if part.startswith(f"{function}(") else part for part in parts]
    return parts[0] if len(parts) == 1 else f"{function}({','.join(inner)})"
