"""Cases side by side: their main results, their checks with the governing case, and their charts overlaid."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from calcbook.core import Calculation, Check, Rows, Sheet, Variable, given
from calcbook.core.expressions import Wording, alike
from calcbook.core.phrases import Phrase
from calcbook.core.units import Unit, unit_named
from calcbook.messages import Message
from calcbook.methods.studies._overlay import MOST_CASES, overlaid
from calcbook.methods.studies._trials import Case, Outcome, Verdict

CHART_CHOICES = ("main", "all", "none")
Key = tuple[str, str]
_T = TypeVar("_T")


def unit_name(unit: Unit) -> str:
    """The name by which a method can ask for `unit`; failing that, for its SI unit."""
    return unit.name if not unit.offset and unit_named(unit.name) == unit else unit.si.name


def difference_name(unit: Unit) -> str:
    """The unit of a difference between two values in `unit`."""
    name = unit_name(unit)
    return "K" if name == "°C" else re.sub(r"\([ag]\)", "", name)


def verdict_word(passed: bool, *, is_whole: bool = True) -> Wording:
    if passed and not is_whole:
        return Wording("not checked")
    return Wording("passes") if passed else Wording("fails")


def first_of_each(mappings: Sequence[dict[Key, _T]]) -> dict[Key, _T]:
    merged: dict[Key, _T] = {}
    for mapping in mappings:
        merged |= {key: item for key, item in mapping.items() if key not in merged}
    return merged


@dataclass(frozen=True)
class Comparison:
    sheet: Sheet
    subjects: Sequence[Calculation]
    cases: Sequence[Case]
    outcomes: Sequence[Outcome]

    @property
    def tabs(self) -> list[str]:
        return [each.tab for each in self.subjects]

    def name_of(self, key: Key) -> str:
        """A key of the first subject stays as it is. Those of the others are numbered."""
        position = self.tabs.index(key[0])
        return f"{key[1]}_{position + 1}" if position else key[1]

    def tabulate_results(self, title: str) -> None:
        rows = self._table("results", title)
        for key, first in first_of_each([outcome.headlines for outcome in self.outcomes]).items():
            values = [each.headlines[key].value if key in each.headlines else None for each in self.outcomes]
            name = self.name_of(key) if self.name_of(key) != "id" else "id_1"
            rows.solved(name, first.symbol, first.description, values, unit_name(first.unit), decimals=first.decimals)

    def judge(self) -> None:
        """Each check of the subjects becomes one here, over the cases that count: its worst row governs."""
        self.sheet.repeats_within(max((outcome.accuracy for outcome in self.outcomes), default=0.0))
        rows = self._table("checks", "Checked values in each case")
        counts = rows.solved(
            "case.counts", "", "The case counts", [float(case.counts) for case in self.cases], hidden=True
        )
        checks = first_of_each([outcome.verdicts for outcome in self.outcomes])
        for key, first in checks.items():
            check = self._check(rows, counts, key, first)
            if (row := self.governing(key)) is not None and str(advice := self.outcomes[row].verdicts[key].advice):
                rows.advise(check, "{advice}", advice=advice)
            if row is not None and not check.passed:
                check.repeats = self._same_failure(self.outcomes[row].verdicts[key])
        self.list_unmade()
        self._name_governing([key for key in checks if self.governing(key) is not None])

    def list_unmade(self) -> None:
        """What a subject could not check in a case that counts is not checked here either."""
        counted = [(case, each.unmade) for case, each in zip(self.cases, self.outcomes, strict=True) if case.counts]
        for key, first in first_of_each([unmade for _, unmade in counted]).items():
            names = ", ".join(case.name for case, unmade in counted if key in unmade)
            reason = Message("On “{tab}”, in {cases}. {reason}", tab=key[0], cases=names, reason=first.reason)
            check = self.sheet.not_checked(self.name_of(key), first.description, needs=first.needs, reason=reason)
            own = self._as_typed(key)
            if check.passed and own is not None and own.passed and own.is_unmade:
                check.repeats = own

    def _as_typed(self, key: Key) -> Check | None:
        subject = self.subjects[self.tabs.index(key[0])]
        return next((check for check in subject.all_of(Check) if check.key == key[1]), None)

    def _same_failure(self, worst: Verdict) -> Check | None:
        """The subject's own check, if no case makes it any worse."""
        own = self._as_typed((worst.tab, worst.key))
        if own is None or own.passed:
            return None
        if own.margin is None or worst.margin is None:
            return own
        return own if worst.margin >= own.margin - 1e-9 * abs(own.margin) else None

    def new_failures(self, as_typed: Iterable[Calculation]) -> list[tuple[Case, Verdict]]:
        """The checks that a case which counts makes fail on the sheets that the subjects take values from."""
        known = {(each.tab, check.key) for each in as_typed for check in each.checks if not check.passed}
        return [
            (case, verdict)
            for case, outcome in zip(self.cases, self.outcomes, strict=True)
            for verdict in outcome.failures_elsewhere
            if case.counts and (verdict.tab, verdict.key) not in known
        ]

    def state_sizes_to_buy(self) -> None:
        counted = [each.headlines for case, each in zip(self.cases, self.outcomes, strict=True) if case.counts]
        for key, first in first_of_each(counted).items():
            if first.to_buy:
                greatest = max(float(each[key].value) for each in counted if key in each)
                self.sheet.solved(
                    self.name_of(key), first.symbol, first.description, greatest, unit_name(first.unit),
                    method="The maximum of the design cases", to_buy=True, decimals=first.decimals,
                )  # fmt: skip

    def governing(self, key: Key) -> int | None:
        """The position of the case that counts and is nearest its limit, or furthest beyond it."""
        found = {
            row: each.verdicts[key]
            for row, each in enumerate(self.outcomes)
            if key in each.verdicts and self.cases[row].counts
        }
        return min(found, key=lambda row: _rank(found[row]), default=None)

    def repeat_warnings(self, as_typed: Iterable[Calculation], *, is_trial: bool = False) -> None:
        """Each warning once, with the cases that have it; but not one that the sheet itself shows.

        What holds only of cases for comparison is no warning on the design, and so is a note. So is what holds only
        of a trial, unless a subject fails as it is typed: the trial's value is then the one to adopt.
        """
        is_aside = is_trial and all(check.passed for each in self.subjects for check in each.checks)
        known = {(each.tab, str(warning)) for each in as_typed for warning in each.warnings}
        cases: dict[tuple[str, str], tuple[Message, list[Case]]] = {}
        for case, outcome in zip(self.cases, self.outcomes, strict=True):
            for tab, warning in outcome.warnings:
                cases.setdefault((tab, str(warning)), (warning, []))[1].append(case)
        for (tab, text), (warning, having) in cases.items():
            names = ", ".join(case.name for case in having)
            said = Message("“{tab}”, in {cases}: {warning}", tab=tab, cases=names, warning=warning)
            if names == tab:  # The only case is the sheet itself.
                said = Message("“{tab}”: {warning}", tab=tab, warning=warning)
            if (tab, text) in known or any(str(said) == other for _, other in known):
                continue
            if is_trial:
                said = Message("This applies to the value found, and not to the typed value. {warning}", warning=said)
            if not is_aside and any(case.counts for case in having):
                self.sheet.warn(None, said.text, **said.values)
            else:
                self.sheet.note(said.text, when=None, main=True, **said.values)

    def overlay(self, which: str, *, in_body: bool) -> None:
        """The `main` charts are those along a length, such as envelopes; where there is none, the first.

        Design cases are drawn apart from comparisons. Those that govern come first, and their chart is `in_body`.
        """
        charts = [{(tab, str(chart.title)): chart for tab, chart in outcome.charts} for outcome in self.outcomes]
        known = first_of_each(charts)
        along = [key for key, chart in known.items() if unit_named(chart.x_axis[1]).quantity == "length"]
        own = [key for key in known if any(key in outcome.main_charts for outcome in self.outcomes)]
        main = [key for key in along if all(key in each for each in charts)] or along or own[:1] or list(known)[:1]
        for key in {"main": main, "all": list(known), "none": []}[which]:
            for number, group in enumerate(self._groups([row for row, each in enumerate(charts) if key in each])):
                chart = overlaid({row: charts[row][key] for row in group}, self.cases)
                self.sheet.draw(chart, main=in_body and key == main[0] and number == 0)

    def _groups(self, rows: list[int]) -> list[list[int]]:
        checks = first_of_each([outcome.verdicts for outcome in self.outcomes])
        governing = {self.governing(key) for key, check in checks.items() if not check.numerical}
        design = sorted((row for row in rows if self.cases[row].counts), key=lambda row: row not in governing)
        others = [row for row in rows if not self.cases[row].counts]
        return [each[at : at + MOST_CASES] for each in (design, others) for at in range(0, len(each), MOST_CASES)]

    def _table(self, name: str, title: str) -> Rows:
        rows = self.sheet.result_table(name, title, len(self.cases))
        rows.named_by(rows.solved("id", "", "Case", [case.name for case in self.cases]))
        return rows

    def _check(self, rows: Rows, counts: Variable, key: Key, first: Verdict) -> Check:
        name, verdicts = self.name_of(key), [each.verdicts.get(key) for each in self.outcomes]
        if first.unit is None or any(each is not None and each.comparison != first.comparison for each in verdicts):
            passes = [None if each is None else float(each.passed) for each in verdicts]
            value = rows.solved(f"{name}.passes", "", first.description, passes, hidden=True)
            condition, unit = value.equals(1), None
        else:
            unit = unit_name(first.unit)
            value = rows.solved(
                f"{name}_value", "", first.description, [each and each.value for each in verdicts], unit
            )
            limit = rows.solved(
                f"{name}.limit_of_case", "", "Limit", [each and each.limit for each in verdicts], unit, hidden=True
            )
            condition = alike(first.comparison, value, limit)
        when = counts.equals(1) & given(value)
        finished, ends = None, [float(each is None or each.is_finished) for each in verdicts]
        if not all(ends):
            finished = rows.solved(f"{name}.finished", "", first.description, ends, hidden=True).equals(1)
        return rows.check(
            name, first.description, condition,
            when=when, finished=finished, numerical=first.numerical, unit=unit, ratio=first.has_ratio,
        )  # fmt: skip

    def _name_governing(self, keys: list[Key]) -> None:
        worst = [self.governing(key) or 0 for key in keys]
        verdicts = [self.outcomes[row].verdicts[key] for key, row in zip(keys, worst, strict=True)]
        rows = self.sheet.result_table("governing", "Governing case of each check", len(keys))
        if not keys:
            self.sheet.warn(None, "No check applies in any case that counts, so nothing is judged.")
            return
        names = [Phrase.of(Message(each.description), self.name_of((each.tab, each.key))) for each in verdicts]
        rows.named_by(rows.solved("id", "", "Check", names))
        rows.solved("check", "", "Check", [Wording(verdict.description) for verdict in verdicts]).idle = True
        rows.solved("tab", "", "Calculation", [verdict.tab for verdict in verdicts], hidden=len(self.tabs) == 1)
        rows.solved("case", "", "Governing case", [self.cases[row].name for row in worst])
        rows.solved("where", "", "Where", [verdict.row for verdict in verdicts])
        unmade = {
            key for case, each in zip(self.cases, self.outcomes, strict=True) if case.counts for key in each.unmade
        }
        words = [verdict_word(each.passed, is_whole=(each.tab, each.key) not in unmade) for each in verdicts]
        rows.solved("verdict", "", "Verdict", words)


def _rank(verdict: Verdict) -> tuple[bool, float]:
    """As the core ranks the rows of a check, so that both name the same case."""
    if verdict.margin is None:
        return verdict.passed, 0.0
    return verdict.passed, round(verdict.margin / (abs(verdict.limit or 1) if verdict.has_ratio else 1), 9)
