"""Makes the walk-through's pictures and the sample report, by following its steps: python -m tools.page_pictures"""

from __future__ import annotations

import io
import os
import tempfile
from pathlib import Path
from typing import Any

import pypdfium2
from PIL import Image

from tools.driving import chromium, running_app, save_as_excel_does

IMAGES = Path(__file__).parent.parent / "docs" / "images"
_WIDTH = 1000


def picture(page: Any, name: str, last: str) -> None:
    """From the top of the page to the end of the element `last`. The footer, with its temporary folder, is left out."""
    page.mouse.move(0, 0)
    bottom = page.locator(last).last.evaluate("each => each.getBoundingClientRect().bottom + scrollY")
    shot = page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": _WIDTH, "height": bottom + 15})
    image = Image.open(io.BytesIO(shot)).convert("RGB").quantize(256)
    image.save(IMAGES / f"page-{name}.png", optimize=True)


def sample_report(pdf: bytes) -> None:
    (IMAGES.parent / "first.pdf").write_bytes(pdf)
    with pypdfium2.PdfDocument(pdf) as document:
        document[1].render(scale=100 / 72).to_pil().quantize(256).save(IMAGES / "report-page.png", optimize=True)


def walk_through(page: Any, workbook: Path) -> None:
    def press(role: str, name: str) -> None:
        page.get_by_role(role, name=name).first.click()

    picture(page, "start", "main")
    press("link", "Example")
    press("button", "Make the workbook")
    page.wait_for_selector("#get-docx-1")
    picture(page, "passes", "#files")
    sample_report((workbook.parent / "reports" / "first" / "first.pdf").read_bytes())
    save_as_excel_does(workbook, "Main", flow=160)
    page.wait_for_selector("#changes")
    picture(page, "fails", "#changes")
    save_as_excel_does(workbook, "Main", flow="ninety", length=-1400)
    page.wait_for_selector("#verdict.refused")
    picture(page, "refused", "main")
    save_as_excel_does(workbook, "Main", flow=90, length=1400)
    press("link", "Sign the PDF")
    press("link", "I have no key yet")
    page.get_by_label("Your name").fill("Example Signer")
    for label in ("Password of the key", "The same password again"):
        page.get_by_label(label).fill("only for the pictures")
    press("button", "Make the key")
    page.wait_for_selector(".answer .passed")
    press("link", "Sign a report")
    page.get_by_label("Password of the key").fill("only for the pictures")
    picture(page, "sign", "main")
    press("link", "New workbook")
    picture(page, "new", "main")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"CALCBOOK_CONFIG_DIR": folder, "CALCBOOK_LANGUAGE": "en"}
        with running_app(Path(folder, "project"), environment) as app, chromium() as browser:
            page = browser.new_page(viewport={"width": _WIDTH, "height": 800})
            page.set_default_timeout(300_000)
            page.goto(app.address)
            walk_through(page, app.folder / "first.xlsx")


if __name__ == "__main__":
    main()
