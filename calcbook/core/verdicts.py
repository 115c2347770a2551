"""A check as it comes out: passed, failed with its advice, or not checked for what it lacks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.evaluation import value_of
from calcbook.core.expressions import Expr
from calcbook.core.figures import Figure, figure, told_apart
from calcbook.core.lookups import Item
from calcbook.core.remarks import Remark, RowNames
from calcbook.core.variables import Variable
from calcbook.messages import ENGLISH, Language, Message


@dataclass(eq=False)
class Gap:
    """One way in which a check can be left unmade."""

    flag: Variable
    """A single flag, which holds while the check is not made."""
    needs: tuple[Variable | str, ...]
    """The inputs to fill in. A text is the key of an input or a table that these choices did not ask for."""
    rows: Variable | None = None
    """Over a table: the column of flags."""
    reason: Message | None = None
    names: dict[str, Message] = field(default_factory=dict)
    """Of those texts: the description with the key."""

    @property
    def is_open(self) -> bool:
        return bool(self.flag.stored != 0)

    @property
    def open_rows(self) -> list[int]:
        return [] if self.rows is None else np.flatnonzero(self.rows.stored != 0).tolist()

    def missing(self) -> list[Variable | str]:
        def is_missing(need: Variable) -> bool:
            in_its_rows = self.rows is not None and need.table is self.rows.table
            return not np.all(has_value(need.stored[self.open_rows] if in_its_rows else need.stored))

        return [need for need in self.needs if isinstance(need, str) or is_missing(need)]


@dataclass(frozen=True)
class Cure:
    """A value of an input, in SI, with which a failed check passes."""

    variable: Variable
    value: float
    row: int | None = None
    said: Message | None = None
    """In the kind's own words, where the cure is more than this one value."""

    def message(self) -> Message:
        if self.said is not None:
            return self.said
        now = float(self.variable.at_row(self.row or 0))
        values: dict[str, object] = {
            "about": Message(self.variable.description),
            "value": Figure(self.value, self.variable.unit, exact=True),
            "now": figure(self.variable, self.row or 0),
        }
        if self.value > now:
            text = Message("Raise “{about}” from {now} to {value}", **values)
        else:
            text = Message("Lower “{about}” from {now} to {value}", **values)
        if self.row is None or self.variable.table is None:
            return text
        return Message("{about}, at {rows}", about=text, rows=RowNames(self.variable.table, [self.row]))


