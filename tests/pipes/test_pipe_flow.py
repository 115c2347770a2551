"""`pipe-flow` against the library fluids and against theory, over seeded random pipes."""

import math
import random

import fluids
import pytest

from calcbook.audit import review
from calcbook.core.described import described_project
from calcbook.core.run import Run
from tests.helpers import calculated, refusal, values

pytestmark = pytest.mark.usefixtures("without_cures")

LAWS = {
    "colebrook": (fluids.friction.Clamond, 1e-9),
    "altshul": (fluids.friction.Alshul_1952, 1e-12),
    "swamee-jain": (fluids.friction.Swamee_Jain_1976, 1e-5),
    "moody": (fluids.friction.Moody, 1e-12),
    "blasius": (lambda reynolds, roughness: fluids.friction.Blasius(reynolds), 1e-12),
}


def random_pipe(seed):
    generator = random.Random(seed)
    diameter = 10 ** generator.uniform(-1.5, 0.5)
    return {
        "length": generator.uniform(10, 9000),
        "diameter": diameter,
        "flow": generator.uniform(0.3, 6) * math.pi * diameter**2 / 4,
        "roughness": diameter * 10 ** generator.uniform(-6, -1.5),
        "density": generator.uniform(900, 1100),
        "dynamic_viscosity": generator.uniform(2e-4, 1.8e-3),
        "loss_coefficient": generator.uniform(0, 20),
    }


@pytest.mark.parametrize("law", LAWS)
def test_loss_agrees_with_fluids(law):
    theirs, within = LAWS[law]
    for pipe in map(random_pipe, range(25)):
        ours = values("pipe-flow", friction_law=law, **pipe)
        velocity = pipe["flow"] / (math.pi * pipe["diameter"] ** 2 / 4)
        reynolds = fluids.Reynolds(V=velocity, D=pipe["diameter"], rho=pipe["density"], mu=pipe["dynamic_viscosity"])
        factor = theirs(reynolds, pipe["roughness"] / pipe["diameter"])
        coefficient = fluids.K_from_f(factor, pipe["length"], pipe["diameter"]) + pipe["loss_coefficient"]
        assert ours["friction_factor"] == pytest.approx(factor, rel=within)
        assert ours["pressure_loss"] == pytest.approx(fluids.dP_from_K(coefficient, pipe["density"], velocity), within)


@pytest.mark.parametrize("unknown", ["flow", "diameter"])
def test_solving_backwards_returns_to_the_start(unknown):
    for pipe in map(random_pipe, range(6)):
        loss = values("pipe-flow", **pipe)["head_loss"]
        known = {key: value for key, value in pipe.items() if key != unknown}
        assert values("pipe-flow", head_loss=loss, **known)[unknown] == pytest.approx(pipe[unknown], rel=1e-8)


def test_laminar_flow_is_hagen_and_poiseuille():
    ours = values("pipe-flow", length=30, diameter=0.02, flow=1e-5, roughness=1e-4, dynamic_viscosity=0.001)
    assert ours["regime"] == "laminar"
    assert ours["pressure_loss"] == pytest.approx(128 * 0.001 * 30 * 1e-5 / (math.pi * 0.02**4))


def test_transitional_flow_and_a_roughness_in_metres_are_warned_of():
    pipe = {"length": 100, "diameter": 0.2, "flow": 0.03, "roughness": 1e-4}
    assert calculated("pipe-flow", **pipe)["warnings"] == []
    assert "transitional" in str(calculated("pipe-flow", **pipe | {"flow": 4.7e-4})["warnings"])
    assert "roughness" in str(calculated("pipe-flow", **pipe | {"roughness": "0.05 m"})["warnings"])


def test_water_beyond_the_table_is_refused():
    assert "temperature" in refusal("pipe-flow", length=1, diameter=0.2, flow=0.03, roughness=0, temperature=181)


def test_a_figure_for_another_law_is_not_passed_over_in_silence():
    pipe = {"length": 100, "diameter": 0.2, "flow": 0.03, "roughness": 1e-4}
    assert "does not use it" in str(calculated("pipe-flow", fixed_friction_factor=0.03, **pipe)["warnings"])
    assert "above 0" in refusal("pipe-flow", **pipe | {"roughness": 0, "friction_law": "fully-rough"})


@pytest.mark.parametrize("key", ["total_loss", "head_loss"])
@pytest.mark.parametrize("left_out", ["head_loss", "flow", "diameter"])
def test_a_claim_on_the_loss_is_checked_under_either_key(key, left_out):
    sheet = {"calculation": "pipe-flow", "length": 1000, "friction_law": "fixed", "fixed_friction_factor": 0.02}
    sheet |= {"diameter": 0.1, "flow": 0.01, "head_loss": {"value": 16.525, "unit": "m"}}
    del sheet[left_out]
    sheet[key] = {**sheet.get(key, {"unit": "m"}), "claimed": 0.75}
    (claim,) = review(Run(described_project({"Pipe": sheet})).results()).claims
    assert claim.variable.stored == pytest.approx(16.525, abs=0.001)
