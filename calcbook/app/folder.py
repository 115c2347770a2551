"""The user's folder. Every name that comes from the browser becomes a path here, and none leads outside."""

from __future__ import annotations

import filecmp
import os
import re
import uuid
from collections.abc import AsyncIterable, Collection
from contextlib import suppress
from pathlib import Path

from calcbook.core.errors import InputError, Place, Problem
from calcbook.files import WORKBOOKS, cannot_write, names_like
from calcbook.importing import SURVEY_SUFFIXES
from calcbook.messages import Message
from calcbook.workbook.reading.limits import refusal

REPORTS = "reports"
MODELS = (".inp",)
KEYS = (".p12", ".pfx")
CERTIFICATES = (".pem", ".crt", ".cer")
UPLOADS = (*WORKBOOKS, *SURVEY_SUFFIXES, *MODELS, *KEYS, *CERTIFICATES, ".pdf", ".json")
UPLOAD_MEGABYTES = 100

_FORBIDDEN = re.compile(r'[\\:*?"<>|\x00-\x1f\x7f\u202a-\u202e\u2066-\u2069\ud800-\udfff]|^\.|^~\$|[. ]$|^$')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)")
_LONGEST_NAME = 200
"""In bytes. File systems allow 255, and the names of outputs are longer than that of their input."""


class TooLarge(InputError):
    """An upload is over the limit."""


def default_folder() -> Path:
    import platformdirs

    has_workbook = any(path.suffix.lower() in WORKBOOKS for path in _entries(Path.cwd()))
    return Path.cwd() if has_workbook else platformdirs.user_documents_path() / "calcbook"


def is_plain(name: str) -> bool:
    """It means one ordinary file on every system. Hidden files and Excel's lock files are not plain."""
    return not (_FORBIDDEN.search(name) or _DEVICE.match(name) or "/" in name or len(name.encode()) > _LONGEST_NAME)


class Folder:
    def __init__(self, root: Path) -> None:
        try:
            root.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            fault = Message("{folder} cannot be used as a folder: {reason}.", folder=str(root), reason=error.strerror)
            raise refusal(fault, Message("Choose another folder.")) from None
        self.root = root.resolve()

    def path(self, name: str) -> Path:
        """`name` is relative, with / between its parts. It need not exist."""
        parts = name.split("/")
        if not all(map(is_plain, parts)):
            fault = Message(
                "“{name}” cannot be used as the name of a file.", name=name.encode(errors="replace").decode()
            )
            raise refusal(fault, Message("Use a short name of letters, digits, spaces and hyphens."))
        path = self.root.joinpath(*parts)
        if not _is_direct(path):
            fault = Message("“{name}” is a link to another place, and the page does not follow links.", name=name)
            raise refusal(fault, Message("Put the file or folder itself into your folder."))
        return path

    def file(self, name: str, suffixes: Collection[str]) -> Path:
        if not name:
            raise refusal(Message("No file is chosen."), Message("Choose a file from the list, or add one."))
        path = self.path(name)
        if not path.is_file():
            raise refusal(Message("There is no file “{name}”.", name=name), Message("Check its name and folder."))
        _check_suffix(path, suffixes)
        return path

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def files(self, suffixes: Collection[str], within: Path | None = None) -> list[Path]:
        found = (path for path in _entries(within or self.root) if path.suffix.lower() in suffixes)
        return [path for path in found if is_plain(path.name) and _is_direct(path) and path.is_file()]

    def report_files(self, suffixes: Collection[str]) -> list[Path]:
        reports = self.root / REPORTS
        folders = (reports, *filter(Path.is_dir, _entries(reports)))
        return [path for folder in folders if is_plain(folder.name) for path in self.files(suffixes, folder)]

    def reports_of(self, source: Path) -> Path:
        """Each workbook has a folder of its own, so that the outputs of two can never be mixed up."""
        is_usual = source.suffix == ".xlsx" and is_plain(source.stem) and not source.stem.lower().endswith(WORKBOOKS)
        return self.path(f"{REPORTS}/{source.stem if is_usual else source.name}")

    def free_path(self, name: str, companion: str = "") -> Path:
        """For a new file, directly in the folder. The same name is also free with the suffix `companion`."""
        pairs = ((path, path.with_suffix(companion or path.suffix)) for path in self._like(name))
        return next(pair[0] for pair in pairs if not any(map(os.path.lexists, pair)))

    async def receive(self, name: str, chunks: AsyncIterable[bytes]) -> Path:
        """No file is replaced. One that is already there with the same content is used as it is."""
        names = self._like(name)
        _check_suffix(names[0], UPLOADS)
        draft = self.root / f".{uuid.uuid4().hex[:12]}.part"
        try:
            with draft.open("xb") as file:
                async for chunk in chunks:
                    check_size(file.tell() + len(chunk))
                    file.write(chunk)
            return next(path for path in names if _is_copy(path, draft) or _moved_to_free_name(draft, path))
        except OSError as error:
            raise cannot_write(names[0], error) from None
        finally:
            draft.unlink(missing_ok=True)

    def _like(self, name: str) -> list[Path]:
        names = list(names_like(self.path(name.replace("/", "\\"))))  # A new file goes into no subfolder.
        if all(map(os.path.lexists, names)):
            raise refusal(Message("Too many files are named like {file}.", file=name), Message("Choose another name."))
        return names


def check_size(size: int) -> None:
    if size > UPLOAD_MEGABYTES * 2**20:
        fault = Message("The file is larger than {limit} MB.", limit=UPLOAD_MEGABYTES)
        raise TooLarge([Problem(Place(), fault, Message("Copy the file into your folder yourself."))])


def _check_suffix(path: Path, suffixes: Collection[str]) -> None:
    if path.suffix.lower() not in suffixes:
        fault = Message("{file} is not a type of file that can be used here.", file=path.name)
        raise refusal(fault, Message("Use one of: {names}.", names=", ".join(dict.fromkeys(suffixes))))


def _is_direct(path: Path) -> bool:
    """No part of it is a symbolic link or a junction."""
    try:
        return not path.is_symlink() and path.resolve() == path
    except (OSError, RuntimeError):
        return False


def _entries(folder: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(folder.iterdir(), key=lambda path: path.name.casefold())
    return []


def _is_copy(path: Path, draft: Path) -> bool:
    with suppress(OSError):
        return _is_direct(path) and filecmp.cmp(path, draft, shallow=False)
    return False


def _moved_to_free_name(draft: Path, path: Path) -> bool:
    if os.path.lexists(path):
        return False
    path.touch(exist_ok=False)  # It fails if another program has just taken the name.
    draft.replace(path)
    return True