@dataclass(eq=False)
class Check:
    """A design check. Over a table it passes if every row does, and its figures are those of the worst row."""

    key: str
    description: str
    condition: Expr
    outcome: Variable
    """A single flag, with no value where the check does not apply or is not made."""
    comparison: str = ""
    """`<`, `<=`, `>` or `>=` between `value` and `limit`; empty for any other condition, which has neither."""
    value: Variable | None = None
    limit: Variable | None = None
    utilisation: Variable | None = None
    """Up to 1 where it passes. No value where a ratio has no meaning, as for levels."""
    rows: Variable | None = None
    """Over a table: the column of flags."""
    worst_row: Variable | None = None
    """Over a table: the name of the worst row."""
    rank: Variable | None = None
    """Over a table: the column that is least in the worst row."""
    remedy: str = ""
    """In general words. Advice with a figure takes its place."""
    numerical: bool = False
    """A test of the solver itself. It is not counted among the design checks, and still fails the run."""
    finished: Expr | None = None
    """Where this does not hold, the calculation ended too soon, and the check fails whatever its figures."""
    gaps: list[Gap] = field(default_factory=list)
    optional_inputs: list[Variable] = field(default_factory=list)
    is_placeholder: bool = False
    """It has no condition, and only says what is not checked."""
    advices: list[Remark] = field(default_factory=list)
    curable_by: tuple[Variable | Item, ...] = ()
    cures: list[Cure] = field(default_factory=list)
    repeats: Check | None = None
    """In a study: the check of its subject that fails with the same figure, or is not made either."""

    @property
    def is_repeat(self) -> bool:
        """It says nothing new, so a list or a count of the whole project leaves it out."""
        return self.repeats is not None

    @property
    def applies(self) -> bool:
        """It is made, at least in some rows."""
        return not np.isnan(self.outcome.stored)

    @property
    def passed(self) -> bool:
        return bool(self.outcome.stored != 0)

    @property
    def is_passed_test(self) -> bool:
        """A test of the solver that passes says nothing about the design."""
        return self.numerical and self.passed

    @property
    def is_unmade(self) -> bool:
        """It is "not checked", at least in some rows."""
        return any(gap.is_open for gap in self.gaps)

    @property
    def is_always_made(self) -> bool:
        flags = self.outcome if self.rows is None else self.rows
        return flags.when is None and self.applies

    @property
    def is_finished(self) -> bool:
        if self.finished is None or not self.applies:
            return True
        unfinished = value_of(self.finished) == 0
        return not np.any(unfinished if self.rows is None else unfinished & (self.rows.stored == 0))

    @property
    def margin(self) -> float | None:
        """How far the value is inside its limit, in SI; negative outside."""
        if self.value is None or self.limit is None or not self.applies:
            return None
        return float(self.limit.stored - self.value.stored) * (1 if self.comparison[0] == "<" else -1)

    @property
    def worst_position(self) -> int:
        if self.rank is not None and self.applies:
            return int(np.nanargmin(self.rank.stored))
        failing = self.failing_rows
        return failing.rows[0] if failing is not None and failing.rows else 0

    def statement(self) -> Message:
        """The check in one sentence, with its figures."""
        about, rows = Message(self.description), self.failing_rows
        if self.value is not None and self.limit is not None:
            text = Message("{about}: {value} against a limit of {limit}")
            value, limit = told_apart(figure(self.value), figure(self.limit))
            about = Message(text.text, about=about, value=value, limit=limit)
        return Message("{about}, at {rows}", about=about, rows=rows) if rows is not None and rows.rows else about

    def advice(self, *, is_cure_named: bool = True) -> Sentences:
        """What to do about a failure: with figures where they are known, or else in general words.

        Under a heading that says so, a cure need not be named as one.
        """
        if self.passed:
            return Sentences([])
        row = self.worst_position
        said = next(([each.message(row)] for each in self.advices if each.can_be_said(row)), [])
        if not self.is_finished:
            return Sentences(
                [
                    Message(
                        "The calculation ended before the extreme value was reached, so the figure proves nothing."
                    ),
                    *said,
                ]
            )
        first = Message("Cure: {cure}.") if is_cure_named else Message("{cure}.")
        for cure in self.cures:
            lead = Message("Another cure: {cure}.") if said else first
            said.append(Message(lead.text, cure=cure.message()))
        return Sentences(said or [Message(self.remedy)] * bool(self.remedy))

    @property
    def needs(self) -> list[str]:
        """The keys to fill in for it to be made."""
        missing = (need for gap in self.gaps if gap.is_open for need in gap.missing())
        return list(dict.fromkeys(need if isinstance(need, str) else need.key for need in missing))

    def why_unmade(self, *, with_needs: bool = True) -> Sentences:
        said = [gap.reason for gap in self.gaps if gap.is_open and gap.reason is not None]
        if (rows := self.unmade_rows) is not None:
            said.insert(0, Message("Not checked at {rows}.", rows=rows))
        if self.needs:
            said += [Message("Give {names}.", names=self._named_needs())] * with_needs
        elif not any(gap.is_open and gap.reason for gap in self.gaps):
            said.append(Message("A figure that the check needs has no value."))
        return Sentences(said)

    def _named_needs(self) -> Message | str:
        names: dict[str, Message | str] = {}
        for gap in (gap for gap in self.gaps if gap.is_open):
            for need in gap.missing():
                names |= {need: gap.names.get(need, need)} if isinstance(need, str) else {need.key: need.named}
        return reduce(lambda first, then: Message("{first}, {then}", first=first, then=then), names.values())

    @property
    def failing_rows(self) -> RowNames | None:
        if self.rows is None or self.rows.table is None:
            return None
        return RowNames(self.rows.table, np.flatnonzero(self.rows.stored == 0).tolist())

    @property
    def unmade_rows(self) -> RowNames | None:
        gap = next((gap for gap in self.gaps if gap.is_open and gap.rows is not None), None)
        if gap is None or gap.rows is None or gap.rows.table is None:
            return None
        alike = (each for each in self.gaps if each.rows is not None and each.rows.table is gap.rows.table)
        return RowNames(gap.rows.table, sorted({row for each in alike for row in each.open_rows}))


@dataclass(frozen=True)
class Sentences:
    messages: list[Message]

    def in_language(self, language: Language) -> str:
        return " ".join(filter(None, (language(message).strip() for message in self.messages)))

    def __str__(self) -> str:
        return self.in_language(ENGLISH)


@dataclass(frozen=True)
class Tally:
    """How some checks stand. Each counts once, and as failed rather than as not checked."""

    passed: int = 0
    failed: int = 0
    unmade: int = 0
    solver_failed: int = 0

    @classmethod
    def of(cls, checks: Iterable[Check]) -> Tally:
        every = list(checks)
        checks = [check for check in every if check.repeats not in every]
        design = [check for check in checks if not check.numerical]
        return cls(
            sum(check.applies and check.passed and not check.is_unmade for check in design),
            sum(not check.passed for check in design),
            sum(check.is_unmade and check.passed for check in checks),
            sum(not check.passed for check in checks if check.numerical),
        )

    @property
    def count(self) -> int:
        return self.passed + self.failed + self.unmade

    def objection(self, language: Language) -> str:
        """The verdict on a whole design in words, unless it is an all-clear."""
        if self.failed:
            return language("The design does not pass, and must be changed before it is built.")
        if self.solver_failed:
            return language("The calculation fails its own tests, so its results must not be used.")
        return language("The design is not checked in full.") if self.unmade else ""
