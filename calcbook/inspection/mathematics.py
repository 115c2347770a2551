"""A formula of the inspected workbook as mathematics, in its author's symbols and with the values put in."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from markupsafe import Markup

from calcbook.core.boxes import Box, Call, Fenced, Number, Row, Sign, Symbol, Word, symbol_box
from calcbook.core.dimensions import NUMBER, DefinitionError
from calcbook.core.expressions import Expr, Operation, Sort
from calcbook.core.figures import significant
from calcbook.core.notation import Notation, Printed, as_typed, indexed, joined
from calcbook.core.spreadsheet.cells import Address, Failure, Truth
from calcbook.core.spreadsheet.formula_text import Reference
from calcbook.core.spreadsheet.operands import Operand
from calcbook.core.spreadsheet.translation import Translation, Untypeset
from calcbook.core.spreadsheet.tree import Branch
from calcbook.core.units import unit_named
from calcbook.core.variables import Variable
from calcbook.inspection.breaks import corners_of
from calcbook.inspection.formulas import DOWN, Formula, Node
from calcbook.inspection.model import UNKNOWN, Value
from calcbook.inspection.plain_values import Span
from calcbook.inspection.subject import Subject
from calcbook.messages import Language
from calcbook.report import maths
from calcbook.report.steps import MATHS_EM

_LONGEST_NAME, _LONGEST_TEXT, _LONGEST_FORMULA = 22, 40, 1200
_DIGITS, _MOST_TERMS = 5, 6
_GREEK = {"rho": "ρ", "eta": "η", "nu": "ν", "mu": "μ", "lambda": "λ", "alpha": "α", "beta": "β", "gamma": "γ",
          "sigma": "σ", "zeta": "ζ", "phi": "φ", "theta": "θ"}  # fmt: skip


@dataclass(frozen=True)
class Typeset:
    lines: list[Markup]
    legend: list[tuple[Markup, str]]
    """Each symbol, with its description, its unit and its cell."""


def typeset_formula(subject: Subject, formula: Formula, value: Value, language: Language) -> Typeset:
    names = _names(subject, formula)
    sides: list[Box | maths.Piece] = []
    try:
        if formula.tree is None or len(formula.general) > _LONGEST_FORMULA:
            raise Untypeset
        for with_values in (False, True):
            box = _Setting(subject, formula, names, with_values=with_values).box(formula.tree)
            if formula.tree.token.function == "IF" and isinstance(box, Row):
                # Else its last case would seem to equal what follows.
                box = Fenced(box)
            is_repeat = box in sides or (with_values and (isinstance(box, Number) or not formula.tree.parts))
            sides += [] if is_repeat else [box]
    except (Untypeset, DefinitionError, ArithmeticError, ValueError):
        sides = [as_typed(formula.text[:_LONGEST_FORMULA] + "…" * (len(formula.text) > _LONGEST_FORMULA))]
    if value is not UNKNOWN:
        sides.append(
            maths.text(_shortened(subject.shown(formula.at, value).in_language(language), _LONGEST_TEXT), "bold")
        )
    lines = maths.chain(_head(formula, names), sides, language, MATHS_EM)
    legend = [
        (maths.inline(names[node], language), _meaning(subject, node, formula.at, names[node]))
        for node in formula.reads
    ]
    return Typeset(lines, [(symbol, meaning) for symbol, meaning in legend if meaning])


def _head(formula: Formula, names: dict[Node, Box]) -> str:
    """The name of the result. A total has none, as its label is that of the column which it adds up."""
    name = names[formula.at]
    if not isinstance(name, Symbol) or any(names[node] == name for node in formula.reads):
        return ""
    return f"{name.base}_{name.subscript}" if name.subscript else name.base.replace("_", " ")


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def symbol_of(subject: Subject, at: Address) -> str:
    """Qmax is set as Q with a subscript, and rho as ρ."""
    base, _, subscript = subject.labels.of(at).symbol.partition("_")
    lead = 2 if base[:1] in "Δ∆Σ" or (base[:1] == "d" and base[1:2].isupper()) else 1
    if base not in _GREEK and not subscript and base not in ("Re", "Fr", "Nu", "Pr") and not base[lead:].isupper():
        base, subscript = base[:lead], base[lead:]
    return _GREEK.get(base, base) + (f"_{subscript}" if subscript else "")


def _address(node: Node, seen_from: Address) -> str:
    cells = ":".join(cell.place.cell for cell in corners_of(node))
    if isinstance(node, Operand) and node.area.top == 1 and node.area.bottom > 1_000_000:
        cells = ":".join(cell.place.cell.rstrip("0123456789") for cell in corners_of(node))
    return cells if node.tab == seen_from.tab else f"{node.tab}!{cells}"


def _labelled_cell(subject: Subject, node: Node) -> Address | None:
    """The cell whose label names a range too, if the range has one quantity."""
    if isinstance(node, Address):
        return node
    first, last = corners_of(node)
    is_numbers = subject.model.is_number(first) or subject.model.is_number(last)
    return last if is_numbers and subject.labels.of(first)[:2] == subject.labels.of(last)[:2] else None


def _name(subject: Subject, node: Node) -> Box | None:
    cell = _labelled_cell(subject, node)
    symbol, words = (symbol_of(subject, cell), subject.labels.of(cell).description) if cell else ("", "")
    if cell and words and not symbol and subject.totals.is_total(cell, DOWN):
        # A table has several cells that are called "Total".
        words = whole if len(whole := subject.labels.of(cell).name.replace(",", "")) <= _LONGEST_NAME else words
    return symbol_box(symbol) if symbol else Symbol(words) if 0 < len(words) <= _LONGEST_NAME else None


def _terms(subject: Subject, cells: Operand) -> dict[Box, float]:
    """A short sum of different quantities is written out, so that the reader sees which it has. Else empty."""
    top, left, bottom, right = cells.area
    if (bottom - top + 1) * (right - left + 1) > _MOST_TERMS:
        return {}
    filled = [(_name(subject, cell), subject.model.values[cell]) for cell in subject.model.graph.cells_in(cells)]
    terms = {name: value for name, value in filled if name and type(value) is float}
    return terms if 1 < len(terms) == len(filled) else {}


def _names(subject: Subject, formula: Formula) -> dict[Node, Box]:
    """Its symbol, or else a short description, or else its address. No two cells get the same name."""
    names = {node: _name(subject, node) or Word(_address(node, formula.at)) for node in (formula.at, *formula.reads)}
    counts = Counter(names.values())
    twins = {
        node: (name, _index(subject, node, formula.at))
        for node, name in names.items()
        if counts[name] > 1 and isinstance(name, Symbol) and isinstance(node, Address) and node != formula.at
    }
    repeats = Counter(twins.values())
    for cell, (name, index) in twins.items():
        names[cell] = indexed(name, index if repeats[name, index] == 1 else cell.place.cell)
    return names


def _index(subject: Subject, cell: Address, at: Address) -> str:
    """i−1 for the row above in a table; else the cell's address."""
    run = subject.runs.longest(at)
    steps = (cell.row - at.row, cell.column - at.column)[run.axis] if run and cell.tab == at.tab else None
    is_entry = steps is not None and abs(steps) <= 2 and not subject.labels.is_single(cell)
    return cell.place.cell if not is_entry else f"i{steps:+}".replace("-", "−") if steps else "i"


