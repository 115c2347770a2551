"""An .xlsx file as parts that can be read, changed, and copied into another such file."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias
from urllib.parse import unquote

from lxml import etree

Element: TypeAlias = Any

_SCHEMAS = "http://schemas.openxmlformats.org"
MAIN = f"{{{_SCHEMAS}/spreadsheetml/2006/main}}"
RELATED = f"{_SCHEMAS}/officeDocument/2006/relationships"
RELATION_ID = f"{{{RELATED}}}id"
_LISTING = f"{{{_SCHEMAS}/package/2006/relationships}}"
_TYPES = "[Content_Types].xml"
_STRICT = re.compile(rb'(?<=")http://purl\.oclc\.org/ooxml/(\w+)/')
_FIXED_DATE = (1980, 1, 1, 0, 0, 0)


class Package:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {name.replace("\\", "/").lstrip("/").casefold(): name for name in self._zip.namelist()}
        self._held: dict[str, Element | bytes] = {}
        """The parts that were parsed, and may have been changed, and those that were added."""
        self.main = next(self.related("", "officeDocument"))

    def __contains__(self, part: str) -> bool:
        return part in self._held or part.casefold() in self._members

    def content(self, part: str) -> bytes:
        held = self._held.get(part)
        if held is None:
            return self._zip.read(self._members[part.casefold()])
        if isinstance(held, bytes):
            return held
        return etree.tostring(held, xml_declaration=True, encoding="UTF-8", standalone=True)

    def tree(self, part: str) -> Element:
        """Changes to it are saved. The strict form of the standard is turned into the usual one."""
        if isinstance(self._held.get(part, b""), bytes):
            parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
            root = etree.fromstring(_STRICT.sub(_SCHEMAS.encode() + rb"/\1/2006/", self.content(part)), parser)
            etree.strip_elements(root, etree.Entity, with_tail=False)
            self._held[part] = root
        return self._held[part]

    def put(self, part: str, content: Element | bytes, content_type: str | None = None) -> None:
        self._held[part] = content
        if content_type:
            types = self.tree(_TYPES)
            remove(types.xpath("*[@PartName=$name]", name="/" + part))
            etree.SubElement(
                types, types.tag.replace("Types", "Override"), PartName="/" + part, ContentType=content_type
            )

    def content_type(self, part: str) -> str:
        types = {(each.get("PartName") or each.get("Extension", "")).casefold(): each for each in self.tree(_TYPES)}
        for key in ("/" + part, part.rpartition(".")[2]):
            if key.casefold() in types:
                return types[key.casefold()].get("ContentType")
        return "application/octet-stream"

    def free_name(self, like: str) -> str:
        if like not in self and re.fullmatch(r"[\w/.]+", like, re.ASCII):
            return like
        stem, suffix = posixpath.splitext(like)
        stem, number = re.sub(r"[^A-Za-z0-9/_]", "", stem).rstrip("0123456789"), 1
        while f"{stem}{number}{suffix}" in self:
            number += 1
        return f"{stem}{number}{suffix}"

    def relations(self, part: str) -> list[Element]:
        return list(self.tree(_listing_of(part))) if _listing_of(part) in self else []

    def target(self, part: str, relation: Element) -> str | None:
        """`None` for an address outside the file, and for a part that is missing."""
        path = posixpath.join("/", posixpath.dirname(part), unquote(relation.get("Target", "")))
        target = posixpath.normpath(path).lstrip("/")
        return target if not is_outside(relation) and target in self else None

    def related(self, part: str, sort: str) -> Iterator[str]:
        for relation in self.relations(part):
            if sort_of(relation) == sort and (target := self.target(part, relation)):
                yield target

    def relate(self, part: str, sort: str, target: str, *, outside: bool = False, key: str = "") -> str:
        """Returns the id by which `part` knows the target. `sort` is the full type of the relationship."""
        if _listing_of(part) not in self:
            self.put(_listing_of(part), etree.Element(f"{_LISTING}Relationships", nsmap={None: _LISTING[1:-1]}))
        listing = self.tree(_listing_of(part))
        taken = {each.get("Id") for each in listing}
        key = key or next(f"rId{number}" for number in range(1, len(taken) + 2) if f"rId{number}" not in taken)
        address = target if outside else posixpath.relpath("/" + target, "/" + posixpath.dirname(part))
        relation = etree.SubElement(listing, f"{_LISTING}Relationship", Id=key, Type=sort, Target=address)
        if outside:
            relation.set("TargetMode", "External")
        return key

    def sheets(self) -> list[tuple[Element, Element]]:
        """For each, its entry in the workbook, and the relationship that leads to its part."""
        relations = {each.get("Id"): each for each in self.relations(self.main)}
        entries = self.tree(self.main).iterfind(f"{MAIN}sheets/{MAIN}sheet")
        return [(entry, relations[entry.get(RELATION_ID)]) for entry in entries if entry.get(RELATION_ID)]

    def saved(self) -> bytes:
        saved = io.BytesIO()
        with zipfile.ZipFile(saved, "w") as archive:
            for part in self._parts():
                archive.writestr(zipfile.ZipInfo(part, _FIXED_DATE), self.content(part), zipfile.ZIP_DEFLATED)
        return saved.getvalue()

    def drop(self, part: str, sort: str) -> bool:
        """Remove the parts of that sort that `part` refers to, and all that they refer to. False if there is none."""
        relations = [each for each in self.relations(part) if sort_of(each) == sort]
        targets = [self.target(part, each) for each in relations]
        remove(relations)
        for target in filter(None, targets):
            for inner in {sort_of(each) for each in self.relations(target)}:
                self.drop(target, inner)
            for gone in (target, _listing_of(target)):
                self._members.pop(gone.casefold(), None)
                self._held.pop(gone, None)
            remove(self.tree(_TYPES).xpath("*[@PartName=$name]", name="/" + target))
        return bool(relations)

    @property
    def is_strict(self) -> bool:
        return bool(_STRICT.search(self._zip.read(self._members[self.main.casefold()])))

    def leave_strict_form(self) -> None:
        """Excel takes a file with parts in both forms of the standard for damaged."""
        for part in self._parts():
            if part.endswith((".xml", ".rels")):
                self.tree(part)

    def _parts(self) -> list[str]:
        stored = {key: name.replace("\\", "/").lstrip("/") for key, name in self._members.items() if key[-1:] != "/"}
        return list((stored | {part.casefold(): part for part in self._held}).values())


class Copier:
    """Copies parts, with all that they refer to, under names that are free."""

    def __init__(self, source: Package, output: Package, adapt: Callable[[str, str], bool]) -> None:
        """`adapt` is given the sort of each part and its name in the source. It may change the part, or refuse it."""
        self._source, self._output, self._adapt = source, output, adapt
        self._copies: dict[str, str | None] = {}

    def copy_relations(self, part: str, copy: str) -> None:
        """Under the same ids. Whatever in `part` names a relationship that is not copied is removed."""
        for relation in self._source.relations(part):
            if self.copy_relation(part, relation, copy, relation.get("Id")) is None and part.endswith(".xml"):
                _remove_mentions(self._source.tree(part), relation.get("Id"))

    def copy_relation(self, part: str, relation: Element, copy: str, key: str = "") -> str | None:
        target = self._source.target(part, relation)
        if is_outside(relation) or (target is None and sort_of(relation) == "hyperlink"):
            address = relation.get("Target", "")
            return self._output.relate(copy, relation.get("Type"), address, outside=True, key=key)
        copied = self._copy(sort_of(relation), target) if target else None
        return self._output.relate(copy, relation.get("Type"), copied, key=key) if copied else None

    def _copy(self, sort: str, part: str) -> str | None:
        if part not in self._copies:
            self._copies[part] = None
            if self._adapt(sort, part):
                copy = self._copies[part] = self._output.free_name(part if part.startswith("xl/") else f"xl/{part}")
                self._output.put(copy, b"")
                self.copy_relations(part, copy)
                self._output.put(copy, self._source.content(part), self._source.content_type(part))
        return self._copies[part]


def sort_of(relation: Element) -> str:
    return relation.get("Type", "").rpartition("/")[2]


def is_outside(relation: Element) -> bool:
    return relation.get("TargetMode") == "External"


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def remove(elements: Any) -> None:
    for element in list(elements):
        if element.getparent() is not None:
            element.getparent().remove(element)


def child(parent: Element, name: str, before: tuple[str, ...] = ()) -> Element:
    """The child of that name. One that is missing is made, ahead of those that the standard puts after it."""
    found = parent.find(MAIN + name)
    if found is None:
        found = parent.makeelement(MAIN + name)
        parent.insert(next((at for at, each in enumerate(parent) if name_of(each) in before), len(parent)), found)
    return found


def _listing_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _remove_mentions(root: Element, key: str) -> None:
    """Together with the wrappers that would be left empty, which Excel takes for damage."""
    for element in root.xpath("//*[@r:* = $key]", namespaces={"r": RELATED}, key=key):
        whole = [each for each in element.iterancestors() if name_of(each).endswith("Anchor")]
        whole += [each for each in element.iterancestors() if name_of(each) in ("AlternateContent", "ext")][:1]
        element = whole[0] if whole else element
        while (parent := element.getparent()) is not None:
            parent.remove(element)
            if len(parent) or parent is root:
                break
            element = parent
