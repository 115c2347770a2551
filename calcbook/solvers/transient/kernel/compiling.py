"""How the kernel is compiled and cached."""

from __future__ import annotations

import hashlib
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import event
from numba.extending import register_jitable

from calcbook.solvers.transient.kernel import cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Counting references to arrays would cost more than the boundaries themselves.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_LOADING = threading.Lock()


def compiled(function: Function) -> Function:
    """Compiles the function into whatever calls it."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """For what runs at every node or branch in every step, where handing over the arrays would cost most."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def entry_point(function: Function) -> Any:
    """numba caches beside the source, or in the user's cache folder on Windows and where the source is read-only."""
    settings: Any = numba.config
    chosen = settings.CACHE_DIR
    if sys.platform == "win32" and not chosen:
        # numba tests a folder with a temporary file. If Windows denies that, Python tries other names without end.
        settings.CACHE_DIR = str(platformdirs.user_cache_path("numba", appauthor=False))
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder can be written
        return numba.njit(nogil=True, **_OPTIONS)(function)
    finally:
        settings.CACHE_DIR = chosen


def source_digest() -> int:
    folder = Path(__file__).parent
    sources = [*sorted(folder.glob("*.py")), folder.parent / "records.py"]
    return int.from_bytes(hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()[:7])


class _FirstCompile(event.Listener):
    def __init__(self, announce: Callable[[], None] | None) -> None:
        self._announce = announce

    def on_start(self, _: event.Event) -> None:
        announce, self._announce = self._announce, None
        if announce:
            announce()

    def on_end(self, _: event.Event) -> None:
        pass


def load(kernel: Any, idle_arguments: tuple[Any, ...], announce: Callable[[], None] | None) -> Callable[..., Any]:
    """The machine code for arguments like these. Calls `announce` if it turns out not to be in the cache."""
    with _LOADING:
        if not kernel.overloads:
            folder = kernel.stats.cache_path
            if folder and not cache.discard_if_damaged(Path(folder)):
                kernel, folder = numba.njit(nogil=True, **_OPTIONS)(kernel.py_func), None
            # A full disk only keeps the code from being saved.
            with event.install_listener("numba:compile", _FirstCompile(announce)), suppress(OSError):
                kernel(*idle_arguments)
            if folder and kernel.stats.cache_misses:
                cache.seal(Path(folder))
        # Called through numba's dispatcher, it would have the types of all the arrays worked out again each time.
        code: Callable[..., Any] = next((each.entry_point for each in kernel.overloads.values()), kernel)
        return code
