"""Imported models against EPANET run directly on the file."""

import json

import pytest
from click.testing import CliRunner

from calcbook.cli import calcbook
from calcbook.core.errors import InputError
from calcbook.core.run import Run
from calcbook.methods.pipes.network.imported import imported_project
from tests.network.models import FLOW_UNITS, by_epanet, imported, state_of, town, unproved

LINE = """[TITLE]
{title}
[JUNCTIONS]
{a} 10 5
{b} 12 3
[RESERVOIRS]
R 60
[PIPES]
P1 R {a} 500 150 120
P2 {a} {b} 400 100 120
{more}
[OPTIONS]
Units LPS
"""


def line(a="A", b="B", title="Line", more=""):
    return LINE.format(a=a, b=b, title=title, more=more)


def assert_same_as_epanet(text):
    # EPANET lets a rule act 0.001 early in the file's own unit of length, and we always give it feet.
    direct, ours = (
        by_epanet(text.replace("LEVEL > 3.4\n", "LEVEL > 3.4006952\n"), hours=24),
        imported(text, duration="24 h"),
    )
    assert state_of(ours["Network"]).heads == pytest.approx(direct[0].heads, abs=0.002)
    assert state_of(ours["Network"]).flows == pytest.approx(direct[0].flows, abs=1e-5)
    assert unproved(ours["Network"]) == []
    levels = ours["Day"]["tables"]["levels"]
    assert len(levels) == 25
    assert [row["head"] for row in levels] == pytest.approx(
        [direct[r["time"]].heads["Tower"] for r in levels], abs=0.005
    )


@pytest.mark.parametrize("units", FLOW_UNITS)
def test_every_flow_unit(units):
    assert_same_as_epanet(town(units))


@pytest.mark.parametrize("units", ["CMH", "GPM"])
@pytest.mark.parametrize("law", ["D-W", "C-M"])
def test_every_friction_law(units, law):
    assert_same_as_epanet(town(units, law))


@pytest.mark.parametrize("units", ["LPS", "CFS"])
@pytest.mark.parametrize(
    "valve", ["PBV {P 1.5}", "PBV {P 0.1} 900", "GPV loss", "FCV {Q 0.5}", "PSV {P 55}", "PCV 40 3", "PCV 15 3 globe",
              "PCV 50 3 globe"],
)  # fmt: skip
def test_every_type_of_valve(units, valve):
    assert_same_as_epanet(town(units, valve=valve))


@pytest.mark.parametrize("units", ["LPM", "MGD"])
@pytest.mark.parametrize(
    "more",
    [
        "Demand Model PDA\nMinimum Pressure {P 5}\nRequired Pressure {P 60}\nPressure Exponent 0.6",
        "Specific Gravity 0.85\nViscosity 40",
        "Demand Multiplier 1.3\nPattern day\nEmitter Exponent 0.8",
        "Pressure FEET",
        "[LEAKAGE]\nP3 2 0.01",
        "[STATUS]\nPump 0.95\nV Open\nReducer Open",
    ],
)
def test_options(units, more):
    assert_same_as_epanet(town(units, "D-W", more=more))


@pytest.mark.parametrize("depth", ["{L 1}", "{L 7}"])
def test_a_tank_that_starts_empty_or_full_stays_shut(depth):
    more = "[TANKS]\nSide {L HEIGHT} DEPTH {L 1} {L 7} {L 9} 0\n[PIPES]\nP9 Side B {L 50} {D 100} 110"
    text = town("GPM", more=more.replace("DEPTH", depth).replace("HEIGHT", "90.1" if depth == "{L 1}" else "50.3"))
    assert state_of(imported(text)["Network"]).flows["P9"] == by_epanet(text)[0].flows["P9"] == 0


def test_a_valve_curve_that_stops_short_goes_on_to_the_open_valve():
    network = imported(town(valve="PCV 85 30 globe"))["Network"]
    valve = network["tables"]["valves"][1]
    assert valve["head_loss"] == pytest.approx(30 / 0.725**2 * valve["velocity"] ** 2 / (2 * 9.81), rel=0.001)
    assert unproved(network) == []


