"""Why a PKCS#12 file does not open. Its checksum fails alike for a wrong password and for a damaged byte."""

from __future__ import annotations

import warnings

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import pkcs12

from calcbook.messages import Message
from calcbook.signing import SigningError

_START = bytes.fromhex("020103")  # version 3
_DATA = bytes.fromhex("06092a864886f70d010701")  # the type of its content
_HEAD = 40


def why_unopened(data: bytes, password: str) -> SigningError:
    if _START not in data[:_HEAD] and _DATA not in data[:_HEAD]:
        fault = Message("The key file is not a PKCS#12 file.")
        return SigningError(fault, Message("Give a .p12 or .pfx file, or make one with “calcbook key new”."))
    parts = _parts(data)
    # One damaged byte leaves a part that the right password opens, and no other.
    if parts is None or any(_opens(part, password) and not _opens(part, password + "?") for part in parts):
        return SigningError(Message("The key file is damaged."), Message("Use another copy of the file."))
    return SigningError(Message("The password of the key is wrong."), Message("Type it again."))


def _parts(data: bytes) -> list[bytes] | None:
    """The certificates and the key, each as a file of its own with no checksum. None if the frame is damaged."""
    from asn1crypto.pkcs12 import AuthenticatedSafe, Pfx

    try:
        parts = [AuthenticatedSafe([each]).dump() for each in Pfx.load(data, strict=True).authenticated_safe]
        return [Pfx({"version": "v3", "auth_safe": {"content_type": "data", "content": each}}).dump() for each in parts]
    except (ValueError, TypeError, KeyError, AttributeError):
        return None


def _opens(part: bytes, password: str) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            pkcs12.load_key_and_certificates(part, password.encode() or None)
    except (ValueError, TypeError, UnsupportedAlgorithm, x509.InvalidVersion):
        return False
    return True
