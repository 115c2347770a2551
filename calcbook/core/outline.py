"""All that a kind can ask for and give, whatever its choices: the union of its specimens."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypeVar

from calcbook.core.deduction import needs_of
from calcbook.core.expressions import Constant
from calcbook.core.needs import Needs
from calcbook.core.project import Entry
from calcbook.core.registry import Kind
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Section
from calcbook.core.unmade import limits_of
from calcbook.core.variables import Table, Variable, variables_in, with_key
from calcbook.core.verdicts import Check
from calcbook.messages import Message

_T = TypeVar("_T")


@dataclass
class Outline:
    """The keys, with their words, units and rules. A key that can be an input is listed as one."""

    rows: list[Section | Variable] = field(default_factory=list)
    values: dict[str, Variable] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    check_keys: list[str] = field(default_factory=list)
    check_descriptions: dict[str, str] = field(default_factory=dict)
    result_keys: set[str] = field(default_factory=set)
    result_columns: set[tuple[str, str]] = field(default_factory=set)
    keys_with_fallback: set[str] = field(default_factory=set)
    """The single values that can have a value while their cell is empty."""
    limit_keys: set[str] = field(default_factory=set)
    always_asked: set[str] = field(default_factory=set)
    symbols: dict[str, set[str]] = field(default_factory=dict)
    """Of each single value, under any choice."""
    wording: set[str] = field(default_factory=set)
    """The English titles, descriptions and help, under any choice. The reader tells them from the user's texts."""
    needs: Needs = field(default_factory=Needs)

    def variable(self, table: str, key: str) -> Variable | None:
        """A single value has no `table`."""
        if not table:
            return self.values.get(key)
        return self.tables[table].columns.get(key) if table in self.tables else None

    def name_of(self, key: str) -> Message | None:
        """The description and key of a table, a single value or a column."""
        if key in self.tables:
            return with_key(self.tables[key].title, key)
        holders = (self.values, *(table.columns for table in self.tables.values()))
        return next((each[key].named for each in holders if key in each), None)

    def is_only_input(self, table: str | None, key: str) -> bool:
        """Whether no choice makes it a result."""
        if table is None:
            return key in self.values and key not in self.result_keys
        return table in self.tables and key in self.tables[table].columns and (table, key) not in self.result_columns

    def is_always_asked(self, key: str) -> bool:
        return key in self.always_asked


Outlines: TypeAlias = Callable[[Kind], Outline]
"""`core.run.outline_of`, as it is handed to the parts of a run."""


@dataclass
class Definition:
    """An outline whose variables still have their formulas, and a specimen's numbers, which mean nothing."""

    outline: Outline
    specimens: list[Calculation] = field(default_factory=list)
    checks: dict[str, Check] = field(default_factory=dict)
    warnings: list[Remark] = field(default_factory=list)


def definition_from(specimens: list[Calculation]) -> Definition:
    definition = Definition(_union(specimens), specimens)
    for each in specimens:
        written = (check for check in each.all_of(Check) if not check.is_placeholder)
        definition.checks |= {check.key: check for check in written if check.key not in definition.checks}
    definition.outline.check_keys = list(definition.checks)
    definition.outline.check_descriptions = {key: check.description for key, check in definition.checks.items()}
    remarks = (remark for each in specimens for remark in each.all_of(Remark) if remark.level == "warning")
    definition.warnings = list({remark.text: remark for remark in remarks}.values())
    return definition


def _union(specimens: list[Calculation]) -> Outline:
    outline = Outline()
    outline.values = _preferring_inputs(each.values for each in specimens)
    outline.result_keys = {key for each in specimens for key, value in each.values.items() if value.role != "input"}
    order = _merged([_row_name(part) for part in each.parts if _is_row(part, outline)] for each in specimens)
    outline.rows = [outline.values[name] if isinstance(name, str) else name for name in order]
    for name in _merged(list(each.tables) for each in specimens):
        versions = [each.tables[name] for each in specimens if name in each.tables]
        columns = _preferring_inputs(version.columns for version in versions)
        ordered = {key: columns[key] for key in _merged(list(version.columns) for version in versions)}
        outline.tables[name] = replace(next((each for each in versions if each.is_input), versions[0]), columns=ordered)
        results = (column for version in versions for column in version.columns.values() if column.role != "input")
        outline.result_columns |= {(name, column.key) for column in results}
    outline.limit_keys = {limit.key for each in specimens for limit in limits_of(each) if not _is_plain_fact(limit)}
    for key in outline.values:
        found = [each.values[key] for each in specimens if key in each.values]
        outline.symbols[key] = {value.symbol for value in found}
        if sum(value.role == "input" for value in found) == len(specimens):
            outline.always_asked.add(key)
    outline.keys_with_fallback = {key for each in specimens for key, it in each.values.items() if _has_fallback(it)}
    outline.needs = needs_of(specimens)
    outline.wording = {str(text) for each in specimens for text in _wording(each) if text}
    return outline


