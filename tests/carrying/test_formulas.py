"""The user's formulas stay formulas, and mean in the output what they meant in the input."""

import math

import pytest

from tests.carrying.outputs import Output, formula, opened, parts
from tests.reading.books import FITTINGS, Typed, pipe, project_sheet, workbook
from tests.spreadsheet import cells, disagreements, edited, resaved

VELOCITY = 0.081 / (math.pi * 0.2191**2 / 4)
# The columns are in another order than the output's. The table's rows are 10 to 12.
SHUFFLED = [
    ["table", "fittings"],
    ["count", "name", "price", "loss_coefficient"],
    [6, "Bend", 40, 0.2],
    [2, "Valve", 300, Typed(0.3, "0%")],
    [1, "Exit", formula("C10*2", 80), 1],
]
READINGS = {
    "Pipe!B7*2": 2 * VELOCITY,
    "SUM(Pipe!B3:B5)": 1400 + 219.1 + 81,
    "SUM(Pipe!A10:A12)": 9,
    "SUM(Pipe!A10:A99)": 9,
    "SUMPRODUCT(Pipe!A10:A12,Pipe!C10:C12)": 6 * 40 + 2 * 300 + 80,
    "SUM(Pipe!D:D)": 1.5,
    'VLOOKUP("Valve",Pipe!B10:D12,3,FALSE)': 0.3,
    'VLOOKUP(2,Pipe!A10:D12,2,0)&"!"': "Valve!",
    'VLOOKUP("velocity",Pipe!A3:C7,2,FALSE)': VELOCITY,
    'VLOOKUP("velocity",Pipe!A:B,2,FALSE)': VELOCITY,
    'INDEX(Pipe!B3:B7,MATCH("flow",Pipe!A3:A7,0))': 81,
    'MATCH("flow",Pipe!A3:A7,0)': 3,
    "INDEX(Pipe!A3:C7,2,2)&Pipe!C4": "219.1mm",
    'SUMIF(Pipe!B:B,"Bend",Pipe!C:C)': 40,
    "ROW(Pipe!B5)+Pipe!H20": 5,
    "SUM(Pipe!5:5)": 81,
    "SUM(Pipe:Other!B3)": 1407,
    "SUM(counts)": 9,
}


def readings():
    def name(book, _):
        book.define_name("counts", "=Pipe!$A$10:$A$12")

    own = [[formula(text)] for text in READINGS]
    return workbook({"Own": own, "Pipe": pipe(velocity=[None, "m/s"]) + SHUFFLED, "Other": [[], [], [None, 7]]}, name)


def test_every_sort_of_reference_reads_what_it_read_before():
    output = Output(readings())
    assert [cell.value for cell in output.values["Own"]["A"]] == pytest.approx(list(READINGS.values()))
    [recalculated] = resaved([edited(output.data)])
    assert disagreements(cells(output.data), cells(recalculated)) == {}
    assert "The formulas now read the hidden sheet “Pipe (old)”" in output.notices
    third = Output(Output(output.data).data)
    assert cells(third.data, formulas=True).items() >= {
        (place, text)
        for place, text in cells(output.data, formulas=True).items()
        if place[0] != "Summary" and place[0] != "Workings"
    }


def test_common_ranges_need_no_stand_in():
    texts = [
        "SUM(Pipe!B3:B5)",
        "SUM(Pipe!A10:A99)",
        'VLOOKUP("Valve",Pipe!B10:C12,2,0)',
        'VLOOKUP("flow",Pipe!A3:C7,2,0)',
    ]
    output = Output(
        workbook({"Pipe": pipe(velocity=[None, "m/s"]) + SHUFFLED, "Own": [[formula(each)] for each in texts]})
    )
    length, diameter, flow = (output.cell("Pipe", key) for key in ("length", "diameter", "flow"))
    top, price = output.find("Pipe", "Bend").row, output.find("Pipe", "price")
    moved = [cell.value for cell in output.formulas["Own"]["A"]]
    assert moved[:3] == [
        f"=SUM(Pipe!{length},Pipe!{diameter},Pipe!{flow})",
        f"=SUM(Pipe!B{top}:B{top + 3})",
        f'=VLOOKUP("Valve",Pipe!A{top}:{price.column_letter}{top + 2},{price.column},0)',
    ]
    assert moved[3].endswith(",7,0)") and "(old)" not in output.notices


