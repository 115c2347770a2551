"""Inputs and steps, as the report writes them out."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from html import escape

from markupsafe import Markup

from calcbook.core.arithmetic import has_value
from calcbook.core.boxes import Box, Line, Row, Sign, Symbol, Word, one_line, symbol_box
from calcbook.core.expressions import Constant, Wording
from calcbook.core.figures import figure, printed
from calcbook.core.idle import is_nil, is_unity
from calcbook.core.option_words import option_words
from calcbook.core.symbols import Meaning
from calcbook.core.variables import Root, Variable
from calcbook.core.verdicts import Check
from calcbook.core.working import Working, work, work_condition
from calcbook.fonts import text_width
from calcbook.messages import Language, Verbatim
from calcbook.report import maths

MATHS_EM = 39.3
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
    symbol_name: str
    remark_boxes: list[str | Box]
    """`remarks` without markup."""


@dataclass(frozen=True)
class SymbolLine:
    """What a symbol of a step stands for."""

    symbol: Markup
    box: Symbol
    description: str
    value: str
    """Empty for a whole column."""
    unit: str
    variable: Variable | None
    """None for a named constant."""


@dataclass(frozen=True)
class Requirement:
    """What a check asks for. It is empty where symbols alone cannot say that."""

    html: Markup
    box: Box | None
    symbols: list[SymbolLine]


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
    is_idle: bool
    """It is a term of 0 or a factor of 1, which the other steps leave out."""
    variable: Variable
    symbols: list[SymbolLine]
    """Those of its formula and reasons."""
    reason_boxes: tuple[Box, ...]
    chains: list[tuple[str, list[Box]]] = field(repr=False)
    """Each is a symbol, or none, and the sides that are set equal to it."""
    language: Language = field(repr=False)
    row: int = 0
    formula: Box | None = None
    number: str = ""

    def box_lines(self, width: float = MATHS_EM) -> list[Line]:
        """`lines` as boxes, in a column of so many em."""
        return [line for name, sides in self.chains for line in maths.box_lines(name, sides, self.language, width)]

    @property
    def answer(self) -> str:
        """The result, where it is printed as words in place of an equation."""
        return _in_words(self.variable, self.chains)

    @property
    def is_from_solver(self) -> bool:
        return _is_from_solver(self.variable)


def is_shown(variable: Variable, row: int = 0) -> bool:
    return not variable.hidden and bool(has_value(variable.at_row(row)))


def input_line(variable: Variable, language: Language) -> InputLine:
    is_number = variable.sort == "number"
    remarks: list[str | Box] = [variable.note] if variable.note else []
    if variable.defaulted and is_number and variable.sources():
        remarks += _origin_of_default(variable, language)
    shown = variable
    if 0 in variable.links:
        source, row = variable.links[0]
        if is_number and source.table is None and source.role == "input" and figure(source, row).exact:
            shown = replace(variable, links={})  # With the digits that were typed there.
        if source.description == variable.description:
            remarks.append(language("From “{tab}”", tab=source.tab))
        else:
            remarks.append(language("From “{tab}”: {name}", tab=source.tab, name=language(source.description)))
        if 0 in variable.weights:
            remarks.append(_conversion(variable))
    elif 0 in variable.authored:
        remarks.append(language("By the author's formula: {formula}", formula="=" + variable.formula_text))
    if variable.unit_assumed and variable.unit.name:
        remarks.append(language("No unit was typed, so {unit} is assumed.", unit=language.unit(variable.unit)))
    value = figure(shown).number(language) if is_number else _answer(variable, 0, language)
    return InputLine(
        language(variable.description),
        maths.symbol(variable.symbol),
        value,
        language.unit(variable.unit) if is_number and not figure(shown).is_chainage else "",
        is_number,
        not is_number and text_width(value) > _CHOICE_EM,
        bool(variable.defaulted),
        [each if isinstance(each, str) else maths.inline(each, language) for each in remarks],
        variable.symbol,
        remarks,
    )


def _conversion(variable: Variable) -> Box:
    """p = ρ·g·h with its figures, or the same for the head."""
    source, row = variable.links[0]
    is_head, weight = variable.unit.quantity == "length", variable.weights[0]
    linked = Constant(float(source.at_row(row)), source.unit, "p" if is_head else "h")
    formula = linked / weight if is_head else weight * linked
    working = work(replace(variable, role="step", formula=formula, defaulted=[]))
    sides = [side for side in (working.formula, working.substitution) if side is not None]
    return Row((Symbol("h" if is_head else "p"), *(item for side in sides for item in (Sign("="), side))))


def _origin_of_default(variable: Variable, language: Language) -> list[str | Box]:
    """Its formula; but a look-up by name, as of a material, is better said in words."""
    tables = [source.table for source in variable.sources() if source.table is not None and source.sort == "text"]
    if titles := list(dict.fromkeys(language(table.title) for table in tables if table.origin)):
        return [language("from “{table}”", table=", ".join(titles))]
    formula = work(variable).formula
    return [] if formula is None else [Row((Word("= "), formula))]


def step_line(variable: Variable, language: Language, row: int = 0, aside: str = "") -> StepLine:
    working = work(variable, row) if variable.role == "step" else Working()
    options = [one_line(option, language) for option in working.options]
    chains = _chains(variable, row, working, language)
    return StepLine(
        language(variable.description),
        " · ".join(filter(None, (language(variable.method), *options, _source(variable, working, language), aside))),
        _lines(variable, chains, language),
        [maths.inline(reason, language) for reason in working.reasons],
        variable.headline,
        working.is_copy or _is_bare(variable),
        isinstance(working.formula, Symbol) or working.source is not None,
        is_nil(variable, row) or is_unity(variable),
        variable,
        [_symbol_line(meaning, language) for meaning in working.meanings],
        working.reasons,
        chains,
        language,
        row,
        working.formula,
    )


def requirement(check: Check, language: Language) -> Requirement:
    working = work_condition(check.condition, check.worst_position)
    html = Markup() if working.formula is None else maths.inline(working.formula, language)
    return Requirement(html, working.formula, [_symbol_line(meaning, language) for meaning in working.meanings])


def result_line(step: StepLine, aside: str = "") -> SymbolLine:
    """The step without its formula."""
    variable = step.variable
    description = f"{step.description} ({aside})" if aside else step.description
    value = printed(variable, step.language, step.row)
    return SymbolLine(maths.symbol(variable.symbol), symbol_box(variable.symbol), description, value, "", variable)


def _symbol_line(meaning: Meaning, language: Language) -> SymbolLine:
    variable, shown = meaning.variable, meaning.figure
    unit = shown.unit if shown is not None else variable.unit if variable is not None else None
    return SymbolLine(
        maths.symbol(meaning.symbol),
        meaning.symbol,
        language(meaning.description),
        "" if shown is None else shown.number(language),
        "" if unit is None or (shown is not None and shown.is_chainage) else language.unit(unit),
        variable,
    )


def _source(variable: Variable, working: Working, language: Language) -> str:
    source = working.source
    if source is None:
        return ""
    if source.tab and source.tab != variable.tab:
        return language("From “{tab}”: {name}", tab=source.tab, name=language(source.description))
    if source.table is not None and source.table is not variable.table and not source.table.hidden:
        return language("from “{table}”", table=language(source.table.title))
    return "" if source.hidden or source.description == variable.description else language(source.description)


def _answer(variable: Variable, row: int, language: Language) -> str:
    """Its value with the unit. A text that is an option, or that the method itself names, is put into words."""
    value = variable.at_row(row)
    if variable.sort == "text" and not isinstance(value, Wording) and not isinstance(variable.description, Verbatim):
        parts = () if variable.formula is None or variable.role != "step" else variable.formula.walk()
        is_ours = any(isinstance(part, Constant) and part.value == value for part in parts)
        if is_ours or (variable.rules and variable.rules.options):
            return option_words(value, language)
    return printed(variable, language, row)


def _is_bare(variable: Variable) -> bool:
    return isinstance(variable.shown_as, Root) and not variable.shown_as.shown and not variable.method


def _chains(variable: Variable, row: int, working: Working, language: Language) -> list[tuple[str, list[Box]]]:
    result = Word(_answer(variable, row, language), bold=True)
    sides = [side for side in (working.formula, working.substitution) if side is not None]
    if variable.sort != "number":
        return [("", [result])]
    if working.is_equation:
        return [*(("", [side]) for side in sides), (variable.symbol, [result])]
    return [(variable.symbol, [*sides, result])]


def _in_words(variable: Variable, chains: list[tuple[str, list[Box]]]) -> str:
    result = chains[-1][1][-1]
    assert isinstance(result, Word)
    return result.text if variable.sort == "text" or text_width(result.text, "bold") > MATHS_EM / 2 else ""


def _is_from_solver(variable: Variable) -> bool:
    return variable.role == "solved" and not variable.method and variable.sort == "number"


def _lines(variable: Variable, chains: list[tuple[str, list[Box]]], language: Language) -> list[Markup]:
    name, (*sides, result) = chains[-1]
    assert isinstance(result, Word)
    if _in_words(variable, chains):
        return [Markup('<p class="answer">{}</p>').format(result.text)]
    if _is_from_solver(variable):
        words, answer = "\u2003" + escape(language("from the solver")), maths.text(result.text, "bold")
        remarked = maths.Piece(f'{answer.html}<span class="remark">{words}</span>', answer.width + text_width(words))
        return maths.chain(name, [*sides, remarked], language, MATHS_EM)
    return [line for name, sides in chains for line in maths.chain(name, sides, language, MATHS_EM)]
