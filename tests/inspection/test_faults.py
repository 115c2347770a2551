"""Each sort of fault is found at its cell, with the formula that was meant. What only looks like it is not."""

import pytest

LOSS = 10 / 19.62
IN_ROW_8 = "=$C$1*B8/C8*D8^2/(2*9.81)"


def told(result):
    return [(each.cell.removeprefix("Main!"), each.sort, each.likely) for each in result.findings]


def test_sound_workbook_has_no_finding_and_no_all_clear(examined):
    result = examined()
    assert result.findings == []
    assert "may still have a wrong design" in result.summary[-1]


@pytest.mark.parametrize(
    ("changes", "finding"),
    [
        ({"E8": 2.0}, ("E8", "typed-number", IN_ROW_8)),
        ({"E5": 0.6}, ("E5", "typed-number", IN_ROW_8.replace("8/", "5/").replace("8*", "5*").replace("8^", "5^"))),
        ({"F12": 80}, ("F12", "typed-number", "=F11-E12")),
        ({"E8": IN_ROW_8.replace("B8", "B7")}, ("E8", "broken-pattern", IN_ROW_8)),
        ({"E8": IN_ROW_8.replace("$C$1", "C4")}, ("E8", "broken-pattern", IN_ROW_8)),
        ({"E8": IN_ROW_8.replace("^2", "^3")}, ("E8", "broken-pattern", IN_ROW_8)),
        ({"F6": "=F5+E6"}, ("F6", "broken-pattern", "=F5-E6")),
        ({"G6": 1, "G7": 2, "H5:H12": "=E5-G5", "H9": "=E9+G9"}, ("H9", "broken-pattern", "=E9-G9")),
        ({"F12": "=F11-E11"}, ("F12", "broken-pattern", "=F11-E12")),
        ({"E13": "=SUM(E5:E11)"}, ("E13", "short-sum", "=SUM(E5:E12)")),
        ({"B13": "=SUM(B6:B12)"}, ("B13", "short-sum", "=SUM(B5:B12)")),
        ({"B13": "=B5+B6+B7+B8+B9+B10+B11"}, ("B13", "short-sum", "=B5+B6+B7+B8+B9+B10+B11+B12")),
        ({"B8": "400"}, ("B8", "text-number", "400")),
        ({"B8": "400,5"}, ("B8", "text-number", "400.5")),
        ({"B8": "1,200"}, ("B8", "text-number", "1200")),
        ({"B16": "=B14*2", "B15": None, "A15": None, "C15": None}, ("B16", "empty-cell", "=B13*2")),
        ({"F5": "=C3-E5"}, ("F5", "empty-cell", "=C2-E5")),
        ({"D8": None}, ("E8", "empty-cell", "")),
        ({"C8": 0}, ("E8", "error", "")),
        ({"A16": "Rest", "B16": "=SQR(B15)"}, ("B16", "error", "")),
        ({"E13": "=SUM(E5:E13)"}, ("E13", "circle", "=SUM(E5:E12)")),
        ({"C1": "=B15/5000"}, ("C1", "circle", "")),
        ({"B16": "=D12^2/(2*9.8)"}, ("B16", "two-values", "=D12^2/(2*9.81)")),
        ({"B16": "=D12^2/(2*10)"}, ("B16", "two-values", "=D12^2/(2*9.81)")),
        ({"B16": "=PI()*C5^2/4", "B18": "=3.14*C5*B13"}, ("B18", "two-values", "=PI()*C5*B13")),
        ({"B16": "=0.018*B12/C12"}, ("B16", "two-values", "=$C$1*B12/C12")),
    ],
)
def test_fault_is_told_once(examined, changes, finding):
    assert told(examined(changes)) == [finding]


@pytest.mark.parametrize(
    "changes",
    [
        {"E8": "=D8^2*B8*$C$1/C8/9.81/2"},
        {"F5": 99.5},
        {"D13": "=MAX(D5:D12)", "C13": "=AVERAGE(C5:C12)"},
        {"G4": "Chainage [m]", "G5:G12": "=SUM(B$5:B5)"},
        {"G4": "Drop [m]", "G5:G11": "=F5-F6", "G12": 0},
        {"G4": "Valve [m]", "G7": 0.4, "G10": 0.2, "H5:H12": "=E5+G5"},
        {"B16": '=IF(H1="",0,H1*2)'},
        {"B16": "=SUM(B5:B8)", "B17": "=SUM(B9:B12)"},
        {"B16": "=B15/10"},
        {"B13": "=SUM(B6:B12)", "B14": "=B13+B5"},
        {**{f"G{row}": 2 for row in (5, 6, 7, 9, 10, 11, 12)}, "H5:H12": "=G5*40", "H8": 150},
        {"B16": "=B5+B6", "B17": "=SUM(B7:B12)"},
        {"A3": "Friction factor of the old pipe", "C3": 0.03, "E12": "=$C$3*B12/C12*D12^2/(2*9.81)"},
        {
            "A17": "Loss 1",
            "B17": "=E5",
            "A18": "Loss 2",
            "B18": "=E6",
            "A19": "Loss 3",
            "B19": "=E7",
            "A20": "All",
            "B20": "=E13",
        },
    ],
)
def test_sound_difference_is_no_finding(examined, changes):
    assert told(examined(changes)) == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("^2", "", "lacks “^2”"), ("^2", "^3", "has “3” in place of “2”"), ("81)", "81)/2", "also has “/2”")],
)
def test_difference_is_quoted(examined, old, new, words):
    assert words in examined({"E8": IN_ROW_8.replace(old, new)}).findings[0].text


