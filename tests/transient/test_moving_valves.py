"""Regulators, float valves, free outlets and triggers, as a user types them."""

import numpy as np
import pytest
from pytest import approx

from calcbook.core.errors import InputError
from calcbook.methods._supply_specimens import RISING_MAIN, STATION
from calcbook.methods.surge.transient._devices.hunting import grown_swing
from tests.helpers import unmade, verdicts
from tests.transient.designs import AREA, JOUKOWSKY, judged, row, slam, smooth_line, warns
from tests.transient.moving_designs import PIPES, QUICK, anticipated, filling, reduced, station
from tests.transient.test_self_checks import BROKEN, REDUCED, gravity_main, shut


def test_one_stroke_time_moves_the_reducing_valves_of_a_pipeline():
    frozen, instant = (shut(gravity_main(REDUCED), 5, regulating_valves=law, **QUICK) for law in ("frozen", "instant"))
    quick, slow = (shut(gravity_main(REDUCED), 5, stroke_time=time, **QUICK) for time in (5, 600))
    below = [each["tables"]["pipes"][1]["pressure_max_checked"] for each in (instant, quick, slow, frozen)]
    assert below[1] == approx(below[0], abs=3) and below[1] + 30 < below[2] <= below[3]
    assert [run["regulators"] for run in quick["tables"]["runs"] if "regulators" in run] == []


def test_the_pressure_locked_in_counts_as_pressure_at_rest():
    found = judged(**reduced(stroke_time=300, rating="18 bar", surge_allowance=1.4))
    assert row(found, "pipes", "P2")["static_pressure"] == approx(213.5, abs=1.5)
    assert verdicts(found)["pressure_rating"] and not verdicts(found)["steady_rating"]


def test_a_valve_that_hunts_is_not_checked():
    def throttled(**valve):
        return judged(
            **reduced(closure=0, events="element,time,setting\nV,0,1\nV,5,0.3", duration=200, regulators=[valve])
        )

    hunting, calm = throttled(id="G", closing_time=30, sensor="C"), throttled(id="G", closing_time=100, band=50)
    assert warns(hunting, "hunt") and "hunting" in unmade(hunting)
    assert not warns(calm, "hunt") and "hunting" not in unmade(calm)


def test_a_valve_that_hunts_on_its_way_to_its_seat_is_warned_of():
    times = np.linspace(0, 60, 601)
    swing = np.sin(times) * (times < 50)
    growing, dying = (0.06 + 0.05 * swing * size for size in (times / 50, np.exp(-times / 20)))
    assert grown_swing(growing) == approx(0.05 * (42.4 + 45.6) / 50, rel=0.01) and grown_swing(dying) == 0
    assert grown_swing(np.full(601, 0.06)) == 0


def test_a_new_setting_is_an_event():
    found = judged(
        **reduced(closure=0, regulators="id,closing_time,set_pressure\nG,200,40", readings="element,time\nB,200")
    )
    assert found["tables"]["readings"][0]["head"] == approx(40, abs=0.1) and "event" not in unmade(found)


def test_an_event_overrules_a_regulator():
    found = judged(**reduced(valves="id,closure_time\nG,0", regulators="id,closing_time\nG,60", duration=3))
    assert "regulated" not in found["tables"] and row(found, "nodes", "A")["head_max"] > 230


def test_a_reducing_valve_that_is_fixed_open_passes_the_head_at_rest_backwards():
    network = {
        "calculation": "network",
        "nodes": "id,type,elevation,head,demand [l/s]\nR,reservoir,0,90\nA,,0\nB,,0\nC,,0,,5",
        "pipes": PIPES + "P1,R,A,500,100,0.02,1000\nP2,B,C,500,100,0.02,1000",
        "valves": "id,from,to,type,diameter [mm],set_pressure,status\nG,B,A,reducing,100,20,open",
    }
    assert row(judged(network=network, duration=1), "nodes", "C")["static_head"] == approx(90)


