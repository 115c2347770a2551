"""The kind own-formulas. Expected values are worked by hand from the formulas as Excel reads them."""

import math
from itertools import permutations

import pytest

import calcbook
from calcbook.core.boxes import one_line
from calcbook.core.working import work
from calcbook.messages import ENGLISH
from tests.formulas.books import SPEED, formula, main, own, surge
from tests.helpers import project_calculated
from tests.reading.books import Typed, outcome, refusal, run

VELOCITY = 0.05 / (math.pi * 0.01)
BORE, FLOW = ["bore", "Bore", "D", 200, "mm"], ["flow", "Flow", "Q", 50, "l/s"]
STEP = ["velocity", "Velocity", "v", formula("=D4/1000/(PI()*(D3/1000)^2/4)"), "m/s"]
CHECK = ["slow_enough", "Velocity at most 2 m/s", None, formula("=D5<=2")]
WEIR = [
    ["width", "Width", "b", 2, "m"],
    ["limit", "Limit", "Q_max", 400, "l/s"],
    ["table", "gaugings"],
    ["id", "head [m]", "flow [l/s]", "low_enough"],
    *(
        [name, head, formula(f"=1700*$D$3*B{row}^1.5"), formula(f"=C{row}<=$D$4")]
        for row, (name, head) in enumerate([("A", 0.04), ("B", 0.25), ("C", 0.16)], 7)
    ),
]


def result(*rows, **sheets):
    return outcome({"Own": own(*rows), **sheets})["Own"]


def value(text, unit=None, **sheets):
    return result(BORE, FLOW, ["x", "X", "x", formula(text), unit], **sheets)["values"]["x"]


def working(text, **sheets):
    step = run({"Own": own(BORE, FLOW, ["x", "X", "x", formula(text), "m"]), **sheets}).calculations["Own"]["x"]
    return [one_line(box, ENGLISH) for box in (work(step).formula, work(step).substitution) if box is not None]


def test_inputs_steps_and_checks_stand_under_their_keys_in_si():
    found = result(BORE, FLOW, STEP, CHECK)
    assert found["values"] == pytest.approx({"bore": 0.2, "flow": 0.05, "velocity": VELOCITY, "slow_enough": True})
    (check,) = found["checks"]
    assert (check["key"], check["passed"], check["limit"], check["unit"]) == ("slow_enough", True, 2, "m/s")
    assert check["value"] == pytest.approx(VELOCITY)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("=-D3^2", 40000), ("=2^3^2+D4*0", 64), ("=D3-D4-10", 140), ("=D3/D4/2", 2), ("=D3*10%", 20), ("=2^-1*D4", 25),
        ("=SUM(D3:D4,1)", 251), ("=MIN(D3,D4)", 50), ("=IF(D3>D4,1,1/0)", 1), ("=(D3>D4)*3", 3), ("=LOG(D4*2)", 2),
        ("=SIN(RADIANS(30))*D4", 25), ("=ROUND(D4/3,1)*2", 33.4), ('=IF(D3<0,VLOOKUP(1,D3:D4,5),7)', 7),
        ("=LOG(8,2)+D4", 53), ("=INDEX({1,2;3,4},2,1)*D4", 150), ('=IF(AND(D3>1,NOT(D4=5)),D4,0)', 50),
    ],
)  # fmt: skip
def test_a_formula_gives_what_excel_gives(text, expected):
    assert value(text) == pytest.approx(expected)


def test_the_unit_says_what_the_number_is():
    assert value("=D3*2", "mm") == pytest.approx(0.4)
    assert value("=D4", "l/s") == pytest.approx(0.05)
    assert value("=D4+0", "°C") == 50
    assert value("=D4*2", "EUR") == 100


def test_a_cell_that_shows_a_percentage_holds_a_fraction():
    rows = [["loss", "Loss", "k", Typed(0.1, "0%")], FLOW, ["net", "Net", "q", formula("=D4*(1-D3)"), "l/s"]]
    assert result(*rows, ["share", "Share", "s", Typed(7, "0%", "=D5/D4")])["values"] == pytest.approx(
        {"loss": 0.1, "flow": 0.05, "net": 0.045, "share": 0.9}
    )


