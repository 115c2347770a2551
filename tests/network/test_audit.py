"""EPANET's answer is a solution, or it is not reported."""

import sys
import tempfile
import types

import epanet
import pytest

from calcbook.core.errors import InputError
from calcbook.core.registry import find_kind
from calcbook.methods.pipes.network.imported import imported_project
from calcbook.solvers.network import solve
from calcbook.solvers.network.inp import import_inp
from calcbook.solvers.network.load_cases import at_levels, with_flows
from calcbook.solvers.network.model import NetworkError, Times
from calcbook.solvers.network.period import simulate
from tests.checks.network import village
from tests.helpers import calculated, refusal, verdicts
from tests.network.mains import has_solution, inconsistencies, random_main
from tests.network.models import by_epanet, imported, state_of, town, unproved

POWER_PUMP = """[JUNCTIONS]\nA 0\nB 0\nC 0\nD 10 1\n[RESERVOIRS]\nR 5\n[TANKS]\nT 50 2 0 4 10 0
[PIPES]\nP1 A B 100 200 120\nP2 C D 100 200 120\nP3 D T 500 200 120
[PUMPS]\nPU R A POWER 7.5\n[VALVES]\nV B C 150 PRV 80 0\n[OPTIONS]\nUnits LPS\n"""
SUSTAINING = """[JUNCTIONS]\nJ1 180\nJ2 180\nJ3 180\nJ4 180 100\n[RESERVOIRS]\nR 250
[PIPES]\nP1 R J1 500 250 100\nP2 J1 J2 500 250 100\nP3 J3 J4 500 250 100
[VALVES]\nV J2 J3 250 PSV 69 0\n[OPTIONS]\nUnits CMH\n"""


@pytest.mark.thorough
def test_two_thousand_random_mains_have_no_inconsistent_state():
    solved = 0
    for seed in range(2000):
        network = random_main(seed)
        try:
            steady = solve(network)
        except NetworkError as error:
            if has_solution(network):
                # A sustaining valve starves the demands beyond it, which pressure-driven demands then show.
                named = [network.links[fault.element] for fault in error.faults if fault.sort == "state"]
                assert [link.type for link in named] == ["sustaining"], seed
                assert max(solve(random_main(seed, pressure_driven=True)).shortfalls.values()) > 1e-4, seed
            continue
        assert inconsistencies(network, steady.heads, steady.flows) == [], seed
        solved += 1
    assert solved > 1950


