"""Checksums for numba's cache. It trusts its files, so a damaged one would stop every run or crash the process."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from pathlib import Path


def discard_if_damaged(folder: Path) -> bool:
    """Whether the cache can now be used."""
    files = _cached(folder)
    try:
        if not all(map(_is_whole, files)):
            for path in files:
                path.unlink(missing_ok=True)
                _checksum_file(path).unlink(missing_ok=True)
    except OSError:
        return False
    return True


def seal(folder: Path) -> None:
    for path in _cached(folder):
        with suppress(OSError):
            _checksum_file(path).write_bytes(_checksum(path))


def _cached(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.nb[ci]"))


def _is_whole(path: Path) -> bool:
    try:
        return _checksum_file(path).read_bytes() == _checksum(path)
    except OSError:
        return False


def _checksum_file(path: Path) -> Path:
    return path.with_name(f"{path.name}.sha256")


def _checksum(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).hexdigest().encode()
