"""The examples and the template, as users meet them."""

import pytest
from openpyxl.utils import coordinate_to_tuple

from calcbook.core.described import described_project
from calcbook.core.document import results_document
from calcbook.core.errors import InputError
from calcbook.core.project import Entry, Link
from calcbook.core.registry import find_kind
from calcbook.core.run import Run
from calcbook.examples import example, template
from calcbook.messages import ENGLISH
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests import spreadsheet
from tests.heating.networks import by_id
from tests.helpers import example_calculated, unmade, verdicts

NETWORK = {
    "calculation": "heating-network", "plant": "T", "supply_temperature": "130 °C", "return_temperature": "70 °C",
    "roughness": "0.2 mm", "plant_loss": "90 kPa", "consumers": "id,heat_load [kW]\nC,900\nD,450",
    "segments": "from,to,length [m],diameter [mm]\nT,A,300,107.1\nA,B,100,70.3\nB,C,80,54.5\nA,D,60,43.1",
}  # fmt: skip
DIAGRAM = {
    "calculation": "piezometric-diagram", "network": "Network", "return_pressure": "3.1 bar", "route_end": "C",
    "static_pressure": "4.1 bar", "building_height": "12 m", "levels": "id,elevation [m]\nT,100\nC,104\nD,98",
}  # fmt: skip


def cell_holding(data, tab, value):
    (cell,) = [cell for (sheet, cell), held in spreadsheet.cells(data).items() if (sheet, held) == (tab, value)]
    return cell


def with_segments(*rows):
    return {"Network": NETWORK | {"segments": "\n".join([NETWORK["segments"], *rows])}}


DATA_SHEET = {"calculation": "exchanger-check", **find_kind("exchanger-check").specimens[1]}


@pytest.mark.parametrize(
    ("sheets", "tab", "typed", "said"),
    [
        (with_segments("D,b,10,50"), "Network - Segments", "b", "closes a loop through B, A, D"),
        (with_segments("Y,Z,10,50", "X,Y,10,50"), "Network - Segments", "X", "2 segments are cut off"),
        ({"Unit": DATA_SHEET | {"cold_outlet": "125 °C"}}, "Unit", 125, "temperatures cross"),
        ({"Unit": DATA_SHEET | {"hot_pressure": "0.7 bar"}}, "Unit", 0.7, "below saturation"),
        ({"Network": NETWORK, "Heads": DIAGRAM | {"static_pressure": "1.3 bar"}}, "Heads", 1.3, "below saturation"),
    ],
)
def test_a_fault_is_named_by_its_cell(sheets, tab, typed, said):
    data = form_workbook(described_project(sheets), ENGLISH)
    with pytest.raises(InputError) as raised:
        Run(project_from_bytes(data, "faulty.xlsx")).results()
    (problem,) = raised.value.problems
    assert (problem.place.tab, problem.place.cell) == (tab, cell_holding(data, tab, typed))
    assert said in str(problem)


def is_as_in_the_last_run(place, value):
    """The order of the checks in the panel, and the branch that a formula in symbols shows."""
    row, column = coordinate_to_tuple(place[1])
    return (" - " not in place[0] and 14 < column < 26 and row < 17) or " = " in str(value)


def test_a_changed_load_reaches_the_diagram_in_the_workbook():
    def written(load):
        network = NETWORK | {"consumers": f"id,heat_load [kW]\nC,{load}\nD,450"}
        return filled_workbook(Run(described_project({"Network": network, "Heads": DIAGRAM})).results(), ENGLISH)

    before, after = written(900), spreadsheet.cells(written(1900))
    tab = "Network - Consumers"
    (live,) = spreadsheet.recalculated([spreadsheet.edited(before, {(tab, cell_holding(before, tab, 900)): 1900})])
    assert [place for place in spreadsheet.disagreements(after, spreadsheet.cells(before)) if place[0] == "Heads"]
    wrong = spreadsheet.disagreements(after, live)
    # A live list of failing rows is worded more briefly than a stored one, and advice comes only with a run.
    wrong = {place: pair for place, pair in wrong.items() if "(+" not in str(pair[1]) and "lay DN" not in str(pair[0])}
    wrong = {place: pair for place, pair in wrong.items() if not is_as_in_the_last_run(place, pair[0])}
    assert {place: pair for place, pair in wrong.items() if place[0].startswith(("Network", "Heads"))} == {}


def test_prishtina_boils_from_p239_onward_when_the_pumps_stop():
    diagram = example_calculated("prishtina")["Diagram"]
    nodes = by_id(diagram, "nodes")
    before = ["T", "P202", "P206", "P208", "P209", "P210", "P236", "P237", "P238"]
    onward = ["P239", "P240", "P241", "P243", "P244", "P245", "C31"]
    assert [node for node in before + onward if not nodes[node]["boiling_stopped_ok"]] == onward
    assert diagram["values"]["first_boiling_node"] == "P239"
    assert [check["key"] for check in diagram["checks"] if not check["passed"]] == ["boiling_stopped"]