def test_rules_keep_their_fractions():
    rules = imported(town(), through_workbook=True)["Network"]["tables"]["rules"]
    assert [row["setting"] for row in rules if "setting" in row] == [0.93, 1.05]
    assert [row["head"] for row in rules if "head" in row] == [3.4, 27.5]
    assert [row["priority"] for row in rules if "priority" in row] == [1.2, 1.7]


@pytest.mark.parametrize(("units", "watts"), [("LPS", 10e3), ("GPM", 7457)])
def test_a_pump_of_constant_power_gives_that_power(units, watts):
    text = town(units).replace("HEAD lift", "POWER 10")
    (pump,) = imported(text)["Network"]["tables"]["pumps"]
    assert 9802.3 * pump["flow"] * pump["head"] == pytest.approx(watts, rel=1e-4)  # EPANET's 62.4 lbf/ft³
    assert any("kW" in str(notice) for notice in imported_project(text.encode(), "m").notices) == (units == "LPS")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16"])
def test_encodings(encoding):
    data = line("Kodër", "Çesma", "Ujësjellësi").replace("\n", "\r\n").encode(encoding)
    assert imported_project(data, "m").details.title == "Ujësjellësi"
    direct = by_epanet(line())[0].heads
    assert state_of(imported(data)["Network"]).heads == pytest.approx(
        {"Kodër": direct["A"], "Çesma": direct["B"], "R": 60}, abs=0.001
    )


def test_ids_stay_text_in_the_workbook():
    ids = ["01", "1", "1.0", "1e3", "=A1", "a", "TRUE", "#N/A", "1,5", "12345678901234567890", "Pump house", "P1"]
    more = "".join(f'[JUNCTIONS]\n"{name}" 0 0.1\n[PIPES]\nx{n} B "{name}" 10 50 120\n' for n, name in enumerate(ids))
    heads = state_of(imported(line(more=more), through_workbook=True)["Network"]).heads
    assert list(heads) == ["A", "B", *ids, "R"]


def test_water_quality_is_skipped_with_a_notice():
    text = line(more="[QUALITY]\nA 1\n[SOURCES]\nR CONCEN 1\n[REACTIONS]\nBULK P1 -1\n[OPTIONS]\nQuality Chlorine mg/L")
    assert ["quality" in str(notice) for notice in imported_project(text.encode(), "m").notices] == [True]
    assert imported_project(line().encode(), "m").notices == []
    assert imported(text) == imported(line())


@pytest.mark.parametrize(("drawn", "metres"), [(380, 380), (0.004, 400), (1312.5, 400.3)])
def test_the_map_is_brought_to_metres(drawn, metres):
    nodes = imported(line(more=f"[COORDINATES]\nA 0 0\nB 0 {drawn}"))["Network"]["tables"]["nodes"]
    assert nodes[1]["y"] == pytest.approx(metres, abs=0.1)


def test_no_file_that_a_model_names_is_touched(tmp_path):
    more = f"[OPTIONS]\nHydraulics SAVE {tmp_path / 'saved'}\n[REPORT]\nFILE {tmp_path / 'report'}"
    assert imported(line(more=more)) == imported(line())
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "contains no network"),
        (b"\x00\x01PK\xff" * 50, "contains no network"),
        (line(more="P3 A Kodër 1 100 100").encode(), "undefined node Kodër"),
        (line(more="P1 A B 1 100 100").encode(), "duplicate ID label P1"),
        (line().replace("10 5", "10,5 5").encode(), "illegal numeric value 10,5"),
    ],
)
def test_a_bad_file_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        imported_project(data, "m.inp")


