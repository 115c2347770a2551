"""A spreadsheet written as text, and the ways in which programs save it.

A line is a row: its number, then its cells from column A, separated by `|`. A cell `"` is the nearest formula above,
filled down. A cell `>` is the formula on the left, filled right. A cell `<` is merged with the cell on the left.
An apostrophe makes a text of what follows it.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import openpyxl
import xlsxwriter
from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName

HIDE_ROW, HIDE_COLUMN = "hide the row", "hide the column"


@dataclass(frozen=True)
class Fault:
    sort: str
    cell: str  # as Sheet!A1
    content: Any  # what the cell contains with the fault; for a stored value, the value that is stored
    shows_in: str = ""  # other cells that a finding may name for this fault


@dataclass
class Sketch:
    name: str
    sheets: dict[str, str]
    faults: list[Fault]
    names: dict[str, str] = field(default_factory=dict)

    def workbook(self, fault: Fault | None = None) -> openpyxl.Workbook:
        book = openpyxl.Workbook()
        book.remove(book.worksheets[0])
        for title, text in self.sheets.items():
            _fill(book.create_sheet(title), text)
        for name, target in self.names.items():
            book.defined_names[name] = DefinedName(name, attr_text=target)
        if fault and fault.sort != "stored-value":
            title, address = fault.cell.split("!")
            cell = book[title][address]
            if fault.content == HIDE_ROW:
                book[title].row_dimensions[cell.row].hidden = True
            elif fault.content == HIDE_COLUMN:
                book[title].column_dimensions[cell.column_letter].hidden = True
            else:
                cell.value = fault.content
        return book


def _fill(sheet: Any, text: str) -> None:
    last_formula: dict[int, Any] = {}
    for line in text.strip().splitlines():
        number, *entries = (entry.strip() for entry in line.split("|"))
        row, start = int(number), 1
        for column, entry in enumerate(entries, 1):
            if entry == "<":
                if entries[column : column + 1] != ["<"]:
                    sheet.merge_cells(start_row=row, end_row=row, start_column=start, end_column=column)
                continue
            start, cell = column, sheet.cell(row, column)
            if entry in ('"', ">"):
                source = last_formula[column] if entry == '"' else sheet.cell(row, column - 1)
                cell.value = Translator(source.value, source.coordinate).translate_formula(cell.coordinate)
            elif entry:
                cell.value = _number_or_text(entry)
            if cell.data_type == "f":
                last_formula[column] = cell


def _number_or_text(entry: str) -> float | str:
    if entry.startswith("'"):
        return entry[1:]
    try:
        return float(entry)
    except ValueError:
        return entry


def save_with_xlsxwriter(book: openpyxl.Workbook, path: Path, stored: dict[str, Any]) -> None:
    """Save the workbook with these stored values. XlsxWriter stores 0 for every other formula."""
    with xlsxwriter.Workbook(path) as copy:
        for sheet in book:
            target = copy.add_worksheet(sheet.title)
            for area in sheet.merged_cells.ranges:
                target.merge_range(area.coord, "")
            for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
                if cell.data_type == "f":
                    value = stored.get(f"{sheet.title}!{cell.coordinate}", 0)
                    target.write_formula(cell.coordinate, cell.value, None, value)
                else:
                    target.write(cell.coordinate, cell.value)
            for row in (row for row, size in sheet.row_dimensions.items() if size.hidden):
                target.set_row(row - 1, options={"hidden": True})
            for column in range(sheet.max_column):
                if sheet.column_dimensions[get_column_letter(column + 1)].hidden:
                    target.set_column(column, column, options={"hidden": True})
        for name, defined in book.defined_names.items():
            copy.define_name(name, "=" + defined.attr_text)
