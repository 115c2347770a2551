"""A calculation's sheet as a form: a place for every input, and a row for every result to take a claim."""

from __future__ import annotations

from calcbook.core.outline import Outline
from calcbook.core.project import Link, TypedSheet
from calcbook.core.registry import find_kind
from calcbook.core.results import Section
from calcbook.core.run import outline_of
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.frame import HEADER_ROW, LAST, STATUS_ROW, VALUE, Frame, hint, input_look
from calcbook.workbook.writing.open_form import OpenForms
from calcbook.workbook.writing.printing import print_sheet
from calcbook.workbook.writing.sheet_tables import SheetTables

_HELP_COLUMNS = 5


def write_form(book: Book, typed: TypedSheet, forms: OpenForms) -> None:
    kind = find_kind(typed.kind)
    assert kind is not None
    if kind.is_open:
        forms.write(typed, kind)
        return
    outline, language = outline_of(kind), book.language
    frame = Frame(book, book.calculation_page(typed.tab), kind)
    page, rows = frame.page, without_empty_sections(outline.rows)
    tables = SheetTables(frame, typed)
    end = tables.lay_out(HEADER_ROW + len(rows) + 2)

    frame.head()
    advice = language("Fill in the yellow cells; pale ones may stay empty. Grey cells are calculated by calcbook run.")
    page.put(STATUS_ROW, 1, advice, page.style("marker"))
    page.put(HEADER_ROW, LAST + 1, "help", frame.book.headed("help"), across=_HELP_COLUMNS)
    for row, part in enumerate(rows, HEADER_ROW + 1):
        if isinstance(part, Section):
            frame.section(row, language(part.title))
            page.band(row, LAST + 1, LAST + _HELP_COLUMNS, page.style("section"))
            continue
        forms.cells[Link(typed.tab, part.key)] = page.spot(row, VALUE)
        is_needed = outline.is_always_asked(part.key)
        frame.typed_line(row, part, typed.rows.get(part.key), look_on_form(part, outline, typed))
        text = hint(book, part) if part.role == "input" else ""
        if part.role == "input" and not is_needed and input_look(part) == "required" and not text:
            text = language("Needed only for some choices.")
        page.put(row, LAST + 1, text, page.style("hint"), across=_HELP_COLUMNS)
        page.fit(row, (text, 1.1 * frame.width(LAST + 1, LAST + _HELP_COLUMNS)))
    for column in range(LAST + 1, LAST + _HELP_COLUMNS + 1):
        frame.widen(column, 0)
    tables.write()
    frame.finish()
    print_sheet(frame, tables, end)


def look_on_form(part: Variable, outline: Outline, typed: TypedSheet) -> str:
    if part.rules and part.rules.needed_unless:
        has_other = any(not typed.rows[key].entry.is_empty for key in part.rules.needed_unless if key in typed.rows)
        return "optional" if has_other else "required"
    return input_look(part) if outline.is_always_asked(part.key) else "optional"


def without_empty_sections(rows: list[Section | Variable]) -> list[Section | Variable]:
    following = [*rows[1:], Section("")]
    return [
        row
        for row, after in zip(rows, following, strict=False)
        if not (isinstance(row, Section) and isinstance(after, Section))
    ]
