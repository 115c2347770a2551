"""A user's formula for the reader of a report, who has no cells to look at."""

from __future__ import annotations

import re
from collections.abc import Callable

from calcbook.core.spreadsheet.cells import Address, UserFormula
from calcbook.core.spreadsheet.formula_text import Malformed, Range, Reference, rewritten
from calcbook.core.spreadsheet.source import Held, Source


def spelt(formula: UserFormula, source: Source, symbol_of: Callable[[Held], str] = lambda held: "") -> str:
    """A cell of a calculation is named as a link names it, or by its symbol on the formula's own sheet."""
    sheet = source.sheet(formula.at.tab)
    own = sheet.calculation_tab if sheet else formula.at.tab

    def named(reference: Reference) -> str | None:
        held = held_by(reference, formula.at, source) if isinstance(reference, Range) else None
        if held is None or not isinstance(reference, Range):
            return None
        is_on_own_sheet = source.sheet(reference.tab or formula.at.tab) is sheet
        name = (held.tab == own and symbol_of(held)) or held.key
        if held.table is not None and reference.last is not None:
            name = f"{held.table}.{held.key}"
        elif held.table is not None and not (is_on_own_sheet and reference.first.row == formula.at.row):
            name = f"{held.table}.{held.row + 1}.{held.key}"
        return name if held.tab == own else f"{held.tab}.{name}"

    try:
        return re.sub(r"_xl[a-z]+\.|\$(?=[A-Z0-9])", "", rewritten(formula.text, named))
    except Malformed:
        return formula.text


def held_by(cells: Range, at: Address, source: Source) -> Held | None:
    """What a reference in the formula at `at` means, if that is one value or one whole column of a table."""
    sheet, area = source.sheet(cells.tab or at.tab), cells.area
    if sheet is None or cells.last_tab or area.left != area.right:
        return None
    held = sheet.held(area.top, area.left)
    if held is None or held.part not in ("value", "si"):
        return None
    if area.top == area.bottom:
        return held
    rows = sheet.tables[held.table].rows if held.table else [0]
    return held if (area.top, area.bottom) == (rows[0], rows[-1]) else None
