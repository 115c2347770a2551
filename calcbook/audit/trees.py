"""A step's formula as the report prints it, and the means to build and calculate a changed one."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

from calcbook.core.arithmetic import OPERATIONS
from calcbook.core.dimensions import NUMBER
from calcbook.core.evaluation import Evaluation
from calcbook.core.expressions import Constant, Conversion, Expr, Operation
from calcbook.core.in_force import Branch
from calcbook.core.variables import Root, Value, Variable
from calcbook.messages import Message

ONE = Constant(1)


@dataclass(frozen=True, eq=False)
class Change:
    """A formula with one mistake in it."""

    tree: Expr
    why: Message
    rank: int
    echoes_slip: bool = False
    """It is a slip in one value, made in this formula only. Where the slip itself fits, that is told instead."""
    is_added: bool = False
    """A bare factor on the whole, which says nothing of where it came from."""


class _OtherBranch(Branch):
    """As it would be with other options."""

    def __init__(self, row: int, options: Mapping[Variable, Value]) -> None:
        super().__init__(row)
        self._evaluation = Evaluation(options)

    def value(self, node: Expr) -> Value:
        return self._evaluation.of(node, self.row)


def printed_formula(
    step: Variable, row: int, options: Mapping[Variable, Value] | None = None
) -> tuple[Expr, Variable] | None:
    """The branch in force in `row`, and the variable under whose name an iteration refers to its own result."""
    shown = step.formula if step.shown_as is None else step.shown_as
    if shown is None or isinstance(shown, Root) or (step.role != "step" and row not in step.defaulted):
        return None
    tree = (_OtherBranch(row, options) if options else Branch(row)).taken(shown)
    if isinstance(tree, Variable) and tree.hidden and tree.symbol == step.symbol and tree is not step:
        return printed_formula(tree, row, options)
    # The last pass of a hidden iteration is printed as the step itself.
    passes = (
        each for each in leaves_of(tree) if isinstance(each, Variable) and each.hidden and each.shown_as is not None
    )
    tree = substituted(tree, {each: step for each in passes if each.symbol == step.symbol})
    return None if isinstance(tree, Constant) else (tree, step)


def built(name: str, *operands: Expr | float) -> Expr:
    """Without a test of dimensions, which a wrong formula need not pass."""
    return Operation(name, tuple(each if isinstance(each, Expr) else Constant(each) for each in operands), NUMBER)


def name_of(node: Expr) -> str:
    return node.name if isinstance(node, Operation) else ""


def parts_of(node: Expr) -> tuple[Expr, ...]:
    """A look-up, a total or a value of another row has none: it is printed as one symbol."""
    return node.operands if isinstance(node, Operation | Conversion) and node.sort == "number" else ()


def leaves_of(node: Expr) -> list[Expr]:
    return [leaf for part in parts_of(node) for leaf in leaves_of(part)] or [node]


def with_part(node: Expr, position: int, part: Expr) -> Expr:
    if isinstance(node, Conversion):
        return Conversion(part, node.unit, to_si=node.to_si)
    return built(name_of(node), *node.operands[:position], part, *node.operands[position + 1 :])


def substituted(node: Expr, others: Mapping[Expr, Expr]) -> Expr:
    if node in others:
        return others[node]
    for position, part in enumerate(parts_of(node)):
        if (new := substituted(part, others)) is not part:
            node = with_part(node, position, new)
    return node


def factors_of(node: Expr, is_above: bool = True) -> Iterator[tuple[Expr, bool]]:
    """Each with whether it stands above the fraction bar."""
    if name_of(node) not in ("*", "/"):
        yield node, is_above
        return
    yield from factors_of(node.operands[0], is_above)
    yield from factors_of(node.operands[1], is_above == (name_of(node) == "*"))


def product(*factors: Expr) -> Expr:
    return reduce(lambda left, right: built("*", left, right), [each for each in factors if each is not ONE] or [ONE])


def divided(node: Expr, divisor: Expr) -> Expr:
    """With one fraction bar."""
    if name_of(node) == "/":
        return built("/", node.operands[0], product(divisor, node.operands[1]))
    return built("/", node, divisor)


def without(node: Expr, dropped: Container[Expr]) -> Expr:
    """A product without some of its factors, and otherwise in the same shape."""
    if name_of(node) not in ("*", "/"):
        return ONE if node in dropped else node
    left, right = (without(part, dropped) for part in node.operands)
    return product(left, right) if name_of(node) == "*" or right is ONE else built("/", left, right)


class Calculator:
    """Remembers each part, so that a changed formula costs only the parts that are new."""

    def __init__(self, value_of_leaf: Callable[[Expr], Value]) -> None:
        self._value_of_leaf = value_of_leaf
        self._known: dict[Expr, Value] = {}

    def __call__(self, node: Expr) -> Value:
        if node not in self._known:
            self._known[node] = self._calculated(node)
        return self._known[node]

    def _calculated(self, node: Expr) -> Value:
        if isinstance(node, Constant):
            return node.value
        parts = [self(part) for part in parts_of(node)]
        if isinstance(node, Conversion):
            return node.unit.to_si(parts[0]) if node.to_si else node.unit.from_si(parts[0])
        return OPERATIONS[name_of(node)](*parts) if parts else self._value_of_leaf(node)
