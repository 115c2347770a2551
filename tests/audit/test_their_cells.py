"""Inputs and claims that are taken from the cells of the consultant's own sheet."""

import math

import pytest

from calcbook import examples, jobs
from calcbook.messages import ENGLISH
from calcbook.report import render_html
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests.reading.books import Typed, pipe, read, workbook
from tests.spreadsheet import cells, resaved

VELOCITY = 0.081 / (math.pi * 0.2191**2 / 4)  # 2.1484 m/s


def ref(formula, stored=0):
    return Typed(stored, formula=formula)


def book_of(theirs, manual=None, more=(), **changes):
    def touch(book, sheets):
        if manual:
            book.set_calc_mode("manual")

    return workbook({"Theirs": theirs, "Pipe": [*pipe(**changes), *more]}, touch)


def claim_on(figure, formula="=Theirs!B1", unit="m/s", beside=None):
    return book_of([["Velocity", figure, beside]], velocity=[None, unit, ref(formula)])


def work_on(data):
    return jobs.calculated(read(data))


def claims(work):
    return [claim for each in work.document["calculations"].values() for claim in each["claims"]]


def output_of(work):
    return filled_workbook(work.results, ENGLISH, work.review)


def notices(work):
    return "\n".join(map(str, work.results.notices))


@pytest.mark.parametrize(
    ("figure", "formula", "verdict", "printed"),
    [
        (Typed(2.1, "0.0"), "=Theirs!B1", "agrees", "2.1 m/s"),
        (Typed(2.1, "0.00"), "=Theirs!B1", "differs", "2.10 m/s"),
        (Typed(2.0712, "0.0", "=2.0712*1"), "=Theirs!B1", "agrees", "2.1 m/s"),
        (Typed(2.1812, "0.0", "=2.1812*1"), "=Theirs!B1", "differs", "2.2 m/s"),  # Ours would be shown as 2.1.
        (Typed(2, formula="=4/2"), "=Theirs!B1", "differs", "2 m/s"),
        (Typed(2, formula="=ROUND(2.1,0)"), "=Theirs!B1", "agrees", "2 m/s"),
        (Typed(0.0020712, "0.0000", "=0.0020712*1"), "=Theirs!B1*1000", "agrees", "2.1 m/s"),
        (Typed(0.0021, "0.00000"), "=Theirs!B1*1000", "differs", "2.10 m/s"),
        (Typed(210, "0"), "=Theirs!$B$1/100", "differs", "2.10 m/s"),
        ("2.1", "=Theirs!B1", "agrees", "2.1 m/s"),
    ],
)
def test_claim_is_as_exact_as_their_cell_shows_it(figure, formula, verdict, printed):
    first = work_on(claim_on(figure, formula))
    for work in (first, work_on(output_of(first))):
        (claim,) = work.review.claims
        assert (claim.verdict, claim.claimed_in(ENGLISH).replace("\xa0", " ")) == (verdict, printed)
        assert claims(work)[0]["cell"] == "Theirs!B1"


def test_percentage_keeps_its_digits():
    data = book_of([["f", Typed(0.0149, "0.0%", "=0.0149*1")]], friction_factor=[None, None, ref("=Theirs!B1")])
    first = work_on(data)
    for work in (first, work_on(output_of(first))):
        assert claims(work)[0]["claimed"] == pytest.approx(0.0149)
        assert work.review.claims[0].origin.rounding == pytest.approx(0.0005)


@pytest.mark.parametrize("manual", [False, True])
def test_claim_is_the_submitted_figure_where_their_formula_gives_another(manual):
    theirs = [["Velocity", Typed(1.5, "0.00", "=B2*2")], ["Half", VELOCITY / 2]]
    first = work_on(book_of(theirs, manual, velocity=[None, "m/s", ref("=Theirs!B1", 1.5)]))
    for work in (first, work_on(output_of(first))):
        assert (claims(work)[0]["claimed"], claims(work)[0]["verdict"]) == (1.5, "differs")
        said = "Theirs!B1 was saved with the value 1.5, but its formula gives 2.148"
        assert said in notices(work) and said in work.review.findings[0].statement(ENGLISH)