def test_inputs_and_claims_keep_their_formulas():
    rows = pipe(
        length=[formula("Survey!B1+Survey!B2", 1400), "m"],
        diameter=[formula("233.3-2*7.1", 219.1), "mm"],
        hazen_williams_coefficient=[formula("B5+40", 121)],
        velocity=[None, "m/s", formula("B5/1000/(PI()*(B4/1000)^2/4)", VELOCITY)],
    )
    rows += [*FITTINGS[:3], ["Valve", formula("B11/3", 2), 0.3]]
    output = Output(workbook({"Pipe": rows, "Survey": [["up", 600], ["down", 800]]}))
    flow, diameter, bend = output.cell("Pipe", "flow"), output.cell("Pipe", "diameter"), output.find("Pipe", "Bend").row
    assert [output.formula("Pipe", key) for key in ("length", "diameter", "hazen_williams_coefficient")] == [
        "=Survey!B1+Survey!B2",
        "=233.3-2*7.1",
        f"={flow}+40",
    ]
    assert output.formula("Pipe", "velocity", "I") == f"={flow}/1000/(PI()*({diameter}/1000)^2/4)"
    assert output.formulas["Pipe"].cell(bend + 1, 2).value == f"=B{bend}/3"
    assert output.values["Pipe"][output.cell("Pipe", "length")].value == 1400


def test_a_margin_on_a_result_follows_the_next_change():
    first = Output(workbook({"Pipe": pipe(), "Next": pipe()}))
    margin = f"=10*Pipe!{first.cell('Pipe', 'velocity')}"

    def type_margin(book):
        book["Next"][first.cell("Next", "flow")] = margin

    def change_flow(book):
        book["Pipe"][first.cell("Pipe", "flow")] = 162

    third = Output(Output(first.edited(type_margin)).edited(change_flow))
    assert third.formula("Next", "flow") == margin
    assert third.calculations["Next"]["values"]["flow"] == pytest.approx(0.02 * VELOCITY)


def test_a_percentage_means_the_same_number_to_formulas_before_and_after():
    rows = [
        ["calculation", "demand"],
        ["key", "value", "unit"],
        ["population", 5000],
        ["growth_rate", Typed(0.02, "0%")],
        ["loss_share", formula("B4*10", 0.2, "0%")],
        ["design_period", formula("B5*100", 20), "year"],
        ["unit_demand", 150],
        ["peak_day_factor", 1.5],
        ["peak_hour_factor", 2],
    ]
    output = Output(workbook({"Demand": rows, "Own": [[formula("Demand!B4+Demand!B5")]]}))
    again = Output(output.data)
    assert again.values["Own"]["A1"].value == pytest.approx(0.22)
    assert again.calculations["Demand"]["values"] == pytest.approx(output.calculations["Demand"]["values"])
    assert again.formula("Demand", "loss_share") == output.formula("Demand", "loss_share") != None  # noqa: E711
    assert "could not be kept" not in output.notices


def test_own_columns_keep_formulas_links_and_number_formats():
    table = [FITTINGS[0], [*FITTINGS[1], "share", "speed"], [*FITTINGS[2], Typed(0.25, "0%"), formula("B7")]]
    table.append([*FITTINGS[3], formula("1-D10", 0.75, "0%")])
    output = Output(workbook({"Pipe": pipe(velocity=[None, "m/s"]) + table}))
    share, sheet = output.find("Pipe", "share"), output.formulas["Pipe"]
    first, second = share.offset(1), share.offset(2)
    assert (first.value, first.number_format, second.value) == (0.25, "0%", 0.75)
    assert sheet[second.coordinate].value == f"=1-{first.coordinate}"
    assert first.offset(0, 1).value == pytest.approx(VELOCITY)
    assert sheet[first.offset(0, 1).coordinate].value == "=" + output.cell("Pipe", "velocity")


