"""Turns away a system that has neither wheels nor a C compiler, in plain words. All else is in pyproject.toml.

`python -m tools.wheels` checks this list. An old Python must be able to read this file, so it has no new syntax.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections import namedtuple
from pathlib import Path

System = namedtuple("System", "name platform minimum_release pythons")
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = (
    System("Windows, 64-bit (x86-64)", "win-amd64", (), PYTHONS),
    System("macOS 15 or later, Apple silicon", "macos-arm64", (15,), PYTHONS),
    System("macOS 15 or later, Intel", "macos-x86_64", (15,), PYTHONS[:3]),
    System("Linux, x86-64, glibc 2.28 or later", "glibc-x86_64", (2, 28), PYTHONS),
)
ANYWAY = "CALCBOOK_INSTALL_ANYWAY"


def this_computer():
    """The platform, its release, and the version of Python."""
    python = f"{sys.version_info[0]}.{sys.version_info[1]}"
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        python += " (free-threaded)"
    if sys.implementation.name != "cpython":
        python += f" ({sys.implementation.name})"
    if sys.platform == "win32":
        return sysconfig.get_platform(), "", python
    name, release = ("macos", platform.mac_ver()[0]) if sys.platform == "darwin" else platform.libc_ver()
    if name == "macos" and release == "10.16":  # What macOS 11 and later tell a Python that was built for older ones.
        release = str(int(platform.release().split(".")[0]) - 9)  # The kernel of macOS 15 is Darwin 24.
    bits = "" if sys.maxsize > 2**32 else " (32-bit)"
    return f"{name or sys.platform}-{platform.machine()}{bits}", release, python


def has_compiler():
    if sys.platform == "win32":  # Visual Studio and its Build Tools bring this folder.
        return Path(os.environ.get("PROGRAMFILES(X86)", ""), "Microsoft Visual Studio", "Installer").is_dir()
    if sys.platform == "darwin":  # Every Mac has a cc, which may only offer to install the real one.
        return subprocess.call(["/usr/bin/xcode-select", "-p"], stdout=subprocess.DEVNULL) == 0
    return any(map(shutil.which, [*os.environ.get("CC", "").split()[:1], "cc", "gcc", "clang"]))


def refusal(platform_name, release, python, can_compile=False):
    """What to tell the user, or None."""
    if can_compile and python.split()[0] in PYTHONS:
        return None
    numbers = tuple(map(int, re.findall(r"\d+", release)))
    known = [each for each in SYSTEMS if each.platform == platform_name and numbers >= each.minimum_release]
    if known and python in known[0].pythons:
        return None
    if known:
        lines = [
            f"calcbook cannot be installed with Python {python} on this computer.",
            f"Install Python {known[0].pythons[-1]} from python.org, and use that Python.",
        ]
    else:
        lines = [f"calcbook cannot be installed on this system: {platform_name} {release}".strip() + "."]
    if platform_name.startswith("win"):
        lines.append("On Windows, the calcbook ZIP needs no Python. For pip, take the 64-bit Python, not ARM64.")
    lines.append("The packages that calcbook needs are ready-made only for:")
    lines += [f"  {each.name}: Python {each.pythons[0]} to {each.pythons[-1]}" for each in SYSTEMS]
    lines.append(f"Other systems need a C compiler. If yours is not found, set {ANYWAY}=1.")
    return "\n".join(["", *lines, ""])


if __name__ == "__main__":
    from setuptools import setup

    text = refusal(*this_computer(), can_compile=has_compiler())
    if text and not os.environ.get(ANYWAY):
        sys.exit(text)
    setup()
