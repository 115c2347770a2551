"""Who is turned away, the check of the wheels, and the parts of the ZIP for Windows. Nothing here uses the network."""

import importlib.util
import os
import runpy
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import click
import pytest
from packaging.specifiers import SpecifierSet

import setup
from tests.shared_data import ROOT
from tools import wheels
from tools.windows import build, libraries
from tools.windows.files import start

NO_WHEEL = """error: No solution found when resolving dependencies
  cause: Because epanet-plus==0.3.1 has no usable wheels and only epanet-plus<=0.3.1 is available, we can conclude …

hint: Wheels are required for `epanet-plus` because building from source is disabled for all packages"""


def test_requires_python_and_the_manual_name_what_is_promised():
    allowed = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["requires-python"])
    assert tuple(allowed.filter(f"3.{minor}" for minor in range(30))) == setup.PYTHONS
    manual = (ROOT / "docs" / "installing.md").read_text("utf-8")
    for system in setup.SYSTEMS:
        cells = manual.partition(f"| {system.name} |")[2].partition("\n")[0].split("|")
        assert tuple(each for each, cell in zip(setup.PYTHONS, cells, strict=False) if "yes" in cell) == system.pythons


@pytest.mark.parametrize(
    ("computer", "said"),
    [
        (("win-amd64", "", "3.14"), None),
        (("macos-arm64", "26.0.1", "3.11"), None),
        (("glibc-x86_64", "2.28", "3.12"), None),
        (("win-amd64", "", "3.15"), "Install Python 3.14"),
        (("win-amd64", "", "3.9"), "with Python 3.9"),
        (("win-amd64", "", "3.14 (free-threaded)"), "free-threaded"),
        (("macos-x86_64", "15.1", "3.14"), "Install Python 3.13"),
        (("macos-arm64", "14.7", "3.12"), "on this system: macos-arm64 14.7."),
        (("glibc-x86_64", "2.9", "3.12"), "on this system"),
        (("win32", "", "3.12"), "take the 64-bit Python"),
    ],
)
def test_who_is_turned_away(computer, said):
    refusal = setup.refusal(*computer)
    assert refusal is None if said is None else said in refusal


def test_a_compiler_makes_up_for_the_system_but_not_for_the_python():
    assert setup.refusal("glibc-aarch64", "2.36", "3.12", can_compile=True) is None
    assert "Install Python 3.14" in setup.refusal("glibc-x86_64", "2.36", "3.15", can_compile=True)


@pytest.mark.skipif(sys.platform != "linux" or not importlib.util.find_spec("setuptools"), reason="Linux only")
def test_building_stops_on_another_system_unless_it_has_a_compiler_or_the_user_insists(monkeypatch, tmp_path):
    built = []
    monkeypatch.setattr("setuptools.setup", lambda: built.append(True))
    monkeypatch.setattr("platform.machine", lambda: "riscv64")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.delenv(setup.ANYWAY, raising=False)
    with pytest.raises(SystemExit, match="cannot be installed on this system"):
        runpy.run_path(str(ROOT / "setup.py"), run_name="__main__")
    monkeypatch.setenv(setup.ANYWAY, "1")
    runpy.run_path(str(ROOT / "setup.py"), run_name="__main__")
    monkeypatch.delenv(setup.ANYWAY)
    (tmp_path / "cc").touch(mode=0o755)
    runpy.run_path(str(ROOT / "setup.py"), run_name="__main__")
    assert built == [True, True]


def test_only_a_missing_wheel_is_told_as_one():
    def answer(status, output="", errors=""):
        return wheels.resolution_in(subprocess.CompletedProcess([], status, output, errors))

    assert answer(0, "numpy==2.4.6\ntzdata==2026.6\n").versions == {"numpy": "2.4.6", "tzdata": "2026.6"}
    assert answer(1, errors=NO_WHEEL).lacking == "epanet-plus"
    with pytest.raises(SystemExit, match="dns error"):
        answer(2, errors="error: Failed to fetch: dns error")


def test_a_broken_promise_and_an_older_release_are_named():
    def resolver(system, python):
        if python == wheels.NEXT_PYTHON or (system.platform, python) == ("win-amd64", "3.12"):
            return wheels.Resolution(lacking="scipy")
        return wheels.Resolution({"numba": "0.9" if system.platform == "macos-x86_64" else "0.10"})

    found = wheels.check(resolver)
    assert wheels.broken_promises(found) == ["Windows, 64-bit (x86-64), Python 3.12: scipy has no wheel."]
    assert "(x86-64) | **yes** | no: scipy | **yes** | **yes** | no: scipy |" in wheels.table(found)
    assert "Intel | **yes**, with older numba |" in wheels.table(found)
    assert "ARM64 | has wheels, but is not promised |" in wheels.table(found)


