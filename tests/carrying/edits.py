"""Ordinary edits to an output, chosen at random. Each returns a test that its work is still in a later output."""

import re

from openpyxl.comments import Comment
from openpyxl.formula.translate import Translator

from calcbook.core.spreadsheet.formula_text import Range, rewritten

SHEETS = {
    "Pipe": {
        "calculation": "pipe-flow", "length": "800 m", "diameter": "200 mm", "flow": "45 l/s", "roughness": "0.1 mm",
        "available_head": "15 m", "fittings": "name,count,loss_coefficient\nEntrance,1,0.5\nValve,2,4\nBend,6,0.2",
    },
    "Line": {
        "calculation": "network",
        "nodes": "id,type,elevation [m],head [m],demand [l/s]\n"
        "Tank,reservoir,90,100,\nC,junction,50,,4\nB,junction,20,,6",
        "pipes": "id,from,to,length [m],diameter [mm],roughness [mm]\nP2,C,B,300,100,0.1\nP1,Tank,C,500,150,0.1",
    },
    "Hammer": {
        "calculation": "water-hammer", "static_head": "Line.nodes.B.pressure_head", "length": "Pipe.length",
        "velocity": "Pipe.velocity", "wave_speed": "1000 m/s", "closure_time": "8 s", "allowable_head": "160 m",
    },
}  # fmt: skip
_TYPED = [("Pipe", "length"), ("Pipe", "flow"), ("Pipe", "roughness"), ("Hammer", "closure_time")]
_TABLES = [("Pipe", "fittings"), ("Line - Nodes", "nodes"), ("Line - Pipes", "pipes")]


def value(book, tab, key):
    return next(cell for cell in book[tab]["A"] if cell.value == key).offset(0, 6)


def rows_of(book, tab, table):
    sheet = book[tab]
    first = next(cell.row for cell in sheet["B"] if cell.value == table and cell.offset(0, -1).value == "table") + 2
    return range(first, next(row for row in range(first, 999) if sheet.cell(row, 1).value is None))


def _has(text):
    return lambda book: any(cell.value == text for sheet in book for row in sheet.iter_rows() for cell in row)


def change_value(book, chance, _):
    cell = value(book, *chance.choice(_TYPED))
    cell.value = round(cell.value * chance.uniform(0.7, 1.3), 3)


def change_table_value(book, chance, _):
    tab, table, column = chance.choice([("Pipe", "fittings", 3), ("Line - Pipes", "pipes", 4)])
    cell = book[tab].cell(chance.choice(rows_of(book, tab, table)), column)
    cell.value = cell.value if cell.data_type == "f" else round(cell.value * chance.uniform(0.7, 1.3), 3)


def change_unit(book, chance, _):
    value(book, "Pipe", "flow").offset(0, 1).value = chance.choice(["l/s", "m3/h"])


def type_formula(book, chance, _):
    loss, velocity = (f"Pipe!{value(book, 'Pipe', key).coordinate}" for key in ("head_loss", "velocity"))
    counts = rows_of(book, "Pipe", "fittings")
    key, text = chance.choice(
        [
            ("velocity", f"=1.1*{velocity}"),
            ("allowable_head", f"=150+{loss}"),
            ("wave_speed", f"=1000+SUM(Pipe!B{counts[0]}:B{counts[-1]})"),
            ("allowable_head", f"=2*{value(book, 'Hammer', 'static_head').coordinate}"),
        ]
    )
    value(book, "Hammer", key).value = text
    return lambda later: (
        value(later, "Hammer", key).data_type == "f" and "link" not in value(later, "Hammer", key).value
    )


