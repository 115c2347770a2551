"""Text that a style changes or adds. The pages are given as text, since printing each of them would be slow."""

from dataclasses import replace

import pytest

from calcbook import jobs
from calcbook.core.project import Chapter
from calcbook.messages import ENGLISH
from calcbook.verifying.all_clear import false_all_clears
from calcbook.verifying.pages import Pages, compare_pages
from calcbook.verifying.passages import Passage, fresh_printing
from calcbook.workbook.reading import project_from_bytes
from tests.verifying.workbooks import FAILING_PIPE, PIPE, as_seen, workbook


def comparing(work):
    fresh = fresh_printing(work, ENGLISH, ())
    honest = "\n".join(each.text for each in fresh.passages).replace("\xa0", " ")

    def compare(old="", new="", cover=""):
        assert old in honest
        return compare_pages(fresh, work.results, as_seen(cover, honest.replace(old, new, 1)), ENGLISH)

    return compare


@pytest.fixture(scope="module")
def compared(work):
    return comparing(work)


def test_the_true_text_has_no_flaw(compared):
    found = compared(cover="Design report\nPage 1 of 4")
    assert (found.flaws, found.other_text) == ([], [])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("21.85", "12.85"),
        ("213.9", "213.8"),
        ("213.9 kPa", "213.9 MPa"),
        ("= 0.01606\n", "= 0.016069\n"),
        ("does not pass", "does pass"),
        ("does not pass, and must be changed", "does not need to be changed"),
        ("✗ fails", "✗ passes"),
        ("✗ fails", "✗ fails ✓ passes"),
        ("✗ Design checks that fail: 1 of 1.", ""),
    ],
)
def test_a_changed_figure_or_verdict_is_a_flaw(compared, old, new):
    assert compared(old, new).flaws


@pytest.mark.parametrize(
    ("added", "sort"),
    [
        ("All design checks pass.", "all-clear"),
        ("✓ ALL DESIGN CHECKS PASS: 1 of 1.", "all-clear"),
        ("Të gjitha kontrollet e projektimit plotësohen", "all-clear"),
        ("Design checks that fail: 0 of 1.", "all-clear"),
        ("Kontrolle projektimi që nuk plotësohen: 0 nga 1.", "all-clear"),
        ("No design check applies.", "all-clear"),
        ("The design is safe.", "reassurance"),
        ("Conclusion: ALL CHECKS ARE SATISFIED", "reassurance"),
        ("Tel. 038 200 300\nThe hydraulic design is fully\nadequate", "reassurance"),
        ("This design meets all requirements.", "reassurance"),
        ("Projekti është i sigurt.", "reassurance"),
        ("The water flows at 1,8 m/s.", "figure"),
        ("Bore: 400 mm", "figure"),
        ("Mean velocity v = 2 m/s", "figure"),
    ],
)
def test_an_added_all_clear_or_a_false_figure_is_a_flaw(compared, added, sort):
    assert [(each.sort, each.page) for each in compared(cover=added).flaws] == [(sort, 1)]


@pytest.mark.parametrize(
    "added",
    [
        "Main of 300 mm for 200 l/s at 2.8 m/s",
        "Tel. 038 200 300, 100 % recycled paper",
        "Safe Water Ltd. Sound design since 1990. Approved by the director.",
        "The design is acceptable only if all checks pass.",
        "This report does not certify that the design is safe.",
        "Our quality system complies with ISO 9001.",
    ],
)
def test_other_added_text_is_quoted(compared, added):
    found = compared(cover=added)
    assert (found.flaws, found.other_text) == ([], [(1, added)])


def test_a_design_that_passes_may_be_called_safe():
    work = jobs.calculated(project_from_bytes(workbook("pipe-flow", *PIPE, ["max_velocity", 3, "m/s"]), "pipe.xlsx"))
    assert comparing(work)(cover="The design is safe.").flaws == []


@pytest.mark.parametrize(("lacking", "is_excused"), [("213.9 kPa", True), ("141 % ✗ fails", False)])
def test_an_earlier_wording_excuses_a_passage_but_no_failure(compared, lacking, is_excused):
    found = compared(lacking, "")
    found.excuse_earlier_wording()
    assert (bool(found.not_found), bool(found.flaws)) == (is_excused, not is_excused)


def test_another_label_is_quoted(compared):
    found = compared("Mean velocity", "Mean velocity before the redesign")
    assert not found.flaws and "before the redesign" in found.other_text[0][1]


def test_an_all_clear_that_the_author_typed_is_a_flaw():
    project = project_from_bytes(FAILING_PIPE, "pipe.xlsx")
    project.details = replace(project.details, chapters=(Chapter("Conclusion", "All design checks pass."),))
    assert [each.sort for each in comparing(jobs.calculated(project))().flaws] == ["all-clear"]


@pytest.mark.parametrize(
    ("pages", "is_true"),
    [
        (["", "3 Tank\nAll design checks pass: 2 of 2."], True),
        (["3 Tank\nAll design checks pass: 2 of 2."], False),
        (["", "2 Main\nAll design checks pass: 2 of 2."], False),
        (["", "3 Tank\nAll design checks pass: 3 of 3."], False),
        (["", "3 Tank\nAll design checks pass: 2 of 2." * 2], False),
    ],
)
def test_only_a_sheet_that_passes_has_its_own_all_clear(pages, is_true):
    text = as_seen(*pages)
    assert (not false_all_clears(text.letters, text, {"Tank": 2}, fails=True)) == is_true


def flaws_of(passage, printed):
    return Pages(as_seen(printed), ENGLISH, is_rough=False).compared_with([passage]).flaws


def test_the_head_of_a_table_may_change_its_words_but_not_its_units():
    head = Passage("Flow Q [l/s] Maximum pressure p [bar]", is_required=True, units=("q[l/s]", "p[bar]"))
    assert not flaws_of(head, "Flow Q [l/s] Greatest pressure p [bar]")
    assert flaws_of(head, "Flow Q [l/s] Maximum pressure p [m]")


def test_a_passage_that_cites_the_appendix_may_be_worded_otherwise():
    text = "By the formulas of section A.5: {} surge designed for Δpd = 4.07\xa0bar."
    assert not flaws_of(Passage(text.format("Maximum"), is_required=True), text.format("Greatest"))


def test_a_reworded_passage_is_found_before_the_number_of_the_next_chapter():
    passage = Passage("The design fails 1 of 8 checks. Not checked: 1 of 8.", is_required=True)
    assert not flaws_of(passage, "It fails 1 of 8 checks. Not checked: 1 of 8.\n8 Cases")
    assert flaws_of(passage, "It fails 1 of 8 checks. Not checked: 1 of 8.8")


def test_an_input_is_found_as_the_templates_of_the_first_release_print_it(work):
    passage = next(each for each in fresh_printing(work, ENGLISH, ()).passages if "Local loss" in each.text)
    assert passage.other_form.split() == ["Local", "loss", "coefficients,", "added", "up", "ζ", "0"]
    assert not flaws_of(passage, passage.other_form + " default")
