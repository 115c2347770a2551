"""From a save to the new verdict and its changes on the local page, in Chromium. The target is 3 s.

python benchmarks/page.py
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from calcbook.jobs import write_new
from tools.driving import chromium, running_app, save_as_excel_does

SAVES = 3
FLOWS = iter(range(150, 200))


def seconds_to_verdict(page, workbook):
    flow = next(FLOWS)
    save_as_excel_does(workbook, "Main", flow=flow)
    start = time.perf_counter()
    page.wait_for_function("text => document.querySelector('#changes')?.innerText.includes(text)", arg=f"→ {flow}")
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder, running_app(Path(folder)) as app, chromium() as browser:
        write_new(typed := app.folder / "first.xlsx", (), "first", None)
        page = browser.new_page(bypass_csp=True)  # The page's policy forbids the function that waits.
        page.set_default_timeout(300_000)
        page.goto(app.address)
        page.get_by_role("link", name="first.xlsx").click()
        for case, workbook, shown_before in (
            ("the input, with all files written", typed, "#get-docx-1"),
            ("the input, while the PDF is printed", typed, "#open-filled"),
            ("the filled workbook", app.folder / "reports/first/first.xlsx", "#get-docx-1"),
        ):
            seconds = []
            for _ in range(SAVES):
                page.wait_for_selector(shown_before)
                time.sleep(1)  # Nobody types and saves more quickly.
                seconds.append(seconds_to_verdict(page, workbook))
            print(f"{case}: median {statistics.median(seconds):.1f} s, maximum {max(seconds):.1f} s", flush=True)


if __name__ == "__main__":
    main()
