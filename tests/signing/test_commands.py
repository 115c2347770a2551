"""sign, verify and key, as people type them."""

import os
import stat
from pathlib import Path

import pytest
from click.testing import CliRunner

from calcbook.cli import calcbook
from calcbook.signing import ROLES, SigningError, bears_personal_signatures, keys
from calcbook.signing.attachments import read_attachments
from tests.signing.certificates import issued

PASSWORD = "fjalëkalim"


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch, sealed, person):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CALCBOOK_CONFIG_DIR", str(tmp_path / "config"))
    monkeypatch.delenv("CALCBOOK_KEY_PASSWORD", raising=False)
    Path("r.pdf").write_bytes(sealed)
    Path("me.p12").write_bytes(person.as_pkcs12(PASSWORD))


def typed(line, password=PASSWORD, answer=None):
    result = CliRunner().invoke(calcbook, line, env={"CALCBOOK_KEY_PASSWORD": password}, input=answer)
    return result.exit_code, result.output


def test_three_signatures_in_turn_stay_valid(sealed):
    for role in ROLES:
        assert typed(f"key new --name '{role} by' -o {role}.p12")[0] == 0
        assert typed(f"sign r.pdf --role {role} --key {role}.p12")[0] == 0
    status, said = typed("verify r.pdf " + " ".join(f"--trust {role}.pem" for role in ROLES))
    assert (status, said.count("integrity  intact"), said.count("identity   established")) == (0, 4, 3)
    assert typed("verify r.pdf --trust prepared.pem")[0] == 1
    pdf = Path("r.pdf").read_bytes()
    assert pdf.startswith(sealed) and bears_personal_signatures(pdf) and not bears_personal_signatures(sealed)
    assert read_attachments(pdf) == {"llogaritë.xlsx": b"workbook", "llogaritë.json": b'{"head": 85}'}


def test_verify_shows_the_fingerprint_and_fails_on_any_bad_file(signed, person):
    Path("good.pdf").write_bytes(signed)
    Path("bad.pdf").write_bytes(signed + b"\n")
    status, said = typed("verify good.pdf")
    assert status == 0 and keys.fingerprint(person.certificate) in said and "not yet signed: checked, approved" in said
    assert typed("verify bad.pdf good.pdf")[0] == 1
    status, said = typed("verify bad.pdf --recalculate")
    assert status == 1 and "not calculated again" in said


def test_the_password_may_be_typed_and_the_original_kept(sealed):
    assert typed("sign r.pdf --role checked --key me.p12 -o out/s.pdf", None, f"{PASSWORD}\n")[0] == 0
    assert Path("r.pdf").read_bytes() == sealed
    assert "checked: Projektuesi Ç" in typed("verify out/s.pdf")[1]


@pytest.mark.parametrize(
    ("line", "password", "message"),
    [
        ("sign r.pdf --role checked --key me.p12", "wrong", "password of the key is wrong"),
        ("sign r.pdf --role checked --key me.p12", None, "No password was given"),
        ("sign r.pdf --role checked --key old.p12", PASSWORD, "The key of Retired expired on"),
        ("sign r.pdf --role checked --key mail.p12", PASSWORD, "not meant for signing"),
        ("sign r.pdf --role checked --key r.pdf", PASSWORD, "not a PKCS#12 file"),
        ("sign r.pdf --role checked --key none.p12", PASSWORD, "none.p12 cannot be read"),
        ("sign r.pdf --role checked --key me.p12 -o me.p12", PASSWORD, "does not end in .pdf"),
        ("sign r.pdf --role checked --key me.p12 --timestamp clock", PASSWORD, "not the address"),
        ("sign r.pdf --role checked --key me.p12 --password x", PASSWORD, "No such option"),
        ("sign signed.pdf --role prepared --key me.p12", PASSWORD, "has already signed"),
        ("verify me.p12", None, "is not a PDF"),
        ("verify r.pdf --trust me.p12", None, "contains no certificate"),
        ("key new --name A -o me.p12", PASSWORD, "never replaced"),
        ("key new --name A -o new.p12", "", "password is empty"),
        ("key new --name ' ' -o new.p12", PASSWORD, "Give a name"),
    ],
)
def test_refusals_change_no_file(line, password, message, signed):
    Path("old.p12").write_bytes(issued("Retired", days=(-9, -2)).as_pkcs12(PASSWORD))
    Path("mail.p12").write_bytes(issued("Mail", signs=False).as_pkcs12(PASSWORD))
    Path("signed.pdf").write_bytes(signed)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, said = typed(line, password)
    assert status == 2 and message in said
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_sealing_key_is_made_once_for_its_owner_alone():
    fingerprint = keys.fingerprint(keys.sealing_key().certificate)
    assert fingerprint in typed("key show -o seal.pem")[1]
    assert b"PRIVATE" not in Path("seal.pem").read_bytes()
    if os.name == "posix":
        assert stat.S_IMODE(keys.sealing_key_file().stat().st_mode) == 0o600


def test_a_damaged_sealing_key_is_not_replaced():
    keys.sealing_key()
    keys.sealing_key_file().write_bytes(b"damaged")
    with pytest.raises(SigningError, match="damaged"):
        keys.sealing_key()
    assert keys.sealing_key_file().read_bytes() == b"damaged"


def test_a_damaged_key_is_not_told_as_a_wrong_password():
    data = Path("me.p12").read_bytes()
    for position in range(0, len(data), 37):
        with pytest.raises(SigningError, match="is damaged"):
            keys.key_in(data[:position] + bytes([data[position] ^ 4]) + data[position + 1 :], PASSWORD)


def test_signing_with_no_timestamp_says_how_long_the_signature_is_accepted(person):
    status, said = typed("sign r.pdf --role checked --key me.p12")
    assert status == 0 and "--timestamp" in said and str(person.certificate.not_valid_after_utc.date()) in said