def test_share_of_an_earlier_list_is_an_item_and_no_total(examined):
    loads = {"A1": "Part", "B1": "V [m3]", "C1": "W [kN]", "B2": 6, "B3": 8, "B4": 5, "C2:C4": "=B2*$H$15"}
    loads |= {"G15": "Concrete", "H15": 24, "G16": "Water", "H16": 9.81, "H18": "=H16*4", "B5": 13, "C5": "=-B5*H16"}
    loads |= {"C6": "=SUM(C2:C5)", "C9": 86, "C10": 15, "C11": 3, "C12": "=0.1*SUM(C2:C4)"}
    loads |= {f"D{row}": row / 4 for row in range(9, 13)} | {"E9:E12": "=C9*D9", "E13": "=SUM(E9:E11)"}
    assert told(examined(others={"Weir": loads})) == [("Weir!E13", "short-sum", "=SUM(E9:E12)")]


def test_unit_weight_of_water_with_two_values(examined):
    weir = {"A1": "Unit weight of water", "B1": 9.81, "A2": "Depth", "B2": 4, "C2": "m", "A4": "Pressure", "C4": "kPa"}
    assert told(examined(others={"Weir": weir | {"B4": "=10*B2"}})) == [("Weir!B4", "two-values", "=$B$1*B2")]


def test_rate_or_limit_typed_into_a_formula(examined):
    plant = {"A1": "Interest", "B1": 0.08, "A2": "Design flow", "B2": 2.4, "C2": "m3/s", "A3": "River", "B3": 7}
    plant |= {"A5": "Yearly cost", "B5": "=900*B2*B1/(1-(1+B1)^-30)", "A7": "Turbine flow", "C7": "m3/s"}
    plant |= {"B7": "=MIN(B3,2.54)", "B9": "=500/(1+0.072)^20"}
    assert {each[::2] for each in told(examined(others={"Plant": plant}))} == {
        ("Plant!B7", "=MIN(B3,$B$2)"),
        ("Plant!B9", "=500/(1+$B$1)^20"),
    }


def test_cause_of_an_error_does_not_depend_on_the_program_that_saved_it(examined):
    assert "root of a negative number" in examined({"B16": ("=SQRT(-B15)", "#VALUE!")}).findings[0].text


def test_formula_that_is_too_long_to_calculate_is_no_error(examined):
    result = examined({"B16": ("=" + "+".join(["COUNTA(" + ",".join(["B5:B6"] * 26) + ")"] * 45), 2340)})
    assert result.findings == []


def test_row_that_numbers_the_columns_is_a_header(examined):
    table = {
        "A1": "Item",
        "B1": "Mass",
        "C1": "Cost",
        "A2": 1,
        "B2": 2,
        "C2": 3,
        "C3:C7": "=B3*2.5",
        "B8": "=SUM(B3:B7)",
    }
    assert told(examined(others={"Costs": table | {f"B{row}": row + 1.5 for row in range(3, 8)}})) == []


def test_effect_is_that_of_the_correction_on_the_named_results(examined):
    (finding,) = examined({"E8": 0.5}).findings
    moves = {move["label"]: (move["before"], move["after"]) for move in finding.moves}
    assert moves["Head at the end"] == pytest.approx((100 - 32 * LOSS - 0.5, 100 - 36 * LOSS))
    assert "Head at the end (Main!B15) changes from 83.19 m to 81.65 m" in finding.line


def test_effect_that_cannot_be_followed_is_said(examined):
    (finding,) = examined({"E8": 0.5, "B16": ("=B15*RAND()", 40)}).findings
    assert "The effect on Main!B16, and on what follows from there, could not be calculated." in finding.effects


def test_finding_that_changes_a_verdict_comes_first(examined):
    result = examined({"B13": "=SUM(B5:B10)", "E12": 3.9, "B16": '=IF(B15>81.7,"OK","Too low")'})
    assert [each.cell for each in result.findings] == ["Main!E12", "Main!B13"]
    assert "from “OK” to “Too low”" in result.findings[0].line


def test_run_that_was_filled_without_dollars(examined):
    (finding,) = examined({"G5:G12": "=B5*H1", "F1": "Price", "G1": None, "H1": 40}).findings
    assert (finding.cell, finding.likely) == ("Main!G6", "=B6*$H$1")


