"""Bladder vessels, air valves, check valves, creep and forces on the sheet, and in the sheets that rest on it."""

import pytest
from pytest import approx

from calcbook.core.described import described_project
from calcbook.core.document import calculation_document
from calcbook.core.registry import find_kind
from calcbook.core.run import Run
from calcbook.methods._supply_specimens import BLOCKS, CLOSURE, LINKED_MAIN, RISING_MAIN, STATION
from calcbook.methods.studies._specimen import BLADDER
from tests.helpers import advice, calculated, project_calculated, refusal, unmade, verdicts
from tests.transient.designs import AREA, G, judged, lost_supply, row, slam, smooth_line, warns
from tests.transient.moving_designs import station

MAIN = find_kind("transient").specimens[1]["network"]
TRIP = {
    "network": MAIN, "duration": 30, "time_step": 0.05, "grid_check": "no",
    "pumps": "id,rated_speed [rpm]\nFirst,1480\nSecond,1480",
}  # fmt: skip
QUICK = {"time_step": 0.1, "grid_check": "no", "load_cases": "typed"}
HILLY = """id,chainage [m],level [m],pipe
    Station,0,99,{pipe}
    Knoll,300,120
    Dip,500,110
    Hill,800,135
    Foot,900,130
    Tank,1000,138"""


def rising_main(pipe="DI 250 C40", **surge):
    return {
        "Main": {"calculation": "pipeline", **RISING_MAIN, "profile": HILLY.format(pipe=pipe), "pump_station": "Pumps"},
        "Pumps": {"calculation": "pump-station", **STATION},
        "Surge": {"calculation": "transient", "network": "Main", **QUICK, **surge},
    }


def adopted(calculation):
    return [str(each.statement.message()) for each in calculation.adopted if each.statement.can_be_said(0)]


@pytest.mark.parametrize(
    ("vessel", "words"),
    [
        ("N,,,5", "has no air"),
        ("N,2,25,5", "both a volume of air and a precharge"),
        ("N,,25,", "has no shell"),
        ("N,,-1,5", "precharge"),
    ],
)
def test_a_vessel_is_plain_or_has_a_bladder(vessel, words):
    assert words in refusal("transient", **lost_supply(0.1, air_vessels=f"node,air_volume,precharge,volume\n{vessel}"))


def test_a_bladder_must_hold_water_at_the_lowest_level_too():
    inputs = slam(air_vessels="node,precharge,volume\nN,115,2", duration=3, grid_check="no")
    inputs["network"]["nodes"] = "id,type,elevation,head,min_head\nR,reservoir,0,120,110\nN,junction,0\nO,reservoir,0,0"
    found = judged(**inputs)
    vessel = row(found, "air_vessels", "N")
    assert vessel["air_volume_initial"] == approx(2 * (115 + 10.33) / (120 + 10.33), rel=0.001)
    assert vessel["steady_pressure"] == approx(110, abs=0.01) and not verdicts(found)["vessel_precharge"]


def test_an_empty_bladder_is_cured_by_a_lower_precharge_and_its_run_stays_valid():
    vessels = "node,precharge [m],volume [m3],inflow_resistance\nN,45,5,2000"
    found = calculated(
        **{"kind": "transient", **{k: v for k, v in BLADDER.items() if k != "calculation"}, "air_vessels": vessels}
    )
    assert (
        not verdicts(found)["vessel_volume"] and warns(found, "sends a new downsurge") and not warns(found, "invalid")
    )
    assert "Precharge" in advice(found, "vessel_reserve")


