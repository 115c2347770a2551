"""Cells that only show something: live texts, and links within a sheet. A mark in each tells the reader to pass it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from calcbook.workbook.writing.page import Page, Spot
from calcbook.workbook.writing.syntax import literal
from calcbook.workbook.writing.table_tabs import mark

SHOWN = mark("only", "shown")


class Live(NamedTuple):
    """A formula, and what it gives now."""

    formula: str
    now: Any


def fixed_text(text: str) -> Live:
    return Live(literal(text).text, text)


def worded(text: str, values: Mapping[str, Live]) -> Live:
    """`text` is translated, and still has its placeholders."""
    pieces = re.split(r"\{(\w+)\}", text)
    parts = [values[piece] if index % 2 else fixed_text(piece) for index, piece in enumerate(pieces) if piece]
    return Live("&".join(part.formula for part in parts), "".join(str(part.now) for part in parts))


def show(page: Page, row: int, column: int, live: Live, style: Any = None, *, across: int = 1) -> None:
    """A number stays a number."""
    page.formula(row, column, f"IF(TRUE,{live.formula},{SHOWN})", live.now, style, across=across)


def jump(page: Page, row: int, column: int, target: Spot, text: str, style: Any, *, across: int = 1) -> None:
    """A link to a row of the same sheet. It follows that row, and works on a copy of the sheet too."""
    formula = f'HYPERLINK("#A"&ROW({target.cell(page.name)}),{literal(text).text}&{SHOWN})'
    page.formula(row, column, formula, text, style, across=across)