def _wording(specimen: Calculation) -> Iterator[str]:
    yield from (specimen.kind.title, specimen.kind.purpose)
    yield from (section.title for section in specimen.all_of(Section))
    yield from (table.title for table in specimen.tables.values())
    yield from (check.description for check in specimen.all_of(Check))
    for variable in specimen.variables():
        yield from (variable.description, variable.help)


def without_formulas(outline: Outline) -> Outline:
    """Each formula and condition gives way to a mark that there is one. A constant default stays."""
    values = {key: _bare(value, None) for key, value in outline.values.items() if key.isidentifier()}
    tables = {}
    for name, whole in outline.tables.items():
        table = tables[name] = replace(whole, label=None, grouped_by=None, totals=(), row_places=[], extra_columns=[])
        table.columns = {key: _bare(column, table) for key, column in whole.columns.items() if key.isidentifier()}
        table.label = None if whole.label is None else table.columns.get(whole.label.key)
    rows = [values[row.key] if isinstance(row, Variable) else row for row in outline.rows]
    return replace(outline, rows=rows, values=values, tables=tables)


def _bare(variable: Variable, table: Table | None) -> Variable:
    bare = Variable(
        variable.key, variable.symbol, variable.description, variable.usual_unit, variable.role, variable.sort,
        variable.tab, table, hidden=variable.hidden, headline=variable.headline, help=variable.help,
        decimals=variable.decimals,
    )  # fmt: skip
    bare.unit, bare.rules = variable.unit, variable.rules and replace(variable.rules, limit=None)
    if variable.role == "input":
        # A specimen's value is a first guess for an input that waits for a result.
        bare.stored, bare.entries = variable.stored, [Entry()] * len(variable.entries)
    if variable.formula is not None:
        mark = Variable("formula", "", "", variable.usual_unit, "step", variable.sort)
        # A step that only counts rows has no variable, and would still bring its whole table into the cache.
        is_constant = isinstance(variable.formula, Constant) or (
            variable.role == "input" and not variables_in(variable.formula)
        )
        bare.formula = variable.formula if is_constant else mark
    if variable.when is not None:
        bare.when = Constant(True)
    return bare


def _has_fallback(value: Variable) -> bool:
    is_inferred = bool(value.rules and value.rules.likely)
    return value.role != "input" or value.formula is not None or value.in_effect is not None or is_inferred


def _is_plain_fact(limit: Variable) -> bool:
    """What must be typed, such as the level of a pipe, describes the design on whichever side of a check it stands."""
    rules = limit.rules
    return rules is not None and rules.limit is None and not rules.optional and limit.formula is None


def _is_row(part: object, outline: Outline) -> bool:
    if isinstance(part, Variable):
        return not part.hidden and (part.role == "input") == (outline.values[part.key].role == "input")
    return isinstance(part, Section)


def _row_name(part: object) -> str | Section:
    assert isinstance(part, Variable | Section)
    return part.key if isinstance(part, Variable) else part


def _preferring_inputs(versions: Iterable[dict[str, Variable]]) -> dict[str, Variable]:
    chosen: dict[str, Variable] = {}
    for version in versions:
        for key, variable in version.items():
            if key not in chosen or (variable.role == "input" and chosen[key].role != "input"):
                chosen[key] = variable
    return chosen


def _merged(sequences: Iterable[list[_T]]) -> list[_T]:
    """One order that keeps each newcomer just behind what preceded it in its own sequence."""
    order: list[_T] = []
    for sequence in sequences:
        position = 0
        for item in sequence:
            if item not in order:
                order.insert(position, item)
            position = order.index(item) + 1
    return order
