"""The network at rest, at its lowest levels and at other hours, against heads that are worked out here."""

import pytest

from tests.checks.network import BAR, LOSS, TANK, WEIGHT, cycling, lift, pipe, reservoir, sucking, tower, village
from tests.helpers import advice, calculated, project_calculated, refusal, unmade, verdicts

PUMP = {"id": "U", "from": "W", "to": "A", "rated_flow": 0.01, "rated_head": 60}  # 80 m with no flow
TANK_NODE = {"id": "T", "type": "tank", "elevation": 40, "head": 42}
SIZE = {"node": "T", "max_level": 4, "diameter": 10}


def junction(name, elevation=0, demand=None):
    return {"id": name, "elevation": elevation, "demand": demand}


def valve(name, start, end, **more):
    return {"id": name, "from": start, "to": end, "diameter": 0.1, **more}


def at_rest(table, nodes, pipes, **more):
    network = calculated("network", nodes=nodes, pipes=pipes, default_rating=16 * BAR, **more)
    return {row["id"]: row.get("rest_pressure") for row in network["tables"][table]}


def test_a_rating_that_holds_with_the_demand_fails_with_the_taps_shut():
    network = calculated("network", **village(main={"rating": 5 * BAR}))
    assert network["tables"]["pipes"][0]["pressure"] == pytest.approx((60 - LOSS) * WEIGHT, rel=1e-4)
    assert advice(network, "pressure_rating") == "Pipe P needs a rating of at least 5.886\xa0bar(g)."


def test_a_pipe_is_held_to_some_pressure_or_is_not_checked():
    assert unmade(calculated("network", **village())) == {"pressure_rating": ["rating"]}
    assert unmade(calculated("network", **village(max_pressure=70))) == {}
    half_rated = village(main={"rating": 10 * BAR})
    half_rated["pipes"].append(pipe("Q", "R", "A"))
    assert unmade(calculated("network", **half_rated)) == {"pressure_rating": ["rating"]}


def test_a_reducing_valve_holds_its_setting_and_a_booster_adds_its_shut_off_head():
    nodes = [reservoir("R", 100), junction("H"), junction("L"), junction("W", -5), junction("A", 10, 0.005)]
    pipes = [pipe("P", "R", "H"), pipe("Q", "L", "W")]
    valves = [valve("V", "H", "L", type="reducing", set_pressure=30)]
    found = at_rest("nodes", nodes, pipes, valves=valves, pumps=[PUMP])
    assert found == pytest.approx({"R": 1, "H": 100, "L": 30, "W": 35, "A": 30 + 80 - 10}, abs=0.01)


def test_an_outlet_valve_is_shut_but_not_the_pipe_after_it():
    nodes = [reservoir("R", 100), junction("A"), junction("B"), junction("C"), junction("D"), reservoir("Out", 5)]
    pipes = [pipe("P", "R", "A"), pipe("Q", "B", "C"), pipe("Tail", "D", "Out", length=1)]
    valves = [valve("V", "A", "B", loss_coefficient=2), valve("X", "C", "D", loss_coefficient=2)]
    found = at_rest("pipes", nodes, pipes, valves=valves)
    assert found == pytest.approx({"P": 100, "Q": 100, "Tail": 5.05}, abs=0.01)


@pytest.mark.parametrize(("when_full", "head"), [("shuts", 60), ("spills", 4)])
def test_the_static_head_stands_before_a_float_valve(when_full, head):
    nodes, tanks = [reservoir("R", 100), TANK_NODE], [SIZE | {"when_full": when_full}]
    assert at_rest("pipes", nodes, [pipe("P", "R", "T")], tanks=tanks)["P"] == pytest.approx(head)
    assert at_rest("nodes", nodes, [pipe("P", "R", "T")], tanks=tanks)["T"] == pytest.approx(head)


def test_a_pump_reaches_its_shut_off_head_unless_a_control_stops_it():
    design = ([reservoir("W", 2), junction("A"), TANK_NODE], [pipe("P", "A", "T")])
    assert at_rest("nodes", *design, pumps=[PUMP], tanks=[SIZE])["A"] == pytest.approx(82, abs=0.01)
    controls = "link,status,when,node,level [m]\nU,closed,above,T,3.9\nU,open,below,T,1"
    off = PUMP | {"status": "closed"}
    duty = 44 + (82 - 44) * LOSS / (LOSS + 20)  # the parabolas of pump and pipe meet
    found = at_rest("nodes", *design, pumps=[off], tanks=[SIZE], controls=controls)
    assert found["A"] == pytest.approx(duty, abs=0.01)
    assert at_rest("nodes", *design, pumps=[off], tanks=[SIZE])["A"] == pytest.approx(44)