def test_the_command_writes_a_workbook_that_runs(tmp_path):
    model, book = tmp_path / "town.inp", tmp_path / "books" / "town.xlsx"
    model.write_text(town(more="Quality Age"))

    def command(*words):
        return CliRunner().invoke(calcbook, [str(word) for word in words])

    done = command("import", model, "-o", book)
    assert (done.exit_code, "quality" in done.output) == (0, True)
    assert command("run", book, "--no-pdf", "-o", tmp_path / "out").exit_code == 0
    network = json.loads((tmp_path / "out" / "town.json").read_bytes())["calculations"]["Network"]
    assert state_of(network).heads == pytest.approx(by_epanet(town())[0].heads, abs=0.002)

    book.write_bytes(b"someone's work")
    assert command("import", model, "-o", book).exit_code == 2
    assert book.read_bytes() == b"someone's work"
    assert command("import", model, "-o", book, "--force").exit_code == 0
    assert command("import", tmp_path / "absent.inp", "-o", tmp_path / "other.xlsx").exit_code == 2


def test_a_reservoir_whose_pattern_starts_at_zero():
    more = "[PATTERNS]\nz 1 0 1 0 0.9 1\n[RESERVOIRS]\nZ 90 z\n[PIPES]\nZ1 Z B 900 80 110 0 CV"
    assert_same_as_epanet(town(more=more))


def test_a_general_valve_with_one_point_has_a_straight_line():
    network = imported(town(valve="GPV one", more="[CURVES]\none 2 5"))["Network"]
    valve = network["tables"]["valves"][1]
    assert abs(valve["flow"]) > 1e-4
    assert valve["head_loss"] == pytest.approx(5 * valve["flow"] / 0.002, rel=1e-4)
    assert unproved(network) == []


@pytest.mark.parametrize(
    ("law", "condition"),
    [("H-W", "PIPE P3 SETTING > 100"), ("H-W", "PIPE P3 SETTING < 100"), ("H-W", "PIPE P3 SETTING = 110"),
     ("H-W", "PIPE P3 SETTING >= 110"), ("D-W", "PIPE P3 SETTING > 0.1"), ("H-W", "VALVE V SETTING > 1"),
     ("H-W", "RESERVOIR Well FILLTIME < 9"), ("H-W", "PUMP Pump STATUS = 1")],
)  # fmt: skip
def test_a_rule_on_something_that_cannot_change(law, condition):
    rule = f"[RULES]\nRULE odd\nIF {condition}\nTHEN PIPE P3 STATUS IS CLOSED"
    assert_same_as_epanet(town(law=law, valve="GPV loss", more=rule))


PUMPED = """[JUNCTIONS]\nJ1 10\nJ2 10\nJ3 5 10\n[RESERVOIRS]\nR 10\nU 40
[PIPES]\nP3 J1 J2 10 150 120\nP2 J2 J3 500 150 120\nP4 J3 U 100 150 120\n[OPTIONS]\nUnits LPS\n[PUMPS]\nPU R J1 """
REDUCED = """[JUNCTIONS]\nJ1 10\nJ2 10\nJ3 5 10\n[RESERVOIRS]\nR 100\n[PIPES]\nP1 R J1 500 150 120\nP2 J2 J3 500 150 120
[VALVES]\nV J1 J2 150 PRV 40 0\n[OPTIONS]\nUnits LPS\n"""


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        (PUMPED + "50 20", PUMPED + "HEAD c\n[CURVES]\nc 20 50"),
        (PUMPED + "60 50 20 30 30", PUMPED + "HEAD c\n[CURVES]\nc 0 60\nc 20 50\nc 30 30"),
        (PUMPED + "7.5", PUMPED + "POWER 7.5"),
        (PUMPED + "POWER 7.5kW", PUMPED + "POWER 7.5"),
        (REDUCED + "[DEMANDS]\nMULTIPLY 1.5", REDUCED + "Demand Multiplier 1.5"),
        (REDUCED.replace("J3 500 150 120", "J3 500 150 120 old cast iron"), REDUCED),
    ],
)
def test_the_forms_that_epanet_2_3_dropped(older, newer):
    assert state_of(imported(older)["Network"]) == state_of(imported(newer)["Network"])


