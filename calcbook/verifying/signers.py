"""The seal and the signatures of a report, in words."""

from __future__ import annotations

from datetime import UTC, datetime

from calcbook.lines import Line
from calcbook.messages import Language
from calcbook.signing import SEAL, keys
from calcbook.signing.verification import IntactRevision, Signature, Verification


def verdict_on_signatures(found: Verification, language: Language) -> str:
    if not found.is_untouched:
        return language("NOT VALID. Do not rely on this file.")
    if not found.passed:
        return language("unchanged since it was sealed, but NOT ACCEPTED.")
    return language("unchanged since it was sealed.")


def signature_lines(found: Verification, language: Language) -> list[Line]:
    lines = [Line(language(fault), language("FAILED"), "failed") for fault in (*found.faults, *found.doubts)]
    earlier = found.intact_revision
    if earlier is not None:
        lines.append(Line(_earlier(earlier, language), language("notice"), "warning"))
    for position, signature in enumerate(found.signatures):
        lines += _described(signature, language, holds_earlier=bool(earlier and position < len(earlier.signatures)))
    for stamp in found.timestamps:
        lines.append(Line(language("timestamp on the document"), level="heading"))
        lines.append(_integrity(stamp.is_intact, language))
        lines.append(Line(_time(stamp.time, stamp.server, stamp.is_trusted, language), language("time"), depth=2))
    if found.has_validation_data:
        lines.append(
            Line(language("The file contains long-term validation data. calcbook does not examine that data."))
        )
    if found.empty_fields:
        boxes = ", ".join(map(language.option, found.empty_fields))
        lines.append(Line(language("not yet signed: {boxes}", boxes=boxes)))
    return lines


def _earlier(revision: IntactRevision, language: Language) -> str:
    people = ", ".join(f"{each.signer} ({language.option(each.field)})" for each in revision.signatures[1:])
    said = language("An earlier revision is intact: the first {count} bytes of the file.", count=revision.length)
    if people:
        signed = language("That revision is sealed, and signed by {names}.", names=people)
    else:
        signed = language("That revision is sealed, and no person has signed it.")
    return " ".join((said, signed, language("The pages that you see now may differ from that revision.")))


def _integrity(is_intact: bool, language: Language, *, holds_earlier: bool = False) -> Line:
    if is_intact:
        return Line(language("intact"), language("integrity"), "passed", depth=2)
    state = (
        language("BROKEN by a later addition; valid for the earlier revision") if holds_earlier else language("BROKEN")
    )
    return Line(state, language("integrity"), "failed", depth=2)


def _described(signature: Signature, language: Language, *, holds_earlier: bool) -> list[Line]:
    identity = language(signature.identity.statement)
    if signature.field == SEAL and not signature.identity.is_established:
        identity = language("none: the seal certifies no person")
    is_own = signature.fingerprint == keys.own_fingerprint()
    about = language("SHA-256 fingerprint; your own sealing key" if is_own else "SHA-256 fingerprint")
    time = _time(signature.time, signature.time_server, signature.is_time_trusted, language)
    return [
        Line(f"{language.option(signature.field)}: {signature.signer}", level="heading"),
        _integrity(signature.is_intact, language, holds_earlier=holds_earlier),
        Line(identity, language("identity"), depth=2),
        Line(time, language("time"), depth=2),
        Line(f"{signature.fingerprint} ({about})", language("key"), depth=2),
    ]


def _time(moment: datetime | None, server: str, is_trusted: bool, language: Language) -> str:
    if moment is None:
        return language("not stated")
    time = f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    if not server:
        return language("{time}, by the signer's own clock", time=time)
    if is_trusted:
        return language("{time}, by the trusted server {server}", time=time, server=server)
    return language("{time}, by the unverified server {server}", time=time, server=server)
