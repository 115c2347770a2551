"""Links between calculations. A link gives the newly calculated value, never the one stored in the workbook."""

from __future__ import annotations

from typing import TYPE_CHECKING

from calcbook.core.arithmetic import has_value
from calcbook.core.errors import Abandoned, Unreadable, suggest
from calcbook.core.evaluation import value_of
from calcbook.core.heads import are_head_and_pressure, is_head, is_level, unit_weight
from calcbook.core.inputs import missing, typed_value
from calcbook.core.outline import Outline
from calcbook.core.project import Entry, Link
from calcbook.core.registry import find_kind
from calcbook.core.results import Calculation
from calcbook.core.variables import Table, Value, Variable
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run


class Links:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._unbound: list[tuple[Link, Variable, int]] = []

    def follow(self, link: Link, variable: Variable, row: int) -> Value:
        """The value that `link` gives to a row of `variable`."""
        # A typed input needs no calculating, which spares two sheets that use each other a second pass.
        typed = self._typed_input(link)
        if typed and not are_head_and_pressure(typed[0], variable):
            source, entry = typed
            _check_fit(link, source, variable, self._lacks_unit(variable))
            self._unbound.append((link, variable, row))
            self._note_tab(link, variable)
            try:
                return typed_value(source, entry, self._run.project.decimal_mark)
            except Unreadable as error:
                self._run.refuse(variable, error.at(entry.place))
                raise Abandoned from None
        source, source_row = self._target(link)
        self._note_tab(link, variable)
        if are_head_and_pressure(source, variable):
            return self._converted(source, source_row, variable, row)
        _check_fit(link, source, variable, self._lacks_unit(variable))
        _bind(variable, row, source, source_row)
        return source.at_row(source_row)

    def to_text_result(self, text: str) -> Link | None:
        """A free text is a link only where it spells a result that is a text, such as a chosen pipe."""
        link = self._run.project.link_in(text) if "." in text else None
        sheet = self._run.project.sheet(link.tab) if link and not link.table else None
        kind = find_kind(sheet.kind) if sheet else None
        result = self._run.outline_of(kind).values.get(link.key) if kind and link else None
        return link if result is not None and result.sort == "text" and result.role != "input" else None

    @property
    def is_bound(self) -> bool:
        return not self._unbound

    def bind_typed_inputs(self) -> None:
        while self._unbound:
            link, variable, row = self._unbound.pop()
            try:
                _bind(variable, row, *self._target(link))
            except Unreadable as error:
                self._run.refuse(variable, error.at(variable.place(row)))
            except Abandoned:
                self._run.refuse(variable)

    def _lacks_unit(self, variable: Variable) -> bool:
        """Where the keys are the user's, so are the units."""
        kind = None if variable.unit.name else find_kind(self._run.started(variable.tab).typed.kind)
        return kind is not None and kind.is_open

    def _note_tab(self, link: Link, variable: Variable) -> None:
        sheet = self._run.project.sheet(link.tab)
        assert sheet is not None
        self._run.started(variable.tab).linked_tabs[sheet.tab] = None

    def _converted(self, source: Variable, source_row: int, variable: Variable, row: int) -> Value:
        head = source if is_head(source) else variable
        if is_level(head, self._run.started(head.tab).typed):
            fault = Message(
                "{key} of “{tab}” is a level above a datum, so it is not a pressure.", key=head.key, tab=head.tab
            )
            raise Unreadable(
                fault, Message("Link a pressure head, or allow for the elevation in a formula of your own.")
            )
        weight = variable.weights[row] = unit_weight(self._run.started(source.tab))
        variable.links[row] = (source, source_row)
        return variable.from_link(row, source.at_row(source_row), value_of(weight))

    def _typed_input(self, link: Link) -> tuple[Variable, Entry] | None:
        sheet = self._run.project.sheet(link.tab)
        if sheet is None or link.table or link.key not in sheet.rows or self._run.is_finished(sheet.tab):
            return None
        entry, kind = sheet.rows[link.key].entry, find_kind(sheet.kind)
        is_link = isinstance(entry.value, Link) or self._run.project.link_in(str(entry.value))
        is_typed = entry.value is not None and entry.formula is None and entry.problem is None and not is_link
        if kind is None or not is_typed or link.key in self._run.outline_of(kind).result_keys:
            return None
        source = self._run.outline_of(kind).values.get(link.key)
        return None if source is None else (source, entry)

    def _target(self, link: Link) -> tuple[Variable, int]:
        calculation = self._run.started(link.tab)
        try:
            source, row = locate(link, calculation)
        except Unreadable:
            if calculation.tab in self._run.failed and not calculation.kind.is_open:
                _refuse_if_misspelt(link, calculation, self._run.outline_of(calculation.kind))
            self._run.wait_for(link.tab)
            raise
        if source.hidden or (source.table is not None and source.table.hidden):
            raise _nowhere(link, Message("Link to another value, or type a number."))
        if source.refused:
            raise Abandoned
        if source.stored is None:
            self._run.wait_for(link.tab)
        source = source.or_in_effect
        if not has_value(source.at_row(row)) and source.role == "input" and source.tab in self._run.failed:
            # That sheet needs correcting in any case, so its empty cell is named, and not each link to it.
            self._run.refuse(source, missing(source, source.entries[row], source.place(row)))
            raise Abandoned
        if not has_value(source.at_row(row)):
            fault = Message("The link {link} leads to a cell that has no value.", link=str(link))
            raise Unreadable(fault, Message("Link to another value, or type a number."))
        return source, row


