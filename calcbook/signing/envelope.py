"""One signature as mathematics: are the bytes that it covers those that were signed, and is it whole itself?"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from asn1crypto import cms, parser
from cryptography import x509
from pyhanko.sign.general import extract_signer_info
from pyhanko.sign.validation import generic_cms

CERTIFICATES_MARK = "certificates "
_DIGESTS = ("sha256", "sha384", "sha512")


@dataclass(frozen=True)
class Signer:
    certificate: x509.Certificate
    others: tuple[x509.Certificate, ...]
    """Those that came with it, which may lead to an authority."""


@dataclass(frozen=True)
class Timestamp:
    time: datetime
    server: Signer


def signer_of(signed_data: Any) -> Signer:
    found = generic_cms.extract_certs_for_validation(signed_data)
    own, *others = (x509.load_der_x509_certificate(each.dump()) for each in (found.signer_cert, *found.other_certs))
    return Signer(own, tuple(others))


def certificates_digest(certificates: Iterable[bytes]) -> str:
    """Issuers' certificates travel outside what is signed, so calcbook writes this inside it."""
    return hashlib.sha256(b"".join(sorted(set(certificates)))).hexdigest()


def is_in_place(signature: Any, pdf: bytes) -> bool:
    """It leaves out of the file nothing but itself. Saving the file anew moves it."""
    first, gap, second, length = signature.byte_range
    written = pdf[gap:second]
    is_hexadecimal = re.fullmatch(rb"<[0-9A-Fa-f]*>", written) and len(written) % 2 == 0
    is_itself = is_hexadecimal and bytes.fromhex(written[1:-1].decode()) == signature.pkcs7_content
    return bool(first == 0 and second + length <= len(pdf) and is_itself)


def end_of(signature: Any) -> int:
    """The length of the file when it was signed."""
    return int(signature.byte_range[2] + signature.byte_range[3])


def is_document_timestamp(signature: Any) -> bool:
    """A server's word on when the file existed. No person signs with it."""
    return bool(signature.sig_object_type == "/DocTimeStamp")


def matches(signature: Any) -> bool:
    """The signed bytes are unchanged, and the holder of the certificate's key signed them."""
    if is_document_timestamp(signature):
        imprint = signature.signed_data["encap_content_info"]["content"].parsed["message_imprint"]
        is_of_file = imprint["hashed_message"].native == signature.compute_digest()
        return is_of_file and signature.external_md_algorithm in _DIGESTS and _token_holds(signature.signed_data)
    return signature.md_algorithm in _DIGESTS and _holds(signature.signed_data, "data", signature.compute_digest())


def is_whole(signature: Any, pdf: bytes) -> bool:
    """No signature covers its own padding and wrapping, so these must be just as a signer writes them."""
    written = pdf[signature.byte_range[1] : signature.byte_range[2]]
    padding = signature.pkcs7_content[parser.peek(signature.pkcs7_content) :]
    if written not in (written.upper(), written.lower()) or any(padding):
        return False
    if is_document_timestamp(signature):
        return True
    is_plain = _is_plain(bytes(signature.pkcs7_content))
    return is_plain and _names_its_certificate(signature) and _has_its_certificates(signature)


@lru_cache(maxsize=32)
def _is_plain(content: bytes) -> bool:
    """It parses every part, which is slow, and each earlier revision of a changed file has the same signatures."""
    envelope = cms.ContentInfo.load(content)
    data = envelope["content"]
    return bool(
        envelope.native["content_type"] == "signed_data"
        and data["encap_content_info"].native == {"content_type": "data", "content": None}
        and [each.dump() for each in data["digest_algorithms"]]
        == [extract_signer_info(data)["digest_algorithm"].dump()]
    )


def timestamp_of(signature: Any) -> Timestamp | None:
    """Raises `ValueError` for one that is not of this signature."""
    token = next(generic_cms.extract_tst_data_iter(signature.signer_info, signed=False), None)
    if token is None:
        return None
    imprint = token["encap_content_info"]["content"].parsed["message_imprint"]
    expected = _digest(imprint["hash_algorithm"], signature.signer_info["signature"].native)
    if imprint["hashed_message"].native != expected or not _token_holds(token):
        raise ValueError("The timestamp does not belong to the signature")
    return timestamp_in(token)


def timestamp_in(token: Any) -> Timestamp:
    return Timestamp(token["encap_content_info"]["content"].parsed["gen_time"].native, signer_of(token))


def _token_holds(token: Any) -> bool:
    digest = _digest(extract_signer_info(token)["digest_algorithm"], bytes(token["encap_content_info"]["content"]))
    return _holds(token, "tst_info", digest)


def _holds(signed_data: Any, content_type: str, digest: bytes) -> bool:
    certificate = generic_cms.extract_certs_for_validation(signed_data).signer_cert
    return all(generic_cms.validate_sig_integrity(extract_signer_info(signed_data), certificate, content_type, digest))


def _digest(algorithm: Any, data: bytes) -> bytes:
    return hashlib.new(algorithm["algorithm"].native, data).digest()


def _names_its_certificate(signature: Any) -> bool:
    info, certificate = signature.signer_info, signature.signer_cert
    versions = (signature.signed_data["version"].native, info["version"].native)
    if info["sid"].name != "issuer_and_serial_number":
        return versions == ("v3", "v3")
    return versions == ("v1", "v1") and info["sid"].chosen["issuer"].dump() == certificate.issuer.dump()


def _has_its_certificates(signature: Any) -> bool:
    try:
        note = str(signature.sig_object["/Prop_Build"]["/App"]["/REx"])
    except KeyError:
        return True
    promised = note.partition(CERTIFICATES_MARK)[2]
    return promised in ("", certificates_digest(each.dump() for each in signature.signed_data["certificates"]))