def test_a_step_is_typeset_with_its_substitution():
    written, substituted = working("=SQRT(D3)*D4")
    assert "√" in written and "D" in written and "mm" in written
    assert "200" in substituted and "50" in substituted


def test_a_function_that_cannot_be_typeset_is_printed_as_text():
    written, substituted = working("=2*VLOOKUP(D3,Survey!A1:B2,2)", Survey=[[100, 3], [300, 4]])
    assert "VLOOKUP(D,Survey!A1:B2,2)" in written
    assert "VLOOKUP" not in substituted and "3" in substituted


def test_rows_may_stand_in_any_order():
    rows = [["c", "C", "c", formula("=D4*2")], ["b", "B", "b", formula("=D5+1")], ["a", "A", "a", 3]]
    assert list(result(*rows)["values"].items()) == [("c", 8), ("b", 4), ("a", 3)]


def test_links_run_both_ways():
    rows = [["speed", "Speed", "v", "Main.velocity", "ft/s"], ["head", "Head", "H", formula("=D3*10+Main!B7"), "m"]]
    found = outcome({"Surge": surge(static_head=["Own.head"]), "Own": own(*rows), "Main": main()})
    assert found["Surge"]["values"]["static_head"] == pytest.approx(SPEED / 0.03048 + SPEED)


def test_a_sheet_may_feed_a_calculation_and_check_its_result():
    rows = [
        FLOW,
        ["design", "Design", "Q_d", formula("=D3*1.62"), "l/s"],
        ["slow", "Slow", None, formula("=Main!B7<=2")],
    ]
    for sheets in ({"Own": own(*rows), "Main": main(flow=["Own.design"])},) * 2:
        (check,) = outcome(dict(reversed(sheets.items())))["Own"]["checks"]
        assert (check["passed"], check["value"]) == (False, pytest.approx(SPEED))
        assert outcome(sheets)["Own"]["checks"] == [check]


@pytest.mark.parametrize("text", ["=D5<=D6", "=ROUND(D6,1)>=D5", "=AND(D5>0,D5<=D6)", "=ISEVEN(2)*D5<=D6"])
@pytest.mark.parametrize(("limit", "state"), [(2, True), (1, False), (None, None)])
def test_a_check_has_three_states(text, limit, state):
    found = result(BORE, FLOW, STEP, ["most", "Most", "w", limit, "m/s"], ["slow", "Slow", None, formula(text)])
    assert [check["passed"] for check in found["checks"]] == [state] * (state is not None)
    assert [(each["key"], each["needs"]) for each in found["not_checked"]] == [("slow", ["most"])] * (state is None)


def test_a_comparison_of_two_units_is_warned_of():
    found = result(BORE, ["wall", "Wall", "t", 3, "m"], ["thin", "Thin", None, formula("=D4<D3")])
    assert found["checks"][0]["passed"]
    assert "compares a number in m with one in mm" in found["warnings"][0]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["bore", "Bore", "D", None, "mm"], FLOW, STEP], "cell D3: Bore (bore) is empty"),
        ([["bore", "Bore", "D", None], ["x", "X", "x", formula("=ROUND(D3,1)")]], "cell D3: Bore (bore) is empty"),
        ([["bore", "Bore", "D", 0, "mm"], FLOW, STEP], "cell D5: Velocity (velocity) cannot be calculated"),
        ([["a", "A", "a", formula("=D4+1")], ["b", "B", "b", formula("=D3*2")]], "Own!D3"),
        ([BORE, [None, "Forgotten", None, formula("=D3<2")]], "cell D4: This value has no key"),
        ([BORE, ["x", "X", "x", formula('=INDIRECT("D"&3)*2')]], "cell D4: The formula in Own!D4 cannot be"),
        ([["bore", "Bore", "D", "wide", "mm"]], "cell D3"),
        ([BORE, ["ok", "Ok", None, formula("=1/(D3-200)<2")]], "cell D4"),
    ],
)
def test_faults_are_refused_by_cell(rows, said):
    assert said in refusal({"Own": own(*rows)})