def _bind(variable: Variable, row: int, source: Variable, source_row: int) -> None:
    """A link by way of a name or a cell of the user's stays their formula, if that needs no change of unit."""
    variable.links[row] = (source, source_row)
    formula = variable.entries[row].formula
    if formula is not None and source.unit == variable.unit and not formula.percent:
        variable.authored[row] = formula


def locate(link: Link, calculation: Calculation) -> tuple[Variable, int]:
    """The variable and row that a link names."""
    if link.table is None:
        return _named(link, calculation.values), 0
    if link.table not in calculation.tables:
        raise _nowhere(link, suggest(link.table, calculation.tables))
    table = calculation.tables[link.table]
    return _named(link, table.columns), _row_of(link, table)


def _row_of(link: Link, table: Table) -> int:
    names = [table.row_name(row) for row in range(table.size)]
    if isinstance(link.row, int) and link.row < table.size:
        return link.row
    for spelled in (names, [name.casefold() for name in names]):
        for wanted in (str(link.row), str(link.row).casefold()):
            if isinstance(link.row, str) and wanted in spelled:
                return spelled.index(wanted)
    raise _nowhere(link, suggest(str(link.row), names))


def _refuse_if_misspelt(link: Link, refused: Calculation, outline: Outline) -> None:
    """A refused sheet has only some of its values, but a key that its kind never has is wrong in any case."""
    if link.table is None:
        _named(link, outline.values)
    elif link.table not in outline.tables:
        raise _nowhere(link, suggest(link.table, outline.tables))
    elif outline.tables[link.table].is_input:
        _named(link, outline.tables[link.table].columns)
        table = refused.tables.get(link.table)
        if (
            table is not None
            and table.size
            and table.label is not None
            and table.label.role == "input"
            and not table.label.refused
        ):
            _row_of(link, table)


def _named(link: Link, variables: dict[str, Variable]) -> Variable:
    if link.key not in variables:
        raise _nowhere(link, suggest(link.key, (key for key, known in variables.items() if not known.hidden)))
    return variables[link.key]


def _nowhere(link: Link, remedy: Message) -> Unreadable:
    return Unreadable(Message("The link {link} does not lead to a calculated value.", link=str(link)), remedy)


def _check_fit(link: Link, source: Variable, variable: Variable, lacks_unit: bool) -> None:
    if source.sort != variable.sort or not variable.unit.can_take(source.unit):
        fault = Message(
            "The link {link} gives another sort of quantity ({given}) than {key} needs ({needed}).",
            link=str(link),
            given=source.unit if source.unit.name else "-",
            key=variable.key,
            needed=variable.unit if variable.unit.name else "-",
        )
        if lacks_unit and source.sort == "number":
            raise Unreadable(fault, Message("Give this value a unit, such as {unit}.", unit=source.unit))
        raise Unreadable(fault, Message("Link to another value, or type a number."))
