"""A worksheet that writes the XML of its common cells in one go. Every cell keeps its content.

It replaces private methods of XlsxWriter, so it applies only to the version that it was tested with.
"""

from __future__ import annotations

import re
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import CellBlankTuple, CellFormulaTuple, CellNumberTuple, CellStringTuple, Worksheet

from calcbook.workbook.writing.page import column_letters

TESTED_VERSION = "3.3.6"
_NUMBER = re.compile(r"[-+\d.eE]+")


def worksheet_class() -> Any:
    return _QuickWorksheet if xlsxwriter.__version__ == TESTED_VERSION else Worksheet


class _QuickWorksheet(Worksheet):
    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        style, rest = cell.format, _after_attributes(cell)
        if style is None and row not in self.row_info:
            style = self.col_info[col].column_format if col in self.col_info else None
        elif style is None:
            rest = None
        if rest is None:
            super()._write_cell(row, col, cell)
        elif style is None:
            self.fh.write(f'<c r="{column_letters(col)}{row + 1}"{rest}')
        else:
            self.fh.write(f'<c r="{column_letters(col)}{row + 1}" s="{style._get_xf_index()}"{rest}')

    def _xml_formula_element(self, formula: str, result: object, attributes: Any = ()) -> None:
        """LibreOffice drops the line end of a stored text that is not marked, and so runs two warnings together."""
        if not (isinstance(result, str) and result.endswith("\n")):
            super()._xml_formula_element(formula, result, attributes)
            return
        opening = "".join(f' {key}="{value}"' for key, value in attributes)
        value = f'<v xml:space="preserve">{self._escape_data(result)}</v>'
        self.fh.write(f"<c{opening}><f>{self._escape_data(formula)}</f>{value}</c>")

    def _write_rows(self) -> None:
        """XlsxWriter tries every column of every row."""
        if self.comments:
            super()._write_rows()
            return
        self._calculate_spans()
        for row in range(self.dim_rowmin, self.dim_rowmax + 1):
            span, about = self.row_spans.get(row // 16), self.row_info.get(row)
            if cells := self.table.get(row):
                self._write_row(row, span, about)
                for column in sorted(cells):
                    self._write_cell(row, column, cells[column])
                self.fh.write("</row>")
            elif about is not None:
                self._write_empty_row(row, span, about)

    def _calculate_spans(self) -> None:
        """The first and last column in use, for each block of 16 rows."""
        blocks: dict[int, set[int]] = {}
        for row, cells in (*self.table.items(), *self.comments.items()):
            if cells:
                blocks.setdefault(row // 16, set()).update(cells)
        self.row_spans = {block: f"{min(columns) + 1}:{max(columns) + 1}" for block, columns in blocks.items()}


def _after_attributes(cell: Any) -> str | None:
    """`None` for a rarer sort of cell."""
    sort = type(cell)
    if sort is CellBlankTuple:
        return "/>"
    if sort is CellStringTuple:
        return f' t="s"><v>{cell.string}</v></c>'
    if sort is CellNumberTuple:
        return f"><v>{cell.number:.16G}</v></c>"
    if sort is CellFormulaTuple and (type(cell.value) is float or cell.value == ""):
        formula = cell.formula.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return f"><f>{formula}</f><v>{cell.value}</v></c>"
    return None


def quicken(chart: Any) -> None:
    """The same for the points of a chart."""
    if xlsxwriter.__version__ != TESTED_VERSION:
        return
    write_point = chart._write_pt

    def write_quickly(index: int, value: object) -> None:
        if type(value) in (float, int) or (type(value) is str and _NUMBER.fullmatch(value)):
            chart.fh.write(f'<c:pt idx="{index}"><c:v>{value}</c:v></c:pt>')
        else:
            write_point(index, value)

    chart._write_pt = write_quickly