def test_a_table_with_a_formula_filled_down():
    found = result(
        *WEIR, ["key", "description", "symbol", "value", "unit"], ["all", "All", "Q", formula("=SUM(C7:C9)"), "l/s"]
    )
    assert [row["flow"] for row in found["tables"]["gaugings"]] == pytest.approx([0.0272, 0.425, 0.2176])
    assert found["values"]["all"] == pytest.approx(0.6698)
    (check,) = found["checks"]
    assert (check["passed"], check["failing_rows"], check["limit"]) == (False, ["B"], pytest.approx(0.4))


def test_a_running_total_and_a_cell_that_breaks_the_pattern():
    totals = ["=B5*1", "=C5+B6", "=C6+B7*2", "=C7+B8"]
    rows = [["table", "line"], ["id", "length [m]", "chainage [m]"]]
    found = result(*rows, *([f"P{n}", 10, formula(text)] for n, text in enumerate(totals)))
    assert [row["chainage"] for row in found["tables"]["line"]] == [10, 20, 40, 50]
    assert "another formula than the last row: C7" in found["warnings"][0]


def study(kind, *rows):
    return [["calculation", kind], ["key", "value", "unit"], ["subject", "Own"], *rows]


def test_scenarios_keep_the_unit_that_the_formulas_expect():
    cases = study(
        "scenarios", ["table", "cases"], ["id"], ["Flood"],
        ["table", "overrides"], ["case", "input", "value", "unit"], ["Flood", "Own.flow", 0.1, "m3/s"],
    )  # fmt: skip
    rounded = ["rounded", "Rounded", "r", formula("=ROUND(D5,1)"), "m/s"]
    found = outcome({"Own": own(BORE, FLOW, STEP, CHECK, rounded), "Cases": cases})["Cases"]
    assert not all(check["passed"] for check in found["checks"])
    flood = next(row for table in found["tables"].values() for row in table if "velocity" in row)
    assert (flood["velocity"], flood["rounded"]) == pytest.approx((2 * VELOCITY, 3.2))


def test_sizing_finds_the_least_bore():
    size = study("sizing", ["input", "Own.bore"], ["lowest", 100], ["highest", 300], ["resolution", 1])
    found = outcome({"Own": own(BORE, FLOW, STEP, CHECK), "Size": size})["Size"]
    assert found["values"]["value"] == pytest.approx(math.ceil(1000 * math.sqrt(0.05 / 2 * 4 / math.pi)) / 1000)


@pytest.mark.parametrize("order", list(permutations(["Own", "Net", "Modes"])))
def test_a_sheet_may_feed_a_source_and_use_what_is_built_on_it(order):
    """A pipe between a reservoir and a dead end swings at a / 4L."""
    net = {
        "calculation": "network",
        "nodes": "id,type,elevation [m],head [m]\nR,reservoir,50,55\nA,junction,10",
        "pipes": "id,from,to,length [m],diameter [mm],roughness [mm],wave_speed [m/s]\nP,R,A,Own.length,200,0.1,1000",
    }
    mine = {"calculation": "own-formulas", "half": "250 m", "length": {"value": "=2*half", "unit": "m"}}
    mine["lowest"] = {"value": "Modes.fundamental_frequency", "unit": "Hz"}
    sheets = {"Own": mine, "Net": net, "Modes": {"calculation": "resonance", "network": "Net"}}
    assert project_calculated({tab: sheets[tab] for tab in order})["Own"]["values"]["lowest"] == pytest.approx(
        0.5, rel=1e-3
    )


def test_from_python():
    found = calcbook.calculate(
        "own-formulas", side="20 cm", area={"value": "=side^2", "unit": "cm2", "claimed": 400}, small="=area<500"
    )
    assert (found["area"], found.passed, found.claims[0]["verdict"]) == (pytest.approx(0.04), True, "agrees")
