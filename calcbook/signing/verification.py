"""Whether a report is as it was sealed, and who has signed it. Integrity and identity are separate facts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from io import BytesIO
from typing import Any

from cryptography import x509
from pyhanko.pdf_utils.misc import PdfStrictReadError
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields
from pyhanko.sign.validation import SignatureCoverageLevel

from calcbook.messages import Message
from calcbook.signing import SEAL, envelope
from calcbook.signing.additions import Update
from calcbook.signing.attachments import attached_to
from calcbook.signing.identity import Identity, identity_of, is_trusted_timestamp
from calcbook.signing.keys import fingerprint, holder

_BYTE_RANGE = re.compile(rb"/ByteRange\s*\[\s*0\s+\d{1,12}\s+(\d{1,12})\s+(\d{1,12})")
_END_OF_REVISION = re.compile(rb"startxref\s+\d+\s+%%EOF(?:\r\n|\r|\n)?")
_MOST_REVISIONS_TRIED = 20


@dataclass(frozen=True)
class Signature:
    field: str
    signer: str
    """As the certificate says: see `identity`."""
    fingerprint: str
    time: datetime | None
    time_server: str
    """Empty where the time is that of the signer's own clock."""
    is_time_trusted: bool
    is_intact: bool
    """Since it was made, the file has gained nothing but signatures, timestamps and validation data."""
    identity: Identity


@dataclass(frozen=True)
class DocumentTimestamp:
    time: datetime
    server: str
    is_trusted: bool
    is_intact: bool


@dataclass(frozen=True)
class IntactRevision:
    """The start of a changed file, which is a valid report by itself."""

    length: int
    signatures: tuple[Signature, ...]


@dataclass(frozen=True)
class Verification:
    signatures: tuple[Signature, ...] = ()
    empty_fields: tuple[str, ...] = ()
    faults: tuple[Message, ...] = ()
    """Of integrity."""
    doubts: tuple[Message, ...] = ()
    """Of identity."""
    timestamps: tuple[DocumentTimestamp, ...] = ()
    has_validation_data: bool = False
    intact_revision: IntactRevision | None = None

    @property
    def is_untouched(self) -> bool:
        return not self.faults

    @property
    def passed(self) -> bool:
        return not self.faults and not self.doubts


def verify(pdf: bytes, trusted: Sequence[x509.Certificate] = ()) -> Verification:
    """With `trusted` certificates, identity is required too."""
    found = _examined(pdf, trusted)
    if found is not None and found.is_untouched:
        return found
    damaged = Message("The file is damaged or was changed: it or its signatures cannot be read.")
    ends = sorted({int(start) + int(length) for start, length in _BYTE_RANGE.findall(pdf)}, reverse=True)
    for end in [each for each in ends if each < len(pdf)][:_MOST_REVISIONS_TRIED]:
        if (earlier := _examined(pdf[:end], trusted)) is None or not earlier.is_untouched:
            continue
        if found is None or not found.signatures:
            # What was added is the reason why the file cannot be read.
            signatures = tuple(replace(each, is_intact=False) for each in earlier.signatures)
            found = Verification(signatures, faults=(_appended(len(pdf) - end) if end == ends[0] else damaged,))
        return replace(found, intact_revision=IntactRevision(end, earlier.signatures))
    return found or Verification(faults=(damaged,))


def _examined(pdf: bytes, trusted: Sequence[x509.Certificate]) -> Verification | None:
    try:
        return _verification(pdf, trusted)
    except Exception:  # A damaged file can fail anywhere in the parsers of PDF, XML and ASN.1.
        return None


def _reader(pdf: bytes) -> PdfFileReader:
    try:
        return PdfFileReader(BytesIO(pdf))
    except PdfStrictReadError as error:
        # Poppler gives a new object the generation 1. `Update` goes by the numbers of objects, and is not misled.
        if "orphaned generation" not in str(error):
            raise
    reader = PdfFileReader(BytesIO(pdf), strict=False)
    reader.strict = True
    return reader


def _verification(pdf: bytes, trusted: Sequence[x509.Certificate]) -> Verification:
    reader = _reader(pdf)
    embedded = sorted(reader.embedded_signatures, key=envelope.end_of)
    if not embedded:
        text = "The PDF has no seal: it was changed and saved again by another program, or is no calcbook report."
        return Verification(faults=(Message(text),))
    own_faults = [_own_fault(each, pdf) for each in embedded]
    faults = [fault for fault in own_faults if fault is not None]
    changes = [] if faults else list(_later_changes(embedded, pdf))
    last_change = max((position for position, _ in changes), default=-1)
    signatures, timestamps, doubts = list[Signature](), list[DocumentTimestamp](), list[Message]()
    proof = None  # The earliest trusted timestamp on the document that follows a signature.
    for position, each in reversed(list(enumerate(embedded))):
        is_intact, is_genuine = not any(own_faults[position:]) and position > last_change, not own_faults[position]
        if envelope.is_document_timestamp(each):
            stamp = envelope.timestamp_in(each.signed_data)
            is_trusted = is_genuine and is_trusted_timestamp(stamp, trusted)
            timestamps.insert(0, DocumentTimestamp(stamp.time, holder(stamp.server.certificate), is_trusted, is_intact))
            proof = stamp if is_trusted else proof
        else:
            signatures.insert(0, _described(each, trusted, proof, is_intact=is_intact, is_genuine=is_genuine))
            doubts[:0] = _doubts(each, signatures[0], is_identity_required=bool(trusted))
    if embedded[0].field_name != SEAL or envelope.is_document_timestamp(embedded[0]):
        faults.append(Message("The PDF is signed, but was not sealed by calcbook."))
    if trusted and len(signatures) == 1 and not signatures[0].identity.is_established and not doubts:
        doubts.append(Message("No person has signed the report, and its seal is not one that you trust."))
    empty = tuple(name for name, _, _ in fields.enumerate_sig_fields(reader, filled_status=False))
    faults += [fault for _, fault in changes]
    distinct = tuple({str(each): each for each in faults}.values())
    return Verification(tuple(signatures), empty, distinct, tuple(doubts), tuple(timestamps), "/DSS" in reader.root)


