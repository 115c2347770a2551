"""Putting the sheets of a workbook together as a project."""

from __future__ import annotations

from pathlib import Path, PurePath

from calcbook.core.errors import InputError, Place, Problem
from calcbook.core.project import Project
from calcbook.messages import Message
from calcbook.workbook.garbage import not_collected
from calcbook.workbook.reading import limits
from calcbook.workbook.reading.blocks import Layout
from calcbook.workbook.reading.cells import Cells
from calcbook.workbook.reading.decimal_marks import settle_decimal_mark
from calcbook.workbook.reading.details import read_details
from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.grid import Book
from calcbook.workbook.reading.overwritten import find_overwritten
from calcbook.workbook.reading.own_work import find_own_work
from calcbook.workbook.reading.sheets import SheetReader
from calcbook.workbook.reading.source import source_of
from calcbook.workbook.reading.table_copies import take_out_copies
from calcbook.workbook.reading.table_tabs import layouts_of
from calcbook.workbook.reading.uncarried import notices_on_sheets


def read_project(path: Path) -> Project:
    """Raises `InputError` if the file cannot be read at all. Faults of layout are in the project's `problems`."""
    return project_from_bytes(file_content(path), path.name)


def project_from_bytes(data: bytes, name: str) -> Project:
    """As `read_project`, for the content of a file called `name`."""
    with not_collected():
        return _project(book_from(data, name), data, name)


def _project(book: Book, data: bytes, name: str) -> Project:
    for grid in book.grids:
        grid.drop_covered_cells()
    cells = Cells(book)
    project = Project(name=PurePath(name).stem, notices=list(book.notices))
    copies = take_out_copies(book.grids)
    edits = [copy.put_edits_into(book.grids) for copy in copies if copy.is_edited]
    layouts = layouts_of(book.grids)
    readers = [SheetReader(layout, cells) for layout in layouts if layout.is_calculation]
    of_tables = [SheetReader(layout, cells) for layout in layouts if layout.owner is not None]
    used = [layout for layout in layouts if layout.is_calculation or layout.is_table_tab]
    front = next((SheetReader(layout, cells) for layout in layouts if layout.is_project_sheet), None)
    if front is not None:
        project.details = read_details(front, [reader.grid.tab for reader in readers])
        used.insert(0, front.layout)
    misspelt = [layout.misspelt for layout in layouts if layout.misspelt and not layout.is_calculation]
    if not readers:
        fault = Message("“{name}” contains no calculation.", name=name)
        remedy = Message("Start a sheet with the row “calculation | <kind>”, or make a template with “calcbook new”.")
        raise InputError(misspelt or [Problem(Place(), fault, remedy)])
    cells.targets = {reader.grid: reader.targets() for reader in (*readers, *of_tables)}
    project.sheets = [reader.typed() for reader in readers if reader.layout.kind]
    for reader in of_tables:
        for sheet in (sheet for sheet in project.sheets if sheet.tab == reader.tab):
            tables = reader.typed().tables.items()
            sheet.tables |= {name: table for name, table in tables if len(table) or not len(sheet.tables.get(name, ()))}
    project.problems = [problem for layout in used for problem in layout.problems] + _unnamed_kinds(used) + misspelt
    project.problems += [each for each in edits if isinstance(each, Problem)]
    project.notices += [notice for layout in used for notice in layout.notices]
    project.notices += [each for each in edits if isinstance(each, Message)]
    project.notices += [_hidden_sheet(reader.layout) for reader in (*readers, *of_tables) if reader.grid.is_hidden]
    project.source = source_of(book, data, layouts, [*readers, *of_tables], front)
    project.notices += [_edited_constant(layout) for layout in layouts if _tells_of_edited_constant(layout)]
    find_own_work(project.source, layouts)
    find_overwritten(project.source, layouts)
    project.notices += notices_on_sheets(book, project.source)
    project.source.wants_table_copies = bool(copies) or not _uses_table_tabs(layouts)
    for copy in copies:  # A formula may read them.
        copy.grid.rows |= copy.rows
    settle_decimal_mark(project)
    return project


def _uses_table_tabs(layouts: list[Layout]) -> bool:
    """Not if a table that has such a tab was filled in on the calculation's sheet."""
    tables = [table for layout in layouts if layout.is_table_tab for table in layout.tables]
    return bool(tables) and not any(table.gives_way for table in tables)


def file_content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise limits.refusal(Message("“{name}” is a folder.", name=str(path)), Message("Name a workbook."))
        limits.check_file(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        fault = Message("There is no file “{name}”.", name=str(path))
        raise limits.refusal(fault, Message("Check its name and folder.")) from None
    except OSError as error:
        raise _unopenable(path) from error


def _unopenable(path: Path) -> InputError:
    remedy = Message("Close the file in other programs, and check that you may read it.")
    return limits.refusal(Message("“{name}” cannot be opened.", name=str(path)), remedy)


def _tells_of_edited_constant(layout: Layout) -> bool:
    cell = layout.grid.cell(2, 1)
    return layout.is_generated and 'N("constants")' in (cell.formula or "") and bool(cell.value)


def _edited_constant(layout: Layout) -> Message:
    text = "Sheet “{tab}”: a constant was changed there, and the change is not used. Type your own value as an input."
    return Message(text, tab=layout.grid.tab)


def _unnamed_kinds(layouts: list[Layout]) -> list[Problem]:
    fault = Message("The kind of calculation is not given.")
    remedy = Message("Type the kind in this cell; “calcbook list” shows the kinds.")
    return [Problem(layout.kind_place, fault, remedy) for layout in layouts if layout.kind == ""]


def _hidden_sheet(layout: Layout) -> Message:
    return Message("Sheet “{tab}” is hidden, but is calculated and reported like any other.", tab=layout.grid.tab)
