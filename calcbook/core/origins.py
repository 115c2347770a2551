"""Inputs and claims that come from the cells of someone else's sheet: which cells, and what is doubtful there."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from calcbook.core.entries import number_in, with_value
from calcbook.core.errors import Unreadable
from calcbook.core.figures import Figure
from calcbook.core.project import Entry
from calcbook.core.results import Calculation
from calcbook.core.spreadsheet.cells import UNREADABLE, Address, Content, Failure, Moment, UserFormula
from calcbook.core.spreadsheet.submitted import Submitted
from calcbook.core.typed_numbers import number_or_none
from calcbook.core.units import Unit, unit_named
from calcbook.core.variables import Claim, Origin, Variable
from calcbook.messages import Message, listed

if TYPE_CHECKING:
    from calcbook.core.run import Run

_EXACT = 5e-7
_NIL = 1e-9


class NoFigure(Exception):
    """Their cell has nothing that could be checked."""

    def __init__(self, reason: Message) -> None:
        self.reason = reason


class Origins:
    """For one calculation."""

    def __init__(self, calculation: Calculation, run: Run) -> None:
        self._calculation, self._run, self._source = calculation, run, run.project.source
        self._submitted = Submitted(self._source)

    def cells_of(self, entry: Entry) -> list[Address]:
        return self._submitted.cells_in(entry.formula) if entry.formula else []

    def trace_inputs(self) -> None:
        for variable in self._calculation.variables():
            is_typed = variable.role == "input" and variable.entries and not variable.hidden
            for row in variable.authored if is_typed else ():
                entry = variable.entries[row]
                if cells := self.cells_of(entry):
                    variable.origins[row] = self._origin(cells, entry, variable)

    def as_submitted(self, entry: Entry, variable: Variable) -> Entry:
        """A claim with the value that is stored in their cells, whatever their formulas give now."""
        assert entry.formula is not None
        values = {at: self._value(at) for at in self.cells_of(entry)}
        self._source.claiming[entry.formula.at] = None
        try:
            # In a sum of several cells, one may well be empty.
            for at, value in values.items() if len(values) == 1 or not any(values.values()) else ():
                self._insist_on_figure(at, value, variable)
            for at, value in values.items():
                if isinstance(value, Failure):
                    self._insist_on_figure(at, value, variable)
            result = self._submitted.result(entry.formula, values)
        except NoFigure:
            result = next(iter(values.values())) if self._submitted.is_reference(entry.formula) else ""
            self._source.claiming[entry.formula.at] = 0.0 if result is None else result
            raise
        self._source.claiming[entry.formula.at] = result
        return with_value(entry, result)

    def traced(self, claim: Claim, variable: Variable) -> Claim:
        """With its origin, and as exact as the figure that their cell shows."""
        cells, formula = self.cells_of(claim.entry), claim.entry.formula
        origin = self._origin(cells, claim.entry, variable)
        value = self._value(cells[0])
        if (
            formula is None
            or len(cells) > 1
            or not isinstance(value, float)
            or not isinstance(claim.entry.value, float)
        ):
            return replace(claim, origin=origin)
        shown = self._submitted.shown(cells[0], value)
        figure, next_figure = (self._through(formula, cells[0], shown.figure + more) for more in (0, shown.last_digit))
        if figure is None or next_figure is None or figure == next_figure:
            return replace(claim, origin=origin)
        step = abs(next_figure - figure)
        rounding = max(_EXACT * abs(figure), _NIL) if shown.is_exact else step / 2
        last_digit = 10.0 ** math.floor(math.log10(step) + 1e-3)
        origin = replace(origin, shown=claim.unit.to_si(figure), rounding=rounding * claim.unit.factor)
        entry = replace(claim.entry, decimals=min(max(-round(math.log10(last_digit)), 0), 15))
        return replace(claim, typed=figure, entry=entry, last_digit=last_digit, origin=origin)

    def tell_doubts(self) -> None:
        """One notice of each sort serves a whole column."""
        for variable in self._calculation.variables():
            claimed = [claim.origin for claim in variable.claims.values() if claim.origin]
            for origins in (list(variable.origins.values()), claimed):
                self._tell([(each.cell, each.unit_doubt) for each in origins if each.unit_doubt])
                self._tell([(each.cell, each.staleness) for each in origins if each.staleness])

    def _tell(self, doubts: list[tuple[str, Message]]) -> None:
        if len(doubts) > 1:
            text = "{doubt} The same applies to {cells}."
            others = listed([cell for cell, _ in doubts[1:]])
            self._calculation.notice_once(Message(text, doubt=doubts[0][1], cells=others))
        elif doubts:
            self._calculation.notice_once(doubts[0][1])

    def _value(self, at: Address) -> Content:
        """The stored one. A formula is calculated only if it has none, or if it reads our own cells."""
        stored = self._source.cell(at).value
        if self._source.cell(at).formula is None:
            return stored
        try:
            fresh = self._run.authored.cells.of(at)
        except Unreadable:
            if stored is None:
                raise
            return stored
        if fresh.keys:
            self._calculation.linked_tabs.update(dict.fromkeys(sorted(tab for tab, _, _ in fresh.keys)))
        if fresh.keys or stored in (None, 0):
            return fresh.value  # type: ignore[return-value]
        self._source.claimed.add(at)
        return stored

    def _insist_on_figure(self, at: Address, value: Content, variable: Variable) -> None:
        if value is None or (isinstance(value, str) and not value.strip()):
            raise NoFigure(Message("The cell {cell} is empty.", cell=str(at)))
        if isinstance(value, Failure):
            raise NoFigure(Message("The cell {cell} shows the error {text}.", cell=str(at), text=value.text))
        is_words = isinstance(value, str) and not any(number_or_none(value, mark) for mark in ".,")
        if variable.sort == "number" and (is_words or isinstance(value, Moment)):
            text = value.text if isinstance(value, Moment) else str(value)[:80]
            raise NoFigure(Message("The cell {cell} shows “{text}”, which is not a number.", cell=str(at), text=text))

    def _through(self, formula: UserFormula, at: Address, number: float) -> float | None:
        """What the checker's formula makes of a number in their cell."""
        result: Content = number
        if not self._submitted.is_reference(formula):
            result = None
            with suppress(Unreadable):
                result = self._submitted.result(formula, {at: number})
        return result * (100 if formula.percent else 1) if isinstance(result, float) else None

    def _origin(self, cells: list[Address], entry: Entry, variable: Variable) -> Origin:
        reads = frozenset(map(str, self._submitted.behind(cells)))
        if len(cells) > 1:
            staleness = next(filter(None, map(self._staleness, cells)), None)
            return Origin(", ".join(map(str, cells)), staleness=staleness, reads=reads.union(map(str, cells)))
        first = self._submitted.first_of(cells[0])
        text = self._source.cell(first).formula
        return Origin(
            str(cells[0]),
            "" if text in (None, UNREADABLE) else "=" + re.sub(r"_xl(fn|ws|pm)\.", "", str(text)),
            str(first),
            is_typed=text is None,
            unit_doubt=self._unit_doubt(cells[0], entry, variable),
            staleness=self._staleness(cells[0]),
            reads=reads,
        )

    def _staleness(self, at: Address) -> Message | None:
        stored = self._source.cell(at).value
        is_used = at in self._source.claimed or not self._source.is_calculated_by_hand
        if not isinstance(stored, float) or not is_used or (other := self._submitted.other_result(at)) is None:
            return None
        with suppress(Unreadable):
            if self._run.authored.cells.of(at).keys:
                return None
        figures = [Figure(float(f"{each:.6g}"), unit_named(""), exact=True) for each in (stored, other)]
        return Message(
            "The cell {cell} was saved with the value {stored}, but its formula gives {result}. The saved value was "
            "used. A spreadsheet program will replace the saved value when it calculates the sheet again.",
            cell=str(at), stored=figures[0], result=figures[1],
        )  # fmt: skip

    def _unit_doubt(self, at: Address, entry: Entry, variable: Variable) -> Message | None:
        beside = self._submitted.unit_beside(at)
        if not beside or variable.sort != "number" or entry.formula is None or not isinstance(entry.value, float):
            return None
        number, ours, _ = number_in(entry, variable, self._run.project.decimal_mark)
        theirs = variable.usual_unit.typed_as(beside)
        if self._submitted.is_reference(entry.formula):
            is_wrong = (
                bool(ours.name) if theirs is None else (theirs.factor, theirs.offset) != (ours.factor, ours.offset)
            )
        else:
            value = (
                self._run.authored.cells.of(at).value
                if self._source.cell(at).value is None
                else self._source.cell(at).value
            )
            is_wrong = theirs is not None and isinstance(value, float) and _is_misconverted(value, theirs, number, ours)
        if not is_wrong:
            return None
        return Message(
            "The unit beside {cell} is {theirs}, but {place} takes that figure as {ours}. Check the unit on "
            "calcbook's sheet before you rely on the results.",
            cell=str(at), theirs=beside, place=entry.place, ours=Figure(ours.to_si(number), ours),
        )  # fmt: skip


def _is_misconverted(given: float, theirs: Unit, taken: float, ours: Unit) -> bool:
    """A formula may halve or add. Only a factor between two units shows a wrong conversion."""
    if not theirs.to_si(given):
        return False
    ratio = ours.to_si(taken) / theirs.to_si(given)
    factors = (one.factor / other.factor for one in ours.alternatives for other in ours.alternatives)
    is_power_of_ten = ratio > 0 and math.isclose(ratio, 10 ** round(math.log10(ratio)))
    return not 0.2 < ratio < 3 and (is_power_of_ten or any(math.isclose(ratio, factor) for factor in factors))
