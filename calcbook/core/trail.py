"""The way that a kind's function took through its Python branches, and what it asked for on the way."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from calcbook.core.conditions import Cell, Condition
    from calcbook.core.errors import Problem
    from calcbook.core.expressions import Expr
    from calcbook.core.variables import Table, Variable
    from calcbook.core.verdicts import Gap

Sense: TypeAlias = Literal["asked", "needed", "likely", "wanted"]


class Fork(NamedTuple):
    """Python has looked at an option, or at whether something is filled in."""

    question: Expr | Condition


class Demand(NamedTuple):
    """The sheet is refused at that cell where `broken` holds."""

    at: Cell
    broken: Expr
    problems: dict[int, Problem]
    """Those of this run, by row."""


class Declared(NamedTuple):
    """What a kind says outright, in place of what would be deduced."""

    at: Cell
    what: Sense
    when: Expr | Condition
    unless: Condition


Trail: TypeAlias = "list[Fork | Demand | Declared | Variable | Table | Gap]"
