"""After an edit that the formulas and a run would read differently, the headline says "run again"."""

import io
import re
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
UNMADE, INVALID = "Not checked in full: data are missing", "An input is missing or not valid"
SHEETS = {
    "Pipe": {
        "calculation": "pipe-flow", "length": "800 m", "diameter": "200 mm", "flow": "45 l/s", "roughness": "0.1 mm",
        "fittings": "name,count,loss_coefficient\nEntrance,1,0.5\nValve,1,4",
    },
    "Demand": {
        "calculation": "demand", "population": 10000, "growth_rate": "1 %", "least_yield": "200 l/s",
        "design_period": "20 year", "unit_demand": "150 l/head/day",
    },
    "Fast": {
        "calculation": "pipe-flow", "length": "800 m", "diameter": "200 mm", "flow": "45 l/s", "roughness": "0.1 mm",
        "available_head": "10 m", "fittings": "name,count,loss_coefficient\n" + "Bend,1,0.2\n" * 310 + "Valve,1,400",
    },
    "Linked": {"calculation": "disinfection", "flow": "Demand.mean_flow", "dose": "1 mg/l"},
    "Rating": {
        "calculation": "exchanger-check", "hot_flow": "4 kg/s", "hot_inlet": "120 °C", "hot_outlet": "85 °C",
        "cold_flow": "7.07 kg/s", "cold_inlet": "60 °C", "cold_outlet": "80 °C",
    },
    "Cases": {"calculation": "scenarios", "subject": "Wave", "cases": "id\nAs built"},
    "Wave": {"calculation": "wave-speed", "diameter": "300 mm", "wall_thickness": "7 mm", "material": "steel"},
    "Dosing": {
        "calculation": "disinfection", "flow": "10 l/s", "dose": "1 mg/l", "tank_volume": "300 m3",
        "pump_capacity": "50 l/h",
    },
}  # fmt: skip


@cache
def output(*tabs):
    return filled_workbook(Run(described_project({tab: SHEETS[tab] for tab in tabs})).results(), ENGLISH)


def typing(tab, key, value, number_format="General", *, across=0):
    def edit(book):
        cell = book[tab][spreadsheet.value_cells(spreadsheet.cells(output(tab)), tab)[key][1]].offset(column=across)
        cell.value, cell.number_format = value, number_format

    return edit


def under(tab, header, value, rows_down=1):
    def edit(book):
        found = next(cell for row in book[tab].iter_rows() for cell in row if str(cell.value).startswith(header))
        found.offset(row=rows_down).value = value

    return edit


def over_a_formula(label, across, value):
    def edit(book):
        next(cell for cell in book["Pipe"]["B"] if cell.value == label).offset(column=across).value = value

    return edit


def moving_aside(find, value):
    """Cut and paste, after which every formula reads the moved cell; then a new value in the old place."""

    def edit(book):
        old = find(book["Pipe"])
        new = book["Pipe"].cell(old.row, 15, old.value)
        alone = rf"\$?{old.column_letter}\$?{old.row}(?![\d:])"
        for tab, before in (("Pipe", r"(?<![A-Z:!$])"), ("Workings", "(?<='Pipe'!)")):
            for cell in (cell for row in book[tab].iter_rows() for cell in row if cell.data_type == "f"):
                cell.value = re.sub(before + alone, new.coordinate, cell.value)
        old.value = value

    return edit


def beside(key, across):
    return lambda sheet: next(cell for cell in sheet["A"] if cell.value == key).offset(column=across)


def zeroing_the_fittings(book):
    sheet = book["Fast - Fittings"]
    header = next(cell for row in sheet.iter_rows() for cell in row if str(cell.value).startswith("total_coefficient"))
    for row in range(header.row + 1, sheet.max_row + 1):
        sheet.cell(row, header.column, "=0*1")


def both(*edits):
    return lambda book: [edit(book) for edit in edits]


def deleting(tab):
    return lambda book: book.remove(book[tab])


def renaming_the_source(book):
    """As a spreadsheet does it: the formulas follow, and the texts stay."""
    for cell in (cell for sheet in book for row in sheet.iter_rows() for cell in row):
        if isinstance(cell.value, str) and cell.data_type == "f":
            cell.value = re.sub(r"(?<!\")'Wave'!", "'Other'!", cell.value)
    book["Wave"].title = "Other"


def copying(book):
    book.copy_worksheet(book["Pipe"]).title = "Copy"


