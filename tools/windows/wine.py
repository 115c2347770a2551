"""A Wine that can run the bundle. What Wine 8 lacks is added to Wine, so the bundle's own files stay as they are."""

from __future__ import annotations

import json
import os
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pefile

from tools.driving import chromium_program

_COMPLEX_PARTS = {
    b"crealf": "660f6ec1 c3",  # movd xmm0, ecx; ret
    b"cimagf": "48c1e920 660f6ec1 c3",  # shr rcx, 32; movd xmm0, ecx; ret
    b"cimag": "f20f104108 c3",  # movsd xmm0, [rcx + 8]; ret
}
"""numpy calls these when it loads. In Wine 8 they only end the program."""
_BUILT_IN = b"Wine builtin DLL"
_RELAY = """\
import json, pathlib, sys, time
request = pathlib.Path(__file__).with_name("request.json")
request.with_suffix(".part").write_text(json.dumps(sys.argv[1:]))
request.with_suffix(".part").replace(request)
while request.exists():
    time.sleep(0.2)
"""


class Wine:
    def __init__(self, prefix: Path) -> None:
        self.drive = prefix / "drive_c"
        self.environment = {name: os.environ[name] for name in ("PATH", "HOME", "USER") if name in os.environ}
        self.environment |= {"WINEPREFIX": str(prefix), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
        self.environment["WINEDLLOVERRIDES"] = "mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d"
        system = self.drive / "windows" / "system32"
        if not (system / "bcryptprimitives.dll").exists():
            self.run("winecfg", "-v", "win10")
            self.end()
            _add_complex_parts(system / "ucrtbase.dll")
            _add_random_numbers(system / "bcryptprimitives.dll")
        # Wine would prefer its own Visual C++ runtime to that of the bundle.
        self.environment["WINEDLLOVERRIDES"] += ";ucrtbase,msvcp140,vcruntime140,vcruntime140_1=n"

    def start(self, *command: str, log: Path, folder: Path, typed: bytes = b"") -> subprocess.Popen[bytes]:
        """Python needs pipes under Wine. Wine's services keep them open, so a thread copies the output to `log`."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        process = subprocess.Popen(["wine", *command], env=self.environment, cwd=folder, **pipes)
        process.stdin.write(typed)
        process.stdin.close()
        log.write_bytes(b"")

        def copy() -> None:
            with log.open("ab", buffering=0) as file:
                while chunk := os.read(process.stdout.fileno(), 4096):
                    file.write(chunk)

        threading.Thread(target=copy, daemon=True).start()
        return process

    def run(self, *command: str) -> None:
        quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
        subprocess.run(["wine", *command], env=self.environment, timeout=600, check=True, **quiet)

    def note_opened_addresses(self, note: Path) -> None:
        """The default browser becomes a command that only writes down the address."""
        key, command = "HKCR\\http\\shell\\open", f"cmd.exe /c echo %1 >{self.name_of(note)}"
        self.run("reg", "delete", key, "/f")
        self.run("reg", "add", f"{key}\\command", "/ve", "/d", command, "/f")

    def end(self) -> None:
        """Ends the programs of this prefix only."""
        for option in ("-k", "-w"):
            subprocess.run(["wineserver", option], env=self.environment, check=False)

    def name_of(self, path: Path) -> str:
        return "C:\\" + str(path.relative_to(self.drive)).replace("/", "\\")

    @contextmanager
    def browser(self, python: Path) -> Iterator[str]:
        """Wine has no Edge. This program takes its place, and hands its arguments to Chromium on Linux."""
        folder = self.drive / "browser"
        folder.mkdir(exist_ok=True)
        (folder / "relay.py").write_text(_RELAY)
        (folder / "chromium.cmd").write_text('@"%BUNDLED_PYTHON%" C:\\browser\\relay.py %*\r\n')
        self.environment["BUNDLED_PYTHON"] = self.name_of(python)
        request, ended = folder / "request.json", threading.Event()
        request.unlink(missing_ok=True)

        def serve() -> None:
            while not ended.wait(0.2):
                if request.exists():
                    self._print(json.loads(request.read_text()))
                    request.unlink(missing_ok=True)

        threading.Thread(target=serve, daemon=True).start()
        try:
            yield "C:\\browser\\chromium.cmd"
        finally:
            ended.set()

    def _print(self, arguments: list[str]) -> None:
        """The last argument is the page's address. cmd takes its percent signs for variables, so it is made anew."""
        options = [each.replace("=C:\\", f"={self.drive}/").replace("\\", "/") for each in arguments[:-1]]
        target = next(each.partition("=")[2] for each in options if each.startswith("--print-to-pdf="))
        options += ["--no-sandbox"] if os.geteuid() == 0 else []
        command = [chromium_program(), *options, Path(target).with_suffix(".html").as_uri()]
        subprocess.run(command, capture_output=True, check=False)


def _add_complex_parts(path: Path) -> None:
    data = bytearray(path.read_bytes())
    library = pefile.PE(data=bytes(data), fast_load=True)
    library.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_EXPORT"]])
    for symbol in library.DIRECTORY_ENTRY_EXPORT.symbols:
        if code := bytes.fromhex(_COMPLEX_PARTS.get(symbol.name, "")):
            start = library.get_offset_from_rva(symbol.address)
            data[start : start + len(code)] = code
    path.unlink()  # It may be a link to Wine's own file.
    # With this mark, Wine would load its original.
    path.write_bytes(data.replace(_BUILT_IN, bytes(len(_BUILT_IN)), 1))


def _add_random_numbers(path: Path) -> None:
    """cryptography and other packages in Rust need this one function."""
    exports = path.with_suffix(".def")
    exports.write_text("LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n")
    subprocess.run(["x86_64-w64-mingw32-ld", "-m", "i386pep", "--shared", "-e", "0", "-o", path, exports], check=True)
