"""What becomes of a translation when its English, or the translation itself, is changed."""

import pickle

import pytest
from babel.messages.catalog import Catalog

from calcbook.languages import compile_catalogue, index_of, parsed
from calcbook.messages import ENGLISH, Plural
from tools.messages.catalogue import CHECKED, entries, mark_checked, merge, retire, untranslated, updated, written
from tools.messages.finding import Found

ENGLISH_TEXT = "Raise the dose to {dose}, or lengthen the contact by 1.5 h."
ALBANIAN_TEXT = "Rritni dozën në {dose}, ose zgjatni kontaktin me 1,5 h."


def after(catalogue, *wordings):
    """Through the file, as between two runs of the tool."""
    found = Found()
    for wording in wordings:
        found.add(wording, "calcbook/methods/dosing.py")
    return parsed(written(updated(catalogue, found, {})))


def printed(catalogue):
    return compile_catalogue(catalogue).texts


@pytest.fixture
def translated():
    catalogue = after(Catalog("sq"), ENGLISH_TEXT)
    assert list(merge(catalogue, {ENGLISH_TEXT: ALBANIAN_TEXT})) == []
    return catalogue


def test_changed_punctuation_is_still_printed_and_marked_for_proofreading(translated):
    reworded = ENGLISH_TEXT.replace(",", "")
    catalogue = after(after(translated, reworded), reworded)
    assert printed(catalogue) == {reworded: ALBANIAN_TEXT}
    assert untranslated(catalogue) == {reworded: ALBANIAN_TEXT}


@pytest.mark.parametrize(
    ("old", "new"), [("Raise", "Lower"), (", or", ", and"), ("{dose}", "{least}"), ("1.5", "15"), ("1.5", "-1.5")]
)
def test_changed_meaning_keeps_the_translation_but_never_prints_it(translated, old, new):
    reworded = ENGLISH_TEXT.replace(old, new)
    catalogue = after(translated, reworded)
    assert entries(catalogue)[reworded].string == ALBANIAN_TEXT
    assert list(merge(catalogue, untranslated(catalogue))) == []
    assert printed(catalogue) == {}
    assert printed(after(catalogue, reworded.removesuffix("."))) == {}


def test_translation_that_loses_a_placeholder_is_neither_merged_nor_printed(translated):
    assert len(list(merge(translated, {ENGLISH_TEXT: "Rritni dozën, ose zgjatni kontaktin me 1,5 h."}))) == 1
    assert printed(translated) == {ENGLISH_TEXT: ALBANIAN_TEXT}
    entries(translated)[ENGLISH_TEXT].string = "Rritni dozën."
    assert printed(translated) == {}


def test_check_by_a_person_lasts_until_the_english_changes(translated):
    mark_checked(translated, "calcbook/methods")
    catalogue = after(translated, ENGLISH_TEXT)
    assert len(list(merge(catalogue, {ENGLISH_TEXT: ALBANIAN_TEXT.replace("Rritni", "Shtoni")}))) == 1
    assert entries(catalogue)[ENGLISH_TEXT].user_comments == [CHECKED]
    (reworded,) = entries(after(catalogue, ENGLISH_TEXT.replace("Raise", "Lower"))).values()
    assert CHECKED not in reworded.user_comments


def test_replaced_translation_is_still_known_as_ours(translated):
    catalogue, retired = after(translated, ENGLISH_TEXT), {}
    list(merge(catalogue, {ENGLISH_TEXT: ALBANIAN_TEXT.replace("Rritni", "Shtoni")}))
    retire(retired, translated, catalogue)
    assert index_of(catalogue, retired)[ALBANIAN_TEXT] == ENGLISH_TEXT


def test_count_chooses_the_form():
    rows = pickle.loads(pickle.dumps(Plural("{count} row", "{count} rows")))
    assert [ENGLISH(rows, count=count) for count in (0, 1, 2)] == ["0 rows", "1 row", "2 rows"]
    catalogue = after(Catalog("sq"), rows)
    list(merge(catalogue, {rows: ["{count} rresht", "{count} rreshta"]}))
    assert compile_catalogue(after(catalogue, rows)).plurals == {rows: ("{count} rresht", "{count} rreshta")}


def test_words_of_the_local_page_are_the_user_s_in_a_workbook(translated):
    translated.add("Verify", "Verifiko", locations=[("calcbook/app/templates/base.html", 0)])
    assert set(index_of(translated, {})) == {ENGLISH_TEXT, ALBANIAN_TEXT}
