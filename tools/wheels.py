"""Checks that all run-time packages, with those that they need, have wheels for each system that setup.py promises.

    python -m tools.wheels

It prints the table of docs/installing.md, and exits with 1 if a promise is broken. It needs the network and the extra
`release`. uv chooses the packages, since pip would take those that this computer needs, and not those of the target.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from packaging.version import Version

from setup import PYTHONS, SYSTEMS, System

ROOT = Path(__file__).parent.parent
NEXT_PYTHON = f"3.{Version(PYTHONS[-1]).minor + 1}"
OTHER_SYSTEMS = (
    System("Windows, ARM64 Python", "win-arm64", (), ()),
    System("Windows, 32-bit Python", "win32", (), ()),
    System("macOS 14, Apple silicon", "macos-arm64", (14,), ()),
    System("Linux, ARM64", "glibc-aarch64", (2, 28), ()),
    System("Linux, x86-64, musl (Alpine)", "musl-x86_64", (), ()),
)
"""They are not promised. The table shows why, and shows when that changes."""
_TARGETS = {
    "win-amd64": "x86_64-pc-windows-msvc",
    "win-arm64": "aarch64-pc-windows-msvc",
    "win32": "i686-pc-windows-msvc",
    "macos-arm64": "aarch64-apple-darwin",
    "macos-x86_64": "x86_64-apple-darwin",
    "glibc-x86_64": "x86_64-manylinux_{0}_{1}",
    "glibc-aarch64": "aarch64-manylinux_{0}_{1}",
    "musl-x86_64": "x86_64-unknown-linux-musl",
}


@dataclass(frozen=True)
class Resolution:
    versions: dict[str, str] = field(default_factory=dict)
    lacking: str = ""
    """A package with no wheel. There may be more."""


Resolutions = dict[tuple[System, str], Resolution]


def requirements() -> list[str]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]


def uv_pip(arguments: list[str], wanted: Iterable[str], system: System, python: str) -> subprocess.CompletedProcess:
    """Wheels only, for the target. uv reads the requirements from its standard input."""
    target = _TARGETS[system.platform].format(*system.minimum_release)
    command = [sys.executable, "-m", "uv", "pip", *arguments, "--python", sys.executable, "--color", "never"]
    command += ["--only-binary", ":all:", "--python-platform", target, "--python-version", python]
    macos = {"MACOSX_DEPLOYMENT_TARGET": f"{system.minimum_release[0]}.0"} if "apple" in target else {}
    text = "\n".join(wanted)
    return subprocess.run(command, input=text, env=os.environ | macos, capture_output=True, encoding="utf-8")


def resolve(system: System, python: str) -> Resolution:
    arguments = ["compile", "-", "--no-header", "--no-annotate", "--prerelease", "disallow"]  # pip takes none either.
    return resolution_in(uv_pip(arguments, requirements(), system, python))


def resolution_in(answer: subprocess.CompletedProcess) -> Resolution:
    """A failure of the network or of uv is no answer about wheels, so it stops the check."""
    if answer.returncode == 0:
        return Resolution(dict(re.findall(r"^([\w.-]+)==(\S+)", answer.stdout, re.MULTILINE)))
    said = " ".join(answer.stderr.split())
    lacking = re.search(r"Wheels are required for `(.+?)`|Wheels are available for `(.+?)`", said)
    if "No solution found" not in said or not lacking:
        raise SystemExit(f"uv could not choose the packages:\n{answer.stderr}")
    return Resolution(lacking=lacking[1] or lacking[2])


def check(resolver: Callable[[System, str], Resolution] = resolve) -> Resolutions:
    pythons = (*PYTHONS, NEXT_PYTHON)
    return {(system, python): resolver(system, python) for system in (*SYSTEMS, *OTHER_SYSTEMS) for python in pythons}


def broken_promises(found: Resolutions) -> list[str]:
    return [
        f"{system.name}, Python {python}: {each.lacking} has no wheel."
        for (system, python), each in found.items()
        if each.lacking and python in system.pythons
    ]


def table(found: Resolutions) -> str:
    pythons = list(dict.fromkeys(python for _, python in found))
    rows = [["system", *(f"Python {python}" for python in pythons)]]
    for system in dict.fromkeys(system for system, _ in found):
        rows.append([system.name, *(_cell(found, system, python) for python in pythons)])
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def _cell(found: Resolutions, system: System, python: str) -> str:
    own = found[system, python]
    if own.lacking:
        return f"no: {own.lacking}"
    # Where only an older release has a wheel, pip needs --prefer-binary.
    others = [each.versions for (_, version), each in found.items() if version == python]
    older = [
        name
        for name, version in own.versions.items()
        if any(Version(each.get(name, version)) > Version(version) for each in others)
    ]
    answer = "**yes**" if python in system.pythons else "has wheels, but is not promised"
    return f"{answer}, with older {', '.join(older)}" if older else answer


def main() -> None:
    found = check()
    print(table(found))
    if broken := broken_promises(found):
        sys.exit("\n".join(broken))


if __name__ == "__main__":
    main()
