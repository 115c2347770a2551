"""A calculation's sheet with its results: values, checks, warnings, charts and tables, from the top down."""

from __future__ import annotations

from collections.abc import Iterator, Sized
from itertools import accumulate, pairwise

from calcbook.core.project import TypedRow
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Section
from calcbook.core.run import outline_of
from calcbook.core.spreadsheet.cells import Area
from calcbook.core.variables import Variable
from calcbook.core.verdicts import Check
from calcbook.workbook.writing import charts
from calcbook.workbook.writing.book import Book, Home
from calcbook.workbook.writing.checks import VERDICT, advice_lines, check_headers, write_check
from calcbook.workbook.writing.edits import edits_of_own_formulas, is_copy
from calcbook.workbook.writing.form import look_on_form, without_empty_sections
from calcbook.workbook.writing.frame import HEADER_ROW, KEY, LAST, STATUS_ROW, SYMBOL, VALUE, Frame
from calcbook.workbook.writing.page import Spot
from calcbook.workbook.writing.printing import print_sheet
from calcbook.workbook.writing.remarks import gathered, written_lines
from calcbook.workbook.writing.sheet_tables import SheetTables
from calcbook.workbook.writing.single_values import HELPERS, SingleValues
from calcbook.workbook.writing.status import Status, write_status
from calcbook.workbook.writing.syntax import literal
from calcbook.workbook.writing.tables import write_calculated

_GROUPED = {"level": 1, "hidden": True}


