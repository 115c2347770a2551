"""In a worker: the jobs of the page's forms. Each calls the function of its command, and gives an `Answer`."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from calcbook.app.wording import PageLanguage
from calcbook.app.workers import Teller
from calcbook.core.verdicts import Tally
from calcbook.files import read_input
from calcbook.lines import Level, Line
from calcbook.messages import Language, Message
from calcbook.signing import SigningError
from calcbook.workbook.reading.limits import refusal

_MOST_FINDINGS = 30
"""The report of the inspection has all of them."""


@dataclass(frozen=True)
class Answer:
    headline: str = ""
    level: Level = "plain"
    lines: list[Line] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    """Those to offer. A web page among them is shown."""
    workbook: Path | None = None
    """A new workbook, whose page comes next."""


def new(path: Path, names: list[str], example: str | None, language: str | None, tell: Teller) -> Answer:
    from calcbook.jobs import write_new

    write_new(path, names, example, language)
    return Answer(workbook=path)


def import_file(source: Path, path: Path, options: dict[str, Any], code: str, tell: Teller) -> Answer:
    from calcbook.importing import import_model, import_survey, is_survey

    data, language = read_input(source, Message("Choose a survey or an EPANET input file.")), PageLanguage(code)
    if is_survey(source, data, has_options=any(options.values())):
        _, said = import_survey(source, data, path, code, force=False, **options)
    else:
        _, said = import_model(source, data, path, code, force=False)
    return Answer(lines=[Line(language(message), depth=0) for message in said], workbook=path)


def inspect(source: Path, folder: Path, code: str, tell: Teller) -> Answer:
    from calcbook.inspection import inspect_file

    language = PageLanguage(code)
    inspected = inspect_file(source, folder, language=code, progress=tell.progress)
    headline, *summary = inspected.summary
    lines = [Line(sentence, depth=0) for sentence in summary]
    for finding in inspected.findings[:_MOST_FINDINGS]:
        lines += [Line(f"{finding.cell}: {finding.title}", level="heading", depth=0), Line(finding.text)]
        formulas = ((finding.formula, language("In the workbook")), (finding.likely, language("Likely correction")))
        lines += [Line(formula, label) for formula, label in formulas if formula]
        lines += [Line(effect) for effect in finding.effects]
    if (more := len(inspected.findings) - _MOST_FINDINGS) > 0:
        lines.append(Line(language("… and {count} more.", count=more), depth=0))
    lines += [Line(each, level="warning", depth=0) for each in (*inspected.not_examined, *inspected.notices)]
    # To find nothing is no proof of a right design, so the answer is never green.
    return Answer(f"{source.name}: {headline}", "failed" if inspected.findings else "plain", lines, inspected.files)


def add_sheets(theirs: Path, path: Path, kinds: list[str], code: str, tell: Teller) -> Answer:
    from calcbook.adding import write_into

    language = PageLanguage(code)
    added = write_into(theirs, path, kinds, code, spoken=language)
    first = language(
        "This workbook is a copy of {file}, with these sheets added: {tabs}.",
        file=theirs.name,
        tabs=", ".join(added.tabs),
    )
    return Answer(lines=[Line(text, depth=0) for text in (first, *added.notices)], workbook=path)


def compare(old: Path, new: Path, every_row: bool, code: str, tell: Teller) -> Answer:
    from calcbook.revisions import compare_revisions

    compared = compare_revisions(old, new, PageLanguage(code), every_row=every_row, results_last=True)
    return Answer(compared.summary, "plain" if compared.passed else "failed", compared.lines)


def make_key(path: Path, holder: dict[str, str], password: str, code: str, tell: Teller) -> Answer:
    from calcbook import issuing

    language, name, organisation, email = PageLanguage(code), holder["name"], holder["organisation"], holder["email"]
    issued = issuing.make_key(path, name, password, language, organisation=organisation, email=email)
    key, certificate = (each.name for each in issued.files)
    lines = [
        Line(language("Wrote {file}. Do not give this file or its password to anyone.", file=key), depth=0),
        Line(
            language("Give the certificate {file} to the people who check your signature.", file=certificate), depth=0
        ),
        Line(issued.holder, language("name")),
        Line(issued.fingerprint, language("key")),
    ]
    return Answer(language("Your key is ready."), "passed", lines, issued.files[1:])


def sign(
    report: Path, role: str, key: Path, password: str, sources: dict[str, list[Path]], code: str, tell: Teller
) -> Answer:
    """`sources` has, by the name of each workbook in the folder, the files that may be its present state."""
    from calcbook.issuing import contents, report_in, sign_report
    from calcbook.signing.attachments import workbook_and_results

    language = PageLanguage(code)
    objection: tuple[Level, str] | None = None
    with suppress(SigningError):  # Signing says what is wrong with such a PDF.
        name, attached, document = workbook_and_results(report_in(report))
        objection = _objection(document, language)
        if name in sources and attached not in map(contents, sources[name]):
            fault = Message("{file} was not made from {workbook} as it is now.", file=report.name, workbook=name)
            remedy = "Sign the new PDF on the page of the workbook. To sign this PDF anyway, rename the workbook first."
            raise refusal(fault, Message(remedy))
    issued = sign_report(report, role, key, password, language)
    if objection is None:
        return Answer(language("The report is signed."), "plain", issued.lines, issued.files)
    level, said = objection
    return Answer(f"{language('The report is signed.')} {said}", level, issued.lines, issued.files)


def _objection(document: bytes, language: Language) -> tuple[Level, str] | None:
    """A review of a bad design is signed too, but nobody must take the signature for an all-clear."""
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):  # The PDF may be anyone's.
        results = json.loads(document)
        sheets = results["calculations"].values()
        failed = [bool(check.get("numerical")) for each in sheets for check in each["checks"] if not check["passed"]]
        unmade = sum(len(each.get("not_checked", ())) for each in sheets)
        tally = Tally(failed=failed.count(False), unmade=unmade, solver_failed=failed.count(True))
        if not failed and not results["passed"]:
            return "failed", language("Not all claimed figures are confirmed.")
        if failed or unmade:
            return "failed" if failed else "warning", tally.objection(language)
    return None


def verify(report: Path, trust: list[Path], recalculate: bool, code: str, tell: Teller) -> Answer:
    from calcbook.verifying import verify_report

    found = verify_report(report, PageLanguage(code), trust=trust, recalculate=recalculate, progress=tell.progress)
    # An honest report may be of a design that fails. Only calculating again tells, so only that can give green.
    has_doubts = any(line.level in ("failed", "warning") for line in found.lines)
    level: Level = "warning" if has_doubts else "passed" if recalculate else "plain"
    return Answer(f"{report.name}: {found.verdict}", level if found.passed else "failed", found.lines)
