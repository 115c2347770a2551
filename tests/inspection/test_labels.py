"""A cell gets the label that a reader of the sheet would give it."""

import io

import openpyxl
import pytest

from calcbook.core.spreadsheet.cells import Address, position_of
from calcbook.inspection import examine

ROWS = [
    ["Length", 3400, "m", None, "Efficiency", 0.72],
    [],
    [None, "Pressure", None, None, "Cost"],
    ["Part", "Ground", "p", "Mass"],
    [None, "m", "m", "t"],
    *[[f"P{row}", 700 + row, f"=800-B{row}", f"=C{row}/9"] for row in (6, 7, 8)],
    ["Total", None, None, "=SUM(D6:D8)"],
    [],
    ["Item", "Unit", "Quantity", "Price", "Value"],
    *[[f"Sand {row}", "m3", row, 18, f"=C{row}*D{row}"] for row in (12, 13, 14)],
    [],
    ["Block", "z", "Lift m", "Energy MWh", None, None, None, None, "Extra", "=B17*2"],
    *[[f"Anchor {row}", row, f"=90-B{row}", f"=C{row}*2"] for row in (17, 18, 19)],
]


@pytest.fixture(scope="module")
def labels():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    book.active.merge_cells("B3:C3")
    book.save(file)
    return examine(file.getvalue(), "labels.xlsx").subject.labels


@pytest.mark.parametrize(
    ("cell", "label"),
    [
        ("F1", ("Efficiency", "", "")),
        ("B7", ("Ground", "", "m")),
        ("D7", ("Mass", "", "t")),
        ("B18", ("", "z", "")),
        ("D18", ("Energy", "", "MWh")),
        ("J16", ("Extra", "", "")),
        ("E13", ("Value", "", "")),
    ],
)
def test_label(labels, cell, label):
    assert labels.of(Address("Sheet", *position_of(cell)))[:3] == label
