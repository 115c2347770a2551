"""Whom the page answers, and where it reads and writes. A foreign host or origin is only a header to our own server."""

import asyncio
import json
import re
from urllib.parse import urlencode, urlsplit

import pytest
from click.testing import CliRunner

from calcbook.app import folder as folders
from calcbook.app.folder import Folder, TooLarge, default_folder
from calcbook.app.routes import ROUTES
from calcbook.app.server import Server
from calcbook.cli import calcbook
from calcbook.core.errors import InputError

pytestmark = pytest.mark.xdist_group("app")
BAD_NAMES = [
    "../out.xlsx", "a/../../out.xlsx", "..\\out.xlsx", "C:out.xlsx", "C:\\out.xlsx", "a.xlsx:b.xlsx", "CON.xlsx",
    "nul .xlsx", "com1.xlsx", "LPT¹.xlsx", "a.xlsx.", "a.xlsx ", ".hidden.xlsx", "~$a.xlsx", "a\0.xlsx", "a\n.xlsx",
    "a\u202exslx.xlsx", "a" * 300 + ".xlsx", "",
]  # fmt: skip


def answer_to(ask, action, **fields):
    address = json.loads(ask(f"/do/{action}", "POST", urlencode(fields)).text)["follow"]
    version = ""
    while "data-last" not in (state := ask("/job", number=address.rpartition("=")[2], shown=version)).text:
        version = state.headers["X-Version"]
    return state.text


def test_first_line_is_the_address_on_loopback_with_a_token_of_its_own(app, tmp_path):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", app.address)
    other = Server(Folder(tmp_path), 0, "en")
    with other._socket as listening:
        assert listening.getsockname()[0] == "127.0.0.1"
    assert urlsplit(other.address).query != urlsplit(app.address).query


def test_port_in_use_is_refused(app, tmp_path):
    result = CliRunner().invoke(
        calcbook, ["app", str(tmp_path), "--no-browser", f"--port={urlsplit(app.address).port}"]
    )
    assert result.exit_code == 2
    assert "is in use" in result.output


@pytest.mark.parametrize("token", [None, "", "wrong", "ë"])
def test_every_route_demands_the_token(ask, token):
    for route in ROUTES:
        path = route.path.format(name="app.js", action="new")
        assert ask(path, "POST" if "POST" in route.methods else "GET", token=token).status == 403, path
    assert ask("/").status == 200


def test_other_host_names_and_origins_are_refused(app, ask):
    own = urlsplit(app.address).netloc
    for host in ("other.example", own.replace("127.0.0.1", "other.example"), "127.0.0.1:1", f"{own}.other.example"):
        assert ask("/", headers={"Host": host}).status == 403
    for origin in ("http://other.example", "null", "http://127.0.0.1:1", f"https://{own}"):
        assert ask("/upload", "POST", b"1", {"Origin": origin}, file="foreign.csv").status == 403
    assert not (app.folder / "foreign.csv").exists()
    assert ask("/", headers={"Origin": f"http://{own}"}).status == 200
    assert ask("/", headers={"Host": own.replace("127.0.0.1", "localhost")}).status == 200


def test_policy_allows_no_inline_script_and_no_other_site(ask):
    headers = ask("/").headers
    assert "default-src 'none'; script-src 'self';" in headers["Content-Security-Policy"]
    assert not re.search(r"unsafe|https?:|\*", headers["Content-Security-Policy"])
    assert (headers["Cache-Control"], headers["X-Content-Type-Options"]) == ("no-store", "nosniff")


def test_no_name_leads_out_of_the_folder(app, ask, beside):
    (outside := beside / "out.xlsx").write_text("private")
    before = set(beside.rglob("*"))
    for name in (*BAD_NAMES, str(outside)):
        assert ask("/upload", "POST", b"new", file=name).status == 400, name
        for path in ("/file", "/workbook", "/state"):
            assert ask(path, file=name).status == 400, (path, name)
        assert not name or ask("/open", "POST", file=name).status == 400, name
    for action, fields in (("new", {"example": "first", "name": "../made"}), ("inspect", {"file": "../out.xlsx"})):
        assert "cannot be used as the name of a file" in answer_to(ask, action, **fields)
    assert set(beside.rglob("*")) == before
    assert outside.read_text() == "private"


def test_links_are_neither_listed_nor_followed(tmp_path):
    (outside := tmp_path / "outside").mkdir()
    (outside / "a.xlsx").write_text("private")
    folder = Folder(tmp_path / "desk")
    (folder.root / "link.xlsx").symlink_to(outside / "a.xlsx")
    (folder.root / "dangling.xlsx").symlink_to(outside / "new.xlsx")
    (folder.root / "reports").symlink_to(outside)
    assert folder.files((".xlsx",)) == folder.report_files((".xlsx",)) == []
    for name in ("link.xlsx", "dangling.xlsx", "reports/a.xlsx"):
        with pytest.raises(InputError, match="does not follow links"):
            folder.path(name)
    with pytest.raises(InputError, match="does not follow links"):
        folder.reports_of(folder.root / "b.xlsx")


def test_no_two_workbooks_share_their_outputs(tmp_path):
    names = ("a.xlsx", "a.ods", "a.ods.xlsx", "a (2).xlsx", "a .xlsx", "a.xlsx.xlsx")
    assert len({Folder(tmp_path).reports_of(tmp_path / name) for name in names}) == len(names)


def test_foreign_page_key_and_program_are_never_served_or_opened(app, ask, beside):
    for name in ("foreign.html", "secret.p12", "program.bat"):
        (app.folder / name).write_text("<script>private</script>")
        assert (response := ask("/file", file=name)).status == 400
        assert "private" not in response.text
        assert ask("/open", "POST", file=name).status == 400
        (app.folder / name).unlink()
    assert ask("/upload", "POST", b"1", file="foreign.html").status == 400


def test_upload_replaces_nothing_and_makes_no_second_copy(app, ask):
    names = [json.loads(ask("/upload", "POST", data, file="twice.csv").text)["name"] for data in (b"1", b"2", b"1")]
    assert names == ["twice.csv", "twice (2).csv", "twice.csv"]
    assert [(app.folder / name).read_bytes() for name in names] == [b"1", b"2", b"1"]


def test_large_upload_and_large_form_are_refused(ask):
    assert ask("/upload", "POST", b"", {"Content-Length": str(2**30)}, file="large.csv").status == 413
    assert ask("/do/new", "POST", b"a" * 65_000).status == 413


def test_upload_of_unknown_length_is_cut_off_while_it_streams(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "UPLOAD_MEGABYTES", 1)
    sent = []

    async def endless():
        while True:
            sent.append(1)
            yield bytes(2**18)

    with pytest.raises(TooLarge):
        asyncio.run(Folder(tmp_path).receive("endless.csv", endless()))
    assert (len(sent), list(tmp_path.iterdir())) == (5, [])


def test_default_folder_is_in_the_documents_unless_workbooks_are_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("platformdirs.user_documents_path", lambda: tmp_path / "Documents")
    assert default_folder() == tmp_path / "Documents" / "calcbook"
    (tmp_path / "job.xlsx").touch()
    assert default_folder() == tmp_path
