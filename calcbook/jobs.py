"""The work behind the commands and the API: from a workbook to its outputs, and from a kind to a blank workbook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from calcbook import examples
from calcbook.audit import Review, review, with_claims
from calcbook.core.document import as_json, results_document
from calcbook.core.errors import InputError, Place, Problem, suggest
from calcbook.core.project import Project, TypedSheet
from calcbook.core.registry import Kind, all_kinds, find_kind
from calcbook.core.results import Results
from calcbook.core.run import Progress, Run
from calcbook.core.untouched import skipping_untouched
from calcbook.core.verdicts import Tally
from calcbook.dxf import drawings_in, dxf_files
from calcbook.examples.translating import translated
from calcbook.files import cannot_write, drawings_of, write_atomically, write_outputs
from calcbook.garbage import WHILE_CALCULATING, collecting_after
from calcbook.marks import marked
from calcbook.messages import ENGLISH, Language, Message, languages


@dataclass(frozen=True)
class Job:
    source: Path
    folder: Path
    pdf: bool = True
    language: str | None = None
    style: Path | None = None
    stem: str | None = None
    """Of the outputs, where it is not that of the source."""
    hyphen: str = "-"
    """What stands for a hyphen of a tab in the name of a DXF file."""
    other_inputs: tuple[Path, ...] = ()
    terminal_language: str | None = None
    """Of remarks and notices, where neither `language` nor the workbook names one."""
    dxf: bool = False
    brief: bool = False
    word: bool = False


@dataclass(frozen=True)
class Calculated:
    results: Results
    review: Review | None
    document: dict[str, Any]


@dataclass(frozen=True)
class Done:
    """Plain data only, so that it can come back from another process."""

    document: dict[str, Any]
    files: list[Path]
    notices: list[str]
    remarks: list[tuple[str, str]]
    """For the terminal: each a level (`failed`, `advice`, `unmade`, `claim` or `warning`) and its text."""
    tally: Tally
    language: str = "en"
    """That of the remarks and notices."""


def read(path: Path) -> Project:
    from calcbook.workbook.reading import read_project

    return read_project(path)


@collecting_after(WHILE_CALCULATING)
def calculated(
    project: Project,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    language: Language = ENGLISH,
    skips_untouched: bool = True,
) -> Calculated:
    """`language` is that in which a refusal is to be told."""

    def calculate(typed: Project) -> Results:
        return Run(typed, executor=executor, progress=progress).results()

    try:
        results = skipping_untouched(project, calculate) if skips_untouched else calculate(project)
    except InputError as error:
        error.language = language.code
        raise
    reviewed = review(results)
    return Calculated(results, reviewed, with_claims(results_document(results), reviewed))


def perform(job: Job, *, executor: Executor | None = None, progress: Progress | None = None) -> Done:
    writer = Writer(job, executor=executor, progress=progress)
    outputs = writer.workbook_and_page()
    for is_wanted, make in ((job.pdf, writer.pdf), (job.word, writer.word), (job.dxf, writer.dxf)):
        outputs |= make() if is_wanted else {}
    writer.write(outputs)
    writer.note_earlier_files()
    work, spoken = writer.work, writer.spoken
    files = sorted(writer.files.values(), key=lambda path: path.suffix == ".json")
    return Done(work.document, files, writer.said(spoken), remarks_on(work, spoken), work.results.tally, spoken.code)


class Writer:
    """Calculates a workbook, and then makes its outputs, each by its suffix. `workbook_and_page` comes first.

    The input is read once, so that the report carries the very bytes that were calculated.
    """

    def __init__(self, job: Job, *, executor: Executor | None = None, progress: Progress | None = None) -> None:
        from calcbook.report import Typesetter
        from calcbook.workbook.reading import file_content, project_from_bytes

        self.job, self.content = job, file_content(job.source)
        project = project_from_bytes(self.content, job.source.name)
        self.language = language_named(job.language or project.details.language)
        self.spoken = language_named(job.language or project.details.language or job.terminal_language)
        self.work = calculated(project, executor=executor, progress=progress, language=self.spoken)
        self.stem = job.stem or job.source.stem
        self.json = b""
        """The results with all their notices, once the workbook is made."""
        self.files: dict[str, Path] = {}
        self.notices: list[Message | str] = []
        self._typesetter = Typesetter(self.work.results, self.language)

    def workbook_and_page(self) -> dict[str, bytes]:
        from calcbook.report import render_html
        from calcbook.workbook.writing import filled_workbook

        results, review = self.work.results, self.work.review
        workbook = filled_workbook(results, self.language, review)
        # Laying out the workbook can give further notices.
        self.work.document["notices"] = [str(notice) for notice in results.notices]
        self.notices += results.notices
        self.json = as_json(self.work.document)
        page = render_html(results, self.language, style=self.job.style, review=review, typesetter=self._typesetter)
        return {".xlsx": workbook, ".html": page.encode(), ".json": self.json}

    def pdf(self) -> dict[str, bytes]:
        from calcbook.report import NoPdfEngine, render_pdf

        job, work = self.job, self.work
        attachments = {job.source.name: self.content, f"{job.source.stem}.json": self.json}
        try:
            printed = render_pdf(
                work.results,
                self.language,
                attachments,
                brief=job.brief,
                style=job.style,
                review=work.review,
                typesetter=self._typesetter,
            )
        except NoPdfEngine as error:
            self.notices.append(error.message)
            return {}
        self.notices += printed.notices
        return {".pdf": printed.data}

    def word(self) -> dict[str, bytes]:
        from calcbook.word import word_file

        return {".docx": word_file(self._typesetter, self.work.review, brief=self.job.brief)}

    def dxf(self) -> dict[str, bytes]:
        return dxf_files(self.work.results, self.language, self.notices, self.job.hyphen)

    def write(self, outputs: Mapping[str, bytes]) -> None:
        """As one set: all or none."""
        if outputs:
            named = {self.job.folder / f"{self.stem}{suffix}": data for suffix, data in marked(outputs).items()}
            written = write_outputs(named, (self.job.source, *self.job.other_inputs))
            self.notices += [each.notice for each in written if each.notice]
            self.files |= {suffix: each.path for suffix, each in zip(outputs, written, strict=True)}

    def note_earlier_files(self) -> None:
        drawings = (*drawings_in(self.work.results, self.job.hyphen), *drawings_of(self.job.folder, self.stem))
        for suffix in dict.fromkeys((".pdf", ".docx", *drawings)):
            path = self.job.folder / f"{self.stem}{suffix}"
            if suffix not in self.files and path.exists() and not any(map(path.samefile, self.files.values())):
                self.notices.append(Message("{file} is from an earlier run, and was left as it is.", file=path.name))

    def said(self, language: Language) -> list[str]:
        return [notice if isinstance(notice, str) else language(notice) for notice in self.notices]


def language_named(code: str | None) -> Language:
    if code and code not in languages():
        fault = Message("There is no language “{code}”.", code=code)
        raise InputError([Problem(Place(), fault, Message("Use one of: {names}.", names=", ".join(languages())))])
    return Language(code or "en")


def remarks_on(work: Calculated, language: Language) -> list[tuple[str, str]]:
    remarks = []
    for tab, calculation in work.results.calculations.items():
        for check in calculation.checks:
            if not check.passed and not check.is_repeat:
                remarks.append(("failed", f"{tab}: {language(check.statement())}"))
                remarks += [("advice", advice)] if (advice := check.advice().in_language(language)) else []
        for check in calculation.unmade:
            said = f"{tab}: {language(check.description)}. {check.why_unmade().in_language(language)}"
            remarks += [] if check.is_repeat else [("unmade", said)]
        remarks += [("warning", f"{tab}: {language(warning)}") for warning in calculation.warnings]
    if work.review is not None:
        for finding in work.review.findings:
            remarks.append(("claim", f"{finding.first.variable.tab}: {finding.in_short(language)}"))
        remarks += [("warning", language(work.review.on_trust))] if work.review.on_trust else []
    return remarks


def new_project(names: Sequence[str], example: str | None) -> Project:
    if example is not None:
        if example not in examples.example_names():
            fault = Message("There is no example “{name}”.", name=example)
            raise InputError([Problem(Place(), fault, suggest(example, examples.example_names()))])
        project = examples.example(example)
    elif not names:
        raise InputError([Problem(Place(), Message("No kind is given."), Message("See calcbook list."))])
    else:
        project = Project(decimal_mark=".")
    for name in names:
        if name in examples.template_names():
            template = examples.template(name)
            fresh = [sheet for sheet in template.sheets if project.sheet(sheet.tab) is None]
            project = replace(template if not project.sheets else project, sheets=[*project.sheets, *fresh])
        else:
            project.sheets.append(_blank_sheet(project, kind_named(name, *examples.template_names()).name))
    return project


def write_new(
    path: Path, names: Sequence[str], example: str | None, language: str | None, *, force: bool = False
) -> None:
    project = new_project(names, example)
    write_form(path, project if example else translated(project, language_named(language)), language, force=force)


def write_form(path: Path, project: Project, language: str | None, *, force: bool = False) -> None:
    from calcbook.workbook.writing import form_workbook

    if language:
        project.details = replace(project.details, language=language)
    write_workbook(path, form_workbook(project, language_named(project.details.language)), force=force)


def write_workbook(path: Path, data: bytes, *, force: bool = False, may_have_macros: bool = False) -> None:
    if path.suffix.lower() not in ((".xlsx", ".xlsm") if may_have_macros else (".xlsx",)):
        fault = Message("{file} does not end in .xlsx.", file=path.name)
        raise InputError([Problem(Place(), fault, Message("Give a file name with that ending."))])
    if path.exists() and not force:
        fault = Message("{file} already exists, and may contain someone's work.", file=str(path))
        raise InputError([Problem(Place(), fault, Message("Choose another name, or give --force to replace it."))])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data)
    except OSError as error:
        raise cannot_write(path, error) from None


def kind_named(name: str, *others: str) -> Kind:
    """`others` are further names that the user may have meant."""
    kind = find_kind(name)
    if kind is None:
        fault = Message("“{kind}” is not a kind of calculation.", kind=name)
        raise InputError([Problem(Place(), fault, suggest(name, [*(each.name for each in all_kinds()), *others]))])
    return kind


def tab_for(kind: str) -> str:
    return kind.replace("-", " ").capitalize()


def _blank_sheet(project: Project, kind: str) -> TypedSheet:
    tab = first = tab_for(kind)
    number = 1
    while project.sheet(tab) is not None:
        number += 1
        tab = f"{first} {number}"
    return TypedSheet(tab, kind)
