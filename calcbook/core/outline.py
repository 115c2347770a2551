"""All that a kind can ask for and give, whatever its choices: the union of its specimens."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeVar

from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.registry import Kind
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Section
from calcbook.core.unmade import limits_of
from calcbook.core.variables import Table, Variable
from calcbook.core.verdicts import Check

_T = TypeVar("_T")


@dataclass
class Outline:
    """Its variables hold a specimen's numbers, which mean nothing. A key that can be an input is listed as one."""

    kind: Kind
    specimens: list[Calculation]
    rows: list[Section | Variable] = field(default_factory=list)
    values: dict[str, Variable] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    warnings: list[Remark] = field(default_factory=list)
    result_keys: set[str] = field(default_factory=set)
    limit_keys: set[str] = field(default_factory=set)

    def is_only_input(self, table: str | None, key: str) -> bool:
        """Whether no choice makes it a result."""
        if table is None:
            return key in self.values and key not in self.result_keys
        versions = [each.tables[table].columns.get(key) for each in self.specimens if table in each.tables]
        return {column.role for column in versions if column is not None} == {"input"}

    def is_always_asked(self, key: str) -> bool:
        return all(key in each.values and each.values[key].role == "input" for each in self.specimens)


@cache
def outline_of(kind: Kind) -> Outline:
    from calcbook.core.run import Run

    if kind.is_open:
        return Outline(kind, [])
    specimens = [
        Run(specimen_project(kind.name, inputs), trusted=True, outlining=True).results().calculations[SPECIMEN_TAB]
        for inputs in kind.specimens
    ]
    outline = Outline(kind, specimens)
    outline.values = _preferring_inputs(each.values for each in specimens)
    outline.result_keys = {key for each in specimens for key, value in each.values.items() if value.role != "input"}
    order = _merged([_row_name(part) for part in each.parts if _is_row(part, outline)] for each in specimens)
    outline.rows = [outline.values[name] if isinstance(name, str) else name for name in order]
    for name in _merged(list(each.tables) for each in specimens):
        versions = [each.tables[name] for each in specimens if name in each.tables]
        columns = _preferring_inputs(version.columns for version in versions)
        ordered = {key: columns[key] for key in _merged(list(version.columns) for version in versions)}
        outline.tables[name] = replace(next((each for each in versions if each.is_input), versions[0]), columns=ordered)
    for each in specimens:
        written = (check for check in each.all_of(Check) if not check.is_placeholder)
        outline.checks |= {check.key: check for check in written if check.key not in outline.checks}
        outline.limit_keys |= {limit.key for limit in limits_of(each) if not _is_plain_fact(limit)}
    remarks = (remark for each in specimens for remark in each.all_of(Remark) if remark.level == "warning")
    outline.warnings = list({remark.text: remark for remark in remarks}.values())
    return outline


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
