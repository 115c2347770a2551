"""Telling what a file is by its content, as its suffix may mislead."""

from __future__ import annotations

import lzma
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

from calcbook.core.errors import InputError
from calcbook.messages import Message
from calcbook.workbook.reading import limits, words
from calcbook.workbook.reading.archive import Archive
from calcbook.workbook.reading.grid import Book, Damaged, Foreign, Locked
from calcbook.workbook.reading.ods import read_ods
from calcbook.workbook.reading.xlsx import read_xlsx

_ZIP, _COMPOUND = b"PK", bytes.fromhex("d0cf11e0a1b11ae1")
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_BROKEN_PART = (Damaged, ParseError, LookupError, ValueError, OverflowError)


def book_from(data: bytes, name: str, *, whole: bool = False) -> Book:
    """Unless `whole`, only the first rows are read of a sheet that calcbook made and that holds no input."""
    limits.check_file(len(data))
    try:
        book = _read(data, whole)
        for grid in book.grids:
            grid.spread_arrays()
            grid.is_own = (grid.tab.casefold(), words.OWN_SHEET) in book.names
        return book
    except Locked:
        fault = Message("“{name}” is protected by a password.", name=name)
        raise limits.refusal(fault, Message("Open the file, and save a copy without the password.")) from None
    except Foreign:
        raise _foreign(data, name) from None
    except (*_BROKEN_ZIP, *_BROKEN_PART) as error:
        fault = Message("“{name}” is damaged or incomplete.", name=name)
        remedy = Message("Get the file again, or open it in Excel and save it under a new name.")
        raise limits.refusal(fault, remedy) from error


def _read(data: bytes, whole: bool) -> Book:
    if data.startswith(_COMPOUND):
        from calcbook.workbook.reading.xls import read_xls

        return read_xls(data)
    if not data.startswith(_ZIP):
        raise Foreign
    archive = Archive(data)
    if b"opendocument.spreadsheet" in archive.start_of("mimetype"):
        return read_ods(archive, whole)
    if not archive.relations(""):
        raise Foreign
    main = archive.related("", "officeDocument")[0]
    if main.endswith(".bin"):
        raise Foreign
    return read_xlsx(archive, main, whole)


def _foreign(data: bytes, name: str) -> InputError:
    if name.startswith(("~$", ".~lock.")):
        fault = Message("“{name}” only marks a workbook as open.", name=name)
        return limits.refusal(fault, Message("Give the workbook itself."))
    if not data:
        return limits.refusal(Message("“{name}” is empty.", name=name), Message("Save or download the file again."))
    fault = Message("“{name}” is not a workbook in a format that is read: .xlsx, .xlsm, .xls or .ods.", name=name)
    if name.lower().endswith(".inp"):
        return limits.refusal(fault, Message("Turn an EPANET model into a workbook with “calcbook import”."))
    return limits.refusal(fault, Message("If Excel or LibreOffice opens it, save it there as .xlsx."))
