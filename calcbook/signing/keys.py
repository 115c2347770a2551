"""The sealing key of this user, and personal keys in PKCS#12 files."""

from __future__ import annotations

import hashlib
import os
import tempfile
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat, pkcs12
from cryptography.x509.oid import NameOID

from calcbook.messages import Message
from calcbook.signing import SigningError
from calcbook.signing.key_faults import why_unopened

_SEAL_NAME = "calcbook seal (certifies no person)"
_SEAL_YEARS = 100
_LONGEST_NAME = 64


@dataclass(frozen=True)
class Key:
    private: Any
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()

    @property
    def certificate_pem(self) -> bytes:
        return self.certificate.public_bytes(Encoding.PEM)

    def as_pkcs12(self, password: str) -> bytes:
        encryption = serialization.BestAvailableEncryption(password.encode())
        name = holder(self.certificate).encode()
        return pkcs12.serialize_key_and_certificates(name, self.private, self.certificate, self.chain, encryption)


def holder(certificate: x509.Certificate) -> str:
    """The name that a certificate gives. Whether it is true is a matter of trust."""
    names = certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)
    return str(names[0].value) if names else certificate.subject.rfc4514_string()


def fingerprint(certificate: x509.Certificate) -> str:
    """SHA-256 of the certificate, in groups of four digits."""
    return hashlib.sha256(certificate.public_bytes(Encoding.DER)).digest().hex(" ", 2).upper()


def self_signed_key(name: str, *, organisation: str = "", email: str = "", years: int = 5) -> Key:
    private = ec.generate_private_key(ec.SECP256R1())
    parts = {NameOID.COMMON_NAME: name, NameOID.ORGANIZATION_NAME: organisation, NameOID.EMAIL_ADDRESS: email}
    if not name.strip() or any(len(text.encode()) > _LONGEST_NAME for text in parts.values()) or not email.isascii():
        fault = Message("A key cannot contain this name, organisation or address.")
        raise SigningError(
            fault,
            Message("Give a name. Each text may have a maximum of 64 bytes. Write the e-mail address without accents."),
        )
    subject = x509.Name([x509.NameAttribute(oid, text.strip()) for oid, text in parts.items() if text.strip()])
    now = datetime.now(UTC)
    # Valid from yesterday, since the clock of whoever verifies may be behind.
    dates = (now - timedelta(days=1), now + timedelta(days=365.25 * years))
    signing_only = x509.KeyUsage(True, True, False, False, False, False, False, False, False)
    certificate = (
        x509.CertificateBuilder(subject, subject, private.public_key(), x509.random_serial_number(), *dates)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(signing_only, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(private.public_key()), critical=False)
        .sign(private, hashes.SHA256())
    )
    return Key(private, certificate)


def personal_key(data: bytes, password: str) -> Key:
    """The key in a PKCS#12 file, if it may sign today."""
    key = key_in(data, password)
    _refuse_out_of_date(key.certificate)
    if not may_sign(key.certificate):
        fault = Message("The certificate of {name} is not meant for signing.", name=holder(key.certificate))
        raise SigningError(fault, Message("Give the key that was issued for signatures, not the one for encryption."))
    return key


def may_sign(certificate: x509.Certificate) -> bool:
    try:
        usage = certificate.extensions.get_extension_for_class(x509.KeyUsage).value
    except x509.ExtensionNotFound:
        return True
    return usage.digital_signature or usage.content_commitment


def key_in(data: bytes, password: str) -> Key:
    try:
        private, certificate, chain = pkcs12.load_key_and_certificates(data, password.encode() or None)
    except (ValueError, TypeError, UnsupportedAlgorithm, x509.InvalidVersion):
        raise why_unopened(data, password) from None
    if private is None or certificate is None:
        fault = Message("The key file lacks the private key or its certificate.")
        raise SigningError(fault, Message("Export the key again, with the private key and the certificate."))
    return Key(private, certificate, tuple(chain))


def sealing_key_file() -> Path:
    if folder := os.environ.get("CALCBOOK_CONFIG_DIR"):
        return Path(folder) / "sealing-key.pem"
    from platformdirs import user_config_path

    return user_config_path("calcbook", appauthor=False) / "sealing-key.pem"


def sealing_key() -> Key:
    """This user's sealing key, which is made on first use."""
    path = sealing_key_file()
    try:
        if not path.exists():
            key = throwaway_sealing_key()
            secret = key.private.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, serialization.NoEncryption())
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_secret(path, secret + key.certificate_pem)
        data = path.read_bytes()
    except OSError as error:
        fault = Message("The sealing key cannot be kept in {path}: {reason}.", path=path, reason=error.strerror)
        raise SigningError(fault, Message("Set CALCBOOK_CONFIG_DIR to a folder that you can write to.")) from None
    return _sealing_key_in(data, path)


def own_fingerprint() -> str | None:
    """Of this user's sealing key, if there is one yet."""
    try:
        return fingerprint(x509.load_pem_x509_certificate(sealing_key_file().read_bytes()))
    except (OSError, ValueError):
        return None


def throwaway_sealing_key() -> Key:
    return self_signed_key(_SEAL_NAME, years=_SEAL_YEARS)


def write_secret(path: Path, data: bytes) -> bool:
    """Make a file that only its owner can read, whole or not at all. False if there is one already: it is kept."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".key-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _publish(Path(draft), path)
    except FileExistsError:
        return False
    finally:
        Path(draft).unlink(missing_ok=True)
    return True


def _publish(draft: Path, path: Path) -> None:
    """Of several processes that race, the first wins: a link never replaces a file, nor does a rename on Windows."""
    try:
        os.link(draft, path)
    except OSError:
        if path.exists():
            raise FileExistsError(path) from None
        draft.rename(path)


def _sealing_key_in(data: bytes, path: Path) -> Key:
    try:
        key = Key(serialization.load_pem_private_key(data, None), x509.load_pem_x509_certificate(data))
        form = (Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
        if key.private.public_key().public_bytes(*form) == key.certificate.public_key().public_bytes(*form):
            return key
    except (ValueError, TypeError, UnsupportedAlgorithm):
        pass
    fault = Message("The sealing key in {path} is damaged.", path=path)
    raise SigningError(fault, Message("Restore that file, or delete it to have a new key made."))


def _refuse_out_of_date(certificate: x509.Certificate) -> None:
    first, last, now = certificate.not_valid_before_utc, certificate.not_valid_after_utc, datetime.now(UTC)
    if now > last:
        fault = Message("The key of {name} expired on {date}.", name=holder(certificate), date=last.date())
        raise SigningError(fault, Message("Have it renewed, or make a new one with “calcbook key new”."))
    if now < first:
        fault = Message("The key of {name} is not valid before {date}.", name=holder(certificate), date=first.date())
        raise SigningError(fault, Message("Check the clock of this computer, or wait until then."))
