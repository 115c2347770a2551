"""One step's formula: what its references mean, and the parts of it that are printed as text."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from calcbook.core.arithmetic import has_value
from calcbook.core.errors import Abandoned, NotYet, Unreadable
from calcbook.core.expressions import Conversion, Expr
from calcbook.core.ledger import Ledger
from calcbook.core.lookups import Aggregate, Item
from calcbook.core.project import Entry
from calcbook.core.spreadsheet.cells import FALSE, TRUE, Address, Content, Failure, Truth, UserFormula
from calcbook.core.spreadsheet.formula_text import (
    Malformed,
    Name,
    Range,
    Reference,
    minds_blanks,
    references,
    rewritten,
)
from calcbook.core.spreadsheet.source import Held
from calcbook.core.spreadsheet.spelling import held_by, spelt
from calcbook.core.spreadsheet.translation import Translation, Untypeset
from calcbook.core.spreadsheet.tree import Branch, tree_of
from calcbook.core.units import Unit, unit_named
from calcbook.core.variables import Rules, Variable, variables_in
from calcbook.messages import Verbatim
from calcbook.methods.own.own_formulas._lines import Line

_MOST_TERMS = 12
_BARE = unit_named("")


@dataclass
class TextPart:
    """It becomes a hidden input, whose symbol is its text."""

    variable: Variable
    entries: list[Entry]


@dataclass
class Formula:
    """Of a column, the formula of the first row stands for all, if the others are that formula filled down."""

    line: Line
    ledger: Ledger
    variable_of: Callable[[Held], Variable | None]
    """`None` where it cannot be defined before this step."""
    symbol_of: Callable[[Held], str]
    parts: list[TextPart] = field(default_factory=list)
    odd_rows: list[int] = field(default_factory=list)
    """Those whose formula is not that of the last row, filled up."""

    def __post_init__(self) -> None:
        self._source = self.ledger.run.project.source
        self._formulas = self.line.formulas
        self._first = self._formulas[0]

    def expression(self) -> Expr:
        with suppress(Malformed, Untypeset):
            last = self._formulas[-1]
            self.odd_rows = [row for row, each in enumerate(self._formulas) if not _is_filled_from(last, each)]
            is_array = any(area.holds(*self._first.at[1:]) for area in self._source.sheets[self._first.at.tab].arrays)
            if not self.odd_rows and not is_array:
                found = Translation(self).of(tree_of(self._first.text))
                used = set(found.walk())
                self.parts = [part for part in self.parts if part.variable in used]
                return found
        self.parts = []
        return self._part(
            self._formulas, self._formulas[min(len(self.odd_rows), 1, len(self._formulas) - 1)], whole=True
        )

    def shown(self, step: Variable, row: int) -> float | str | None:
        """What the step's cell shows. Excel gives a verdict even where a check is not made."""
        value = step.at_row(row)
        if step.refused or not has_value(value):
            found = None if step.refused else self._value(self._formulas[row], whole=True)
            return found if isinstance(found, float | str) else None
        if step.sort == "number":
            return float(step.unit.from_si(value))
        return str(value) if step.sort == "text" else TRUE if value else FALSE

    def cells_in_parts(self) -> list[Variable]:
        """Those that a part takes one by one, unless the formula itself provides for their being empty."""
        if not self.parts or self.odd_rows or minds_blanks(self._first.text):
            return []
        found = []
        with suppress(Malformed):
            for reference in references(self._first.text):
                with suppress(Untypeset):
                    found += variables_in(self.single(reference))
        return found

    def single(self, reference: Reference) -> Expr:
        cells = self._range(reference)
        held, variable = self._held(cells)
        if cells.area.top != cells.area.bottom:
            raise Untypeset
        moves = self.line.table is not None and not cells.first.fixes_row and len(self._formulas) > 1
        is_own_row = held.table == self.line.table and cells.first.row == self._first.at.row
        if held.table is not None and is_own_row and (moves or len(self._formulas) == 1):
            return self._bare(variable, variable, held, cells)
        if moves:
            raise Untypeset
        if held.table is None:
            return self._bare(variable, variable, held, cells)
        row = self.ledger.run.authored.values.row_now(held)
        if row is None:
            raise Untypeset
        return self._bare(Item(variable, row), variable, held, cells)

    def several(self, reference: Reference, function: str) -> list[Expr]:
        cells = self._range(reference)
        area, last = cells.area, cells.last
        if last is None:
            return [self.single(cells)]
        if len(self._formulas) > 1 and not (cells.first.fixes_row and last.fixes_row):
            raise Untypeset
        if held_by(cells, self._first.at, self._source) is None:
            if area.left != area.right or area.bottom - area.top >= _MOST_TERMS:
                raise Untypeset
            rows = range(area.top, area.bottom + 1)
            return [self.single(Range.of(cells.tab, area._replace(top=row, bottom=row))) for row in rows]
        held, column = self._held(cells)
        if column.table is None or column.sort != "number" or column.usual_unit.offset:
            raise Untypeset
        return [self._bare(Aggregate(function.lower(), column), column, held, cells)]  # type: ignore[arg-type]

    def as_text(self, branch: Branch) -> Expr:
        first = UserFormula(branch.text, self._first.at)
        if isinstance(branch.token.reference, Range) and branch.token.reference.last is not None:
            raise Untypeset
        formulas = [UserFormula(_filled(first, each.at), each.at) for each in self._formulas]
        return self._part(formulas, first, whole=False, is_compound=branch.token.sort == "infix")

    def _part(self, formulas: list[UserFormula], shown: UserFormula, *, whole: bool, is_compound: bool = False) -> Expr:
        values = [self._value(formula, whole) for formula in formulas]
        is_flag, is_text = self._is_flag(values, whole), self._is_text(values, whole)
        if not whole and any(value == "" or isinstance(value, Failure) for value in values):
            raise Untypeset
        text = spelt(shown, self._source, self.symbol_of)
        key, symbol = f"{self.line.key}.part{len(self.parts) + 1}", Verbatim(f"({text})" if is_compound else text)
        variable = Variable(key, symbol, self.line.description, _BARE, "input", "text" if is_text else "number")
        variable.hidden, variable.rules = True, Rules(optional=whole)
        if is_flag:
            formulas = [UserFormula(f'IF(ISTEXT({each.text}),"",IF({each.text},1,0))', each.at) for each in formulas]
        entries = [
            Entry(
                _stored(entry) if whole and not is_flag else None, entry.place, formula=formula._replace(percent=False)
            )
            for formula, entry in zip(formulas, self.line.entries, strict=True)
        ]
        self.parts.append(TextPart(variable, entries))
        return variable.equals(1) if is_flag else variable

    def _is_flag(self, values: list[Content], whole: bool) -> bool:
        """A check such as IF(D4="","",D5<=D4) stays a check while it gives a text."""
        outcomes = self.line.outcomes
        is_resting = whole and outcomes.has_truth and not outcomes.is_worded and set(map(type, values)) == {str}
        return is_resting or any(isinstance(value, Truth) for value in values)

    def _is_text(self, values: list[Content], whole: bool) -> bool:
        is_worded = whole and self.line.outcomes.is_worded and float not in map(type, values)
        has_text = any(isinstance(value, str) and value for value in values)
        return (is_worded or has_text) and not self._is_flag(values, whole)

    def _value(self, formula: UserFormula, whole: bool) -> Content:
        """A look ahead, for its sort. A fault is told later, when the part is filled in."""
        try:
            return self.ledger.run.authored.cells.of(formula).value  # type: ignore[return-value]
        except (Unreadable, NotYet, Abandoned) as error:
            if isinstance(error, Unreadable) and not whole:
                raise Untypeset from None
            return self._source.cell(formula.at).value if whole else None

    def _range(self, reference: Reference) -> Range:
        """A name stands for its cells, if they do not move with the formula."""
        if isinstance(reference, Name):
            meaning = self._source.meaning(reference.name, reference.tab or self._first.at.tab) or ""
            named = references(meaning) if meaning else []
            if len(named) == 1 and isinstance(named[0], Range) and len(tree_of(meaning).parts) == 0:
                corners = [corner for corner in (named[0].first, named[0].last) if corner]
                reference = named[0] if all(each.fixes_row and each.fixes_column for each in corners) else reference
        if not isinstance(reference, Range):
            raise Untypeset
        return reference

    def _held(self, cells: Range) -> tuple[Held, Variable]:
        held = held_by(cells, self._first.at, self._source)
        variable = self.variable_of(held) if held is not None and held.tab == self._first.at.tab else None
        if held is None or variable is None:
            raise Untypeset
        return held, variable

    def _bare(self, value: Expr, variable: Variable, held: Held, cells: Range) -> Expr:
        if variable.sort != "number":
            return value
        unit = variable.usual_unit.si if held.part == "si" else self._unit_in_cells(variable, cells)
        return value if unit == _BARE and variable.usual_unit == _BARE else Conversion(value, unit, to_si=False)

    def _unit_in_cells(self, variable: Variable, cells: Range) -> Unit:
        """A cell that shows 2% holds 0.02."""
        sheet, column = self._source.sheets[variable.tab], cells.area.left
        rows = sheet.tables[variable.table.name].rows if variable.table else [cells.area.top]
        formats = {sheet.cell(row, column).percent for row in rows}
        if len(formats) > 1 or (True in formats and variable.usual_unit.dimension != _BARE.dimension):
            raise Untypeset
        return _BARE if True in formats else variable.usual_unit


def _stored(entry: Entry) -> float | str | None:
    is_percent = isinstance(entry.value, float) and entry.formula is not None and entry.formula.percent
    return entry.value / 100 if is_percent else entry.value  # type: ignore[operator,return-value]


def _filled(formula: UserFormula, at: Address) -> str:
    rows = at.row - formula.at.row
    if not rows:
        return formula.text
    return rewritten(formula.text, lambda cells: cells.shifted(rows, 0) if isinstance(cells, Range) else None)


def _is_filled_from(model: UserFormula, other: UserFormula) -> bool:
    filled = _filled(model, other.at)
    return filled == other.text or filled == rewritten(other.text, lambda cells: cells)
