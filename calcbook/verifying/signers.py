"""The seal and the signatures of a report, in words."""

from __future__ import annotations

from datetime import UTC

from calcbook.lines import Line
from calcbook.messages import Language
from calcbook.signing import SEAL, keys
from calcbook.signing.verification import Signature, Verification


def verdict_on_signatures(found: Verification, language: Language) -> str:
    if not found.is_untouched:
        return language("NOT VALID. Do not rely on this file.")
    if not found.passed:
        return language("unchanged since it was sealed, but NOT ACCEPTED.")
    return language("unchanged since it was sealed.")


def signature_lines(found: Verification, language: Language) -> list[Line]:
    lines = [Line(language(fault), language("FAILED"), "failed") for fault in (*found.faults, *found.doubts)]
    for signature in found.signatures:
        lines += _described(signature, language)
    if found.empty_fields:
        boxes = ", ".join(map(language.option, found.empty_fields))
        lines.append(Line(language("not yet signed: {boxes}", boxes=boxes)))
    return lines


def _described(signature: Signature, language: Language) -> list[Line]:
    identity = language(signature.identity.statement)
    if signature.field == SEAL and not signature.identity.is_established:
        identity = language("none: the seal certifies no person")
    is_own = signature.fingerprint == keys.own_fingerprint()
    about = language("SHA-256 fingerprint; your own sealing key" if is_own else "SHA-256 fingerprint")
    integrity = language("intact" if signature.is_intact else "BROKEN")
    return [
        Line(f"{language.option(signature.field)}: {signature.signer}", level="heading"),
        Line(integrity, language("integrity"), "passed" if signature.is_intact else "failed", depth=2),
        Line(identity, language("identity"), depth=2),
        Line(_time(signature, language), language("time"), depth=2),
        Line(f"{signature.fingerprint} ({about})", language("key"), depth=2),
    ]


def _time(signature: Signature, language: Language) -> str:
    if signature.time is None:
        return language("not stated")
    time, server = f"{signature.time.astimezone(UTC):%Y-%m-%d %H:%M} UTC", signature.time_server
    if not server:
        return language("{time}, by the signer's own clock", time=time)
    if signature.is_time_trusted:
        return language("{time}, by the trusted server {server}", time=time, server=server)
    return language("{time}, by the unverified server {server}", time=time, server=server)
