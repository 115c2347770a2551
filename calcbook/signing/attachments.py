"""The files inside a report: the workbook that it was calculated from, and its results."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from io import BytesIO
from pathlib import PurePath
from typing import Any

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.embed import EmbeddedFileObject, EmbeddedFileParams, FileSpec
from pyhanko.pdf_utils.reader import PdfFileReader

from calcbook.messages import Message
from calcbook.signing import SigningError

_WORKBOOKS = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.12",
    ".xls": "application/vnd.ms-excel",
    ".ods": "application/vnd.oasis.opendocument.spreadsheet",
}
_TYPES = {**_WORKBOOKS, ".json": "application/json"}
STYLE_KEY = "/CalcbookStyle"


@dataclass(frozen=True)
class Printing:
    """As the report says of itself."""

    language: str
    style: str | None
    """The name of a firm's style; empty for the built-in one, and None where the report does not say."""


def attach(writer: Any, files: Mapping[str, bytes]) -> None:
    """As PDF/A-3 asks: each file has a type, a date and its relation to the document."""
    if not files:
        return
    names, associated = generic.ArrayObject(), generic.ArrayObject()
    params = EmbeddedFileParams(modification_date=datetime.now(UTC))
    plain_names = {name: name.encode("ascii", "replace").decode().replace("?", "_") for name in files}
    for name in sorted(files, key=plain_names.__getitem__):
        suffix = PurePath(name).suffix.lower()
        media_type = _TYPES.get(suffix, "application/octet-stream")
        stream = EmbeddedFileObject.from_file_data(writer, files[name], params=params, mime_type=media_type)
        relation = generic.pdf_name("/Source" if suffix in _WORKBOOKS else "/Data")
        reference = writer.add_object(FileSpec(plain_names[name], name, stream, None, relation).as_pdf_object())
        names += [generic.pdf_string(plain_names[name]), reference]
        associated.append(reference)
    if "/Names" not in writer.root:
        writer.root["/Names"] = writer.add_object(generic.DictionaryObject())
    writer.root["/Names"]["/EmbeddedFiles"] = writer.add_object(generic.DictionaryObject({"/Names": names}))
    writer.root["/AF"] = associated
    writer.update_container(writer.root["/Names"])
    writer.update_root()


def read_attachments(pdf: bytes) -> dict[str, bytes]:
    """By name. Nothing is said here of whether they are the ones that were signed."""
    try:
        return attached_to(PdfFileReader(BytesIO(pdf), strict=False).root)
    except Exception:  # A damaged file can fail anywhere in the parser.
        fault = Message("The files attached to the PDF cannot be read.")
        raise SigningError(fault, Message("Give a report as calcbook wrote it.")) from None


def workbook_and_results(pdf: bytes) -> tuple[str, bytes, bytes]:
    """The name and bytes of a report's workbook, and the bytes of its JSON results."""
    files = read_attachments(pdf)
    workbooks = [name for name in files if PurePath(name).suffix.lower() in _WORKBOOKS]
    results = [name for name in files if PurePath(name).suffix.lower() == ".json"]
    if len(workbooks) != 1 or len(results) != 1:
        fault = Message("The PDF does not contain one workbook and one file of results.")
        raise SigningError(fault, Message("Give a report as calcbook wrote it."))
    return workbooks[0], files[workbooks[0]], files[results[0]]


def printing_of(pdf: bytes) -> Printing:
    root = PdfFileReader(BytesIO(pdf), strict=False).root
    return Printing(str(root.get("/Lang", "en")), str(root[STYLE_KEY]) if STYLE_KEY in root else None)


def attached_to(root: Any) -> dict[str, bytes]:
    if "/Names" not in root or "/EmbeddedFiles" not in root["/Names"]:
        return {}
    return dict(_files_under(root["/Names"]["/EmbeddedFiles"]))


def _files_under(node: Any) -> Iterator[tuple[str, bytes]]:
    for child in node["/Kids"] if "/Kids" in node else ():  # noqa: SIM401 (`get` does not follow references)
        yield from _files_under(child.get_object())
    for entry in list(node["/Names"])[1::2] if "/Names" in node else ():
        spec = entry.get_object()
        name = str(spec["/UF" if "/UF" in spec else "/F"])
        # Only the last part of a path, so that whoever saves the file stays in the folder they chose.
        yield name.replace("\\", "/").replace(":", "/").rpartition("/")[2], spec["/EF"]["/F"].data
