"""The order of the rows of keys and values, and which of them are folded.

The rows beside the panel are never folded, since that would hide a part of the panel.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from calcbook.core.conditions import Cell
from calcbook.core.outline import Outline
from calcbook.core.project import TypedSheet
from calcbook.core.results import Section
from calcbook.core.variables import Table, Variable
from calcbook.messages import Message
from calcbook.workbook.writing.frame import HEADER_ROW

_MOST_FIRST_INPUTS = 18
"""Up to so many, the inputs that another option would need join those that are needed now."""
_FEWEST_TO_FOLD = 3

Line = Section | Variable | Table


@dataclass(frozen=True)
class Block:
    title: Message
    heading: int
    rows: range
    can_fold: bool = False
    is_folded: bool = False
    has_results: bool = False


class Arrangement:
    """`in_view` are the keys that must not be folded, besides all that have something typed."""

    def __init__(
        self, outline: Outline, typed: TypedSheet, panel_end: int, in_view: Collection[str] = (), rows_in_view: int = 0
    ) -> None:
        self._open_end = max(panel_end, rows_in_view)
        self._outline, self._typed, self._panel_end = outline, typed, panel_end
        annotated = (key for key, row in typed.rows.items() if row.note or (row.claim and not row.claim.is_empty))
        self._in_view = {*in_view, *annotated, *(key for key, row in typed.rows.items() if row.hint)}
        self.lines: dict[int, Line] = {}
        self.blocks: list[Block] = []
        self.end = HEADER_ROW + 1
        """The first free row."""

    @property
    def variables(self) -> Iterator[tuple[int, Variable]]:
        return ((row, line) for row, line in self.lines.items() if isinstance(line, Variable))

    def add_main_inputs(self, inputs: Sequence[Variable], tables: Sequence[Table], *, has_run: bool = False) -> None:
        """The options and what they need, with a line for each of `tables`.

        Before a run the options are still being chosen, so what another option would need comes next.
        """
        first = self._first(inputs, has_run)
        main = [each for each in inputs if each.key in first]
        used = [each for each in main if self._state(each) != "unused"]
        unused = [each for each in main if self._state(each) == "unused"]
        self.add(Message("Main inputs"), [*used, *tables, *unused])

    def add_other_inputs(self, inputs: Sequence[Variable], idle: Collection[str] = ()) -> None:
        """By section. `idle` are the keys that a run did not ask for."""
        placed = {each.key for _, each in self.variables}
        others = [each for each in inputs if each.key not in placed]
        unused = {each.key for each in others if each.key in idle or self._state(each) == "unused"}
        optional = self._under_sections(each for each in others if each.key not in unused)
        room = max(self._open_end - self.end - 1, 0)
        room += room < len(optional) and room > 0 and isinstance(optional[room - 1], Section)
        room = len(optional) if room and len(optional) <= room + 2 else room
        self.add(Message("Optional inputs"), optional[:room])
        rest = (line for line in optional[room:] if isinstance(line, Variable))
        self.add(Message("More optional inputs" if room else "Optional inputs"), self._under_sections(rest), fold=True)
        lines = self._under_sections(each for each in others if each.key in unused)
        self.add(Message("Inputs that these options do not use"), lines, fold=True)

    def add_awaited_results(self, results: Sequence[Variable]) -> None:
        """On a form they have no value, and are there only to take a claim."""
        self.pass_the_panel()
        self.add(Message("Results: type here the figures to review"), self._under_sections(results), fold=True)

    def add_results(self, parts: Sequence[Section | Variable]) -> None:
        """Each section folds by itself."""
        groups: list[tuple[str, list[Variable]]] = [("", [])]
        for part in parts:
            if isinstance(part, Section):
                groups.append((part.title, []))
            else:
                groups[-1][1].append(part)
        if any(results for _, results in groups):
            self.blocks.append(Block(Message("Results"), self.end, range(0), has_results=True))
            self.end += 1
        for title, results in groups:
            if title:
                self.add(Message(title), results, fold=len(results) >= _FEWEST_TO_FOLD, is_section=True)
            else:
                self.add_as_they_are(results)

    def add_as_they_are(self, lines: Sequence[Line]) -> None:
        self.lines.update(enumerate(lines, self.end))
        self.end += len(lines)

    def add(self, title: Message, lines: Sequence[Line], *, fold: bool = False, is_section: bool = False) -> None:
        if not lines:
            return
        rows = range(self.end + 1, self.end + 1 + len(lines))
        can_fold = fold and rows.start >= self._panel_end
        is_in_view = any(isinstance(line, Variable) and line.key in self._in_view for line in lines)
        self.blocks.append(Block(title, self.end, rows, can_fold, can_fold and not is_in_view, is_section))
        self.end += 1
        self.add_as_they_are(lines)

    def pass_the_panel(self) -> None:
        self.end = max(self.end, self._panel_end)

    def _state(self, variable: Variable) -> str:
        return self._outline.needs.value(variable.key).state(self._typed)

    def _first(self, inputs: Sequence[Variable], has_run: bool) -> set[str]:
        needs, typed = self._outline.needs, self._typed
        deciding = {cell for need in needs.by_cell.values() for cell in need.needed.cells}
        switching = Counter(cell for need in needs.by_cell.values() for cell in need.used.cells)
        deciding |= {cell for cell, count in switching.items() if count > 1}
        states = {each.key: self._state(each) for each in inputs}
        options = {
            each.key
            for each in inputs
            if each.rules and each.rules.options and Cell("", each.key) in deciding and states[each.key] != "unused"
        }
        first = options | {key for key, state in states.items() if state in ("needed", "wanted")}
        first |= {key for key in states if key in self._in_view}
        first |= {key for key in states if key in typed.rows and not typed.rows[key].entry.is_empty}
        if has_run:
            return first
        # What an option in view can call for, and what can take the place of an empty input.
        called_for = {
            key
            for key in states
            if any(cell.key in options for cell in needs.value(key).needed.cells if not cell.table)
        }
        empty = (key for key in first if key not in typed.rows or typed.rows[key].entry.is_empty)
        instead = {other for key in empty if states[key] == "needed" for other in needs.value(key).instead}
        for more in (instead & states.keys(), called_for):
            first |= more if len(first | more) <= _MOST_FIRST_INPUTS else set()
        return first

    def _under_sections(self, variables: Iterable[Variable]) -> list[Line]:
        sections, title = {}, ""
        for row in self._outline.rows:
            if isinstance(row, Section):
                title = row.title
            else:
                sections[row.key] = title
        lines: list[Line] = []
        for title, group in groupby(variables, lambda each: sections.get(each.key, "")):
            lines += [*[Section(title)] * bool(title), *group]
        return lines


def tables_to_fill(outline: Outline, typed: TypedSheet) -> list[Table]:
    """Those that get a line among the main inputs."""
    inputs = [table for table in outline.tables.values() if table.is_input]
    chosen = [
        table
        for table in inputs
        if len(typed.tables.get(table.name, ())) or outline.needs.table(table.name).state(typed) in ("needed", "wanted")
    ]
    used = [table for table in inputs if outline.needs.table(table.name).state(typed) != "unused"]
    return chosen or (used if len(used) == 1 else [])
