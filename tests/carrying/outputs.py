"""Running a workbook to its output, and looking into that with other programs than ours."""

import io
import tempfile
import zipfile
from collections import Counter
from functools import cached_property
from pathlib import Path

import openpyxl
from openxml_audit import OpenXmlValidator, ValidationSeverity

from calcbook.jobs import calculated
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests.reading.books import Typed, read


class Output:
    def __init__(self, book, language=ENGLISH):
        work = calculated(read(book))
        self.data = filled_workbook(work.results, language, work.review)
        self.calculations = work.document["calculations"]
        self.notices = "\n".join(map(str, work.results.notices))

    @cached_property
    def formulas(self):
        return opened(self.data)

    @cached_property
    def values(self):
        return opened(self.data, data_only=True)

    def cell(self, tab, key, column="G"):
        """The address of a single value."""
        return next(f"{column}{cell.row}" for cell in self.values[tab]["A"] if cell.value == key)

    def find(self, tab, text):
        return next(cell for row in self.values[tab].iter_rows() for cell in row if cell.value == text)

    def formula(self, tab, key, column="G"):
        return self.formulas[tab][self.cell(tab, key, column)].value

    def edited(self, edit):
        """As a script would: every stored value is lost."""
        book = opened(self.data)
        edit(book)
        return saved(book)


def opened(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), keep_links=False, **options)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def formula(text, stored=0.5, number_format="General"):
    """The stored value is a wrong one, unless it is given."""
    return Typed(stored, number_format, text)


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_parts(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def audit(data):
    """The errors that openxml-audit finds, by their wording."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        path.write_bytes(data)
        errors = OpenXmlValidator().validate(path).errors
    return Counter(error.description for error in errors if error.severity == ValidationSeverity.ERROR)


def errors_added(output, given):
    """An audit is slow, so the input gets one only if the output has errors."""
    errors = audit(output)
    return errors and errors - audit(given)
