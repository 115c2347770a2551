import cmath
import random
import re

import numpy as np
import pytest
from pytest import approx

from calcbook.core.evaluation import Evaluation
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.solvers import governor as solver
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook
from tests.helpers import (
    SPECIMEN_TAB,
    advice,
    calculated,
    project_calculated,
    refusal,
    specimen_project,
    unmade,
    verdicts,
)
from tests.hydropower.plants import PLANT_A, warns

PLANT = {"water_time": 1.5, "mechanical_time": 8, "closure_time": 8, "return_time": 1}
STEP = {"steps": [{"initial_load": 0.8, "final_load": 0.85}]}


def model(water, return_time, law=((0, 1), (8, 0)), dead_time=0):
    return solver.Plant(water, 8, return_time, 0, 0.04, 0.3, 8, law, dead_time)


def test_the_live_test_agrees_with_the_roots_of_numpy():
    sheet = Run(specimen_project("governor", PLANT | STEP)).results().calculations[SPECIMEN_TAB]
    live = next(check for check in sheet.checks if check.key == "stability").outcome
    keys = ("water_time", "mechanical_time", "self_regulation", "droop", "servo_time", "proportional_gain",
            "integral_gain", "derivative_gain", "filter_time")  # fmt: skip
    draw, stable = random.Random(5), 0
    for _ in range(400):
        tw, tm, ty = draw.uniform(0.2, 4), draw.uniform(3, 14), draw.uniform(0.01, 1)
        d, bp, tf, kd = (draw.choice((0, draw.uniform(0, most))) for most in (2, 0.1, 0.5, 0.8 * tm))
        kp = draw.uniform(0.05, 1.3) * tm / tw
        ki = draw.uniform(0.02, 0.7) * kp / tw
        s = np.poly1d([1, 0])
        control = (s * kp + ki) * (s * tf + 1) + s * s * kd
        servo = s * (s * ty + 1) * (s * tf + 1) + control * bp
        expected = ((s * tm + d) * (s * tw / 2 + 1) * servo + control * (1 - s * tw)).roots.real.max() < 0
        typed = zip(keys, (tw, tm, d, bp, ty, kp, ki, kd, tf), strict=True)
        assert (Evaluation({sheet[key]: np.float64(value) for key, value in typed}).of(live) == 1) == expected
        stable += expected
    assert 100 < stable < 300


@pytest.mark.parametrize("return_time", [0.5, 2, 6])
def test_the_slow_elastic_roots_solve_the_equation_with_tanh(return_time):
    found = solver.roots(model(1.5, return_time), solver.Settings(2, 0.25, 0, 0), elastic=True)
    slow = found[np.abs(found) * return_time < 4]
    assert len(slow) >= 3
    for s in slow:
        column, control = 3 / return_time * cmath.tanh(s * return_time / 2), 2 * s + 0.25
        assert 8 * s * (1 + column / 2) * (s * (1 + 0.3 * s) + 0.04 * control) == approx(control * (column - 1), 1e-5)


@pytest.mark.parametrize("tuning", ["automatic-pi", "automatic-pid"])
def test_automatic_settings_pass_their_own_checks(tuning):
    draw = random.Random(tuning)
    for _ in range(6):
        water = 0.1 * 40 ** draw.random()
        plant = {
            "water_time": water, "mechanical_time": draw.uniform(4, 12), "return_time": water / draw.uniform(0.25, 4),
            "servo_time": draw.uniform(0.1, 0.5), "droop": draw.uniform(0, 0.1), "closure_time": draw.uniform(4, 20),
        }  # fmt: skip
        found = verdicts(calculated("governor", **plant, **STEP, tuning=tuning))
        assert found == dict.fromkeys(("damping", "elastic_damping", "stability", "settles"), True), plant


def test_a_long_penstock_fails_a_rule_that_passes_with_a_rigid_column():
    found = calculated("governor", **PLANT | {"return_time": 6}, **STEP, tuning="paynter")
    assert verdicts(found)["damping"] and not verdicts(found)["elastic_damping"]
    assert warns(found, "not a good model")
    assert not warns(calculated("governor", **PLANT, **STEP), "not a good model")