def test_the_figures_of_epanet_2_2_for_files_that_2_3_refuses():
    assert state_of(imported(PUMPED + "50 20")["Network"]).flows["PU"] == pytest.approx(0.02551, abs=1e-5)
    smooth = REDUCED.replace("150 120", "150 0") + "Headloss D-W"
    assert state_of(imported(smooth, through_workbook=True)["Network"]).heads["J3"] == pytest.approx(48.99, abs=0.005)


@pytest.mark.parametrize(
    ("valve", "kind"), [("PRV 3", "reducing"), ("PSV 60", "sustaining"), ("FCV 4", "flow-control")]
)
def test_a_regulating_valve_at_a_tank(valve, kind):
    text = REDUCED + f"[TANKS]\nT 50 2 0 4 10 0\n[VALVES]\nW J1 T 150 {valve} 0"
    assert imported(text)["Network"]["tables"]["valves"][1]["type"] == kind


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        (REDUCED + "Pressure PSI", ("28.14", "40.00")),
        (REDUCED + "Specific Gravity 0.9", ("40.00", "44.44")),
        (REDUCED.replace("LPS", "GPM") + "Pressure METERS", ("40.00", "28.14")),
        (REDUCED + "Pressure KPA\n[EMITTERS]\nJ3 0.5", ("0.5\xa0l/s", "1.57\xa0l/s")),
        (PUMPED + "POWER 5 HEAD c\n[CURVES]\nc 20 50", ("curve", "power")),
        (REDUCED.replace("J3 500 150 120", "J3 500 150 120 5 OPEN old"), ("P2", "local loss")),
    ],
)
def test_both_readings_are_given_where_the_versions_differ(text, readings):
    project = imported_project(text.encode(), "m")
    (notice,) = (str(each) for each in project.notices if "2.2" in str(each))
    assert all(reading in notice for reading in readings)
    assert project.details.chapters[0].text == notice


@pytest.mark.parametrize("text", [REDUCED + "Pressure KPA", REDUCED + "Pressure BAR", line() + "Pressure PSI"])
def test_no_notice_where_the_versions_agree_or_only_one_reads_the_file(text):
    assert imported_project(text.encode(), "m").notices == []


def test_a_file_with_a_duration_is_judged_over_it():
    more = "[DEMANDS]\nB 9 D\n[PATTERNS]\nD 0.3 1.2 2.5 0.9\n[TIMES]\nDuration 24\nPattern Timestep 6"
    results = Run(imported_project(line(more=more).encode(), "m")).results().calculations
    passed = {tab: all(check.passed for check in each.checks) for tab, each in results.items()}
    assert passed == {"Network": True, "Levels": False}


def _filling(spills="NO", control=""):
    text = f"[JUNCTIONS]\nJ 0 1\n[RESERVOIRS]\nR 60\n[TANKS]\nT 40 2 0 4 9 0 * {spills}\n"
    text += f"[PIPES]\nP R T 99 99 99\nQ T J 99 99 99\n[CONTROLS]\n{control}\n"
    return imported_project(f"{text}[TIMES]\nDuration 6\n[OPTIONS]\nUnits LPS".encode(), "model.inp")


@pytest.mark.parametrize(("spills", "passes"), [("NO", True), ("YES", False)])
def test_a_tank_that_shuts_in_the_file_may_fill(spills, passes):
    project = _filling(spills)
    assert any("float_valves" in str(notice) for notice in project.notices) == passes
    assert all(check.passed for check in Run(project).results().calculations["Levels"].checks) == passes


@pytest.mark.parametrize(("ending", "differs"), [("5 PM daily", True), ("5 PM", False), ("5 PM DISABLED", False)])
def test_words_after_the_time_of_a_control_give_a_notice(ending, differs):
    project = _filling(control=f"LINK P CLOSED AT CLOCKTIME {ending}")
    assert any("2.2 takes it as 0" in str(notice) for notice in project.notices) == differs
