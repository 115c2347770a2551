"""Beside the inputs: the main results, the checks, the warnings and a chart. Its cells only repeat others."""

from __future__ import annotations

import math
from collections.abc import Sequence

from calcbook.core.arithmetic import has_value
from calcbook.core.figures import text_in
from calcbook.core.results import Calculation
from calcbook.core.variables import Variable
from calcbook.core.verdicts import Check
from calcbook.workbook.writing.charts import Drawing
from calcbook.workbook.writing.checks import CHECK_COLUMN, VERDICT, tint_verdicts, verdict_words
from calcbook.workbook.writing.frame import HEADER_ROW, LAST, UNIT, Frame
from calcbook.workbook.writing.page import ROW_HEIGHT, Spot, relative
from calcbook.workbook.writing.reference import unit_text
from calcbook.workbook.writing.shown import Live, fixed_text, show
from calcbook.workbook.writing.styles import LOOK_OF_STATE, MEANING_OF_STATE, number_format
from calcbook.workbook.writing.syntax import literal

GUIDE_END = HEADER_ROW + 10
_RESULT_ROWS, _CHECK_ROWS, _FEWEST_CHECK_ROWS, _CHART_ROWS = 6, 5, 3, 17
_SCREEN_PIXELS = 740
"""What Excel's ribbon and bars leave of a screen that is 1080 pixels high."""
_LOWEST_CHART, _TALLEST_CHART = 230, 380
_DIGITS = {10_000: "0", 10: "0.00"}
"""From each size on. A number format with conditions of its own loses the minus sign."""


class Panel:
    def __init__(self, frame: Frame, calculation: Calculation, checks: list[Check], chart: Drawing | None) -> None:
        self._frame, self._page, self._book = frame, frame.page, frame.book
        self._checks, self._chart = checks, chart
        self._results = main_results(calculation)[: 2 * _RESULT_ROWS]
        self._result_rows, self._check_rows = self._shapes()[0]
        self.end = self._chart_top + (0 if chart is None else _CHART_ROWS)

    @property
    def _checks_top(self) -> int:
        return HEADER_ROW + 1 + self._result_rows

    @property
    def _chart_top(self) -> int:
        return self._checks_top + self._check_rows + bool(self._checks)

    def _shapes(self) -> list[tuple[int, int]]:
        """The rows of results and of checks, with the most rows first."""
        count, checks = len(self._results), min(len(self._checks), _CHECK_ROWS)
        paired = math.ceil(count / 2)
        fewer = [(paired, rows) for rows in range(checks, min(checks, _FEWEST_CHECK_ROWS) - 1, -1)]
        return [(count, checks)] * (count <= _RESULT_ROWS) + fewer

    def _pixels(self, rows: range) -> float:
        return sum(map(self._page.height, rows)) * 4 / 3

    def _fit_the_screen(self) -> None:
        """The panel shares its rows with the inputs, and a long help makes a row tall."""
        for self._result_rows, self._check_rows in self._shapes():  # noqa: B020
            if self._pixels(range(self._chart_top)) + _LOWEST_CHART * (self._chart is not None) <= _SCREEN_PIXELS:
                return

    def write(self, first_check: int, alarms: Live) -> None:
        """`first_check` is the row of the first check on the sheet. To be called once the rows have their heights."""
        page, language, columns = self._page, self._book.language, self._frame.panel
        self._fit_the_screen()
        page.worksheet.merge_range(0, columns[0], HEADER_ROW - 1, columns[-1], "", page.style())
        show(page, 0, columns[0], alarms, page.style("alarms", font_size=9))
        _heading(self._frame, HEADER_ROW, language("Main results"))
        width = len(columns) if len(self._results) == self._result_rows else len(columns) // 2
        for number, result in enumerate(self._results):
            across, down = divmod(number, self._result_rows)
            self._write_result(HEADER_ROW + 1 + down, columns[0] + across * width, width, result)
        if self._checks:
            has_more = len(self._checks) > self._check_rows
            title = language("Checks: the worst {shown} of {all}", shown=self._check_rows, all=len(self._checks))
            _heading(self._frame, self._checks_top, title if has_more else language("Checks"), "section")
            self._write_checks(first_check)
        if self._chart is not None:
            in_view = max(_SCREEN_PIXELS - self._pixels(range(self._chart_top)), _LOWEST_CHART)
            height = min(in_view, self._pixels(range(self._chart_top, self.end)), _TALLEST_CHART) - 10
            across = self._frame.pixels(columns[0], columns[-1])
            self._chart.draw(page, self._chart_top, columns[0], (across - 6, int(height)))
        cover(self._frame, self.end)

    def _write_result(self, row: int, column: int, width: int, result: Variable) -> None:
        page, language, spot = self._page, self._book.language, self._book.shown[result].spot
        style = page.style("headline", num_format=number_format(result))
        if result.sort == "text":
            show(page, row, column, Live(spot.cell(page.name), text_in(language, result.stored)), style, across=2)
        else:
            show(page, row, column, Live(spot.cell(page.name), result.unit.from_si(result.stored)), style)
            unit = spot._replace(column=UNIT).cell(page.name)
            now = unit_text(result.unit, language) if result.unit.name else ""
            show(page, row, column + 1, Live(f'IF({unit}="-","",{unit}&"")', now), page.style("panel", indent=1))
        self._write_name(row, column + 2, width - 2, fixed_text(language(result.description)))

    def _write_name(self, row: int, column: int, across: int, name: Live) -> None:
        """On two lines where the row is tall enough, and otherwise in smaller type if it is too long."""
        wraps = self._page.height(row) >= 2 * ROW_HEIGHT
        style = self._page.style("panel", indent=1, text_wrap=wraps, shrink=not wraps)
        show(self._page, row, column, name, style, across=across)

    def _write_checks(self, first: int) -> None:
        """A check that comes to fail moves up into view."""
        page, workings, columns = self._page, self._book.workings, self._frame.panel
        order = sorted(self._checks, key=lambda check: (check.numerical, -_utilisation(check)))
        words, ranks, top = verdict_words(self._book.language), [], workings.next_row
        for position, check in enumerate(self._checks):
            verdict, row = page.spot(first + position, CHECK_COLUMN + VERDICT), workings.line(page.name)
            classes = {words.failed: 1, words.unmade: 2, words.passed: 3, words.idle: 4}
            live = "1"
            for word, rank in classes.items():
                live = f"IF({verdict.cell()}={literal(word).text},{rank},{live})"
            within = 1000 * order.index(check) + position + 1
            ranks.append(1_000_000 * classes[page.stored(*verdict[1:])] + within)
            workings.page.formula(row, 1, f"1000000*IFERROR({live},1)+{within}", ranks[-1])
        all_ranks = workings.page.spot(top, 1).span(workings.page.name, len(ranks))
        for place, rank in enumerate(sorted(ranks)[: self._check_rows]):
            workings.page.formula(top + place, 2, f"MOD(SMALL({all_ranks},{place + 1}),1000)", rank % 1000)
            self._write_check(self._checks_top + 1 + place, first, workings.page.spot(top + place, 2), rank % 1000)
        tint_verdicts(self._book, page, page.spot(self._checks_top + 1, columns[0]), self._check_rows)
        for figures in (page.spot(self._checks_top + 1, columns[at]) for at in (-4, -2)):
            for size, digits in _DIGITS.items():
                is_large = f"ABS(N({relative(figures.row, figures.column)}))>={size}"
                page.tint(figures, self._check_rows, is_large, self._book.style(num_format=digits))

    def _write_check(self, row: int, first: int, position: Spot, position_now: int) -> None:
        page, columns = self._page, self._frame.panel

        def repeated(source: int) -> Live:
            cell = f"INDEX({page.spot(first, source).span(page.name, len(self._checks))},{position.cell()})"
            return Live(f'IF({cell}="","",{cell})', page.stored(first + position_now - 1, source))

        show(page, row, columns[0], repeated(CHECK_COLUMN + VERDICT), page.style("verdict", shrink=True))
        self._write_name(row, columns[1], len(columns) - 5, repeated(1))
        figure = page.style("panel", num_format="0.000")
        styles = figure, page.style("panel", align="center"), figure, page.style("panel", indent=1)
        for offset, style in enumerate(styles):
            show(page, row, columns[offset - 4], repeated(CHECK_COLUMN + offset), style)


