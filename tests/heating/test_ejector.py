"""The ejector against a numerical search over Sokolov's characteristic, and against its own rating."""

import numpy as np
import pytest

from tests.helpers import calculated, refusal, unmade, values, verdicts

BUILDING = {
    "heat_load": 200e3, "supply_temperature": 120, "mixed_temperature": 90, "return_temperature": 70,
    "building_loss": 15e3,
}  # fmt: skip
IDEAL = dict.fromkeys(("nozzle_coefficient", "chamber_coefficient", "diffuser_coefficient", "suction_coefficient"), 1)


def characteristic(ours, x):
    u, hot = ours["mixing_ratio"], ours["supply_density"]
    nozzle, chamber, diffuser, inlet = (ours[key] for key in IDEAL)
    drawn = (2 * chamber - 1 / inlet**2) * hot / ours["return_density"] * u**2 * x / (1 - x)
    return nozzle**2 * x * (2 * chamber + drawn - (2 - diffuser**2) * hot / ours["mixed_density"] * x * (1 + u) ** 2)


@pytest.mark.parametrize("coefficients", [{}, IDEAL], ids=["usual", "ideal"])
@pytest.mark.parametrize("u", [0.1, 0.3, 0.5, 1, 2.2, 4, 7])
def test_design_finds_the_best_area_ratio_and_rates_back(u, coefficients):
    given = BUILDING | coefficients | {"supply_temperature": 150, "mixed_temperature": (150 + 70 * u) / (1 + u)}
    ours = values("ejector", **given)
    slower_than_the_jet = np.linspace(0.02, min(0.6, 1 / (1 + 2 * u) if coefficients else 0.9 / (1 + u)), 20000)
    assert ours["pressure_ratio"] == pytest.approx(characteristic(ours, slower_than_the_jet).max(), rel=1e-6)
    rated = values(
        "ejector", **given, nozzle_diameter=ours["nozzle_diameter"], chamber_diameter=ours["chamber_diameter"]
    )
    assert rated["rated_mixing_ratio"] == pytest.approx(u)
    assert rated["driving_differential"] == pytest.approx(ours["driving_differential"])


def test_an_ideal_ejector_that_draws_nothing_is_a_sudden_expansion():
    densities = dict.fromkeys(("supply_density", "mixed_density", "return_density"), 1000)
    ours = values("ejector", **BUILDING | IDEAL | densities | {"mixed_temperature": 119.9999})
    assert ours["pressure_ratio"] == pytest.approx(2 * ours["area_ratio"] - ours["area_ratio"] ** 2, rel=1e-4)


@pytest.mark.parametrize(
    ("change", "failing"),
    [
        ({}, []),
        ({"available_differential": "1.2 bar"}, ["differential_available"]),
        ({"return_pressure": "0.9 bar"}, ["no_flashing"]),
        ({"building_height": 28}, ["building_full"]),
        ({"static_pressure": "5.8 bar"}, ["radiator_pressure"]),
        ({"nozzle_diameter": "12 mm", "chamber_diameter": "22 mm"}, ["mixed_temperature_met"]),
    ],
)
def test_each_fault_fails_its_own_check(change, failing):
    outcome = verdicts(calculated("ejector", **BUILDING | {"return_pressure": "3 bar"} | change))
    assert [key for key, passed in outcome.items() if not passed] == failing


def test_a_mixture_outside_its_two_sources_is_refused():
    assert "temperatures cross" in refusal("ejector", **BUILDING | {"mixed_temperature": 65})


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"static_pressure": "7 bar"}, {"building_full": True, "radiator_pressure": False}),
        ({"static_pressure": "1.8 bar"}, {"building_full": False, "radiator_pressure": True}),
        ({"static_pressure": "2.2 bar"}, {"building_full": True, "radiator_pressure": True}),
        ({"static_pressure": "2.2 bar", "mixed_temperature": 110}, {"building_full": False, "radiator_pressure": True}),
    ],
)
def test_the_static_pressure_alone_is_checked_and_must_keep_hot_radiators_from_boiling(change, expected):
    found = verdicts(calculated("ejector", **BUILDING | change, building_height=15))
    assert found == expected | {"ejector_mixes": True}


@pytest.mark.parametrize(
    ("given", "lacking"),
    [
        ({"building_height": 15}, ["return_pressure", "static_pressure"]),
        ({"building_height": 15, "return_pressure": 3e5}, ["static_pressure"]),
        ({"return_pressure": 3e5, "static_pressure": 3e5}, ["building_height"]),
    ],
)
def test_a_building_needs_its_height_and_both_pressures(given, lacking):
    assert unmade(calculated("ejector", **BUILDING, **given))["building_full"] == lacking
