"""What to know before typing an input: its default, its range and its help."""

from __future__ import annotations

from calcbook.core.expressions import Constant
from calcbook.core.figures import Figure
from calcbook.core.variables import Rules, Variable
from calcbook.messages import Language


def hint(language: Language, variable: Variable, *, is_needed: bool = False) -> str:
    """An input that is needed has no default to fall back on."""
    default = "" if is_needed else _default(language, variable)
    parts = (
        _source(language, variable, is_needed=is_needed),
        default,
        language(variable.help),
        _range(language, variable),
    )
    return " ".join(filter(None, parts))


def tip(language: Language, variable: Variable) -> str:
    """What shows when the cell is selected. An option is typed as its key, so another language says what it means."""
    options = variable.rules.options if variable.rules and language.code != "en" else ()
    meanings = {key: language.option(key) for key in options}
    listed = "; ".join(f"{key} = {said}" for key, said in meanings.items() if said.casefold() != key)
    return f"{listed}\n{hint(language, variable)}".strip()


def _source(language: Language, variable: Variable, *, is_needed: bool) -> str:
    """On the form of a single kind, nothing else shows that the workbook lacks a sheet."""
    rules = variable.rules
    if rules is None or rules.source_kinds is None or (rules.optional and not is_needed):
        return ""
    if not rules.source_kinds:
        return language("This sheet needs another calculation in the same workbook.")
    kinds = " / ".join(rules.source_kinds)
    return language("This sheet needs another calculation in the same workbook, of the kind {kinds}.", kinds=kinds)


def _default(language: Language, variable: Variable) -> str:
    default = variable.formula
    if isinstance(default, Constant):
        is_number = isinstance(default.value, float)
        shown = Figure(float(default.value), variable.usual_unit, exact=True) if is_number else default.value
        return language("If empty: {value}.", value=shown)
    is_told = "empty" in variable.help
    return "" if default is None or is_told else language("If empty, it is calculated from other inputs.")


def _range(language: Language, variable: Variable) -> str:
    """The usual range where there is one, since it says more than the bounds."""

    def shown(value: float) -> Figure:
        return Figure(value, variable.usual_unit, exact=True)

    rules = variable.rules or Rules()
    if rules.usual is not None:
        return language("Usually {low} to {high}.", low=shown(rules.usual[0]), high=shown(rules.usual[1]))
    if rules.at_least is not None and rules.at_most is not None:
        return language("From {low} to {high}.", low=shown(rules.at_least), high=shown(rules.at_most))
    bounds = ((">", rules.above), ("≥", rules.at_least), ("≤", rules.at_most), ("<", rules.below))
    said = [f"{sign}\xa0{shown(bound).in_language(language)}" for sign, bound in bounds if bound is not None]
    return language("Range: {bounds}.", bounds=", ".join(said)) if said else ""