def test_the_project_sheet_keeps_its_formulas():
    front = project_sheet(title=formula('"Main of "&Pipe!B3&" m"', "Main of 1400 m"), designer="N. N.")
    front += [["table", "chapters"], ["title", "text"], ["Scope", formula("Own!A1", "The main only.")]]
    output = Output(Output(workbook({"Project": front, "Pipe": pipe(), "Own": [["The main only."]]})).data)
    assert output.formula("Project", "title", "B") == f'="Main of "&Pipe!{output.cell("Pipe", "length")}&" m"'
    assert output.formulas["Project"][output.find("Project", "The main only.").coordinate].value == "=Own!A1"
    assert output.find("Project", "designer").offset(0, 1).value == "N. N."


def test_a_name_of_the_users_is_not_hidden_by_one_of_ours():
    book = workbook(
        {"Pipe": pipe(length=[formula("flow*10", 810), "m"])}, lambda book, _: book.define_name("flow", "=Pipe!$B$5")
    )
    output = Output(Output(book).data)
    assert (output.formula("Pipe", "length"), output.calculations["Pipe"]["values"]["length"]) == ("=flow*10", 810)


def spread_over_two_inputs(_, sheets):
    sheets["Pipe"].write_array_formula("B3:B4", "{={1400;219.1}}", None, 1400)
    sheets["Pipe"].write("B4", 219.1)


@pytest.mark.parametrize(
    ("length", "touch", "text", "reason"),
    [
        (formula('"1,4 km"', "1,4 km"), None, '="1,4 km"', "it gives a text where a number is needed"),
        (1400, spread_over_two_inputs, "={1400;219.1}", "it would give another value in the new layout"),
    ],
)
def test_a_formula_that_cannot_be_carried_is_named_and_marked(length, touch, text, reason):
    output = Output(workbook({"Pipe": pipe(length=[length, "m"])}, touch))
    written = output.formulas["Pipe"][output.cell("Pipe", "length")]
    assert written.data_type == "n" and text in written.comment.text
    assert "Sheet “Pipe”, B3" in output.notices and f"the formula could not be kept, since {reason}." in output.notices


def test_a_formula_that_counts_its_own_row_gives_the_same_number():
    output = Output(workbook({"Pipe": pipe(length=[formula("ROW()*100", 300), "m"])}))
    assert Output(output.edited(lambda _: None)).calculations["Pipe"]["values"]["length"] == 300
    assert output.formula("Pipe", "length").startswith("=(ROW()-")


def test_a_formula_in_the_place_of_a_result_is_named_and_marked():
    first = Output(workbook({"Pipe": pipe(velocity=[formula("B5/37"), "m/s"])}))
    assert "Sheet “Pipe”, B7: the formula could not be kept, since this is a result" in first.notices
    assert "=B5/37." in first.formulas["Pipe"][first.cell("Pipe", "velocity")].comment.text
    loss = first.cell("Pipe", "friction_loss")
    second = Output(first.edited(lambda book: book["Pipe"].__setitem__(loss, "=2*3")))
    assert second.notices.count("could not be kept") == 1 and f"“Pipe”, {loss}: the formula" in second.notices


def test_a_link_by_way_of_an_own_sheet_keeps_its_way_unless_it_converts_a_unit():
    linked = pipe(flow=[formula("Own!A1"), "m3/h"], length=[formula("Own!A2"), "m"])
    output = Output(workbook({"Pipe": pipe(), "Next": linked, "Own": [[formula("Pipe!B5")], [formula("Pipe!B3")]]}))
    assert output.formula("Next", "length") == "=Own!A2"
    assert output.values["Next"][output.cell("Next", "flow")].value == pytest.approx(81 * 3.6)
    assert "“Next”, B5: the formula could not be kept, since its link converts a unit" in output.notices


def test_references_to_an_excel_table_on_a_calculation_become_ranges():
    def add_table(_, sheets):
        columns = [{"header": header} for header in (*FITTINGS[1], "twice")]
        columns[-1]["formula"] = "=Fit[[#This Row],[count]]*2"
        sheets["Pipe"].add_table("A8:D10", {"name": "Fit", "columns": columns})

    own = [[formula("SUM(Fit[twice])"), formula('INDIRECT("Pipe!B5")')]]
    output = Output(workbook({"Pipe": pipe() + FITTINGS, "Own": own}, add_table))
    first = output.find("Pipe", "twice").offset(1)
    assert (output.formulas["Pipe"][first.coordinate].value, output.values["Own"]["A1"].value) == (
        f"=B{first.row}*2",
        16,
    )
    assert output.formulas["Own"]["B1"].value == f'=INDIRECT("Pipe!{output.cell("Pipe", "flow")}")'


