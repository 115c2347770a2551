import io

import pytest
import xlsxwriter
from openpyxl.formula.translate import Translator

from calcbook.inspection import examine

PIPES = {
    "A1": "Friction factor", "B1": "f", "C1": 0.02,
    "A2": "Source level", "C2": 100, "D2": "m",
    "A4": "Pipe", "B4": "L [m]", "C4": "D [m]", "D4": "v [m/s]", "E4": "Loss [m]", "F4": "Head [m]",
    **{f"A{row}": f"P{row - 4}" for row in range(5, 13)},
    **{f"B{row}": 100 * (row - 4) for row in range(5, 13)},
    **{f"C{row}": 0.2 for row in range(5, 13)},
    **{f"D{row}": 1 for row in range(5, 13)},
    "E5:E12": "=$C$1*B5/C5*D5^2/(2*9.81)",
    "F5": "=C2-E5", "F6:F12": "=F5-E6",
    "A13": "Total", "B13": "=SUM(B5:B12)", "E13": "=SUM(E5:E12)",
    "A15": "Head at the end", "B15": "=F12", "C15": "m",
}  # fmt: skip
"""Eight pipes of 3,600 m in all. Each 100 m lose 10/19.62 m."""


def workbook(sheets, hidden=(), names=()):
    """A key `E5:E12` fills its formula down. A pair is a formula with its stored value."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_urls": False}) as book:
        for tab, cells in sheets.items():
            sheet, spread = book.add_worksheet(tab), {}
            for key, content in cells.items():
                first, _, last = key.partition(":")
                for cell in (f"{first[0]}{row}" for row in range(int(first[1:]), int((last or first)[1:]) + 1)):
                    spread[cell] = Translator(content, first).translate_formula(cell) if last else content
            for cell, content in spread.items():
                if isinstance(content, tuple) or str(content).startswith("="):
                    formula, stored = content if isinstance(content, tuple) else (content, "")
                    sheet.write_formula(cell, formula, None, stored)
                else:
                    sheet.write(cell, content)
            for part in hidden if tab == "Main" else ():
                if isinstance(part, int):
                    sheet.set_row(part - 1, options={"hidden": True})
                elif part not in sheets:
                    sheet.set_column(f"{part}:{part}", options={"hidden": True})
            if tab in hidden:
                sheet.hide()
        for name, meaning in names:
            book.define_name(name, meaning)
    return file.getvalue()


@pytest.fixture
def pipes():
    """The file of a small gravity main, with some cells changed."""
    return lambda changes=(), others=(), **options: workbook({"Main": PIPES | dict(changes), **dict(others)}, **options)


@pytest.fixture
def examined(pipes):
    return lambda *arguments, **options: examine(pipes(*arguments, **options), "main.xlsx")
