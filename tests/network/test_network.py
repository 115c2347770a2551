"""The kind network, against laws that are worked out here."""

import math
import random

import pytest

from calcbook.core.described import described_project
from calcbook.core.errors import InputError
from calcbook.core.run import Run
from calcbook.messages import Language
from calcbook.methods.pipes.network.specimens import TOWN
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests import spreadsheet
from tests.helpers import calculated, refusal, verdicts
from tests.network.models import state_of, unproved

NODES = "id,type,elevation [m],head [m],demand [l/s]\nR,reservoir,50,60,\nA,junction,10,,5\nB,junction,20,,3"
PIPES = "id,from,to,length [m],diameter [mm],friction_factor,status\nP1,R,A,500,100,0.02,\nP2,A,B,400,80,0.03,"


def loss(flow, length, diameter, factor):
    return 8 * factor * length * flow * abs(flow) / (9.81 * math.pi**2 * diameter**5)


def looped(seed):
    chance = random.Random(seed)
    nodes = [{"id": f"N{n}", "elevation": 0, "demand": chance.uniform(-0.002, 0.01)} for n in range(12)]
    nodes += [{"id": f"N{n}", "type": "reservoir", "elevation": 0, "head": chance.uniform(60, 70)} for n in (12, 13)]
    ends = [(chance.randrange(n), n) for n in range(1, 14)] + [chance.sample(range(14), 2) for _ in range(6)]
    pipes = [
        {"id": f"P{n}", "from": f"N{start}", "to": f"N{end}", "length": 10 ** chance.uniform(0, 3.5),
         "diameter": chance.choice([0.1, 0.2, 0.6]), "friction_factor": chance.uniform(0.01, 0.04)}
        for n, (start, end) in enumerate(ends)
    ]  # fmt: skip
    return nodes, pipes


@pytest.mark.parametrize("seed", range(10))
def test_a_looped_network_obeys_continuity_and_darcy(seed):
    nodes, pipes = looped(seed)
    network = calculated("network", nodes=nodes, pipes=pipes)
    state = state_of(network)
    for pipe in pipes:
        due = loss(state.flows[pipe["id"]], pipe["length"], pipe["diameter"], pipe["friction_factor"])
        assert state.heads[pipe["from"]] - state.heads[pipe["to"]] == pytest.approx(due, abs=1e-4)
    for node in nodes[:12]:
        net = sum(
            state.flows[pipe["id"]] * ((pipe["to"] == node["id"]) - (pipe["from"] == node["id"])) for pipe in pipes
        )
        assert net == pytest.approx(node["demand"], abs=1e-6)
    assert unproved(network) == []


@pytest.mark.parametrize("flow", [0.00005, 0.00024, 0.01], ids=["laminar", "transition", "turbulent"])
def test_the_live_law_is_the_solver_s_at_every_reynolds_number(flow):
    nodes = [{"id": "R", "type": "reservoir", "elevation": 0, "head": 900}, {"id": "A", "elevation": 0, "demand": flow}]
    pipe = {"id": "P", "from": "R", "to": "A", "length": 20000, "diameter": 0.1, "roughness": 0.0005}
    (row,) = calculated("network", nodes=nodes, pipes=[pipe])["tables"]["pipes"]
    assert abs(row["residual"]) < 2e-4 * row["head_loss"]


def test_a_check_valve_shuts_against_the_flow():
    pipes = PIPES + "\nBack,B,R,100,100,0.02,check-valve"
    state = state_of(calculated("network", nodes=NODES, pipes=pipes))
    assert state.flows["Back"] == 0
    assert state.heads["B"] == pytest.approx(60 - loss(0.008, 500, 0.1, 0.02) - loss(0.003, 400, 0.08, 0.03), abs=1e-4)


@pytest.mark.parametrize(
    ("valve", "quantity", "name", "value"),
    [("reducing,15,", "heads", "V", 25), ("sustaining,5,", "heads", "R", 60), ("flow-control,,7", "flows", "W", 0.007)],
)
def test_regulating_valves_may_touch_a_reservoir(valve, quantity, name, value):
    network = calculated(
        "network",
        nodes="id,type,elevation [m],head [m]\nR,reservoir,50,60\nV,junction,10,\nLow,reservoir,0,0",
        pipes="id,from,to,length [m],diameter [mm],friction_factor\nP,V,Low,500,100,0.02",
        valves=f"id,from,to,diameter [mm],type,set_pressure [m],set_flow [l/s]\nW,R,V,100,{valve}",
    )
    assert getattr(state_of(network), quantity)[name] == pytest.approx(value, abs=1e-6)
    assert unproved(network) == []


