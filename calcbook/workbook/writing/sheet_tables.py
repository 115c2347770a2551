"""Where the tables of a calculation go: short ones below its values, and each that can be long on a tab of its own."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property

from calcbook.core.project import TypedSheet, TypedTable
from calcbook.core.results import Calculation
from calcbook.core.run import outline_in, outline_of
from calcbook.core.variables import Table, Variable
from calcbook.core.verdicts import Check
from calcbook.workbook.writing import table_tabs
from calcbook.workbook.writing.frame import DESCRIPTION, LAST, SYMBOL, Frame
from calcbook.workbook.writing.grid import LONG, Grid
from calcbook.workbook.writing.reference import GENERATED
from calcbook.workbook.writing.status import Status
from calcbook.workbook.writing.table_colours import TableColours
from calcbook.workbook.writing.table_copies import write_copies
from calcbook.workbook.writing.tables import TableBlock, is_wide

EMPTY_ROWS = 8
_MOST_OPEN_EMPTY_TABLES = 3


class SheetTables:
    """Of a form, or with `calculation` of a filled sheet."""

    def __init__(self, frame: Frame, typed: TypedSheet, calculation: Calculation | None = None) -> None:
        self._frame, self._book, self._typed, self._calculation = frame, frame.book, typed, calculation
        self._outline = outline_of(frame.kind)
        self.grids: dict[str, Grid] = {}
        self.blocks: list[TableBlock] = []
        """The tables that the calculation has used. The other grids have only what was typed."""
        self._lines: dict[int, Grid] = {}
        """The rows that stand for a table that is folded or on another tab."""

    def lay_out(self, top: int) -> int:
        """Returns the first free row."""
        tables = self._tables()
        for table in (table for table in tables if self._has_own_tab(table)):
            title = self._own_tab_title(table) or table.title
            frame = table_tabs.frame_of_table(self._frame, self._typed.tab, table, title)
            self._lines[top] = self._add(frame, table_tabs.TOP, table)
            top += 1
        top += bool(self._lines)
        here = [table for table in tables if table.name not in self.grids]
        folded = self._to_fold(here)
        for table in (table for table in here if table.name not in folded):
            has_formulas = self._is_used(table) and bool(table.size)
            top = self._add(self._frame, top + has_formulas, table).end + 1
        for table in (table for table in here if table.name in folded):
            self._lines[top] = self._add(self._frame, top + 1, table)
            top = self._lines[top].end + 1
        return top

    def house(self, first_helper: int) -> None:
        """`first_helper` is the first free one among the grouped columns of the calculation's sheet."""
        for block in self.blocks:
            block.house(block.grid.start_workings() if block.grid.has_own_tab else first_helper)
            if block.grid.has_own_tab and self._calculation is not None:
                table_tabs.share_names(block.grid.frame, self._calculation, block.table)

    def write(self, lenient: Collection[Variable] = (), status: Status | None = None) -> None:
        """To be called once the widths of the sheet's columns are known."""
        for grid in self.grids.values():
            grid.write_head()
        for block in self.blocks:
            block.write(lenient)
        for row, grid in self._lines.items():
            self._write_line(row, grid)
        for grid in self.on_own_tabs:
            column, width = table_tabs.STATUS_COLUMN, table_tabs.STATUS_WIDTH
            if status is not None:
                status.show(self._book, grid.page, 0, column, across=width)
            else:
                advice = self._book.language("Type or paste any number of rows below the headers.")
                grid.page.put(0, column, advice, grid.page.style("marker", indent=1))
        self._book.last_touches += [self._colour, self._finish_tabs]

    def unused_inputs_changed(self) -> Iterator[str]:
        """Live tests for a figure that is typed in a column or a table that the run did not ask for."""
        blocks = {block.grid: block for block in self.blocks}
        for name, grid in self.grids.items():
            idle = blocks[grid].idle_columns if grid in blocks else grid.columns
            for column in idle.values():
                count = sum(grid.page.holds(row, column) for row in range(grid.first_row, grid.end))
                yield f"(COUNTA({grid.page.spot(grid.first_row, column).span('', grid.typing_rows)})<>{count})"
            # The user may head a column for it.
            headers = grid.page.spot(grid.first_row - 1, 0).span("", 1, grid.last_column + 2)
            for key in _input_keys(self._outline.tables.get(name)) if grid.size else ():
                if key not in grid.columns and key not in idle:
                    count = sum(header.lower().startswith(key) for header in grid.headers)
                    yield f'(COUNTIF({headers},"{key}*")>{count})'

    @property
    def on_own_tabs(self) -> list[Grid]:
        return [grid for grid in self.grids.values() if grid.has_own_tab]

    @property
    def on_the_sheet(self) -> list[Grid]:
        return [grid for grid in self.grids.values() if not grid.has_own_tab]

    @property
    def end_of_workings(self) -> int:
        """The column after the last that the tables take among the grouped columns of the calculation's sheet."""
        return max((block.next_helper for block in self.blocks if not block.grid.has_own_tab), default=0)

    def _tables(self) -> list[Table]:
        used = self._calculation.tables if self._calculation else {}
        shown = [table for table in used.values() if table.columns and (table.is_input or not table.hidden)]
        # Wide tables stay together, as they go on to further pages when they are printed. Those that are not come last.
        shown.sort(key=lambda table: (not table.size, not self._is_wanted_on_paper(table), is_wide(table)))
        for name, table in self._outline.tables.items():
            typed = self._typed.tables.get(name)
            is_typed = typed is not None and (self._calculation is None or bool(typed.claims))
            if name not in used and (table.is_input or is_typed):
                shown.append(table)
        return shown

    def _is_wanted_on_paper(self, table: Table) -> bool:
        """The others have only intermediate results, which the report has in its appendix."""
        body, typed = self._frame.kind.body, self._typed.tables.get(table.name)
        is_annotated = bool(table.extra_columns or (typed and typed.claims))
        has_check = any(column in self._flags for column in table.columns.values())
        return table.is_input or body is None or table.name in body.tables or has_check or is_annotated

    @cached_property
    def _flags(self) -> set[Variable]:
        checks = self._calculation.all_of(Check) if self._calculation else ()
        return {check.rows for check in checks if check.rows is not None}

    def _is_used(self, table: Table) -> bool:
        return self._calculation is not None and table.name in self._calculation.tables

    def _size(self, table: Table) -> int:
        return table.size if self._is_used(table) else len(self._typed.tables.get(table.name, ()))

    def _own_tab_title(self, table: Table) -> str:
        return table.own_tab or self._outline.tables.get(table.name, table).own_tab

    def _has_own_tab(self, table: Table) -> bool:
        """A table that has its tab keeps it, however short it has become."""
        had_one = self._book.project.source.table_sheet(self._typed.tab, table.name) is not None
        is_long = bool(self._own_tab_title(table)) or self._size(table) >= LONG
        return not self._frame.kind.is_open and (had_one or is_long)

    def _to_fold(self, tables: list[Table]) -> set[str]:
        empty = [table for table in tables if table.is_input and not self._size(table)]
        if self._calculation is not None and not self._typed.skipped:
            return {table.name for table in empty}
        optional = {table.name for table in empty if table.optional}
        return optional if len(optional) > _MOST_OPEN_EMPTY_TABLES else set()

    def _add(self, frame: Frame, top: int, table: Table) -> Grid:
        typed, title = self._typed.tables.get(table.name), self._book.language(table.title)
        if table.optional and not self._size(table):
            title = self._book.language("{title} (may be left empty)", title=title)
        is_blank = self._calculation is None or self._typed.skipped
        size = self._size(table)
        if is_blank and not self._is_used(table):
            size = max(size or EMPTY_ROWS, self._outline.needs.table(table.name).least_rows)
        grid = self.grids[table.name] = Grid(frame, top, table.name, title, size, has_own_tab=frame is not self._frame)
        if self._calculation is not None and self._is_used(table):
            grid.is_wanted_on_paper = self._is_wanted_on_paper(table)
            self.blocks.append(
                TableBlock(grid, table, typed, self._flags, self._outline.tables.get(table.name), frame.kind.body)
            )
        else:
            _add_typed_columns(grid, table, typed or TypedTable())
        return grid

    def _write_line(self, row: int, grid: Grid) -> None:
        page, language = self._frame.page, self._book.language
        page.band(row, 0, LAST, page.style("text"))
        page.put(row, 0, f"{GENERATED} {language('Table')}", page.style("key"))
        if grid.has_own_tab:
            page.put(row, DESCRIPTION, grid.title, page.style("text"), across=SYMBOL - DESCRIPTION)
            page.fit(row, (grid.title, self._frame.width(DESCRIPTION, SYMBOL - 1)))
            table_tabs.write_pointer(page, row, SYMBOL, grid.name, grid.page.spot(grid.first_row, 0), across=4)
        else:
            page.put(row, DESCRIPTION, grid.title, page.style("text", text_wrap=False))
            grid.guard(row)
            page.group(range(row + 1, grid.end + 1), hidden=True)

    def _colour(self) -> None:
        used, grids = {block.grid for block in self.blocks}, [grid for grid in self.grids.values() if grid.columns]
        if not grids or self._frame.kind.is_open:
            return
        needs = outline_in(self._book.project, self._typed).needs
        for grid in grids:
            colours = TableColours(self._frame, self._typed, needs, grid)
            if grid not in used:
                colours.paint()
            colours.follow(only_empty=grid in used)

    def _finish_tabs(self) -> None:
        ends = {block.grid: block.next_helper for block in self.blocks}
        series = {block.grid for block in self.blocks if block.is_series}
        for grid in self.on_own_tabs:
            grid.finish_tab(ends.get(grid, 0), is_series=grid in series)
        if self._book.project.source.wants_table_copies:
            write_copies(self._frame.page, self.on_own_tabs)


def _input_keys(table: Table | None) -> list[str]:
    return [key for key, column in table.columns.items() if column.role == "input"] if table else []


def _add_typed_columns(grid: Grid, table: Table, typed: TypedTable) -> None:
    for key, variable in sorted(table.columns.items(), key=lambda pair: pair[1].role != "input"):
        if variable.role == "input" or key in typed.columns:
            grid.add_typed(variable, typed.columns.get(key))
        if key in typed.claims:
            grid.add_typed(variable, typed.claims[key], claimed=True)
    for key, column in typed.columns.items():
        if key not in table.columns:
            grid.add_foreign(column)
