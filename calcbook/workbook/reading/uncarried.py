"""Notices on what becomes of the user's own work in the output."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core.spreadsheet.source import Source, SourceSheet
from calcbook.messages import Message, for_author, listed
from calcbook.workbook.reading.archive import Archive
from calcbook.workbook.reading.grid import Book, Grid

_OF_A_WORKBOOK = {
    "vbaProject": Message("its macros"),
    "connections": Message("its queries and data connections"),
    "xmlMaps": Message("its XML maps"),
}
_OF_A_SHEET = {
    "pivotTable": Message("its pivot tables, of which only the figures remain"),
    "slicer": Message("its slicers"),
    "timeline": Message("its slicers"),
    "control": Message("its ActiveX controls"),
}
_ONLY_ON_OWN_SHEETS = {
    "comments": Message("its comments, which could not be read"),
    "ctrlProp": Message("its buttons and other controls"),
    "oleObject": Message("its embedded objects"),
    "package": Message("its embedded objects"),
    "threadedComment": Message("the threads of its comments, which become plain notes"),
}
_OUR_RULES = {"expression", "list", "none"}


def macros_left_out() -> Message:
    return _left_out_of_workbook(_OF_A_WORKBOOK["vbaProject"])


def sheet_left_out(tab: str) -> Message:
    return Message("Sheet “{tab}” is of a sort that cannot be copied, and is left out of the output.", tab=tab)


def notices_on_parts(archive: Archive, main: str) -> Iterator[Message]:
    sorts = {relation.sort for relation in archive.relations(main).values()}
    yield from (_left_out_of_workbook(what) for sort, what in _OF_A_WORKBOOK.items() if sort in sorts)
    root = archive.tree(main)
    if root.find("{*}customWorkbookViews/*") is not None:
        yield _left_out_of_workbook(Message("its custom views"))
    if any(each.get("lockStructure") in ("1", "true") for each in root.iterfind("{*}workbookProtection")):
        yield _left_out_of_workbook(Message("the protection of its structure"))
    if any(b"property " in archive.start_of(part) for part in archive.related("", "custom-properties")):
        yield _left_out_of_workbook(Message("its custom file properties, such as a sensitivity label"))
    if "externalLink" in sorts:
        yield Message("Links to other workbooks (external links) are not updated: they keep their stored values.")


def notices_on_sheets(book: Book, source: Source) -> Iterator[Message]:
    for grid in book.grids:
        sheet = source.sheets[grid.tab]
        if sheet.role == "own" and sheet.can_be_carried:
            yield for_author(_own_sheet(sheet.tab, source.format))
        if not sheet.can_be_carried:
            yield sheet_left_out(sheet.tab)
        for what in dict.fromkeys(_lost_from(grid, sheet)):
            yield Message("Sheet “{tab}” comes back without {what}.", tab=sheet.tab, what=what)
        if sheet.takes_no_remarks and sheet.comments:
            cells = listed([grid.place(*position).cell for position in sheet.comments])
            yield Message("Sheet “{tab}” is written again, without its comments ({cells}).", tab=sheet.tab, cells=cells)
        if sheet.overwritten:
            cells = listed([grid.place(*position).cell for position in sorted(sheet.overwritten)])
            text = (
                "Sheet “{tab}”, {cells}: what you typed over calcbook's own cells is not used, and is not kept. Type "
                "a limit as an input, and a remark in an empty cell."
            )
            yield Message(text, tab=sheet.tab, cells=cells)


def _left_out_of_workbook(what: Message) -> Message:
    return Message("The workbook comes back without {what}.", what=what)


def _own_sheet(tab: str, file_format: str) -> Message:
    if file_format == "xlsx":
        return Message("Sheet “{tab}” has no “calculation” row, so it is your own. It is kept in the output.", tab=tab)
    return Message(
        "Sheet “{tab}” has no “calculation” row, so it is your own. Its values, formulas and comments are kept in the "
        "output. Its formats, pictures and charts are not: to keep those, save the workbook as .xlsx.",
        tab=tab,
    )


def _lost_from(grid: Grid, sheet: SourceSheet) -> Iterator[Message]:
    yield from (what for sort, what in _OF_A_SHEET.items() if sort in grid.parts)
    if sheet.role == "own":
        return
    yield from (what for sort, what in _ONLY_ON_OWN_SHEETS.items() if sort in grid.parts)
    if grid.rules - (_OUR_RULES if sheet.is_laid_out else set()):
        yield Message("the conditional formats and validation that you added")
    if "drawing" in grid.parts or (sheet.takes_no_remarks and sheet.shapes):
        yield Message("the pictures and drawings that you added")
    if grid.is_protected:
        yield Message("its protection")
    if sheet.takes_no_remarks and _has_additions(sheet):
        yield Message("the cells that you typed there")


def _has_additions(sheet: SourceSheet) -> bool:
    """Beside the title stands a formula of ours, which shows a text once a cell is added below it."""
    beside = sorted(sheet.rows.get(1, {}).items())[1:]
    return any(cell.value or 'N("additions")' not in (cell.formula or "") for _, cell in beside)