def test_every_step_of_a_day_is_consistent():
    finished = 0
    for seed in range(100):
        network = random_main(seed, times=Times(12 * 3600, 1800, pattern_step=3 * 3600))
        try:
            period = simulate(network, network.nodes, network.links)
        except NetworkError:
            continue
        for step, time in enumerate(period.times):
            if period.within.supply_fails is not None and time >= period.within.supply_fails:
                break
            heads, flows = ({name: each[step] for name, each in some.items()} for some in (period.heads, period.flows))
            assert inconsistencies(network, heads, flows, network.patterns["Day"][int(time // 10800) % 4]) == [], seed
        finished += period.unsolved is None
    assert finished >= 95


def test_a_pump_of_constant_power_is_not_left_standing():
    """The figures are those of EPANET 2.2."""
    results = imported(POWER_PUMP, duration="2 h")
    (pump,) = results["Network"]["tables"]["pumps"]
    assert (pump["flow"], pump["head"]) == pytest.approx((0.01589, 48.1), rel=0.001)
    assert results["Day"]["tables"]["pumps"][0]["running_time"] == 7200


def test_the_judge_of_the_random_mains_sees_a_pump_that_stands():
    network = random_main(1)
    heads = dict.fromkeys(network.nodes, 5.0) | {tank.id: tank.head for tank in network.tanks}
    assert inconsistencies(network, heads, dict.fromkeys(network.links, 0.0))


def test_a_sustaining_valve_that_cannot_hold_is_opened_and_fails():
    """EPANET 2.2 gives 246.45 m."""
    results = imported(SUSTAINING, duration="2 h")
    assert state_of(results["Network"]).heads["J4"] == pytest.approx(246.45, abs=0.01)
    assert unproved(results["Network"]) == []
    assert results["Day"]["values"]["pressure_min"] == pytest.approx(66.45, abs=0.01)
    for each in results.values():
        assert [key for key, passed in verdicts(each).items() if not passed] == ["valves_hold"]
        assert "These valves cannot hold their setting: V." in each["warnings"]


def test_water_is_not_sucked_through_a_closed_pipe():
    design = village(controls="link,status,when,time [h]\nP,closed,time,1")
    day = calculated("tank-levels", network={"calculation": "network", **design}, duration="2 h", watch="node\nR")
    assert [row["outflow"] for row in day["tables"]["levels"]] == pytest.approx([-0.01, 0, 0], abs=1e-6)
    assert (verdicts(day)["demand_met"], verdicts(day)["solution"]) == (False, True)


@pytest.mark.parametrize("link", ["PIPES]\nX J T 9 99 99", "VALVES]\nX J T 99 TCV 5", "VALVES]\nX J T 99 FCV 5",
                                  "VALVES]\nX J T 99 GPV c"])  # fmt: skip
@pytest.mark.parametrize(("source", "depth", "way"), [(60, 4, -1), (20, 1, 1)], ids=["full", "empty"])
def test_a_link_that_a_tank_has_shut_is_one_way(link, source, depth, way):
    text = f"[JUNCTIONS]\nJ 0 1\n[RESERVOIRS]\nR {source}\n[TANKS]\nT 40 {depth} 1 4 9\n[CURVES]\nc 0 0\nc 9 9\n"
    text += f"[PIPES]\nP R J 99 99 99\nQ R J 99 99 99 0 CLOSED\n[{link}\n[OPTIONS]\nUnits LPS"
    steady = solve(import_inp(text.encode()).network)
    assert (steady.one_way, steady.held_shut, steady.failing) == ({"X": way}, ("Q",), ())
    assert steady.flows["P"] == pytest.approx(0.001, abs=1e-6)


def test_the_load_cases_of_a_transient():
    network = import_inp(town().encode()).network
    steady = solve(network)
    more = solve(with_flows(network, steady, 1.03))
    assert more.heads == pytest.approx(steady.heads, abs=0.005)
    assert more.flows == pytest.approx({name: 1.03 * flow for name, flow in steady.flows.items()}, abs=2e-6)
    (tower,) = network.tanks
    high = solve(at_levels(network, steady, {"Tower": tower.elevation + tower.max_level}))
    assert high.heads["Tower"] == pytest.approx(tower.elevation + tower.max_level, abs=0.001)
    assert high.flows["Pump"] > 0
    assert solve(at_levels(network, steady, {})).flows == pytest.approx(steady.flows, abs=1e-6)


def test_the_solver_names_its_version():
    assert calculated("network", **village())["values"]["solver"].startswith("EPANET 2.3.")


def test_a_temporary_folder_whose_name_epanet_cannot_open(tmp_path, monkeypatch):
    """As on Windows, where EPANET opens a file by a name in another encoding than Python gives it."""
    expected = by_epanet(town())[0].heads
    real, folder = epanet.EN_open, tmp_path / "tëmp"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(
        epanet, "EN_open", lambda project, source, *rest: real(project, source.replace("ë", "Ã«"), *rest)
    )
    monkeypatch.chdir(tmp_path)
    assert state_of(imported(town())["Network"]).heads == pytest.approx(expected, abs=0.002)
    assert (tmp_path.cwd(), list(folder.iterdir())) == (tmp_path, [])


def test_a_temporary_folder_with_a_long_name(tmp_path, monkeypatch):
    folder = tmp_path / ("x" * 200) / ("y" * 100)
    folder.mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert verdicts(calculated("network", **village()))["continuity"]


def test_a_file_error_is_not_blamed_on_the_design(monkeypatch):
    real = epanet.EN_open
    monkeypatch.setattr(epanet, "EN_open", lambda project, source, *rest: real(project, source + ".absent", *rest))
    said = refusal("network", **village())
    assert "temporary folder" in said
    assert "steady state" not in said


def test_another_package_s_epanet_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "epanet", types.ModuleType("epanet"))
    assert "owa-epanet" in refusal("network", **village())
    with pytest.raises(InputError, match="owa-epanet"):
        imported_project(POWER_PUMP.encode(), "m.inp")
    assert "owa-epanet" in refusal("load-rejection", **find_kind("load-rejection").specimens[0])
