"""A change in the user's language, with descriptions in place of keys."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from calcbook.comparison.differences import NOT_CHECKED, Change
from calcbook.core.outline import Outline
from calcbook.core.registry import find_kind
from calcbook.core.results import Calculation
from calcbook.core.run import outline_of
from calcbook.core.variables import Variable
from calcbook.messages import Language, Message

_VERDICTS = {
    "agrees": Message("agrees"),
    "differs": Message("differs"),
    "follows": Message("follows from an earlier error"),
    NOT_CHECKED: Message("not checked"),
}


@dataclass(frozen=True)
class _Described(Change):
    description: str = ""
    table_title: str = ""

    @property
    def name(self) -> str:
        place = ": ".join(filter(None, (self.table_title, self.row)))
        if not self.description:
            return place if self.table_title and not self.key else super().name
        return f"{self.description} ({place})" if place else self.description


def described(change: Change, language: Language, calculation: Calculation | None = None) -> Change:
    """Only a `calculation` has the user's descriptions of own formulas. What has no description keeps its key."""
    if change.sort == "warning":
        return change
    if change.sort == "sheet":
        old, new = (language(kind.title) if (kind := find_kind(it or "")) else it for it in (change.old, change.new))
        return _Described(**vars(replace(change, old=old, new=new)), description=change.tab)
    outline = _outline(change.kind, calculation)
    if change.sort == "check":
        return _Described(**vars(change), description=language(outline.check_descriptions.get(change.key, "")))
    if change.sort == "claim":
        change = _with_its_row(change)
    variable = outline.variable(change.table, change.key)
    old, new = (_in_words(each, change, variable, language) for each in (change.old, change.new))
    return _Described(
        **vars(replace(change, old=old, new=new)),
        description=language(variable.description) if variable is not None else "",
        table_title=language(outline.tables[change.table].title) if change.table in outline.tables else "",
    )


def _outline(name: str, calculation: Calculation | None) -> Outline:
    outline = outline_of(kind) if (kind := find_kind(name)) and not kind.is_open else Outline()
    if calculation is None:
        return outline
    checks = {each.key: each.description for each in (*calculation.checks, *calculation.unmade)}
    return Outline(
        values=outline.values | calculation.values,
        tables=outline.tables | calculation.tables,
        check_descriptions=outline.check_descriptions | checks,
    )


def _with_its_row(claim: Change) -> Change:
    """The key of a claim in a table is table.row.key, and only the row can contain a stop."""
    start, _, key = claim.key.rpartition(".")
    table, _, row = start.partition(".")
    return replace(claim, table=table, row=row, key=key)


def _in_words(value: Any, change: Change, variable: Variable | None, language: Language) -> Any:
    if not isinstance(value, str):
        return value
    if change.sort == "claim":
        return language(_VERDICTS[value]) if value in _VERDICTS else value
    is_option = variable is not None and variable.rules is not None and value in variable.rules.options
    return language.option(value) if is_option else language.pipe(value)
