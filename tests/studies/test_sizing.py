import math
import random

import pytest

from calcbook.core.errors import InputError
from calcbook.methods.studies.sizing._search import Search
from tests.helpers import project_calculated, verdicts

PIPE = {
    "calculation": "pipe-flow", "length": "800 m", "diameter": "200 mm", "flow": "45 l/s", "friction_law": "fixed",
    "fixed_friction_factor": 0.02, "available_head": "15 m", "max_velocity": "2 m/s",
    "fittings": "name,count,loss_coefficient\nValve,1,4",
}  # fmt: skip
VELOCITY_HEAD = (0.045 / (math.pi * 0.01)) ** 2 / (2 * 9.81)
BORE = {"input": "Pipe.diameter", "lowest": "50 mm", "highest": "600 mm", "resolution": "1 mm"}


def sized(pipe=PIPE, others=None, **inputs):
    sheets = {"Pipe": pipe, **(others or {}), "Size": {"calculation": "sizing", "subject": "Pipe", **inputs}}
    return project_calculated(sheets)["Size"]


def bore_for(flow):
    """To the next millimetre, for 2 m/s."""
    return math.ceil(1000 * math.sqrt(4 * flow / (math.pi * 2))) / 1000


def test_least_value_for_a_chosen_check():
    found = sized(**BORE, checks="velocity_limit")
    assert found["values"]["value"] == pytest.approx(bore_for(0.045))
    assert found["values"]["present_value"] == pytest.approx(0.2)
    assert "a check that was not chosen fails" in " ".join(found["warnings"])


def test_all_checks_must_pass_if_none_is_chosen():
    def loss(bore):
        return (0.02 * 800 / bore + 4) * VELOCITY_HEAD * (0.2 / bore) ** 4

    bore = sized(**BORE)["values"]["value"]
    assert loss(bore) <= 15 < loss(bore - 0.001)


def test_greatest_value_of_a_table_cell():
    found = sized(input="Pipe.fittings.Valve.loss_coefficient", goal="greatest", lowest=0, highest=500, resolution=0.01)
    assert found["values"]["value"] == pytest.approx(math.floor(100 * (15 / VELOCITY_HEAD - 80)) / 100)


def test_whole_input_stays_whole():
    pump = {
        "calculation": "pump-station", "rated_flow": 0.1, "rated_head": 80, "shut_off_head": 100, "static_lift": 0,
        "resistance": 500, "required_flow": 0.36,
    }  # fmt: skip
    found = sized(pump, input="pump_count", lowest=1, highest=6, checks="flow_reached")
    assert found["values"]["value"] == math.ceil(math.sqrt(2000 / (100 / 0.36**2 - 500)))


def test_temperature_is_sized_in_degrees():
    """3 bar(a) less 6.5 m of water is 240.2 kPa, at which water boils at 126.1 °C."""
    pump = {
        "calculation": "pump-station", "rated_flow": 0.1, "rated_head": 80, "static_lift": 0, "resistance": 8000,
        "suction_pressure": "3 bar(a)", "npsh_required": 6,
    }  # fmt: skip
    found = sized(
        pump, input="temperature", goal="greatest", lowest="100", highest="160", scan_points=3, resolution="0.5"
    )
    assert found["values"]["value"] == 126


def test_value_passes_in_every_design_case():
    cases = {
        "calculation": "scenarios", "subject": "Pipe", "cases": "id,role\nDay,\nPeak,\nBurst,comparison",
        "overrides": "case,input,value\nPeak,Pipe.flow,70\nBurst,Pipe.flow,300",
    }  # fmt: skip
    found = sized(others={"Cases": cases}, subject="Cases", **BORE, checks="velocity_limit")["values"]
    assert (found["value"], found["governing_case"]) == (pytest.approx(bore_for(0.07)), "Peak")


def test_value_can_be_linked_to():
    chosen = PIPE | {"diameter": "Size.value"}
    sheets = {"Chosen": chosen, "Pipe": PIPE, "Size": {"calculation": "sizing", "subject": "Pipe", **BORE}}
    assert all(verdicts(project_calculated(sheets)["Chosen"]).values())


