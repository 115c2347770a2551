"""What a cell's number format says about its number."""

from __future__ import annotations

import datetime
import re
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Cell, Moment
from calcbook.core.units import quantity_typed_as

_PIECE = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]|(general|.)', re.IGNORECASE | re.DOTALL)
_PLAIN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 37: "0", 38: "0", 39: "0.00", 40: "0.00"}
_DATES = (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))
BUILT_IN = _PLAIN | dict.fromkeys(_DATES, "yyyy-mm-dd")
_LONGEST = 255


class NumberFormat(NamedTuple):
    is_date: bool = False
    percent: bool = False
    decimals: int | None = None
    unit: str = ""

    def cell(self, number: float, formula: str | None, counts_from_1904: bool) -> Cell:
        if self.is_date:
            return Cell(_moment(number, counts_from_1904), formula)
        return Cell(number, formula, self.percent, self.decimals, self.unit)


GENERAL = NumberFormat()


def number_format(code: str) -> NumberFormat:
    """Only its first section counts: that for positive numbers."""
    bare, suffix = "", ""
    for quoted, escaped, sign in _PIECE.findall(code[:_LONGEST]):
        if sign == ";":
            break
        sign = "#" if sign.lower() == "general" else sign
        bare += sign.lower()
        suffix = "" if sign in ("0", "#", "?") else suffix + quoted + escaped + sign
    if re.search(r"[dmyhs]", bare):
        return NumberFormat(is_date=True)
    fixed = re.fullmatch(r"[^0#?.]*[#,0]*0(?:\.(0+)#*)?[^0#?.,e/]*", bare)
    # A comma after the digits shows thousands, so the unit beside them is not that of the number.
    has_unit = "%" not in bare and re.search(r"[0#?]", bare) and not re.search(r"[0#?],(?![0#?])", bare)
    return NumberFormat(
        False, "%" in bare, len(fixed[1] or "") if fixed else None, shown_unit(suffix) if has_unit else ""
    )


def shown_unit(suffix: str) -> str:
    """What a format shows after the number, if that is a unit."""
    suffix = suffix.strip()
    return suffix if suffix.strip("-/") and quantity_typed_as(suffix) else ""


def _moment(days: float, counts_from_1904: bool) -> Moment:
    epoch = datetime.datetime(1904, 1, 1) if counts_from_1904 else datetime.datetime(1899, 12, 30)
    try:
        span = datetime.timedelta(seconds=round(days * 86400))
        return Moment.of(span if 0 <= days < 1 else epoch + span, days)
    except (OverflowError, ValueError):
        return Moment("####", days)
