"""The tab of a table that can be long, and the cells that tie it to its calculation."""

from __future__ import annotations

import re
import textwrap

from calcbook.core.results import Calculation
from calcbook.core.variables import Table
from calcbook.workbook.writing.book import LONGEST_TAB
from calcbook.workbook.writing.frame import Frame
from calcbook.workbook.writing.page import Page, Spot
from calcbook.workbook.writing.syntax import literal

TOP = 2
"""The row of the columns' descriptions. The tie and the formulas are above it."""
STATUS_COLUMN, STATUS_WIDTH = 5, 3
_SHORTEST_STEM, _LONGEST_TITLE = 14, 16
_COLOUR = "#C9D6E6"


def frame_of_table(calculation: Frame, tab: str, table: Table, title: str) -> Frame:
    """`tab` is the calculation's in the input."""
    book = calculation.book
    short = re.split(r"[,:(]", book.language(title))[0].strip()
    if len(short) > _LONGEST_TITLE and book.language.code == "en":
        short = table.name.replace("_", " ").capitalize()
    page = book.table_page(tab, table.name, _tab_name(calculation.page.name, short))
    frame = Frame(book, page, calculation.kind)
    frame.widths = {}
    page.worksheet.set_tab_color(_COLOUR)
    page.put(0, 0, "belongs to", book.headed("belongs to", "marker", shrink=True))
    owner = calculation.page.spot(0, 0)
    page.formula(0, 1, _tab_of(owner), owner.sheet, page.style("status", indent=0, shrink=True), across=2)
    link_to(page, 0, 3, owner, book.language("Back to the calculation"), across=2)
    page.worksheet.set_row(0, 20)
    return frame


def share_names(frame: Frame, calculation: Calculation, table: Table) -> None:
    """So that the formulas of a table on its own tab read `flow`, as they do on the calculation's sheet."""
    book, source = frame.book, frame.book.project.source
    old, named = source.table_sheet(calculation.tab, table.name), book.named.setdefault(frame.page.name, set())
    for value in calculation.values.values():
        home = book.home(value)
        if home.name and not (old and source.has_own_name(home.name, old.tab)):
            named.add(value)
            book.workbook.defined_names.append([home.name, frame.page.worksheet.index, home.spot.cell(), False])


def write_pointer(page: Page, row: int, column: int, table: str, target: Spot, *, across: int) -> None:
    """The name of a table's tab, as a link. A run tells by it that the calculation has such a tab."""
    name = _tab_of(target)
    formula = f"HYPERLINK({_address(target)},{name}&{mark('tab', table)})"
    page.formula(row, column, formula, target.sheet, page.style("hyperlink"), across=across)


def link_to(page: Page, row: int, column: int, target: Spot, text: str, *, across: int = 1) -> None:
    """A link that follows a tab that is renamed or copied, which an ordinary hyperlink does not."""
    link = f"HYPERLINK({_address(target)},{literal(text).text}&{mark('go', 'to')})"
    formula = f'IF(ISERROR(ROW({target.cell()})),"",{link})'
    page.formula(row, column, formula, text, page.style("hyperlink", shrink=True), across=across)


def mark(sort: str, name: str) -> str:
    """Empty text. It tells the reader what the cell is for."""
    return f'T(N("{sort}:{name}"))'


def _tab_name(calculation: str, title: str) -> str:
    room = LONGEST_TAB - len(" - ") - min(len(calculation), _SHORTEST_STEM)
    short = title if len(title) <= room else re.sub(r"( \w{1,3})+$", "", textwrap.wrap(title, room)[0])
    return f"{calculation[: LONGEST_TAB - len(' - ') - len(short)].rstrip()} - {short}"


def _tab_of(target: Spot) -> str:
    """Excel gives `[book]tab`, and LibreOffice `'book'#$tab`. It shows #REF! once that tab is deleted."""
    cell = target.cell()
    file = f'CELL("filename",{cell})'
    start = f'IFERROR(FIND("\'#$",{file})+3,FIND("]",{file},FIND(".xls",LOWER({file})))+1)'
    return f"LEFT({cell},0)&IFERROR(MID({file},{start},99),{literal(target.sheet).text})"


def _address(target: Spot) -> str:
    cell = target.cell()
    return f'"#\'"&SUBSTITUTE({_tab_of(target._replace(row=0, column=0))},"\'","\'\'")&"\'!A"&ROW({cell})'
