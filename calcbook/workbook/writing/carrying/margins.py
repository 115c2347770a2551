"""Remarks, comments and hyperlinks, written on our sheets."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable

from calcbook.core.spreadsheet.cells import Comment, Position
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying.places import Places
from calcbook.workbook.writing.frame import DESCRIPTION, SYMBOL, WIDTH
from calcbook.workbook.writing.page import Page
from calcbook.workbook.writing.reference import GENERATED

_WIDEST_MARGIN = 60
_COMMENT_PIXELS, _COMMENT_CHARACTERS, _LINE_PIXELS = 260, 38, 17
_LONGEST_COMMENT = 32_000
_SCHEMES = ("http://", "https://", "ftp://", "ftps://", "mailto:", "file://")


def make_room(book: Book, places: Places) -> None:
    """The heading over the notes, and columns and rows that show the user's texts in full."""
    page, widths = places.page, dict[int, int]()
    if places.notes_row:
        page.band(places.notes_row - 1, 0, places.margin - 2, page.style("header"))
        heading = f"{GENERATED} {book.language('Your notes')}"
        page.put(places.notes_row - 1, 0, heading, page.style("header", text_wrap=False))
    for position, (row, column, *_) in places.remarks.items():
        text = places.old.cell(*position).value
        page.unfold(row - 1)
        if column >= places.margin:
            widths[column] = max(widths.get(column, int(WIDTH)), len(text) if isinstance(text, str) else 0)
        elif isinstance(text, str) and (row, column) in places.new.singles:
            page.fit(row - 1, (text, WIDTH * (SYMBOL - DESCRIPTION)))
    for position in places.old.shapes.values():
        page.unfold(places.place_of_shape(*position)[0] - 1)
    for column, width in widths.items():
        if column > places.last_of_tables:
            page.worksheet.set_column(column - 1, column - 1, min(width, _WIDEST_MARGIN))


def write_comments(page: Page, comments: Iterable[tuple[Position, Comment]]) -> None:
    """Two that come to the same cell are joined."""
    joined: dict[Position, Comment] = {}
    for position, comment in comments:
        first = joined.get(position)
        joined[position] = comment if first is None else first._replace(text=f"{first.text}\n{comment.text}")
    for (row, column), (text, author) in joined.items():
        page.unfold(row - 1)
        lines = sum(math.ceil(len(line) / _COMMENT_CHARACTERS) or 1 for line in text.split("\n"))
        size = {"width": _COMMENT_PIXELS, "height": _LINE_PIXELS * min(lines + 2, 40)}
        page.worksheet.write_comment(row - 1, column - 1, text[:_LONGEST_COMMENT], {"author": author, **size})


def write_hyperlink(page: Page, row: int, column: int, address: str) -> None:
    """Under whatever the cell holds."""
    cells = page.worksheet.table[row - 1]
    held = cells.get(column - 1)
    with warnings.catch_warnings(action="ignore"):
        page.worksheet.write_url(
            row - 1, column - 1, address if address.startswith(_SCHEMES) else f"external:{address}"
        )
    if held is not None:
        cells[column - 1] = held