def test_sizing_gives_the_shell_and_the_precharge_that_pass_in_every_case():
    def sheets(**vessel):
        return {
            "Line": BLADDER["network"],
            "Surge": {
                **BLADDER, "network": "Line", "min_pressure": 30,
                "air_vessels": [{"node": "N", "inflow_resistance": 2000, **vessel}],
            },
            "Cases": {
                "calculation": "scenarios", "subject": "Surge", "cases": "id\nUsual\nHigh",
                "overrides": "case,input,value\nHigh,Line.nodes.R.head,80",
            },
        }  # fmt: skip

    sizing = {
        "calculation": "sizing", "subject": "Cases", "input": "Surge.air_vessels.N.volume", "lowest": 2, "highest": 10,
        "resolution": 0.25, "scan_points": 3, "precharge": "found",
    }  # fmt: skip
    size = (
        Run(described_project(sheets(precharge_pressure="0.5 bar", volume=2) | {"Size": sizing}))
        .results()
        .calculations["Size"]
    )
    shell, precharge = float(size["value"].stored), float(size["precharge_head"].stored)
    assert f"a shell of {shell:g} m³ is adopted, with a precharge of" in adopted(size)[0].replace("\xa0", " ")

    def passes(**vessel):
        return Run(described_project(sheets(**vessel)), trusted=True).results().calculations["Cases"].passed

    assert passes(volume=shell, precharge=precharge)
    assert not passes(volume=shell, precharge=precharge + 1)
    assert not any(passes(volume=shell - 0.25, precharge=precharge + more) for more in (-3, -1, 0, 1))


def test_a_precharge_is_found_only_for_a_bladder():
    problem = {"subject": BLADDER, "input": "subject.rating", "lowest": "10 bar", "highest": "20 bar"}
    assert "only while the shell of a bladder vessel" in refusal("sizing", **problem, precharge="found")


def test_the_bill_has_the_vessel_that_is_sized_and_the_cases_have_the_air_valves():
    sheets = rising_main(air_vessels="node,precharge,volume\nStation,20,0.05", min_pressure=-9, duration=40)
    sheets |= {
        "Vents": {"calculation": "air-valve", "pipeline": "Main"},
        "Walls": {"calculation": "pipe-wall", "pipeline": "Main"},
        "Cases": {"calculation": "scenarios", "subject": "Surge", "cases": "id\nAll"},
        "Size": {
            "calculation": "sizing", "subject": "Cases", "input": "Surge.air_vessels.Station.volume", "lowest": 1,
            "highest": 3, "resolution": 1, "scan_points": 3, "checks": "vessel_reserve",
        },
        "Bill": {"calculation": "bill-of-quantities", "pipeline": "Main"},
    }  # fmt: skip
    found = project_calculated(sheets)
    (line,) = (each for each in found["Bill"]["tables"]["bill"] if "Bladder" in str(each))
    assert line["quantity"] == found["Size"]["values"]["value"] >= 1 and "Station: 20 m" in str(line)
    sizes = {each["id"]: each["orifice"] for each in found["Vents"]["tables"]["line_valves"]}
    simulated = {each["node"]: each["intake_diameter"] for each in found["Surge"]["tables"]["route_air_valves"]}
    assert simulated == approx(sizes) and set(sizes) == {"Knoll", "Hill"}


def test_the_air_valves_of_a_route_are_those_that_could_be_typed():
    def surge(**inputs):
        results = Run(described_project(rising_main(duration=8, **inputs)), trusted=True).results()
        return calculation_document(results.calculations["Surge"])

    typed = surge(air_valves="node,intake_diameter [mm]\nKnoll,50\nHill,8")
    mixed = surge(air_valves="node,intake_diameter [mm]\nHill,8", air_valve_orifice="50 mm")
    assert mixed["values"]["pressure_max"] == approx(typed["values"]["pressure_max"])
    assert row(mixed, "route_air_valves", "Knoll")["air_volume_max"] > 0 and not verdicts(mixed)["air_intake"]
    assert "route_air_valves" not in surge(air_valve_orifice="50 mm", with_air_valves="no")["tables"]


def summit(outlet, switch, duration):
    network = {
        "calculation": "network", "density": 1000,
        "nodes": "id,type,elevation,head,demand [m3/s]\nN,junction,0,,-0.08\nS,junction,55\nR,reservoir,0,62",
        "pipes": "id,from,to,length,diameter [m],friction_factor,wave_speed\n"
        "A,N,S,500,0.4,0.02,1000\nB,S,R,1500,0.4,0.02,1000",
    }  # fmt: skip
    valve = {
        "node": "S",
        "intake_diameter": 0.05,
        "outlet_diameter": outlet,
        "small_diameter": 0.005,
        "switch_pressure": switch,
    }
    return judged(
        network=network, duration=duration, time_step=0.05, grid_check="no", cavitation="off", air_valves=[valve],
        events="element,time,setting\nN,0,1\nN,2,0", readings="element,time\nS,26.1\nS,26.5",
    )  # fmt: skip


