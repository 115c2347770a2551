"""Each path through the page, in Chromium."""

import base64
import io
import re
import shutil
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from calcbook import examples, jobs
from calcbook.core.described import described_project
from calcbook.signing.attachments import workbook_and_results
from tools.driving import chromium, chromium_program, save_as_excel_does

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
pytestmark = pytest.mark.xdist_group("app")
PATIENCE = 180_000
SCREEN = {"width": 800, "height": 500}
PASSWORD = "fjalëkalim & një"
HAMMER = {
    "calculation": "water-hammer", "static_head": "50 m", "length": "500 m", "wave_speed": "1000 m/s",
    "velocity": "1 m/s", "closure_time": "10 s",
}  # fmt: skip
PIPE = {"calculation": "pipe-flow", "length": "1000 m", "diameter": "200 mm", "flow": "30 l/s", "roughness": "0.1 mm"}


@pytest.fixture(scope="module")
def browser():
    if not chromium_program():
        pytest.skip("Chromium is not on the PATH")
    expect.set_options(timeout=PATIENCE)
    with chromium() as launched:
        yield launched.new_context(viewport=SCREEN, reduced_motion="reduce")


@pytest.fixture(scope="module")
def faults():
    return []


@pytest.fixture(scope="module")
def shared_tab(browser, app, faults):
    """A new tab for each test would take longer than most of the tests."""
    page, own = browser.new_page(), app.address.partition("?")[0]
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    page.on("request", lambda request: request.url.startswith((own, "data:")) or faults.append(request.url))
    return page


@pytest.fixture
def page(browser, shared_tab, faults):
    faults.clear()
    yield shared_tab
    shared_tab.set_viewport_size(SCREEN)
    browser.clear_cookies()
    assert faults == []


def workbook(app, name, **sheets):
    jobs.write_form(app.folder / name, described_project(sheets), None)
    return app.folder / name


def go(page, *links):
    for name in links:
        page.get_by_role("link", name=name, exact=True).first.press("Enter")
        page.wait_for_load_state()


def show(page, app, name):
    page.goto(app.address.replace("/?", f"/workbook?file={name}&"))


def press(page, name):
    page.wait_for_load_state()
    page.get_by_role("button", name=name, exact=True).press("Enter")


def verdict(page, state):
    page.wait_for_selector(f"#verdict.{state}")
    return page.locator("#verdict")


def answer(page, button):
    press(page, button)
    page.wait_for_selector(".answer [data-last]")
    return " ".join(page.locator(".answer").inner_text().split())


def fetched(page, link):
    with page.expect_download() as download:
        page.locator(link).press("Enter")
    return download.value.path().read_bytes()


def drop(page, name, data):
    page.evaluate(
        """([name, data]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([Uint8Array.from(atob(data), (each) => each.charCodeAt(0))], name));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
        }""",
        [name, base64.b64encode(data).decode()],
    )


def tab_to(page, text):
    name = "() => (document.activeElement.labels?.[0] ?? document.activeElement).innerText"
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate(name).strip().startswith(text):
            return
    pytest.fail(f"The keyboard does not reach {text}")


def enter(page, text):
    page.wait_for_load_state()
    page.get_by_text(text).first.wait_for()
    tab_to(page, text)
    page.keyboard.press("Enter")


def test_from_an_example_to_excel_and_the_report_by_keyboard_alone(app, page, beside):
    page.goto(app.address)
    enter(page, "Example")
    enter(page, "Make the workbook")
    expect(verdict(page, "passes")).to_contain_text(re.compile(r"All design checks pass: (\d+) of \1\."))
    assert page.title().startswith("✓ first.xlsx")
    with page.expect_response(re.compile("/open")):
        enter(page, "Open in Excel")
    assert (beside / "opened").read_text().splitlines()[-1] == str(app.folder / "first.xlsx")
    expect(page.frame_locator("iframe").locator(".title")).to_have_text("Cooling water main and heat recovery")
    report = page.frames[1]
    assert report.evaluate("window.origin") == "null"
    assert report.evaluate("() => { try { return parent.document.title } catch { return 'no access' } }") == "no access"
    page.evaluate("document.getElementById('stop-printing')?.click()")  # Nobody waits for that PDF.


