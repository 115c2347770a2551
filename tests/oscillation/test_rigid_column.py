"""The closed forms of rigid-column, against the equation of motion integrated here."""

import math

import pytest
from scipy.integrate import solve_ivp

from tests.helpers import calculated, refusal, values

PIPE = {"length": 80, "diameter": 0.3, "head_difference": 1.5}
AREA = math.pi * 0.3**2 / 4


@pytest.mark.parametrize("loss", [0, 0.003, 0.02, 0.05, 1, 12, 150])
@pytest.mark.parametrize("second", [None, 5.0])
def test_the_swing_is_that_of_the_equation_of_motion(loss, second):
    first = 2.0
    tanks = {"tank_area": first} | ({"second_tank_area": second} if second else {})
    ours = values("rigid-column", **PIPE, **tanks, friction_factor=0, loss_coefficient=loss)
    spread = 1 + first / second if second else 1

    def motion(_, state):
        level, velocity = state
        return -velocity * AREA / first, (9.81 * level * spread - loss * velocity * abs(velocity) / 2) / 80

    events = (lambda _, state: state[1], lambda time, state: motion(time, state)[1], lambda _, state: state[0])
    run = solve_ivp(motion, (0, 600), (1.5 / spread, 1e-12), "DOP853", events=events, rtol=1e-9, atol=1e-11)
    assert (ours["first_extreme"], ours["second_extreme"]) == pytest.approx(run.y_events[0][:2, 0], rel=1e-4)
    assert ours["first_extreme_time"] == pytest.approx(run.t_events[0][0], rel=0.002)
    if loss:
        assert ours["design_time"] == pytest.approx(max(run.t_events[2][0], ours["draining_time"]), rel=0.01)
    assert ours["flow_max"] == pytest.approx(run.y_events[1][0, 1] * AREA, rel=1e-4)


@pytest.mark.parametrize(
    ("inputs", "theory"),
    [
        ({"tank_area": 200}, "quasi-steady"),
        ({"tank_area": 1}, "rigid column"),
        ({}, "rigid column"),
        ({"head_difference": 300, "loss_coefficient": 5000}, "elastic"),
    ],
)
def test_which_theory_applies(inputs, theory):
    column = calculated("rigid-column", **PIPE | {"friction_factor": 0.02} | inputs)
    assert column["values"]["theory"] == theory
    assert any("transient" in warning for warning in column["warnings"]) == (theory == "elastic")


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"friction_factor": 0}, "never settles"),
        ({"friction_factor": 0, "problem": "u-tube", "length": 1}, "further apart"),
        ({"friction_factor": 0.02, "tank_area": 5, "final_difference": 2}, "not below"),
        ({"friction_factor": 0.02, "problem": "two-tanks", "tank_area": 5}, "second_tank_area"),
    ],
)
def test_refusals(inputs, words):
    assert words in refusal("rigid-column", **PIPE | inputs)


def test_a_tank_has_one_size():
    assert "contradicts" in refusal("rigid-column", **PIPE, friction_factor=0.02, tank_diameter=4, tank_area=20)


@pytest.mark.parametrize(("length", "local", "warned"), [(3, 0, True), (3, 1.5, False), (300, 0, False)])
def test_a_short_pipe_without_its_exit_loss_is_warned_of(length, local, warned):
    given = PIPE | {"length": length, "loss_coefficient": local, "friction_factor": 0.02, "tank_area": 50}
    assert any("exit loss alone" in warning for warning in calculated("rigid-column", **given)["warnings"]) == warned