def test_the_pipe_that_fills_a_tank_bears_the_head_of_its_source():
    def at_rest(when_full):
        network = {
            "calculation": "network",
            "nodes": "id,type,elevation,head\nR,reservoir,148,150\nA,,20\nT,tank,10,12",
            "pipes": PIPES + "P1,R,A,3000,100,0.02,1000\nP2,A,T,300,100,0.02,1000",
            "tanks": f"node,max_level,diameter [m],when_full\nT,4,10,{when_full}",
        }
        return row(judged(network=network, duration=1), "pipes", "P2")["pressure_max_checked"]

    assert at_rest("shuts") == approx(140) and at_rest("spills") < 20


def test_the_tanks_of_a_pipeline_need_only_their_area():
    found = shut(gravity_main(BROKEN), 60, tank_area=1, float_closing_time=0.1, tank_freeboard=0.3, **QUICK)
    tank = row(found, "break_tanks", "Chamber")
    assert "float_valves" not in unmade(found) and verdicts(found)["float_overflow"]
    assert tank["pressure_before"] == approx(140 + tank["wave_speed"] * tank["velocity"] / 9.81, rel=0.02)


def test_a_float_valve_is_checked_with_its_outflow_stopped_whatever_the_event():
    found = judged(**filling(band=0.05), rating="15 bar")
    assert found["values"]["pressure_max"] == approx(102) and not verdicts(found)["pressure_rating"]
    assert found["values"]["pressure_max_checked"] == approx(188.6, abs=2) and "float_overflow" in unmade(found)


@pytest.mark.parametrize(("end", "more"), [({}, {}), ({"end_level": 140}, {"free_outlets": "node\nend"})])
def test_the_open_end_of_a_rising_main_drains_along_its_profile(end, more):
    main = {key: value for key, value in RISING_MAIN.items() if "end_level" not in key}
    main |= {"calculation": "pipeline", "pump_station": {"calculation": "pump-station", **STATION}, **end}
    found = judged(network=main, air_vessels="node,air_volume\nStation,2", **QUICK, **more)
    (leg,) = found["tables"]["outlet_legs"]
    assert leg["lip_level"] == end.get("end_level", 138) and leg["foot_level"] == approx(99)
    assert leg["air_volume"] > 0.1 and verdicts(found)["outlet_leg"]


def test_a_closure_below_a_regulator_is_estimated_from_its_own_head():
    found = judged(**reduced(stroke_time=10))
    assert row(found, "closures", "V")["level"] == approx(row(found, "nodes", "C")["head_initial"])


def test_an_outlet_above_the_water_drains_its_riser():
    found = judged(**station(free_outlets="node\nB", air_vessels="node,air_volume\nA,2"))
    assert warns(found, "of air enters the pipe") and row(found, "outlet_legs", "B")["level_min"] < 55


def test_the_drained_leg_has_no_vacuum():
    design = station(air_vessels="node,air_volume\nA,20", free_outlets="node\nB")
    design["network"]["nodes"] = design["network"]["nodes"].replace("B,reservoir,0", "B,reservoir,62")
    found = judged(**design)
    leg, top = row(found, "outlet_legs", "B"), found["tables"]["envelope"][-1]
    assert leg["air_volume"] / (62 - leg["level_min"]) == approx(0.1257 * 2000 / 62, rel=0.01)
    assert top["head_min"] == approx(62) and leg["level_min"] < 61.5


def test_a_trigger_says_when_it_fired_or_that_it_never_did():
    triggers = (
        "id,sensor,when,pressure,delay,element,setting,time\nHigh,N,above,200,0.5,V,1,0\nHigher,N,above,300,0,V,1,0"
    )
    found = judged(**slam(triggers=triggers, readings="element,time\nN,1"))
    assert [row(found, "triggers", name).get("fired_at") for name in ("High", "Higher")] == [approx(0.6), None]
    assert warns(found, "Higher never fires") and found["tables"]["readings"][0]["head"] == approx(120, abs=0.5)
    assert [each["rows"] for each in found["not_checked"] if each["key"] == "trigger_action"] == [["Higher"]]


