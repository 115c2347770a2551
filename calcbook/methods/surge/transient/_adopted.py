"""What is to be built, bought or set: the rating of the pipes, the protection, and the times of the manoeuvres."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from calcbook.core import Check, Sheet, Table, Variable
from calcbook.core.arithmetic import has_value
from calcbook.core.charts import numbers_in
from calcbook.core.figures import Figure, figure
from calcbook.core.units import unit_named
from calcbook.messages import Message, listed
from calcbook.methods._governing import checks_named
from calcbook.solvers.ties import first_highest
from calcbook.solvers.transient import Transient


class Pressures(NamedTuple):
    """What governs a device that is there against the highest pressure, or against the lowest."""

    peak: tuple[Check | Variable, ...]
    vacuum: tuple[Check, ...]


def adopt(sheet: Sheet, case: Transient, adopt_devices: Callable[[Pressures], None]) -> None:
    rating, vacuum = checks_named(sheet, "pressure_rating"), checks_named(sheet, "least_pressure", "vapour")
    pressures = Pressures((*rating, *vacuum, sheet["pressure_max_checked"]), (*vacuum, *rating))
    _pipes(sheet, sheet.calculation.tables["pipes"], pressures.peak)
    adopt_devices(pressures)
    _valves(sheet, case, pressures.peak)


def alike(table: Table, *keys: str) -> Iterator[tuple[Message, dict[str, Any]]]:
    """The names of the rows that have the same figures, and those figures. A figure with no value is left out."""
    groups: dict[tuple[tuple[str, Figure], ...], list[str]] = {}
    for row in range(table.size):
        filled = [key for key in keys if key in table.columns and has_value(table[key].stored[row])]
        groups.setdefault(tuple((key, figure(table[key], row)) for key in filled), []).append(table.row_name(row))
    for sizes, names in groups.items():
        yield listed(names), dict(sizes)


def _pipes(sheet: Sheet, pipes: Table, governing: tuple[Check | Variable, ...]) -> None:
    row = first_highest(numbers_in(pipes["rating_needed"]))
    needed = Figure(round(float(pipes["rating_needed"].stored[row])), pipes["rating_needed"].unit, exact=True)
    sheet.adopt(
        "Pipes under surge", "Pressure heads from {lowest} to {highest}; pipe {pipe} needs a rating of {needed}",
        governing=governing, lowest=sheet["pressure_min_checked"], highest=sheet["pressure_max_checked"],
        pipe=pipes.row_name(row), needed=needed,
    )  # fmt: skip


def _valves(sheet: Sheet, case: Transient, pressures: tuple[Check | Variable, ...]) -> None:
    """A law that closes or opens once has a time. Any other law is in the table of events."""
    groups: dict[tuple[bool, float], list[str]] = {}
    for name, law in case.valves.items():
        settings = [setting for _, setting in law.points]
        if law.moves and settings in (sorted(settings), sorted(settings, reverse=True)):
            groups.setdefault((settings[-1] < settings[0], law.moves[-1][1] - law.moves[0][0]), []).append(name)
    for (closes, time), names in groups.items():
        if closes:
            text = Message("{names}: a closing time of {time}, by the law given")
        else:
            text = Message("{names}: an opening time of {time}, by the law given")
        lasting = Figure(time, unit_named("s"), exact=True)
        sheet.adopt("Valves", text.text, governing=pressures, names=listed(names), time=lasting)