def test_closed_pipes_part_two_zones_and_fill_a_dead_one():
    nodes = [reservoir("High", 100), junction("A", 50, 0.001), junction("B", 10, 0.001), reservoir("Low", 40)]
    nodes += [junction("C", 5), junction("D", -10)]
    pipes = [pipe("P", "High", "A"), pipe("Border", "A", "B", status="closed"), pipe("Q", "Low", "B")]
    pipes += [pipe("Gate", "B", "C", status="closed"), pipe("Dead", "C", "D")]
    assert at_rest("pipes", nodes, pipes) == pytest.approx({"P": 50, "Border": 90, "Q": 30, "Gate": 35, "Dead": 50})


def test_a_pump_of_constant_power_leaves_the_rating_not_checked():
    network = calculated(
        "network", nodes=[reservoir("W", 2), junction("A"), junction("B", 0, 0.01)], pipes=[pipe("P", "A", "B")],
        pumps=[{"id": "U", "from": "W", "to": "A", "power": 4000}], default_rating=16 * BAR,
    )  # fmt: skip
    assert list(unmade(network)) == ["pressure_rating"]


def test_a_consumer_is_checked_with_the_tank_at_its_lowest():
    design = {key: value for key, value in tower(0.001).items() if key != "calculation"}
    assert not verdicts(calculated("network", **design, min_pressure=30.6))["least_pressure"]
    assert verdicts(calculated("network", **design, min_pressure=30.4))["least_pressure"]


def test_a_consumer_that_draws_nothing_at_time_zero_is_still_checked():
    design = village(node={"pattern": "Day", "elevation": 55}, patterns="pattern,factor\nDay,0\nDay,1", min_pressure=20)
    assert not verdicts(calculated("network", **design))["least_pressure"]


def test_patterns_that_no_sheet_follows_are_not_checked():
    design = village(node={"pattern": "Day"}, patterns="pattern,factor\nDay,0.3\nDay,1.8", max_pressure=70)
    alone = calculated("network", **design)
    assert list(unmade(alone)) == ["other_hours"]
    assert "factor 0.3, and its maximum is 1.8" in alone["warnings"][0]
    sheets = {"Net": {"calculation": "network", **design}, "Day": {"calculation": "tank-levels", "network": "Net"}}
    followed = project_calculated(sheets)["Net"]
    assert (unmade(followed), followed["warnings"]) == ({}, [])


def test_levels_that_contradict_each_other_are_refused():
    assert "outside its lowest and highest" in refusal("network", **village(source={"max_head": 5}))
    assert "has no max_head" in refusal("network", **village(node={"max_head": 5}))


def test_a_tank_that_is_still_falling_does_not_pass():
    day = calculated("tank-levels", network=tower(0.0005), time_step=1800)
    (tank,) = day["tables"]["tanks"]
    assert tank["level_min"] == pytest.approx(2 - 43.2 / TANK, abs=1e-4)
    assert not verdicts(day)["emptying"]
    assert f"after {1.5 * TANK / 0.0005 / 3600:.2f}" in advice(day, "emptying")


@pytest.mark.parametrize(("demand", "check"), [(5e-6, "emptying"), (-5e-6, "overflow")])
def test_a_drift_that_outlasts_the_run_is_unfinished(demand, check):
    day = calculated("tank-levels", network=tower(demand), time_step=3600)
    assert [key for key in ("emptying", "overflow") if not verdicts(day)[key]] == [check]
    assert "0.006\xa0m a day" in advice(day, check)


def test_a_peak_after_the_period_is_checked():
    design = village(node={"pattern": "Day"}, patterns="pattern,factor\nDay,0.3\nDay,0.3\nDay,0.3\nDay,1.5")
    day = calculated("tank-levels", network={"calculation": "network", **design}, duration="2 h", min_pressure=30)
    assert day["values"]["pressure_min"] == pytest.approx(60 - 0.09 * LOSS, abs=0.001)
    assert not verdicts(day)["least_pressure"]


def test_a_daily_timetable_repeats_after_the_period():
    network = tower(0.005, controls="link,status,when,time [h]\nV,closed,time,12\nV,open,time,24")
    network["nodes"].append(reservoir("R", 45))
    network["valves"] = [valve("V", "R", "A", loss_coefficient=5)]
    network["tanks"][0] |= {"diameter": 20, "max_level": 6}
    day = calculated("tank-levels", network=network, time_step=1800)
    assert day["values"]["checked_duration"] > 2 * 86400
    assert all(verdicts(day).values())
    assert day["tables"]["tanks"][0]["checked_max"] < 4.9


def test_an_imposed_inflow_that_fills_a_tank_after_the_period_fails_even_with_a_float_valve():
    network = tower(-0.001, tanks=[{"node": "T", "max_level": 4, "diameter": 10}])
    day = calculated("tank-levels", network=network, time_step=1800, float_valves="yes")
    assert [key for key, passed in verdicts(day).items() if not passed] == ["overflow"]
    assert "no float valve can stop it" in advice(day, "overflow")


