"""Sheets as people lay them out."""

import datetime
import random

import pytest

from calcbook.core.errors import InputError
from tests.comparing import differences
from tests.reading.books import FITTINGS, HEAD, Typed, merge, notices, outcome, pipe, read, refusal, run, workbook

CLEAN = pipe(friction_law=["altshul"]) + FITTINGS
TOP, BODY = CLEAN[:-3], CLEAN[-2:]


def untidy(generator):
    def typed(text):
        text = generator.choice([str.upper, str.title, str])(text)
        return generator.choice(["", " ", "\xa0", "\ufeff"]) + text + generator.choice(["", "  ", "\n", "\u200b"])

    def reordered(block, own_column):
        width = len(block[0])
        order = generator.sample(range(width + 1), width + 1)
        padded = [[*row, *[None] * (width - len(row)), own] for row, own in zip(block, own_column, strict=False)]
        return [[row[column] for column in order] for row in padded]

    keys = [[typed(key), *cells] for key, *cells in generator.sample(CLEAN[2:7], 5)]
    values = reordered([list(map(typed, HEAD[1])), *keys], ["Burimi", *["shih 1,5 m"] * 5])
    table = [list(map(typed, FITTINGS[0])), *reordered([list(map(typed, FITTINGS[1])), *BODY], ["Çmimi", 12.5, "x"])]
    titles = generator.choice([[], [["Ujësjellësi"]], [["Calculation"]], [["Calculation:", "Main to the tank"]]])
    start = [typed("calculation"), typed(generator.choice(["pipe-flow", "pipe flow", "pipe_flow"]))]
    rows, margin = [], [None] * generator.randint(0, 3)
    for row in (*titles, start, *generator.choice([values + table, table + values])):
        rows += [margin + row, *generator.choice([[], [], [[]], [[" "], []]])]
    return rows


def test_any_untidy_sheet_reads_as_the_clean_one():
    generator, expected = random.Random(5), outcome(CLEAN)
    for _ in range(60):
        rows = untidy(generator)
        assert outcome(rows) == expected, rows


def test_a_cell_of_noise_is_read_or_refused_and_never_crashes():
    generator, refused = random.Random(6), 0
    noise = [
        None, "", "table", "calculation", "key", "value", "§", "[", "claimed", "count [m]", "Pipe.length", "1,270", "m",
        0, -1, 1e300, True, "Total", Typed(4e9, "yyyy"), Typed("#REF!", formula="=#REF!"), Typed(1, formula="=B3"),
        Typed(1, formula="=SUM(A:A)"), Typed(1, formula='=B4*1e999+N("link")'), Typed(2, "0%"), "\x01", "x" * 5000,
    ]  # fmt: skip
    for _ in range(150):
        rows = [[*row, *[None] * (4 - len(row))] for row in CLEAN]
        for _ in range(generator.randint(1, 3)):
            generator.choice(rows)[generator.randrange(4)] = generator.choice(noise)
        top, left = generator.randrange(len(rows)), generator.randrange(4)
        area = (top, left, top + generator.randint(0, 2), left + generator.randint(0, 2))
        try:
            run(workbook(rows, lambda _, sheets, area=area: merge(sheets["Pipe"], *area)))
        except InputError as error:
            assert all(str(problem.remedy) for problem in error.problems)
            refused += 1
    assert 50 < refused < 150


