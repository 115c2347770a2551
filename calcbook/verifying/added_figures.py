"""Figures with units that a fresh printing does not have, against what the calculation gives."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from calcbook.core.results import Results
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.messages import Language
from calcbook.verifying.added_text import leftovers
from calcbook.verifying.flaws import Flaw
from calcbook.verifying.visible_text import VisibleText, squeezed

_AFTER_NAME = 7  # letters, for a symbol and its sign
_USUAL_IN_ANY_TEXT = {"", "-", "–", "%", "°"}


class TrueFigures:
    def __init__(self, results: Results, printed: str, language: Language, *, is_rough: bool) -> None:
        """`printed` has the letters of a fresh printing."""
        self._printed, self._is_rough = printed, is_rough
        self._by_name: dict[str, list[Variable]] = defaultdict(list)
        self._units: dict[str, set[Unit]] = defaultdict(set)
        for description, variable in _described(results):
            self._by_name[squeezed(language(description))].append(variable)
            self._units[variable.unit.in_language(language)].add(variable.unit)
        labels = sorted(self._units.keys() - _USUAL_IN_ANY_TEXT, key=len, reverse=True) or ["\0"]
        self._figure = re.compile(
            rf"(?<![\w.,/])([−-]?\d+(?:[.,](\d+))?)\s*({'|'.join(map(re.escape, labels))})(?![\w/·]|\.\w)"
        )

    def contradicted_in(self, letters: str, text: VisibleText) -> Iterator[Flaw]:
        """`letters` is the part of `text` to look in."""
        for page, start, end in leftovers(letters, text):
            stretch = text.spaced[start:end]
            for found in self._figure.finditer(stretch):
                before = re.split(r"\n|[.;(] ?(?=\D)", stretch[: found.start()])[-1]
                if not self._is_true(found, squeezed(before)):
                    yield Flaw("figure", " ".join((before[-60:] + found[0]).split()), page)

    def _is_true(self, found: re.Match[str], before: str) -> bool:
        """A figure after the name of a result must be that result. Any other must be some figure of the report."""
        units = self._units[found[3]]
        names = (before[: len(before) - cut] for cut in range(min(_AFTER_NAME + 1, len(before))))
        named = [each for name in names for each in self._by_name.get(name, ()) if _in_any(each, units)]
        if (before if named else "") + squeezed(found[0]) in self._printed:
            return True
        number = float(found[1].replace("−", "-").replace(",", "."))
        within = 10.0 ** -len(found[2] or "") * 0.501 + self._is_rough * max(0.01, 1e-3 * abs(number))
        return any(
            np.any(np.abs(unit.from_si(np.asarray(variable.stored, dtype=float)) - number) <= within)
            for variable in named or (each for variables in self._by_name.values() for each in variables)
            for unit in _in_any(variable, units)
        )


def _in_any(variable: Variable, units: set[Unit]) -> list[Unit]:
    return [unit for unit in units if unit.dimension == variable.unit.dimension]


def _described(results: Results) -> Iterator[tuple[str, Variable]]:
    for calculation in results.calculations.values():
        # The points of a curve are hidden. They would make almost any figure true.
        shown = (each for each in calculation.variables() if each.table is None or not each.table.hidden)
        pairs = [(each.description, each) for each in shown]
        for check in calculation.checks:
            pairs += [(check.description, each) for each in (check.value, check.limit) if each is not None]
        yield from ((name, each) for name, each in pairs if each.sort == "number" and each.stored is not None)