def test_stored_value_is_told_at_its_root(examined):
    chain = {"A1": 3, "B1": ("=A1*2", 7), "C2": ("=B1+1", 8), "D3": ("=C2*10", 80), "E4": ("=A1^2", 9)}
    (finding,) = examined(others={"Old": chain}).findings
    assert (finding.cell, finding.sort) == ("Old!B1", "stored-value")
    assert [(move["before"], move["after"]) for move in finding.moves] == [(80, 70)]


def test_input_that_was_changed_without_calculating_is_one_finding(examined):
    chain = {"A1": 4, "B1": ("=A1*2", 6), "C2": ("=A1+1", 4), "D3": ("=C2*B1", 24)}
    (finding,) = examined(others={"Old": chain}).findings
    assert "Perhaps Old!A1 was changed" in finding.text


@pytest.mark.parametrize(("hidden", "cell"), [(8, "Main!B8"), ("D", "Main!D5"), ("Secret", "Secret!A1")])
def test_hidden_cells_that_feed_a_result(examined, hidden, cell):
    result = examined({"B16": "=B13*Secret!A1", "H30": 5}, {"Secret": {"A1": 1.3}}, hidden=[hidden, 30])
    assert [(each.cell, each.sort) for each in result.findings] == [(cell, "hidden-cells")]


def test_input_with_another_value_on_another_sheet(examined):
    other = {"A1": "Source level", "B1": 10_100, "C1": "cm", "B3": "=B1*2"}
    assert told(examined(others={"Tank": other})) == [("Tank!B1", "two-values", "10000")]
    assert told(examined(others={"Tank": other | {"B1": 10_000}})) == []


def test_copy_that_differs_from_the_other_sheets(examined):
    pump = {"A1": "Flow", "B1": 0.1, "A2": "Lift", "B2": 30, "A3": "Power", "B3": "=9.81*B1*B2"}
    others = {"P1": pump, "P2": pump | {"B2": 45, "B3": "=9.81*B1/B2"}, "P3": pump | {"B1": 0.2}}
    assert told(examined(others=others)) == [("P2!B3", "broken-pattern", "=9.81*B1*B2")]


def test_name_is_the_same_as_its_cell(examined):
    assert told(examined({"E8": IN_ROW_8.replace("$C$1", "friction")}, names=[("friction", "=Main!$C$1")])) == []


def test_what_cannot_be_calculated_is_said(examined):
    result = examined(
        {"B16": ("=NOW()", 45000), "B17": ("='[1]Other'!A1*2", 4), "B18": '=INDIRECT("B"&5)', "B19": "=B18*2"}
    )
    assert result.findings == []
    said = " ".join(result.not_examined)
    for words in ("NOW: Main!B16", "another workbook: Main!B17", "INDIRECT: Main!B18", "not known: Main!B19"):
        assert words in said
    assert "19 of 23" in result.summary[1]


def test_subtotal_leaves_out_other_subtotals(examined):
    sums = {"A1": 1, "A2": 2, "A3": "=SUBTOTAL(9,A1:A2)", "A4": 4, "A5": 8, "A6": "=SUBTOTAL(9,A4:A5)"}
    (finding,) = examined(others={"Sums": sums | {"A7": ("=SUBTOTAL(9,A1:A6)", 30)}}).findings
    assert "shows 30 here, but the formula gives 15" in finding.text


def test_row_after_a_subtotal_reads_the_last_row_before_it(examined):
    cuts = {"A2:A6": "=ROW()", "A8:A11": "=ROW()", "B2": 3, "B5": 4, "B6": 2, "B8": 1, "B9": 5, "B10": 6, "B11": 2}
    cuts |= {"C3:C6": "=(B2+B3)/2", "C7": "=SUM(C3:C6)", "C8": "=(B6+B8)/2", "C9:C11": "=(B8+B9)/2"}
    assert told(examined(others={"Cuts": cuts})) == []


def test_row_with_no_entry_is_not_one_with_a_missing_entry(examined):
    areas = {"G4": "Area", "H4": "Share", "I5:I12": "=G5*H5"} | {f"{c}{row}": 2 for c in "GH" for row in range(5, 13)}
    assert told(examined(areas | {"G6": None, "H6": None})) == []
    assert told(examined(areas | {"G6": None, "H6": None, "H10": None})) == [("I10", "empty-cell", "")]


def test_short_sum_below_the_start_of_its_row(examined):
    flows = {f"{column}1": 30 + len(column) for column in "BCDEFGH"} | {"B4": "=SUM(B1:G1)"}
    assert told(examined(others={"Flows": flows})) == [("Flows!B4", "short-sum", "=SUM(B1:H1)")]


def test_usual_factor_is_not_taken_for_an_unused_input(examined):
    assert told(examined({"A3": "Cover", "C3": 1.4, "B16": "=1.5*B15"})) == []
    assert told(examined({"A3": "Safety factor", "C3": 1.4, "B16": "=1.5*B15"})) == [("B16", "two-values", "=$C$3*B15")]