def _own_fault(signature: Any, pdf: bytes) -> Message | None:
    if not envelope.is_in_place(signature, pdf):
        return Message("The file was saved again by another program, or otherwise rewritten, after it was signed.")
    if not envelope.matches(signature):
        return Message("The content was changed after signing: it no longer matches its signature.")
    if not envelope.is_whole(signature, pdf):
        return Message("The signature “{field}” was itself changed.", field=signature.field_name)
    return None


def _later_changes(signatures: list[Any], pdf: bytes) -> Iterator[tuple[int, Message]]:
    """Each with the position of the last signature that was made before it."""
    reader = signatures[0].reader
    for position, (signature, later) in enumerate(zip(signatures, [*signatures[1:], None], strict=True)):
        revision = reader.total_revisions - 1 if later is None else later.signed_revision
        end = _end_of_validation_data(signature, revision if later is None else revision - 1, pdf)
        if later is None:
            fault = None if end == len(pdf) else _appended(len(pdf) - envelope.end_of(signature))
        elif end is not None and _is_mere_signature(later, signature, pdf, end):
            fault = None
        else:
            text = "Content was added or changed together with the later signature “{field}”."
            fault = Message(text, field=later.field_name)
        if fault is not None:
            yield from ((position, swap) for swap in _swaps(reader, signature.signed_revision, revision))
            yield position, fault


def _end_of_validation_data(signature: Any, last: int, pdf: bytes) -> int | None:
    """Where the unsigned revisions after a signature end, up to the `last`. None if they bring anything else."""
    reader, end = signature.reader, envelope.end_of(signature)
    for revision in range(signature.signed_revision + 1, last + 1):
        ending = _END_OF_REVISION.search(pdf, reader.xrefs.get_xref_container_info(revision).end_location)
        if ending is None or not Update(reader, revision).is_harmless(pdf, end):
            return None
        end = ending.end()
    return end


def _is_mere_signature(later: Any, earlier: Any, pdf: bytes, start: int) -> bool:
    if later.signed_revision <= earlier.signed_revision:
        return False
    if later.evaluate_signature_coverage() < SignatureCoverageLevel.ENTIRE_REVISION:
        return False
    return Update(later.reader, later.signed_revision, later).is_harmless(pdf, start)


def _swaps(reader: Any, earlier: int, later: int) -> Iterator[Message]:
    before, after = (attached_to(reader.get_historical_root(revision)) for revision in (earlier, later))
    for name in sorted(before.keys() | after.keys()):
        if name not in before:
            yield Message("The attachment {name} was added after signing.", name=name)
        elif before[name] != after.get(name):
            yield Message("The attachment {name} was replaced or removed after signing.", name=name)


def _appended(count: int) -> Message:
    return Message("Content was appended after the last signature: {count} bytes that nobody signed.", count=count)


def _described(
    signature: Any,
    trusted: Sequence[x509.Certificate],
    proof: envelope.Timestamp | None,
    *,
    is_intact: bool,
    is_genuine: bool,
) -> Signature:
    signer, timestamp = envelope.signer_of(signature.signed_data), envelope.timestamp_of(signature)
    is_time_trusted = timestamp is not None and is_trusted_timestamp(timestamp, trusted)
    if not is_genuine:
        identity = Identity(False, Message("not established: the signature is not valid"))
    else:
        identity = identity_of(signer, timestamp if is_time_trusted else proof, trusted)
    return Signature(
        signature.field_name,
        holder(signer.certificate),
        fingerprint(signer.certificate),
        timestamp.time if timestamp else signature.self_reported_timestamp,
        holder(timestamp.server.certificate) if timestamp else "",
        is_time_trusted,
        is_intact,
        identity,
    )


def _doubts(embedded: Any, signature: Signature, *, is_identity_required: bool) -> list[Message]:
    certificate, names = embedded.signer_cert, {"name": signature.signer, "field": signature.field}
    if signature.time is not None and signature.time > certificate.not_valid_after:
        text = "The key of {name} had expired on {date}, before it signed as “{field}”."
        return [Message(text, date=certificate.not_valid_after.date(), **names)]
    if is_identity_required and signature.field != SEAL and not signature.identity.is_established:
        text = "The identity of {name}, who signed as “{field}”, is {state}."
        return [Message(text, state=signature.identity.statement, **names)]
    return []
