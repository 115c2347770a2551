"""What a kind needs when, deduced from its specimens.

Formulas are read by `foresight`. A branch in Python shows only in what some specimens ask for and others do not, and
is put down to the last fork at which they part. An option that no specimen has goes the way of the most common one.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from calcbook.core.conditions import ALWAYS, EMPTY, FILLED, NEVER, Cell, Condition, either, every, has, has_rows
from calcbook.core.expressions import Expr
from calcbook.core.foresight import Foresight, cell_of
from calcbook.core.needs import Need, Needs
from calcbook.core.results import Calculation
from calcbook.core.trail import Declared, Demand, Fork, Sense
from calcbook.core.variables import Table, Variable
from calcbook.core.verdicts import Gap

_Question: TypeAlias = Cell | Condition
_NO, _YES = "no", "yes"


class _Fact(NamedTuple):
    cell: Cell
    what: Sense
    where: Condition = ALWAYS


class _Answer(NamedTuple):
    given: str
    position: int
    """How many cells had been asked for by then."""
    reaches_far: bool
    """A text that names a sheet, or a choice with no default, may decide anything later. Others decide what is next."""


class _Place(NamedTuple):
    """Where a specimen came to a fact."""

    answers: dict[_Question, _Answer]
    asked: list[Cell]


class _Specimen:
    def __init__(self, calculation: Calculation) -> None:
        self.calculation, self.sight = calculation, Foresight(calculation)
        self.answers: dict[_Question, _Answer] = {}
        self.asked: list[Cell] = []
        self.meanings: dict[_Question, dict[str, Condition]] = {}
        self.facts: dict[_Fact, _Place] = {}
        self.declared: list[tuple[Cell, Sense, Condition]] = []
        for event in calculation.trail:
            if isinstance(event, Fork):
                self._fork(event.question)
            elif isinstance(event, Declared):
                when = event.when if isinstance(event.when, Condition) else self.sight.is_true(event.when).yes
                self.declared.append((event.at, event.what, when & ~event.unless))
            else:
                facts = [fact for fact in self._facts_of(event) if fact.where != NEVER]
                self.facts = dict.fromkeys(facts, _Place(dict(self.answers), list(self.asked))) | self.facts
                self.asked += [fact.cell for fact in facts if fact.what == "asked"]
            if isinstance(event, Table) and event.optional:
                self._fork(has_rows(event.name))

    def _fork(self, asked: Expr | Condition) -> None:
        rules = asked.rules if isinstance(asked, Variable) and self.sight.is_typed_here(asked) else None
        if isinstance(asked, Variable) and rules and rules.options:
            options = {each: self.sight.is_option(asked, each).yes for each in rules.options}
            self.meanings[cell_of(asked)] = options | {EMPTY: self.sight.has_value(asked).no}
            self.answers.setdefault(cell_of(asked), _Answer(asked.stored, len(self.asked), asked.formula is None))
            return
        if not isinstance(asked, Condition):
            known = self.sight.is_true(asked) if asked.sort == "flag" else self.sight.has_value(asked)
            if known.yes != ~known.no:
                return
            asked = known.yes
        self.meanings[asked] = {_YES: asked, _NO: ~asked}
        answer = _Answer(_YES if asked.holds(self.calculation.typed) else _NO, len(self.asked), rules is not None)
        if asked not in self.answers or not self.answers[asked].reaches_far:
            self.answers[asked] = answer

    def _facts_of(self, event: Demand | Variable | Table | Gap) -> Iterator[_Fact]:
        if isinstance(event, Table):
            yield _Fact(cell := Cell(event.name, "", whole=True), "asked")
            yield _Fact(cell, "needed", NEVER if event.optional else ALWAYS)
        elif isinstance(event, Variable) and event.rules:
            yield _Fact(cell := cell_of(event), "asked")
            if not event.rules.optional:
                yield _Fact(cell, "needed", self.sight.has_default(event).no)
        elif isinstance(event, Demand):
            yield from _cures(event.at, self.sight.is_true(event.broken).yes)
        elif isinstance(event, Gap):
            may_be_open = ~self.sight.is_true(event.flag if event.rows is None else event.rows).no
            for need in event.needs:
                if isinstance(need, str):
                    yield _Fact(Cell("", need), "wanted", may_be_open)
                elif self.sight.is_typed_here(need):
                    yield _Fact(cell_of(need), "wanted", may_be_open & self.sight.has_default(need).no)

    def uses(self) -> Iterator[tuple[Variable, Condition]]:
        for watched in self.calculation.watched:
            yield from self.sight.uses(watched)
        for each in self.calculation.variables():
            if each.formula is not None and not each.key.startswith(("warning.", "refusal.", "note.")):
                applies = ALWAYS if each.when is None else ~self.sight.by_options(each.when).no
                yield from self.sight.uses(each.formula, applies)
                yield from () if each.when is None else self.sight.uses(each.when, applies)


def _cures(at: Cell, broken: Condition) -> Iterator[_Fact]:
    """The cells to fill in, so that a demand is met: first the one that its refusal names."""
    for cell in sorted(broken.cells | {at}, key=lambda cell: (cell != at, cell)):
        without, with_it = broken.supposing(cell, EMPTY), broken.supposing(cell, FILLED)
        needed = without & ~with_it
        if needed != NEVER and not _is_choice_in(broken, cell) and not (cell.whole and cell.key):
            yield _Fact(cell, "needed", needed)
            broken &= ~(needed & has(cell, EMPTY))


def _is_choice_in(condition: Condition, cell: Cell) -> bool:
    return any(way.get(cell, EMPTY) not in (EMPTY, FILLED) for each in (condition, ~condition) for way in each.ways())


class _Paths:
    def __init__(self, specimens: Sequence[_Specimen]) -> None:
        self._specimens = specimens
        self._meanings: dict[_Question, dict[str, Condition]] = {}
        for question in {question for each in specimens for question in each.answers}:
            having = [each for each in specimens if question in each.answers]
            meanings, seen = (
                dict(having[0].meanings[question]),
                Counter(each.answers[question].given for each in having),
            )
            if isinstance(question, Cell):
                blank = replace(having[0].calculation.typed, rows={}, tables={})
                usual = next((each for each in seen if meanings[each].holds(blank)), seen.most_common(1)[0][0])
                meanings[usual] |= either(*(meanings[each] for each in meanings if each not in seen))
            self._meanings[question] = meanings

    def leading_to(self, fact: _Fact) -> Condition | None:
        """Nothing, if no fork tells the specimens that have the fact from the others."""
        having = [each.facts[fact] for each in self._specimens if fact in each.facts]
        others = [each for each in self._specimens if fact not in each.facts]
        if fact.cell.table and not fact.cell.whole:  # a table with no rows says nothing about its columns
            others = [each for each in others if getattr(each.calculation.tables.get(fact.cell.table), "size", 1)]
        together = self._parting(having, others)
        if together is not None:
            return together
        apart = [self._parting([place], others) for place in having]
        found = [each for each in apart if each is not None]
        return either(*found) if len(found) == len(apart) or (found and fact.what != "asked") else None

    def _parting(self, having: list[_Place], others: list[_Specimen]) -> Condition | None:
        shared = [question for question in having[0].answers if all(question in each.answers for each in having)]
        ours = {question: {each.answers[question].given for each in having} for question in shared}
        parting = []
        for other in others:
            differing = [each for each in ours if each in other.answers and other.answers[each].given not in ours[each]]
            parting.append(_likeliest_first(differing, having[0], other))
        if not all(parting):
            return None
        deciding: list[_Question] = []
        for questions in sorted(parting, key=len):
            if not any(each in deciding for each in questions):
                deciding.append(questions[0])
        return every(*(either(*(self._meanings[each][answer] for answer in ours[each])) for each in deciding))


def _likeliest_first(questions: list[_Question], place: _Place, other: _Specimen) -> list[_Question]:
    def is_near(question: _Question) -> bool:
        own = {cell.table for cell in question.cells if not cell.key} if isinstance(question, Condition) else ()
        return not any(
            cell in other.asked and cell.table not in own for cell in place.asked[place.answers[question].position :]
        )

    possible = [each for each in reversed(questions) if is_near(each) or place.answers[each].reaches_far]
    return sorted(possible, key=lambda each: (not is_near(each), -place.answers[each].position))


def needs_of(calculations: Sequence[Calculation]) -> Needs:
    specimens = [_Specimen(each) for each in calculations]
    found = _conditions(specimens)
    live: dict[Cell, Condition] = {}
    for variable, where in {use for each in specimens for use in each.uses()}:
        live[cell_of(variable)] = live.get(cell_of(variable), NEVER) | _seen_from(cell_of(variable), where)
    inputs = {cell_of(value): value for each in calculations for value in each.variables() if value.rules}
    options = {cell: value.rules.options for cell, value in inputs.items() if value.rules and value.rules.options}
    needs: dict[Cell, Need] = {}
    for cell in {cell: None for each in specimens for cell in each.asked}:
        sure, likely, wanted = (_supposing(cell, found[cell, what], EMPTY) for what in ("needed", "likely", "wanted"))
        for earlier in sorted(sure.cells & needs.keys() - options.keys()):
            # Of two cells that can stand in for each other, the form asks only for the first.
            sure &= sure.supposing(earlier, FILLED) | ~_seen_from(cell, needs[earlier].needed.supposing(cell, EMPTY))
        used = _supposing(cell, found[cell, "asked"] & live.get(cell, ALWAYS), FILLED) | sure
        needed, wanted = sure | (likely & used), wanted & used
        needs[cell] = Need(needed.among(options), sure.among(options), wanted.among(options), used.among(options))
        if cell.whole:
            least = max(each.tables[cell.table].least_rows for each in calculations if cell.table in each.tables)
            needs[cell] = replace(needs[cell], least_rows=max(least, 1))
    return Needs(_with_groups(needs, inputs))


def _conditions(specimens: list[_Specimen]) -> dict[tuple[Cell, str], Condition]:
    """When each cell is asked for, needed and wanted."""
    paths = _Paths(specimens)
    tables = {Cell("", cell.table): cell for each in specimens for cell in each.asked if cell.whole}
    declared: dict[tuple[Cell, Sense], Condition] = {}
    for at, what, when in (each for specimen in specimens for each in specimen.declared):
        declared[tables.get(at, at), what] = when | declared.get((tables.get(at, at), what), NEVER)
    found: dict[tuple[Cell, str], Condition] = defaultdict(lambda: NEVER)
    for fact in {fact: None for each in specimens for fact in each.facts}:
        cell = tables.get(fact.cell, fact.cell)
        path = declared.get((cell, "asked")) or paths.leading_to(fact)
        if (cell, fact.what) not in declared:
            found[cell, fact.what] |= fact.where & (path or (ALWAYS if fact.what == "asked" else NEVER))
    found |= {(cell, what): when for (cell, what), when in declared.items() if what != "needed"}
    for (cell, what), when in declared.items():
        if what == "needed":
            found[cell, what] = when & _supposing(cell, found[cell, "asked"], FILLED)
    return found


def _seen_from(cell: Cell, condition: Condition) -> Condition:
    """Only a column can ask about its own row."""
    in_rows = {each.table for each in condition.cells if each.table and not each.whole}
    return condition if in_rows <= {"" if cell.whole else cell.table} else condition.in_some_row()


def _supposing(cell: Cell, condition: Condition, content: str) -> Condition:
    condition = _seen_from(cell, condition).supposing(cell, content)
    if cell.table and not cell.whole:
        condition = condition.supposing(Cell(cell.table, "", whole=True), FILLED)
    if cell.table and content == FILLED:
        for whole in (each for each in condition.cells if each.table == cell.table and each.whole):
            if cell.whole or whole.key == cell.key:
                condition |= condition.supposing(whole, FILLED)
    return condition


def _with_groups(needs: dict[Cell, Need], inputs: dict[Cell, Variable]) -> dict[Cell, Need]:
    """A cell can take the place of another, if filling it in only ever makes that one less needed."""
    likely = (when for each in inputs.values() if each.rules for _, when in each.rules.likely)
    changing_the_task = {cell for when in likely for cell in when.cells}
    for cell, need in list(needs.items()):
        for other in sorted(need.needed.cells & needs.keys() - changing_the_task):
            without, with_it = need.needed.supposing(other, EMPTY), need.needed.supposing(other, FILLED)
            is_setting = other in inputs and _is_setting(inputs[other])
            if with_it & ~without == NEVER and not is_setting:
                needs[cell] = replace(needs[cell], instead=_adding(needs[cell], other), is_usual=True)
                needs[other] = replace(needs[other], instead=_adding(needs[other], cell))
    return needs


def _is_setting(variable: Variable) -> bool:
    rules = variable.rules
    return bool(rules and rules.options and (variable.formula is not None or rules.likely))


def _adding(need: Need, cell: Cell) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*need.instead, cell.key or cell.table]))
