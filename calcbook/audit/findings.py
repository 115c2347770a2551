"""From wrong claims to findings: one for each slip, with what follows from it and whether it matters."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np

from calcbook.audit import their_cells
from calcbook.audit.causes import Cause
from calcbook.audit.formulas import Formula
from calcbook.audit.verdicts import Judged
from calcbook.core.evaluation import Evaluation, blank_column
from calcbook.core.remarks import RowNames
from calcbook.core.results import Results
from calcbook.core.variables import Value, Variable, ancestry, variables_in
from calcbook.core.verdicts import Check
from calcbook.messages import Language, Message

_NAMED = 8


@dataclass(frozen=True)
class Flip:
    """A design check that comes out one way with the claimed figures and the other way with ours."""

    tab: str
    check: Check
    is_hidden_failure: bool
    rows: RowNames | None

    @property
    def message(self) -> Message:
        about = Message(self.check.description)
        if self.rows is not None:
            about = Message("{about}, at {rows}", about=about, rows=self.rows)
        if self.is_hidden_failure:
            text = Message("The check “{about}” of {tab} passes with the claimed figure, and fails with the right one.")
        else:
            text = Message("The check “{about}” of {tab} fails with the claimed figure, and passes with the right one.")
        return Message(text.text, about=about, tab=self.tab)


@dataclass(eq=False)
class Finding:
    claims: list[Judged] = field(default_factory=list)
    followers: list[Judged] = field(default_factory=list)
    flips: list[Flip] = field(default_factory=list)
    feeds_solver: bool = False
    """Solver results with checks of their own rest on it, and those cannot be tried with the claimed figure."""
    taken_over: list[Message] = field(default_factory=list)
    """Our inputs that come from their wrong cells. Our own results have the mistake there."""

    @property
    def first(self) -> Judged:
        return self.claims[0]

    @property
    def causes(self) -> list[Cause]:
        return self.first.causes

    @property
    def hides_failure(self) -> bool:
        return any(flip.is_hidden_failure for flip in self.flips)

    def title(self, language: Language) -> str:
        about = dict.fromkeys(language(judged.variable.description) for judged in self.claims)
        tabs = dict.fromkeys(judged.variable.tab for judged in self.claims)
        return f"{', '.join(tabs)}: {'; '.join(list(about)[:3])}{'; …' * (len(about) > 3)}"

    def statement(self, language: Language) -> str:
        first = self.first
        about = first.described(language)
        figures = {"about": about, "claimed": first.claimed_in(language), "ours": first.ours_in(language)}
        if first.variable.sort != "text" and math.isnan(first.variable.at_row(first.row)):
            text = language("{about}: claimed {claimed}, but it has no value with these inputs.", **figures)
        elif first.deviation is None:
            text = language("{about}: claimed {claimed}, calculated {ours}.", **figures)
        else:
            figures["deviation"] = first.deviation_in(language)
            text = language("{about}: claimed {claimed}, calculated {ours}, a deviation of {deviation}.", **figures)
        text = " ".join((text, *map(language, their_cells.about_claim(first))))
        if len(self.claims) == 1:
            return text
        if self.causes and not first.is_undecided:
            return language(
                "{count} figures have one likely cause. The first of them: {text}", count=len(self.claims), text=text
            )
        return language("{count} figures differ. The first of them: {text}", count=len(self.claims), text=text)

    def explanations(self, language: Language) -> list[str]:
        """As plain text."""
        return [language(each.text if isinstance(each, Cause) else each) for each in self._explained()]

    def in_short(self, language: Language) -> str:
        """For one line of a list: what is wrong, and why."""
        said = [each.text if isinstance(each, Cause) else each for each in explained(self.first)]
        if self.first.is_undecided:
            several = Message("Several different mistakes give the figure. The report lists them.")
            said = [*filter(None, [self.first.ratio]), several]
        return " ".join((self.statement(language), *map(language, (*said, *self.taken_over))))

    def explanations_to_typeset(self, language: Language) -> list[tuple[str, list[tuple[str, Formula]]]]:
        """The same, each with its formulas apart, and a label for each of those."""
        labels = (language("Formula that gives the figure"), language("Right formula"))
        return [
            (language(each.words), list(zip(labels, each.formulas, strict=False)))
            if isinstance(each, Cause)
            else (language(each), [])
            for each in self._explained()
        ]

    def _explained(self) -> list[Cause | Message]:
        said = explained(self.first)
        if self.first.earlier:
            text = Message(
                "The figure also depends on the wrong figure for {claim}, but that explains only a part of the "
                "difference."
            )
            root = self.first.earlier[0].root
            about = Message("“{name}”", name=root.description)
            if root.origin is None and root.variable.tab != self.first.variable.tab:
                about = Message("{about} ({tab})", about=about, tab=root.variable.tab)
            said.append(Message(text.text, claim=about))
        return said

    def consequences(self, language: Language) -> list[str]:
        said = [language(flip.message) for flip in self.flips]
        said += map(language, self.taken_over)
        if self.feeds_solver:
            said.append(
                language("Results of a solver depend on this figure. Their checks were made with the right value only.")
            )
        elif not self.flips and not self.taken_over:
            said.append(language("No design check changes with the right value."))
        if self.followers:
            counts = Counter(judged.variable for judged in self.followers)
            names = [self._counted(variable, count, language) for variable, count in list(counts.items())[:_NAMED]]
            text = language(
                "These figures are correctly calculated from the wrong figure, and so are wrong too: {names}.",
                names="; ".join(names),
            )
            said.append(text if len(counts) <= _NAMED else f"{text[:-1]}; …")
        return said

    def _counted(self, variable: Variable, count: int, language: Language) -> str:
        about = language(variable.description)
        about = about if variable.tab == self.first.variable.tab else f"{about} ({variable.tab})"
        origin = next(judged.origin for judged in self.followers if judged.variable is variable)
        if count == 1 and origin is not None:
            return f"{about} ({origin.cell})"
        return about if count == 1 else language("{about} in {count} rows", about=about, count=count)


def explained(claim: Judged) -> list[Cause | Message]:
    said: list[Cause | Message] = [] if claim.ratio is None else [claim.ratio]
    if len(claim.causes) > 1:
        said.append(
            Message("Each of the following mistakes gives the figure. The claims do not show which mistake happened.")
        )
    said += claim.causes or [Message("No cause was found: none of the mistakes that were tried gives this figure.")]
    if claim.untold:
        said.append(Message("Other mistakes give the figure too. Claim the earlier figures to find the right one."))
    return said


def findings_of(results: Results, judged: list[Judged]) -> list[Finding]:
    """The most serious first."""
    grouped: dict[Hashable, Finding] = {}
    home: dict[Judged, Finding] = {}
    # Claims that follow only from each other, round a recursion, have no beginning but the one they lead to.
    roots = {each: each.root for each in judged if each.verdict != "agrees"}
    beginnings = set(roots.values())
    for each in roots:
        if each in beginnings:
            home[each] = grouped.setdefault(each.causes[0].identity if each.causes else each.variable, Finding())
            home[each].claims.append(each)
    for each, root in roots.items():
        if each not in beginnings:
            home[root].followers.append(each)
    checks = [(tab, check) for tab, each in results.calculations.items() for check in each.all_of(Check)]
    behind_solvers = _behind_checked_solvers(results)
    inputs = their_cells.inputs_of(results)
    for finding in grouped.values():
        claims = [*finding.claims, *finding.followers]
        finding.flips = list(_flips(Evaluation(_as_claimed(claims)), checks))
        finding.feeds_solver = any(each.variable in behind_solvers for each in claims)
        finding.taken_over = list(their_cells.taken_over(claims, inputs))
    return sorted(grouped.values(), key=lambda each: (not each.hides_failure, not each.flips, -_size(each)))


def _as_claimed(claims: list[Judged]) -> dict[Variable, Value]:
    replaced: dict[Variable, Value] = {}
    for each in (each for each in claims if each.variable.sort == "number"):
        variable, value = each.variable, np.float64(each.variable.claims[each.row].value)
        if variable.table is None:
            replaced[variable] = value
        else:
            replaced.setdefault(variable, blank_column(variable, variable.table.size))[each.row] = value
    return replaced


def _flips(as_claimed: Evaluation, checks: list[tuple[str, Check]]) -> Iterator[Flip]:
    for tab, check in checks:
        flags = check.outcome if check.rows is None else check.rows
        ours, theirs = np.atleast_1d(flags.stored), np.atleast_1d(as_claimed.of(flags))
        for is_hidden_failure in (True, False):
            rows = np.flatnonzero((ours == 1 - is_hidden_failure) & (theirs == is_hidden_failure)).tolist()
            if rows:
                yield Flip(tab, check, is_hidden_failure, None if flags.table is None else RowNames(flags.table, rows))


def _behind_checked_solvers(results: Results) -> set[Variable]:
    behind: set[Variable] = set()
    for calculation in results.calculations.values():
        if any(each.role == "solved" for each in ancestry(*(check.outcome for check in calculation.checks))):
            behind.update(ancestry(*variables_in(*calculation.watched)))
    return behind


def _size(finding: Finding) -> float:
    """Half as much and twice as much are equally wrong, and many figures are worse than one."""
    ratios = [1 + each.deviation for each in finding.claims if each.deviation is not None]
    worst = max((abs(math.log(ratio)) if ratio > 0 else math.log(10) for ratio in ratios), default=math.log(2))
    return min(worst, math.log(10)) * (1 + math.log10(len(finding.claims) + len(finding.followers)))
