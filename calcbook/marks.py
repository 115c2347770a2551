"""Telling calcbook's own untouched outputs, which may be replaced, from files that may hold someone's work.

A workbook, a page, a Word file and a DXF file end with a mark that holds their checksum, and a PDF has its seal. JSON
has no place for a remark, so the page's mark holds the checksum of the JSON file too.
"""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Collection, Mapping

from calcbook.core.document import as_json

_ZIP_FILES = (".xlsx", ".docx")
_NO_ZIP_COMMENT = b"\0\0"
_ZIP_MARK = re.compile(rb"calcbook ([0-9a-f]{64})\Z")
_DXF_END = b"  0\nEOF\n"
_DXF_MARK = re.compile(rb"999\ncalcbook ([0-9a-f]{64})\n  0\nEOF\n\Z")
_PAGE_MARK = re.compile(rb"<!-- calcbook ([0-9a-f]{64}) json ([0-9a-f]{64}) -->")


def marked(outputs: Mapping[str, bytes]) -> dict[str, bytes]:
    """The outputs, by suffix, with their marks."""
    archives = {suffix: _marked_archive(data) for suffix, data in outputs.items() if suffix in _ZIP_FILES}
    drawings = {suffix: _marked_drawing(data) for suffix, data in outputs.items() if suffix.endswith(".dxf")}
    pages = {".html": _marked_page(outputs[".html"], outputs[".json"])} if ".html" in outputs else {}
    return {**outputs, **archives, **drawings, **pages}


def is_untouched(suffix: str, data: bytes, pages: Collection[bytes] = ()) -> bool:
    """`pages` are the web pages that lie beside a JSON file."""
    if suffix in _ZIP_FILES:
        mark = _ZIP_MARK.search(data, max(len(data) - 100, 0))
        return mark is not None and mark[1] == _checksum(data[: mark.start() - len(_NO_ZIP_COMMENT)])
    if suffix == ".html":
        mark = _PAGE_MARK.search(data)
        return mark is not None and mark.end() == len(data) and mark[1] == _checksum(data[: mark.start()])
    if suffix == ".dxf":
        mark = _DXF_MARK.search(data, max(len(data) - 100, 0))
        return mark is not None and mark[1] == _checksum(data[: mark.start()])
    if suffix == ".json":
        known = {mark[2] for page in pages if (mark := _PAGE_MARK.search(page))}
        return _checksum(data) in known if known else _reads_as_ours(data)
    return suffix == ".pdf" and _bears_only_our_seal(data)


def _marked_page(page: bytes, document: bytes) -> bytes:
    return page + b"<!-- calcbook %s json %s -->" % (_checksum(page), _checksum(document))


def _marked_archive(data: bytes) -> bytes:
    """The mark is the comment of the ZIP file."""
    archive = data.removesuffix(_NO_ZIP_COMMENT)
    comment = b"calcbook " + _checksum(archive)
    return archive + len(comment).to_bytes(2, "little") + comment


def _marked_drawing(data: bytes) -> bytes:
    """The mark is a DXF comment."""
    drawing = data.removesuffix(_DXF_END)
    return drawing + b"999\ncalcbook %s\n" % _checksum(drawing) + _DXF_END


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest().encode()


def _reads_as_ours(data: bytes) -> bool:
    try:
        document = json.loads(data)
        return {"format", "calcbook", "calculations"} <= document.keys() and as_json(document) == data
    except (ValueError, AttributeError, RecursionError):
        return False


def _bears_only_our_seal(pdf: bytes) -> bool:
    """A report that someone else has sealed, such as the one under review, is not ours to replace."""
    from calcbook.signing.keys import own_fingerprint
    from calcbook.signing.verification import verify

    found = verify(pdf)
    return found.is_untouched and [each.fingerprint for each in found.signatures] == [own_fingerprint()]
