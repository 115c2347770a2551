"""No peak pressure passes once the water column has parted."""

import pytest

from tests.checks.surge_estimates import SUDDEN, WAVES, dead_end
from tests.helpers import calculated, unmade, verdicts
from tests.hydropower.plants import PLANT_A, warns

RATED = SUDDEN | {"allowable_head": 900}
UNIT = PLANT_A | {"allowable_head": 900, "intake_elevation": 100}


@pytest.mark.parametrize(
    ("kind", "key", "whole", "parted"),
    [
        ("water-hammer", "pressure_rating", RATED, {"velocity": 2}),
        ("water-hammer", "part_load_rating", RATED | {"closure_time": 1.5}, {"velocity": 3}),
        ("water-hammer", "rise_limit", RATED | {"allowable_rise": 4}, {"velocity": 2}),
        ("water-hammer", "pressure_rating", RATED, {"profile": "distance,level\n250,100"}),
        ("load-rejection", "head_limit", UNIT, {"closure_time": 0}),
        ("resonance", "pressure_rating", dead_end(WAVES, rating=900), {"forcing": [WAVES | {"head": 25}]}),
    ],
)
def test_the_peak_is_not_checked(kind, key, whole, parted):
    assert verdicts(calculated(kind, **whole))[key]
    found = calculated(kind, **whole | parted)
    assert key in unmade(found) and key not in verdicts(found) and not all(verdicts(found).values())


def test_a_peak_beyond_the_rating_still_fails():
    assert not verdicts(calculated("water-hammer", **SUDDEN | {"velocity": 2, "allowable_head": 300}))[
        "pressure_rating"
    ]


@pytest.mark.parametrize(("profile", "is_open"), [("50,5", True), ("50,5\n500,20", False)])
def test_a_profile_that_ends_early_does_not_clear_the_rest(profile, is_open):
    found = calculated("water-hammer", **RATED, profile="distance,level\n" + profile)
    assert ("rest_of_profile" in unmade(found)) == is_open


@pytest.mark.parametrize(("rating", "is_doubtful"), [(170, True), (180, False)])
def test_an_opening_warns_where_the_closure_would_exceed_the_rating(rating, is_doubtful):
    """Michaud's rise is 25.5 m."""
    opening = RATED | {"manoeuvre": "opening", "closure_time": 4, "allowable_head": rating}
    assert warns(calculated("water-hammer", **opening), "Only the opening") == is_doubtful