def test_design_checks_name_the_rows_that_fail():
    network = calculated("network", nodes=NODES, pipes=PIPES, min_pressure="35 m", max_pressure="40 m", max_velocity=1)
    failing = {check["key"]: check["failing_rows"] for check in network["checks"] if not check["passed"]}
    assert failing == {"least_pressure": ["B"], "greatest_pressure": ["A"], "greatest_velocity": ["P1"]}
    assert all(verdicts(calculated("network", nodes=NODES, pipes=PIPES, min_pressure="30 m")).values())


def test_a_control_on_a_reservoir_is_warned_of():
    controls = "link,status,when,node,level [m]\nP2,open,above,R,99"
    assert "always" in calculated("network", nodes=NODES, pipes=PIPES, controls=controls)["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "culprit", "words"),
    [
        ({"nodes": NODES + "\nLost,junction,0,,"}, "Lost", "not connected"),
        ({"pipes": PIPES + "\nP3,A,Nowhere,1,100,0.02,"}, "Nowhere", "no node"),
        ({"nodes": NODES + "\nTwin,reservoir,0,1,\nTwin,junction,0,,"}, "Twin", "used twice"),
    ],
)
def test_faults_are_named_by_cell(changes, culprit, words):
    project = described_project({"Net": {"calculation": "network", "nodes": NODES, "pipes": PIPES, **changes}})
    book = form_workbook(project, Language("en"))
    with pytest.raises(InputError) as raised:
        Run(project_from_bytes(book, "net.xlsx")).results()
    (problem,) = raised.value.problems
    assert words in str(problem)
    assert spreadsheet.cells(book)[problem.place.tab, problem.place.cell] == culprit


