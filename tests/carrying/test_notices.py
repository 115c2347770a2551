"""What is not carried, or comes to mean something else, is named."""

from functools import cache

import pytest
from openpyxl.packaging.custom import StringProperty
from openpyxl.workbook.protection import WorkbookProtection

from calcbook import messages
from calcbook.core.registry import find_kind
from tests.carrying.outputs import Output, formula, parts, with_parts
from tests.reading.books import FITTINGS, pipe, read, workbook


@cache
def first():
    """The table has Bend in row 9 and Valve in row 10."""
    margin = [*FITTINGS[:2], ["Gate", 1, formula("1.1*Pipe!C10")]]
    return Output(workbook({"Pipe": pipe() + FITTINGS, "Next": pipe() + margin, "Form": [[formula("Pipe!B10")]]}))


def notices_on(data):
    return [str(notice) for notice in read(data).notices if "“Form”" not in str(notice)]


def test_a_formula_that_reads_another_row_after_sorting_is_named_once():
    top, gate = first().find("Pipe", "Bend").row, first().find("Next", "Gate").row

    def swap(book):
        for upper, lower in zip(book["Pipe"][top][:3], book["Pipe"][top + 1][:3], strict=True):
            upper.value, lower.value = lower.value, upper.value

    second = Output(first().edited(swap))
    assert f"now read another row: Form!A1, Next!C{gate}. They read Bend in the place of Valve." in second.notices
    assert "another row" not in Output(second.data).notices


def test_a_renamed_row_is_the_same_row():
    renamed = first().edited(lambda book: book["Pipe"].cell(first().find("Pipe", "Valve").row, 1, "Gate valve"))
    assert "another row" not in Output(renamed).notices


@pytest.mark.parametrize("tab", ["Pipe", "Summary"])
def test_a_reworded_check_and_a_typed_limit_are_named(tab):
    wording = next(cell for cell in first().values[tab]["B"] if cell.value == "Velocity within the limit")
    limit = next(cell for cell in first().values[tab][wording.row] if cell.value == ">").offset(column=1)

    def edit(book):
        book[tab][wording.coordinate], book[tab][limit.coordinate] = "Velocity, as agreed", 3

    [notice] = notices_on(first().edited(edit))
    assert f"“{tab}”, {wording.coordinate}, {limit.coordinate}: what you typed over" in notice


def test_wording_that_has_no_translation_yet_is_not_taken_for_the_users(monkeypatch):
    data, known = first().data, dict(messages.known_texts("sq"))
    for text in ("Velocity within the limit", find_kind("pipe-flow").title):
        assert first().find("Pipe", text) and first().find("Summary", text)
        del known[text]
    monkeypatch.setattr(messages, "known_texts", lambda code: known)
    assert notices_on(data) == []
    assert [read(data).source.sheets[tab].remarks for tab in ("Pipe", "Summary")] == [set(), set()]


def test_protection_and_custom_properties_are_named():
    def edit(book):
        book.security = WorkbookProtection(lockStructure=True)
        book["Pipe"].protection.sheet = book["Form"].protection.sheet = True
        book.custom_doc_props.append(StringProperty(name="Job", value="2231"))

    edited = first().edited(edit)
    assert notices_on(edited) == [
        "The workbook comes back without the protection of its structure.",
        "The workbook comes back without its custom file properties, such as a sensitivity label.",
        "Sheet “Pipe” comes back without its protection.",
    ]
    assert Output(edited).formulas["Form"].protection.sheet


def test_custom_views_are_named():
    content = parts(first().data)
    view = b'<customWorkbookViews><customWorkbookView name="Print"/></customWorkbookViews></workbook>'
    content["xl/workbook.xml"] = content["xl/workbook.xml"].replace(b"</workbook>", view)
    assert notices_on(with_parts(content)) == ["The workbook comes back without its custom views."]
