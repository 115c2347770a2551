"""Builds the ZIP for Windows from an embeddable Python: python -m tools.windows.build PYTHON.zip

It needs the network and the extra `release`. The packages of others are kept in the work folder, and are packed
again only when their versions change.
"""

from __future__ import annotations

import compileall
import hashlib
import py_compile
import re
import shutil
import sys
import zipfile
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

import click

from calcbook._version import VERSION
from calcbook.messages import Language
from setup import SYSTEMS
from tools import wheels
from tools.windows.libraries import lacking

WINDOWS = next(system for system in SYSTEMS if system.platform == "win-amd64")
LAUNCHER = "Start calcbook.cmd"
MAXIMUM_PATH = 130
"""Within the ZIP. Windows allows 259 letters, and the rest is for the user's folder."""
_HERE = Path(__file__).parent
_OWN_FILES = {
    LAUNCHER: "start.cmd",
    "Read me.txt": "read-me.txt",
    "Lexoni.txt": "read-me-sq.txt",
    "command/calcbook.cmd": "calcbook.cmd",
    "command/Terminal.cmd": "terminal.cmd",
    "python/start.py": "start.py",
}
_PACKAGES = "lib"
_RUNTIME = "msvc-runtime"
_NOT_NEEDED = ("bin", "docs", "examples", "include", "share", ".lock", "*.whl", "**/tests")
_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")


def unpack_python(archive: Path, folder: Path) -> str:
    """Gives its version. The files may be in a folder within the archive."""
    with zipfile.ZipFile(archive) as source:
        names = {Path(name).name: name for name in source.namelist() if not name.endswith("/")}
        found = next(filter(None, (re.fullmatch(r"python3(\d+)\._pth", name) for name in names)), None)
        if not found or "python.exe" not in names:
            raise click.ClickException(f"{archive} is no embeddable Python: it lacks python.exe or python3XX._pth.")
        folder.mkdir(parents=True)
        for name, path in names.items():
            (folder / name).write_bytes(source.read(path))
    program = (folder / "python.exe").read_bytes()
    if b"PE\0\0\x64\x86" not in program[:1024]:
        raise click.ClickException(f"{archive} is not for 64-bit Windows. Take the one whose name ends in amd64.")
    # With this file, and no "import site" in it, no other Python on the user's computer has any effect.
    (folder / found[0]).write_bytes(f"python3{found[1]}.zip\r\n.\r\n{_PACKAGES}\r\n".encode())
    return f"3.{found[1]}"


def install(wanted: Iterable[str], folder: Path, python: str) -> None:
    done = wheels.uv_pip(["install", "--no-deps", "--target", str(folder), "-r", "-"], wanted, WINDOWS, python)
    if done.returncode:
        raise click.ClickException(f"uv could not fetch the packages:\n{done.stderr}")


def add_runtime(python: Path, runtime: Path) -> None:
    """Only the DLLs that a wheel needs. Those that Python brings are replaced, as all must be of one release."""
    offered = {path.name.lower(): path for path in runtime.rglob("*.dll")}
    for path in python.glob("vcruntime*.dll"):
        shutil.copyfile(offered[path.name.lower()], path)
    while needed := lacking(python):
        for name, user in needed.items():
            if name not in offered:
                raise click.ClickException(f"{user} needs {name}, which is neither in the bundle nor part of Windows.")
            shutil.copyfile(offered[name], python / name)
    for notes in runtime.glob("*.dist-info"):
        shutil.copytree(notes, python / _PACKAGES / notes.name)


def licences(root: Path) -> str:
    lines = [
        "This folder contains the following work of others. Each has its own licence, in the files named.",
        "The source of each package is published under its name in the Python Package Index.",
        "",
        "Python\n    python/LICENSE.txt",
        "The typeface of calcbook\n    python/lib/calcbook/fonts/OFL.txt",
    ]
    for package in sorted(distributions(path=[str(root / "python" / _PACKAGES)]), key=lambda each: each.name.lower()):
        paths = (Path(package.locate_file(each)) for each in package.files or () if _LICENCE_FILE.search(str(each)))
        texts = [path.relative_to(root).as_posix() for path in paths if path.is_file() and path.suffix != ".py"]
        if not texts:
            raise click.ClickException(f"{package.name} brings no licence text, so it cannot be passed on.")
        lines.append("\n    ".join([f"{package.name} {package.version}  {_licence_name(package)}".strip(), *texts]))
    return "\n".join(lines) + "\n"


def _licence_name(package: Distribution) -> str:
    classes = [each.split(" :: ")[-1] for each in package.metadata.get_all("Classifier", []) if "License ::" in each]
    stated = package.metadata.get("License-Expression") or ", ".join(classes) or package.metadata.get("License", "")
    return "" if "\n" in stated else stated


