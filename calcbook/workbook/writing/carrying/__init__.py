"""Carrying the user's own work into the output: formulas, remarks, comments, names and whole sheets."""

from __future__ import annotations

from collections.abc import Callable

from calcbook.core.results import Results
from calcbook.messages import Message
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying.entries import kept_cells
from calcbook.workbook.writing.carrying.losses import Losses, Ungraftable

Writer = Callable[[set[tuple[str, str]]], Book]
_MOST_WRITINGS = 5


def with_own_work(results: Results, write: Writer) -> bytes:
    """`write` writes calcbook's own cells, with a row for each result that it is given by tab and key.

    What cannot be carried is known only once the cells have their places. Its notices are then added to the project's,
    and the workbook is written again so that its Summary has them.
    """
    if not _has_own_work(results):
        return write(set()).finish()
    earlier = list(results.project.notices)
    try:
        return _settled(results, write, earlier, Losses())
    except Ungraftable:
        return _settled(results, write, earlier, Losses(is_damaged=True))


def _settled(results: Results, write: Writer, earlier: list[Message], known: Losses) -> bytes:
    from calcbook.workbook.writing.carrying.carrier import Carrier

    for _ in range(_MOST_WRITINGS):
        results.project.notices[:] = {str(notice): notice for notice in (*earlier, *known.notices())}.values()
        found = known.carried_over()
        carrier = Carrier(write(known.rows), results, found)
        if found.outline == known.outline:
            break
        known = found
    return carrier.finish()


def _has_own_work(results: Results) -> bool:
    source = results.project.source
    return bool(source.own_names) or any(
        sheet.role == "own"
        or any((sheet.remarks, sheet.comments, sheet.shapes, sheet.hyperlinks))
        or any(kept_cells(sheet, results.calculations.get(sheet.calculation_tab)))
        for sheet in source.sheets.values()
    )