def embeddable(tmp_path, files):
    with zipfile.ZipFile(tmp_path / "python.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return tmp_path / "python.zip"


@pytest.mark.parametrize("within", ["", "cp312/"])
def test_the_embedded_python_sees_only_the_bundle(tmp_path, within):
    files = {f"{within}python.exe": b"MZ PE\0\0\x64\x86", f"{within}python312._pth": "import site"}
    assert build.unpack_python(embeddable(tmp_path, files), tmp_path / "python") == "3.12"
    assert (tmp_path / "python" / "python312._pth").read_text().split() == ["python312.zip", ".", "lib"]


@pytest.mark.parametrize(
    ("files", "said"),
    [({"python.exe": ""}, "no embeddable"), ({"python.exe": b"PE\0\0\x4c\x01", "python311._pth": ""}, "64-bit")],
)
def test_another_archive_is_refused(tmp_path, files, said):
    with pytest.raises(click.ClickException, match=said):
        build.unpack_python(embeddable(tmp_path, files), tmp_path / "python")


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_the_runtime_that_a_wheel_needs_is_added_and_any_other_lack_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(libraries, "imports_of", lambda path: path.read_text().split())
    python, runtime = tmp_path / "python", tmp_path / "runtime"
    write(runtime, {"msvcp140.dll": "vcruntime140_1.dll", "vcruntime140_1.dll": "kernel32.dll", "vcamp140.dll": ""})
    write(python, {"lib/a/x/a.pyd": "msvcp140.dll blas.dll", "lib/a.libs/blas.dll": "", "lib/b/msvcp140.dll": ""})
    build.add_runtime(python, runtime)
    assert sorted(path.name for path in python.glob("*.dll")) == ["msvcp140.dll", "vcruntime140_1.dll"]
    write(python, {"lib/b/b.pyd": "blas.dll"})
    with pytest.raises(click.ClickException, match=r"b\.pyd needs blas\.dll"):
        build.add_runtime(python, runtime)


def test_a_package_with_no_licence_text_stops_the_build(tmp_path):
    notes = tmp_path / "python" / "lib" / "a-1.dist-info"
    write(notes, {"METADATA": "Name: a\nVersion: 1\nLicense: MIT", "RECORD": "a-1.dist-info/LICENSE,,", "LICENSE": ""})
    assert "a 1  MIT\n    python/lib/a-1.dist-info/LICENSE\n" in build.licences(tmp_path)
    (notes / "LICENSE").unlink()
    with pytest.raises(click.ClickException, match="no licence text"):
        build.licences(tmp_path)


def test_bytecode_is_used_whatever_the_time_of_its_source_and_names_no_folder_of_ours(tmp_path):
    write(tmp_path, {"lib/module.py": "print('compiled')"})
    build.compile_all(tmp_path / "lib", tmp_path)
    assert os.fsencode(tmp_path) not in next(tmp_path.rglob("*.pyc")).read_bytes()
    write(tmp_path, {"lib/module.py": "print('read again')"})
    assert subprocess.check_output([sys.executable, "-m", "module"], cwd=tmp_path / "lib").strip() == b"compiled"


def test_an_unpacking_that_is_not_complete_is_seen(tmp_path):
    names = ["python/lib/a/the-longest-name.py", "python/lib/a/z.py", "python/lib/b/b.py"]
    write(tmp_path, dict.fromkeys(names, "") | {"python/landmarks.txt": build.landmarks(names)})
    assert start.is_whole(tmp_path / "python")
    for name in (*names, "python/landmarks.txt"):
        (tmp_path / name).rename(tmp_path / "aside")
        assert not start.is_whole(tmp_path / "python")
        (tmp_path / "aside").rename(tmp_path / name)
    with pytest.raises(click.ClickException, match="more than"):
        build.landmarks(["python/" + "x" * build.MAXIMUM_PATH])


def test_the_folder_is_in_the_documents_unless_something_is_dropped(tmp_path):
    write(tmp_path, {"a.xlsx": "", "b.xlsx": ""})
    assert start.app_arguments(["--no-browser"], Path("D")) == [str(Path("D", "calcbook")), "--no-browser"]
    assert start.app_arguments([str(tmp_path)], Path("D")) == [str(tmp_path)]
    assert start.app_arguments([str(tmp_path / "a.xlsx"), str(tmp_path / "b.xlsx")], Path("D")) == [str(tmp_path)]


def test_our_own_files_are_written_as_windows_reads_them():
    files = build.own_files()
    assert all(b"\n" not in content.replace(b"\r\n", b"") for content in files.values())
    assert "nuk është shpaketuar" in files[build.LAUNCHER].decode("cp852")
    assert "{" not in files["Lexoni.txt"].decode("utf-8-sig") + files["Read me.txt"].decode("utf-8-sig")
