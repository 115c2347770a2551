"""Checking someone else's figures: which are wrong, by how much, whether it matters, and why."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from calcbook.audit import their_cells
from calcbook.audit.causes import Cause, Detective
from calcbook.audit.findings import Finding, explained, findings_of
from calcbook.audit.verdicts import Consultant, Judged
from calcbook.audit.wording import exact_ratio
from calcbook.core.arithmetic import has_value
from calcbook.core.document import plain
from calcbook.core.results import Results
from calcbook.messages import ENGLISH, Language, Message, Plural

__all__ = ["Finding", "Judged", "Review", "review", "with_claims"]

# In steps calculated, of some tens of microseconds each: for all the claimed values together, and at least for each.
_EFFORT, _LEAST_EFFORT = 60_000, 4_000


@dataclass(frozen=True)
class Review:
    claims: list[Judged]
    findings: list[Finding]
    tolerance: float
    unchecked: int = 0
    """Claims on figures that are not calculated."""
    on_trust: Message | None = None
    """Names the inputs that the consultant calculates, and that no claim checks."""

    @cached_property
    def numbers(self) -> dict[Judged, int]:
        """For each wrong claim, the number of its finding."""
        numbered = enumerate(self.findings, 1)
        return {claim: number for number, finding in numbered for claim in (*finding.claims, *finding.followers)}

    def count(self, verdict: str) -> int:
        return sum(claim.verdict == verdict for claim in self.claims)

    def by_value(self) -> list[list[Judged]]:
        """The claims on each single value or column."""
        return [list(claims) for _, claims in groupby(self.claims, lambda claim: claim.variable)]

    def outcome(self, language: Language) -> str:
        unchecked = language("Claims that could not be checked: {count}.", count=self.unchecked)
        counts = language(
            "Figures checked: {count}. Agree: {agree}. Differ: {differ}. Follow from an earlier error: {follow}.",
            count=len(self.claims),
            agree=self.count("agrees"),
            differ=self.count("differs"),
            follow=self.count("follows"),
        )
        return f"{counts} {unchecked}" if self.unchecked else counts

    def basis(self, language: Language) -> str:
        basis = language(
            "A figure agrees if it is within {tolerance} % of ours, or within the rounding of its digits. A cause is "
            "named only if recalculating with it reproduces the figure; it is a possibility, not a proof.",
            tolerance=100.0 * self.tolerance,
        )
        return basis if self.on_trust is None else f"{basis} {language(self.on_trust)}"

    def verdict_on(self, claim: Judged, language: Language) -> str:
        if claim.verdict == "agrees":
            return language("agrees")
        if claim.verdict == "follows":
            return language("follows from finding {number}", number=self.numbers[claim])
        return language("differs: finding {number}", number=self.numbers[claim])

    @staticmethod
    def tally(claims: list[Judged], language: Language) -> str:
        """The verdicts on the rows of a column, counted."""
        counts = Counter(claim.verdict for claim in claims)
        said = {
            "agrees": language(Plural("{count} agrees", "{count} agree"), count=counts["agrees"]),
            "differs": language(Plural("{count} differs", "{count} differ"), count=counts["differs"]),
            "follows": language(
                Plural("{count} follows from earlier figures", "{count} follow from earlier figures"),
                count=counts["follows"],
            ),
        }
        return ", ".join(text for verdict, text in said.items() if verdict in counts)


def review(results: Results) -> Review | None:
    """`None` where nothing is claimed."""
    with np.errstate(all="ignore"):
        consultant = Consultant(results)
        judged = consultant.judge()
    differing = {(each.variable, each.row): each for each in judged if each.verdict == "differs"}
    searches, detective = [], Detective(results, consultant)
    for claimed in consultant.claims:
        rows = np.array([(claimed.variable, row) in differing for row in range(len(claimed.figures))])
        searches += [(claimed, rows)] if rows.any() else []
    for claimed, rows in searches:
        effort = max(_EFFORT / len(searches), _LEAST_EFFORT)
        for row, found in detective.causes(claimed, rows, effort).items():
            claim = differing[claimed.variable, row]
            claim.causes = [their_cells.with_cell(cause) for cause in found.causes]
            claim.is_undecided, claim.untold, claim.ratio = found.is_undecided, found.untold, exact_ratio(claimed, row)
    if not judged:
        return None
    on_trust = their_cells.taken_on_trust(results, judged)
    return Review(judged, findings_of(results, judged), consultant.tolerance, results.unchecked_claims, on_trust)


def with_claims(document: dict[str, Any], reviewed: Review | None) -> dict[str, Any]:
    """The results with each claim's verdict, in English."""
    if reviewed is None:
        return document
    for claim in reviewed.claims:
        entry = _entry(claim)
        if number := reviewed.numbers.get(claim):
            entry["finding"], finding = number, reviewed.findings[number - 1]
            entry["checks"] = [
                {"tab": flip.tab, "key": flip.check.key, "passed": not flip.is_hidden_failure} for flip in finding.flips
            ]
        document["calculations"][claim.variable.tab]["claims"].append(entry)
    return document | {"passed": document["passed"] and not reviewed.findings}


def _entry(claim: Judged) -> dict[str, Any]:
    variable, ours = claim.variable, claim.variable.at_row(claim.row)
    follows = claim.verdict == "follows"
    return (
        _place(claim)
        | their_cells.of_claim(claim)
        | {
            "claimed": variable.claims[claim.row].value,
            "value": plain(variable, ours) if has_value(ours) else None,
            "deviation": claim.deviation,
            "verdict": claim.verdict,
            "follows": [{"tab": each.variable.tab} | _place(each) for each in claim.earlier if follows],
            "causes": [*_doubt_entry(claim), *(_cause_entry(cause, claim) for cause in claim.causes)],
        }
    )


def _doubt_entry(claim: Judged) -> list[dict[str, Any]]:
    """A program that shows only the first cause must not show one of several rivals as the cause."""
    if not claim.is_undecided:
        return []
    text = " ".join(str(each.text if isinstance(each, Cause) else each) for each in explained(claim))
    return [{"input": claim.variable.key, "tab": claim.variable.tab, "sort": "undecided", "text": text}]


def _cause_entry(cause: Cause, claim: Judged) -> dict[str, Any]:
    """A program may show any one cause alone, so each has the whole text."""
    text = " ".join(str(each) for each in (claim.ratio, cause.text) if each is not None)
    entry = {"input": cause.variable.key, "tab": cause.variable.tab, "sort": cause.sort, "text": text}
    entry |= their_cells.of_cause(cause)
    names = ("formula_used", "formula_right")
    return entry | {name: each.in_language(ENGLISH) for name, each in zip(names, cause.formulas, strict=False)}


def _place(claim: Judged) -> dict[str, Any]:
    table = claim.variable.table
    return {"key": claim.variable.key} | ({} if table is None else {"table": table.name, "row": claim.row_name})