@pytest.mark.parametrize(
    ("rows", "notice"),
    [
        ([*CLEAN, ["Total", 8, 0.5]], "row 12 was read as a total"),
        ([*CLEAN, ["Gjithsej:", Typed(8, formula="=SUM(B10:B11)")]], "row 12 was read as a total"),
        ([*CLEAN, [None, None, Typed(0.5, formula="=SUBTOTAL(109,C10:C11)")]], "row 12 was read as a total"),
        ([*CLEAN, [], ["Taken from the drawings"]], "row 13 was read as a heading"),
        ([*CLEAN[:-1], [*CLEAN[-1], None, "new"]], "cell E11: this column of the table fittings has no header"),
        ([*CLEAN, [Typed(" ", formula='=" "'), Typed(" ", formula='=" "')]], ""),
        ([*TOP, FITTINGS[1], [None, "-", "[-]"], *BODY], ""),
        ([*TOP, ["Local losses along the main"], FITTINGS[1], *BODY], ""),
        ([*TOP, ["Armaturat"], [], ["What", "How many"], FITTINGS[1], *BODY], ""),
        ([*TOP, ["Tee", 1], FITTINGS[1], *BODY], "row 9 was read as a heading"),
        ([*CLEAN[:4], ["Data of the water"], *CLEAN[4:]], ""),
        ([*CLEAN, ["§ Checks"], [None, "Velocity", 2.1]], ""),
        ([*TOP, [*FITTINGS[1], "§ working"], *([*row, 5] for row in BODY)], ""),
    ],
)
def test_what_is_no_data_takes_no_part(rows, notice):
    assert outcome(rows) == outcome(CLEAN)
    assert notice in notices(rows) if notice else notices(rows) == ""


def test_a_row_that_is_only_called_total_is_data():
    assert len(outcome([*CLEAN, ["Total stop valve", 1, 4]])["Pipe"]["tables"]["fittings"]) == 3
    assert "row 12 is called a total but does not sum" in notices([*CLEAN, ["Total", 1, 4]])


@pytest.mark.parametrize(
    "header", [["length [km]"], ["Length (km)"], ["length, km"], ["length[ km ]"], ["length", "km"]]
)
def test_ways_to_give_the_unit_of_a_column(header):
    rows = [HEAD[0], ["table", "pipes"], *zip(["id", None], header, strict=False), ["P1", 1.4]]
    (entry,) = read(rows).sheet("Pipe").tables["pipes"].columns["length"].entries
    assert (entry.value, entry.unit) == (1.4, "km")


def test_hidden_rows_count_and_are_told_of():
    data = workbook(CLEAN, lambda _, sheets: [sheets["Pipe"].set_row(row, options={"hidden": True}) for row in (2, 9)])
    assert outcome(data) == outcome(CLEAN)
    assert "hidden rows are read like all other rows (3, 10)" in notices(data)


def test_a_cell_merged_down_holds_for_each_row_and_what_it_covers_is_not_seen():
    data = workbook(CLEAN, lambda _, sheets: [merge(sheets["Pipe"], *area) for area in ((3, 2, 3, 3), (9, 2, 10, 2))])
    assert outcome(data) == outcome([*CLEAN[:-1], ["Valve", 2, 0.2]])
    tall = workbook([*CLEAN, ["Old", 1, 9]], lambda _, sheets: [merge(sheets["Pipe"], 10, c, 11, c) for c in range(3)])
    assert outcome(tall) == outcome(CLEAN)


def test_a_text_merged_across_a_table_is_a_heading_and_a_number_is_refused():
    rows = [*CLEAN[:-1], ["At the tank"], CLEAN[-1]]
    assert outcome(workbook(rows, lambda _, sheets: merge(sheets["Pipe"], 10, 0, 10, 2))) == outcome(CLEAN)
    assert "cell C11: This cell is merged" in refusal(workbook(CLEAN, lambda _, s: merge(s["Pipe"], 10, 1, 10, 2)))


def test_an_accent_has_one_spelling_however_it_was_stored():
    sheets = {"Linje\u0308": pipe(), "Pipe": [*pipe(length=["Linjë.length"]), *FITTINGS, ["Be\u0308rryl", 1, 1]]}
    assert outcome(sheets)["Pipe"]["tables"]["fittings"][2]["name"] == "Bërryl"


def test_a_row_may_be_named_like_the_start_of_a_block():
    rows = [*TOP, ["name", "remark", "loss_coefficient"], ["table", "old", 1], ["calculation", "new", 2]]
    assert [row["name"] for row in outcome(rows)["Pipe"]["tables"]["fittings"]] == ["table", "calculation"]


