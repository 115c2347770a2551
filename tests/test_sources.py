"""Every kind and case cites the bibliography, and no output hides that a work was not opened."""

import io

import openpyxl
import pytest

from calcbook.core.bibliography import bibliography, entries, numbered_works, work, works_of
from calcbook.core.dimensions import DefinitionError
from calcbook.core.registry import all_kinds, find_kind
from calcbook.core.run import Run, outline_of
from calcbook.examples import example
from calcbook.explanation import as_text, explain
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests.shared_data import ROOT
from tests.worked_cases import all_cases
from tools.data_sets import data_sets
from tools.data_sets import tests_that_need_shared as needing_shared
from tools.sources import has_method


def test_every_kind_with_a_method_cites_known_works():
    assert [kind.name for kind in all_kinds() if has_method(kind) and not kind.sources] == []
    assert [(kind.name, key) for kind in all_kinds() for key in kind.sources if key not in bibliography()] == []
    with pytest.raises(DefinitionError, match="no work 'nobody'"):
        work("nobody")


def test_every_case_that_is_not_ours_names_a_work():
    assert [case.id for case in all_cases() if not case.is_ours and case.source is None] == []


def test_every_work_is_cited():
    cited = {each for kind in all_kinds() for each in works_of(kind)} | {work(each.work) for each in data_sets()}
    cited |= {case.source for case in all_cases() if case.source}
    assert set(bibliography()) - {key for each in cited for key in (each.key, each.through)} == set()


def test_a_second_hand_work_is_known_through_an_opened_one():
    second_hand = [each for each in bibliography().values() if each.through]
    assert [each.key for each in second_hand if each.opened or not work(each.through).opened] == []


def test_works_are_numbered_once_in_the_order_of_their_first_citation():
    numbered = numbered_works([find_kind("water-hammer"), find_kind("wave-speed")])
    assert [(each.key, number) for each, number in numbered.items()][:3] == [
        ("maho", 1), ("allievi", 2), ("halliwell", 3)
    ]  # fmt: skip


def test_a_work_that_was_not_opened_is_named_but_not_cited():
    *cited, (number, last) = entries([find_kind("anchor-block")], ENGLISH)
    assert cited and not any("Rankine" in entry for _, entry in cited)
    assert number == "" and "not opened" in last and "Rankine" in last


def test_the_help_says_which_works_were_not_opened():
    text = " ".join(as_text(explain(find_kind("shell-and-tube"), ENGLISH)).split())
    assert "Kern (1950). Process Heat Transfer. McGraw-Hill. Secondary source: known through ht 1.2.0." in text
    assert "IAPWS-IF97. Not opened." in text
    assert "University of Prishtina. -" in text


def test_the_workbook_lists_the_sources_of_its_kinds():
    results = Run(example("first")).results()
    sheet = openpyxl.load_workbook(io.BytesIO(filled_workbook(results, ENGLISH)))["Data"]
    texts = {cell.value for row in sheet.iter_rows() for cell in row}
    numbered = numbered_works(each.kind for each in results.calculations.values())
    assert len(numbered) > 5
    assert {f"[{number}] {each.in_language(ENGLISH)}" for each, number in numbered.items()} <= texts


@pytest.mark.parametrize("data_set", data_sets(), ids=lambda each: each.test.split("::")[1])
def test_a_data_set_names_a_test_and_results_that_exist(data_set):
    path, name = data_set.test.split("::")
    assert f"def {name}(" in (ROOT / path).read_text(encoding="utf-8")
    for kind, keys in data_set.tests.items():
        assert set(keys) <= set(outline_of(find_kind(kind)).values)


def test_a_test_that_needs_the_shared_folder_through_a_helper_is_found():
    found = dict(needing_shared())["tests/solvers/transient/test_references.py"]
    assert "test_hammers_extremes_in_tnet0" in found
    assert "test_measured_peaks_of_the_adelaide_rig" not in found