def test_a_tank_without_a_size_is_taken_down_to_its_floor():
    design = {key: value for key, value in tower(0.001).items() if key not in ("calculation", "tanks")}
    assert not verdicts(calculated("network", **design, min_pressure=30.1))["least_pressure"]
    assert verdicts(calculated("network", **design, min_pressure=29.9))["least_pressure"]


def test_a_suction_lift_needs_the_npsh():
    assert unmade(calculated("network", **sucking(5))) == {"npsh": ["npsh_required"]}
    assert unmade(calculated("network", **sucking(-2))) == {}


@pytest.mark.parametrize(("last_flow", "expected"), [(8, ["on_curve"]), (30, [])])
def test_a_pump_beyond_its_curve_is_not_checked(last_flow, expected):
    design = lift(10) | {"pumps": "id,from,to,curve\nU,W,A,K", "max_pressure": 100}
    design["curves"] = f"curve,flow [l/s],head [m]\nK,0,60\nK,{last_flow},50"
    assert list(unmade(calculated("network", **design))) == expected
    assert list(unmade(calculated("tank-levels", network={"calculation": "network", **design}))) == expected


def test_a_multiplier_of_zero_is_warned_of():
    assert "every demand is 0" in calculated("network", **village(demand_multiplier=0))["warnings"][0]


def test_a_long_table_is_checked_once_the_limit_is_typed():
    design = village(0.001)
    design["nodes"] += [junction(f"J{count}") for count in range(201)]
    design["pipes"] += [pipe(f"P{count}", "A", f"J{count}") for count in range(201)]
    assert all(verdicts(calculated("network", **design)).values())
    limited = verdicts(calculated("network", **design, max_pressure=59, max_velocity=0.1, min_velocity=0.05))
    failed = [key for key, passed in limited.items() if not passed]
    assert failed == ["greatest_pressure", "greatest_velocity", "least_velocity"]


@pytest.mark.parametrize(("lowest", "holds"), [(49, True), (43, False)])
def test_a_tank_must_last_with_its_source_at_the_lowest(lowest, holds):
    """The supply of 5 l/s loses 4.1 m, and the tank's lowest level is 40.5 m."""
    network = tower(0.005)
    network["nodes"].append(reservoir("R", 50, elevation=40, min_head=lowest))
    network["pipes"].append(pipe("Q", "R", "T"))
    day = calculated("tank-levels", network=network, time_step=1800)
    assert verdicts(day)["emptying"] == holds
    assert day["tables"]["tanks"][0]["level_min"] == pytest.approx(2)


def test_a_failed_supply_does_not_hide_a_tank_that_empties_later():
    network = tower(0.001, main={"friction_factor": 0.02, "diameter": 0.02})
    day = calculated("tank-levels", network=network, duration="1 h", time_step=1800)
    assert f"after {1.5 * TANK / 0.001 / 3600:.1f}" in advice(day, "emptying")


@pytest.mark.parametrize(("band", "expected"), [(0.02, {"starts": ["max_starts"]}), (1, {})])
def test_a_pump_that_starts_very_often_needs_its_limit(band, expected):
    day = calculated("tank-levels", network=cycling(band), after_period="ends")
    assert unmade(day) == expected


def test_a_short_event_does_not_stand_for_the_peak_hour():
    design = village(node={"pattern": "Day"}, patterns="pattern,factor\nDay,0.3\nDay,0.3\nDay,1.5", max_pressure=70)
    period = {"calculation": "tank-levels", "network": "Net", "duration": "1 h"}
    sheets = {"Net": {"calculation": "network", **design}, "Fire": period | {"after_period": "ends"}}
    assert list(unmade(project_calculated(sheets)["Fire"])) == ["other_hours"]
    assert unmade(project_calculated(sheets | {"Day": period})["Fire"]) == {}
    assert unmade(project_calculated(sheets | {"Fire": sheets["Fire"] | {"duration": "3 h"}})["Fire"]) == {}


@pytest.mark.parametrize(
    ("material", "wall", "is_doubted"),
    [("pe100", 10.0, False), ("pe100", 6.6, True), ("pvc", 2.7, True), ("steel", 2.7, False), ("concrete", 2.7, False)],
)
def test_a_rating_that_the_wall_cannot_have_is_not_checked(material, wall, is_doubted):
    """Pipe of 110 mm: in PE100, a wall of 10 mm is PN16 and one of 6.6 mm is PN10."""
    main = {"material": material, "wall_thickness": wall / 1000, "diameter": (110 - 2 * wall) / 1000}
    network = calculated("network", **village(main=main), default_rating=16 * BAR)
    assert ("pressure_rating" in unmade(network)) == is_doubted
