"""The work behind `key` and `sign`. What cannot be done is an `InputError`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from calcbook.core.errors import InputError, Place, Problem
from calcbook.files import cannot_write, is_read_only, read_input, write_atomically, write_outputs
from calcbook.lines import Line
from calcbook.messages import Language, Message
from calcbook.signing import SigningError, keys

Password: TypeAlias = str | Callable[[], str]
"""A function is called only when all else is found to be in order."""


@dataclass(frozen=True)
class Issued:
    files: list[Path]
    """Those that were written."""
    holder: str
    fingerprint: str
    lines: list[Line]


@contextmanager
def refusing() -> Iterator[None]:
    try:
        yield
    except SigningError as error:
        raise InputError([Problem(Place(), error.fault, error.remedy)]) from None


def contents(path: Path) -> bytes:
    return read_input(path, Message("Check its name and folder."))


def report_in(path: Path) -> bytes:
    """Whatever is or once was a PDF: to judge the damage is the business of verification."""
    data = contents(path)
    if b"%PDF" not in data[:1024] and b"/ByteRange" not in data:
        fault = Message("{file} is not a PDF.", file=str(path))
        raise InputError([Problem(Place(), fault, Message("Give the PDF file of a report."))])
    return data


@refusing()
def make_key(
    output: Path,
    name: str,
    password: Password,
    language: Language,
    *,
    organisation: str = "",
    email: str = "",
    years: int = 5,
) -> Issued:
    """A self-signed key, and its public certificate beside it."""
    public = output.with_name(f"{output.stem}.pem")
    if output.suffix.lower() not in (".p12", ".pfx"):
        fault = Message("{file} does not end in .p12 or .pfx.", file=output.name)
        raise SigningError(fault, Message("Give a file name with that ending."))
    _refuse_existing(output, public)
    key = keys.self_signed_key(name, organisation=organisation, email=email, years=years)
    if not (secret := _typed(password)):
        raise SigningError(Message("The password is empty."), Message("Choose a password: it protects your signature."))
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        if not keys.write_secret(output, key.as_pkcs12(secret)):
            _refuse_existing(output)
    except OSError as error:
        raise cannot_write(output, error) from None
    _export(key, public)
    advice = Message(
        "Wrote {file}. Give this file to the people who check your signature with: calcbook verify --trust {name}"
    )
    lines = [
        Line(language("Wrote {file}. Do not give this file or its password to anyone.", file=str(output)), depth=0),
        Line(language(advice.text, file=str(public), name=public.name), depth=0),
    ]
    return _issued([output, public], key, lines + _described(key, language))


@refusing()
def show_key(key_file: Path | None, password: Password, language: Language, *, output: Path | None = None) -> Issued:
    """A personal key, or with no file the sealing key. `output` receives its public certificate."""
    key = keys.sealing_key() if key_file is None else keys.key_in(contents(key_file), _typed(password))
    lines = [Line(str(key_file or keys.sealing_key_file()), depth=0), *_described(key, language)]
    if output is None:
        return _issued([], key, lines)
    _refuse_existing(output)
    _export(key, output)
    return _issued([output], key, [*lines, Line(language("Wrote {file}.", file=str(output)), depth=0)])


@refusing()
def sign_report(
    report: Path,
    role: str,
    key_file: Path | bytes,
    password: Password,
    language: Language,
    *,
    timestamp_url: str | None = None,
    output: Path | None = None,
) -> Issued:
    """In place, unless `output` names another file."""
    from calcbook.signing import signatures

    if output is not None and output.suffix.lower() != ".pdf":
        raise SigningError(
            Message("{file} does not end in .pdf.", file=output.name), Message("Give a file name with that ending.")
        )
    pdf, lines = report_in(report), []
    key = keys.personal_key(key_file if isinstance(key_file, bytes) else contents(key_file), _typed(password))
    signed = signatures.sign(pdf, role, key, timestamp_url=timestamp_url)
    if output is None or (output.exists() and output.samefile(report)):
        _replace(report.resolve(), pdf, signed)
    else:
        (written,) = write_outputs({output: signed}, [report])
        report = written.path
        lines += [Line(language(written.notice), language("notice"), "warning")] if written.notice else []
    signer, box = keys.holder(key.certificate), language.option(role)
    done = language("{file}: signed as {role} by {name}.", file=str(report), role=box, name=signer)
    lines += [Line(done, level="passed", depth=0), Line(keys.fingerprint(key.certificate), language("key"))]
    if not timestamp_url:
        hint = language(
            "The signature has no timestamp. After {date}, when the key expires, “calcbook verify --trust” will not "
            "accept the signature. For a report that must last longer, sign with --timestamp.",
            date=key.certificate.not_valid_after_utc.date(),
        )
        lines.append(Line(hint, language("notice"), "warning"))
    return _issued([report], key, lines)


def _typed(password: Password) -> str:
    return password if isinstance(password, str) else password()


def _issued(files: list[Path], key: keys.Key, lines: list[Line]) -> Issued:
    return Issued(files, keys.holder(key.certificate), keys.fingerprint(key.certificate), lines)


def _described(key: keys.Key, language: Language) -> list[Line]:
    return [
        Line(keys.holder(key.certificate), language("name")),
        Line(keys.fingerprint(key.certificate), language("key")),
        Line(f"{key.certificate.not_valid_after_utc:%Y-%m-%d}", language("until")),
    ]


def _export(key: keys.Key, path: Path) -> None:
    try:
        write_atomically(path, key.certificate_pem)
    except OSError as error:
        raise cannot_write(path, error) from None


def _refuse_existing(*paths: Path) -> None:
    for path in filter(Path.exists, paths):
        fault = Message("{file} already exists, and a key is never replaced.", file=str(path))
        raise SigningError(fault, Message("Choose another name."))


def _replace(report: Path, as_read: bytes, signed: bytes) -> None:
    """Someone else may have signed while the password was typed, and that signature must not be lost."""
    fault = Message("{file} is open in another program, or is read-only.", file=report.name)
    locked = SigningError(fault, Message("Close the file, or give another file with -o."))
    try:
        if report.exists() and is_read_only(report):
            raise locked
        write_atomically(report, signed, still=as_read)
    except PermissionError:
        raise locked from None
    except OSError as error:
        raise cannot_write(report, error) from None
