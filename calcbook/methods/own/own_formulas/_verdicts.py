"""Telling from its text whether a formula gives a verdict: TRUE or FALSE, or a word such as OK."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from calcbook.core.spreadsheet.cells import Address, UserFormula
from calcbook.core.spreadsheet.formula_text import Name, Range
from calcbook.core.spreadsheet.source import Source
from calcbook.core.spreadsheet.tree import Branch, tree_or_none

ORDERINGS = ("<", "<=", ">", ">=")
CONNECTIVES = ("AND", "OR", "NOT", "XOR")
_PASSING = re.compile(
    r"[✓✔✅]|(o\.?k|okay|pass(es|ed)?|safe|good|adequate|sufficient|satisf(ied|actory)|acceptable|complies|verified"
    r"|n[eë] rregull|plot[eë]so(n|het)|kalon|mir[eë])\b"
)
_FAILING = re.compile(
    r"[✗✘❌]|(not? (ok|good|safe)|nok|fail(s|ed)?|unsafe|inadequate|insufficient|exceeded|too"
    r"|jo (ok|n[eë] rregull)|nuk (plot[eë]so(n|het)|kalon))\b"
)
_NEUTRAL = re.compile(r"[-–— ]*|n/?a|n\.a\.|not applicable")
_ANSWERS = {"yes", "no", "po", "jo"}
_MOST_REFERENCES = 4


@dataclass(frozen=True)
class Outcomes:
    """What a formula may give, as far as its text tells."""

    has_truth: bool
    words: tuple[str, ...]

    def _matching(self, pattern: re.Pattern[str]) -> list[str]:
        return [word for word in self.words if pattern.match(word.strip().casefold())]

    @property
    def passing(self) -> list[str]:
        return self._matching(_PASSING)

    @property
    def failing(self) -> list[str]:
        return self._matching(_FAILING)

    @property
    def neutral(self) -> list[str]:
        return [word for word in self.words if _NEUTRAL.fullmatch(word.casefold())]

    def passes(self, word: str) -> bool:
        """Beside OK, any other word fails. Beside FAIL, any other word passes."""
        return word in self.passing if self.passing else word not in self.failing

    @property
    def is_worded(self) -> bool:
        return bool(self.passing or self.failing)

    @property
    def is_verdict(self) -> bool:
        return self.has_truth or self.is_worded

    @property
    def is_yes_or_no(self) -> bool:
        """Either answer may be the safe one."""
        return len(_ANSWERS.intersection(map(str.casefold, self.words))) > 1


def outcomes_of(formulas: list[UserFormula], source: Source) -> Outcomes:
    ends = [end.token for formula in formulas for end in _ends(formula.text, formula.at, source, 0)]
    has_truth = any(
        (end.sort == "infix" and end.text in (*ORDERINGS, "=", "<>"))
        or end.function in CONNECTIVES
        or end.sort == "logical"
        for end in ends
    )
    words = (end.text[1:-1].replace('""', '"') for end in ends if end.sort == "text")
    return Outcomes(has_truth, tuple(dict.fromkeys(words)))


def cell_named(branch: Branch, at: Address, source: Source) -> Address | None:
    """The one cell that a reference or a name stands for."""
    cells = branch.token.reference
    if isinstance(cells, Name):
        tree = tree_or_none(source.meaning(cells.name, cells.tab or at.tab) or "")
        cells = tree.token.reference if tree and tree.text.count("$") == 2 else None
    if not isinstance(cells, Range) or cells.last is not None or cells.last_tab:
        return None
    sheet = source.sheet(cells.tab or at.tab)
    return None if sheet is None else Address(sheet.tab, cells.area.top, cells.area.left)


def _ends(formula: str, at: Address, source: Source, depth: int) -> Iterator[Branch]:
    """The branches whose value may become the formula's, also by way of the user's own sheets."""
    waiting = [tree] if (tree := tree_or_none(formula)) else []
    for branch in waiting:
        function, cell = branch.token.function, cell_named(branch, at, source)
        if function in ("IF", "CHOOSE"):
            waiting += branch.parts[1:]
        elif function == "IFS":
            waiting += branch.parts[1::2]
        elif function in ("IFERROR", "IFNA") or (branch.token.sort, branch.token.text) == ("prefix", "+"):
            waiting += branch.parts
        elif cell is None:
            yield branch
        elif depth < _MOST_REFERENCES and source.sheets[cell.tab].role == "own":
            yield from _ends(source.cell(cell).formula or "", cell, source, depth + 1)
