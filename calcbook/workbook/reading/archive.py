"""The zip file of XML parts that both .xlsx and .ods are."""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from types import SimpleNamespace
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml import ElementTree as Defused

from calcbook.workbook.reading import limits
from calcbook.workbook.reading.grid import Locked

_CHUNK = 1 << 16


class Relation(NamedTuple):
    sort: str
    part: str | None
    """`None` for anything outside the workbook, which is never opened."""
    address: str = ""
    """Of something outside."""


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
        limits.check_unpacked(sum(member.file_size for member in members), len(members))
        if members and all(member.flag_bits & 1 for member in members if not member.is_dir()):
            raise Locked
        self._members = {member.filename.replace("\\", "/").lstrip("/").casefold(): member for member in members}
        self._pictures: dict[str, bytes] = {}

    def __contains__(self, part: str) -> bool:
        return part.casefold() in self._members

    def size_of(self, part: str) -> int:
        return self._members[part.casefold()].file_size

    def start_of(self, part: str, size: int = _CHUNK) -> bytes:
        if part not in self:
            return b""
        with self._open(part) as stream:
            return stream.read(size)

    def picture(self, part: str | None) -> bytes | None:
        """One byte more than the limit at most, which is enough to refuse it."""
        if part is None or part not in self:
            return None
        if part not in self._pictures:
            self._pictures[part] = self.start_of(part, limits.PICTURE_BYTES + 1)
        return self._pictures[part]

    def chunks(self, part: str) -> Iterator[bytes]:
        with self._open(part) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    def elements(self, part: str, events: tuple[str, ...] = ("end",)) -> Iterator[tuple[str, Element]]:
        self._refuse_entities(part)
        with self._open(part) as stream:
            yield from ElementTree.iterparse(stream, events)  # type: ignore[arg-type]

    def items(self, part: str, within: str) -> Iterator[Element]:
        """The children of the element at the path `within`, each forgotten once given; last of all, the root.

        This is twice as quick as `elements`, which stops at every element however deep.
        """
        self._refuse_entities(part)
        builder = ElementTree.TreeBuilder()
        document = builder.start("document", {})
        parser = ElementTree.XMLParser(target=builder)
        for chunk in self.chunks(part):
            parser.feed(chunk)
            if (parent := document.find(within)) is not None:
                yield from parent[:-1]
                del parent[:-1]
        parser.close()
        yield from document.findall(f"{within}/*")
        yield document[0]

    def tree(self, part: str) -> Element:
        tally = limits.Tally()
        for _, last in self.elements(part):  # noqa: B007
            tally.add(1)
        return last

    def relations(self, part: str) -> dict[str, Relation]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self:
            return {}
        found = {}
        for item in self.tree(listing):
            target = posixpath.normpath(posixpath.join("/", folder, unquote(item.get("Target", "")))).lstrip("/")
            is_inside = item.get("TargetMode") != "External"
            sort = item.get("Type", "").rpartition("/")[2]
            found[item.get("Id", "")] = (
                Relation(sort, target) if is_inside else Relation(sort, None, item.get("Target", ""))
            )
        return found

    def related(self, part: str, sort: str) -> list[str]:
        relations = self.relations(part).values()
        return [each.part for each in relations if each.sort == sort and each.part and each.part in self]

    def _open(self, part: str) -> IO[bytes]:
        return self._zip.open(self._members[part.casefold()])

    def _refuse_entities(self, part: str) -> None:
        """They can be declared only before the root, so the slower, guarded parser need read no further."""
        with self._open(part) as stream:
            in_small_pieces = SimpleNamespace(read=lambda size: stream.read(256))
            next(Defused.iterparse(in_small_pieces, ("start",), forbid_dtd=True))


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    """A tag without its namespace, which differs between the strict and the usual form of .xlsx."""
    return name.rpartition("}")[2]


def attribute(element: Element, name: str, default: str = "") -> str:
    return next((value for key, value in element.items() if local(key) == name), default)