def test_a_generous_outlet_never_switches_and_slams():
    found = summit(0.05, 1, 27)
    valve = row(found, "air_valves", "S")
    assert warns(found, "never changes to its small orifice") and valve["closing_velocity"] < valve["switch_velocity"]
    # The columns meet at 26.3 s, and the head jumps by a v/2g.
    before, after = (each["head"] for each in found["tables"]["readings"])
    assert after - before == approx(1000 * valve["closing_velocity"] / (2 * G), rel=0.03)
    assert valve["slam_estimate"] == approx(1000 * valve["closing_velocity"] / (2 * G))


def test_air_that_the_small_orifice_has_not_released_is_warned_of():
    found = summit(0.025, 0.5, 30)
    assert warns(found, "air still at S") and not warns(found, "never changes")


def test_an_ideal_check_valve_beside_a_bladder_on_a_route_has_a_figure_for_its_slam():
    vessel = "node,precharge,volume\nStation,20,2"
    ideal, swing = (
        project_calculated(rising_main(air_vessels=vessel, duration=3, time_step=0.005, **more))["Surge"]
        for more in ({}, {"check_valve_type": "swing"})
    )
    pump = row(ideal, "ideal_check_valves", "Pump1")
    assert pump["nozzle_slam"] == approx(pump["wave_speed"] * 0.06 * pump["deceleration"] / 9 / G, rel=0.01)
    assert warns(ideal, "taken as ideal") and warns(ideal, "if it is a swing valve")
    assert (
        warns(swing, "from Ballun from memory") and warns(swing, "only a lower limit") and not warns(swing, "as ideal")
    )


@pytest.mark.parametrize(("rating", "is_doubtful"), [("16 bar", True), ("25 bar", False)])
def test_an_ideal_check_valve_cannot_pass_where_a_swing_valve_would_not(rating, is_doubtful):
    found = judged(**station(air_vessels="node,air_volume\nA,4", rating=rating, duration=3))
    assert ("slam" in unmade(found)) == is_doubtful


def test_a_pump_that_runs_on_makes_an_ideal_check_valve_doubtful():
    assert warns(judged(**TRIP | {"pumps": "id,rated_speed [rpm],power\nFirst,1480,\nSecond,1480,stays"}), "as ideal")
    assert not warns(judged(**TRIP), "as ideal")


@pytest.mark.parametrize(("bore", "factor"), [(0.1, 1), (0.4, 2)])
def test_a_typical_check_valve_shuts_at_the_velocity_of_its_type(bore, factor):
    """Levels that change places turn 20 m of water at 4.5 m/s², half the deceleration of the table."""
    network = {
        "calculation": "network",
        "nodes": "id,type,elevation,head\nA,reservoir,0,500\nB,reservoir,0,499.99",
        "pipes": f"id,from,to,length,diameter [m],friction_factor,wave_speed\nP,A,B,20,{bore},{bore / 100},1400",
    }
    found = judged(
        network=network, duration=0.39, time_step=1 / 1400, grid_check="no", check_valves="link,type\nP,tilting-disc",
        events=f"element,time,rise\nA,0,0\nA,{4 / 70},{-0.01 - 4.5 * 20 / G}",
    )  # fmt: skip
    assert found["tables"]["check_valves"][0]["velocity_reached"] == approx(
        0.12 * factor, abs=2 * 4.5 / 1400
    )  # two steps


def test_a_delay_lets_the_water_run_back():
    vessel = {"air_vessels": "node,air_volume\nStation,2", "duration": 3}
    quick, slow = (judged(**TRIP | vessel, check_valves=f"link,delay\nFirst,{t}\nSecond,{t}") for t in (0.1, 0.8))
    assert 0 < quick["tables"]["check_valves"][0]["reverse_flow"] < slow["tables"]["check_valves"][0]["reverse_flow"]
    assert not warns(slow, "as ideal")


