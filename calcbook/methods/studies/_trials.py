"""Running calculations again with changes. What goes in and comes out is plain data, fit for any executor."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from calcbook.core import Calculation, Chart, Variable
from calcbook.core.arithmetic import has_value
from calcbook.core.errors import InputError, Problem
from calcbook.core.expressions import Wording
from calcbook.core.figures import Figure, told_apart
from calcbook.core.project import Project
from calcbook.core.units import Unit
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.methods.studies._changes import Change, Override, is_left_out
from calcbook.methods.studies._plain import frozen, plain_chart
from calcbook.methods.studies._reuse import Memory
from calcbook.methods.supply.pipeline.route import SurgeLoads


@dataclass(frozen=True)
class Case:
    name: str
    changes: tuple[Change, ...] = ()
    counts: bool = True
    """False where it is shown only for comparison."""


@dataclass(frozen=True)
class Study:
    subjects: tuple[Calculation, ...]
    cases: tuple[Case, ...]
    passes_as_typed: bool
    """With no input varied, in every case that counts."""
    loads: SurgeLoads | None = None


@dataclass(frozen=True)
class Verdict:
    tab: str
    key: str
    description: str
    advice: Message = field(compare=False)
    passed: bool
    numerical: bool = False
    is_finished: bool = True
    comparison: str = ""
    value: float | None = None
    limit: float | None = None
    margin: float | None = None
    unit: Unit | None = None
    has_ratio: bool = False
    row: str = ""

    def statement(self) -> Message:
        about = Message(self.description)
        if self.value is None or self.limit is None or self.unit is None:
            return Message("“{check}”", check=about)
        value, limit = told_apart(Figure(self.value, self.unit), Figure(self.limit, self.unit))
        return Message("“{check}”, with {value} against a limit of {limit}", check=about, value=value, limit=limit)


@dataclass(frozen=True)
class Unmade:
    description: str
    needs: tuple[str, ...]
    reason: Message


@dataclass(frozen=True)
class Headline:
    tab: str
    key: str
    symbol: str
    description: str
    unit: Unit
    decimals: int | None
    value: float | str
    to_buy: bool = False


@dataclass(frozen=True)
class Outcome:
    verdicts: dict[tuple[str, str], Verdict] = field(default_factory=dict)
    """By tab and key, like the headlines. Checks that do not apply are absent."""
    headlines: dict[tuple[str, str], Headline] = field(default_factory=dict)
    charts: list[tuple[str, Chart]] = field(default_factory=list)
    warnings: list[tuple[str, Message]] = field(default_factory=list)
    unmade: dict[tuple[str, str], Unmade] = field(default_factory=dict)
    failures_elsewhere: list[Verdict] = field(default_factory=list)
    """On the sheets that the subjects take values from."""
    main_charts: frozenset[tuple[str, str]] = frozenset()
    """By tab and title."""
    loads: SurgeLoads | None = None
    """Where the subjects simulate a pipeline."""
    problems: list[Problem] = field(default_factory=list)
    """Why the input was refused, in which case there is nothing else."""
    accuracy: float = 0.0


def design_loads(cases: Sequence[Case], outcomes: Sequence[Outcome]) -> SurgeLoads | None:
    return SurgeLoads.over(outcome.loads for case, outcome in zip(cases, outcomes, strict=True) if case.counts)


def run_case(project: Project, tabs: Sequence[str], memory: Memory, changes: Sequence[Change]) -> Outcome:
    try:
        calculations = memory.calculate(project, tabs, changes)
    except InputError as error:
        return Outcome(problems=[Problem(p.place, frozen(p.fault), frozen(p.remedy)) for p in error.problems])
    if idle := [problem for change in changes if (problem := _if_idle(change, changes, calculations))]:
        return Outcome(problems=idle)
    subjects = [calculations[tab] for tab in tabs]
    return Outcome(
        {(each.tab, check.key): _verdict(each.tab, check) for each in subjects for check in each.checks},
        {
            (each.tab, key): _headline(value)
            for each in subjects
            for key, value in each.values.items()
            if (value.headline or value.compared) and has_value(value.stored)
        },
        [(each.tab, plain_chart(chart)) for each in subjects for chart in each.all_of(Chart)],
        [(tab, frozen(warning)) for tab, each in calculations.items() for warning in each.warnings],
        {(each.tab, check.key): _unmade(check) for each in subjects for check in each.unmade},
        [
            _verdict(tab, check)
            for tab, each in calculations.items()
            for check in each.checks
            if tab not in tabs and not check.passed
        ],
        frozenset(
            (each.tab, str(part.title)) for each in subjects for part in each.main_parts if isinstance(part, Chart)
        ),
        SurgeLoads.over(getattr(each.model, "loads", None) for each in subjects),
        accuracy=max(each.accuracy for each in calculations.values()),
    )


def _if_idle(change: Change, changes: Sequence[Change], calculations: dict[str, Calculation]) -> Problem | None:
    """A change that cannot act would give a case its name but not its load."""
    tab, place = change.tab, change.place
    if tab not in calculations:
        fault = Message("Nothing that is studied here depends on “{tab}”.", tab=tab)
        return Problem(
            place, fault, Message("Choose an input of the subject, or of a sheet from which the subject takes values.")
        )
    if not isinstance(change, Override) or change.entry.is_empty:
        return None
    link, calculation = change.target, calculations[tab]
    if link.table is None:
        variable = calculation.values.get(link.key)
    elif is_left_out(link, changes):
        return None
    else:
        variable = calculation.tables[link.table].columns.get(link.key) if link.table in calculation.tables else None
    if variable is not None and variable.role == "input":
        return None
    fault = Message("With these choices “{tab}” does not use {key}.", tab=tab, key=link.key)
    return Problem(place, fault, Message("Choose another input, or change the option that this input belongs to."))


def _verdict(tab: str, check: Check) -> Verdict:
    advice = frozen(Message("{advice}", advice=check.advice()))
    verdict = Verdict(tab, check.key, check.description, advice, check.passed, check.numerical, check.is_finished)
    if check.worst_row is not None:
        verdict = replace(verdict, row=check.worst_row.stored)
    if check.value is None or check.limit is None:
        return verdict
    return replace(
        verdict, comparison=check.comparison, value=float(check.value.stored), limit=float(check.limit.stored),
        margin=check.margin if check.is_finished else None, unit=check.value.unit,
        has_ratio=check.utilisation is not None,
    )  # fmt: skip


def _unmade(check: Check) -> Unmade:
    return Unmade(
        check.description, tuple(check.needs), frozen(Message("{reason}", reason=check.why_unmade(with_needs=False)))
    )


def _headline(value: Variable) -> Headline:
    stored = value.stored if value.sort == "text" else float(value.stored)
    if value.sort == "flag":
        stored = Wording("yes") if stored else Wording("no")
    return Headline(
        value.tab, value.key, value.symbol, value.description, value.unit, value.decimals, stored, value.to_buy
    )
