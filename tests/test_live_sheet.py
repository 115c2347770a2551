"""After an edit that the formulas and a run would read differently, the headline says "run again"."""

import io
from functools import cache

import openpyxl
import pytest

from calcbook.core.described import described_project
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook
from tests import spreadsheet

pytestmark = pytest.mark.xdist_group("live sheet")
AGAIN, PASS, FAIL = "Inputs changed: run again", "All design checks pass", "A design check fails"
UNMADE = "Not checked in full: data are missing"
SHEETS = {
    "Pipe": {
        "calculation": "pipe-flow", "length": "800 m", "diameter": "200 mm", "flow": "45 l/s", "roughness": "0.1 mm",
        "fittings": "name,count,loss_coefficient\nEntrance,1,0.5\nValve,1,4",
    },
    "Demand": {
        "calculation": "demand", "population": 10000, "growth_rate": "1 %", "least_yield": "200 l/s",
        "design_period": "20 year", "unit_demand": "150 l/head/day",
    },
    "Wave": {"calculation": "wave-speed", "diameter": "300 mm", "wall_thickness": "7 mm", "material": "steel"},
    "Dosing": {
        "calculation": "disinfection", "flow": "10 l/s", "dose": "1 mg/l", "tank_volume": "300 m3",
        "pump_capacity": "50 l/h",
    },
}  # fmt: skip


@cache
def output():
    return filled_workbook(Run(described_project(SHEETS)).results(), ENGLISH)


def typing(tab, key, value, number_format="General", *, across=0):
    def edit(book):
        cell = book[tab][spreadsheet.value_cells(spreadsheet.cells(output()), tab)[key][1]].offset(column=across)
        cell.value, cell.number_format = value, number_format

    return edit


def under(tab, header, value, rows_down=1):
    def edit(book):
        found = next(cell for row in book[tab].iter_rows() for cell in row if str(cell.value).startswith(header))
        found.offset(row=rows_down).value = value

    return edit


def copying(book):
    book.copy_worksheet(book["Pipe"]).title = "Copy"


EDITS = {
    "nothing": (lambda book: None, {"Pipe": PASS, "Demand": PASS, "Dosing": PASS, "Summary": PASS}),
    "a plain number": (typing("Pipe", "flow", 90), {"Pipe": FAIL, "Summary": FAIL}),
    "a plain number in per cent": (typing("Demand", "growth_rate", 2), {"Demand": PASS}),
    "a limit": (typing("Pipe", "available_head", 5), {"Pipe": FAIL}),
    "data that a check needs": (typing("Dosing", "tank_volume", None), {"Dosing": UNMADE, "Summary": UNMADE}),
    "a percentage": (typing("Demand", "growth_rate", 0.02, "0%"), {"Demand": AGAIN, "Pipe": PASS, "Summary": AGAIN}),
    "a limit with its unit": (typing("Pipe", "available_head", "5 m"), {"Pipe": AGAIN, "Summary": AGAIN}),
    "a link as text": (typing("Pipe", "max_velocity", "Pipe.velocity"), {"Pipe": AGAIN}),
    "an error in a limit": (typing("Pipe", "available_head", "=1/0"), {"Pipe": AGAIN}),
    "another spelling of a unit": (typing("Dosing", "tank_volume", "m^3", across=1), {"Dosing": AGAIN}),
    "another spelling of an option": (typing("Wave", "material", "ductile iron"), {"Wave": AGAIN}),
    "a number over a result": (typing("Pipe", "velocity", 1), {"Pipe": AGAIN, "Demand": PASS}),
    "a formula over a result": (typing("Pipe", "velocity", "=2/2"), {"Pipe": AGAIN}),
    "a number over a result in a table": (under("Pipe", "total_coefficient", 0), {"Pipe": AGAIN}),
    "a constant": (under("Data", "elastic_modulus", 100), {"Wave": AGAIN, "Summary": AGAIN}),
    "the factor of a unit": (under("Data", "Factor to SI", 2), {"Pipe": AGAIN}),
    "a copied sheet": (copying, {"Copy": AGAIN, "Pipe": PASS, "Summary": AGAIN}),
}


@cache
def recalculated():
    saved = []
    for edit, _ in EDITS.values():
        book = openpyxl.load_workbook(io.BytesIO(output()))
        edit(book)
        book.save(data := io.BytesIO())
        saved.append(data.getvalue())
    return dict(zip(EDITS, spreadsheet.resaved(saved), strict=True))


@pytest.mark.parametrize("edit", EDITS)
def test_headline_after_an_edit(edit):
    held, expected = spreadsheet.cells(recalculated()[edit]), EDITS[edit][1]
    assert {tab: held[tab, "B3"] for tab in expected} == expected


@pytest.mark.parametrize(
    "edit, said",
    [
        ("a constant", "a constant was changed there"),
        ("a number over a result", "velocity is a result"),
        ("a number over a result in a table", "total_coefficient is a result"),
    ],
)
def test_run_names_the_edit_that_it_does_not_use(edit, said):
    notices = Run(project_from_bytes(recalculated()[edit], "edited.xlsx")).results().notices
    assert [said in str(notice) for notice in notices] == [True]