def failures(calculations):
    failed = {tab: [key for key, passed in verdicts(each).items() if not passed] for tab, each in calculations.items()}
    return {tab: keys for tab, keys in failed.items() if keys}


def gaps(calculations):
    return {tab: sorted(unmade(each)) for tab, each in calculations.items() if unmade(each)}


def test_prishtina_fails_and_omits_only_what_its_text_says():
    done = example_calculated("prishtina")
    assert failures(done) == {
        "Network": ["velocity_limit", "gradient_limit"], "Diagram": ["boiling_stopped"], "Pumps": ["motor_rating"]
    }  # fmt: skip
    assert gaps(done) == {"Diagram": ["every_node"], "Pumps": ["npsh"]}


def test_the_review_fails_and_omits_only_what_its_text_says():
    done = example_calculated("prishtina-review")
    assert failures(done) == {
        "Network": ["velocity_limit", "gradient_limit", "node_balance"], "Diagram": ["boiling_stopped"]
    }  # fmt: skip
    assert gaps(done) == {"Diagram": ["every_building", "every_node"]}


def test_most_of_prishtina_fails_with_the_usual_margin():
    project = example("prishtina").replacing(Link("Diagram", "margin"), Entry("5 m"))
    nodes = results_document(Run(project).results())["calculations"]["Diagram"]["tables"]["nodes"]
    assert sum(not node["boiling_stopped_ok"] for node in nodes) > len(nodes) / 2


def test_the_published_flows_have_the_known_faults():
    network = example_calculated("prishtina-review")["Network"]
    residuals = {"P222": -3.01, "P230": 0.3, "P235": -0.3, "P238": -0.49, "P239": 0.11, "P244": 2, "P245": -2}
    nodes = by_id(network, "nodes")
    assert {node: nodes[node]["residual"] for node in residuals} == pytest.approx(residuals, abs=0.01)
    fast = sorted((row["velocity"], row["id"]) for row in network["tables"]["segments"] if row["velocity"] > 2)
    assert len(fast) == 9
    assert [(round(velocity, 2), name) for velocity, name in fast[-2:]] == [(2.92, "P211-P212"), (3.46, "P264-C511")]


def test_the_template_passes_once_it_is_filled_in():
    own = {
        "Network": NETWORK | {"segments": NETWORK["segments"].replace("54.5", "70.3").replace("43.1", "54.5")},
        "Diagram": DIAGRAM | {"levels": DIAGRAM["levels"] + "\nA,101\nB,102"},
        "Pumps": {"rated_flow": "22 m3/h", "rated_head": "28 m", "rated_efficiency": "65 %", "motor_power": "4 kW",
                  "npsh_required": "3 m"},
        "Exchanger": {"hot_pressure": "8 bar", "hot_flow": "7 kg/s",
                      "hot_inlet": "150 °C", "heat_transfer_coefficient": 4000},
        "Heat loss": {"diameter": "107 mm", "length": 300, "ambient_temperature": 5, "depth": 1, "spacing": 0.4,
                      "layers": [{"thickness": 0.04, "conductivity": 0.027}]},
        "Meter": {"pressure": "8 bar", "rated_pressure": "16 bar", "max_temperature": 150,
                  "max_sensor_temperature": 130,
                  "points": "id,heat_load [kW],supply_temperature,return_temperature\n"
                            "Design,Network.heat_load,Network.supply_temperature,Network.return_temperature\n"
                            "Summer,60,70,40"},
    }  # fmt: skip
    project = template("district-heating")
    for sheet in project.sheets:
        (typed,) = described_project({sheet.tab: {"calculation": sheet.kind} | own[sheet.tab]}).sheets
        sheet.rows, sheet.tables = sheet.rows | typed.rows, typed.tables
    done = results_document(Run(project).results())["calculations"]
    assert (failures(done), gaps(done)) == ({}, {})
    assert done["Exchanger"]["values"]["duty"] == pytest.approx(1350e3)
    assert done["Exchanger"]["values"]["cold_outlet"] == pytest.approx(130, abs=0.05)
    assert done["Pumps"]["values"]["required_head"] == pytest.approx(done["Network"]["values"]["pump_head"])


def test_boiling_out_in_the_network_is_named_by_its_cell():
    hill = DIAGRAM | {"levels": "id,elevation [m]\nD,98\nC,131.5\nT,100"}
    data = form_workbook(described_project({"Network": NETWORK, "Heads": hill}), ENGLISH)
    results = Run(project_from_bytes(data, "hill.xlsx")).results()
    (notice,) = results.notices
    assert str(notice).startswith("Sheet “Heads - Levels”")
    assert str(notice).endswith(
        f"below saturation at the levels in the cells {cell_holding(data, 'Heads - Levels', 131.5)} (C)."
    )
    assert "below saturation at C:" in " ".join(map(str, results.calculations["Heads"].warnings))