def add_own_sheet(book, chance, mark):
    sheet = book.create_sheet(mark, chance.randrange(len(book.sheetnames) + 1))
    nodes, velocity = rows_of(book, "Line - Nodes", "nodes"), value(book, "Hammer", "velocity").coordinate
    sheet["A1"] = mark
    sheet["A2"] = f"=ROUND(Pipe!{value(book, 'Pipe', 'head_loss').coordinate},1)"
    sheet["A3"] = f"=VLOOKUP(\"B\",'Line - Nodes'!A{nodes[0]}:C{nodes[-1]},3,FALSE)+Hammer!{velocity}"
    sheet["A4"] = "=Hammer!B3"
    value(book, "Hammer", "least_head").value = f"={mark}!A2/10"
    return lambda later: [cell.data_type for cell in later[mark]["A"]] == ["s", "f", "f", "f"]


def add_remark(book, chance, mark):
    cell = value(book, *chance.choice(_TYPED))
    beside = next(cell.offset(0, far) for far in (7, *range(40, 60)) if cell.offset(0, far).value is None)
    beside.value, beside.comment = mark, Comment(mark, "Office")
    return _has(mark)


def sort_rows(book, chance, _):
    """As a spreadsheet sorts: the cells move, and references to them do not."""
    tab, table = chance.choice(_TABLES)
    sheet, rows = book[tab], rows_of(book, tab, table)
    width = next(cell.column for cell in sheet[rows[0] - 1] if cell.value is None)
    lines = [[(cell.coordinate, cell.value) for cell in sheet[row][: width - 1]] for row in rows]
    for row, line in zip(rows, sorted(lines, key=lambda line: line[0][1], reverse=chance.random() < 0.3), strict=True):
        for cell, (origin, held) in zip(sheet[row], line, strict=False):
            is_formula = isinstance(held, str) and held.startswith("=")
            cell.value = Translator(held, origin).translate_formula(cell.coordinate) if is_formula else held


def insert_fitting(book, chance, mark):
    row = chance.choice(rows_of(book, "Pipe", "fittings")) + 1
    _insert(book, "Pipe", "row", row)
    for column, held in enumerate((mark, 1, 0.3), 1):
        book["Pipe"].cell(row, column, held)
    return _has(mark)


def insert_heading(book, chance, mark):
    tab, key = chance.choice(_TYPED)
    row = value(book, tab, key).row
    _insert(book, tab, "row", row)
    book[tab].cell(row, 2, mark)
    return _has(mark)


def insert_column(book, _, mark):
    """For a column of the user's own in a table. It shifts all the sheet's blocks."""
    rows = rows_of(book, "Pipe", "fittings")
    _insert(book, "Pipe", "column", 4)
    book["Pipe"].cell(rows[0] - 1, 4, mark)
    for row in rows:
        book["Pipe"].cell(row, 4, f"=B{row}*12")
    return _has(mark)


def _insert(book, tab, axis, at):
    """A row or a column. openpyxl moves the cells, but neither the merged areas nor any reference."""

    def pushed(cells):
        ends = (cells.first, cells.last)
        first, last = (end and end._replace(**{axis: getattr(end, axis) + (getattr(end, axis) >= at)}) for end in ends)
        return cells._replace(first=first, last=last)

    def moved(text, home):
        def change(cells):
            return pushed(cells) if isinstance(cells, Range) and (cells.tab or home) == tab else None

        return rewritten(text, change) if home == tab or re.search(f"{tab}'?!", text) else text

    merged = [area.coord for area in book[tab].merged_cells.ranges]
    for area in merged:
        book[tab].unmerge_cells(area)
    (book[tab].insert_rows if axis == "row" else book[tab].insert_cols)(at)
    for area in merged:
        book[tab].merge_cells(moved(area, tab))
    for sheet in book:
        for cell in (cell for line in sheet.iter_rows() for cell in line if cell.data_type == "f"):
            if isinstance(cell.value, str):
                cell.value = "=" + moved(cell.value[1:], sheet.title)
            else:
                cell.value.text = "=" + moved(cell.value.text[1:], sheet.title)
        for name in sheet.defined_names.values():
            name.attr_text = moved(name.attr_text, sheet.title)


EDITS = [
    change_value,
    change_table_value,
    change_unit,
    type_formula,
    type_formula,
    add_own_sheet,
    add_remark,
    sort_rows,
    insert_fitting,
    insert_heading,
]
