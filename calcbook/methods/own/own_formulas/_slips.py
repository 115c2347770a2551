"""Slips that Excel lets through without a word, and by which an unsafe design would pass."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core import Sheet
from calcbook.core.errors import Abandoned, NotYet, Place, Problem, Unreadable
from calcbook.core.project import Link
from calcbook.core.spreadsheet.cells import FALSE, Address, Truth, UserFormula
from calcbook.core.spreadsheet.formula_text import minds_blanks
from calcbook.core.spreadsheet.tree import Branch, tree_or_none
from calcbook.messages import Message, listed
from calcbook.methods.own.own_formulas._lines import Line
from calcbook.methods.own.own_formulas._verdicts import CONNECTIVES, ORDERINGS, cell_named, outcomes_of

_MOST_CELLS = 20
_UNKNOWN = object()


class Slips:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._run = sheet, sheet.ledger.run
        self._tab, self._source = sheet.ledger.calculation.tab, sheet.project.source

    def mind_column(self, line: Line) -> None:
        """Values typed over a formula that is filled down."""
        if line.table is None or line.is_step or not line.formulas:
            return
        typed = [entry for entry in line.entries if entry.formula is None and not isinstance(entry.value, Link)]
        if line.outcomes.is_verdict:
            for entry in typed[:_MOST_CELLS]:
                fault = Message("The check {key} has no formula in this row.", key=line.key)
                self._refuse(entry.place, fault, Message("Fill its formula down the whole column."))
            return
        # The first row may hold the number that a running total starts from.
        cells = [entry.place.cell for entry in typed if entry.value is not None and entry is not line.entries[0]]
        if cells and len(line.formulas) > len(typed):
            text = Message("In the column {key}, these cells contain a typed value among formulas: {cells}.").text
            self._sheet.warn(None, text, key=line.key, cells=listed(cells[:_MOST_CELLS]))

    def mind_operands(self, line: Line, *, is_check: bool) -> None:
        """Of a formula with parts that only the engine calculates, which follows Excel in all its leniency."""
        empty: dict[Address, UserFormula] = {}
        for formula in line.formulas:
            if (tree := tree_or_none(formula.text)) is None:
                continue
            if not minds_blanks(formula.text.replace('""', "") if is_check else formula.text):
                empty |= dict.fromkeys(self._empty_cells(tree, formula.at), formula)
            if is_check and self._refuses_comparison(tree, formula.at):
                return
        if empty and is_check:
            cell, formula = next(iter(empty.items()))
            fault = Message("This check reads the empty cell {cell}.", cell=str(cell))
            self._refuse(formula.at.place, fault, Message("Fill it in."))
        elif empty:
            text = Message("The formula of {key} treats these empty cells as 0: {cells}.").text
            self._sheet.warn(None, text, key=line.key, cells=listed([*map(str, empty)][:_MOST_CELLS]))

    def mind_stray_checks(self) -> None:
        """A comparison in a row of totals, or beside the values, is no check. It must not fail unseen."""
        remarks = (Address(self._tab, *position) for position in sorted(self._source.sheets[self._tab].remarks))
        failing = [at for at in remarks if self._fails(at)]
        if failing:
            reason = Message(
                "A comparison that is false is outside the rows with keys and the tables. Give it a row with a key, "
                "or delete it."
            )
            self._sheet.not_checked("comparisons_without_key", Message("Comparisons without a key").text, reason=reason)
            text = Message("These cells contain a comparison that is false: {cells}.").text
            self._sheet.warn(None, text, cells=listed([at.place.cell for at in failing[:_MOST_CELLS]]))

    def _fails(self, at: Address) -> bool:
        outcomes = outcomes_of([UserFormula(self._source.cell(at).formula or "", at)], self._source)
        value = self._value(at) if outcomes.is_verdict else None
        if isinstance(value, Truth):
            return value == FALSE
        return isinstance(value, str) and value not in outcomes.neutral and not outcomes.passes(value)

    def _refuses_comparison(self, tree: Branch, at: Address) -> bool:
        """To Excel, every text is greater than every number, and TRUE and FALSE are greater still."""
        for comparison in self._comparisons(tree, at):
            sides = [self._side(side, at) for side in comparison.parts]
            words = [side for side in sides if isinstance(side, str) and side]
            if words and any(isinstance(side, float) for side in sides):
                if isinstance(words[0], Truth):
                    fault = Message("{part} compares TRUE or FALSE with a number.", part=comparison.text)
                    self._refuse(at.place, fault, Message("For two limits, write AND(low<=value,value<=high)."))
                else:
                    fault = Message(
                        "{part} compares the text “{text}” with a number.", part=comparison.text, text=words[0]
                    )
                    self._refuse(at.place, fault, Message("Type a number."))
                return True
        return False

    def _comparisons(self, branch: Branch, at: Address) -> Iterator[Branch]:
        """Those that decide the verdict now."""
        function, parts = branch.token.function, branch.parts
        if branch.token.sort == "infix" and branch.token.text in ORDERINGS:
            yield branch
        elif function in (*CONNECTIVES, "IFERROR", "IFNA"):
            for part in parts:
                yield from self._comparisons(part, at)
        elif function == "IF" and parts:
            yield from self._comparisons(parts[0], at)
            if any(side.parts for side in parts[1:]):
                for side in parts[2:3] if self._side(parts[0], at) in (FALSE, 0) else parts[1:2]:
                    yield from self._comparisons(side, at)

    def _side(self, side: Branch, at: Address) -> object:
        if side.token.sort == "number":
            return float(side.token.text)
        return self._value(cell_named(side, at, self._source) or UserFormula(side.text, at))

    def _empty_cells(self, branch: Branch, at: Address) -> Iterator[Address]:
        """An empty input of this sheet is told by its key, elsewhere."""
        cell = cell_named(branch, at, self._source)
        is_keyed = cell is not None and cell.tab == self._tab and self._source.held(cell) is not None
        if cell is not None and not is_keyed and self._value(cell) is None:
            yield cell
        if branch.token.text != ":" and branch.token.function not in ("ROW", "COLUMN", "MIN", "MAX", "OFFSET"):
            for part in branch.parts:
                yield from self._empty_cells(part, at)

    def _value(self, node: Address | UserFormula) -> object:
        try:
            return self._run.authored.cells.of(node).value
        except (Unreadable, NotYet, Abandoned):
            return _UNKNOWN

    def _refuse(self, place: Place, fault: Message, remedy: Message) -> None:
        self._run.record(self._tab, Problem(place, fault, remedy))
