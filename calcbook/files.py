"""One rule for files: nothing is replaced but calcbook's own untouched outputs, and a set is written all or none."""

from __future__ import annotations

import errno
import glob
import itertools
import os
import stat
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from calcbook.core.errors import InputError, Place, Problem
from calcbook.messages import Message

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_OTHER_NAMES = 200
_DISK_FULL = {errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC)}
_lock: AbstractContextManager[object] = nullcontext()


class OutputError(InputError):
    """The input is sound, but its outputs cannot be written."""


@dataclass(frozen=True)
class Written:
    path: Path
    notice: Message | None
    """Why it has another name than was wanted."""
    replaced: bytes | None


def read_input(path: Path, remedy: Message) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        fault = Message("{file} cannot be read: {reason}.", file=str(path), reason=error.strerror or str(error))
        raise InputError([Problem(Place(), fault, remedy)]) from None


def hold_while_writing(lock: AbstractContextManager[object]) -> None:
    """For a process that may be killed. Whoever takes this lock first leaves no file half written."""
    global _lock
    _lock = lock


@contextmanager
def writing() -> Iterator[None]:
    with _lock:
        yield


@writing()
def write_atomically(path: Path, data: bytes, *, still: bytes | None = None) -> None:
    """With `still`, the file must hold these very bytes when it is replaced."""
    draft = _draft_name(path)
    try:
        _write_draft(draft, data)
        if still is not None and (not path.is_file() or path.read_bytes() != still):
            fault = Message("{file} was changed by someone else while this command worked.", file=path.name)
            raise OutputError([Problem(Place(), fault, Message("Run the command again."))])
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@writing()
def write_outputs(outputs: Mapping[Path, bytes], inputs: Collection[Path]) -> list[Written]:
    """Each to its path, or beside it if a file that must stay is there. On any fault, all is left as it was."""
    drafts, done = {path: _draft_name(path) for path in outputs}, list[Written]()
    path = next(iter(outputs))
    try:
        for path, data in outputs.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            _write_draft(drafts[path], data)
        pages = [page.read_bytes() for path in outputs for page in _pages_beside(path)]
        for path, draft in drafts.items():
            done.append(_put_in_place(draft, path, inputs, pages))
    except BaseException as error:
        _undo(done)
        if isinstance(error, OSError):
            raise cannot_write(path, error) from None
        raise
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
    return done


def drawings_of(folder: Path, stem: str) -> list[str]:
    """What follows the stem in the name of each DXF file that calcbook wrote for it, even for a tab that is gone."""
    from calcbook.marks import is_untouched

    alike = sorted(path for path in folder.glob(f"{glob.escape(stem)}-*") if path.is_file())
    # job-2-Main.dxf belongs to the workbook job-2, if there is one.
    others = tuple(f"{path.stem}-" for path in alike if path.suffix == ".json")
    drawings = (path for path in alike if path.suffix == ".dxf" and not path.name.startswith(others))
    ours = (path for path in drawings if os.access(path, os.R_OK) and is_untouched(".dxf", path.read_bytes()))
    return [path.name[len(stem) :] for path in ours]


def is_read_only(path: Path) -> bool:
    """By its own flags too, since an administrator may write to anything."""
    return not path.stat().st_mode & stat.S_IWUSR or not os.access(path, os.W_OK)


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in _DISK_FULL


def cannot_write(path: Path, error: OSError) -> OutputError:
    reason = error.strerror or str(error)
    if is_disk_full(error) or error.errno == errno.EFBIG:
        fault = Message("{file} cannot be written, because the disk is full or allows no file this large: {reason}.")
        remedy = Message("Free some space, or give a folder on another disk with -o.")
    else:
        fault = Message("{file} cannot be written: {reason}.")
        remedy = Message("With -o, give a folder that you may write to.")
    return OutputError([Problem(Place(), Message(fault.text, file=str(path), reason=reason), remedy)])


def _draft_name(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:12]}.part")


def _write_draft(draft: Path, data: bytes) -> None:
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _put_in_place(draft: Path, path: Path, inputs: Collection[Path], pages: Collection[bytes]) -> Written:
    first_reason = None
    for candidate in names_like(path):
        try:
            earlier = candidate.read_bytes() if candidate.is_file() else None
            if (reason := _why_it_stays(candidate, earlier, inputs, pages)) is None:
                draft.replace(candidate)
                notice = first_reason and Message(first_reason.text, file=path.name, other=candidate.name)
                return Written(candidate, notice, earlier)
        except PermissionError:
            if not candidate.exists():
                raise
            reason = Message("{file} is open in another program, so the output is {other}.")
        first_reason = first_reason or reason
    raise PermissionError("every name for it is taken")


def _why_it_stays(path: Path, data: bytes | None, inputs: Collection[Path], pages: Collection[bytes]) -> Message | None:
    from calcbook.marks import is_untouched
    from calcbook.signing import bears_personal_signatures

    if not os.path.lexists(path):
        return None
    if any(path.exists() and source.exists() and path.samefile(source) for source in inputs):
        return Message("{file} is an input, so the output is {other}.")
    if data is not None and path.suffix == ".pdf" and bears_personal_signatures(data):
        return Message("{file} has someone's signature and is kept, so the output is {other}.")
    if data is not None and is_read_only(path):
        return Message("{file} is read-only and is kept, so the output is {other}.")
    if data is None or path.is_symlink() or not is_untouched(path.suffix.lower(), data, pages):
        return Message("{file} may contain someone's work and is kept, so the output is {other}.")
    return None


def _undo(done: Collection[Written]) -> None:
    for each in done:
        with suppress(OSError):
            if each.replaced is None:
                each.path.unlink()
            else:
                write_atomically(each.path, each.replaced)


def names_like(path: Path) -> Iterator[Path]:
    yield path
    for number in range(2, _OTHER_NAMES):
        yield path.with_name(f"{path.stem} ({number}){path.suffix}")


def _pages_beside(path: Path) -> list[Path]:
    pages = itertools.takewhile(Path.is_file, names_like(path)) if path.suffix == ".html" else ()
    return [page for page in pages if os.access(page, os.R_OK)]
