"""Whose key a signature's is. Only what the user names is trusted, and nothing is fetched: no revocation is seen."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko_certvalidator import CertificateValidator, ValidationContext, errors

from calcbook.messages import Message
from calcbook.signing import SigningError
from calcbook.signing.envelope import Signer, Timestamp
from calcbook.signing.keys import may_sign


@dataclass(frozen=True)
class Identity:
    is_established: bool
    statement: Message


def trusted_certificates(data: bytes, name: str) -> list[x509.Certificate]:
    """Those of a PEM or DER file."""
    try:
        return (
            x509.load_pem_x509_certificates(data) if b"-----BEGIN" in data else [x509.load_der_x509_certificate(data)]
        )
    except ValueError:
        fault = Message("{file} contains no certificate.", file=name)
        raise SigningError(fault, Message("Give the PEM or DER certificate of an authority or of a signer.")) from None


def identity_of(signer: Signer, timestamp: Timestamp | None, trusted: Sequence[x509.Certificate]) -> Identity:
    """A signer's own clock proves nothing: the key must be valid today, unless a trusted server gave the time."""
    certificate = signer.certificate
    moment = timestamp.time if timestamp and is_trusted_timestamp(timestamp, trusted) else datetime.now(UTC)
    if moment > certificate.not_valid_after_utc:
        date = certificate.not_valid_after_utc.date()
        return Identity(False, Message("not established: the key expired on {date}", date=date))
    if not trusted:
        return Identity(False, Message("not checked: compare the key with the signer's key, or give --trust"))
    if not may_sign(certificate):
        return Identity(False, Message("not established: the certificate is not meant for signing"))
    if certificate in trusted:
        return Identity(True, Message("established: you trust this certificate"))
    if authority := _authority(signer, trusted, moment):
        return Identity(True, Message("established by {authority} (revocation is not checked)", authority=authority))
    return Identity(False, Message("not established: no authority that you trust confirms this key"))


def is_trusted_timestamp(timestamp: Timestamp, trusted: Sequence[x509.Certificate]) -> bool:
    server = timestamp.server
    purposes = _converted(server.certificate).extended_key_usage_value
    if purposes is None or "time_stamping" not in purposes.native:
        return False
    return server.certificate in trusted or bool(_authority(server, trusted, timestamp.time))


def _authority(signer: Signer, trusted: Sequence[x509.Certificate], moment: datetime) -> str | None:
    # To trust a person is not to trust the certificates that they issue.
    roots = [each for each in map(_converted, trusted) if each.ca]
    if not roots:
        return None
    context = ValidationContext(trust_roots=roots, allow_fetching=False, moment=moment, revocation_mode="none")
    validator = CertificateValidator(_converted(signer.certificate), map(_converted, signer.others), context)
    try:
        name = asyncio.run(validator.async_validate_path()).trust_anchor.authority.name
    except (errors.PathError, errors.ValidationError):
        return None
    return str(name.native.get("common_name") or name.human_friendly)


def _converted(certificate: x509.Certificate) -> asn1_x509.Certificate:
    return asn1_x509.Certificate.load(certificate.public_bytes(Encoding.DER))
