"""Heat loss against ht's layered cylinder, and cooling against a numerical solution."""

import random

import ht
import numpy as np
import pytest
from scipy.integrate import solve_bvp

from tests.helpers import calculated, refusal, values, verdicts

PAIR = {
    "installation": "buried", "diameter": 0.05, "supply_temperature": 130, "return_temperature": 60,
    "ambient_temperature": 5, "length": 3000, "depth": 0.8, "spacing": 0.2,
    "layers": [{"thickness": 0.02, "conductivity": 0.06}],
}  # fmt: skip


@pytest.mark.parametrize("count", range(1, 7))
def test_any_number_of_layers_agrees_with_ht(count):
    generator = random.Random(count)
    thicknesses = [generator.uniform(0.002, 0.05) for _ in range(count)]
    conductivities = [10 ** generator.uniform(-1.6, 1.7) for _ in range(count)]
    ours = calculated(
        "pipe-heat-loss", installation="above-ground", diameter=0.15, length=100, supply_temperature=120,
        ambient_temperature=-10, wind_speed=9, inner_film_coefficient=2500,
        layers=[{"thickness": e, "conductivity": k} for e, k in zip(thicknesses, conductivities, strict=True)],
    )  # fmt: skip
    theirs = ht.cylindrical_heat_transfer(120, -10, 2500, 32.6, 0.15, thicknesses, conductivities)
    assert ours["values"]["heat_loss"] == pytest.approx(100 * theirs["Q"])
    film = theirs["Q"] / (32.6 * np.pi * (0.15 + 2 * sum(thicknesses)))
    assert ours["values"]["surface_temperature"] == pytest.approx(-10 + film)


@pytest.mark.parametrize("thickness", [0.0005, 0.01, 0.1])
def test_still_air_settles_on_its_own_surface_temperature(thickness):
    ours = values(
        "pipe-heat-loss", installation="indoors", diameter=0.1, length=10, supply_temperature=180,
        ambient_temperature=0, layers=[{"thickness": thickness, "conductivity": 0.04}],
    )  # fmt: skip
    assert ours["outer_film_coefficient"] == pytest.approx(9.4 + 0.052 * ours["surface_temperature"])


def test_a_single_buried_pipe_has_the_shape_factor_of_ht():
    ours = values("pipe-heat-loss", **PAIR | {"return_temperature": None, "spacing": None})
    factor = ht.S_isothermal_pipe_to_plane(0.09, 0.8 + 0.0685 * 1.5)
    assert ours["outer_resistance"] == pytest.approx(1 / (1.5 * factor), rel=1e-3)


def test_cooling_of_a_buried_pair_agrees_with_a_numerical_solution():
    ours = values("pipe-heat-loss", **PAIR, mass_flow=0.4, heat_capacity=4200)
    own, mutual = ours["resistance"], ours["mutual_resistance"]

    def slopes(_, excess):
        return np.linalg.solve([[own, mutual], [mutual, own]], excess) * [[-1], [1]] / (0.4 * 4200)

    x = np.linspace(0, 3000, 50)
    line = solve_bvp(slopes, lambda start, end: [start[0] - 125, end[1] - 55], x, np.ones((2, 50)), tol=1e-9)
    assert ours["end_temperature"] == pytest.approx(5 + line.y[0, -1], abs=1e-5)
    assert ours["return_end_temperature"] == pytest.approx(5 + line.y[1, 0], abs=1e-5)
    assert ours["heat_loss"] == pytest.approx(0.4 * 4200 * (180 - line.y[0, -1] - line.y[1, 0]), rel=1e-6)


def test_limits_can_pass_and_fail():
    limits = {"min_end_temperature": 120, "max_loss_share": "10 %"}
    assert set(verdicts(calculated("pipe-heat-loss", **PAIR, **limits, mass_flow=20)).values()) == {True}
    slow = verdicts(calculated("pipe-heat-loss", **PAIR, **limits, mass_flow=2))
    assert slow == {"heat_arrives": True, "end_temperature_limit": False, "loss_share_limit": False}


@pytest.mark.parametrize(
    ("change", "said"),
    [({"spacing": 0.08}, "overlap"), ({"depth": 0.04}, "sticks out"), ({"spacing": None}, "distance between"),
     ({"layers": [{"outside_diameter": 0.04, "conductivity": 0.03}]}, "inside the previous layer")],
)  # fmt: skip
def test_an_impossible_trench_is_refused(change, said):
    assert said in refusal("pipe-heat-loss", **PAIR | change)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"mass_flow": 5}, []),
        ({"supply_temperature": 6, "return_temperature": 12, "ambient_temperature": 18}, []),
        ({"return_temperature": 135}, ["cross"]),
        ({"mass_flow": 0.2}, ["cross"]),
        ({"mass_flow": 0.02, "ambient_temperature": -8}, ["freeze", "cross"]),
    ],
)
def test_temperatures_that_cannot_be_are_warned_of(change, said):
    warnings = " ".join(calculated("pipe-heat-loss", **PAIR | change)["warnings"])
    assert [word for word in ("freeze", "cross") if word in warnings] == said
