"""A calculation's sheet as a form: a place for every input, and a row for every result to take a claim."""

from __future__ import annotations

from calcbook.core.project import Link, TypedSheet
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_in
from calcbook.core.variables import Variable
from calcbook.workbook.writing.arrangement import Arrangement, tables_to_fill
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.frame import DESCRIPTION, LAST, STATUS_ROW, VALUE, Frame
from calcbook.workbook.writing.headings import write_headings, write_jumps
from calcbook.workbook.writing.missing import Missing
from calcbook.workbook.writing.open_form import OpenForms
from calcbook.workbook.writing.panel import GUIDE_END, write_guide
from calcbook.workbook.writing.printing import print_sheet
from calcbook.workbook.writing.sheet_tables import SheetTables
from calcbook.workbook.writing.shown import Live, fixed_text, show
from calcbook.workbook.writing.spare_heads import write_spare_heads
from calcbook.workbook.writing.styles import LOOK_OF_STATE, MISSING_TEXT

_ROWS_IN_VIEW = 24
"""Optional inputs are in view down to this row."""


def write_form(book: Book, typed: TypedSheet, forms: OpenForms) -> Missing | None:
    """Returns what tells of its missing inputs. A sheet of own formulas has no fixed inputs."""
    kind = find_kind(typed.kind)
    assert kind is not None
    if kind.is_open:
        forms.write(typed, kind)
        return None
    outline, language = outline_in(book.project, typed), book.language
    frame = Frame(book, book.calculation_page(typed.tab), kind)
    variables = [row for row in outline.rows if isinstance(row, Variable)]
    arrangement = Arrangement(outline, typed, GUIDE_END, rows_in_view=_ROWS_IN_VIEW)
    to_type = [each for each in variables if each.role == "input"]
    arrangement.add_main_inputs(to_type, tables_to_fill(outline, typed))
    arrangement.add_other_inputs(to_type)
    inputs, end_of_inputs = dict(arrangement.variables), arrangement.end
    arrangement.add_awaited_results([each for each in variables if each.role != "input"])
    tables = SheetTables(frame, typed)
    end = tables.lay_out(arrangement.end + 1)
    frame.settle_widths(typed)
    missing = Missing(frame, outline, typed, inputs, tables.grids, max(frame.widths) + 2)

    frame.head()
    for row, variable in arrangement.variables:
        forms.cells[Link(typed.tab, variable.key)] = frame.page.spot(row, VALUE)
        frame.typed_line(row, variable, typed.rows.get(variable.key), LOOK_OF_STATE[missing.state(variable.key)])
    tables.write()
    empty = (grid for grid in tables.on_own_tabs if not len(typed.tables.get(grid.name, ())))
    missing.write(arrangement.end, write_spare_heads(frame.page, empty, end, max(frame.widths) + 1))
    write_headings(frame, arrangement, missing, tables.grids)
    _write_state(frame, missing)
    write_guide(frame)
    jumps = {language("Inputs"): STATUS_ROW + 2, language("Results"): max(end_of_inputs, GUIDE_END)}
    write_jumps(frame, jumps | ({language("Tables"): arrangement.end + 1} if tables.grids else {}))
    frame.finish()
    print_sheet(frame, tables, end)
    return missing


def _write_state(frame: Frame, missing: Missing) -> None:
    page = frame.page
    lacks, sentence = f"{missing.count.cell(page.name)}>0", missing.sentence(page.name)
    ready = fixed_text(frame.book.language("Nothing that is needed is missing. Save the workbook, and run calcbook."))
    live = Live(f"IF({lacks},{sentence.formula},{ready.formula})", sentence.now if missing.count_now else ready.now)
    style = page.style("status", text_wrap=True, valign="top")
    show(page, STATUS_ROW, DESCRIPTION, live, style, across=LAST)
    page.fit(STATUS_ROW, (live.now, frame.width(DESCRIPTION, LAST)))
    page.tint(page.spot(STATUS_ROW, DESCRIPTION), 1, lacks, frame.book.style(**MISSING_TEXT))