def _meaning(subject: Subject, node: Node, at: Address, name: Box) -> str:
    cell = _labelled_cell(subject, node)
    label = subject.labels.of(cell) if cell else None
    words = (
        label.description
        if label and not (isinstance(name, Symbol) and name.base.startswith(label.description))
        else ""
    )
    address = "" if isinstance(name, Word) else f"({_address(node, at)})"
    return " ".join(filter(None, (words, label and label.unit and f"[{label.unit}]", address)))


class _Setting(Notation):
    """Gives `Translation` the cells of one formula, and lays out what it makes of them."""

    def __init__(self, subject: Subject, formula: Formula, names: dict[Node, Box], *, with_values: bool) -> None:
        self._values, self._formula, self._names = subject.model.values, formula, names
        self._subject, self._model, self._with_values = subject, subject.model, with_values
        self._boxes: dict[Expr, Box] = {}
        self._translation = Translation(self)

    def box(self, branch: Branch) -> Box:
        if branch.token.sort == "logical":
            return Word(branch.text.upper())
        try:
            return self.laid_out(_side_by_side(self._translation.of(branch)))
        except Untypeset:
            return self.laid_out(self.as_text(branch))

    def name(self, variable: Variable, index: str = "", fetched_by: Expr | None = None) -> Box:
        return self._boxes[variable]

    def single(self, reference: Reference) -> Expr:
        node = self._node(reference)
        value = self._values.get(node) if isinstance(node, Address) else UNKNOWN
        sort: Sort = "flag" if isinstance(value, Truth) else "text" if isinstance(value, str) else "number"
        if node is None:
            return self._standing(Word(str(reference)))
        if not self._with_values or value is UNKNOWN:
            return self._standing(self._names[node], sort)
        if isinstance(value, str | Failure):
            text = value.text if isinstance(value, Failure) else value if sort == "flag" else f"“{value}”"
            return self._standing(Word(_shortened(text, _LONGEST_TEXT)), sort)
        assert isinstance(value, float | None)
        return _figure(value or 0.0)

    def several(self, reference: Reference, function: str) -> list[Expr]:
        node = self._node(reference)
        if not isinstance(node, Operand):
            return [self.single(reference)]
        if function == "SUM" and (terms := _terms(self._subject, node)):
            return [_figure(value) if self._with_values else self._standing(name) for name, value in terms.items()]
        span = self._values.get(node) or self._model.span(node, self._values.get)
        if self._with_values and isinstance(span, Span) and span.count and not span.failure:
            return [_figure({"SUM": span.total, "MIN": span.lowest, "MAX": span.highest}[function])]
        name = self._names[node]
        return [self._standing(Row((Word("Σ\u202f"), name)) if function == "SUM" else Call(function.lower(), (name,)))]

    def as_text(self, branch: Branch) -> Expr:
        """A function that has no notation keeps its name, and its arguments are typeset."""
        word, parts = branch.token, [self.box(part) for part in branch.parts]
        if word.sort == "function":
            return self._standing(Call(word.function, tuple(parts)))
        if len(parts) == 2:
            sides = [
                Fenced(box) if part.token.sort == "infix" and part.token.text != word.text else box
                for part, box in zip(branch.parts, parts, strict=True)
            ]
            sign = Sign({"<>": "≠", "<=": "≤", ">=": "≥", "*": "·", "-": "−"}.get(word.text, word.text))
            is_condition = word.text in ("=", "<>", "<", "<=", ">", ">=")
            box = joined(sides[0], sign, sides[1])
            return self._standing(
                box if is_condition or word.text == "&" else Fenced(box), "flag" if is_condition else "number"
            )
        return self._standing(joined(Word(word.text), *parts))

    def _node(self, reference: Reference) -> Node | None:
        name = str(reference)
        return self._formula.reads[int(name[2:])] if name[:2] in ("_c", "_r") and name[2:].isdigit() else None

    def _standing(self, box: Box, sort: Sort = "number") -> Expr:
        variable = Variable("", "", "", unit_named(""), "input", sort)
        self._boxes[variable] = box
        return variable


def _side_by_side(part: Expr) -> Expr:
    """a/b*c/d as two fractions beside each other, and not one upon the other."""
    if not isinstance(part, Operation):
        return part
    operands = tuple(map(_side_by_side, part.operands))
    match part.name, operands:
        case "/", (Operation(name="*", operands=(Operation(name="/") as fraction, factor)), below):
            return fraction * (factor / below)
    return Operation(part.name, operands, NUMBER, part.sort)


def _figure(value: float) -> Expr:
    return Printed(value, significant(value, _DIGITS))
