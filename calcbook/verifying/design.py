"""The verdict on the design that a report's workbook gives now, in words."""

from __future__ import annotations

from calcbook import jobs
from calcbook.lines import Level, Line
from calcbook.messages import Language, Message

_REMARKS: dict[str, tuple[Message, Level]] = {
    "failed": (Message("FAILED"), "failed"),
    "unmade": (Message("NOT CHECKED"), "warning"),
    "warning": (Message("warning"), "warning"),
    "claim": (Message("CLAIM"), "failed"),
}


def design_verdict(work: jobs.Calculated, language: Language) -> str:
    tally = work.results.tally
    if objection := tally.objection(language):
        return objection
    if tally.count:
        return language("All design checks pass: {count} of {count}.", count=tally.count)
    return language("No design check applies.")


def design_lines(work: jobs.Calculated, language: Language) -> list[Line]:
    tally = work.results.tally
    said = [] if tally.failed or (tally.unmade and not tally.solver_failed) else [design_verdict(work, language)]
    if tally.failed:
        said.append(language("Design checks that fail: {failed} of {count}.", failed=tally.failed, count=tally.count))
    if tally.unmade:
        said.append(language("Not checked: {unmade} of {count}.", unmade=tally.unmade, count=tally.count))
    if work.review is not None:
        said.append(work.review.outcome(language))
    verdict = language("design, calculated again: {verdict}", verdict=" ".join(said))
    lines = [Line(verdict, level=_level(work, language))]
    for sort, text in jobs.remarks_on(work, language):
        if sort in _REMARKS:
            lines.append(Line(text, language(_REMARKS[sort][0]), _REMARKS[sort][1], depth=2))
    return lines


def reminder_of(work: jobs.Calculated, language: Language) -> Line | None:
    if not (objection := work.results.tally.objection(language)):
        return None
    rest = language("No signature, and no other text on the pages, changes this verdict.")
    return Line(f"{objection} {rest}", level=_level(work, language), depth=0)


def _level(work: jobs.Calculated, language: Language) -> Level:
    return "passed" if not work.results.tally.objection(language) else "warning" if work.results.passed else "failed"
