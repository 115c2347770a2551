"""Things that are slow to make and the same on every run, kept in the user's cache folder."""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

from calcbook._version import VERSION

_T = TypeVar("_T")
_PACKAGE = Path(__file__).parent.parent
_DEFINING = ("core", "methods", "catalogues", "solvers")


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("CALCBOOK_CACHE_DIR") or user_cache_path("calcbook", appauthor=False))


def remembered(name: str, make: Callable[[], _T]) -> _T:
    """What `make` gives, from the cache if no file of calcbook has changed. A damaged entry is made again."""
    installation = hashlib.sha256(os.fsencode(_PACKAGE)).hexdigest()[:12]
    path = cache_folder() / installation / f"{name}.pickle"
    with suppress(OSError):
        data = path.read_bytes()
        seal, content = data[:32], data[32:]
        if seal == _seal(content):
            return cast(_T, pickle.loads(content))
    made = make()
    content, draft = pickle.dumps(made), path.with_name(f"{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft.write_bytes(_seal(content) + content)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
    return made


def _seal(content: bytes) -> bytes:
    return hashlib.sha256(_state_of_source() + content).digest()


@cache
def _state_of_source() -> bytes:
    stamps = [sys.version]
    for part in _DEFINING:
        for folder, inner, names in os.walk(_PACKAGE / part):
            inner[:] = sorted(name for name in inner if name != "__pycache__")
            for name in sorted(names):
                stat = Path(folder, name).stat()
                stamps.append(f"{name} {stat.st_size} {stat.st_mtime_ns}")
    return "\n".join([VERSION, *stamps]).encode()
