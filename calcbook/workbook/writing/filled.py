"""A calculation's sheet with its results: inputs, results, checks, warnings and tables, and beside them the panel."""

from __future__ import annotations

from collections.abc import Iterator, Sized
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise

from calcbook.core.project import TypedRow
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Section
from calcbook.core.run import outline_in
from calcbook.core.spreadsheet.cells import Area
from calcbook.core.variables import Variable, variables_in
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.workbook.writing import charts, missing
from calcbook.workbook.writing.arrangement import Arrangement, tables_to_fill
from calcbook.workbook.writing.book import Book, Home
from calcbook.workbook.writing.checks import CHECK_COLUMN, VERDICT, advice_lines, check_headers, write_check
from calcbook.workbook.writing.edits import edits_of_own_formulas, is_copy
from calcbook.workbook.writing.frame import HEADER_ROW, HELPERS, KEY, LAST, STATUS_ROW, SYMBOL, VALUE, Frame, input_look
from calcbook.workbook.writing.headings import write_headings, write_jumps
from calcbook.workbook.writing.page import Spot
from calcbook.workbook.writing.panel import GUIDE_END, Panel, write_guide
from calcbook.workbook.writing.printing import print_sheet
from calcbook.workbook.writing.remarks import gathered, written_lines
from calcbook.workbook.writing.sheet_tables import SheetTables
from calcbook.workbook.writing.shown import Live, show
from calcbook.workbook.writing.single_values import SingleValues
from calcbook.workbook.writing.status import Status, write_invalid, write_status
from calcbook.workbook.writing.styles import LOOK_OF_STATE, MISSING_TEXT
from calcbook.workbook.writing.syntax import literal, reduced
from calcbook.workbook.writing.tables import write_calculated

_GROUPED = {"level": 1, "hidden": True}