def test_a_burst_valve_is_estimated_for_the_flow_that_fires_it():
    trigger = f"id,sensor,when,flow [m3/s],element,setting,time,must_fire\nBurst,P,above,{2 * AREA},V,0,1,no"
    found = judged(**slam(triggers=trigger))
    assert row(found, "triggers", "Burst")["slam_estimate"] == approx(2 * JOUKOWSKY)
    assert verdicts(found)["trigger_quiet"] and "trigger_action" not in unmade(found)


def test_a_trigger_opens_a_closed_valve_and_stops_a_demand():
    network = smooth_line()
    network["nodes"] = (
        network["nodes"].replace("head", "head,demand [l/s]").replace("N,junction,0,", "N,junction,0,,20")
    )
    network["valves"] = network["valves"].replace("coefficient", "coefficient,status") + "\nW,N,O,0.4,2354.4,closed"
    triggers = "id,sensor,when,flow [l/s],element,setting,time\nWaste,V,below,10,W,1,0\nTap,V,below,10,N,0,0"
    found = judged(**slam(triggers=triggers, readings="element,time\nP,200\nW,200") | {"network": network})
    assert [each["flow"] for each in found["tables"]["readings"]] == approx([0.1257, 0.1257], rel=0.005)
    assert not warns(found, "is the same from before")


def test_a_trigger_on_a_level_cuts_the_power():
    tanks, triggers = "node,area\nA,5", "id,sensor,when,level,element,action\nHigh,A,above,76,U,power-fails"
    found = judged(**station("stays", surge_tanks=tanks, triggers=triggers, events="element,time,rise\nB,0,0\nB,1,10"))
    assert row(found, "triggers", "High")["fired_at"] < row(found, "pumps", "U")["reversal_time"]


def test_a_normal_stop_closes_the_valve_first_and_is_no_power_failure():
    found = judged(**station("stays", "no", pump_valves="id,pump,closing_time,stop_time\nV,U,120,2"))
    assert row(found, "pump_valves", "V")["closes_at"] == approx(2)
    assert 0 < row(found, "pumps", "U")["reversal_time"] - (2 + 0.95 * 120) < 3  # the pump takes 2 s to run down
    assert "power_failure" in unmade(found) and "event" not in unmade(found)


def test_a_pump_starts_against_its_shut_valve():
    design = station("stays", pump_valves="id,pump,closing_time\nV,U,60", events="element,time,setting\nU,0,0\nU,10,1")
    found = judged(**design, readings="element,type,time\nV,link,9\nV,link,120")
    assert row(found, "pump_valves", "V")["opens_at"] == approx(9.5, abs=0.06)
    assert [each["flow"] for each in found["tables"]["readings"]] == approx(
        [0, row(found, "pumps", "U")["duty_flow"]], abs=1e-3
    )


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"air_vessels": "node,air_volume\nA,2"}, "still swings"),
        ({"air_valves": "node,intake_diameter\nA,100", "delay": 4}, "may be open"),
    ],
)
def test_a_restart_at_a_bad_moment_is_warned_of(more, words):
    restarts = [{"pump": "U", "delay": more.get("delay", 20), "ramp_time": 5}]
    others = {key: value for key, value in more.items() if key != "delay"}
    assert warns(judged(**station(restarts=restarts, **others)), words)
    assert not warns(judged(**station(restarts="pump,delay,ramp_time\nU,20,5")), words)


@pytest.mark.parametrize(
    "restart",
    [
        {"restarts": "pump,delay,ramp_time\nU,20,5"},
        {"triggers": "id,sensor,when,speed [%],element,action,time\nBack,U,below,-50,U,restart,5"},
    ],
)
def test_a_restart_into_reverse_rotation_fails(restart):
    assert not verdicts(judged(**station(check_valve="no", **restart)))["restart_rotation"]


