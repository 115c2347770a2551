"""Sealing a new report, and adding people's signatures to it (PAdES)."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import UTC, datetime
from io import BytesIO
from typing import Any

from asn1crypto import keys as asn1_keys
from asn1crypto import x509 as asn1_x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, general, signers, timestamps
from pyhanko.sign.signers.pdf_byterange import BuildProps
from pyhanko_certvalidator.registry import SimpleCertificateStore

from calcbook._version import VERSION
from calcbook.messages import Language, Message, languages
from calcbook.signing import FIELD_LINK, ROLES, SEAL, SigningError, field_title
from calcbook.signing.attachments import STYLE_KEY, attach
from calcbook.signing.envelope import CERTIFICATES_MARK, certificates_digest
from calcbook.signing.keys import Key
from calcbook.signing.stamp import Stamp, personal_stamp, seal_stamp

_TIMESTAMP_SECONDS = 20


class _Writer(IncrementalPdfFileWriter):
    """Keeps the file at PDF 1.7, on which PDF/A-3 rests. pyHanko would declare 2.0 for an elliptic-curve key."""

    def ensure_output_version(self, version: tuple[int, int]) -> None:
        super().ensure_output_version(min(version, (1, 7)))

    def register_extension(self, ext: Any) -> None:
        if ext.base_version != "/2.0":
            super().register_extension(ext)


def seal(
    pdf: bytes, attachments: Mapping[str, bytes], key: Key, language: Language, *, style: str | None = None
) -> bytes:
    """Attach the files, make every signature field (one added later would break the seal), and seal it all."""
    writer = _Writer(BytesIO(pdf), strict=False)
    attach(writer, attachments)
    places = _take_field_places(writer)
    for name in (SEAL, *ROLES):
        page, box = places.get(name, (0, None))
        spec = fields.SigFieldSpec(name, on_page=page, box=box, readable_field_name=field_title(name, language))
        fields.append_signature_field(writer, spec)
    writer.root["/Lang"] = generic.pdf_string(language.code)
    if style is not None:
        writer.root[STYLE_KEY] = generic.pdf_string(style)
    writer.update_root()
    reason = language("This seals the content against change. It certifies no person.")
    return _signed(writer, SEAL, reason, key, seal_stamp(key, datetime.now(UTC), language))


def sign(pdf: bytes, role: str, key: Key, *, timestamp_url: str | None = None) -> bytes:
    """Fill the field of one role. Nothing goes over the network unless a timestamp server is named."""
    _refuse_unless_signable(pdf, role)
    writer = _Writer(BytesIO(pdf), strict=False)
    code = str(writer.root.get("/Lang", "en"))
    language = Language(code if code in languages() else "en")
    stamp = personal_stamp(key, datetime.now(UTC), language)
    server = _timestamp_server(timestamp_url) if timestamp_url else None
    try:
        return _signed(writer, role, field_title(role, language), key, stamp, server)
    except general.SigningError as error:
        fault = Message("The report cannot be signed with this key: {reason}", reason=error.msg)
        raise SigningError(fault, Message("Use an RSA or elliptic-curve key.")) from None
    except (OSError, ValueError, TypeError):
        if server is None:
            raise
        fault = Message("The timestamp server {address} gave no timestamp.", address=timestamp_url)
        raise SigningError(fault, Message("Check the address and the connection, or sign without it.")) from None


def _timestamp_server(address: str) -> timestamps.TimeStamper:
    if not address.lower().startswith(("http://", "https://")):
        fault = Message("“{address}” is not the address of a timestamp server.", address=address)
        raise SigningError(fault, Message("Give an address that starts with http:// or https://."))
    return timestamps.HTTPTimeStamper(address, timeout=_TIMESTAMP_SECONDS)


def _refuse_unless_signable(pdf: bytes, role: str) -> None:
    from calcbook.signing.verification import verify

    found = verify(pdf)
    if not found.is_untouched:
        fault = Message(
            "The report was changed after it was sealed, so it is not signed. {fault}", fault=found.faults[0]
        )
        raise SigningError(fault, Message("Sign the original, or run the workbook again."))
    if earlier := next((signature for signature in found.signatures if signature.field == role), None):
        fault = Message("{name} has already signed this report as “{role}”.", name=earlier.signer, role=role)
        raise SigningError(fault, Message("Choose another role, or run the workbook again for an unsigned report."))
    if role not in found.empty_fields:
        fault = Message("The PDF has no signature field “{role}”.", role=role)
        raise SigningError(fault, Message("Give a report as calcbook wrote it."))


def _signed(writer: Any, field: str, reason: str, key: Key, stamp: Stamp, server: Any = None) -> bytes:
    carried = certificates_digest(each.public_bytes(Encoding.DER) for each in (key.certificate, *key.chain))
    metadata = signers.PdfSignatureMetadata(
        field_name=field,
        reason=reason,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=field == SEAL,
        docmdp_permissions=fields.MDPPerm.FILL_FORMS,
        app_build_props=BuildProps("calcbook", f"{VERSION}, {CERTIFICATES_MARK}{carried}"),
    )
    signer = signers.PdfSigner(metadata, _signer(key), timestamper=server, stamp_style=stamp)
    return signer.sign_pdf(writer, existing_fields_only=True).getvalue()


def _signer(key: Key) -> signers.SimpleSigner:
    own, *chain = (
        asn1_x509.Certificate.load(each.public_bytes(Encoding.DER)) for each in (key.certificate, *key.chain)
    )
    private = asn1_keys.PrivateKeyInfo.load(
        key.private.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    )
    return signers.SimpleSigner(own, private, SimpleCertificateStore.from_certs(chain))


def _take_field_places(writer: Any) -> dict[str, tuple[int, Any]]:
    """The page and box of each link that marks a field. The links themselves are removed."""
    places: dict[str, tuple[int, Any]] = {}
    for number in range(writer.root["/Pages"]["/Count"]):
        page = writer.find_page_for_modification(number)[0].get_object()
        kept = generic.ArrayObject()
        for entry in page["/Annots"] if "/Annots" in page else ():  # noqa: SIM401 (`get` does not follow references)
            link = entry.get_object()
            address = str(link["/A"].get("/URI", "")) if "/A" in link else ""
            if not address.startswith(FIELD_LINK):
                kept.append(entry)
                continue
            x1, y1, x2, y2 = (round(float(value), 2) for value in link["/Rect"])
            places[address.removeprefix(FIELD_LINK)] = number, (min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))
        if "/Annots" in page and len(kept) < len(page["/Annots"]):
            page["/Annots"] = kept
            writer.update_container(page)
        if len(places) > len(ROLES):
            break
    return places
