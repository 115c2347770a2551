"""Inputs and steps, as the report writes them out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from html import escape

from markupsafe import Markup

from calcbook.core.arithmetic import has_value
from calcbook.core.boxes import Box, Symbol
from calcbook.core.expressions import Constant
from calcbook.core.figures import figure, printed
from calcbook.core.variables import Root, Variable
from calcbook.core.working import Working, work
from calcbook.fonts import text_width
from calcbook.messages import Language
from calcbook.report import maths

_MATHS_EM = 39.3
"""The width of the column of formulas in report.css."""
_CHOICE_EM = 12.5


@dataclass(frozen=True)
class InputLine:
    description: str
    symbol: Markup
    value: str
    unit: str
    is_number: bool
    is_long: bool
    is_default: bool
    remarks: list[str]


@dataclass(frozen=True)
class StepLine:
    description: str
    remark: str
    lines: list[Markup]
    reasons: list[Markup]
    is_headline: bool
    is_copy: bool
    """It only fetches a figure from another table, so a worked row would just repeat its own table."""
    is_renaming: bool
    """Its formula is one symbol."""


def is_shown(variable: Variable, row: int = 0) -> bool:
    return not variable.hidden and bool(has_value(variable.at_row(row)))


def input_line(variable: Variable, language: Language) -> InputLine:
    is_number = variable.sort == "number"
    remarks = [variable.note] if variable.note else []
    if variable.defaulted and is_number and variable.sources():
        remarks += _origin_of_default(variable, language)
    shown = variable
    if 0 in variable.links:
        source, row = variable.links[0]
        if is_number and source.table is None and source.role == "input" and figure(source, row).exact:
            shown = replace(variable, links={})  # With the digits that were typed there.
        remarks.append(language("From “{tab}”: {name}", tab=source.tab, name=language(source.description)))
        if 0 in variable.weights:
            remarks.append(_conversion(variable, language))
    elif 0 in variable.authored:
        remarks.append(language("By the author's formula: {formula}", formula="=" + variable.formula_text))
    if variable.unit_assumed and variable.unit.name:
        remarks.append(language("No unit was typed, so {unit} is assumed.", unit=variable.unit.label))
    value = figure(shown).number(language) if is_number else printed(variable, language)
    if variable.rules and variable.rules.options and language.option(value) != value:
        value = f"{language.option(value)} ({value})"
    return InputLine(
        language(variable.description),
        maths.symbol(variable.symbol),
        value,
        variable.unit.label if is_number else "",
        is_number,
        not is_number and text_width(value) > _CHOICE_EM,
        bool(variable.defaulted),
        remarks,
    )


def _conversion(variable: Variable, language: Language) -> Markup:
    """p = ρ·g·h with its figures, or the same for the head."""
    source, row = variable.links[0]
    is_head, weight = variable.unit.quantity == "length", variable.weights[0]
    linked = Constant(float(source.at_row(row)), source.unit.si, "p" if is_head else "h")
    formula = linked / weight if is_head else weight * linked
    working = work(replace(variable, role="step", formula=formula, defaulted=[]))
    sides = [maths.inline(side, language) for side in (working.formula, working.substitution) if side is not None]
    in_si = [working.in_si.in_language(language)] if working.in_si else []
    return Markup(" = ").join([maths.symbol("h" if is_head else "p"), *sides, *in_si])


def _origin_of_default(variable: Variable, language: Language) -> list[str]:
    """Its formula; but a look-up by name, as of a material, is better said in words."""
    tables = [source.table for source in variable.sources() if source.table is not None and source.sort == "text"]
    if titles := list(dict.fromkeys(language(table.title) for table in tables if table.origin)):
        return [language("from “{table}”", table=", ".join(titles))]
    formula = work(variable).formula
    return [] if formula is None else [Markup("= ") + maths.inline(formula, language)]


def step_line(variable: Variable, language: Language, row: int = 0, aside: str = "") -> StepLine:
    working = work(variable, row) if variable.role == "step" else Working(None, None, None)
    return StepLine(
        language(variable.description),
        " · ".join(filter(None, (language(variable.method), aside))),
        _lines(variable, row, working, language),
        [maths.inline(reason, language) for reason in working.reasons],
        variable.headline,
        working.is_copy or _is_bare(variable),
        isinstance(working.formula, Symbol),
    )


def _is_bare(variable: Variable) -> bool:
    return isinstance(variable.shown_as, Root) and not variable.shown_as.shown and not variable.method


def _lines(variable: Variable, row: int, working: Working, language: Language) -> list[Markup]:
    answer = printed(variable, language, row)
    sides: list[Box | maths.Piece] = [side for side in (working.formula, working.substitution) if side is not None]
    if variable.sort == "text" or text_width(answer, "bold") > _MATHS_EM / 2:
        return [Markup('<p class="answer">{}</p>').format(answer)]
    result = maths.text(answer, "bold")
    if variable.sort == "flag":
        return [*(maths.chain("", sides, language, _MATHS_EM) if sides else ()), Markup(f"<div>{result.html}</div>")]
    if working.is_equation:
        equations = [line for side in sides for line in maths.chain("", [side], language, _MATHS_EM)]
        return [*equations, *maths.chain(variable.symbol, [result], language, _MATHS_EM)]
    if variable.role == "solved" and not variable.method:
        words = "\u2003" + escape(language("from the solver"))
        result = maths.Piece(f'{result.html}<span class="remark">{words}</span>', result.width + text_width(words))
    if working.in_si is not None:
        sides.append(maths.text(working.in_si.in_language(language)))
    return maths.chain(variable.symbol, [*sides, result], language, _MATHS_EM)
