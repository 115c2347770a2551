"""What a sheet needs, live: the colour of each input, and the names of the needed inputs that are still empty.

Three grouped columns do the work. They are on the sheet itself, so a copy of the sheet keeps them.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from calcbook.core.arithmetic import has_value
from calcbook.core.conditions import ALWAYS, EMPTY, NEVER, Cell, Condition
from calcbook.core.needs import Need
from calcbook.core.outline import Outline
from calcbook.core.project import Entry, TypedRow, TypedSheet
from calcbook.core.results import Calculation
from calcbook.core.variables import Variable
from calcbook.workbook.writing.frame import DESCRIPTION, HEADER_ROW, UNIT, VALUE, Frame
from calcbook.workbook.writing.grid import Grid
from calcbook.workbook.writing.page import column_letters, relative
from calcbook.workbook.writing.shown import Live, fixed_text, show, worded
from calcbook.workbook.writing.styles import FILLS, GREY, LOOK_OF_STATE, MISSING
from calcbook.workbook.writing.syntax import literal

COLUMNS = 3
_ROWS_TO_PASTE = 5000
_SEPARATOR = "; "


class Missing:
    """Of a form, or with `calculation` of a sheet that was calculated. `rows` are those of the inputs."""

    def __init__(
        self,
        frame: Frame,
        outline: Outline,
        typed: TypedSheet,
        rows: Mapping[int, Variable],
        grids: Mapping[str, Grid],
        first_column: int,
        calculation: Calculation | None = None,
    ) -> None:
        self._frame, self._page, self._language = frame, frame.page, frame.book.language
        self._rows, self._grids, self._calculation = rows, grids, calculation
        self._row_of = {variable.key: row for row, variable in rows.items()}
        self._state, self._name, self._table_name = range(first_column, first_column + COLUMNS)
        self._outline = outline
        self._typed = _as_shown(typed, calculation)
        self._names: dict[tuple[int, int], str] = {}
        """By row and column, each cell that can name something missing, and what it names now."""
        self._cells_of_tables: dict[str, tuple[int, int]] = {}
        self.count = self._page.spot(0, self._name)
        self.names = self._page.spot(1, self._name)

    def state(self, key: str) -> str:
        return self._outline.needs.value(key).state(self._typed)

    def write(self, end: int, elsewhere: Mapping[str, str] | None = None) -> None:
        """`end` is the row below the last input. `elsewhere` has, by table, the condition that it is filled there."""
        for row, variable in self._rows.items():
            self._write_value(row, variable)
        for name, grid in self._grids.items():
            if name in self._outline.tables and (live := self._of_table(name, grid)):
                if elsewhere and name in elsewhere:
                    live = Live(f'IF({elsewhere[name]},"",{live.formula})', live.now)
                self._cells_of_tables[name] = HEADER_ROW + 1 + len(self._cells_of_tables), self._table_name
                self._write_name(*self._cells_of_tables[name], live)
        page = self._page
        cells = page.spot(HEADER_ROW, self._name).span(page.name, end - HEADER_ROW + 1, 2)
        show(page, self.count.row, self.count.column, Live(_counted(cells), self.count_now))
        # The user may delete the row of an input that is not needed.
        joined = "&".join(f'IFERROR({relative(*at)},"")' for at in self._names) or '""'
        names = Live(f"MID({joined},{len(_SEPARATOR) + 1},2000)", self.names_now)
        show(page, self.names.row, self.names.column, names)
        self._colour(end)
        page.worksheet.set_column(self._state, self._table_name, 14, None, {"level": 1, "hidden": True})

    @property
    def count_now(self) -> int:
        return sum(names.count(_SEPARATOR) for names in self._names.values())

    @property
    def names_now(self) -> str:
        return "".join(self._names.values()).removeprefix(_SEPARATOR)

    def sentence(self, seen_from: str) -> Live:
        values = {
            "number": Live(self.count.cell(seen_from), self.count_now),
            "names": Live(self.names.cell(seen_from), self.names_now),
        }
        return worded(self._language("Still missing ({number}): {names}"), values)

    def count_in(self, rows: range) -> Live:
        cells = self._page.spot(rows.start, self._name).span(self._page.name, len(rows))
        now = sum(bool(self._names.get((row, self._name))) for row in rows)
        return Live(f'SUMPRODUCT(1*({cells}<>""))', now)

    def of_table(self, name: str) -> Live:
        """What the table lacks; empty text if nothing."""
        at = self._cells_of_tables.get(name)
        if at is None:
            return fixed_text("")
        return Live(f"MID({relative(*at)},{len(_SEPARATOR) + 1},2000)", self._names[at].removeprefix(_SEPARATOR))

    def _write_value(self, row: int, variable: Variable) -> None:
        need, cell = self._outline.needs.value(variable.key), relative(row, VALUE)
        entry = self._typed.rows[variable.key].entry if variable.key in self._typed.rows else Entry()
        is_link = self._frame.is_link(entry)
        if not is_link and any(each.cells for each in (need.needed, need.wanted, need.used)):
            show(self._page, row, self._state, Live(self._state_formula(need), self.state(variable.key)))
        needed, is_missing = need.needed, entry.is_empty and need.needed.holds(self._typed)
        tests = [self._formula(needed)] * (needed != NEVER)
        if self._is_calculated(variable) and not (variable.may_be_blank or variable.defaulted) and needed != ALWAYS:
            si = self._frame.book.home(variable).spot.cell(self._page.name)
            tests.append(f"AND({self._formula(need.used)},ISERROR({si}))")
        if tests:
            name = _listed(self._language(variable.description))
            test = f'AND(TRIM({cell})="",{tests[0] if len(tests) == 1 else "OR(" + ",".join(tests) + ")"})'
            self._write_name(row, self._name, Live(f'IF({test},{literal(name).text},"")', name * is_missing))

    def _is_calculated(self, variable: Variable) -> bool:
        return self._calculation is not None and self._calculation.values.get(variable.key) is variable

    def _write_name(self, row: int, column: int, live: Live) -> None:
        self._names[row, column] = live.now
        show(self._page, row, column, Live(f'IFERROR({live.formula},"")', live.now))

    def _state_formula(self, need: Need) -> str:
        formula = '"unused"'
        for condition, state in ((need.used, "optional"), (need.wanted, "wanted"), (need.needed, "needed")):
            if condition != NEVER:
                formula = f'"{state}"' if condition == ALWAYS else f'IF({self._formula(condition)},"{state}",{formula})'
        return f'IFERROR({formula},"")'

    def _formula(self, condition: Condition) -> str:
        return condition.formula(self._reference)

    def _reference(self, cell: Cell) -> str:
        """A default that a cell shows counts as empty, as it does in a run."""
        if cell.table:
            return ",".join(self._ranges(cell.table, cell.key, joined=True))
        if (row := self._row_of.get(cell.key)) is None:
            return ""
        variable, value = self._rows[row], self._page.spot(row, VALUE).cell(self._page.name)
        if not (self._is_calculated(variable) and variable.defaulted):
            return value
        si, default = (
            self._page.spot(row, self._frame.helper(name)).cell(self._page.name) for name in ("SI", "default")
        )
        return f'IF(IFERROR({si}&""={default}&"",FALSE),"",{value})'

    def _ranges(self, table: str, key: str = "", rows: int = 0, *, joined: bool = False) -> list[str]:
        """Of one column of inputs, or of all. A column that the run has filled in by itself is left out.

        If `joined`, neighbouring columns make one range, which keeps the formulas of a wide table short.
        """
        grid, typed = self._grids.get(table), self._typed.tables.get(table)
        if grid is None:
            return []
        keys = [each for each in grid.columns if key in ("", each)]
        used = self._calculation.tables.get(table) if self._calculation else None
        if used is not None and used.size:
            columns = typed.columns if typed else {}
            has_typed = {
                each for each in keys if each in columns and any(not e.is_empty for e in columns[each].entries)
            }
            keys = [each for each in keys if each in has_typed or not _is_filled_by_run(grid, each)]
        widths: dict[int, int] = {}
        for column in sorted(grid.columns[each] for each in keys):
            first = next((each for each, width in widths.items() if joined and each + width == column), column)
            widths[first] = column - first + 1
        tops = ((grid.page.spot(grid.first_row, first), width) for first, width in widths.items())
        return [top.span(self._page.name, rows or grid.typing_rows, width) for top, width in tops]

    def _of_table(self, name: str, grid: Grid) -> Live | None:
        """What it lacks: rows, and each column in which a needed cell is empty."""
        table, need = self._outline.tables[name], self._outline.needs.table(name)
        if not table.is_input or not self._ranges(name):
            return None
        lacking = {key for each, key, _ in self._lacking if each == name}
        title, tests = self._language(table.title), {}
        if need.needed != NEVER:
            filled = ",".join(f"COUNTA({cells})" for cells in self._ranges(name, joined=need.least_rows <= 1))
            tests[""] = f"AND({self._formula(need.needed)},MAX({filled})<{max(need.least_rows, 1)})"
        for key in grid.columns:
            if test := self._column_lacks(name, key, grid):
                tests[key] = test
        said = {key: _listed(f"{title}: {self._language(table[key].description)}" if key else title) for key in tests}
        formula = "&".join(f'IF({test},{literal(said[key]).text},"")' for key, test in tests.items())
        if grid.has_own_tab and "" in said:
            without = f'IF({self._formula(need.needed)},{literal(said[""]).text},"")'
            formula = f"IF(ISERROR(ROW({grid.page.spot(0, 0).cell()})),{without},{formula})"
        return Live(formula, "".join(said[key] for key in tests if key in lacking)) if tests else None

    @cached_property
    def _lacking(self) -> list[tuple[str, str, int]]:
        return self._outline.needs.missing(self._typed) if self._calculation is None else []

    def _column_lacks(self, name: str, key: str, grid: Grid) -> str:
        if self._calculation is not None:
            table = self._calculation.tables.get(name)
            column = table.columns.get(key) if table is not None and table.size else None
            is_needed = column is not None and column.formula is None and not column.may_be_blank
            cells = grid.page.spot(grid.first_row, grid.columns[key]).span(self._page.name, grid.size)
            return f"COUNTBLANK({cells})>0" if is_needed else ""
        needed = self._outline.needs.column(name, key).needed
        if needed == NEVER or key not in self._outline.tables[name].columns:
            return ""
        rows = min(grid.typing_rows, grid.size + _ROWS_TO_PASTE)
        (cells,), corner = self._ranges(name, key, rows), grid.page.spot(grid.first_row, 0)
        typed = corner.span(self._page.name, rows, len(grid.headers))
        # A survey that is pasted with its own headings may leave no column of this name.
        headers = corner._replace(row=corner.row - 1).span(self._page.name, 1, len(grid.headers))
        is_unnamed = f'(COUNTIF({headers},"*{key.replace("_", "?")}*")=0)'
        return f'SUMPRODUCT((({cells}="")+{is_unnamed})*{self._in_each_row(needed, rows)}*({typed}<>""))>0'

    def _in_each_row(self, condition: Condition, rows: int) -> str:
        """1 or 0 for each row of a table. AND and IF would give one answer for all rows."""
        if not any(cell.table and not cell.whole for cell in condition.cells):
            return "1" if condition == ALWAYS else f"({self._formula(condition)})"
        cell = next(cell for cell in sorted(condition.cells) if cell.table and not cell.whole)
        ranges = self._ranges(cell.table, cell.key, rows)
        if not ranges:
            return self._in_each_row(condition.supposing(cell, EMPTY), rows)
        named = sorted({way[cell] for way in (*condition.ways(), *(~condition).ways()) if cell in way} - {"*"})
        tests = {case: f'({ranges[0]}="{case}")' for case in named}
        tests["*"] = "*".join(f'({ranges[0]}<>"{case}")' for case in named)
        after = {case: condition.supposing(cell, case) for case in tests}
        terms = [f"{tests[case]}*{self._in_each_row(then, rows)}" for case, then in after.items() if then != NEVER]
        return f"({'+'.join(terms)})"

    def _colour(self, end: int) -> None:
        page, book, first = self._page, self._frame.book, HEADER_ROW + 1
        state, name = (f"${column_letters(column)}{first + 1}" for column in (self._state, self._name))
        values = page.spot(first, VALUE)
        page.tint(values, end - first, f'{name}<>""', book.style(**MISSING))
        for word, look in LOOK_OF_STATE.items():
            page.tint(values, end - first, f'{state}="{word}"', book.style(bg_color=FILLS[look]))
        for column in (DESCRIPTION, UNIT):
            page.tint(page.spot(first, column), end - first, f'{state}="unused"', book.style(font_color=GREY))


def outline_after(calculation: Calculation, outline: Outline) -> Outline:
    """With the needs as the run has found them. What it has done without is not needed, whatever the outline says."""
    typed = _as_shown(calculation.typed, calculation)
    lacking, needs = {key for check in calculation.unmade for key in check.needs}, dict(outline.needs.by_cell)
    for cell, need in needs.items():
        if cell.whole:
            is_empty = len(typed.tables.get(cell.table, ())) < max(need.least_rows, 1)
        else:
            is_empty = not cell.table and (cell.key not in typed.rows or typed.rows[cell.key].entry.is_empty)
        if is_empty:
            is_lacking = (cell.key or cell.table) in lacking
            needed = NEVER if need.needed.holds(typed) else need.needed
            is_right = need.wanted.holds(typed) == is_lacking
            needs[cell] = replace(
                need, needed=needed, wanted=need.wanted if is_right else ALWAYS if is_lacking else NEVER
            )
    return replace(outline, needs=replace(outline.needs, by_cell=needs))


def _listed(name: str) -> str:
    return _SEPARATOR + name.replace(";", ",")


def _counted(cells: str) -> str:
    """Each name starts with the separator."""
    return f'SUMPRODUCT(LEN({cells})-LEN(SUBSTITUTE({cells},";","")))'


def _is_filled_by_run(grid: Grid, key: str) -> bool:
    return any(grid.page.holds(row, grid.columns[key]) for row in range(grid.first_row, grid.end))


def _as_shown(typed: TypedSheet, calculation: Calculation | None) -> TypedSheet:
    """What the cells show: an option that a link or the run has chosen counts as typed, and a result does not."""
    rows = dict(typed.rows)
    for key, value in calculation.values.items() if calculation else ():
        row = rows.get(key) or TypedRow(Entry())
        if value.role != "input" or value.defaulted or not has_value(value.stored):
            rows[key] = replace(row, entry=Entry())
        elif row.entry.is_empty or (value.rules and value.rules.options):
            rows[key] = replace(row, entry=Entry(str(value.stored)))
    return replace(typed, rows=rows)
