"""A formula keeps to its cell when a table is sorted, and so comes to read another row. The next run says so.

For each row that a formula of the user's reads, the output has a hidden name. The name points at the row's id, and is
spelt with a checksum of that id. Inserted rows move the name as they move the formula, and sorting moves neither.
"""

from __future__ import annotations

import re
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping

from calcbook.core.entries import text_of
from calcbook.core.spreadsheet.cells import Address, position_of
from calcbook.core.spreadsheet.source import Source
from calcbook.messages import Message, listed
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying.parts import Parts
from calcbook.workbook.writing.carrying.places import Places

_NAME = re.compile(r"_calcbook_row_\d+_([0-9a-f]{8})")
_MOST_NAMES = 500


class RowsRead:
    def __init__(self, source: Source, places: Mapping[str, Parts]) -> None:
        self._source, self._places = source, places
        self._readers: dict[Address, dict[str, None]] = defaultdict(dict)
        """By the cell of a row's id, the formulas that read a cell of that row."""

    def note(self, places: Places, row: int, column: int, reader: Address | str) -> None:
        """`reader` is a formula's cell, or the text of a name or a rule. A formula in the table is sorted with it."""
        held = places.old.held(row, column)
        if held is None or held.table is None or places.calculation is None:
            return
        cells, table = places.old.tables[held.table], places.calculation.tables.get(held.table)
        if table is None or table.label is None or held.part not in ("value", "claimed", "si"):
            return
        if isinstance(reader, Address):
            if reader.tab == places.old.tab and cells.header_row < reader.row <= cells.rows[-1]:
                return
            reader = f"{reader.tab}!{reader.place.cell}"
        else:
            reader = f"={reader}"
        for at, header in cells.columns.items():
            if (header.key, header.part) == (table.label.key, "value"):
                self._readers[Address(places.old.tab, row, at)][reader] = None

    def notices(self) -> Iterator[Message]:
        changed = [(at, before) for at, before in self._ids_that_have_moved() if at in self._readers]
        for tab in dict.fromkeys(at.tab for at, _ in changed):
            rows = [(at, before) for at, before in changed if at.tab == tab]
            readers = {reader: None for at, _ in rows for reader in self._readers[at]}
            yield Message(
                "The rows of a table on the sheet “{tab}” were sorted, so these formulas now read another row: "
                "{formulas}. They read {now} in the place of {before}. Check them.",
                tab=tab,
                formulas=listed(list(readers)),
                now=listed([self._id(at) for at, _ in rows]),
                before=listed([before for _, before in rows]),
            )

    def write_names(self, book: Book, new: Source) -> None:
        for number, at in enumerate(list(self._readers)[:_MOST_NAMES]):
            places = self._places[at.tab].at(at.row)
            if target := places.target(at.row, at.column):
                checksum = _checksum(_id_in(new, Address(places.page.name, *target[:2])))
                cell = places.page.spot(target.row - 1, target.column - 1).cell()
                book.workbook.defined_names.append([f"_calcbook_row_{number}_{checksum}", -1, cell, True])

    def _ids_that_have_moved(self) -> Iterator[tuple[Address, str]]:
        """An id that is nowhere in its column any more was renamed, which changes no figure."""
        columns: dict[tuple[str, str, int], dict[str, str]] = {}
        for at, checksum in sorted(self._named_cells()):
            held = self._source.held(at)
            if held is None or held.table is None or _checksum(self._id(at)) == checksum:
                continue
            if (column := (at.tab, held.table, at.column)) not in columns:
                ids = (self._id(at._replace(row=row)) for row in self._source.sheets[at.tab].tables[held.table].rows)
                columns[column] = {_checksum(each): each for each in ids}
            if checksum in columns[column]:
                yield at, columns[column][checksum]

    def _named_cells(self) -> Iterator[tuple[Address, str]]:
        for (_, name), meaning in self._source.names.items():
            named, cell = _NAME.fullmatch(name), re.fullmatch(r"'?(.+?)'?!(\$[A-Z]+\$\d+)", meaning)
            if named and cell and (sheet := self._source.sheet(cell[1].replace("''", "'"))):
                yield Address(sheet.tab, *position_of(cell[2])), named[1]

    def _id(self, at: Address) -> str:
        return _id_in(self._source, at)


def _id_in(source: Source, at: Address) -> str:
    value = source.cell(at).value
    return text_of(value) if isinstance(value, str | float) else ""


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode(errors='replace')):08x}"
