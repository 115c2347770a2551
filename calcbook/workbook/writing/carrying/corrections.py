"""Arithmetic that keeps a formula's value where a cell's unit, or the formula's own position, has changed."""

from __future__ import annotations

import re

from calcbook.workbook.writing.carrying.places import Target
from calcbook.workbook.writing.syntax import number

_OWN_POSITION = re.compile(r'"[^"]*"|(?<![\w.])(?:\((ROW|COLUMN)\(\)([-+]\d+)\)|(ROW|COLUMN)\(\))')


def in_old_unit(cell: str, target: Target) -> str:
    if not target.is_rescaled:
        return cell
    shifted = f"({cell}{-target.shift:+.15g})" if target.shift else cell
    return shifted if target.scale == 1 else f"({shifted}/{number(target.scale).text})"


def in_new_unit(formula: str, target: Target) -> str:
    if not target.is_rescaled:
        return formula
    scaled = f"({formula})" + (f"*{number(target.scale).text}" if target.scale != 1 else "")
    return scaled + (f"{target.shift:+.15g}" if target.shift else "")


def as_from_old_cell(formula: str, down: int, across: int) -> str:
    """ROW() and COLUMN() give what they gave before the formula was moved that far."""

    def corrected(found: re.Match[str]) -> str:
        function = found[1] or found[3]
        moved = {"ROW": down, "COLUMN": across}.get(function, 0)
        return f"({function}(){int(found[2] or 0) - moved:+})" if moved else found[0]

    return _OWN_POSITION.sub(corrected, formula)
