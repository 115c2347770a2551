"""Random ordinary edits to an output, recalculated in LibreOffice and run, three times over."""

import os
import random
from collections import Counter

import pytest

from calcbook.core.described import described_project
from calcbook.core.errors import InputError
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import form_workbook
from tests.carrying.edits import EDITS, SHEETS
from tests.carrying.outputs import Output, errors_added, opened, parts
from tests.spreadsheet import is_close, resaved

SEEDS = range(int(os.environ.get("CALCBOOK_ROUND_TRIPS", 2)))
ROUNDS, EDITS_IN_A_ROUND = 3, 2
AGAIN = "Inputs changed: run again"


class Trip:
    def __init__(self, seed, start):
        self.seed, self.output, self.kept, self.history = seed, start, [], []
        self._chance = random.Random(seed)

    def edited(self):
        def edit(book):
            for each in self._chance.sample(EDITS, EDITS_IN_A_ROUND):
                self.history.append(each.__name__)
                self._pending.append(each(book, self._chance, f"Mark{len(self.history)}x"))

        self._pending = []
        return self.output.edited(edit)

    def run(self, recalculated):
        """How each calculation came out."""
        try:
            self.output = Output(recalculated)
        except InputError as error:
            assert all(problem.place.cell for problem in error.problems), self
            return ["refused"]
        self.kept += filter(None, self._pending)
        assert all(is_kept(self.output.formulas) for is_kept in self.kept), self
        assert "could not be kept" not in self.output.notices and "#REF!" not in self.output.notices, self
        live = opened(recalculated, data_only=True)
        current = [tab for tab in SHEETS if live[tab]["B3"].value != AGAIN]
        own = [tab for tab in live.sheetnames if tab.startswith("Mark")] if len(current) == len(SHEETS) else []
        for tab in (*current, *own):
            shown, calculated = figures(live[tab]), figures(self.output.values[tab])
            assert [key for key in shown if not is_close(shown[key], calculated.get(key))] == [], (tab, self)
        return ["agreed"] * len(current) + ["run again"] * (len(SHEETS) - len(current))

    def __repr__(self):
        return f"seed {self.seed}: {', '.join(self.history)}"


def figures(sheet):
    """The headline, and all that stands in a row which starts with a key or an id; or all of an own sheet."""
    if sheet.title not in SHEETS:
        return {cell.coordinate: cell.value for cell in sheet["A"]}
    found, table = {"headline": sheet["B3"].value}, ""
    for name, *values in sheet.iter_rows(min_row=5, max_col=13, values_only=True):
        table = values[0] if name == "table" else table
        if isinstance(name, str) and "§" not in name:
            found |= {(table, name, at): value for at, value in enumerate(values) if isinstance(value, int | float)}
    return found


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.thorough
def test_the_sheet_and_the_run_agree_and_nothing_is_lost():
    start = Output(form_workbook(described_project(SHEETS), ENGLISH))
    trips, outcomes = [Trip(seed, start) for seed in SEEDS], Counter()
    for _ in range(ROUNDS):
        inputs = resaved([trip.edited() for trip in trips])
        for trip, recalculated in zip(trips, inputs, strict=True):
            outcomes.update(trip.run(recalculated))
    assert outcomes["agreed"] > outcomes["run again"] > outcomes["refused"]
    assert not errors_added(trips[0].output.data, inputs[0])
    for trip in trips:
        second = Output(trip.output.data)
        assert len(second.data) < 1.02 * len(trip.output.data), trip
        assert parts(Output(second.data).data) == parts(second.data), trip
