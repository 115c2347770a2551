"""The products in a formula: each number or cell with the factors beside it and those across the fraction line."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.tree import Branch
from calcbook.inspection.formulas import Formula, general_tree, read_index

_OF_NO_QUANTITY = ("VLOOKUP", "HLOOKUP", "INDEX", "MATCH", "OFFSET", "TEXT", "DATE")


class Factor(NamedTuple):
    number: float | None
    cell: Address | None
    is_divisor: bool
    beside: frozenset[object]
    """The other numbers and cells on its side of the line."""
    against: frozenset[object]
    is_under_square: bool
    """Something above the line is raised to a power."""
    is_in_root: bool


class _Product(NamedTuple):
    above: list[float | str]
    """Numbers, and cells by their names in the general formula."""
    below: list[float | str]
    has_square: bool
    is_in_root: bool


def factors_in(formula: Formula) -> Iterator[Factor]:
    for product in _products(formula.general):
        above, below = (
            [each if isinstance(each, float) else formula.reads[int(each[2:])] for each in side]
            for side in (product.above, product.below)
        )
        for is_divisor, own, other in ((False, above, below), (True, below, above)):
            for index, each in enumerate(own):
                number, cell = each if isinstance(each, float) else None, each if isinstance(each, Address) else None
                beside = frozenset(own[:index] + own[index + 1 :])
                yield Factor(number, cell, is_divisor, beside, frozenset(other), product.has_square, product.is_in_root)


@lru_cache(maxsize=4096)
def _products(general: str) -> list[_Product]:
    tree = general_tree(general)
    products: list[_Product] = []
    pending = [(tree, False)] if tree else []
    while pending:
        branch, is_in_root = pending.pop()
        sides: tuple[list[float | str], list[float | str]] = [], []
        has_square = False
        parts = list(_multiplied(branch, 0))
        for part, side in parts:
            is_power = part.token.text == "^" or part.token.function == "POWER"
            has_square |= is_power and side == 0
            leaf = part.parts[0] if is_power and part.parts and part.parts[0].text != "10" else part
            if (name := _name_of(leaf)) is not None:
                sides[side].append(name)
            elif part.token.function not in _OF_NO_QUANTITY:
                is_root = part.token.function == "SQRT" or (is_power and part.parts[-1].text in ("0.5", "1/2"))
                pending += [
                    (each, is_root) for each in (part.parts[:1] if is_power else part.parts) if each.text != "10"
                ]
        if sides[0] or sides[1]:
            has_square |= len(set(sides[0])) < len(sides[0])
            products.append(_Product(*sides, has_square, is_in_root))
    return products


def _multiplied(branch: Branch, side: int) -> Iterator[tuple[Branch, int]]:
    if branch.token.sort == "infix" and branch.token.text in "*/":
        yield from _multiplied(branch.parts[0], side)
        yield from _multiplied(branch.parts[1], side if branch.token.text == "*" else 1 - side)
    else:
        yield branch, side


def _name_of(leaf: Branch) -> float | str | None:
    if leaf.token.sort == "number":
        return float(leaf.text)
    if leaf.token.sort == "prefix" and leaf.parts[0].token.sort == "number" and leaf.token.text == "-":
        return -float(leaf.parts[0].text)
    return math.pi if leaf.token.function == "PI" else leaf.text if read_index(leaf) is not None else None
