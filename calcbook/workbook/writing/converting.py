"""A whole workbook written again as a plain .xlsx file, where its own parts cannot be used."""

from __future__ import annotations

from contextlib import suppress

from calcbook.core.project import Project
from calcbook.core.spreadsheet.cells import UNREADABLE, Address, Cell, Failure
from calcbook.core.spreadsheet.formula_text import Malformed, Name, Range, Reference, rewritten
from calcbook.core.spreadsheet.source import Source
from calcbook.messages import Language, Message
from calcbook.workbook.reading.uncarried import sheet_left_out
from calcbook.workbook.writing.book import Book, allowed_tab
from calcbook.workbook.writing.carrying import losses, margins
from calcbook.workbook.writing.carrying.own_sheets import write_plainly
from calcbook.workbook.writing.page import LONGEST_FORMULA


def plain_copy(source: Source, language: Language, notices: list[Message]) -> tuple[bytes, dict[str, str]]:
    """The file, and the name that each sheet has in it. Every sheet of `source` must have the role "own"."""
    book, lost = Book(language, Project(source=Source(counts_from_1904=source.counts_from_1904))), losses.Losses()
    sheets = [sheet for sheet in source.sheets.values() if sheet.can_be_carried]
    notices += [sheet_left_out(tab) for tab, sheet in source.sheets.items() if not sheet.can_be_carried]
    pages = {each.tab: book.own_page(allowed_tab(each.tab)) for each in sheets}
    renamed = {tab.casefold(): page.name for tab, page in pages.items() if page.name != tab}

    def carried(at: Address, cell: Cell) -> Cell:
        if cell.formula is None:
            return cell
        # The readers of older formats write #REF! for a cell of another workbook.
        is_unread = cell.formula == UNREADABLE or ("#REF!" in cell.formula and not isinstance(cell.value, Failure))
        if is_unread or len(cell.formula) >= LONGEST_FORMULA:
            lost.formulas[at] = losses.NOT_READ if is_unread else losses.TOO_LONG
            return cell._replace(formula=None)
        return cell._replace(formula=_with_tabs(cell.formula, renamed))

    for sheet in sheets:
        page = pages[sheet.tab]
        cells = {
            (row, column): carried(Address(sheet.tab, row, column), cell)
            for row, line in sheet.rows.items()
            for column, cell in line.items()
        }
        write_plainly(book, page, sheet, cells)
        margins.write_comments(page, sheet.comments.items())
        for position, address in sheet.hyperlinks.items():
            margins.write_hyperlink(page, *position, address)
        if sheet.is_hidden:
            page.worksheet.hide()
        if page.name != sheet.tab:
            text = "Excel does not allow the tab “{tab}”, so the copy calls that sheet “{name}”."
            notices.append(Message(text, tab=sheet.tab, name=page.name))
    next((page for page in pages.values() if not page.worksheet.hidden), pages[sheets[0].tab]).worksheet.activate()
    scopes = {tab.casefold(): page.worksheet.index for tab, page in pages.items()} | {"": -1}
    for (tab, name), meaning in source.own_names.items():
        spelling = source.spellings.get(name, name)
        book.workbook.defined_names.append([spelling, scopes[tab], _with_tabs(meaning, renamed), False])
    notices += lost.notices()
    return book.finish(), {tab: page.name for tab, page in pages.items()}


def _with_tabs(formula: str, renamed: dict[str, str]) -> str:
    def moved(reference: Reference) -> Reference | None:
        if isinstance(reference, Range | Name) and reference.tab.casefold() in renamed:
            return reference._replace(tab=renamed[reference.tab.casefold()])
        return None

    with suppress(Malformed):
        return rewritten(formula, moved) if renamed else formula
    return formula
