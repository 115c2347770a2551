"""The mistakes that leave a formula's shape alone, and put the wrong thing in the place of one of its symbols."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from calcbook.audit.slips import LIKELY, POSSIBLE, REMOTE, confused_units, conventions
from calcbook.audit.trees import Change, built, leaves_of, parts_of, printed_formula, substituted, with_part
from calcbook.audit.wording import named
from calcbook.core.arithmetic import has_any_value
from calcbook.core.dimensions import NUMBER
from calcbook.core.expressions import Conversion, Expr
from calcbook.core.phrases import Option
from calcbook.core.variables import Variable, ancestry
from calcbook.messages import Message


def mix_ups_in(tree: Expr, step: Variable) -> Iterator[Change]:
    leaves = leaves_of(tree)
    symbols = [each for each in dict.fromkeys(leaves) if isinstance(each, Variable) and each is not step]
    for symbol in (each for each in symbols if each.sort == "number"):
        for stand_in in (*_neighbours(symbol, step), *_sources(symbol, step), *_misread(symbol)):
            trees = [substituted(tree, {symbol: stand_in.tree})]
            trees += _in_one_place(tree, symbol, stand_in.tree) if leaves.count(symbol) > 1 else []
            yield from (Change(each, stand_in.why, stand_in.rank, stand_in.echoes_slip) for each in trees)
    for one, other in combinations(symbols, 2):
        if _are_alike(one, other):
            why = Message("{one} and {other} may have been exchanged.", one=named(one), other=named(other))
            yield Change(substituted(tree, {one: other, other: one}), why, POSSIBLE)


def other_cases(step: Variable, row: int) -> Iterator[Change]:
    """The step's formula for another option, such as parallel flow. Published variants are no mistakes."""
    for choice in step.sources():
        rules = choice.rules
        for option in rules.options if rules and not rules.variants and choice.table is None else ():
            found = printed_formula(step, row, {choice: option}) if option != choice.stored else None
            if found is not None and found[1] not in leaves_of(found[0]):
                why = Message("It may be the formula for another case: {option}.", option=Option(option))
                yield Change(found[0], why, POSSIBLE)


def _neighbours(symbol: Variable, step: Variable) -> Iterator[Change]:
    """The likelier if the two are written with one letter, as d_i and d_o are."""
    for other in dict.fromkeys((*symbol.neighbours.values(), *step.neighbours.values())):
        is_usable = other.symbol and other.sort == "number" and other.table in (None, step.table)
        is_alike = is_usable and other is not symbol and _are_alike(symbol, other)
        if is_alike and has_any_value(other.stored) and step not in ancestry(other):
            why = Message("{other} may have been taken for {right}.", other=named(other), right=named(symbol))
            yield Change(other, why, POSSIBLE if _letter(other) == _letter(symbol) else REMOTE)


def _sources(symbol: Variable, step: Variable) -> Iterator[Change]:
    """A step was skipped, as where the velocity is taken for the velocity head."""
    for other in symbol.sources() if symbol.role == "step" else ():
        is_usable = other.symbol and other.sort == "number" and other.table in (None, step.table) and not other.hidden
        if is_usable and other is not step and has_any_value(other.stored):
            why = Message("{other} may have been taken for {right}.", other=named(other), right=named(symbol))
            yield Change(other, why, REMOTE)


def _misread(symbol: Variable) -> Iterator[Change]:
    if np.any(symbol.stored < 0):
        why = Message("The minus sign of {about} may have been lost.", about=named(symbol))
        yield Change(built("abs", symbol), why, LIKELY, echoes_slip=True)
    one = np.ones(np.size(symbol.stored))
    for slip in conventions(symbol, one):
        for factor in (2, 4):
            if np.all(slip.values == factor):
                yield Change(built("*", factor, symbol), slip.why, POSSIBLE, echoes_slip=True)
            if np.all(slip.values == 1 / factor):
                yield Change(built("/", symbol, factor), slip.why, POSSIBLE, echoes_slip=True)
    for unit in (symbol.unit, *confused_units(symbol.unit)):
        if unit.factor != 1 and unit.name and not unit.offset:
            why = Message("{about} may have been put in as a number of {unit}.", about=named(symbol), unit=unit)
            yield Change(Conversion(symbol, unit, to_si=False), why, POSSIBLE, echoes_slip=True)


def _in_one_place(node: Expr, symbol: Variable, stand_in: Expr) -> Iterator[Expr]:
    if node is symbol:
        yield stand_in
    for position, part in enumerate(parts_of(node)):
        yield from (with_part(node, position, each) for each in _in_one_place(part, symbol, stand_in))


def _are_alike(one: Variable, other: Variable) -> bool:
    """Bare numbers are too many and too unlike to be confused, unless they share a letter."""
    is_like_quantity = one.dimension != NUMBER and one.unit.quantity == other.unit.quantity
    return one.dimension == other.dimension and (is_like_quantity or _letter(one) == _letter(other))


def _letter(variable: Variable) -> str:
    return variable.symbol.partition("_")[0].casefold()