def plastic(columns, cells, **inputs):
    network = {
        "calculation": "network", "density": 1000, "bulk_modulus": "2.19 GPa",
        "nodes": "id,type,elevation,head,demand [m3/s]\nR,reservoir,0,100\nN,junction,0,,0.001",
        "pipes": f"id,from,to,length,diameter [m],friction_factor,{columns}\nP,R,N,272,0.0506,0,{cells}",
    }  # fmt: skip
    return judged(network=network, duration=3, time_step=0.02, events="element,time,setting\nN,0,1\nN,0.1,0", **inputs)


def test_the_modulus_goes_with_its_set():
    usual = plastic("material,wall_thickness [m]", "pe100,0.0063", creep="on")
    soft = plastic("material,wall_thickness [m],elastic_modulus [Pa]", "pe100,0.0063,0.9e9", creep="on")
    slow = plastic("material,wall_thickness [m],wave_speed", "pe100,0.0063,280", creep="on")
    for found in (usual, soft, slow):
        assert row(found, "creeping_walls", "P")["wave_speed"] == approx(394.2, abs=0.1) and warns(
            found, "not validated"
        )
        assert found["values"]["pressure_max"] == approx(usual["values"]["pressure_max"])
    bare = plastic("material,wave_speed", "pe100,394.2", creep="on")
    assert row(bare, "creeping_walls", "P")["wall_factor"] == approx(8.551, abs=0.005) and warns(
        bare, "no wall thickness"
    )


def test_creep_is_off_unless_it_is_asked_for_and_needs_a_plastic():
    assert "creeping_walls" not in plastic("material,wall_thickness [m]", "pe100,0.0063")["tables"]
    assert warns(plastic("material,wall_thickness [m]", "steel,0.003", creep="on"), "no wall creeps")


def test_a_route_creeps_at_both_its_lifts():
    sheets = [rising_main("PE100 280 PN16", duration=20, cavitation="off", creep=creep) for creep in ("off", "on")]
    elastic, creeping = (project_calculated(each)["Surge"] for each in sheets)
    assert [each["id"] for each in creeping["tables"]["creeping_walls"]] == ["PE100 280 PN16"]
    before, after = (
        {run["levels"]: run["pressure_min"] for run in each["tables"]["runs"]} for each in (elastic, creeping)
    )
    # A modulus of 1.43 GPa in place of 1.5 GPa alone would take only about 1 m off the downsurge.
    assert all(after[levels] > before[levels] + 4 for levels in ("lowest", "highest"))


@pytest.mark.parametrize(
    ("run", "words"),
    [
        ("X,,", "no pipe “X”"),
        (",,", "has no pipe"),
        (";,,", "has no pipe"),
        ("P,900,1100", "does not lie"),
        ("P,60,50", "does not lie"),
        ("P;P,,", "follow each other"),
    ],
)
def test_a_run_must_lie_on_its_pipes(run, words):
    assert words in refusal("transient", **slam(straight_runs=f"id,pipe,start,end\nR1,{run}"))


def test_a_short_run_takes_the_full_force_of_a_slam_and_hands_it_to_its_block():
    block = {
        "id": "B", "type": "straight-run", "pipe": "steel 406.4x8", "slope": "30 °", "length": 3, "width": 3,
        "height": 2, "unbalanced_force": "Surge.forces.R1.design_force",
    }  # fmt: skip
    inputs = slam(straight_runs="id,pipe,start,end\nR1,P,410,413", duration=6)
    found = project_calculated({
        "Line": inputs["network"], "Surge": {"calculation": "transient", **inputs, "network": "Line"},
        "Blocks": {"calculation": "anchor-block", **BLOCKS, "blocks": [block]},
    })  # fmt: skip
    full, run, block = 1000 * 1000 * AREA, row(found["Surge"], "forces", "R1"), row(found["Blocks"], "blocks", "B")
    assert run["force"] < 0.1 * full and run["force_checked"] == approx(full, rel=0.01)
    forces = [block[key] for key in ("thrust", "horizontal_force", "vertical_force")]
    assert forces == approx([2 * full, 3**0.5 * full, -full], rel=0.01)
    assert "has no force to hold" in refusal("anchor-block", **BLOCKS | {"blocks": [
        {"type": "straight-run", "pipe": "steel 273x8", "length": 1, "width": 1, "height": 1}
    ]})  # fmt: skip