def main_results(calculation: Calculation) -> list[Variable]:
    shown = (value for value in calculation.values.values() if value.headline and not value.hidden)
    return [value for value in shown if value.sort != "flag" and has_value(value.stored)]


def write_guide(frame: Frame) -> None:
    """The panel of a sheet that has no results yet."""
    page, language = frame.page, frame.book.language
    _heading(frame, HEADER_ROW, language("How to fill in this sheet"))
    for row, (state, meaning) in enumerate(MEANING_OF_STATE.items(), HEADER_ROW + 1):
        page.put(row, frame.panel[0], None, page.style(LOOK_OF_STATE[state]))
        show(page, row, frame.panel[1], fixed_text(language(meaning)), page.style(indent=1))
    steps: Sequence[str] = (
        language("1. Choose the options. The colours change with the options."),
        language("2. Fill in the yellow cells, until nothing is missing."),
        language("3. Save the workbook, and run calcbook."),
        language("The results, checks and chart then appear here."),
    )
    for row, step in enumerate(steps, HEADER_ROW + 2 + len(MEANING_OF_STATE)):
        show(page, row, frame.panel[0], fixed_text(step))
    cover(frame, GUIDE_END)


def cover(frame: Frame, end: int) -> None:
    frame.page.reserved = (range(end), range(LAST + 1, frame.panel.stop))


def _heading(frame: Frame, row: int, title: str, look: str = "header") -> None:
    style = frame.page.style(look, indent=1, text_wrap=False)
    frame.page.band(row, frame.panel[0], frame.panel[-1], style)
    show(frame.page, row, frame.panel[0], fixed_text(title), style)


def _utilisation(check: Check) -> float:
    used = math.nan if check.utilisation is None else float(check.utilisation.stored)
    return 0.5 if math.isnan(used) else used