class FilledSheet:
    """Making one lays it out and gives each variable its cell; `write` then fills the cells."""

    def __init__(self, book: Book, calculation: Calculation) -> None:
        self.calculation, self._book = calculation, book
        self.page = book.calculation_page(calculation.tab)
        self._frame = Frame(book, self.page, calculation.kind)
        outline, typed = outline_of(calculation.kind), calculation.typed
        shown = [
            part
            for part in calculation.parts
            if isinstance(part, Section) or (isinstance(part, Variable) and not part.hidden)
        ]
        self._rows = without_empty_sections(shown)
        # Inputs of other choices keep a row, so that nothing typed is lost and the choice can still be changed.
        self._unused = [
            known
            for key, known in outline.values.items()
            if key not in calculation.values
            and (
                known.role == "input" or (calculation.tab, key) in book.kept_rows or _is_annotated(typed.rows.get(key))
            )
        ]
        self._workings = [value for value in calculation.values.values() if value.hidden]
        self.checks = [check for check in calculation.all_of(Check) if _has_row(check)]
        self._charts = charts.charts_among(calculation.parts)

        self._unused_top = HEADER_ROW + 1 + len(self._rows)
        self._workings_top = self._unused_top + _headed(self._unused)
        self.checks_top = self._workings_top + _headed(self._workings) + 1
        self._remarks_top = self.checks_top + _headed(self.checks) + bool(self.checks)
        self._chart_tops = list(accumulate(map(charts.rows_for, self._charts), initial=self._remarks_top + 4))
        self._tables = SheetTables(self._frame, typed, calculation)
        self._tables.lay_out(self._chart_tops[-1])
        self.blocks = self._tables.blocks

        self._first_helper = max(self._frame.widths) + 2
        self._values = SingleValues(self._frame, self._first_helper)
        for row, part in (*enumerate(self._rows, HEADER_ROW + 1), *enumerate(self._workings, self._workings_top + 1)):
            if isinstance(part, Variable):
                self._values.house(row, part)
        self._tables.house(self._first_helper + len(HELPERS))
        self.status: Status
        self.warnings: tuple[Spot, str]
        self.advice: tuple[Spot, str]

    def house_hidden_tables(self) -> None:
        for column in self._hidden_columns():
            self._book.shown[column] = Home(self._book.workings.column(f"{column.tab}.{column.key}"))
            self._book.house(column, self._book.shown[column])

    def write(self, stale: Spot) -> None:
        self._frame.head()
        self._write_values()
        self._write_checks(stale)
        invalid = self._write_remarks(stale)
        self.status = write_status(self._book, self.calculation, stale, invalid)
        shown = self.status.unless(is_copy(self._book, self.page))
        shown.show(self._book, self.page, STATUS_ROW, 1, across=SYMBOL)
        shown.show_counts(self._book, self.page, STATUS_ROW, SYMBOL + 1, across=4)
        for top, chart in zip(self._chart_tops, self._charts, strict=False):
            charts.write_chart(self._book, self.page, top, chart)
        lenient = {remark.rows for remark in self.calculation.all_of(Remark) if remark.rows is not None}
        lenient |= {gap.rows for check in self.calculation.all_of(Check) for gap in check.gaps if gap.rows is not None}
        self._tables.write(lenient, self.status)
        for column in self._hidden_columns():
            spot = self._book.home(column).spot
            write_calculated(self._book, self._book.workings.page, spot, column, None, None, lenient=column in lenient)
        self._book.last_touches.append(self._finish)

    def unused_inputs_changed(self) -> Iterator[str]:
        """Inputs of other choices take no part in any formula, but a run tells of a limit that is typed among them."""
        typed, limits = self.calculation.typed.rows, outline_of(self.calculation.kind).limit_keys
        for row, known in enumerate(self._unused, self._unused_top + 1):
            if known.key in limits:
                was_filled = known.key in typed and not typed[known.key].entry.is_empty
                yield f"(COUNTA({self.page.spot(row, VALUE).cell()})<>{int(was_filled)})"

    def own_formulas_changed(self) -> Iterator[str]:
        if self.calculation.kind.is_open:
            keys = self.page.spot(HEADER_ROW, KEY).span("", self.checks_top - HEADER_ROW)
            filled = 1 + sum(isinstance(row, Variable) for row in self._rows) + len(self._workings)
            yield from edits_of_own_formulas(self._book, self.calculation, keys, filled)

    def areas_of_formulas(self) -> Iterator[Area]:
        """The workings, the figures of the checks, and the grouped columns. All count from 0."""
        if self._workings:
            yield Area(self._workings_top + 1, VALUE, self._workings_top + len(self._workings), VALUE)
        if self.checks:
            yield Area(self.checks_top + 1, SYMBOL, self.checks_top + len(self.checks), SYMBOL + VERDICT - 1)
        yield Area(HEADER_ROW, self._first_helper, self._unused_top - 1, self._first_helper + len(HELPERS) - 1)

    def _hidden_columns(self) -> list[Variable]:
        hidden = (table for table in self.calculation.tables.values() if table.hidden and not table.is_input)
        return [column for table in hidden for column in table.columns.values()]

    def _write_values(self) -> None:
        frame, language, typed = self._frame, self._book.language, self.calculation.typed.rows
        self._values.write_header()
        for row, part in enumerate(self._rows, HEADER_ROW + 1):
            if isinstance(part, Section):
                frame.section(row, language(part.title))
            else:
                self._values.write(row, part, typed.get(part.key))
        self._write_unused()
        for row, working in enumerate(self._workings, self._workings_top + 1):
            self._values.write_working(row, working)
        self._group(self._workings_top, len(self._workings), language("Workings, in SI (grouped rows)"), hidden=True)

    def _write_unused(self) -> None:
        """On a sheet that is skipped, these are all its inputs, and they wait to be filled in."""
        typed, outline, language = self.calculation.typed, outline_of(self.calculation.kind), self._book.language
        for row, known in enumerate(self._unused, self._unused_top + 1):
            look = look_on_form(known, outline, typed) if typed.skipped else "optional"
            self._frame.typed_line(row, known, typed.rows.get(known.key), look)
        is_empty = all(known.key not in typed.rows or typed.rows[known.key].entry.is_empty for known in self._unused)
        title = language("Inputs") if typed.skipped else language("Inputs of other choices (grouped rows)")
        self._group(self._unused_top, len(self._unused), title, hidden=is_empty and not typed.skipped)

    def _group(self, top: int, count: int, title: str, *, hidden: bool) -> None:
        if count:
            self._frame.section(top, title)
            self.page.group(range(top + 1, top + 1 + count), hidden=hidden)

    def _write_checks(self, stale: Spot) -> None:
        page, language = self.page, self._book.language
        if self.checks:
            self._frame.heading(self.checks_top, language("Checks"))
            for column, title in enumerate(check_headers(language), SYMBOL):
                page.put(self.checks_top, column, title, page.style("header", align="center", text_wrap=False))
        for row, check in enumerate(self.checks, self.checks_top + 1):
            page.band(row, 0, LAST, page.style("text"))
            page.put(row, 1, language(check.description), page.style("text"), across=SYMBOL - 1)
            page.fit(row, (language(check.description), self._frame.width(1, SYMBOL - 1)))
            write_check(self._book, page, row, SYMBOL, check, stale)

    def _write_remarks(self, stale: Spot) -> Spot:
        """Returns the cell that holds text while an input is not valid."""
        page, language, tab = self.page, self._book.language, self.calculation.tab
        by_level = {
            level: gathered(self._book, tab, [each for each in self.calculation.all_of(Remark) if each.level == level])
            for level in ("refusal", "warning", "note")
        }
        self._frame.heading(self._remarks_top, language("Warnings and notes"))
        advice, advised = written_lines(self._book, tab, advice_lines(self._book, self.checks, stale))
        self.warnings = by_level["warning"]
        self.advice = advice, advised
        alarms, alarmed = (
            f"{by_level['refusal'][0].cell()}&{advice.cell()}&{self.warnings[0].cell()}",
            advised + self.warnings[1],
        )
        notes, noted = by_level["note"]
        none = language("None.")
        quiet = f'IF({alarms}&{notes.cell()}="",{literal(none).text},{notes.cell()})'
        lines = ((alarms, alarmed, "alarms"), (quiet, noted or none * (not alarmed), "remarks"))
        for row, (cells, text, look) in enumerate(lines, self._remarks_top + 1):
            page.formula(row, 1, cells, text, page.style(look), across=LAST)
            page.fit(row, (text, self._frame.width(1, LAST)), spare_lines=look == "alarms")
        return by_level["refusal"][0]

    def _finish(self) -> None:
        blocks = [range(self.checks_top, self._remarks_top), range(self._remarks_top, self._chart_tops[0] - 1)]
        blocks += [range(*pair) for pair in pairwise(self._chart_tops)]
        self._frame.finish()
        print_sheet(self._frame, self._tables, self._chart_tops[-1], blocks)
        last_helper = max(self._first_helper + len(HELPERS), self._tables.end_of_workings) - 1
        self.page.worksheet.set_column(self._first_helper, last_helper, 14, None, _GROUPED)
        self.page.worksheet.outline_settings(True, False, False, False)


def _is_annotated(row: TypedRow | None) -> bool:
    return row is not None and bool(row.claim or row.note)


def _has_row(check: Check) -> bool:
    return check.rows is None or len(check.rows.stored) > 0 or check.is_unmade


def _headed(rows: Sized) -> int:
    return len(rows) + bool(rows)
