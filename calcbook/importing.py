"""The work of `calcbook import`: a survey or an EPANET model becomes a workbook."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from calcbook import examples
from calcbook.core.errors import InputError, suggest
from calcbook.core.project import Project
from calcbook.core.run import Run
from calcbook.core.untouched import skipping_untouched
from calcbook.examples.translating import translated
from calcbook.files import WORKBOOKS
from calcbook.jobs import language_named, new_project, write_form, write_workbook
from calcbook.messages import Message
from calcbook.survey import Options, read_survey, with_survey
from calcbook.survey.options import refusal
from calcbook.survey.placing import KIND
from calcbook.workbook.reading import read_project

SURVEY_SUFFIXES = (".csv", ".txt", ".tsv", ".prn", ".xyz", ".dat", ".asc", ".pnt", *WORKBOOKS)
_EPANET = re.compile(rb"(?im)^\s*\[(junctions|pipes|reservoirs)\]")


def is_survey(path: Path, data: bytes, *, has_options: bool) -> bool:
    if path.suffix.lower() == ".inp" or _EPANET.search(data.replace(b"\0", b"")):
        if has_options:
            fault = Message("{file} is an EPANET model.", file=path.name)
            raise refusal(fault, Message("Leave out the options that are for a survey."))
        return False
    return has_options or path.suffix.lower() in SURVEY_SUFFIXES


def import_model(
    source: Path, data: bytes, output: Path | None, language: str | None, *, force: bool
) -> tuple[Path, list[Message]]:
    from calcbook.methods.pipes.network.imported import imported_project

    path, project = output or Path(f"{source.stem}.xlsx"), imported_project(data, source.name, language_named(language))
    write_form(path, project, language, force=force)
    return path, project.notices


def import_survey(
    source: Path, data: bytes, output: Path | None, language: str | None, *, force: bool, into: str | None = None,
    tab: str | None = None, decimal_mark: str | None = None, **options: Any,
) -> tuple[Path, list[Message]]:  # fmt: skip
    """Gives the workbook that is written, and an account of how the survey was read."""
    mark = {"point": ".", "comma": ","}.get(decimal_mark or "")
    survey = read_survey(data, source.name, Options(decimal_mark=mark, **options))
    theirs = None if into is None or into in examples.template_names() else Path(into)
    if theirs is not None and not theirs.suffix and not theirs.exists():
        fault = Message("“{name}” is neither a template nor a workbook.", name=into)
        raise refusal(fault, suggest(str(into), examples.template_names()))
    inputs = [source, theirs] if theirs else [source]
    path = output or Path(f"{theirs.stem}-{source.stem}.xlsx" if theirs else f"{source.stem}.xlsx")
    if output is None and source.suffix.lower() == ".xlsx" and not theirs:
        path = Path(f"{source.stem}-{into or KIND}.xlsx")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise refusal(
            Message("{file} is an input, and is never replaced.", file=str(path)), Message("Choose another name.")
        )
    if theirs is None:
        project = translated(new_project([into or KIND], None), language_named(language))
        project, said = with_survey(project, survey, tab)
        write_form(path, project, language, force=force)
    else:
        project = read_project(theirs)
        if project.problems:
            raise InputError(project.problems)
        project, said = with_survey(project, survey, tab)
        said += _write_copy(path, project, theirs, language, force=force)
    return path, [*survey.account, *said]


def _write_copy(path: Path, project: Project, theirs: Path, language: str | None, *, force: bool) -> list[Message]:
    """The user's formulas and sheets can be carried only into a workbook that is calculated."""
    from calcbook.workbook.writing import filled_workbook

    try:
        results = skipping_untouched(project, lambda typed: Run(typed).results())
    except InputError:
        write_form(path, project, language, force=force)
        return [Message(
            "The project cannot be calculated yet, so the copy is a form with its inputs. Any formulas, comments and "
            "sheets of your own are only in {file}.", file=theirs.name,
        )]  # fmt: skip
    project.details = replace(project.details, language=language or project.details.language)
    write_workbook(path, filled_workbook(results, language_named(project.details.language)), force=force)
    return results.notices
