"""In a worker: a workbook is calculated. The verdict comes first, and the slow outputs follow."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from calcbook import files
from calcbook.app.changes import Changes, Revision, changes_between, revision_of
from calcbook.app.failures import in_each_language
from calcbook.app.workers import Step, Teller
from calcbook.core.document import as_json
from calcbook.core.verdicts import Tally
from calcbook.dxf import drawings_in
from calcbook.jobs import Calculated, Job, Writer, remarks_on
from calcbook.messages import Language, Message
from calcbook.signing import SigningError, bears_personal_signatures


@dataclass(frozen=True)
class Verdict:
    """Its texts are by language."""

    checksum: str
    """Of the workbook as it was calculated."""
    state: Literal["fails", "incomplete", "unchecked", "passes"]
    """A workbook that has no design check at all is `unchecked`."""
    tally: Tally
    claims: dict[str, str]
    remarks: dict[str, list[tuple[str, str]]]
    changes: dict[str, Changes] | None
    """Since the last calculation, if there was one."""
    revision: Revision
    kinds: tuple[str, ...]


@dataclass(frozen=True)
class Outputs:
    checksums: dict[Path, str]
    notices: dict[str, list[str]]


def checksum_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def calculate(job: Job, earlier: Revision | None, tell: Teller) -> None:
    """`earlier` is the revision of the last verdict."""
    writer = Writer(job, progress=tell.progress)
    checksums: dict[Path, str] = {}

    def tell_outputs() -> None:
        fresh = (path for path in writer.files.values() if path not in checksums)
        checksums.update({path: checksum_of(path.read_bytes()) for path in fresh})
        tell(Outputs(checksums, in_each_language(writer.said)))

    tell(Step(Message("Writing the report…")))
    tell(_verdict(writer, earlier))
    writer.write(writer.workbook_and_page())
    tell_outputs()
    tell(Step(Message("Printing the PDF…")))
    if signed := _signed_report(writer):
        writer.files[".pdf"] = signed
        writer.notices.append(Message("{file} is signed and is still current, so it is kept.", file=signed.name))
    else:
        writer.write(writer.pdf())
    tell_outputs()
    tell(Step(Message("Writing the Word file and the drawings…")))
    writer.write(writer.word() | (writer.dxf() if drawings_in(writer.work.results) else {}))
    writer.note_earlier_files()
    tell_outputs()


def _verdict(writer: Writer, earlier: Revision | None) -> Verdict:
    work = writer.work
    revision = revision_of(as_json(work.document), work.results)
    return Verdict(
        checksum_of(writer.content),
        _state(work),
        work.results.tally,
        in_each_language(lambda language: _on_claims(work, language)),
        in_each_language(lambda language: remarks_on(work, language)),
        None if earlier is None else changes_between(earlier, revision, work.results),
        revision,
        tuple(each.kind.name for each in work.results.calculations.values()),
    )


def _state(work: Calculated) -> Literal["fails", "incomplete", "unchecked", "passes"]:
    tally = work.results.tally
    if not work.document["passed"] or tally.failed or tally.solver_failed:
        return "fails"
    if tally.unmade:
        return "incomplete"
    return "passes" if tally.passed else "unchecked"


def _on_claims(work: Calculated, language: Language) -> str:
    if work.review is not None:
        return work.review.outcome(language)
    count = work.results.unchecked_claims
    return language("Claims that could not be checked: {count}.", count=count) if count else ""


def _signed_report(writer: Writer) -> Path | None:
    """A report of this very workbook that people have signed is still the current one, and the next can sign it."""
    from calcbook.signing.attachments import workbook_and_results
    from calcbook.signing.verification import verify

    wanted = (writer.content, writer.json)
    for path in files.names_like(writer.job.folder / f"{writer.stem}.pdf"):
        with suppress(OSError, SigningError):
            pdf = b"" if path.is_symlink() else path.read_bytes()
            if bears_personal_signatures(pdf) and workbook_and_results(pdf)[1:] == wanted and verify(pdf).is_untouched:
                return path
    return None