@pytest.mark.parametrize("formula", ["=Theirs!B1", "=Theirs!B1*1000"])
@pytest.mark.parametrize(
    ("figure", "said"),
    [(None, "is empty"), ("see annex", "shows “see annex”"), (Typed("#DIV/0!", formula="=1/0"), "shows the error")],
)
def test_claim_on_a_cell_without_a_figure_is_not_checked(figure, said, formula):
    first = work_on(claim_on(figure, formula))
    for work in (first, work_on(output_of(first))):
        assert [claim["verdict"] for claim in claims(work)] == ["not checked"]
        assert f"The cell Theirs!B1 {said}" in work.document["calculations"]["Pipe"]["warnings"][0]
        assert not work.document["passed"]


@pytest.mark.parametrize(
    ("rows", "formula", "is_told"),
    [
        ([[], ["Flow", 0.081, "m³/s"]], "=Theirs!B2", True),
        ([[], ["Flow [m3/h]", 291.6]], "=Theirs!B2", True),
        ([[], ["Flow, m3/h", 291.6]], "=Theirs!B2", True),
        ([["Pipe", "Q (m3/s)"], ["P1", 0.081]], "=Theirs!B2", True),
        ([[], ["Flow", 81, "bar"]], "=Theirs!B2", True),
        ([[], ["Flow", 81, "l/s"]], "=Theirs!B2*1000", True),
        ([[], ["Flow", 291.6, "m3/h"]], "=Theirs!B2*1000", True),
        ([[], ["Flow", 0.081, "m3/s"]], "=Theirs!B2*1000", False),
        ([[], ["Flow", 291.6, "m3/h"]], "=Theirs!B2/3.6", False),
        ([[], ["Flow of both", 162, "l/s"]], "=Theirs!B2/2", False),
        ([[], ["Flow (peak)", 81, "L/s"]], "=Theirs!B2", False),
        ([[], ["L", 81, "from the client"]], "=Theirs!B2", False),
    ],
)
def test_unit_beside_their_cell_is_compared_with_ours(rows, formula, is_told, without_cures):
    work = work_on(book_of(rows, flow=[ref(formula), "l/s"], velocity=[None, "m/s", 5.55]))
    assert ("The unit beside Theirs!B2" in notices(work)) == is_told
    assert ("The unit beside Theirs!B2" in work.review.findings[0].statement(ENGLISH)) == is_told


def test_trials_and_cures_leave_their_claim_alone():
    """Their velocity comes from the very cell that our flow reads, with the two digits exchanged."""
    wrong = VELOCITY * 18 / 81
    theirs = [["Flow", 81, "l/s"], ["Velocity", Typed(wrong, "0.0000", "=(B1-63)/1000/(PI()*0.2191^2/4)")]]
    work = work_on(book_of(theirs, flow=[ref("=Theirs!B1"), "l/s"], velocity=[None, "m/s", ref("=Theirs!B2")]))
    (claim,) = claims(work)
    assert claim["claimed"] == pytest.approx(wrong) and claim["value"] == pytest.approx(VELOCITY)
    assert (claim["causes"][0]["input"], claim["causes"][0]["cell"]) == ("flow", "Theirs!B1")
    assert "That input is from Theirs!B1." in claim["causes"][0]["text"]
    assert any(check.get("advice") for check in work.document["calculations"]["Pipe"]["checks"])


def flow_from_their_formula(**claims_on):
    """Their flow is calculated from a velocity that is wrong."""
    theirs = [["Velocity", Typed(3.0, "0.00", "=6/2")], ["Flow", Typed(81, formula="=B1*27")]]
    return work_on(book_of(theirs, flow=[ref("=Theirs!B2"), "l/s"], **claims_on))


def test_input_that_depends_on_a_wrong_figure_is_named():
    (finding,) = flow_from_their_formula(velocity=[None, "m/s", ref("=Theirs!B1")]).review.findings
    said = " ".join(finding.consequences(ENGLISH))
    assert "The input “Flow” of Pipe is taken from Theirs!B2, which depends on this wrong figure." in said
    assert "No design check changes" not in said


