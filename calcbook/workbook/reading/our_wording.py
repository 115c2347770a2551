"""Telling calcbook's own texts in a workbook from the user's."""

from __future__ import annotations

from functools import cached_property

from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.core.spreadsheet.cells import Cell
from calcbook.messages import english_of
from calcbook.workbook.reading.blocks import Layout


class OurWording:
    """What the catalogues of translations hold, and the English of these sheets' kinds, which they may still lack."""

    def __init__(self, layouts: list[Layout]) -> None:
        self._layouts = layouts

    def holds(self, cell: Cell) -> bool:
        text = cell.value
        return cell.formula is None and isinstance(text, str) and bool(english_of(text) or text in self._of_the_kinds)

    @cached_property
    def _of_the_kinds(self) -> set[str]:
        kinds = filter(None, (find_kind((layout.owner or layout).kind or "") for layout in self._layouts))
        return {text for kind in kinds for text in outline_of(kind).wording}