def test_says_so_when_nothing_works():
    found = sized(**BORE | {"highest": "150 mm"})
    assert "value" not in found["values"]
    assert found["values"]["nearest_value"] == pytest.approx(0.15)
    assert verdicts(found) == {"found": False}
    assert "Nothing from 50\xa0mm to 150\xa0mm passes" in " ".join(found["warnings"])


def test_says_so_when_the_range_starts_too_late():
    assert "may lie beyond" in " ".join(sized(**BORE | {"lowest": "300 mm"})["warnings"])


def test_finds_a_window_and_warns_of_what_lies_beyond():
    found = sized(PIPE | {"min_velocity": "1.9 m/s", "available_head": None}, **BORE, scan_points=5)
    assert found["values"]["value"] == pytest.approx(bore_for(0.045))
    assert "not always safe" in " ".join(found["warnings"])


def test_values_that_the_subject_refuses_count_as_failing():
    vessel = {
        "calculation": "surge-protection", "device": "one-way-tank", "flow": 0.2, "length": 2000, "diameter": 0.4,
        "wave_speed": 1000, "pipe_level": 0, "delivery_level": 62, "friction_loss": 0, "tank_level": 10,
        "device_volume": 2, "volume_reserve": 0,
    }  # fmt: skip
    found = sized(vessel, input="tank_level", goal="greatest", lowest=1, highest=100, resolution=0.1)
    expected = 62 - 2000 * 0.2**2 / (2 * 9.81 * math.pi * 0.04 * 2)
    assert found["values"]["value"] == pytest.approx(math.floor(10 * expected) / 10)
    assert "cannot be judged" in " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"input": "Pipe.reynolds_number"}, "is a result"),
        ({"input": "Pipe.friction_law"}, "not a number"),
        ({"input": "Pipe.diamter"}, "Did you mean “diameter”"),
        ({"subject": "Size"}, "circular reference"),
        ({"lowest": "0 mm"}, "cannot be 0"),
        ({"lowest": "700 mm"}, "above the lowest"),
        ({"lowest": "5 s"}, "wrong sort of unit"),
        ({"resolution": "2 m"}, "fewer than two"),
        ({"resolution": 1e-30}, "too fine"),
        ({"checks": "velocity"}, "no check “velocity”"),
        ({"checks": "velocity_least"}, "do not apply"),
    ],
)
def test_nonsense_is_refused_once(change, words):
    with pytest.raises(InputError, match=words) as raised:
        sized(**BORE | change)
    assert len(raised.value.problems) == 1


@pytest.mark.parametrize("seed", range(40))
def test_search_finds_the_first_crossing_of_a_wavy_margin(seed):
    draw = random.Random(seed).uniform
    offset, swing, period, upward = draw(100, 900), draw(0, 200), draw(350, 900), seed % 2 == 0

    def margin(multiple):
        x = multiple if upward else 1000 - multiple
        return x - offset + swing * math.sin(2 * math.pi * x / period)

    search = Search(lambda multiples: [{"margin"} if margin(each) < 0 else set() for each in multiples], margin, upward)
    in_order = range(1001) if upward else range(1000, -1, -1)
    assert search.run(0, 1000, 9, geometric=False) == next(each for each in in_order if margin(each) >= 0)
    assert len(search.faults) < 40


@pytest.mark.parametrize(("duty", "listed_in"), [({}, "notes"), ({"head_to_burn": "50 m"}, "warnings")])
def test_a_warning_of_the_trial_is_a_note_while_the_typed_design_passes(duty, listed_in):
    """The smallest hole is under a tenth of the bore, which is outside the formula's range."""
    plate = {"calculation": "orifice-plate", "flow": "1 l/s", "diameter": "80 mm", "hole_diameter": "20 mm"}
    found = sized(
        plate | {"min_hole": "5 mm"} | duty,
        input="Pipe.hole_diameter", lowest="2 mm", highest="30 mm", resolution="1 mm", checks="blocking",
    )  # fmt: skip
    having = [key for key in ("notes", "warnings") if any("to the value found" in each for each in found[key])]
    assert having == [listed_in]
