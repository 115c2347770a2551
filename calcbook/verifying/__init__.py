"""The work behind `verify`: whether a report is unchanged, who signed it, and whether its figures follow."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from calcbook.core.run import Progress
from calcbook.issuing import contents, refusing, report_in
from calcbook.lines import Line
from calcbook.messages import Language
from calcbook.signing.identity import trusted_certificates
from calcbook.signing.verification import verify
from calcbook.verifying.signers import signature_lines, verdict_on_signatures


@dataclass(frozen=True)
class Verified:
    passed: bool
    """The report can be relied on. This is not the verdict on the design."""
    verdict: str
    lines: list[Line]


@refusing()
def verify_report(
    report: Path,
    language: Language,
    *,
    trust: Sequence[Path] = (),
    recalculate: bool = False,
    progress: Progress | None = None,
) -> Verified:
    """`trust` names files of certificates. A file that cannot be read is an `InputError`."""
    trusted = [each for path in trust for each in trusted_certificates(contents(path), str(path))]
    pdf = report_in(report)
    found = verify(pdf, trusted)
    passed, verdict, lines = found.passed, verdict_on_signatures(found, language), signature_lines(found, language)
    last: list[Line] = []
    if recalculate and found.is_untouched:
        from calcbook.verifying.recalculation import recalculated

        again = recalculated(pdf, language, progress)
        verdict = again.verdict if passed or not again.is_confirmed else verdict
        lines = again.lines + lines if passed else lines + again.lines
        passed = passed and again.is_confirmed
        last = [again.reminder] if again.reminder else []
    elif recalculate:
        lines.append(
            Line(language("The results were not calculated again, since the attachments cannot be relied on."))
        )
    elif found.is_untouched:
        unexamined = Line(language("The design and its figures were not examined. --recalculate examines them."))
        lines.insert(0 if passed else len(lines), unexamined)
    if not passed:
        lines.append(Line(language("Do not rely on this report."), level="failed", depth=0))
    return Verified(passed, verdict, lines + last)