EDITS = {
    "nothing": (lambda book: None, {"Pipe": PASS, "Demand": PASS, "Dosing": PASS, "Summary": PASS}),
    "a plain number": (typing("Pipe", "flow", 90), {"Pipe": FAIL, "Summary": FAIL}),
    "a plain number in per cent": (typing("Demand", "growth_rate", 2), {"Demand": PASS}),
    "a limit": (typing("Pipe", "available_head", 5), {"Pipe": FAIL}),
    "data that a check needs": (typing("Dosing", "tank_volume", None), {"Dosing": UNMADE, "Summary": UNMADE}),
    "a part of a fitting": (under("Pipe", "count", 1.5), {"Pipe": INVALID, "Summary": INVALID}),
    "a division by zero": (typing("Pipe", "roughness", 1461), {"Pipe": INVALID}),
    "a refused figure on a linked sheet": (typing("Demand", "least_yield", -5), {"Demand": INVALID, "Linked": AGAIN}),
    "a limit that no check uses": (typing("Rating", "min_area_margin", 10), {"Rating": AGAIN}),
    "such a limit, typed as its default": (typing("Rating", "min_area_margin", 0), {"Rating": AGAIN}),
    "such a limit, typed as a formula": (typing("Rating", "min_area_margin", "=5*2"), {"Rating": AGAIN}),
    "a percentage": (typing("Demand", "growth_rate", 0.02, "0%"), {"Demand": AGAIN, "Pipe": PASS, "Summary": AGAIN}),
    "a limit with its unit": (typing("Pipe", "available_head", "5 m"), {"Pipe": AGAIN, "Summary": AGAIN}),
    "a link as text": (typing("Pipe", "max_velocity", "Pipe.velocity"), {"Pipe": AGAIN}),
    "an error in a limit": (typing("Pipe", "available_head", "=1/0"), {"Pipe": AGAIN}),
    "another spelling of a unit": (typing("Dosing", "tank_volume", "m^3", across=1), {"Dosing": AGAIN}),
    "another spelling of an option": (typing("Wave", "material", "ductile iron"), {"Wave": AGAIN}),
    "a number over a result": (typing("Pipe", "velocity", 1), {"Pipe": AGAIN, "Demand": PASS}),
    "a formula over a result": (typing("Pipe", "velocity", "=2/2"), {"Pipe": AGAIN}),
    "a number over a result in a table": (under("Pipe", "total_coefficient", 0), {"Pipe": AGAIN}),
    "a formula over a result in a table": (under("Pipe", "total_coefficient", "=0*1"), {"Pipe": AGAIN}),
    "a formula over a working": (over_a_formula("velocity_limit.outcome", 5, "=1-1"), {"Pipe": AGAIN}),
    "a formula over a value in SI": (typing("Pipe", "max_velocity", "=3*3", across=23), {"Pipe": AGAIN}),
    "formulas that cure a failure in a long table": (zeroing_the_fittings, {"Fast": AGAIN}),
    "an input that cures a failure": (typing("Fast", "diameter", 600), {"Fast": PASS}),
    "such formulas, and an input": (both(zeroing_the_fittings, typing("Fast", "length", 790)), {"Fast": AGAIN}),
    "a deleted sheet": (deleting("Pipe"), {"Pipe": None, "Demand": PASS, "Summary": AGAIN}),
    "a deleted table": (deleting("Fast - Fittings"), {"Fast": AGAIN, "Summary": AGAIN}),
    "a renamed source": (renaming_the_source, {"Wave": None, "Cases": AGAIN, "Summary": AGAIN}),
    "a constant": (under("Data", "elastic_modulus", 100), {"Wave": AGAIN, "Summary": AGAIN}),
    "the factor of a unit": (under("Data", "Factor to SI", 2), {"Pipe": AGAIN}),
    "a number over a working": (over_a_formula("velocity_limit.outcome", 5, 1), {"Pipe": AGAIN}),
    "a number over a value in SI": (typing("Pipe", "max_velocity", 9, across=23), {"Pipe": AGAIN}),
    "a number over the limit of a check": (over_a_formula("Velocity within the limit", 7, 1), {"Pipe": AGAIN}),
    "a changed key": (typing("Pipe", "max_velocity", "available_head", across=-6), {"Pipe": AGAIN}),
    "a value moved aside": (moving_aside(beside("flow", 6), 90), {"Pipe": AGAIN}),
    "a unit moved aside": (moving_aside(beside("flow", 7), "m3/s"), {"Pipe": AGAIN}),
    "a cell of a table moved aside": (moving_aside(beside("Valve", 2), 400), {"Pipe": AGAIN}),
    "a row some way below a table": (under("Pipe", "Valve", "Filter", 4), {"Pipe": AGAIN}),
    "a note on the constants": (under("Data", "Offset", "checked", 900), {"Pipe": PASS}),
    "a note on the workings": (under("Workings", "§", "checked", 2000), {"Pipe": PASS}),
    "a copied sheet": (copying, {"Copy": AGAIN, "Pipe": PASS, "Summary": AGAIN}),
}


@cache
def edited(name):
    edit, expected = EDITS[name]
    book = openpyxl.load_workbook(io.BytesIO(output(*(tab for tab in SHEETS if tab in expected))))
    edit(book)
    book.save(data := io.BytesIO())
    return data.getvalue()


@cache
def recalculated():
    return dict(zip(EDITS, spreadsheet.recalculated([edited(name) for name in EDITS]), strict=True))


@pytest.mark.parametrize("edit", EDITS)
def test_headline_after_an_edit(edit):
    held, expected = recalculated()[edit], EDITS[edit][1]
    assert {tab: held.get((tab, "B3")) for tab in expected} == expected


@pytest.mark.parametrize(
    "edit, said",
    [
        ("a constant", "a constant was changed there"),
        ("a number over the limit of a check", "typed over calcbook's own cells"),
        ("a note on the constants", "“Data” comes back without the cells that you typed"),
        ("a note on the workings", "“Workings” comes back without the cells that you typed"),
        ("a number over a result", "velocity is a result"),
        ("a number over a result in a table", "total_coefficient is a result"),
    ],
)
def test_run_names_the_edit_that_it_does_not_use(edit, said):
    (saved,) = spreadsheet.resaved([edited(edit)])
    notices = Run(project_from_bytes(saved, "edited.xlsx")).results().notices
    assert [said in str(notice) for notice in notices] == [True]
