"""Every change to a sealed report is found, and named for what it is."""

import random
from io import BytesIO

import pypdf
import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers

from calcbook.signing import SigningError, signatures
from calcbook.signing.attachments import read_attachments
from calcbook.signing.verification import verify
from tests.signing.certificates import issued


def faults(pdf):
    found = verify(pdf)
    assert not found.passed
    return " ".join(map(str, found.faults))


def flipped(pdf, position, bit=0):
    return pdf[:position] + bytes([pdf[position] ^ 1 << bit]) + pdf[position + 1 :]


def edited(pdf, edit):
    writer, output = IncrementalPdfFileWriter(BytesIO(pdf)), BytesIO()
    edit(writer)
    writer.write(output)
    return output.getvalue()


def signed_elsewhere(writer, key, field="approved"):
    """By pyHanko alone, as another program would."""
    metadata = signers.PdfSignatureMetadata(field_name=field)
    return signers.sign_pdf(writer, metadata, signatures._signer(key)).getvalue()


def field(writer, name):
    found = next(each.get_object() for each in writer.root["/AcroForm"]["/Fields"] if each.get_object()["/T"] == name)
    writer.update_container(found)
    return found


def first_page(writer):
    page = writer.find_page_for_modification(0)[0].get_object()
    writer.update_container(page)
    return page


def drawing(writer):
    form = {
        "/Subtype": generic.pdf_name("/Form"),
        "/BBox": generic.ArrayObject(map(generic.NumberObject, (0, 0, 9, 9))),
    }
    return writer.add_object(generic.StreamObject(form, stream_data=b"0 0 9 9 re f"))


def paint_page(writer):
    first_page(writer)["/Contents"] = drawing(writer)


def annotate(writer):
    note = generic.DictionaryObject({"/Subtype": generic.pdf_name("/Text"), "/Contents": generic.pdf_string("58 m")})
    first_page(writer)["/Annots"].append(writer.add_object(note))


def swap_attachment(writer):
    spec = writer.root["/AF"][0].get_object()
    spec["/EF"]["/F"] = spec["/EF"]["/UF"] = writer.add_object(generic.StreamObject(stream_data=b'{"head": 58}'))
    writer.update_container(spec)


def retitle(writer):
    writer.document_meta.title = "Another main"
    writer.update_root()


def spread_own_box(writer):
    field(writer, "approved")["/Rect"] = generic.ArrayObject(map(generic.NumberObject, (0, 0, 595, 842)))


def draw_in_an_empty_box(writer):
    field(writer, "checked")["/AP"] = generic.DictionaryObject({"/N": drawing(writer)})


def redraw_the_seal(writer):
    field(writer, "seal")["/AP"] = generic.DictionaryObject({"/N": drawing(writer)})


def hide_a_signature(writer):
    field(writer, "prepared")["/F"] = generic.NumberObject(2)


def add_a_field(writer):
    fields.append_signature_field(writer, fields.SigFieldSpec("director"))


def add_a_script(writer):
    writer.root["/OpenAction"] = generic.DictionaryObject({"/S": generic.pdf_name("/JavaScript")})
    writer.update_root()


EDITS = [
    paint_page, annotate, swap_attachment, retitle, spread_own_box, draw_in_an_empty_box, redraw_the_seal,
    hide_a_signature, add_a_field, add_a_script, drawing,
]  # fmt: skip


def test_a_flipped_bit_in_the_content(signed):
    position = signed.index(b"stream\n") + 30
    assert "changed after signing" in faults(flipped(signed, position))
    assert not any(each.is_intact for each in verify(flipped(signed, position)).signatures)


def test_a_flipped_bit_anywhere(sealed):
    chance = random.Random(1)
    for position in [0, len(sealed) - 1, *chance.sample(range(len(sealed)), 30)]:
        assert not verify(flipped(sealed, position, chance.randrange(8))).passed, position


def test_a_flipped_bit_in_the_last_signature_which_nothing_covers(sealed):
    pdf = signatures.sign(sealed, "checked", issued("Checker", issued("Authority", authority=True)))
    start = pdf.rindex(b"/Contents <") + len(b"/Contents <")
    end, chance = pdf.index(b">", start), random.Random(2)
    for position in [end - 1, *chance.sample(range(start, end), 20)]:
        assert not verify(flipped(pdf, position, chance.choice((0, 1, 5)))).passed, position - start


@pytest.mark.parametrize("keep_form", [True, False])
def test_a_file_saved_again(signed, keep_form):
    writer, output = pypdf.PdfWriter(clone_from=BytesIO(signed)) if keep_form else pypdf.PdfWriter(), BytesIO()
    if not keep_form:
        writer.add_page(pypdf.PdfReader(BytesIO(signed)).pages[0])
    writer.write(output)
    assert "saved again" in faults(output.getvalue())


@pytest.mark.parametrize("tail", [b"\n", b"% remark\n", b"x" * 5000, b"startxref\n7\n%%EOF\n"])
def test_appended_bytes(signed, tail):
    assert f"appended after the last signature: {len(tail)} bytes" in faults(signed + tail)


@pytest.mark.parametrize("cut", [1, 700])
def test_a_file_cut_short(signed, cut):
    assert faults(signed[:-cut])


@pytest.mark.parametrize("edit", [paint_page, annotate, retitle])
def test_an_unsigned_update(signed, edit):
    assert "appended after the last signature" in faults(edited(signed, edit))


@pytest.mark.parametrize("edit", EDITS)
def test_a_change_made_together_with_a_signature(signed, person, edit):
    writer = IncrementalPdfFileWriter(BytesIO(signed))
    edit(writer)
    pdf = signed_elsewhere(writer, person)
    assert "together with the later signature “approved”" in faults(pdf)
    assert [each.is_intact for each in verify(pdf).signatures] == [False, False, True]


def test_a_change_made_before_a_signature(signed, person):
    for pdf in (edited(signed, retitle), signed + b"% remark\n"):
        assert "later signature" in faults(signed_elsewhere(IncrementalPdfFileWriter(BytesIO(pdf)), person))


def test_a_signature_in_a_field_of_its_own_making_must_not_show_on_a_page(signed, person):
    assert verify(signed_elsewhere(IncrementalPdfFileWriter(BytesIO(signed)), person, "director")).passed
    writer = IncrementalPdfFileWriter(BytesIO(signed))
    fields.append_signature_field(writer, fields.SigFieldSpec("director", box=(50, 400, 300, 600)))
    assert "“director”" in faults(signed_elsewhere(writer, person, "director"))


def test_a_plain_signature_by_another_program_is_welcome(signed, person):
    assert verify(signed_elsewhere(IncrementalPdfFileWriter(BytesIO(signed)), person)).passed


def test_a_swapped_attachment_is_named(signed):
    pdf = edited(signed, swap_attachment)
    assert read_attachments(pdf)["llogaritë.json"] == b'{"head": 58}'
    assert "attachment llogaritë.json was replaced" in faults(pdf)


def test_a_file_cut_back_to_before_its_seal(sealed):
    assert "no seal" in faults(sealed[: sealed.index(b"%%EOF") + 6])


def test_a_changed_report_is_not_signed(signed, person):
    with pytest.raises(SigningError, match="changed after it was sealed"):
        signatures.sign(edited(signed, annotate), "checked", person)
