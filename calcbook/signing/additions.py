"""What may be added to a sealed report: signatures, document timestamps and validation data. Nothing else.

A signature may draw inside one of the empty boxes, or bring a field of its own that cannot be seen. This is stricter
than PDF's own rule for filling in forms, under which a signer could also retitle the document, move a box over the
text, or draw in a box that someone else is to sign.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from defusedxml import ElementTree
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.misc import PdfReadError
from pyhanko.sign import fields

from calcbook.signing import ROLES

# The entries that signing programs set.
_OF_FIELD = {"/V", "/AP", "/AS", "/DA", "/M"}
_OF_NEW_FIELD = {
    *_OF_FIELD,
    "/FT",
    "/T",
    "/TU",
    "/Type",
    "/Subtype",
    "/F",
    "/Ff",
    "/Rect",
    "/P",
    "/MK",
    "/Border",
    "/BS",
}
_OF_FORM = {"/SigFlags", "/DA", "/DR"}
_OF_CATALOGUE = {"/Version", "/Extensions", "/DSS"}
_OF_VALIDATION_DATA = {"/Type", "/VRI", "/Certs", "/OCSPs", "/CRLs"}
_OF_INFORMATION = {"/ModDate", "/Producer"}
_OF_METADATA = {"ModifyDate", "MetadataDate", "Producer", "InstanceID", "DocumentID", "xmptk", "about"}


class Update:
    """One revision of the file against the one before it. `signature` is the one that it brings, if any."""

    def __init__(self, reader: Any, revision: int, signature: Any = None) -> None:
        self._reader, self._revision, self._signature = reader, revision, signature
        self._before = reader.get_historical_resolver(revision - 1)
        self._after = reader.get_historical_resolver(revision)
        self._written = {each for each in self._after.explicit_refs_in_revision() if each.idnum}

    def is_harmless(self, pdf: bytes, start: int) -> bool:
        """`start` is where the file ended before it."""
        before, after = self._before, self._after
        if any(each.idnum for each in after.refs_freed_in_revision()) or _frame(before) != _frame(after):
            return False
        if "/DSS" in after.root and not set(after.root["/DSS"]) <= _OF_VALIDATION_DATA:
            return False
        places = (self._reader.xrefs.get_historical_ref(each, self._revision) for each in self._written)
        first = min((place for place in places if isinstance(place, int)), default=0)
        if first < start or pdf[start:first].strip():
            return False
        has_purpose = self._brings_validation_data() if self._signature is None else self._has_proper_field()
        return has_purpose and self._keeps_the_document()

    def _brings_validation_data(self) -> bool:
        if "/DSS" not in self._after.root:
            return False
        data = _reached(self._after, [self._after.root.raw_get("/DSS")])
        return any(each.idnum in data for each in self._written)

    def _has_proper_field(self) -> bool:
        """One of the boxes that was empty, or a new field that takes no room on the page."""
        name, field = self._signature.field_name, self._signature.sig_field
        earlier = {each: (value, place.idnum) for each, value, place in fields.enumerate_sig_fields(self._before)}
        if name in earlier:
            return name in ROLES and earlier[name] == (None, field.container_ref.idnum)
        left, bottom, right, top = field["/Rect"] if "/Rect" in field else (0, 0, 0, 0)  # noqa: SIM401 (a reference)
        return set(field) <= _OF_NEW_FIELD and left == right and bottom == top

    def _keeps_the_document(self) -> bool:
        before, after, xrefs = self._before, self._after, self._reader.xrefs
        field = self._signature and self._signature.sig_field.container_ref.idnum
        document = _reached(before, _starts(before, without="/DSS"), redrawn=field) | {before.root_ref.idnum}
        validation_data = _reached(before, [before.root.raw_get("/DSS")] if "/DSS" in before.root else [])
        streams = {each.idnum for earlier in range(self._revision) for each in xrefs.object_streams_used_in(earlier)}
        used = _reached(after, _starts(after)) | {each.idnum for each in after.object_streams_used()}
        if index := xrefs.get_xref_container_info(self._revision).stream_ref:
            used.add(index.idnum)
        for reference in self._written:
            # An object that the document names but lacks counts too: to supply it later would change a page.
            if reference.idnum in document | streams:
                if not self._is_same(reference):
                    return False
            elif reference.idnum not in used | validation_data and not _is_empty(after(reference)):
                return False
        return True

    def _is_same(self, reference: Any) -> bool:
        before, number = self._before, reference.idnum
        old, new = _object(before, reference), self._after(reference)
        if old is None:
            return False
        if number == _number_of(before.root, "/Metadata"):
            return _properties(old.data) == _properties(new.data)
        form = before.root["/AcroForm"]
        settable = {
            _number_of(before.root, "/AcroForm"): _OF_FORM,
            _number_of(before.trailer_view, "/Info"): _OF_INFORMATION,
            before.root_ref.idnum: _OF_CATALOGUE,
        }
        if self._signature is None:
            return _plain(old, settable.get(number, ())) == _plain(new, settable.get(number, ()))
        field = self._signature.sig_field.container_ref.idnum
        free = {*(settable | {field: _OF_FIELD}).get(number, ())}
        # A new field joins the fields of the form, and the annotations of a page.
        if isinstance(old, generic.ArrayObject):
            lists = {
                _number_of(form, "/Fields"),
                *(_number_of(page, "/Annots") for page in _pages(before.root["/Pages"])),
            }
            return number in lists and _others(old, field) == _others(new, field)
        key = "/Fields" if number == _number_of(before.root, "/AcroForm") else "/Annots"
        if isinstance(new, generic.DictionaryObject) and key in new:
            if _others(old[key] if key in old else [], field) != _others(new[key], field):  # noqa: SIM401 (a reference)
                return False
            free.add(key)
        return _plain(old, free) == _plain(new, free)


def _starts(version: Any, without: str = "") -> list[Any]:
    """What the document is made of."""
    trailer, root = version.trailer_view, version.root
    information = [trailer.raw_get("/Info")] if "/Info" in trailer else []
    return [*information, *(root.raw_get(key) for key in root if key != without)]


def _reached(version: Any, starts: Iterable[Any], redrawn: int | None = None) -> set[int]:
    """The numbers of all objects that these lead to, whether or not they exist, but for a field's old picture."""
    found, pending = {version.root_ref.idnum}, list(starts)
    while pending:
        item = pending.pop()
        if isinstance(item, generic.IndirectObject):
            if item.idnum not in found:
                found.add(item.idnum)
                target = _object(version, item.reference)
                is_redrawn = item.idnum == redrawn and isinstance(target, generic.DictionaryObject)
                pending += [target.raw_get(key) for key in target if key != "/AP"] if is_redrawn else [target]
        elif isinstance(item, generic.DictionaryObject):
            pending += map(item.raw_get, item)
        elif isinstance(item, generic.ArrayObject):
            pending += map(item.raw_get, range(len(item)))
    return found - {version.root_ref.idnum}


