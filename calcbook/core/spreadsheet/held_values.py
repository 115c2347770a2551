"""What the cells of the calculations hold in a run: each number in the unit that its cell shows."""

from __future__ import annotations

import math
from collections.abc import Callable

from calcbook.core.claims import rows_as_calculated
from calcbook.core.entries import number_in, text_of, unit_for
from calcbook.core.errors import Unreadable
from calcbook.core.figures import text_in
from calcbook.core.outline import Outlines
from calcbook.core.project import Entry, Link, Project, TypedTable
from calcbook.core.registry import find_kind
from calcbook.core.spreadsheet.cells import EMPTY, FALSE, TRUE, Address, Cell, Content
from calcbook.core.spreadsheet.recalculation import LEFT_OUT, Fresh, Key, PresentRow
from calcbook.core.spreadsheet.source import Held
from calcbook.core.units import Unit, unit_named
from calcbook.core.variables import Value, Variable
from calcbook.messages import Language, Message, languages

_STALE_FLAG = (">0,1,0)", '$A$2<>""),1,0)')
"""How the formulas end that ask whether inputs have changed since the last run: in release 0.1.0, and now."""


class HeldValues:
    def __init__(self, project: Project, variable_at: Callable[[Key], Variable | None], outline_of: Outlines) -> None:
        """`variable_at` calculates what it must. It is not asked for a typed input, which needs no calculating."""
        self._project, self._source, self._variable_at = project, project.source, variable_at
        self._outline_of = outline_of
        self._typed = {sheet.tab: sheet for sheet in project.sheets}
        self._open = {tab for tab, sheet in self._typed.items() if (kind := find_kind(sheet.kind)) and kind.is_open}
        self._inputs: dict[Key, Variable | None] = {}
        self._positions: dict[tuple[str, str], dict[int, int]] = {}
        self._key_sets: dict[Key, frozenset[Key]] = {}
        language = project.details.language
        self._language = Language(language if language in languages() else "en")

    def value(self, at: Address) -> Fresh | None:
        held = self._source.held(at)
        if held is None:
            return self._working(at)
        if held.part not in ("value", "si") or held.tab not in self._typed:
            return None
        row = self.row_now(held)
        if row is None:
            return Fresh(LEFT_OUT, True, self._keys(held))
        return self._value(held._replace(row=row), self._source.cell(at))

    def present_value(self, cell: PresentRow) -> Fresh | None:
        held, typed = cell.held, self._typed_table(cell.held)
        if cell.was is not None and (not held.key or self._is_input_table(held) or held.part == "claimed"):
            return None
        if held.part == "claimed" or (held.key not in typed.columns and held.part != "si"):
            return Fresh(None, True)
        return self._value(held, EMPTY)

    def present_rows(self, tab: str, table: str) -> list[int | None] | None:
        if tab not in self._typed:
            return None
        held = Held(tab, "", table)
        typed = self._typed_table(held)
        if self._is_input_table(held):
            return typed.positions
        column = self._any_column(held)
        if column is None or column.table is None:
            return None
        as_typed = {now: position for position, now in self._rows_now(held).items()}
        rows = [as_typed.get(row) for row in range(column.table.size)]
        return None if rows == list(range(len(typed))) else rows

    def row_now(self, held: Held) -> int | None:
        """Its row in the table as it is now. In a table of results, a row is known by its id."""
        if held.table is None or (self._typed_table(held).positions is None and self._is_input_table(held)):
            return held.row
        return self._rows_now(held).get(held.row)

    def stored(self, variable: Variable) -> Value:
        return variable.stored

    def is_as_typed(self, held: Held) -> bool:
        return True

    def _value(self, held: Held, cell: Cell) -> Fresh | None:
        key, keys = (held.tab, held.table, held.key), self._keys(held)
        entry, known = self._entry(held), self._input(key)
        is_formula = entry is not None and entry.formula is not None and not isinstance(entry.value, Link)
        if is_formula and held.tab in self._open and held.part == "value" and self.is_as_typed(held):
            return Fresh(None, False, keys)
        if known is not None and held.part == "value" and entry is not None and self.is_as_typed(held):
            if is_formula:
                return Fresh(None, False, keys)
            if entry.problem is not None:
                raise Unreadable(entry.problem.fault, entry.problem.remedy)
            if entry.value is None and held.table is not None and not known.has_calculated_default:
                return Fresh(None, cell.value is not None, keys)
            if entry.value is not None and not self._is_link(entry, known):
                value = self._typed_value(known, entry, held, cell)
                return Fresh(value, value != cell.value, keys)
        variable = self._variable_at(key)
        if variable is None:
            # An own column is like any cell; a result that these choices do not give is empty text.
            is_result = known is None and (held.part == "si" or self.may_be_calculated(key))
            return Fresh("", True, keys) if is_result else None
        is_authored = variable.role == "input" and held.row in variable.authored and held.row not in variable.links
        if is_authored and held.part == "value" and self.is_as_typed(held):
            return Fresh(None, False, keys)
        value = self._shown(variable, held, cell)
        return Fresh(value, variable.role != "input" or value != cell.value or bool(variable.sources()), keys)

    def _typed_value(self, known: Variable, entry: Entry, held: Held, cell: Cell) -> Content:
        if known.sort == "text":
            return cell.value if text_of(cell.value) == text_of(entry.value) else entry.value  # type: ignore[return-value]
        if entry.value == cell.value and isinstance(cell.value, float) and entry.unit == held.unit:
            return cell.value
        number, unit, _ = number_in(entry, known, self._project.decimal_mark)
        return self._in_cell(unit.to_si(number), known, held, cell)

    def _shown(self, variable: Variable, held: Held, cell: Cell) -> Content:
        stored = self.stored(variable)
        value = stored if variable.table is None else stored[held.row]
        is_typed = variable.role == "input" and held.part == "value" and cell.formula is None
        if variable.sort == "text":
            text = text_in(self._language, value) if isinstance(value, str) else ""
            return cell.value if text and text == text_of(cell.value) else text or (None if is_typed else "")
        if math.isnan(value):
            return None if is_typed else ""
        if variable.sort == "flag":
            return (TRUE if value else FALSE) if variable.authored else float(value)
        return float(value) if held.part == "si" else self._in_cell(float(value), variable, held, cell)

    def _in_cell(self, si: float, variable: Variable, held: Held, cell: Cell) -> float:
        if cell.percent:
            return float(unit_named("%").from_si(si) / 100)
        number = float(self._unit_shown(variable, held, cell).from_si(si))
        # Converting there and back must not turn 219.1 into a number that a look-up no longer finds.
        rounded = float(f"{number:.15g}")
        is_same = isinstance(cell.value, float) and math.isclose(number, cell.value, rel_tol=1e-14)
        return cell.value if is_same else rounded if variable.role == "input" else number  # type: ignore[return-value]

    def _unit_shown(self, variable: Variable, held: Held, cell: Cell) -> Unit:
        """A single value that is typed as "1.4 km" is in km, whatever its unit cell says."""
        if held.tab in self._open:
            return variable.usual_unit
        if held.table is None and isinstance(cell.value, str) and cell.formula is None:
            try:
                return number_in(Entry(cell.value, unit=held.unit), variable, self._project.decimal_mark)[1]
            except Unreadable:
                pass
        return unit_for(variable, held.unit or cell.unit)

    def _working(self, at: Address) -> Fresh | None:
        """On calcbook's own sheets, a typed number is a figure of the last run, unless it is a unit or catalogue."""
        sheet = self._source.sheets[at.tab]
        if sheet.role != "generated":
            return None
        cell = self._source.cell(at)
        if cell.formula is not None and cell.formula.startswith("IF(") and cell.formula.endswith(_STALE_FLAG):
            return Fresh(0.0, True)
        if cell.formula is None and isinstance(cell.value, float) and sheet.title != "Units and catalogues":
            fault = Message("The formula depends on {cell}, which contains a figure from the last run.", cell=str(at))
            raise Unreadable(fault, Message("Refer to a value on the calculation's own sheet."))
        return None

    def _keys(self, held: Held) -> frozenset[Key]:
        key = (held.tab, held.table, held.key)
        return self._key_sets.get(key) or self._key_sets.setdefault(key, frozenset([key]))

    def _entry(self, held: Held) -> Entry | None:
        if held.table is None:
            row = self._typed[held.tab].rows.get(held.key)
            return row.entry if row else None
        column = self._typed_table(held).columns.get(held.key)
        return column.entries[held.row] if column and held.row < len(column.entries) else None

    def _is_link(self, entry: Entry, known: Variable) -> bool:
        may_be_spelt = isinstance(entry.value, str) and (
            known.sort == "number" or (known.rules and known.rules.options)
        )
        return isinstance(entry.value, Link) or bool(may_be_spelt and self._project.link_in(str(entry.value)))

    def _typed_table(self, held: Held) -> TypedTable:
        return self._typed[held.tab].tables[held.table or ""]

    def _rows_now(self, held: Held) -> dict[int, int]:
        name, typed = (held.tab, held.table or ""), self._typed_table(held)
        if name not in self._positions:
            column = None if self._is_input_table(held) else self._any_column(held)
            if column is not None and column.table is not None:
                pairs = list(enumerate(rows_as_calculated(column.table, typed)))
            else:
                pairs = [(was, now) for now, was in enumerate(typed.positions or range(len(typed)))]  # type: ignore[misc]
            self._positions[name] = {was: now for was, now in pairs if was is not None and now is not None}
        return self._positions[name]

    def _any_column(self, held: Held) -> Variable | None:
        columns = (self._variable_at((held.tab, held.table, key)) for key in self._typed_table(held).columns)
        return next((column for column in columns if column is not None), None)

    def _is_input_table(self, held: Held) -> bool:
        kind = find_kind(self._typed[held.tab].kind)
        table = self._outline_of(kind).tables.get(held.table or "") if kind else None
        return table is None or table.is_input

    def _outlined(self, key: Key) -> Variable | None:
        tab, table, name = key
        kind = find_kind(self._typed[tab].kind)
        if kind is None:
            return None
        outline = self._outline_of(kind)
        if table is None:
            return outline.values.get(name)
        return outline.tables[table].columns.get(name) if table in outline.tables else None

    def may_be_calculated(self, key: Key) -> bool:
        """False for a column of the user's own."""
        return key[1] is None or key[0] in self._open or self._outlined(key) is not None

    def _input(self, key: Key) -> Variable | None:
        """The outline's variable, if the key is an input whatever the choices."""
        if key not in self._inputs:
            known, kind = self._outlined(key), find_kind(self._typed[key[0]].kind)
            is_input = known is not None and kind is not None and self._outline_of(kind).is_only_input(*key[1:])
            self._inputs[key] = known if is_input else None
        return self._inputs[key]