def test_names_may_be_numbers_or_dates():
    rows = [
        *TOP,
        FITTINGS[1],
        *([name, 1, 1] for name in (12, 1.5, 20260001001, Typed(datetime.date(2026, 2, 1), "d-m"))),
    ]
    names = [row["name"] for row in outcome(rows)["Pipe"]["tables"]["fittings"]]
    assert names == ["12", "1.5", "20260001001", "2026-02-01"]
    assert "cell A13: this name is a date" in notices(rows)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (pipe(temprature=[60]), "cell A7: “temprature” is not a key of pipe-flow. Did you mean “temperature”?"),
        ([["calculation", "pipeflow"], *CLEAN[1:]], "cell B1: “pipeflow” is not a kind of calculation. Did you"),
        ([["calculation"], *CLEAN[1:]], "cell B1: The kind of calculation is not given"),
        ([["calculaton", "pipe-flow"], *CLEAN[1:]], "cell A1: The header “calculaton” is not known"),
        ([["Llogaritja", "pipe-flow"], *CLEAN[1:]], "Did you mean “calculation”?"),
        ([*CLEAN, *HEAD], "cell A12: This sheet already contains a calculation"),
        ([*pipe(), ["length", 5]], "cell A7: The key length is already in row 3"),
        ([*pipe(), [None, 5]], "cell B7: This value has no key"),
        ([HEAD[0], ["temperature", 60], *CLEAN[1:]], "cell A2: “temperature” is not under a header"),
        ([*CLEAN, ["§ Checks"], ["temperature", 60]], "cell A13: “temperature” is not under a header"),
        ([HEAD[0], ["key", "value", "unti"], *CLEAN[2:]], "cell C2: The header “unti” is not known"),
        ([HEAD[0], ["key", "value"], *CLEAN[2:]], "cell C3: “m” looks like a unit"),
        ([HEAD[0], ["key", "value"], ["temperature", None, 60]], "cell C3: This number is not under a header"),
        ([*CLEAN, *FITTINGS], "cell B12: The table fittings appears twice"),
        ([*TOP, ["name", "count", "Count"], *BODY], "cell C9: The column “count” appears twice"),
        ([*TOP, ["name", "cuont", "loss_coefficient"], *BODY], "Did you mean “count”?"),
        ([*TOP, ["name", "count", "loss_coefficient [%]"], [None, None, "‰"], *BODY], "cell C10: This column has two"),
        ([*pipe(), ["table", "fittings", None, "table", "more"]], "cell D7: A table cannot be beside"),
        ([["Notes"]], "“book.xlsx” contains no calculation"),
    ],
)  # fmt: skip
def test_a_fault_of_layout_is_named(rows, said):
    assert said in refusal(rows)


def test_own_sheets_are_named_and_generated_ones_passed_over():
    sheets = {"Notes": [["Calculation", "of the losses"]], "Pipe": CLEAN, "Summary": [["§ Summary"], *[[1]] * 99]}
    assert notices(sheets) == "Sheet “Notes” has no “calculation” row, so it is your own. It is kept in the output."


def test_a_reference_far_down_a_generated_sheet_is_read():
    sheets = {"Pipe": pipe(length=[Typed(90, formula="=Data!A90")]), "Data": [["§ Data"], *([n] for n in range(2, 99))]}
    assert outcome(sheets)["Pipe"]["values"]["length"] == 90


def test_a_workbook_in_albanian_reads_the_same():
    rows = [
        ["Llogaritja", "e humbjeve në tubacion"],
        [*HEAD[0], "Rrjedhja në tub"],
        ["key", "description", "value", "unit", "note"],
        [None, "Llogaritja"],
        ["length", "Gjatësia", "1,4", "km", "sipas profilit, 1.400 m"],
        ["diameter", "Diametri", 219.1, "mm", "219,1 × 4,5"],
        ["flow", "Vlera", "6998,4", "m³/ditë", "Çelësi"],
        ["roughness", "Tabela", "0,05", "mm"],
        ["friction_law", "Ligji i fërkimit", "Altshul"],
        ["§", "Çelësi", "Vlera"],
        [*FITTINGS[0], "Armaturat"],
        *FITTINGS[1:],
    ]
    assert differences(outcome(CLEAN), outcome(rows)) == []
