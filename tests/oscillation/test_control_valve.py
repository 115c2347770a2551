"""The kind control-valve, against the package fluids, a network and a transient."""

import numpy as np
import pytest
from fluids.fittings import K_to_Cv, K_to_Kv

from tests.checks.network import main_with_valve
from tests.helpers import calculated, project_calculated, refusal, unmade, values, verdicts

MAIN = {"available_head": 70, "length": 2000, "diameter": 0.4, "friction_factor": 0.02, "valve_diameter": 0.25}
LONG_MAIN = {"available_head": 70, "length": 20000, "diameter": 0.8, "friction_factor": 0.02095}


def line(main, diameter, loss):
    pipe = {key: main[key] for key in ("length", "diameter", "friction_factor")}
    return {
        "calculation": "network",
        "nodes": "id,type,elevation,head\nUpper,reservoir,-200,70\nEnd,junction,-200,\nLower,reservoir,-200,0",
        "pipes": [{"id": "P", "from": "Upper", "to": "End", "wave_speed": 1000, **pipe}],
        "valves": [{"id": "V", "from": "End", "to": "Lower", "diameter": diameter, "loss_coefficient": loss}],
    }


def test_kv_cv_and_loss_coefficient_are_one_thing():
    ours = values("control-valve", **MAIN, loss_coefficient=6)
    # fluids takes water at 15 °C, which is 0.09 % lighter.
    assert ours["kv_open"] * 3600 == pytest.approx(K_to_Kv(6, 0.25), rel=0.001)
    assert ours["cv_open"] * 60 / 3.785411784e-3 == pytest.approx(K_to_Cv(6, 0.25), rel=0.001)
    for key in ("kv", "cv"):
        assert values("control-valve", **MAIN, **{key: ours[f"{key}_open"]})["open_loss"] == pytest.approx(6)


@pytest.mark.parametrize("shape", ["linear", "equal-percentage"])
def test_the_loss_found_for_a_duty_gives_that_flow_in_a_network(shape):
    valve = calculated("control-valve", **MAIN, characteristic=shape, loss_coefficient=6, duties="flow [l/s]\n150")
    (duty,) = valve["tables"]["duties"]
    network = line(MAIN, 0.25, duty["loss_coefficient"])
    (solved,) = calculated(network.pop("calculation"), **network)["tables"]["valves"]
    assert (solved["flow"], solved["head_loss"]) == pytest.approx((0.15, duty["valve_head"]), rel=1e-5)
    assert duty["cavitation_index"] == pytest.approx((101325 - 2339) / (998.2 * 9.81 * solved["head_loss"]), rel=1e-3)


def test_authority_and_effective_closing_time_follow_their_definitions():
    ours = values("control-valve", **MAIN, loss_coefficient=6, closing_time=100)
    own, strokes = 6 * (0.4 / 0.25) ** 4, np.linspace(1e-9, 1, 100_001)
    flows = (100 + own / strokes**2) ** -0.5
    assert ours["authority"] == pytest.approx(own / (own + 100))
    assert ours["effective_closing_time"] == pytest.approx(100 * flows[-1] / np.gradient(flows, strokes).max())
    assert ours["control_range"] == pytest.approx(flows[-1] / flows[10_000])


def test_a_butterfly_cannot_regulate_a_long_main():
    valve = calculated(
        "control-valve", **LONG_MAIN, duties="id,flow [l/s]\nLow,150\nHigh,805\nFlood,900", cavitation_limit=0.5,
        closing_time=120, wave_speed=1000,
    )  # fmt: skip
    assert [key for key, passed in verdicts(valve).items() if passed] == ["flashing"]
    assert "unconfirmed" in valve["warnings"][0]


@pytest.mark.parametrize(("closing_time", "rise"), [(30, 146.2), (120, 120.5), (300, 58.4), (600, 26.3)])
def test_its_curve_drives_a_transient(closing_time, rise):
    """Case close-01, computed independently."""
    valve = {"calculation": "control-valve", **LONG_MAIN, "characteristic": "butterfly"}
    surge = project_calculated(
        {
            "Valve": valve,
            "Line": line(LONG_MAIN, 0.8, 0.2),
            "Surge": {
                "calculation": "transient", "network": "Line", "duration": closing_time + 60, "time_step": 0.25,
                "valves": [{"id": "V", "closure_time": closing_time, "control_valve": "Valve"}],
            },
        }
    )["Surge"]  # fmt: skip
    assert surge["values"]["head_max"] - 70 == pytest.approx(rise, abs=1)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"kv": 0.2, "loss_coefficient": 3}, "exactly one way"),
        ({"curve": "stroke [%],kv\n50,100\n30,200\n100,400"}, "do not rise"),
        ({"curve": "stroke [%],kv\n50,300\n100,200"}, "passes no more"),
        ({"curve": "stroke [%],kv\n50,100\n80,200"}, "100 %"),
        ({"loss_coefficient": 3, "friction_factor": None}, "friction is not described"),
    ],
)
def test_refusals(inputs, words):
    assert words in refusal("control-valve", **MAIN | inputs)


def test_a_valve_without_duties_is_not_checked_for_cavitation_unless_its_head_is_small():
    assert unmade(calculated("control-valve", **main_with_valve()))["cavitation"] == ["duties"]
    assert "cavitation" not in unmade(calculated("control-valve", **main_with_valve(available_head=3)))
