"""A formula as a tree, with Excel's order of operations: -2^2 is 4, and 2^3^2 is 64."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core.spreadsheet.formula_text import Malformed, Token, tokens

_RANKS = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, ":": 8}
_PERCENT, _SIGN = 6, 7
_MOST_TOKENS, _DEEPEST = 400, 40


@dataclass(frozen=True)
class Branch:
    token: Token
    """An operator, a function, or with no `parts` a value or a reference."""
    parts: tuple[Branch, ...]
    text: str
    """All of it, as it is typed."""


def tree_of(formula: str, most_tokens: int = _MOST_TOKENS) -> Branch:
    """Raises `Malformed`, also for what has no place in the tree, such as an array of constants."""
    words = [token for token in tokens(formula) if token.sort != "space"]
    if len(words) > most_tokens:
        raise Malformed(formula)
    reader = _Reader(words)
    tree = reader.expression(0, 0)
    if not reader.is_done:
        raise Malformed(formula)
    return tree


def tree_or_none(formula: str) -> Branch | None:
    try:
        return tree_of(formula)
    except Malformed:
        return None


class _Reader:
    def __init__(self, words: list[Token]) -> None:
        self._words, self._at = [*words, Token("space", "")], 0
        self._texts = [word.text for word in words]

    @property
    def is_done(self) -> bool:
        return self._at == len(self._words) - 1

    def expression(self, least_rank: int, depth: int) -> Branch:
        start = self._at
        left = self._operand(depth)
        while True:
            word = self._words[self._at]
            rank = _PERCENT if word.sort == "postfix" else _RANKS.get(word.text, 0) if word.sort == "infix" else 0
            if rank <= least_rank:
                return left
            self._at += 1
            parts = (left,) if word.sort == "postfix" else (left, self.expression(rank, depth + 1))
            left = self._branch(word, parts, start)

    def _operand(self, depth: int) -> Branch:
        if self.is_done or depth > _DEEPEST:
            raise Malformed
        start, word = self._at, self._words[self._at]
        self._at += 1
        if word.sort == "prefix":
            return self._branch(word, (self.expression(_SIGN, depth + 1),), start)
        if word.sort == "function":
            return self._branch(word, self._arguments(depth), start)
        if word.text == "(":
            inner = self._arguments(depth)
            if len(inner) == 1:
                return inner[0]
        elif word.sort in ("number", "text", "logical", "error", "reference"):
            return self._branch(word, (), start)
        raise Malformed

    def _arguments(self, depth: int) -> tuple[Branch, ...]:
        found: list[Branch] = []
        while self._words[self._at].text != ")":
            if found and self._words[self._at].sort != "separator":
                raise Malformed
            self._at += bool(found)
            found.append(self.expression(0, depth + 1))
        self._at += 1
        return tuple(found)

    def _branch(self, word: Token, parts: tuple[Branch, ...], start: int) -> Branch:
        return Branch(word, parts, "".join(self._texts[start : self._at]))
