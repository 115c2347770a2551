"""A formula that is typed over one cell of a long table is found, also when an input changes."""

import re
from functools import cache
from unittest.mock import patch

import pytest

from calcbook.core.described import described_project
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests import excel_rules, spreadsheet
from tests.xlsx_parts import with_numbers

AGAIN, PASS = "Inputs changed: run again", "All design checks pass"
POINTS, TABLE = 6, "Main - Profile"
MAIN = {
    "calculation": "pipeline", "flow": "30 l/s", "source_level": "902 m", "roughness": "0.1 mm",
    "profile": "chainage [m],ground_level [m],pipe\n"
    + "".join(f"{500 * row},{895 - 12 * row},{'' if row else 'DI 200 C40'}\n" for row in range(POINTS)),
}  # fmt: skip
EDITS = {
    "only the flow": ("", "flow", 31, PASS),
    "only a limit": ("", "max_velocity", 2.9, PASS),
    "a look-up": ("velocity", "flow", 31, AGAIN),
    "a sum along the rows": ("head", "flow", 31, AGAIN),
    "a column of which only the sum is known": ("held_pressure_head", "max_velocity", 2.9, AGAIN),
}


@cache
def written():
    """Every table counts as long."""
    with patch("calcbook.workbook.writing.overtyping._MOST_TWINS", 0):
        return filled_workbook(Run(described_project({"Main": MAIN})).results(), ENGLISH)


@cache
def headlines():
    held, copies = spreadsheet.cells(written()), []
    for column, key, value, _ in EDITS.values():
        changes = {spreadsheet.value_cells(held, "Main")[key]: value}
        for (tab, cell), header in held.items():
            if column and tab == TABLE and str(header).startswith(f"{column} ["):
                changes[tab, re.sub(r"\d+", lambda row: str(int(row[0]) + 4), cell)] = "=2*0.6"
        assert len(changes) == 1 + bool(column)
        copies.append(with_numbers(written(), changes))
    return dict(zip(EDITS, (each["Main", "B3"] for each in spreadsheet.recalculated(copies)), strict=True))


@pytest.mark.parametrize("edit", EDITS)
def test_headline_after_an_edit(edit):
    assert headlines()[edit] == EDITS[edit][-1]


def test_excel_would_find_nothing_to_repair():
    assert list(excel_rules.faults(written())) == []
