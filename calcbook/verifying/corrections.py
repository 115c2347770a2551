"""What this release corrects in a report of an earlier release, and what it adds, in words."""

from __future__ import annotations

from collections.abc import Sequence

from calcbook.comparison import Change
from calcbook.core.figures import Figure
from calcbook.core.results import Calculation, Results
from calcbook.core.variables import Variable, with_key
from calcbook.messages import Language, Message


def corrected(change: Change, results: Results, language: Language) -> str:
    about, variable = _named(change, results.calculations.get(change.tab))
    if change.sort == "check" and change.old is None and change.new is False:
        return language("{tab}: The report lacks this check, which fails: {about}.", tab=change.tab, about=about)
    old, new = (
        Figure(each, variable.unit).in_full()
        if variable is not None and isinstance(each, float)
        else change.shown(each)
        for each in (change.old, change.new)
    )
    text = Message("{tab}: {about}. In the report: {old}. Now: {new}.")
    return language(text.text, tab=change.tab or Message("The whole design"), about=about, old=old, new=new)


def additions(changes: Sequence[Change], results: Results, language: Language) -> list[str]:
    """The doubts come first."""
    added = [each for each in changes if each.old is None]
    checks = [(each, _named(each, results.calculations[each.tab])[0]) for each in added if each.sort == "check"]
    said = [
        language("{tab}: a check that is not made: {about}", tab=each.tab, about=about)
        for each, about in checks
        if each.new is not True
    ]
    for tab in dict.fromkeys(each.tab for each in added if each.sort == "warning"):
        said.append(language("{tab}: a warning that is new, or is worded in another way. See above.", tab=tab))
    said += [
        language("{tab}: a check that passes: {about}", tab=each.tab, about=about)
        for each, about in checks
        if each.new is True
    ]
    if more := len({(each.tab, each.table, each.key) for each in added if each.sort in ("input", "result", "row")}):
        said.append(language("Further inputs and results: {count}.", count=more))
    return said


def _named(change: Change, calculation: Calculation | None) -> tuple[Message | str, Variable | None]:
    if calculation is None:
        return change.name, None
    key, _, part = change.key.partition(".")
    check = next((each for each in (*calculation.checks, *calculation.unmade) if each.key == key), None)
    if check is not None and (part or change.sort == "check"):
        figures = {"value": check.value, "limit": check.limit, "utilisation": check.utilisation}
        return (with_key(check.description, change.key) if part else Message(check.description)), figures.get(part)
    table = calculation.tables.get(change.table)
    variable = (calculation.values if table is None else table.columns).get(change.key)
    return (change.name if variable is None else with_key(variable.description, change.name)), None