def test_a_restart_is_tried_all_through_the_swing_of_a_vessel():
    def restarted(delay):
        return judged(**station(air_vessels="node,air_volume\nA,4", restarts=f"pump,delay,ramp_time\nU,{delay},1"))

    worst = max(restarted(delay)["values"]["pressure_max"] for delay in (15, 25, 35))
    early = restarted(2)
    assert early["values"]["pressure_max"] < 0.8 * worst and verdicts(early)["restart_rotation"]
    assert early["values"]["pressure_max_checked"] == approx(worst, rel=0.05)


def test_the_head_of_a_pump_against_its_shut_valve_is_not_passed_in_silence():
    start = {"pump_valves": "id,pump,closing_time\nV,U,60", "events": "element,time,setting\nU,0,0\nU,10,1"}
    found = verdicts(judged(**station("stays", **start, rating="9 bar")))
    assert found["pressure_rating"] and not found["pump_valve_pressure"]


@pytest.mark.parametrize(
    ("when_full", "inputs", "is_covered"),
    [
        ("shuts", {}, False),
        ("spills", {}, True),
        ("shuts", {"float_valves": "id\nF"}, True),
        ("shuts", {"valves": "id,closure_time\nF,30"}, True),
    ],
)
def test_a_tank_of_a_network_whose_inlet_never_shuts_is_not_checked(when_full, inputs, is_covered):
    network = filling()["network"]
    network["nodes"] = network["nodes"].replace("T,reservoir", "T,tank")
    network["tanks"] = f"node,max_level,diameter,when_full\nT,3,1.2,{when_full}"
    assert ("tank_inlets" not in unmade(judged(network=network, **QUICK, **inputs))) == is_covered


def test_an_anticipator_that_closes_too_soon_may_chatter():
    assert warns(judged(**anticipated(closing_time=0.5, open_time=0)), "may chatter")
    assert not warns(judged(**anticipated(0.02, diameter=0.08, closing_time=60)), "may chatter")


def test_the_high_setting_of_an_anticipator_opens_it_too():
    valve = {
        "node": "N",
        "diameter": 0.1,
        "low_pressure": 5,
        "high_pressure": 130,
        "opening_time": 0,
        "closing_time": 30,
    }
    found = judged(**slam(anticipators=[valve], readings="element,time\nN,1"))
    assert found["tables"]["readings"][0]["head"] < 120 + JOUKOWSKY / 4


TRIGGER = {"id": "T", "sensor": "N", "when": "above", "pressure": 200, "element": "V", "setting": 1, "time": 1}


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (slam(triggers=[TRIGGER | {"pressure": 100}]), "already past its threshold"),
        (slam(triggers=[TRIGGER | {"flow": 1}]), "exactly one threshold"),
        (slam(triggers=[TRIGGER | {"sensor": "X"}]), "no node"),
        (slam(triggers=[TRIGGER | {"element": "P"}]), "cannot be moved"),
        (slam(triggers=[TRIGGER | {"reset_pressure": 210}]), "does not suit"),
        (slam(triggers=[TRIGGER | {"action": "restart"}]), "not among the pumps"),
        (slam(triggers=[TRIGGER], trigger_laws="trigger,time,setting\nT,1,1"), "does not use"),
        (slam(regulators="id,closing_time\nX,10"), "no valve"),
        (reduced(closure=0, regulators="id,closing_time\nV,10"), "has no setting"),
        (reduced(regulators="id,closing_time,controller\nG,10,pid"), "half described"),
        (reduced(regulators="id,closing_time,set_flow\nG,10,5"), "does not suit"),
        (reduced(regulators="id,closing_time,duty\nG,10,tank-inlet"), "whose level moves"),
        (reduced(float_valves="id,area\nG,1"), "does not discharge"),
        (filling(shut_level=-1), "would be shut"),
        (filling(floor_level=1), "not below its water"),
        (slam(free_outlets="node\nR"), "not the outlet"),
        (anticipated(low_pressure=160), "would open at the steady"),
        (anticipated(closing_pressure=90), "would close before"),
        (station(pump_valves="id,pump,closing_time\nV,U,5", valves="id,closure_time\nV,5"), "two ways"),
    ],
)
def test_what_has_no_meaning_is_refused(design, words):
    with pytest.raises(InputError, match=words):
        judged(**design)