def for_windows(name: str, text: str) -> bytes:
    """cmd reads the console's code page. ë and ç are the same bytes in the pages 437, 850 and 852."""
    encoding = {".cmd": "cp437", ".txt": "utf-8-sig"}.get(Path(name).suffix, "utf-8")
    return text.replace("\n", "\r\n").encode(encoding)


def own_files() -> dict[str, bytes]:
    texts = {name: (_HERE / "files" / source).read_text(encoding="utf-8") for name, source in _OWN_FILES.items()}
    return {
        name: for_windows(name, text.replace("{version}", VERSION).replace("{quit}", Language("sq")("Quit")))
        for name, text in texts.items()
    }


def compile_all(folder: Path, root: Path) -> None:
    """Unpacking changes the files' times, and the folder may be read-only. So Python must not compare the times."""
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    if not compileall.compile_dir(folder, quiet=1, stripdir=str(root), invalidation_mode=unchecked, optimize=0):
        raise click.ClickException("Some files could not be compiled.")


def pack(root: Path, archive: zipfile.ZipFile) -> None:
    for path in sorted(filter(Path.is_file, root.rglob("*"))):
        archive.writestr(path.relative_to(root).as_posix(), path.read_bytes())


def landmarks(names: list[str]) -> str:
    """The files by which start.py sees that the unpacking was complete."""
    if len(longest := max(names, key=len)) > MAXIMUM_PATH:
        raise click.ClickException(f"This path has more than {MAXIMUM_PATH} letters: {longest}")
    last_of_each = {tuple(name.split("/")[:3]): name for name in names if name.startswith("python/")}
    return "\n".join(name.removeprefix("python/") for name in (longest, *last_of_each.values()))


def _emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    return folder


def _work_of_others(embeddable: Path, work: Path) -> Path:
    """A ZIP of Python and the packages."""
    root = _emptied(work / "others")
    python = unpack_python(embeddable, root / "python")
    if python != f"{sys.version_info.major}.{sys.version_info.minor}":
        raise click.ClickException(f"Run this with Python {python}, which must compile the bundle's bytecode.")
    if (chosen := wheels.resolve(WINDOWS, python)).lacking:
        raise click.ClickException(f"{chosen.lacking} has no wheel for Python {python} on Windows.")
    pins = [f"{name}=={version}" for name, version in chosen.versions.items()]
    recipe = [embeddable.read_bytes(), " ".join(pins).encode(), Path(__file__).read_bytes()]
    kept = work / f"others-{hashlib.sha256(b''.join(recipe)).hexdigest()[:12]}.zip"
    if kept.exists():
        return kept

    click.echo(f"Packing Python {python} and {len(pins)} packages.")
    packages = root / "python" / _PACKAGES
    install(pins, packages, python)
    for path in [path for pattern in _NOT_NEEDED for path in packages.glob(pattern)]:
        path.unlink() if path.is_file() else _emptied(path)
    install([_RUNTIME], _emptied(work / "runtime"), python)
    add_runtime(root / "python", work / "runtime")
    (root / "Licences.txt").write_bytes(for_windows("Licences.txt", licences(root)))
    compile_all(packages, root)
    with zipfile.ZipFile(draft := work / "others.part", "w", zipfile.ZIP_DEFLATED) as archive:
        pack(root, archive)
    return draft.replace(kept)


@click.command()
@click.argument("embeddable", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), default=f"dist/calcbook-{VERSION}-windows.zip")
@click.option("--work", type=click.Path(file_okay=False, path_type=Path), default="build/windows")
def main(embeddable: Path, output: Path, work: Path) -> None:
    """EMBEDDABLE is the "Windows embeddable package (64-bit)" of python.org."""
    if not zipfile.is_zipfile(embeddable):
        raise click.ClickException(f"{embeddable} is no ZIP file.")
    work = work.resolve()
    draft = shutil.copyfile(_work_of_others(embeddable, work), work / "bundle.part")
    root = _emptied(work / "ours")
    ours = root / "python" / _PACKAGES / "calcbook"
    shutil.copytree(wheels.ROOT / "calcbook", ours, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    compile_all(ours, root)
    with zipfile.ZipFile(draft, "a", zipfile.ZIP_DEFLATED) as archive:
        pack(root, archive)
        for name, content in own_files().items():
            archive.writestr(name, content)
        archive.writestr("python/landmarks.txt", landmarks(archive.namelist()))
        files = archive.infolist()
    output.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(draft, output)
    packed, unpacked = output.stat().st_size / 1e6, sum(each.file_size for each in files) / 1e6
    click.echo(f"{output}: {packed:.0f} MB. Unpacked: {unpacked:.0f} MB in {len(files)} files.")
    click.echo(f"The longest path has {max(len(each.filename) for each in files)} letters.")


if __name__ == "__main__":
    main()
