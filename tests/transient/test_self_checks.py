"""A transient with its defaults finds the surges that one careless run would miss."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
from pytest import approx

from benchmarks import surge_defaults
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.document import calculation_document
from calcbook.core.run import Run
from calcbook.methods.surge.transient import _self_checks
from tests.helpers import advice, calculated, unmade, verdicts
from tests.transient.designs import JOUKOWSKY, G, judged, lost_supply, row, slam, smooth_line, warns


def rising_main(nodes, pipes, pump):
    return {
        "calculation": "network",
        "nodes": f"id,type,elevation [m],head [m]\nFlange,junction,0,\n{nodes}",
        "pipes": f"id,from,to,length [m],diameter [mm],friction_factor,wave_speed [m/s]\n{pipes}",
        "pumps": f"id,from,to,rated_flow [l/s],rated_head [m]\nPump,Sump,Flange,{pump}",
    }


STATION = {
    "network": rising_main(
        "Sump,reservoir,0,2\nVessel,junction,0,\nTank,reservoir,40,90",
        "Station,Flange,Vessel,10,300,0.018,1200\nMain,Vessel,Tank,8000,400,0.018,1100", "130,108",
    ),
    "rating": "16 bar",
    "pumps": "id,rated_speed [rpm],inertia [kg·m2]\nPump,1480,5",
    "check_valves": "link,reverse_velocity [m/s]\nPump,0.6",
    "air_vessels": "node,air_volume [m3],volume [m3],inflow_resistance [s2/m5]\nVessel,5,12,2000",
}  # fmt: skip
TRIP = {
    "network": rising_main(
        "Sump,reservoir,0,0\nKnee,junction,18,\nTank,reservoir,30,35",
        "Lower,Flange,Knee,1100,250,0.018,1100\nUpper,Knee,Tank,1650,250,0.018,1100", "60,50.1",
    ),
    "pumps": "id,rated_speed [rpm],inertia [kg·m2]\nPump,1480,0.6",
}  # fmt: skip


def gravity_main(profile, **inputs):
    return {
        "calculation": "pipeline", "flow": "20 l/s", "source_level": 500, "roughness": "0.05 mm",
        "profile": f"id,chainage [m],level [m],pipe,outlet_pressure [bar],tank_level [m]\n{profile}",
        "catalogue": "pe100", **inputs,
    }  # fmt: skip


PLAIN = "A,0,470,PE100 200 PN10\nB,1500,440\nC,3000,408"
REDUCED = "A,0,497,PE100 160 PN16\nReducer,1500,390,,2\nC,3000,310"
BROKEN = "A,0,497,PE100 160 PN16\nChamber,1500,360,,,362\nC,3000,260"


def shut(network, seconds=10, **inputs):
    return judged(**{"network": network, "valves": f"id,closure_time [s]\noutlet,{seconds}", **inputs})


@pytest.mark.parametrize("time_step", [None, 0.04])
def test_a_slam_in_the_station_pipe_is_found_even_if_the_typed_step_hides_it(time_step):
    found = judged(**STATION, time_step=time_step)
    # A separate calculation by characteristics of that pipe alone, against a fixed head, gives 243 m.
    assert row(found, "pipes", "Station")["pressure_max_checked"] == approx(243, rel=0.04)
    assert verdicts(found)["pressure_rating"] is False
    assert time_step is None or (found["values"]["time_step_used"] == time_step and "grid" in unmade(found))


def test_a_check_valve_that_shuts_at_once_passes():
    found = judged(**STATION | {"check_valves": "link,reverse_velocity\nPump,0"})
    assert all(verdicts(found).values()) and unmade(found) == {}


def test_where_no_grid_is_affordable_the_slam_estimate_is_checked(monkeypatch):
    monkeypatch.setattr(_self_checks, "BUDGET", 0)
    found = judged(**STATION, time_step=0.04)
    assert verdicts(found)["pressure_rating"] is False and {"grid", "short_pipes"} <= set(unmade(found))
    pipe, (valve,) = row(found, "pipes", "Station"), found["tables"]["check_valves"]
    assert pipe["pressure_max_checked"] - pipe["pressure_max"] == approx(valve["slam_estimate"], rel=0.01)


def test_a_run_with_no_duration_finds_the_peak_that_a_short_one_fails_for_missing():
    short, whole, long = (judged(**TRIP, rating="10 bar", duration=each) for each in (12.5, None, 60))
    assert whole["values"]["pressure_max"] == approx(long["values"]["pressure_max"], rel=0.01)
    assert short["values"]["pressure_max"] < 0.75 * whole["values"]["pressure_max"]
    assert [verdicts(each)["duration"] for each in (short, whole, long)] == [False, True, True]
    assert verdicts(short)["pressure_rating"] is False
    assert verdicts(judged(**TRIP, duration=short["values"]["duration_needed"]))["duration"]


def test_a_swing_that_never_stops_growing_fails_every_check():
    found = judged(
        network=smooth_line(head=1000, velocity=0.001), time_step=0.25, oscillations="element,period,rise\nR,4,0.1",
        rating="300 bar",
    )  # fmt: skip
    assert [verdicts(found)[key] for key in ("duration", "pressure_rating", "least_pressure")] == [False] * 3


def test_a_run_with_no_duration_reaches_its_readings():
    found = judged(**slam(readings="element,time\nN,201"))
    assert found["tables"]["readings"][0]["head"] == approx(120 + JOUKOWSKY, rel=0.01)


def test_a_grid_that_does_not_hold_is_never_the_all_clear():
    dip = {"network": smooth_line(), "events": "element,time,setting\nV,0,1\nV,0.5,0.7\nV,1,1", "rating": "30 bar"}
    coarse, automatic, unchecked = judged(**dip, time_step=1), judged(**dip), judged(**dip, grid_check="no")
    assert coarse["values"]["time_step_used"] == 1 and list(unmade(coarse)) == list(unmade(unchecked)) == ["grid"]
    assert unmade(automatic) == {} and [c["numerical"] for c in automatic["checks"] if c["key"] == "grid"] == [True]


def test_an_automatic_step_is_halved_until_the_extremes_hold():
    found = judged(**lost_supply(0.05, friction=0.3, time_step=None, grid_tolerance=1e-9))
    steps = [each["time_step"] for each in found["tables"]["runs"]]
    assert max(steps) / min(steps) == approx(_self_checks.FINEST) and "grid" in unmade(found)
    assert found["values"]["time_step_used"] == approx(2 * min(steps))


def test_the_pulse_after_a_collapse_is_checked_on_the_worst_of_several_runs():
    # One vapour cavity in a pipe without friction has an exact peak of about 189 m. Free gas hides it in one run.
    ideal = lost_supply(0.5008 * 3.1416 * 0.4**2 / 4, head=40, time_step=None, duration=6.3)
    weak, strong = (judged(**ideal, rating=rating) for rating in ("16 bar", "25 bar"))
    assert weak["values"]["pressure_max"] < 100 and weak["values"]["pressure_max_checked"] == approx(189, rel=0.05)
    assert weak["values"]["pressure_spread"] > 80 and warns(weak, "has a spread from")
    assert [verdicts(each)["pressure_rating"] for each in (weak, strong)] == [False, True]


def test_the_greatest_pressure_comes_from_the_highest_level_and_the_least_from_the_lowest():
    both = shut(gravity_main(PLAIN, lowest_source_level=475))
    high, low = shut(gravity_main(PLAIN)), shut(gravity_main(PLAIN, source_level=475))
    assert both["values"]["pressure_max"] == approx(high["values"]["pressure_max"], rel=1e-3)
    assert both["values"]["pressure_min"] == approx(low["values"]["pressure_min"], rel=1e-3)
    assert [verdicts(each)["pressure_rating"] for each in (both, low)] == [False, True]


def test_a_tank_of_a_network_is_checked_full_and_empty():
    network = smooth_line() | {"tanks": "node,min_level,max_level,diameter [m]\nR,100,140,10"}
    network["nodes"] = network["nodes"].replace("R,reservoir", "R,tank")
    values = judged(**slam() | {"network": network})["values"]
    assert values["pressure_max"] == approx(120 + JOUKOWSKY, rel=1e-3)
    assert values["pressure_max_checked"] == approx(140 + JOUKOWSKY * (140 / 120) ** 0.5, rel=1e-3)
    assert values["pressure_min_checked"] == approx(100 - JOUKOWSKY * (100 / 120) ** 0.5, abs=0.1)


def test_a_reducing_valve_is_checked_frozen_and_instant():
    both, frozen, instant = (
        shut(gravity_main(REDUCED), 5, regulating_valves=law) for law in (None, "frozen", "instant")
    )
    above, below = both["tables"]["pipes"]
    assert above["pressure_max"] == frozen["tables"]["pipes"][0]["pressure_max"] < 0.85 * above["pressure_max_checked"]
    assert above["pressure_max_checked"] == approx(instant["tables"]["pipes"][0]["pressure_max"], rel=0.01)
    assert below["pressure_max_checked"] == approx(frozen["tables"]["pipes"][1]["pressure_max"], rel=0.01)


def test_the_reach_above_a_tank_has_its_static_pressure_and_is_unchecked_until_its_valve_shuts():
    found = shut(gravity_main(BROKEN))
    assert found["tables"]["pipes"][0]["pressure_max"] == approx(500 - 360) and "float_valves" in unmade(found)
    closed = shut(gravity_main(BROKEN), valves="id,closure_time [s]\noutlet,10\nChamber,10")
    assert closed["tables"]["pipes"][0]["pressure_max"] > 150 and "float_valves" not in unmade(closed)


def test_a_full_tank_still_gives_water():
    def trip(level):
        network = {
            "calculation": "network", "friction_law": "hazen-williams", "default_wave_speed": 1000,
            "nodes": f"id,type,elevation,head,demand\nR,reservoir,0,2\nA,,0\nB,,0,,15\nT,tank,50,{level}",
            "pipes": "id,from,to,length,diameter,hazen_williams_coefficient\nP1,A,B,1500,200,120\nP2,B,T,300,250,120",
            "pumps": "id,from,to,rated_flow,rated_head\nPU,R,A,15,55", "tanks": "node,max_level,diameter\nT,4,15",
        }  # fmt: skip
        return judged(network=network, rating="8 bar", pumps="id,rated_speed,inertia\nPU,2900,0.05")

    full, nearly = trip(54), trip(53.99)
    assert full["values"]["pressure_max"] == approx(nearly["values"]["pressure_max"], rel=0.03)
    assert verdicts(full)["pressure_rating"] is False


def test_the_results_do_not_depend_on_the_executor():
    project = specimen_project("transient", TRIP)
    with ThreadPoolExecutor(1) as one:
        found = [Run(project, executor=each, trusted=True).results().calculations[SPECIMEN_TAB] for each in (one, None)]
    assert calculation_document(found[0]) == calculation_document(found[1])


def test_the_cure_that_is_advised_passes():
    found = calculated("transient", **TRIP, time_step=0.05)
    (cure,) = next(check["cures"] for check in found["checks"] if check["key"] == "least_pressure")
    assert "Add an air vessel at Flange" in advice(found, "least_pressure")
    cured = judged(**TRIP, time_step=0.05, air_vessels=[{"node": "Flange", "air_volume": cure["value"]}])
    assert verdicts(cured)["least_pressure"]


@pytest.mark.parametrize("seed", [1001, 1002, 1011, 1017, 1021])
def test_the_defaults_hold_against_a_finer_and_longer_run(seed):
    assert surge_defaults.outcome(seed)["verdict"] in ("within", "above")


@pytest.mark.parametrize("seed", range(4))
def test_a_later_event_never_changes_an_earlier_result(seed):
    random = Random(seed)
    closure, network = random.uniform(5, 20), dict(TRIP["network"])
    network["nodes"] += "\nEnd,junction,30,"
    network["pipes"] = network["pipes"].replace("Knee,Tank", "Knee,End")
    network["valves"] = f"id,from,to,diameter [mm],loss_coefficient\nV,End,Tank,250,{random.uniform(20, 100)}"
    later = closure + random.uniform(1, 10)
    first = {
        "network": network, "valves": [{"id": "V", "closure_time": closure, "final_setting": 0.3}],
        "readings": [{"element": "Flange", "time": random.uniform(0, later)} for _ in range(5)],
    }  # fmt: skip
    trip = [{"id": "Pump", "trip_time": later, "rated_speed": 155, "inertia": random.uniform(0.5, 5)}]
    alone, followed = (
        [r["head"] for r in judged(**first, **more)["tables"]["readings"]] for more in ({}, {"pumps": trip})
    )
    assert followed == approx(alone, abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_no_greatest_pressure_lies_below_the_static_one(seed):
    random = Random(seed)
    network = gravity_main(random.choice((PLAIN, REDUCED, BROKEN)), lowest_source_level=random.uniform(497.5, 500))
    throttling = [{"id": "outlet", "closure_time": random.uniform(20, 100), "final_setting": random.uniform(0, 0.9)}]
    found = judged(network=network, valves=throttling, time_step=0.2)
    line = calculated("pipeline", **{key: each for key, each in network.items() if key != "calculation"})
    weight = found["values"]["density"] * G
    for pipe, segment in zip(found["tables"]["pipes"], line["tables"]["profile"], strict=False):
        assert weight * pipe["pressure_max"] >= segment["static_pressure"] * (1 - 1e-6)
