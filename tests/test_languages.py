import ast

import pytest

import calcbook
from calcbook import examples, jobs
from calcbook.core.units import _quantities
from calcbook.examples.translating import translated
from calcbook.languages import FOLDER, compiled, forms, parsed
from calcbook.messages import Language, english_of, languages
from tests import spreadsheet
from tests.helpers import example_results
from tools.messages.catalogue import faults_of
from tools.messages.finding import in_source, modules, say_everything, unfilled_placeholders

every_language = pytest.mark.parametrize("code", languages()[1:])


def test_no_message_has_a_misspelt_placeholder():
    assert unfilled_placeholders(ast.parse('Message("{share} of {count}", ratio=1, count=2)')) == [(1, "share")]
    assert {path.name: found for path, tree in modules().items() if (found := unfilled_placeholders(tree))} == {}


def test_albanian_is_offered():
    assert "sq" in languages()


@every_language
def test_no_message_of_the_source_is_missing(code):
    assert sorted(in_source().files.keys() - compiled(code).texts.keys()) == []


@every_language
def test_translations_keep_placeholders_keys_and_numbers(code):
    entries = (entry for entry in parsed((FOLDER / f"{code}.po").read_bytes()) if entry.id and not entry.fuzzy)
    pairs = ((forms(entry.id)[-1], text) for entry in entries for text in forms(entry.string) if text)
    assert [wording for wording, text in pairs if faults_of(wording, text)] == []


@every_language
@pytest.mark.parametrize(
    "heading",
    ["Summary", "Review", "Units and catalogues", "Workings", "Your notes", "Checks", "Sheet", "Colours", "Value",
     "Limit", "Utilisation", "Verdict"],
)  # fmt: skip
def test_reader_knows_the_headings_of_the_writer(code, heading):
    assert english_of(Language(code)(heading)) == heading


@every_language
def test_every_printed_unit_can_be_typed(code):
    units = [unit for units in _quantities().values() for unit in units]
    assert [unit.name for unit in units if unit.typed_as(Language(code).unit(unit)) != unit] == []


def test_units_options_and_pipes_in_albanian():
    sq = Language("sq")
    assert [sq.unit(label) for label in ("m³/day", "l/head/day", "year", "m/s")] == [
        "m³/ditë", "l/banor/ditë", "vit", "m/s",
    ]  # fmt: skip
    assert [sq.option(key) for key in ("steel 273x7.1", "GS 50 heavy", "ductile-iron", "P1")] == [
        "çelik 273x7,1", "çelik i zinkuar 50 i rëndë", "gizë sferoidale", "P1",
    ]  # fmt: skip


@every_language
@pytest.mark.parametrize("name", [name for name in examples.example_names() if not examples.original_of(name)])
@pytest.mark.thorough
def test_no_output_of_an_example_lacks_a_message(code, name):
    """The example that is itself a translation has tests of its own."""
    language = Language(code)
    say_everything(example_results(name), language)
    assert language.missing == set()


def test_albanian_report_has_its_terms_and_commas_and_the_same_results(tmp_path):
    calcbook.new(tmp_path / "sq.xlsx", example="first", language="sq")
    albanian = calcbook.run(tmp_path / "sq.xlsx", tmp_path / "sq", pdf=False)
    page = (tmp_path / "sq" / "sq.html").read_text(encoding="utf-8").lower()
    assert [term for term in ('lang="sq"', "grusht", "këmbyes", "prurja", "humbj", "309,7") if term not in page] == []

    filled = tmp_path / "sq" / "sq.xlsx"
    assert (
        calcbook.run(filled, tmp_path / "en", pdf=False, language="en").calculations.keys()
        == albanian.calculations.keys()
    )
    assert calcbook.calculate_workbook(filled)["Surge"].values == pytest.approx(albanian.calculations["Surge"].values)
    (recalculated,) = spreadsheet.recalculated([spreadsheet.edited(filled.read_bytes())])
    assert spreadsheet.disagreements(spreadsheet.cells(filled.read_bytes()), recalculated) == {}


def test_refusal_is_told_in_the_language_asked_for(tmp_path):
    calcbook.new(tmp_path / "blank.xlsx", "pipe-flow", language="sq")
    with pytest.raises(calcbook.InputError) as raised:
        calcbook.run(tmp_path / "blank.xlsx", tmp_path)
    assert "qeliza" in raised.value.problems[0].in_language(Language(raised.value.language))


@every_language
@pytest.mark.parametrize("name", examples.template_names())
def test_template_has_its_names_translated_and_its_links_follow(code, name, tmp_path):
    def links(project):
        tabs = [sheet.tab for sheet in project.sheets]
        entries = [row.entry for sheet in project.sheets for row in sheet.rows.values()]
        tables = [table for sheet in project.sheets for table in sheet.tables.values()]
        entries += [entry for table in tables for column in table.columns.values() for entry in column.entries]
        found = [link for entry in entries if (link := project.link_in(str(entry.value)))]
        for link in (link for link in found if link.table):
            columns = project.sheet(link.tab).tables[link.table].columns.values()
            assert link.row in [entry.value for column in columns for entry in column.entries]
        return [(tabs.index(link.tab), link.table, link.key) for link in found]

    calcbook.new(tmp_path / "en.xlsx", name)
    calcbook.new(tmp_path / "other.xlsx", name, language=code)
    english, other = (jobs.read(tmp_path / file) for file in ("en.xlsx", "other.xlsx"))
    assert links(other) == links(english) != []
    assert not {sheet.tab for sheet in other.sheets} & {sheet.tab for sheet in english.sheets}
    assert not {each.title for each in other.details.chapters} & {each.title for each in english.details.chapters}
    assert other.details.language == code


@every_language
def test_no_two_tabs_get_the_same_name(code):
    project = jobs.new_project([*examples.template_names(), *calcbook.kinds()], None)
    tabs = [sheet.tab.casefold() for sheet in translated(project, Language(code)).sheets]
    assert [tab for tab in tabs if tabs.count(tab) > 1 or len(tab) > 31] == []


def test_english_run_loads_no_translations(tmp_path, monkeypatch):
    monkeypatch.setattr("calcbook.messages.compiled", None)
    calcbook.new(tmp_path / "first.xlsx", example="first")
    assert calcbook.run(tmp_path / "first.xlsx", tmp_path / "out", pdf=False).calculations


def test_option_and_unit_may_be_typed_in_albanian():
    channel = {"width": "1 m", "slope": "1 %", "manning_n": 0.02}
    typed = calcbook.calculate("open-channel", shape="Drejtkëndësh", flow="8640 m³/ditë", **channel)
    assert typed.values == pytest.approx(
        calcbook.calculate("open-channel", shape="rectangle", flow=0.1, **channel).values
    )