def test_a_sum_over_an_empty_table_counts_the_row_that_is_typed_later():
    first = Output(workbook({"Pipe": pipe() + FITTINGS[:2], "Own": [[formula("SUM(Pipe!B9:B20)")]]}))

    def add_fitting(book):
        for column, value in enumerate(("Bend", 6, 0.2), 1):
            book["Pipe"].cell(first.find("Pipe", "fittings").row + 2, column, value)

    assert Output(first.edited(add_fitting)).values["Own"]["A1"].value == 6


def test_a_form_waits_for_a_result_that_the_choices_do_not_calculate():
    rows = pipe(total_loss_coefficient=[])
    first = Output(workbook({"Pipe": rows, "Own": [[formula("Pipe!B7")]]}))
    assert first.values["Own"]["A1"].value == "#N/A"

    def add_fitting(book):
        for column, value in enumerate(("Bend", 6, 0.2), 1):
            book["Pipe"].cell(first.find("Pipe", "fittings").row + 2, column, value)

    assert Output(first.edited(add_fitting)).values["Own"]["A1"].value == pytest.approx(1.2)


def test_a_form_may_read_verdicts_on_a_calculation_and_on_the_summary():
    first = Output(workbook({"Pipe": pipe(max_velocity=[3, "m/s"], available_head=[99, "m"]), "Own": []}))

    def point_and_change(book):
        for row, tab in enumerate(("Pipe", "Summary"), 1):
            check = next(cell for cell in first.values[tab]["B"] if cell.value == "Loss within the head available")
            verdict = next(cell for cell in first.values[tab][check.row] if cell.value == "PASS")
            book["Own"].cell(row, 1, f"={tab}!{verdict.coordinate}")
        book["Own"]["A3"] = "=Pipe!B3"
        book["Pipe"][first.cell("Pipe", "available_head")] = 5

    second = Output(first.edited(point_and_change))
    assert [cell.value for cell in second.values["Own"]["A"]] == ["FAIL", "FAIL", "A design check fails"]


def test_a_reference_to_the_workings_is_named_as_broken():
    first = Output(workbook({"Pipe": pipe(), "Own": []}))
    second = Output(first.edited(lambda book: book["Own"].cell(1, 1, "=Workings!B5")))
    assert second.formulas["Own"]["A1"].value == "=#REF!"
    assert "Sheet “Own”, A1: this refers to a cell that the output does not have" in second.notices


@pytest.mark.parametrize("name", ["Valve", 12, "V*"])
def test_a_link_into_a_table_follows_the_id_through_sorting(name):
    table = [*FITTINGS[:2], ["Vent", 6, 0.2], [name, 2, 0.3]]
    linked = [*FITTINGS[:2], ["Gate", 1, formula("Pipe!C10")]]
    output = Output(workbook({"Pipe": pipe() + table, "Next": pipe() + linked}))
    top, gate = output.find("Pipe", "Vent").row, output.find("Next", "Gate").row

    def swap(book):
        for column in (1, 2, 3):
            first, second = book["Pipe"].cell(top, column), book["Pipe"].cell(top + 1, column)
            first.value, second.value = second.value, first.value

    swapped = output.edited(swap)
    assert Output(swapped).values["Next"].cell(gate, 3).value == 0.3
    if name == "V*":
        assert opened(resaved([swapped])[0], data_only=True)["Next"].cell(gate, 3).value == 0.3


def test_a_workbook_with_nothing_of_the_users_is_not_reworked(monkeypatch):
    monkeypatch.setattr("calcbook.workbook.writing.carrying.carrier.Carrier", None)
    first = Output(workbook(pipe(velocity=[None, "m/s", 2.1]) + FITTINGS))
    assert parts(Output(first.data).data).keys() == parts(first.data).keys()
