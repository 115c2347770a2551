"""One worksheet, with safe ways to write to it: text stays text, and formulas carry their values."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import CellArrayFormulaTuple, CellBlankTuple, CellFormulaTuple, CellNumberTuple

from calcbook.core.dimensions import DefinitionError

LONGEST_FORMULA = 8192
ROW_HEIGHT = 13.5
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_SUBSCRIPT = re.compile(r"(?<=\S)_(∞|[^\W_]+(?:[,−+][^\W_]+)*)")
_KEPT_AS_IT_IS = (str, bool)
_LINE_HEIGHT, _SMALL_LINE_HEIGHT = 13.5, 12
_TALLEST_ROW = 409

column_letters: Callable[[int], str] = cache(xl_col_to_name)


class Spot(NamedTuple):
    """A cell, counted from 0; for a column of values, the first of them."""

    sheet: str
    row: int
    column: int

    def prefix(self, seen_from: str) -> str:
        return "" if seen_from == self.sheet else "'" + self.sheet.replace("'", "''") + "'!"

    def cell(self, seen_from: str = "", down: int = 0) -> str:
        return f"{self.prefix(seen_from)}${column_letters(self.column)}${self.row + down + 1}"

    def span(self, seen_from: str, rows: int, columns: int = 1) -> str:
        last = Spot(self.sheet, self.row + max(rows, 1) - 1, self.column + columns - 1)
        return f"{self.cell(seen_from)}:{last.cell(self.sheet)}"


class Page:
    def __init__(self, worksheet: Any, style: Callable[..., Any]) -> None:
        self.worksheet = worksheet
        self.name: str = worksheet.name
        self.style = style
        self._row_height = 15.0
        self._heights: dict[int, float] = {}
        self._texts: dict[tuple[int, int], str] = {}
        self._groups: dict[int, range] = {}
        self._folded: set[int] = set()
        self.reserved = (range(0), range(0))
        """The rows and columns of the panel, where none of the user's cells may be put."""
        worksheet.hide_gridlines(2)

    def spot(self, row: int, column: int) -> Spot:
        return Spot(self.name, row, column)

    def holds(self, row: int, column: int) -> bool:
        """Whether the cell has more than a format."""
        cell = self.worksheet.table.get(row, {}).get(column)
        return cell is not None and not isinstance(cell, CellBlankTuple)

    def stored(self, row: int, column: int) -> Any:
        """What a cell that has been written shows."""
        cell = self.worksheet.table.get(row, {}).get(column)
        return cell.value if isinstance(cell, CellFormulaTuple) else self._texts.get((row, column), "")

    def put(self, row: int, column: int, value: object, style: Any = None, *, across: int = 1) -> None:
        """A text or a number. `None`, NaN and "" leave the cell empty."""
        if across > 1:
            self._merge(row, column, across, style)
        if type(value) is float and math.isfinite(value) and self._is_within_written(row, column):
            self.worksheet.table[row][column] = CellNumberTuple(value, style)
        elif value is None and style is not None and self._is_within_written(row, column):
            self.worksheet.table[row][column] = CellBlankTuple(style)
        elif isinstance(value, str) and value:
            # XlsxWriter would take this one shape of text for its own markup.
            is_markup = value.startswith("<r>") and value.endswith("</r>")
            self.worksheet.write_string(row, column, value + " " * is_markup, style)
            self._texts[row, column] = value
        elif isinstance(value, int | float) and math.isfinite(value):
            self.worksheet.write_number(row, column, value, style)
        elif style is not None:
            self.worksheet.write_blank(row, column, None, style)

    def put_formula_text(self, row: int, column: int, text: str, look: str, across: int = 1, **changes: Any) -> str:
        """An underscore starts a subscript. Returns the text without those underscores."""
        style, pieces = self.style(look, **changes), _SUBSCRIPT.split(text)
        self.put(row, column, text, style, across=across)
        if len(pieces) > 1:
            looks = (style, self.style(look, **changes, font_script=2))
            runs = [each for index, piece in enumerate(pieces) if piece for each in (looks[index % 2], piece)]
            self.worksheet.write_rich_string(row, column, *runs, style)
        return "".join(pieces)

    def formula(
        self, row: int, column: int, formula: str, value: object, style: Any = None, *, across: int = 1
    ) -> None:
        if len(formula) >= LONGEST_FORMULA:
            raise DefinitionError(f"The formula of {self.spot(row, column).cell()} is too long for Excel")
        if across > 1:
            self._merge(row, column, across, style)
        stored = value if isinstance(value, _KEPT_AS_IT_IS) else float(value) if math.isfinite(value) else ""  # type: ignore[arg-type]
        if isinstance(stored, str):
            stored = NOT_IN_XML.sub(" ", stored)
        # Put in afterwards: XlsxWriter would rewrite a tab or a text such as FILTER(1) as a function, and slowly.
        if self._is_within_written(row, column) or self.worksheet.write_boolean(row, column, False) == 0:
            self.worksheet.table[row][column] = CellFormulaTuple(formula, style, stored)

    def array_formula(self, row: int, column: int, formula: str, value: float) -> None:
        """In one cell. Only there does IF work on each cell of a range."""
        self.formula(row, column, formula, value)
        self.worksheet.table[row][column] = CellArrayFormulaTuple(formula, None, value, relative(row, column), "static")

    def link(self, row: int, column: int, target: Spot, text: str, *, wraps: bool = False) -> None:
        address = f"internal:{target.prefix('')}{relative(target.row, target.column)}"
        self.worksheet.write_url(row, column, address, self.style("hyperlink", text_wrap=wraps), text)

    def band(self, row: int, first: int, last: int, style: Any) -> None:
        for column in range(first, last + 1):
            self.put(row, column, None, style)

    def fit(self, row: int, *texts: tuple[str, float], spare_lines: int = 0, is_small: bool = False) -> None:
        """Make a row tall enough for wrapped texts, each with its width. Excel does not do so for merged cells."""
        lines = max(sum(math.ceil(len(line) * 0.95 / width) or 1 for line in text.split("\n")) for text, width in texts)
        height = min((lines + spare_lines) * (_SMALL_LINE_HEIGHT if is_small else _LINE_HEIGHT) + 3, _TALLEST_ROW)
        if lines + spare_lines > 1:
            self.heighten(row, height)

    def heighten(self, row: int, height: float) -> None:
        if height > self._heights.get(row, 0):
            self._heights[row] = height
            self._set_row(row)

    def group(self, rows: range, *, hidden: bool) -> None:
        """Rows that fold away under the one above them."""
        self._groups |= dict.fromkeys(rows, rows)
        self._folded = self._folded | {*rows} if hidden else self._folded - {*rows}
        for row in (*rows, rows.stop):
            self._set_row(row)
        self.worksheet.outline_settings(True, False, False, False)

    def unfold(self, row: int) -> None:
        if row in self._folded:
            self.group(self._groups[row], hidden=False)

    def state_heights(self) -> None:
        """A height that is stated is the same in every program, so charts and page breaks stay in their places."""
        self._row_height = ROW_HEIGHT
        self.worksheet.set_default_row(ROW_HEIGHT)

    def height(self, row: int) -> float:
        """In points; 0 for a row that is folded."""
        return 0 if row in self._folded else self._heights.get(row, self._row_height)

    def _set_row(self, row: int) -> None:
        is_grouped = row in self._groups
        options = {"level": int(is_grouped), "hidden": row in self._folded}
        # LibreOffice takes this flag for the group above the row, wherever the headings are.
        options["collapsed"] = not is_grouped and row - 1 in self._folded
        self.worksheet.set_row(row, self._heights.get(row), None, options)

    def offer(self, first: Spot, rows: int, options: list[str] | None, help: str = "", *, strict: bool = True) -> None:
        """A drop-down, a tip that shows when the cell is selected, or both."""
        rule: dict[str, Any] = {"validate": "any"}
        if options and len(",".join(options)) <= 255:
            rule = {"validate": "list", "source": options, "show_error": strict}
        if help:
            rule["input_message"] = help if len(help) <= 255 else help[:254] + "…"
        if len(rule) > 1:
            self.worksheet.data_validation(first.row, first.column, first.row + rows - 1, first.column, rule)

    def tint(self, first: Spot, rows: int, condition: str, style: Any) -> None:
        rule = {"type": "formula", "criteria": "=" + condition, "format": style}
        self.worksheet.conditional_format(first.row, first.column, first.row + rows - 1, first.column, rule)

    def print_on_a4(self, last_cell: tuple[int, int] | None, footer: str, *, upright: bool = False) -> None:
        """Up to `last_cell`, as wide as one page. Without it, the caller sets the scale and the area."""
        sheet = self.worksheet
        sheet.set_paper(9)
        if not upright:
            sheet.set_landscape()
        sheet.set_margins(0.35, 0.35, 0.5, 0.6)
        if last_cell is not None:
            sheet.fit_to_pages(1, 0)
            sheet.print_area(0, 0, *last_cell)
        sheet.set_footer(f"&L&9 {footer.replace('&', '&&')[:180]}&C&9 &A&R&9 &P / &N")

    def _is_within_written(self, row: int, column: int) -> bool:
        """Whether the worksheet's extent already takes in the cell."""
        sheet = self.worksheet
        if sheet.dim_rowmax is None or sheet.dim_colmax is None:
            return False
        return bool(sheet.dim_rowmin <= row <= sheet.dim_rowmax and sheet.dim_colmin <= column <= sheet.dim_colmax)

    def _merge(self, row: int, column: int, across: int, style: Any) -> None:
        self.worksheet.merge_range(row, column, row, column + across - 1, "", style)


def relative(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"
