"""The numbers that a workbook starts from: its labelled inputs, and those that are typed into formulas."""

from __future__ import annotations

import re

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.formula_text import tokens
from calcbook.inspection.faults.constants.factors import Factor, factors_in
from calcbook.inspection.formulas import ACROSS, Formula, moved
from calcbook.inspection.subject import Subject

SORT = "two-values"
SAME = 1e-6
GRAVITY = re.compile(r"gravit|r[eë]ndes|r[eë]nies s[eë] lir|^g$", re.IGNORECASE)
DENSITY = re.compile(r"densit|dend[eë]si|^(ρ|rho)", re.IGNORECASE)
PROPERTY = re.compile(rf"vis[ck]o[sz]|specific heat|heat capacity|nxeht[eë]sia specifike|{DENSITY.pattern}", re.I)


class Numbers:
    def __init__(self, subject: Subject) -> None:
        self._labels, model = subject.labels, subject.model
        self.inputs: dict[Address, float] = {}
        for at, value in model.stored.items():
            if type(value) is float and isinstance(at, Address) and at not in model.formulas:
                if model.source.sheets[at.tab].is_laid_out and at not in model.graph.readers:
                    continue
                is_alone = not (model.is_number(moved(at, ACROSS, -1)) or model.is_number(moved(at, ACROSS, 1)))
                if is_alone and subject.labels.beside(at).name and subject.labels.is_single(at):
                    self.inputs[at] = value
        # calcbook's own formulas have exact conversions of units, such as 9.80665 for a kilopond.
        foreign = [each for each in model.formulas.values() if not model.source.sheets[each.at.tab].is_laid_out]
        self.like: dict[Formula, list[Formula]] = {}
        """The first formula of each run, with all of that run. It stands for them."""
        for formula in foreign:
            run = subject.runs.longest(formula.at)
            self.like.setdefault(run.members[0] if run and len(run) > 2 else formula, []).append(formula)
        self.factors: list[tuple[Formula, Factor]] = [(each, one) for each in self.like for one in factors_in(each)]

    def is_labelled(self, at: object, pattern: re.Pattern[str]) -> bool:
        if not isinstance(at, Address):
            return False
        label = self._labels.of(at)
        return any(pattern.search(text) for text in (label.description, label.symbol, self._labels.names.get(at, "")))


def replaced(formula: Formula, number: float, new: str) -> str:
    """Its text with something else for that number. An exponent stays, and so does the 10 of a power of ten."""
    words = [token.text for token in tokens(formula.text)]
    for index, token in enumerate(tokens(formula.text)):
        before, after = words[max(index - 1, 0) : index], words[index + 1 : index + 2]
        if token.sort != "number" or float(token.text) != abs(number) or before == ["^"]:
            continue
        if number < 0 and before == ["-"]:
            words[index - 1 : index + 1] = "", new
        elif number > 0 and (number, after) != (10, ["^"]):
            words[index] = new
    return "".join(words)