def _object(version: Any, reference: Any) -> Any:
    try:
        found = version(reference)
    except PdfReadError:
        return None
    return None if isinstance(found, generic.NullObject) else found


def _pages(node: Any) -> list[Any]:
    return [page for kid in node["/Kids"] for page in _pages(kid.get_object())] if "/Kids" in node else [node]


def _number_of(holder: Any, key: str) -> int | None:
    return getattr(holder.raw_get(key), "idnum", None) if key in holder else None


def _others(entries: Any, field: int) -> list[object]:
    listed = (entries.raw_get(position) for position in range(len(entries)))
    return [_plain(each) for each in listed if getattr(each, "idnum", None) != field]


def _is_empty(item: Any) -> bool:
    """Poppler leaves such a stream behind."""
    return isinstance(item, generic.StreamObject) and not item.encoded_data.strip()


def _frame(version: Any) -> object:
    trailer = version.trailer_view
    return [_plain(trailer.raw_get(key)) if key in trailer else None for key in ("/Root", "/Info", "/Encrypt")]


def _plain(item: Any, without: Any = ()) -> object:
    """For comparing. References are not followed."""
    if isinstance(item, generic.IndirectObject):
        return ("reference", item.idnum, item.generation)
    if isinstance(item, generic.DictionaryObject):
        entries = {key: _plain(item.raw_get(key)) for key in item if key not in without}
        return (entries, item.encoded_data) if isinstance(item, generic.StreamObject) else entries
    if isinstance(item, generic.ArrayObject):
        return [_plain(item.raw_get(position)) for position in range(len(item))]
    return isinstance(item, generic.NameObject), item


def _properties(xmp: bytes) -> set[tuple[str, str]]:
    """XMP may write a property as an attribute or as an element."""
    found = set()
    for element in ElementTree.fromstring(xmp).iter():
        found |= {*element.attrib.items(), (element.tag, "".join(part.strip() for part in element.itertext()))}
    return {
        (name, value)
        for name, value in found
        if name.rpartition("}")[2] not in {*_OF_METADATA, "xmpmeta", "RDF", "Description"}
    }
