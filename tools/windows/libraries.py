"""Which DLLs the bundle needs but lacks. Wine has its own Visual C++ runtime, so a run there would not show that."""

from __future__ import annotations

import re
from pathlib import Path

import pefile

_PART_OF_WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|bcrypt|bcryptprimitives|cabinet|crypt32|dbghelp|dwrite|gdi32|iphlpapi|kernel32|msi"
    r"|msvcrt|ntdll|ole32|oleaut32|propsys|psapi|rpcrt4|shell32|shlwapi|ucrtbase|user32|userenv|usp10"
    r"|version|winmm|ws2_32)\.dll"
)
_NEVER_LOADED = {"tbb12.dll"}
"""numba asks for it only in parallel loops, and calcbook has none."""


def imports_of(path: Path) -> list[str]:
    with pefile.PE(path, fast_load=True) as binary:
        binary.parse_data_directories(
            [pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]], import_dllnames_only=True
        )
        return [entry.dll.decode().lower() for entry in getattr(binary, "DIRECTORY_ENTRY_IMPORT", [])]


def lacking(python: Path) -> dict[str, str]:
    """Each DLL that Windows would not find, with a file that needs it.

    Windows looks beside python.exe and beside the file. A package adds its own folder `NAME.libs` to those.
    """
    found = {}
    for path in sorted(each for each in python.rglob("*") if each.suffix.lower() in (".dll", ".pyd", ".exe")):
        package = path.relative_to(python).parts[:2]
        folders = (python, path.parent, python.joinpath(*package[:-1], f"{package[-1]}.libs"))
        near = {each.name.lower() for folder in folders for each in folder.glob("*")}
        for name in imports_of(path):
            if name not in near | _NEVER_LOADED and not _PART_OF_WINDOWS.fullmatch(name):
                found[name] = path.relative_to(python).as_posix()
    return found
