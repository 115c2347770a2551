"""A transient covers the event that governs, and takes its facts from the sheets that it rests on."""

import pytest
from pytest import approx

from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.document import calculation_document
from calcbook.core.project import Entry, TypedColumn, TypedSheet, TypedTable
from calcbook.core.registry import find_kind
from calcbook.core.run import Run
from tests.helpers import unmade, verdicts
from tests.transient.designs import G, judged, lost_supply, slam, smooth_line, warns

MAIN = {
    "network": find_kind("transient").specimens[1]["network"],
    "time_step": 0.2,
    "air_vessels": "node,air_volume,volume\nStation,8,20",
}
TRIP = "id,rated_speed [rpm]\nFirst,1480\nSecond,1480"


def ramps(before, after, time):
    rows = [f"{pump},0,{before}\n{pump},{time},{after}" for pump in ("First", "Second")]
    return "\n".join(["element,time,setting", *rows])


@pytest.mark.parametrize(
    ("event", "is_covered"),
    [
        ({"events": ramps(0, 1, 2)}, False),
        ({"events": ramps(1, 0, 60)}, False),
        ({"events": "element,time,rise\nBasin,0,0\nBasin,5,1"}, False),
        ({"events": ramps(1, 0, 2)}, True),
        ({"pumps": TRIP}, True),
    ],
    ids=["start", "slow stop", "pumps run on", "stop within 2L/a", "power failure"],
)
def test_a_pumped_main_needs_its_power_failure(event, is_covered):
    assert ("power_failure" not in unmade(judged(**MAIN, **event))) == is_covered


@pytest.mark.parametrize(("listed", "is_covered"), [(["First", "Second"], True), (["First"], False)])
def test_the_power_failure_may_stand_on_another_sheet(listed, is_covered):
    project = specimen_project("transient", MAIN | {"events": ramps(1, 0, 60)})
    pumps = TypedTable(columns={"id": TypedColumn("id", entries=[Entry(name) for name in listed])})
    project.sheets.append(TypedSheet("Trip", "transient", tables={"pumps": pumps}))
    found = calculation_document(Run(project, trusted=True).results(only=SPECIMEN_TAB).calculations[SPECIMEN_TAB])
    assert ("power_failure" not in unmade(found)) == is_covered


@pytest.mark.parametrize(("air", "passes"), [(101325, True), (80000, False)])
def test_the_water_boils_under_the_air_of_the_network(air, passes):
    """Joukowsky's drop leaves −9 m, and at 80 kPa water boils at −7.9 m."""
    head = 1000 / G - 9
    found = judged(**slam(head) | {"network": smooth_line(head) | {"atmospheric_pressure": air}})
    assert found["values"]["atmospheric_pressure"] == air
    assert verdicts(found)["vapour"] is passes


@pytest.mark.parametrize(("inertia", "is_doubted"), [(3.6, False), (4 * 3.6, True)])
def test_an_inertia_that_looks_like_gd2_is_doubted(inertia, is_doubted):
    pumps = [{"id": name, "rated_speed": "1480 rpm", "inertia": inertia} for name in ("First", "Second")]
    assert warns(judged(**MAIN, pumps=pumps), "GD²") == is_doubted


@pytest.mark.parametrize(("velocity", "is_doubted"), [("", True), (0, False), (0.1, False)])
def test_an_empty_row_does_not_describe_a_check_valve(velocity, is_doubted):
    valves = f"link,reverse_velocity\nFirst,{velocity}\nSecond,{velocity}"
    assert warns(judged(**MAIN, pumps=TRIP, check_valves=valves), "taken as ideal") == is_doubted


def test_a_one_way_tank_needs_no_top():
    found = judged(**lost_supply(0.1, friction=0.02, surge_tanks="node,type,area,water_level\nN,one-way,2,20"))
    assert "tank_top" not in unmade(found)


def test_a_run_that_was_cut_short_has_no_part_in_the_spread():
    short, whole = (judged(**lost_supply(0.15, friction=0.02, duration=time))["values"] for time in (1, 30))
    assert short["pressure_max"] < 0.6 * whole["scatter_min"]
    assert short["scatter_min"] == approx(whole["scatter_min"], rel=0.02)
