"""In a worker: the jobs of the page's forms. Each calls the function of its command, and gives an `Answer`."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from calcbook.app.workers import Teller
from calcbook.files import read_input
from calcbook.lines import Level, Line
from calcbook.messages import Language, Message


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

    data, language = read_input(source, Message("Name a survey or an EPANET input file.")), Language(code)
    if is_survey(source, data, has_options=any(options.values())):
        _, said = import_survey(source, data, path, code, force=False, **options)
    else:
        _, said = import_model(source, data, path, code, force=False)
    return Answer(lines=[Line(language(message), depth=0) for message in said], workbook=path)


def compare(old: Path, new: Path, every_row: bool, code: str, tell: Teller) -> Answer:
    from calcbook.revisions import compare_revisions

    compared = compare_revisions(old, new, Language(code), every_row=every_row)
    return Answer(compared.summary, "plain" if compared.passed else "failed", compared.lines)


def make_key(path: Path, holder: dict[str, str], password: str, code: str, tell: Teller) -> Answer:
    from calcbook import issuing

    language, name, organisation, email = Language(code), holder["name"], holder["organisation"], holder["email"]
    issued = issuing.make_key(path, name, password, language, organisation=organisation, email=email)
    return Answer(language("Your key is ready."), "passed", issued.lines, issued.files[1:])


def sign(report: Path, role: str, key: Path, password: str, code: str, tell: Teller) -> Answer:
    from calcbook.issuing import sign_report

    language = Language(code)
    issued = sign_report(report, role, key, password, language)
    return Answer(language("The report is signed."), "passed", issued.lines, issued.files)


def verify(report: Path, trust: list[Path], recalculate: bool, code: str, tell: Teller) -> Answer:
    from calcbook.verifying import verify_report

    found = verify_report(report, Language(code), trust=trust, recalculate=recalculate, progress=tell.progress)
    return Answer(f"{report.name}: {found.verdict}", "passed" if found.passed else "failed", found.lines)