def test_keyboard_reaches_every_field_of_every_form_and_each_has_a_label(app, page):
    expected = """() => {
        document.querySelectorAll("details").forEach((each) => (each.open = true));
        document.querySelector("main").focus();
        const all = [...document.querySelectorAll("main :is(a, button, input, select, summary)")];
        window.unreached = new Set(all.filter((each) => each.type !== "radio" || each.checked));
        document.addEventListener("focusin", (event) => unreached.delete(event.target));
        // The long list of kinds is only sampled.
        all.filter((each) => each.name === "kind" && each.type === "checkbox").slice(3).forEach((each) => {
            each.disabled = unreached.delete(each);
        });
        return [...unreached].map((each) => (each.labels?.[0] ?? each).innerText.trim());
    }"""
    for form in ("", "new", "import", "inspect", "add", "compare", "sign", "key", "verify"):
        page.goto(app.address.replace("/?", f"/{form}?"))
        labels = page.evaluate(expected)
        assert labels and all(labels), form
        assert "--" not in page.locator("main").inner_text()
        for _ in labels:
            page.keyboard.press("Tab")
        assert page.evaluate("[...unreached].map((each) => each.outerHTML)") == [], form


def test_each_save_gives_its_verdict_and_nothing_stale_is_offered(app, page, ask):
    path = workbook(app, "main.xlsx", Main=PIPE)
    show(page, app, "main.xlsx")
    verdict(page, "passes")
    assert workbook_and_results(fetched(page, "#get-pdf-1"))[1] == path.read_bytes()
    assert "word/document.xml" in zipfile.ZipFile(io.BytesIO(fetched(page, "#get-docx-1"))).namelist()
    assert fetched(page, "#get-xlsx-1") == (app.folder / "reports/main/main.xlsx").read_bytes()

    cell = save_as_excel_does(path, "Main", flow="<img src=x onerror=alert(1)>")
    assert ask("/file", file="reports/main/main.pdf").status == 400
    assert "passes" not in ask("/state", file="main.xlsx").text
    verdict(page, "refused")
    cells = page.locator("tbody tr").first.locator("td").all_inner_texts()
    assert cells[:2] == ["Main", cell]
    assert "<img src=x onerror=alert(1)>" in cells[2]
    assert cells[3]
    assert page.locator("img, iframe, #files, .passes").count() == 0

    save_as_excel_does(path, "Main", flow=120)
    expect(verdict(page, "fails")).to_contain_text("The design does not pass")
    expect(page.locator(".remarks.fails")).to_contain_text("3.82 m/s")  # 0.12 m³/s in a bore of 0.2 m
    expect(page.locator("#changes")).to_contain_text("Flow: 30 l/s → 120 l/s")
    expect(page.locator("#changes")).to_contain_text("Velocity within the limit: passes → fails")

    page.wait_for_selector("#open-filled")
    filled = app.folder / "reports/main/main.xlsx"
    for flow in (40, 45):
        save_as_excel_does(filled, "Main", flow=flow)
        saved = filled.read_bytes()
        expect(page.locator("#changes")).to_contain_text(f"→ {flow} l/s")
        page.wait_for_selector("#open-filled")
    verdict(page, "passes")
    expect(page.locator("#source")).to_contain_text("This page shows reports/main/main.xlsx.")
    assert workbook_and_results(fetched(page, "#get-pdf-1"))[1] == saved == filled.read_bytes()
    page.wait_for_selector("#get-docx-1")
    expect(page.locator("progress")).to_have_count(0)
    expect(page.locator("#changes")).to_contain_text("40 l/s → 45 l/s")  # Our own outputs started no further run.
    outputs = {each.name for each in filled.parent.iterdir()} - {"~$main.xlsx"}
    assert outputs == {"main (2).xlsx", *(f"main.{suffix}" for suffix in ("xlsx", "html", "json", "pdf", "docx"))}

    press(page, "Calculate that file")
    verdict(page, "fails")
    path.unlink()
    filled.unlink()
    verdict(page, "refused")


def test_dropped_workbook_that_is_not_checked_in_full_is_not_green_in_either_language(app, page, tmp_path):
    jobs.write_form(tmp_path / "a.xlsx", described_project({"Surge": HAMMER}), None)
    page.goto(app.address)
    drop(page, "grusht & 'ujë' #1 100%.xlsx", (tmp_path / "a.xlsx").read_bytes())
    expect(verdict(page, "incomplete")).to_contain_text("The design is not checked in full.")
    expect(page.locator("h1")).to_have_text("grusht & 'ujë' #1 100%.xlsx")
    expect(page.locator(".remarks.incomplete")).to_contain_text("Surge: ")
    assert page.locator(".passes").count() == 0
    (app.folder / "grusht & 'ujë' #1 100%.ods").write_text("saved in another format")
    expect(page.locator(".later")).to_contain_text("100%.ods later. This page does not use that file.")
    go(page, "Shqip")
    expect(verdict(page, "incomplete")).to_contain_text(jobs.language_named("sq")("The design is not checked in full."))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.goto(app.address)
    assert page.get_attribute("html", "lang") == "sq"