def test_the_advised_gains_pass():
    text = advice(calculated("governor", **PLANT, **STEP, proportional_gain=4, integral_gain=1), "stability")
    kp, ki, _ = map(float, re.findall(r"gain to ([\d.]*\d)", text))
    assert all(verdicts(calculated("governor", **PLANT, **STEP, proportional_gain=kp, integral_gain=ki)).values())


def test_the_advised_step_is_the_largest_that_passes():
    def run(step):
        steps = [{"initial_load": 0.5, "final_load": 0.5 + step}]
        return calculated("governor", **PLANT, tuning="paynter", max_frequency_deviation=0.03, steps=steps)

    most = float(re.search(r"at most ([\d.]+)", advice(run(0.3), "frequency_band"))[1]) / 100
    assert verdicts(run(most))["frequency_band"] and not verdicts(run(most + 0.002))["frequency_band"]


def test_the_gates_keep_to_their_law_and_dead_time():
    plant = model(1, 0, ((0, 1), (4, 0.5), (24, 0)), dead_time=0.5)
    response = solver.respond(plant, solver.Settings(4, 0.5, 0, 0), 0.9, 0.1)
    rates, gates = np.diff(response.gates) / np.diff(response.times), response.gates[:-1]
    assert rates[gates > 0.5].min() == approx(-0.125) and rates[gates < 0.5].min() == approx(-0.025)
    assert set(response.gates[response.times <= 0.5]) == {0.9}


def test_what_is_missing_is_not_checked():
    plant = {key: value for key, value in PLANT.items() if key != "return_time"}
    assert unmade(calculated("governor", **plant)).keys() == {"elastic_damping", "frequency_band"}
    assert unmade(calculated("governor", **PLANT, max_frequency_deviation=0.1)) == {"largest_step": ["steps"]}


def test_assumed_steps_are_still_assumed_when_the_output_is_run():
    first = Run(specimen_project("governor", PLANT | {"max_frequency_deviation": 0.1})).results()
    again = Run(project_from_bytes(filled_workbook(first, ENGLISH), "out.xlsx")).results()
    assert [check.key for check in again.calculations[SPECIMEN_TAB].unmade] == ["largest_step"]


def test_on_a_large_grid_hunting_is_a_warning():
    found = calculated("governor", **PLANT, **STEP, proportional_gain=4, integral_gain=1, isolated="no")
    assert not verdicts(found) and warns(found, "would oscillate")


@pytest.mark.usefixtures("without_cures")
def test_the_times_come_from_the_rejection_and_retyped_ones_are_compared():
    governor = {"calculation": "governor", "rejection": "Rejection", **STEP}
    found = project_calculated({
        "Rejection": {"calculation": "load-rejection", **PLANT_A, "opening_time": 15, "reaches": 8},
        "Linked": governor, "Fast": governor | {"closure_time": 4}, "Heavy": governor | {"mechanical_time": 9},
        "Unnamed": {"calculation": "governor", **PLANT, **STEP},
    })  # fmt: skip
    for key in ("water_time", "mechanical_time", "return_time", "closure_time", "opening_time"):
        assert found["Linked"]["values"][key] == approx(found["Rejection"]["values"][key])
    assert "same_plant" not in unmade(found["Linked"])
    assert all("same_plant" in unmade(found[tab]) for tab in ("Fast", "Heavy", "Unnamed"))


def test_bad_input_is_refused():
    assert "does not change" in refusal("governor", **PLANT, steps=[{"initial_load": 0.5, "final_load": 0.5}])
    assert "water_time" in refusal("governor", mechanical_time=8, closure_time=8)


def test_no_smaller_step_is_advised_while_the_speed_hunts():
    plant = {"water_time": 1.5, "mechanical_time": 8, "closure_time": 8}
    found = calculated("governor", **plant, proportional_gain=4, integral_gain=1)
    assert "Check the gains" in advice(found, "settles")