def test_a_route_gives_its_runs_and_a_block_finds_its_force_by_chainage():
    blocks = "id,type,chainage,length,width,height,unbalanced_force\nOn,straight-run,900,2,2,2\n"
    blocks += "At,straight-run,1200,2,2,2\nTyped,straight-run,900,2,2,2,0.001"
    surge = CLOSURE | {"network": "Main", "route_forces": "yes", "straight_runs": "id,start,end\nBridge,650,750"}
    found = project_calculated({
        "Main": LINKED_MAIN, "Surge": surge,
        "Blocks": {"calculation": "anchor-block", **BLOCKS, "pipeline": "Main", "blocks": blocks},
    })  # fmt: skip
    forces = {each["id"]: each["design_force"] for each in found["Surge"]["tables"]["forces"]}
    # The slopes are −5.9°, 2.9°, −8.5°, −7.8° and −12.7°, with a tank between the two like ones.
    assert list(forces) == ["Bridge", "Source – 2", "2 – 3", "3 – Tank", "Tank – End"]
    assert row(found["Surge"], "forces", "Bridge")["length"] == approx(100.6, abs=0.1)
    assert warns(found["Blocks"], "The force typed at Typed is less than")
    assert row(found["Blocks"], "blocks", "Typed")["thrust"] == approx(forces["3 – Tank"])
    assert row(found["Blocks"], "blocks", "On")["thrust"] == approx(forces["3 – Tank"])
    assert row(found["Blocks"], "blocks", "At")["thrust"] == approx(max(forces["3 – Tank"], forces["Tank – End"]))


def test_a_precharge_can_be_typed_in_bar():
    def charged(columns, cells):
        return lost_supply(0.1, air_vessels=f"node,volume,{columns}\nN,5,{cells}", grid_check="no")

    found = judged(**charged("precharge_pressure [bar]", 2.5))
    assert row(found, "air_vessels", "N")["air_volume_initial"] == approx(5 * 351.325 / (60 * G + 101.325), rel=1e-4)
    assert not warns(found, "meant in bar") and warns(judged(**charged("precharge", 2.5)), "meant in bar")
    assert "precharge_pressure" in refusal("transient", **charged("precharge [bar]", 2.5))
    assert "two different precharges" in refusal("transient", **charged("precharge,precharge_pressure [bar]", "20,2.5"))


@pytest.mark.parametrize("time_step", [0.05, 0.005])
def test_a_steep_front_does_not_hold_a_check_valve_open(time_step):
    """The level falls by 80 m, which turns 0.3 m/s. An open valve would let each return of the wave add to that."""
    network = smooth_line(head=0.1, velocity=0.3)
    network["nodes"] = "id,type,elevation,head\nR,reservoir,0,120.1\nM,,0\nN,,0\nO,reservoir,0,120"
    network["pipes"] = (
        "id,from,to,length,diameter [m],friction_factor,wave_speed\nQ,R,M,500,0.4,0,1000\nP,M,N,1000,0.4,0,1000"
    )
    found = judged(
        network=network, events="element,time,rise\nR,0,0\nR,0,-80", time_step=time_step, grid_check="no", duration=3,
        check_valves="link,curve\nP,K", check_valve_curves="curve,deceleration,reverse_velocity\nK,0,0\nK,10,0.3",
    )  # fmt: skip
    front = 80 * G / 1000
    assert front - 0.3 <= found["tables"]["check_valves"][0]["velocity_reached"] <= front
    assert warns(found, "beyond the end of the maker's curve")
