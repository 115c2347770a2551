"""The rows between the keys: the headings of the blocks, with their folds, and the lines that lead to tables."""

from __future__ import annotations

from collections.abc import Mapping

from calcbook.core.results import Section
from calcbook.core.variables import Table, Variable
from calcbook.workbook.writing import table_tabs
from calcbook.workbook.writing.arrangement import Arrangement, Block
from calcbook.workbook.writing.frame import CLAIMED, DESCRIPTION, HELP, LAST, NOTE, SYMBOL, Frame
from calcbook.workbook.writing.grid import Grid
from calcbook.workbook.writing.missing import Missing
from calcbook.workbook.writing.page import relative
from calcbook.workbook.writing.shown import Live, fixed_text, jump, show, worded
from calcbook.workbook.writing.styles import MISSING_TEXT
from calcbook.workbook.writing.syntax import literal

FOLD = table_tabs.mark("fold", "below")
"""It tells the reader that calcbook has hidden the rows below."""


def write_headings(frame: Frame, arrangement: Arrangement, missing: Missing, grids: Mapping[str, Grid]) -> None:
    language = frame.book.language
    for row, line in arrangement.lines.items():
        if isinstance(line, Section):
            frame.section(row, language(line.title))
        elif isinstance(line, Table):
            _write_table_line(frame, row, grids[line.name], missing.of_table(line.name))
    for block in arrangement.blocks:
        look = "section" if block.has_results and block.rows else "block"
        frame.section(block.heading, language(block.title), look)
        if block.has_results and not block.rows:
            labels = (language.in_context("header", "deviation"), language("Formula, as in the last run"))
            for column, label in enumerate(labels, HELP):
                style = frame.page.style(look, bold=False, font_size=9, shrink=True)
                show(frame.page, block.heading, column, fixed_text(label), style, across=3 if column > HELP else 1)
        elif block.can_fold:
            count = sum(isinstance(arrangement.lines[row], Variable) for row in block.rows)
            _write_fold(frame, block, count, missing.count_in(block.rows), look)


def write_jumps(frame: Frame, targets: Mapping[str, int]) -> None:
    """In the first row, which stays in view. `targets` are rows, by their names."""
    page = frame.page
    style = page.style("hyperlink", bottom=0, align="center", shrink=True)
    for column, (name, row) in enumerate(targets.items(), max(NOTE + 1 - len(targets), CLAIMED)):
        jump(page, 0, column, page.spot(row, 0), name, style)


def _write_fold(frame: Frame, block: Block, count: int, missing: Live, look: str) -> None:
    page, language = frame.page, frame.book.language
    quiet = language("Rows: {number}. Open or close them with + or − at the left.", number=count) * block.is_folded
    alarm = worded(language("Needed here: {number}. Open the rows with + at the left."), {"number": missing})
    formula = f"IF({missing.formula}>0,{alarm.formula},{literal(quiet).text})&{FOLD}"
    style = page.style(look, bold=False, font_size=9, shrink=True)
    page.formula(block.heading, HELP, formula, alarm.now if missing.now else quiet, style, across=LAST - HELP + 1)
    if not block.has_results:
        page.tint(page.spot(block.heading, HELP), 1, f"{missing.formula}>0", frame.book.style(**MISSING_TEXT))
    page.group(block.rows, hidden=block.is_folded)


def _write_table_line(frame: Frame, row: int, grid: Grid, lacking: Live) -> None:
    page, language = frame.page, frame.book.language
    page.band(row, 0, LAST, page.style("text"))
    title, first = language("Table: {title}", title=grid.title), grid.page.spot(grid.first_row, 0)
    across = SYMBOL + 1 - DESCRIPTION
    if grid.has_own_tab:
        table_tabs.link_to(page, row, DESCRIPTION, first, title, across=across)
    else:
        # The rows of an empty table may be folded, and the line above them is not.
        target = first if page.height(grid.first_row) else first._replace(row=grid.top - 1)
        jump(page, row, DESCRIPTION, target, title, page.style("hyperlink", shrink=True), across=across)
    said = worded(language("Still missing: {names}"), {"names": lacking})
    live = Live(f'IF({lacking.formula}="","",{said.formula})', said.now if lacking.now else "")
    show(page, row, HELP, live, page.style("hint", text_wrap=False, shrink=True), across=NOTE - HELP)
    page.tint(page.spot(row, HELP), 1, f'{relative(row, HELP)}<>""', frame.book.style(**MISSING_TEXT))