def test_blank_template_and_blank_kind_list_what_is_missing(app, page):
    page.goto(app.address)
    go(page, "Project template")
    page.get_by_label("District heating network").check()
    page.get_by_label("Name of the new workbook").fill("town")
    press(page, "Make the workbook")
    verdict(page, "refused")
    expect(page.locator("h1")).to_have_text("town.xlsx")
    go(page, "New workbook", "Single calculations")
    assert "Nothing is chosen." in answer(page, "Make the workbook")
    page.locator("[value=pipe-flow]").check()
    page.get_by_label("Name of the new workbook").fill("town")
    press(page, "Make the workbook")
    verdict(page, "refused")
    expect(page.locator("h1")).to_have_text("town (2).xlsx")
    assert re.fullmatch(r"[A-Z]+\d+", page.locator("td.cell").first.inner_text())


def test_survey_with_its_options(app, page):
    page.goto(app.address)
    drop(page, "survey.csv", b"0;100,5\n0,4;96\n1,2;80\n")
    page.get_by_text("How to read the survey").click()
    page.get_by_label("Columns").fill("chainage,sky")
    assert "does not know “sky”" in answer(page, "Make the workbook")
    page.get_by_label("Columns").fill("chainage,level")
    page.get_by_label("Decimal mark").select_option("comma")
    page.get_by_label("Unit of the chainage").select_option("km")
    page.get_by_label("Start from the last point").check()
    press(page, "Make the workbook")
    verdict(page, "refused")
    expect(page.locator("[data-part=account]")).to_contain_text("survey.csv")
    profile = jobs.read(app.folder / "survey.xlsx").sheets[0].tables["profile"].columns
    assert [each.value for each in profile["chainage"].entries] == pytest.approx([0, 800, 1200])


def test_epanet_file_gives_a_network_and_its_drawing(app, page):
    model = (
        "[JUNCTIONS]\nJ 10 5\n[RESERVOIRS]\nR 50\n[PIPES]\nP R J 500 100 130\n"
        "[COORDINATES]\nJ 500 0\nR 0 100\n[OPTIONS]\nUnits LPS\n[END]\n"
    )
    page.goto(app.address)
    go(page, "Survey or EPANET file")
    page.set_input_files("[type=file]", {"name": "net.inp", "mimeType": "text/plain", "buffer": model.encode()})
    expect(page.locator("select#file")).to_have_value("net.inp")
    press(page, "Make the workbook")
    assert fetched(page, "#get-dxf-1").endswith(b"EOF\n")


def test_stop_ends_a_solver_and_leaves_no_verdict_and_no_file(app, page):
    project = examples.example("francis")
    jobs.write_form(app.folder / "slow.xlsx", replace(project, sheets=project.sheets[:2]), None)
    save_as_excel_does(app.folder / "slow.xlsx", "Rejection", sweep_count=200, duration=600)
    show(page, app, "slow.xlsx")
    expect(page.locator("[data-part=progress]")).to_contain_text(re.compile("Rejection|Compiling"))
    enter(page, "Stop")
    expect(verdict(page, "stopped")).to_contain_text("There is no verdict.")
    page.reload()
    verdict(page, "stopped")
    assert not (app.folder / "reports" / "slow").exists()


