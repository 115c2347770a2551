"""What differs between two sets of results: two revisions, or a report and its recalculation."""

from __future__ import annotations

import json
from pathlib import Path

from calcbook import jobs
from calcbook.comparison.confirming import as_difference, unconfirmed
from calcbook.comparison.differences import Change, Document, changes
from calcbook.core.errors import InputError, Place, Problem
from calcbook.files import read_input
from calcbook.messages import Message

__all__ = [
    "Change",
    "Document",
    "as_difference",
    "changes",
    "parsed_results",
    "recalculation_differences",
    "results_in",
    "unconfirmed",
]


def results_in(path: Path) -> Document:
    """Those attached to a report, those of a JSON file, or those of a workbook calculated now."""
    if path.suffix.lower() not in (".pdf", ".json"):
        return jobs.calculated(jobs.read(path)).document
    from calcbook.signing import SigningError
    from calcbook.signing.attachments import workbook_and_results

    data = read_input(path, Message("Check the name of the file."))
    try:
        return parsed_results(workbook_and_results(data)[2] if path.suffix.lower() == ".pdf" else data, path.name)
    except SigningError as error:
        fault = Message("{file}: {fault}", file=path.name, fault=error.fault)
        raise InputError([Problem(Place(), fault, error.remedy)]) from None


def recalculation_differences(workbook: bytes, name: str, document: bytes) -> list[Message]:
    """Where the results attached to a report are not what its attached workbook gives."""
    from calcbook.workbook.reading import project_from_bytes

    work = jobs.calculated(project_from_bytes(workbook, name))
    return [as_difference(each) for each in unconfirmed(parsed_results(document, name), work)]


def parsed_results(data: bytes, name: str) -> Document:
    try:
        document: Document = json.loads(data, parse_int=float)
        changes(document, document, in_full=True)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        fault = Message("{file} does not contain results of calcbook.", file=name)
        raise InputError([Problem(Place(), fault, Message("Give a workbook, or its report or JSON file."))]) from None
    return document