class FilledSheet:
    """Making one lays it out and gives each variable its cell; `write` then fills the cells."""

    def __init__(self, book: Book, calculation: Calculation) -> None:
        self.calculation, self._book = calculation, book
        self.page = book.calculation_page(calculation.tab)
        frame = self._frame = Frame(book, self.page, calculation.kind)
        outline = outline_in(book.project, replace(calculation.typed, kind=calculation.kind.name))
        self._outline = outline if calculation.typed.skipped else missing.outline_after(calculation, outline)
        self._workings = [value for value in calculation.values.values() if value.hidden]
        self.checks = [check for check in calculation.all_of(Check) if _has_row(check)]
        self._charts = charts.drawings_of(book, calculation)
        first_chart = next(iter(self._charts), None)
        self._panel = None if calculation.typed.skipped else Panel(frame, calculation, self.checks, first_chart)
        self._rows = self._arranged(GUIDE_END if self._panel is None else self._panel.end)

        self._workings_top = self._rows.end
        self.checks_top = self._workings_top + _headed(self._workings) + 1
        self._remarks_top = self.checks_top + _headed(self.checks) + bool(self.checks)
        self._tables_top = self._remarks_top + 3 + sum(each.rows for each in self._charts)
        self._tables = SheetTables(frame, calculation.typed, calculation)
        self._tables.lay_out(self._tables_top)
        # Only the first chart is printed. As the last one, it shares its page with the tables.
        self._is_first_chart_last = any(grid.is_wanted_on_paper and grid.size for grid in self._tables.on_the_sheet)
        if self._is_first_chart_last:
            self._charts = self._charts[1:] + self._charts[:1]
        self._chart_tops = list(accumulate((each.rows for each in self._charts), initial=self._remarks_top + 3))
        self.blocks = self._tables.blocks
        frame.settle_widths(calculation.typed)

        inputs = {row: each for row, each in self._rows.variables if each.role == "input"}
        used, column = None if calculation.typed.skipped else calculation, max(frame.widths) + 2
        self.missing = missing.Missing(
            frame, self._outline, calculation.typed, inputs, self._tables.grids, column, used
        )
        frame.first_helper = column + missing.COLUMNS
        self._values = SingleValues(frame)
        for row, variable in (*self._rows.variables, *enumerate(self._workings, self._workings_top + 1)):
            if self._is_calculated(variable):
                self._values.house(row, variable)
        self._tables.house(frame.first_helper + len(HELPERS))
        self.status: Status
        self.warnings: tuple[Spot, str]
        self.advice: tuple[Spot, str]

    @cached_property
    def lacks_an_input(self) -> str:
        """The live condition that a needed input has been emptied. A sheet that is skipped has no verdict to lose."""
        if self.calculation.typed.skipped:
            return "FALSE"
        # A default that has lost what it follows from has an error for its value.
        defaults = (each for _, each in self._rows.variables if self._is_calculated(each) and each.defaulted)
        cells = [f"1*ISERROR({self._book.home(each).spot.cell()})" for each in defaults if each.sources()]
        row = self._book.workings.line(self.calculation.tab)
        self._book.workings.page.formula(row, 1, reduced("SUM", [self.missing.count.cell(), *cells]), 0)
        return f"{self._book.workings.page.spot(row, 1).cell()}>0"

    @cached_property
    def invalid(self) -> Spot:
        """A cell that is 1 while a run would refuse the figures of this sheet."""
        return self._book.workings.page.spot(self._book.workings.line(self.calculation.tab), 1)

    def house_hidden_tables(self) -> None:
        for column in self._hidden_columns():
            self._book.shown[column] = Home(self._book.workings.column(f"{column.tab}.{column.key}"))
            self._book.house(column, self._book.shown[column])

    def write(self, stale: Spot, edited: Spot) -> None:
        """The two cells are those of `Staleness.flags`."""
        book, frame, language = self._book, self._frame, self._book.language
        frame.head()
        self._write_values()
        self._write_checks(stale)
        refusals, alarms = self._write_remarks(stale)
        write_invalid(book, self.calculation, self.invalid, refusals)
        self.status = write_status(
            book, self.calculation, stale, self.invalid, f"AND({self.lacks_an_input},{edited.cell()}=0)"
        )
        lenient = {remark.rows for remark in self.calculation.all_of(Remark) if remark.rows is not None}
        lenient |= {gap.rows for check in self.calculation.all_of(Check) for gap in check.gaps if gap.rows is not None}
        self._tables.write(lenient, self.status)
        for column in self._hidden_columns():
            spot = book.home(column).spot
            write_calculated(book, book.workings.page, spot, column, None, None, lenient=column in lenient)
        self.missing.write(self._rows.end)
        write_headings(frame, self._rows, self.missing, self._tables.grids)
        self._write_status()
        if self._panel is None:
            write_guide(frame)
        else:
            self._panel.write(self.checks_top + 1, alarms)
        for top, chart in zip(self._chart_tops, self._charts, strict=False):
            chart.draw(self.page, top)
        results = next((block.heading for block in self._rows.blocks if block.has_results), 0)
        jumps = {
            language("Inputs"): HEADER_ROW + 1,
            language("Results"): results,
            language("Checks"): self.checks_top,
            language("Warnings"): self._remarks_top,
            language("Tables"): self._tables_top * bool(self._tables.grids),
        }
        write_jumps(frame, {name: row for name, row in jumps.items() if row})
        book.last_touches.append(self._finish)

    def unused_inputs_changed(self) -> Iterator[str]:
        """What the run did not ask for takes no part in any formula, but the next run may use it once it is typed."""
        typed = self.calculation.typed.rows
        for row, known in self._rows.variables:
            if known.role == "input" and not self._is_calculated(known):
                was_filled = known.key in typed and not typed[known.key].entry.is_empty
                yield f"(COUNTA({self.page.spot(row, VALUE).cell()})<>{int(was_filled)})"
        yield from self._tables.unused_inputs_changed()

    def own_formulas_changed(self) -> Iterator[str]:
        if self.calculation.kind.is_open:
            keys = self.page.spot(HEADER_ROW, KEY).span("", self.checks_top - HEADER_ROW)
            filled = 1 + len(list(self._rows.variables)) + len(self._workings)
            yield from edits_of_own_formulas(self._book, self.calculation, keys, filled)

    def areas_of_formulas(self) -> Iterator[Area]:
        """The workings, the figures of the checks, and the grouped columns. All count from 0."""
        if self._workings:
            yield Area(self._workings_top + 1, VALUE, self._workings_top + len(self._workings), VALUE)
        if self.checks:
            last_row = self.checks_top + len(self.checks)
            yield Area(self.checks_top + 1, CHECK_COLUMN, last_row, CHECK_COLUMN + VERDICT - 1)
        first = self._frame.first_helper
        yield Area(HEADER_ROW, first, self._rows.end - 1, first + len(HELPERS) - 1)

    def _arranged(self, panel_end: int) -> Arrangement:
        calculation, outline = self.calculation, self._outline
        typed, kept = calculation.typed, {key for tab, key in self._book.kept_rows if tab == calculation.tab}
        rows = Arrangement(outline, typed, panel_end, _spoken_of(calculation))
        shown = [
            part
            for part in calculation.parts
            if isinstance(part, Section) or (isinstance(part, Variable) and not part.hidden)
        ]
        if calculation.kind.is_open:
            # The order is the author's.
            rows.add_as_they_are([part for part, after in pairwise([*shown, Section("")]) if _is_kept(part, after)])
            rows.pass_the_panel()
            return rows
        # Inputs of other choices keep a row, so that nothing typed is lost and the choice can still be changed.
        known = outline.values | calculation.values
        keys = dict.fromkeys(each.key for each in (*outline.rows, *known.values()) if isinstance(each, Variable))
        inputs = [known[key] for key in keys if known[key].role == "input" and not known[key].hidden]
        tables = [table for table in tables_to_fill(outline, typed) if not self._is_result(table.name)]
        rows.add_main_inputs(inputs, tables, has_run=not typed.skipped)
        # The rows beside the panel cannot be folded, so the results take them.
        rows.add_results([part for part in shown if isinstance(part, Section) or part.role != "input"])
        rows.add_other_inputs(inputs, () if typed.skipped else known.keys() - calculation.values.keys())
        others = (
            each for key, each in outline.values.items() if key not in calculation.values and each.role != "input"
        )
        awaited = [each for each in others if each.key in kept or _is_annotated(typed.rows.get(each.key))]
        rows.add(Message("Results of other options"), awaited)
        rows.pass_the_panel()
        return rows

    def _is_result(self, table: str) -> bool:
        return table in self.calculation.tables and not self.calculation.tables[table].is_input

    def _is_calculated(self, variable: Variable) -> bool:
        return self.calculation.values.get(variable.key) is variable

    def _hidden_columns(self) -> list[Variable]:
        hidden = (table for table in self.calculation.tables.values() if table.hidden and not table.is_input)
        return [column for table in hidden for column in table.columns.values()]

    def _write_values(self) -> None:
        frame, typed = self._frame, self.calculation.typed.rows
        self._values.write_header()
        for row, variable in self._rows.variables:
            look = input_look(variable) if frame.kind.is_open else LOOK_OF_STATE[self.missing.state(variable.key)]
            if self._is_calculated(variable):
                self._values.write(row, variable, typed.get(variable.key), look)
            else:
                frame.typed_line(row, variable, typed.get(variable.key), look)
        for row, working in enumerate(self._workings, self._workings_top + 1):
            self._values.write_working(row, working)
        if self._workings:
            frame.section(self._workings_top, self._book.language("Workings, in SI (grouped rows)"), "block")
            self.page.group(range(self._workings_top + 1, self.checks_top - 1), hidden=True)

    def _write_status(self) -> None:
        book, page = self._book, self.page
        status = self.status.unless(is_copy(book, page))
        status.show(book, page, STATUS_ROW, 1, across=SYMBOL)
        lacks = f"{self.missing.count.cell(page.name)}>0"
        sentence, counts = self.missing.sentence(page.name), status.counts(book)
        now = sentence.now if self.missing.count_now else counts.now
        live = Live(f"IF({lacks},{sentence.formula},{counts.formula})", now)
        show(page, STATUS_ROW, VALUE, live, page.style("marker", indent=1), across=LAST - VALUE + 1)
        page.tint(page.spot(STATUS_ROW, VALUE), 1, lacks, book.style(**MISSING_TEXT))

    def _write_checks(self, stale: Spot) -> None:
        page, language = self.page, self._book.language
        if self.checks:
            self._frame.heading(self.checks_top, language("Checks"))
            style = page.style("header", align="center", text_wrap=False, shrink=True)
            for column, title in enumerate(check_headers(language), CHECK_COLUMN):
                page.put(self.checks_top, column, title, style, across=2 if column == LAST - 1 else 1)
        for row, check in enumerate(self.checks, self.checks_top + 1):
            page.band(row, 0, LAST, page.style("text"))
            page.put(row, 1, language(check.description), page.style("text"), across=CHECK_COLUMN - 1)
            page.fit(row, (language(check.description), 1.15 * self._frame.width(1, CHECK_COLUMN - 1)))
            page.worksheet.merge_range(row, LAST - 1, row, LAST, "", page.style("text"))
            write_check(self._book, page, row, CHECK_COLUMN, check, stale)

    def _write_remarks(self, stale: Spot) -> tuple[Spot, Live]:
        """Returns the cell that holds text while an input is not valid, and the text of all that is wrong."""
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
            page.fit(row, (text.strip(), 1.1 * self._frame.width(1, LAST)), spare_lines=look == "alarms")
        return by_level["refusal"][0], Live(page.spot(self._remarks_top + 1, 1).cell(page.name), alarmed)

    def _finish(self) -> None:
        blocks = [range(self.checks_top, self._remarks_top), range(self._remarks_top, self._chart_tops[0])]
        tops, further_charts = self._chart_tops, range(0)
        blocks += [range(*pair) for pair in pairwise(tops[-2:] if self._is_first_chart_last else tops[:2])]
        if len(self._charts) > 1:
            further_charts = range(tops[0], tops[-2]) if self._is_first_chart_last else range(tops[1], tops[-1])
        self._frame.finish()
        print_sheet(self._frame, self._tables, self._tables_top, blocks, further_charts)
        first_helper = self._frame.first_helper
        last_helper = max(first_helper + len(HELPERS), self._tables.end_of_workings) - 1
        self.page.worksheet.set_column(first_helper, last_helper, 14, None, _GROUPED)
        self.page.worksheet.outline_settings(True, False, False, False)


def _spoken_of(calculation: Calculation) -> set[str]:
    """The keys of the main results, and of all that a warning or a check that does not pass is about."""
    warnings = [each for each in calculation.all_of(Remark) if each.level == "warning" and each.is_active]
    named = [value for warning in warnings for value in warning.values.values() if isinstance(value, Variable)]
    for check in calculation.all_of(Check):
        named += variables_in(check.condition) if not check.passed else []
    named += [value for value in calculation.values.values() if value.headline]
    lacking = {key for check in calculation.unmade for key in check.needs}
    return lacking | {each.key for each in named if calculation.values.get(each.key) is each}


def _is_kept(part: Section | Variable, after: Section | Variable) -> bool:
    return not (isinstance(part, Section) and isinstance(after, Section))


def _is_annotated(row: TypedRow | None) -> bool:
    return row is not None and bool(row.note or (row.claim and (row.claim.formula or not row.claim.is_empty)))


def _has_row(check: Check) -> bool:
    return check.rows is None or len(check.rows.stored) > 0 or check.is_unmade


def _headed(rows: Sized) -> int:
    return len(rows) + bool(rows)