def test_key_signatures_and_verification(app, page, beside):
    path = workbook(app, "signed.xlsx", Main=PIPE)
    show(page, app, "signed.xlsx")
    go(page, "Sign the PDF", "I have no key yet")
    page.get_by_label("Your name").fill("Test <b>Signer")
    for repeated, said in (("other", "not the same"), (PASSWORD, "Your key is ready.")):
        page.get_by_label("Password of the key").fill(PASSWORD)
        page.get_by_label("The same password again").fill(repeated)
        assert said in answer(page, "Make the key")
    go(page, "Sign a report →")
    signing = page.url

    def sign(role, password=PASSWORD):
        page.get_by_label(role).check()
        page.get_by_label("Password of the key").fill(password)
        return answer(page, "Sign")

    assert "The report is signed." not in sign("Prepared", "wrong")
    assert "signed as prepared by Test <b>Signer" in sign("Prepared")
    assert page.input_value("[type=password]") == ""
    report = app.folder / "reports/signed/signed.pdf"
    assert fetched(page, "#get-pdf-1") == report.read_bytes()

    go(page, "Workbooks", "signed.xlsx")
    press(page, "Calculate again")
    expect(page.locator("#notices")).to_contain_text("signed.pdf is signed and is still current")
    page.goto(signing)
    assert "signed as checked" in sign("Checked")

    signed = shutil.copy(report, app.folder / "copy.pdf").read_bytes()
    page.reload()
    save_as_excel_does(path, "Main", flow=35)
    assert "is not an output of the workbook as it is now" in sign("Approved")
    page.select_option("#file", "copy.pdf")
    assert "copy.pdf was not made from signed.xlsx as it is now" in sign("Approved")
    assert report.read_bytes() == (app.folder / "copy.pdf").read_bytes() == signed

    go(page, "Verify")
    page.select_option("#file", "copy.pdf")
    page.get_by_label("Test-b-Signer-key.pem").check()
    said = answer(page, "Verify")
    assert page.locator(".answer .banner.passed").count() == 1, said
    assert "Test <b>Signer" in said
    assert "recalculated" in said
    drop(page, "changed.pdf", signed.replace(b"/Page", b"/Pagf", 1))
    expect(page.locator("#file")).to_have_value("changed.pdf")
    assert "NOT VALID" in answer(page, "Verify")

    go(page, "Compare")
    page.get_by_label("Earlier revision").select_option("copy.pdf")
    page.get_by_label("Later revision").select_option("signed.xlsx")
    assert "Flow: 30 l/s → 35 l/s" in answer(page, "Compare")
    assert [each for each in beside.rglob("*") if each.is_file() and PASSWORD.encode() in each.read_bytes()] == []


def test_consultant_s_workbook_is_inspected_and_gets_our_sheets(app, page, tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 9):
        book.active.append([row, 11 if row == 5 else f"=A{row}*2"])
    book.save(tmp_path / "theirs.xlsx")
    page.goto(app.address)
    page.set_input_files("[type=file]", tmp_path / "theirs.xlsx")
    verdict(page, "refused")
    go(page, "Inspect")
    page.select_option("#file", "theirs.xlsx")
    assert "Sheet!B5" in answer(page, "Look for faults")
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("B5")
    assert fetched(page, "#get-pdf-1").startswith(b"%PDF")
    go(page, "Add calcbook's sheets")
    page.locator("[value=pipe-flow]").check()
    press(page, "Make the workbook")
    expect(page.locator("[data-part=account]")).to_contain_text("with these sheets added")
    assert {"Sheet", "Pipe flow"} <= set(openpyxl.load_workbook(app.folder / "theirs-calcbook.xlsx").sheetnames)
    assert (app.folder / "theirs.xlsx").read_bytes() == (tmp_path / "theirs.xlsx").read_bytes()


def test_claim_that_differs_is_not_green_though_every_check_passes(app, page):
    workbook(app, "claimed.xlsx", Main=PIPE | {"velocity": {"claimed": "1.5 m/s"}})
    show(page, app, "claimed.xlsx")
    expect(verdict(page, "fails")).to_contain_text("Not all claimed figures are confirmed.")
    whole = fetched(page, "#get-pdf-1")
    press(page, "Print without the appendix")
    page.get_by_role("button", name="Print with the appendix").wait_for()
    assert len(fetched(page, "#get-pdf-1")) < len(whole)
    go(page, "Sign the PDF")
    expect(page.locator("#objection")).to_contain_text("claimed.pdf: ✗ Not all claimed figures are confirmed.")


def test_quit_ends_the_server_and_takes_the_verdict_off_other_tabs(app, page, browser, beside):
    """It comes last, because the tests of this module share the server."""
    workbook(app, "last.xlsx", Main=PIPE)
    page.goto(app.address)
    other = browser.new_page()
    other.goto(app.address)
    go(other, "last.xlsx")
    expect(other.locator("#verdict.passes")).to_be_visible()
    press(page, "Quit")
    for tab in (page, other):
        expect(tab.get_by_text("calcbook is not running.")).to_be_visible()
        expect(tab.locator("main")).to_be_hidden()
    assert app.process.wait(60) == 0
    assert (beside / "errors").read_text() == ""
    assert list(app.folder.rglob("*.part")) == []