def test_input_that_their_formula_gives_is_not_passed_in_silence():
    work = flow_from_their_formula(velocity=[None, "m/s", VELOCITY])
    assert not work.review.findings
    for text in (work.review.basis(ENGLISH), str(jobs.remarks_on(work, ENGLISH))):
        assert "no claim checks them: Theirs!B2." in text
    typed = book_of([["Flow", 81]], flow=[ref("=Theirs!B1"), "l/s"], velocity=[None, "m/s", VELOCITY])
    assert work_on(typed).review.on_trust is None


def test_rival_that_does_without_an_unread_cell_is_first():
    """Their wall is half of ours, and their formula never reads the safety factor."""
    theirs = [[235], [2], [Typed(20 / 10 * 508 / (2 * 235) + 1, "0.00", "=20/10*508/(2*A1)+1")]]
    wall = [["calculation", "pipe-wall"], ["key", "value"], ["surge_pressure", 5]]
    wall += [["strength", ref("=Theirs!A1")], ["safety_factor", ref("=Theirs!A2")], [], ["table", "segments"]]
    wall += [["outside_diameter [mm]", "wall_thickness [mm]", "static_pressure [bar(g)]", "claimed required_wall [mm]"]]
    wall += [[508, 6.3, 15, ref("=Theirs!A3")]]
    (claim,) = claims(work_on(workbook({"Theirs": theirs, "Wall": wall})))
    assert [each.get("formula_used") for each in claim["causes"][:2]] == [None, "σ_al = f_y"]


def test_column_of_claims_names_the_cell_of_each_row():
    theirs = [[6, 0.2, Typed(1.2, "0.00", "=A1*B1")], [2, 0.3, Typed(2.3, "0.00", "=A2+B2")], [1, 0.5]]
    rows = [[f"F{row}", *(ref(f"=Theirs!{column}{row}") for column in "ABC")] for row in (1, 2, 3)]
    table = [["table", "fittings"], ["name", "count", "loss_coefficient", "claimed total_coefficient"], *rows]
    first = work_on(book_of(theirs, more=table))
    for work in (first, work_on(output_of(first))):
        found = [(claim.get("cell"), claim.get("formula"), claim["verdict"]) for claim in claims(work)]
        assert found == [
            (None, None, "not checked"),
            ("Theirs!C1", "=A1*B1", "agrees"),
            ("Theirs!C2", "=A2+B2", "differs"),
        ]


def test_cell_that_repeats_another_leads_to_its_formula():
    theirs = [["Result", Typed(3.0, "0.00", "=B2")], ["Velocity", Typed(3.0, formula="=6/2")]]
    work = work_on(book_of(theirs, velocity=[None, "m/s", ref("=Theirs!B1")]))
    said = "The cell Theirs!B1 repeats Theirs!B2. The formula in Theirs!B2 is “=6/2”."
    assert said in work.review.findings[0].statement(ENGLISH)


@pytest.fixture(scope="module")
def example():
    return work_on(form_workbook(examples.example("consultant-sheet"), ENGLISH))


def differing(work):
    return {claim["cell"]: claim["formula"] for claim in claims(work) if claim["verdict"] == "differs"}


def test_example_names_the_planted_mistakes_in_every_output(example):
    from calcbook.report import Typesetter
    from calcbook.word import word_file
    from tests.carrying.outputs import parts

    assert differing(example) == {
        "Gravity main!D20": "=SUM(D15:D18)",
        "Gravity main!C28": "=C25/(2*9.81)",
        "Gravity main!C40": "=2*C36/C37",
        "Gravity main!C42": "=2*C36*C25/(9.81*C38)",
    }
    assert example.review.findings[0].hides_failure
    texts = (
        str(jobs.remarks_on(example, ENGLISH)),
        render_html(example.results, ENGLISH, review=example.review),
        parts(word_file(Typesetter(example.results, ENGLISH), example.review))["word/document.xml"].decode(),
        str([value for (tab, _), value in cells(output_of(example)).items() if tab == "Review"]),
    )
    for text in texts:
        assert "The formula in Gravity main!C28 is “=C25/(2*9.81)”." in text
        assert "That input is from Gravity main!C6." in text


def test_example_survives_a_run_and_libreoffice(example):
    again = work_on(resaved([output_of(example)])[0])
    assert differing(again) == differing(example)
    assert [claim["verdict"] for claim in claims(again)] == [claim["verdict"] for claim in claims(example)]