VALVE = "id,from,to,diameter [mm],type,loss_coefficient,set_pressure [m],set_flow [l/s],opening [%]\n"
ONE_PIPE = PIPES.rpartition("\n")[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"nodes": NODES.replace("reservoir", "junction")}, "No node has a fixed head"),
        ({"nodes": NODES.replace("50,60", "50,")}, "no water level"),
        ({"pipes": PIPES + "closed"}, "Junction B has a demand, but closed links cut it off"),
        ({"pipes": PIPES.replace("0.03", "")}, "Pipe P2 has no roughness"),
        ({"nodes": NODES.replace("junction,10,,5", "reservoir,0,9,"), "pipes": PIPES.replace("0.02", "0")}, "sound"),
        ({"pipes": "id,from,to,length [m],diameter [mm],roughness [m]\nP1,R,A,9,100,0.5"}, "not less than"),
        ({"pipes": PIPES + "\nP3,A,A,1,100,0.02,"}, "same node"),
        ({"pipes": ONE_PIPE, "valves": VALVE + "V,A,B,80,flow-control,,,2,"}, "more than it lets through"),
        ({"pipes": ONE_PIPE, "valves": VALVE + "V,A,B,80,positional,2,,,0"}, "closed links cut it off"),
        ({"valves": VALVE + "V,A,B,80,reducing,,,,"}, "set_pressure"),
        ({"valves": VALVE + "V,A,B,80,throttle,2,30,,"}, "has no set_pressure"),
        ({"valves": VALVE + "P1,A,B,80,throttle,2,,,"}, "also used in the table pipes"),
        ({"pumps": "id,from,to\nU,R,A"}, "exactly one way"),
        ({"pumps": "id,from,to,curve\nU,R,A,K"}, "no curve “K”"),
        ({"pumps": "id,from,to,curve\nU,R,A,K", "curves": "curve,flow,head\nK,0,5\nK,9,8"}, "shape of a pump curve"),
        ({"tanks": "node,max_level,diameter\nA,3,5"}, "not of the type tank"),
        ({"controls": "link,status,when\nP2,closed,time"}, "does not say when"),
        ({"rules": "rule,clause,element,status\nOne,then,P2,closed"}, "out of order"),
        ({"routes": "id,from,to,via\nMain,R,B,Q"}, "no node “Q”"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal("network", **{"nodes": NODES, "pipes": PIPES} | changes)


@pytest.mark.parametrize(
    ("valves", "heads"),
    [
        ("V,A,B,80,reducing,,9,,\nW,A,B,80,reducing,,8,,\nX,B,C,80,throttle,0,,,", {"B": 29, "C": 29}),
        ("V,A,B,80,reducing,,9,,\nW,A,B,80,reducing,,9,,\nX,B,C,80,throttle,0,,,", {"B": 29, "C": 29}),
        ("V,A,B,80,reducing,,19,,\nW,B,C,80,reducing,,8,,", {"B": 39, "C": 8}),
        ("V,A,B,80,reducing,,19,,\nW,B,C,80,sustaining,,8,,", {"B": 39, "C": 39}),
        ("V,A,B,80,reducing,,19,,\nW,B,C,80,flow-control,,,2,", {"B": 39, "C": 39}),
    ],
    ids=["standby", "twins", "two stages", "then sustaining", "then flow control"],
)
def test_regulating_valves_may_share_a_node(valves, heads):
    network = calculated("network", nodes=NODES + "\nC,junction,0,,1", pipes=ONE_PIPE, valves=VALVE + valves)
    assert state_of(network).heads == pytest.approx({"R": 60, "A": 60 - loss(0.009, 500, 0.1, 0.02), **heads}, abs=1e-3)
    assert unproved(network) == []


def test_a_named_route_follows_its_stops():
    sheets = {"Net": {"calculation": "network", **TOWN, "routes": "id,from,to,via\nRound,Well,Tower,C"}}
    route = Run(described_project(sheets)).results().calculations["Net"].model.routes["Round"]
    assert route.nodes == ("Well", "A", "C", "B", "Tower")
    assert route.chainages == (0, 0, 720, 1130, 1740)


def test_the_live_residuals_expose_an_edited_pipe():
    results = Run(described_project({"Net": {"calculation": "network", "nodes": NODES, "pipes": PIPES}})).results()
    book = filled_workbook(results, Language("en"))
    held = spreadsheet.cells(book)
    (length,) = (place for place, value in held.items() if place[0] == "Net - Pipes" and value == 400)
    (header,) = (cell for (tab, cell), value in held.items() if tab == length[0] and value == "residual [m]")
    (again,) = spreadsheet.recalculated([spreadsheet.edited(book, {length: 800})])
    residual = again[length[0], header.rstrip("0123456789") + length[1][1:]]
    assert residual == pytest.approx(-loss(0.003, 400, 0.08, 0.03), abs=1e-4)


def shut_down(demand):
    """Closed pumps in front of open valves, which EPANET solves with much noise of rounding."""
    return {
        "nodes": "id,type,elevation [m],head [m],demand [l/s]\nWell,reservoir,0,1,\nA,junction,0,,\nB,junction,0,,\n"
        f"C,junction,0,,\nD,junction,20,,{demand}\nTop,reservoir,130,137.3,",
        "pipes": "id,from,to,length [m],diameter [mm],friction_factor\nP1,C,D,900,300,0.02\nP2,D,Top,700,300,0.02",
        "pumps": "id,from,to,rated_flow [l/s],rated_head [m],status\nU1,Well,A,40,150,closed\nU2,Well,B,40,150,closed",
        "valves": "id,from,to,diameter [mm],loss_coefficient\nV1,A,C,150,2\nV2,B,C,150,2",
    }


@pytest.mark.parametrize("demand", [0, 0.02, 0.3])
def test_a_main_at_rest_or_nearly_so_is_solved(demand):
    network = calculated("network", **shut_down(demand))
    assert state_of(network).heads["A"] == pytest.approx(137.3, abs=1e-4)
    assert state_of(network).flows["P2"] == pytest.approx(-demand / 1000, abs=1e-6)
    assert unproved(network) == []
    assert calculated("tank-levels", network={"calculation": "network", **shut_down(demand)})["warnings"] == []
