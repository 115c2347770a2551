"""From HTML to PDF: by WeasyPrint, or where it cannot load by an installed browser. Neither may fetch anything."""

from __future__ import annotations

import contextlib
import io
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias

from calcbook import fonts
from calcbook.messages import Message
from calcbook.report.page_numbers import print_numbered
from calcbook.report.weasyprint_caches import with_caches

Medium: TypeAlias = Literal["screen", "weasyprint", "browser"]
CONTENT_POLICY = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"

_VARIANT = "pdf/a-3b"
_BROWSER_SECONDS = 600
_BROWSER_COMMANDS = ("msedge", "microsoft-edge", "google-chrome", "chrome", "chromium", "chromium-browser")
_WINDOWS_BROWSERS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")
_MAC_BROWSERS = ("Microsoft Edge", "Google Chrome", "Chromium")
_OFFLINE = (
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--disable-quic",
    "--disable-sync",
    "--no-default-browser-check",
    "--no-first-run",
)


class NoPdfEngine(Exception):
    """Nothing on this computer can print a PDF. `message` says what to install."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class _NotPrinted(Exception):
    """A browser gave no whole PDF."""


def print_pdf(page_for: Callable[[Medium], str]) -> tuple[bytes, list[Message]]:
    """The PDF, and notices on what it lacks."""
    if (weasyprint := load_weasyprint()) is not None:
        page = page_for("weasyprint")
        printed, missing = _by_weasyprint(weasyprint, page)
        if not missing:
            return printed, []
        # PDF/A forbids the glyph that stands for a missing one.
        printed, _ = _by_weasyprint(weasyprint, page.translate(dict.fromkeys(missing, "□")))
        text = "No font on this computer has these characters, so the PDF shows □ for them: {characters}"
        return printed, [Message(text, characters=" ".join(map(chr, sorted(missing)[:20])))]
    failed = []
    for browser in _browsers():
        try:
            pdf, is_numbered = print_numbered(page_for("browser"), partial(_by_browser, browser))
        except _NotPrinted:
            failed.append(str(browser))
            continue
        text = "{browser} printed the PDF. The PDF is sealed as usual, but it is not PDF/A, which needs Pango."
        notices = [Message(text, browser=browser.stem)]
        if not is_numbered:
            notices.append(Message("The browser could not number the contents, so the contents have no page numbers."))
        return pdf, notices
    if failed:
        text = (
            "No PDF was written: the Pango library is not installed, and {browser} failed to print. Install Pango, "
            "or set CALCBOOK_BROWSER to the program file of a working Edge, Chrome or Chromium."
        )
        raise NoPdfEngine(Message(text, browser=failed[0]))
    raise NoPdfEngine(
        Message(
            "No PDF was written, because no program on this computer can print a PDF. Install Microsoft Edge, Google "
            "Chrome or Chromium; or, for PDF/A, the Pango library (on Debian and Ubuntu: apt install "
            "libpangoft2-1.0-0)."
        )
    )


def load_weasyprint() -> Any:
    try:
        # Without Pango it prints a page of advice before it fails.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        return None
    return weasyprint


def _by_weasyprint(weasyprint: Any, page: str) -> tuple[bytes, set[int]]:
    """The PDF, and the characters that no font has."""
    own_fonts = {fonts.font_file(face).as_uri(): fonts.font_file(face) for face in fonts.FACES}

    class OwnAssets(weasyprint.URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in own_fonts:
                return weasyprint.urls.URLFetcherResponse(url, own_fonts[url].read_bytes())
            return super().fetch(url, headers)

    with with_caches(weasyprint):
        source = weasyprint.HTML(string=page, url_fetcher=OwnAssets(allowed_protocols={"data"}))
        document = source.render(pdf_variant=_VARIANT)
        pdf = document.write_pdf(pdf_variant=_VARIANT)
    return pdf, {code for font in document.fonts.values() for code in font.missing}


def _browsers() -> list[Path]:
    if named := os.environ.get("CALCBOOK_BROWSER"):
        return [Path(shutil.which(named) or named)]
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")))
    places = [Path(root, program) for root in roots for program in _WINDOWS_BROWSERS]
    places += [Path("/Applications", f"{name}.app/Contents/MacOS", name) for name in _MAC_BROWSERS]
    places += [Path(found) for found in map(shutil.which, _BROWSER_COMMANDS) if found]
    return [place for place in places if place.is_file()]


def _by_browser(browser: Path, rules: str, page: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True) as folder:
        source, target = Path(folder, "report.html"), Path(folder, "report.pdf")
        # The policy comes first, whatever a firm's own template holds.
        policy = f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{CONTENT_POLICY}">'
        source.write_text(f"<!DOCTYPE html>{policy}<style>{rules}</style>{page}", encoding="utf-8")
        command = [str(browser), "--headless", "--disable-gpu", *_OFFLINE, f"--user-data-dir={Path(folder, 'profile')}"]
        command += ["--font-render-hinting=none"]  # Formulas and tables are measured with the font's own widths.
        command += ["--no-pdf-header-footer", "--generate-pdf-document-outline", f"--print-to-pdf={target}"]
        command += ["--edge-skip-compat-layer-relaunch"]  # Else Edge may start a second process, and not wait for it.
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")  # Chromium does not start as root without it.
        try:
            subprocess.run([*command, source.as_uri()], capture_output=True, timeout=_BROWSER_SECONDS, check=True)
            pdf = target.read_bytes()
        except (OSError, subprocess.SubprocessError):
            raise _NotPrinted from None
    if not pdf.rstrip().endswith(b"%%EOF"):
        raise _NotPrinted
    return pdf
