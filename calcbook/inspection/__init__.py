"""Examining any spreadsheet for the slips that are common in them, and printing its formulas for a checker."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

from calcbook._version import VERSION
from calcbook.core.document import as_json
from calcbook.files import write_outputs
from calcbook.garbage import WHILE_WRITING, collecting_after
from calcbook.inspection.findings import Finding, finding_of, not_examined, ranked_faults, summary
from calcbook.inspection.model import Model
from calcbook.inspection.review import MOST_FINDINGS, chapters, printed_findings
from calcbook.inspection.subject import Fault, Subject
from calcbook.jobs import language_named
from calcbook.marks import marked
from calcbook.messages import ENGLISH, Language, Message
from calcbook.report import NoPdfEngine, sealed
from calcbook.report.page import write_other_page
from calcbook.report.printing import print_pdf
from calcbook.workbook.reading import file_content
from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.source import source_in

__all__ = ["Examined", "Finding", "Inspected", "examine", "inspect_file"]

_SHARE_OF_CALCULATING = 0.6


@dataclass(frozen=True)
class Examined:
    subject: Subject
    faults: list[Fault]
    findings: list[Finding]
    """One for each fault, the largest effect first."""
    intended: list[Finding]
    """The differences for which the workbook shows a reason."""
    summary: list[str]
    not_examined: list[str]


@dataclass(frozen=True)
class Inspected:
    """Plain data only, so that it can come back from another process."""

    findings: list[Finding]
    summary: list[str]
    not_examined: list[str]
    notices: list[str]
    files: list[Path]
    document: dict[str, Any]
    intended: list[Finding]


@collecting_after(WHILE_WRITING)
def examine(
    data: bytes, name: str, language: Language = ENGLISH, progress: Callable[[float], None] = lambda share: None
) -> Examined:
    """`data` is the content of a file called `name`. Raises `InputError` if it is no workbook."""
    subject = Subject(Model(source_in(book_from(data, name, whole=True)), progress))
    found = ranked_faults(subject)
    ranked = [(fault, effect) for fault, effect in found if not fault.intent]
    intended = [finding_of(subject, fault, effect, language) for fault, effect in found if fault.intent]
    return Examined(
        subject,
        [fault for fault, _ in ranked],
        [finding_of(subject, fault, effect, language) for fault, effect in ranked],
        intended,
        [language(each) for each in summary(subject, len(ranked), len(intended))],
        [language(each) for each in not_examined(subject)],
    )


@collecting_after(WHILE_WRITING)
def inspect_file(
    source: Path,
    folder: Path,
    *,
    language: str | None = None,
    pdf: bool = True,
    progress: Callable[[str, float], None] | None = None,
) -> Inspected:
    """Writes the review report into `folder`. The workbook itself is only read."""
    spoken, data = language_named(language), file_content(source)
    tell = partial(progress or (lambda task, share: None), source.name)
    examined = examine(data, source.name, spoken, lambda share: tell(_SHARE_OF_CALCULATING * share))
    document = {
        "format": 1,
        "calcbook": VERSION,
        "file": source.name,
        "sha256": hashlib.sha256(data).hexdigest(),
        "formulas": len(examined.subject.model.formulas),
        "findings": [*map(_as_data, examined.findings)],
        "intended": [*map(_as_data, examined.intended)],
        "not_examined": examined.not_examined,
        "summary": examined.summary,
    }
    outputs, notices = _outputs(examined, document, spoken, pdf=pdf)
    named = {folder / f"{source.stem}-inspection{suffix}": content for suffix, content in marked(outputs).items()}
    written = write_outputs(named, (source,))
    notices += [each.notice for each in written if each.notice]
    if ".pdf" not in outputs and (earlier := folder / f"{source.stem}-inspection.pdf").exists():
        notices.append(Message("{file} is from an earlier run, and was left as it is.", file=earlier.name))
    tell(1)
    files = [each.path for each in written]
    said = [*map(spoken, notices)]
    return Inspected(
        examined.findings, examined.summary, examined.not_examined, said, files, document, examined.intended
    )


def _as_data(finding: Finding) -> dict[str, Any]:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in asdict(finding).items()}


def _outputs(
    examined: Examined, document: dict[str, Any], language: Language, *, pdf: bool
) -> tuple[dict[str, bytes], list[Message]]:
    context: dict[str, object] = {
        "document": document,
        "most_findings": MOST_FINDINGS,
        "findings": printed_findings(examined.subject, examined.faults, examined.findings, language),
        "chapters": chapters(examined.subject, examined.faults, language),
    }
    page = partial(write_other_page, "inspection.html", language, context=context)
    outputs, notices = {".html": page("screen").encode()}, list[Message]()
    if pdf:
        try:
            printed, notices = print_pdf(page)
        except NoPdfEngine as error:
            notices = [error.message]
        else:
            # The seal is what tells a later run that nobody has worked on this file.
            signed = sealed(printed, {"inspection.json": as_json(document)}, language, notices)
            outputs[".pdf"], notices = signed.data, list(signed.notices)
    return outputs | {".json": as_json(document)}, notices
