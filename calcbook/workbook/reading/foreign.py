"""A workbook that may be anybody's: which of its sheets are calcbook's, and which only look like them."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.core.spreadsheet.source import Source
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout
from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.source import is_laid_out, source_of
from calcbook.workbook.reading.table_tabs import layouts_of


@dataclass(frozen=True)
class Foreign:
    source: Source
    """With every sheet in the role "own"."""
    ours: list[str]
    """The tabs that are calcbook's."""
    look_alikes: list[str]
    """The other tabs that a run would take for calcbook's."""
    has_project_sheet: bool
    language: str
    """That of the Project sheet, or ""."""


def foreign_workbook(data: bytes, name: str) -> Foreign:
    book = book_from(data, name, whole=True)
    layouts = layouts_of(book.grids)
    calculations = [layout for layout in layouts if _is_our_calculation(layout)]
    fronts = [layout for layout in layouts if layout.is_project_sheet and (calculations or is_laid_out(layout))]
    generated = [layout for layout in layouts if layout.is_generated and words.title_of_generated(layout.grid)]
    tables = [layout for layout in layouts if layout.owner in calculations]
    ours = [*calculations, *tables, *fronts, *(generated if calculations else ())]
    look_alikes = [
        layout.grid.tab for layout in layouts if layout not in ours and (_would_be_read(layout) or layout in generated)
    ]
    for grid in book.grids:
        grid.is_own = True
    source = source_of(book, data, [Layout(grid) for grid in book.grids], [], None)
    language = _language(fronts[0]) if fronts else ""
    return Foreign(source, [layout.grid.tab for layout in ours], look_alikes, bool(fronts), language)


def _would_be_read(layout: Layout) -> bool:
    return bool(layout.is_calculation or layout.is_table_tab or layout.is_project_sheet or layout.misspelt)


def _is_our_calculation(layout: Layout) -> bool:
    """A title such as "Calculation | Pipe flow" is not enough: the sheet must have a key or a table of that kind."""
    kind = find_kind(layout.kind or "")
    if not layout.is_calculation or is_laid_out(layout) or kind is None:
        return layout.is_calculation and is_laid_out(layout)
    if kind.is_open:
        return bool(layout.values or layout.tables)
    outline = outline_of(kind)
    keys = (layout.grid.cell(row, block.columns["key"]).value for block in layout.values for row in block.rows)
    has_key = any(words.key_and_unit(str(key))[0] in outline.values for key in keys)
    return has_key or any(table.name in outline.tables for table in layout.tables)


def _language(front: Layout) -> str:
    for block in front.values:
        for row in block.rows:
            key, value = (front.grid.cell(row, block.columns[word]).value for word in ("key", "value"))
            if key == "language" and isinstance(value, str):
                return value.strip().lower()
    return ""
