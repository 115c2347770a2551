"""One run of a project: each calculation once, in the order that its links ask for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TypeAlias

from calcbook.core import registry
from calcbook.core.authored import Authored
from calcbook.core.cache import remembered
from calcbook.core.citations import notices_on_citations
from calcbook.core.cures import add_cures
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.errors import Abandoned, InputError, NotYet, Place, Problem, Unreadable, suggest
from calcbook.core.leftovers import settle
from calcbook.core.links import Links
from calcbook.core.names import no_such_tab
from calcbook.core.one_round import likely_missing, report_missing, report_unknown_names, without_echoes
from calcbook.core.outline import Definition, Outline, definition_from, without_formulas
from calcbook.core.project import Project, TypedSheet
from calcbook.core.project_needs import needs_on
from calcbook.core.registry import Kind, all_kinds, find_kind
from calcbook.core.results import Calculation, Results
from calcbook.core.sheet import Sheet
from calcbook.core.spreadsheet.bystanders import refresh_bystanders
from calcbook.core.system import add_chapter_schemes
from calcbook.core.unmade import declare_skipped, watch_forks, watch_limits
from calcbook.core.variables import Variable
from calcbook.core.waiting import Waiting
from calcbook.messages import Message

Progress: TypeAlias = Callable[[str, float], None]
"""Told what is being done, and the share of it that is finished."""


class Run:
    def __init__(
        self,
        project: Project,
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
        trusted: bool = False,
        outlining: bool = False,
        known: Mapping[str, Calculation] | None = None,
    ) -> None:
        """A `trusted` project is our own, so keys that its calculations do not use are not looked into.

        The `known` calculations, by tab, come from an earlier run and are not made again.
        """
        self.project = project
        self.executor = executor
        self.progress: Progress = progress or (lambda task, share: None)
        self.trusted = trusted
        self.outlining = outlining
        self.links, self.authored, self.waiting = Links(self), Authored(self), Waiting(self)
        self._known = set(known or {})
        self.is_rehearsal = False
        self.rehearsed: dict[str, object] = {}
        """By tab, what each sheet that has revised the project found in its rehearsal."""
        self.problems: list[Problem] = list(project.problems)
        self.failed: set[str] = set()
        self._stopped: set[str] = set()
        """The failed tabs that were not calculated to their end."""
        self._excused: list[Exception] = []
        """What kinds have raised while they went on with refused cells."""
        self._calculations: dict[str, Calculation] = dict(known or {})
        self._under_way: list[str] = []
        self._paused: dict[str, Iterator[str]] = {}
        self._stages: dict[str, list[str]] = {}
        """Those that each unfinished tab has reached."""
        self._in_step: set[str] = set()
        """Unfinished tabs that have asked for a stage of another, or have been asked for one."""
        self._first: set[str] = set()
        """Tabs that compare themselves with a sheet that links to them, and so must begin before it."""
        self._blocked: set[str] = set()
        """Tabs whose source was waiting for them. Begun first, they make an input wait, which can be guessed."""

    def results(self, only: str | None = None) -> Results:
        """Calculate every sheet, or `only` one and those that it needs. Raises `InputError` with every fault."""
        if not self.trusted:
            self._take_revisions()
        wanted = [each for each in self.project.sheets if only is None or each is self.project.sheet(only)]
        while True:
            first = set(self._first)
            for sheet in [*(each for each in self.project.sheets if each.tab in first), *wanted]:
                self._calculate(sheet)
            self.bind()
            self._first |= self._blocked
            began_late = self._first - first
            is_worth_redoing = began_late & self._blocked if self.problems else began_late
            if not self.waiting.needs_another_pass() and not is_worth_redoing:
                break
            self._forget(self.waiting.tabs | began_late)
        if self.problems:
            self.problems += [] if self.trusted else list(likely_missing(self._stopped, self))
            raise InputError(sorted(without_echoes(self.problems), key=self._reading_order))
        if self._excused:
            raise self._excused[0]  # No refusal is left to explain it, and its sheet is only half calculated.
        tabs = (sheet.tab for sheet in self.project.sheets if sheet.tab in self._calculations)
        results = Results(self.project, {tab: self._calculations[tab] for tab in tabs})
        if not self.trusted:
            refresh_bystanders(results, outline_of)
            add_cures(results, calculate_tab)
            add_chapter_schemes(results)
            results.run_notices += notices_on_citations(results)
        return results

    def _take_revisions(self) -> None:
        for tab in [typed.tab for typed in self.project.sheets if (kind := find_kind(typed.kind)) and kind.revises]:
            rehearsal = Run(self.project, executor=self.executor, progress=self.progress, trusted=True)
            rehearsal.is_rehearsal = True
            with suppress(InputError):  # the run itself meets the same faults, and reports them with all others
                rehearsal.results(only=tab)
                self.project, self.rehearsed = rehearsal.project, self.rehearsed | rehearsal.rehearsed
                self.authored = Authored(self)

    def outline_of(self, kind: Kind) -> Outline:
        """For the parts of a run, which cannot import this module: an outline is itself made by runs."""
        return outline_of(kind)

    def outline_in(self, typed: TypedSheet) -> Outline:
        return outline_in(self.project, typed)

    def bind(self) -> None:
        """Tell each input the typed inputs that it rests on. Their sheets are calculated now, if they were not."""
        while not (self.links.is_bound and self.authored.is_bound):
            self.links.bind_typed_inputs()
            self.authored.bind()

    def again(self, project: Project, tab: str) -> Calculation | None:
        """A tab that is under way, as `project` has it. The finished ones cannot rest on it, and are kept."""
        known = {name: each for name, each in self._calculations.items() if self.is_finished(name)}
        run = Run(project, executor=self.executor, trusted=True, known=known)
        try:
            return run.results(only=tab).calculations[tab]
        except InputError:
            return None

    def begin_with(self, tab: str) -> None:
        """Calculate that tab again, before the sheets that now wait for it."""
        self._first.add(tab)

    def refuse(self, variable: Variable, problem: Problem | None = None) -> None:
        variable.refused = True
        if problem is not None and any(entry.place == problem.place for entry in variable.entries):
            problem = replace(problem, about=variable.named) if variable.role == "input" else problem
        self.record(variable.tab, problem)

    def record(self, tab: str, problem: Problem | None = None) -> None:
        """Without a problem of its own, the tab fails for one that is recorded elsewhere."""
        self.failed.add(tab)
        if problem is not None:
            self.problems.append(problem)

    def is_finished(self, tab: str) -> bool:
        return tab in self._calculations and tab not in self._stages

    def calculated(self, tab: str) -> Calculation | None:
        return self._calculations.get(tab)

    def started(self, tab: str) -> Calculation:
        """The calculation of a tab, which is only partly there if it is waiting for the one that asks."""
        sheet = self._typed(tab)
        if sheet.tab not in self._paused or self._in_step.isdisjoint(self._under_way):
            self._calculate(sheet)
        if sheet.tab not in self._calculations:
            raise Abandoned
        return self._calculations[sheet.tab]

    def at_stage(self, tab: str, stage: str) -> Calculation:
        """A tab as far as a stage that its kind yields. The rest of it may then rest on the tab that asks."""
        sheet = self._typed(tab)
        self._in_step |= {each for each in (sheet.tab, self._under_way[-1]) if not self.is_finished(each)}
        self._calculate(sheet, stage)
        if stage in self._stages.get(sheet.tab, ()) and sheet.tab not in self.failed:
            return self._calculations[sheet.tab]
        if sheet.tab in self.failed and sheet.tab in self._under_way:
            raise Abandoned  # It waits for the tab that asks, as it should, so this is no circular reference.
        return self.finished(tab)

    def finished(self, tab: str, *, may_wait: bool = False) -> Calculation:
        calculation = self.started(tab)
        if calculation.tab in self._paused and may_wait:
            raise _circle([self._under_way[-1], calculation.tab, self._under_way[-1]])
        self._calculate(self._typed(tab))
        if calculation.tab in self._under_way:
            if not may_wait and calculation.tab != self._under_way[-1]:
                self._blocked.add(self._under_way[-1])
            raise _circle([*self._under_way[self._under_way.index(calculation.tab) :], calculation.tab])
        if calculation.tab in self.failed:
            raise Abandoned
        return calculation

    def wait_for(self, tab: str) -> None:
        """As `finished`, for an input, which can start from a guess: it raises `NotYet` in place of a refusal."""
        try:
            self.finished(tab, may_wait=True)
        except Unreadable as circle:
            raise NotYet(circle) from None

    def _forget(self, guessed: set[str]) -> None:
        """Those calculations, and all that rest on them, are to be made again."""
        stale = guessed | self.failed | (self._calculations.keys() - self._known if self.problems else set())
        while more := {tab for tab, each in self._calculations.items() if stale & {*each.tabs_used}} - stale:
            stale |= more
        self._calculations = {tab: each for tab, each in self._calculations.items() if tab not in stale}
        self.problems, self.failed, self._stopped, self._excused = list(self.project.problems), set(), set(), []
        self.authored = Authored(self)

    def _typed(self, tab: str) -> TypedSheet:
        sheet = self.project.sheet(tab)
        if sheet is None:
            raise no_such_tab(tab, self.project)
        if sheet.skipped:
            raise Unreadable(Message("“{tab}” is not filled in.", tab=sheet.tab), Message("Fill it in."))
        return sheet

    def _calculate(self, typed: TypedSheet, stage: str | None = None) -> None:
        tab = typed.tab
        if tab not in self._calculations and tab not in self.failed:
            self._begin(typed)
        if tab not in self._paused or stage in self._stages[tab]:
            return
        work = self._paused.pop(tab)
        self._under_way.append(tab)
        for reached in work:
            self._stages[tab].append(reached)
            if reached == stage:
                self._paused[tab] = work
                break
        else:
            del self._stages[tab]
            self._in_step.discard(tab)
        self._under_way.pop()
        while self._paused and not self._under_way:
            self._calculate(self._calculations[next(iter(self._paused))].typed)

    def _begin(self, typed: TypedSheet) -> None:
        kind = find_kind(typed.skipped.kind if typed.skipped else typed.kind)
        if kind is None:
            fault = Message("“{kind}” is not a kind of calculation.", kind=typed.kind)
            self.record(typed.tab, Problem(typed.kind_place, fault, suggest(typed.kind, (k.name for k in all_kinds()))))
            return
        calculation = self._calculations[typed.tab] = Calculation(typed.tab, kind, typed)
        self._paused[typed.tab], self._stages[typed.tab] = self._work(calculation), []

    def _work(self, calculation: Calculation) -> Iterator[str]:
        if skipped := calculation.typed.skipped:
            declare_skipped(calculation, self, skipped.reason)
            return
        try:
            yield from calculation.kind.define(Sheet(calculation, self)) or ()
        except Abandoned:
            self.record(calculation.tab)
            self._stopped.add(calculation.tab)
        except Exception as error:
            # The kind has said that it cannot go on from there, and the sheet is refused in any case.
            if not calculation.is_past_a_stop:
                raise
            self._excused.append(error)
            self._stopped.add(calculation.tab)
        if calculation.tab not in self.failed and not self.outlining:
            watch_limits(calculation, self)
            watch_forks(calculation)
        settle(calculation, self)
        if calculation.tab in self.failed and not self.trusted:
            report_missing(calculation, self)
            report_unknown_names(calculation, self)

    def _reading_order(self, problem: Problem) -> tuple[int, bool, str, int, int, str]:
        tabs = [sheet.tab for sheet in self.project.sheets]
        place: Place = problem.place
        column = place.cell.rstrip("0123456789")
        row = int(place.cell[len(column) :] or 0) if place.cell[len(column) :].isdigit() else 0
        tab = self.project.calculation_tab(place.tab)
        return tabs.index(tab) if tab in tabs else -1, tab != place.tab, place.tab, row, len(column), column


def _circle(tabs: list[str]) -> Unreadable:
    fault = Message("The links form a circular reference: {circle}.", circle=" → ".join(tabs))
    return Unreadable(fault, Message("Type a number in place of one of these links."))


def calculate_tab(project: Project, tab: str) -> Calculation:
    """One calculation of a project that has been run before, perhaps with inputs replaced since."""
    run = Run(project, trusted=True)
    run.results(only=tab)
    return run.finished(tab)


def outline_in(project: Project, typed: TypedSheet) -> Outline:
    """The outline of a sheet's kind, with what that sheet needs among the others of its project."""
    kind = find_kind(typed.skipped.kind if typed.skipped else typed.kind)
    return replace(outline_of(kind) if kind else Outline(), needs=needs_on(typed, project, outline_of))


@cache
def outline_of(kind: Kind) -> Outline:
    """Every run needs it, and calculating the specimens can take longer than the job, so it is kept on disk."""
    if registry.find_kind(kind.name) is not kind:
        return without_formulas(definition_of(kind).outline)
    return remembered(kind.name, lambda: without_formulas(definition_of(kind).outline))


@cache
def definition_of(kind: Kind) -> Definition:
    if kind.is_open:
        return Definition(Outline())
    runs = (Run(specimen_project(kind.name, inputs), trusted=True, outlining=True) for inputs in kind.specimens)
    return definition_from([run.results().calculations[SPECIMEN_TAB] for run in runs])
