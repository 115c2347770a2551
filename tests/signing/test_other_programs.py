"""What other programs honestly add to a report is accepted. Of anything else, the intact revision is named."""

from datetime import UTC, datetime, timedelta
from io import BytesIO
from pathlib import Path

import pytest
import weasyprint
from asn1crypto import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko_certvalidator import ValidationContext

from calcbook.messages import ENGLISH
from calcbook.signing import identity, keys, signatures
from calcbook.signing.verification import verify
from calcbook.verifying import verify_report
from tests.signing.certificates import issued
from tests.signing.test_tampering import EDITS, annotate, drawing, edited, first_page, paint_page, signed_elsewhere

AUTHORITY = issued("Authority", authority=True, days=(-10, 100))
CLOCK = issued("Clock", AUTHORITY, time_server=True, use_rsa=True, days=(-10, 100))
ROOT = x509.Certificate.load(AUTHORITY.certificate.public_bytes(Encoding.DER))


def stamper():
    signer = signatures._signer(CLOCK)
    return DummyTimeStamper(signer.signing_cert, signer.signing_key, signer.cert_registry)


def opened(pdf):
    return IncrementalPdfFileWriter(BytesIO(pdf), strict=False)


def timestamped(pdf, edit=lambda writer: None):
    edit(writer := opened(pdf))
    return signers.PdfTimeStamper(stamper()).timestamp_pdf(writer, "sha256").getvalue()


def with_validation_data(pdf, edit=lambda writer: None):
    def add(writer):
        DocumentSecurityStore.supply_dss_in_writer(writer, None, certs=[ROOT])
        edit(writer)

    return edited(pdf, add)


def signed_for_the_long_term(pdf, *, archival=False):
    metadata = signers.PdfSignatureMetadata(
        field_name="approved",
        subfilter=fields.SigSeedSubFilter.PADES,
        embed_validation_info=True,
        use_pades_lta=archival,
        validation_context=ValidationContext(trust_roots=[ROOT], allow_fetching=False),
        signer_key_usage={"digital_signature"},
    )
    signer = signatures._signer(issued("Approver", AUTHORITY))
    return signers.sign_pdf(opened(pdf), metadata, signer, timestamper=stamper()).getvalue()


ADDITIONS = {
    "timestamp": timestamped,
    "two timestamps": lambda pdf: timestamped(timestamped(pdf)),
    "validation data": with_validation_data,
    "B-LT": signed_for_the_long_term,
    "B-LTA": lambda pdf: signed_for_the_long_term(with_validation_data(pdf), archival=True),
    # `pdfsig -sign approved` of Poppler 22.12, on a report that was signed as prepared.
    "pdfsig": lambda pdf: (Path(__file__).parent / "signed-by-pdfsig.pdf").read_bytes(),
}


@pytest.mark.parametrize("name", ADDITIONS)
def test_an_honest_addition_is_accepted_and_the_next_person_signs(signed, person, name):
    pdf = ADDITIONS[name](signed)
    assert [str(each) for each in verify(pdf).faults] == []
    found = verify(signatures.sign(pdf, "checked", person))
    assert found.passed and all(each.is_intact for each in (*found.signatures, *found.timestamps))
    assert [each.field for each in found.signatures if each.field != "approved"] == ["seal", "prepared", "checked"]
    assert not verify(pdf + b"% remark\n").passed


@pytest.mark.parametrize("addition", [timestamped, with_validation_data])
@pytest.mark.parametrize("edit", EDITS)
def test_no_change_hides_behind_an_honest_addition(signed, addition, edit):
    found = verify(addition(signed, edit))
    assert not found.is_untouched and found.intact_revision.length == len(signed)


def test_a_timestamp_is_not_a_person(sealed):
    found = verify(timestamped(sealed), [AUTHORITY.certificate])
    assert found.is_untouched and found.timestamps[0].is_trusted and "No person has signed" in str(found.doubts[0])


def test_a_trusted_timestamp_on_the_document_lets_a_signature_outlive_its_key(sealed, monkeypatch):
    pdf = signatures.sign(sealed, "prepared", issued("Designer", AUTHORITY))

    class Later(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.now(UTC) + timedelta(days=30)

    monkeypatch.setattr(identity, "datetime", Later)
    assert not verify(pdf, [AUTHORITY.certificate]).passed
    assert verify(timestamped(pdf), [AUTHORITY.certificate]).passed


def test_an_object_that_a_page_lacks_cannot_be_supplied_later():
    def leave_a_gap(writer):
        first_page(writer)["/Contents"] = generic.IndirectObject(900, 0, writer)

    def fill_it(writer):
        writer.objects[0, 900] = drawing(writer).get_object()
        writer.root["/DSS"]["/Certs"].append(generic.IndirectObject(900, 0, writer))
        writer.objects.pop((0, writer._lastobj_id))
        writer._lastobj_id = 900

    blank = edited(weasyprint.HTML(string="<p>Head").write_pdf(), leave_a_gap)
    pdf = signatures.seal(blank, {}, keys.throwaway_sealing_key(), ENGLISH)
    assert verify(with_validation_data(pdf)).passed and not verify(with_validation_data(pdf, fill_it)).passed


@pytest.mark.parametrize("change", ["comment", "junk", "while signing"])
def test_the_intact_revision_and_its_signers_are_named(signed, person, change, tmp_path):
    paint_page(writer := opened(signed))
    changed = {
        "comment": edited(signed, annotate),
        "junk": signed + b"startxref\n7\n%%EOF\n",
        "while signing": signed_elsewhere(writer, person),
    }
    (tmp_path / "r.pdf").write_bytes(changed[change])
    verified = verify_report(tmp_path / "r.pdf", ENGLISH)
    said = " ".join(line.text for line in verified.lines)
    assert not verified.passed and "NOT VALID" in verified.verdict
    assert f"the first {len(signed)} bytes" in said and "signed by Projektuesi Ç (prepared)." in said
