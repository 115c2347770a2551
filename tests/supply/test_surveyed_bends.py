"""Anchor blocks take their slopes and vertical bends from the profile."""

from math import atan, degrees, radians

import pytest
from pytest import approx

from tests.helpers import calculated, refusal, unmade

LINE = {
    "calculation": "pipeline", "flow": 0.05, "source_level": 510, "roughness": "0.1 mm",
    "profile": "chainage,level,pipe\n0,500,steel 273x8\n100,495\n200,445\n300,440",
}  # fmt: skip
GENTLE, STEEP = atan(0.05), atan(0.5)


def inputs(**block):
    block = {"type": "convex-bend", "chainage": 100, "length": 2, "width": 2, "height": 1.5} | block
    return {"pipeline": LINE, "soil_weight": "19 kN/m3", "friction_angle": "30 °", "blocks": [block]}


def anchored(**block):
    return calculated("anchor-block", **inputs(**block))


@pytest.mark.parametrize(("kind", "chainage", "slope"), [("convex-bend", 100, GENTLE), ("concave-bend", 200, STEEP)])
def test_a_vertical_bend_takes_its_angles_from_the_profile(kind, chainage, slope):
    found = anchored(type=kind, chainage=chainage)
    row = found["tables"]["blocks"][0]
    assert (row["angle"], row["slope"]) == approx((STEEP - GENTLE, slope))
    assert not unmade(found) and not found["warnings"]
    assert any(f"chainage of {300 - chainage} m" in note for note in found["notes"])


@pytest.mark.parametrize("chainage", [100, 150, 200])
def test_a_steep_run_takes_the_steeper_slope_beside_it(chainage):
    found = anchored(type="steep-run", chainage=chainage, held_length=50)
    assert found["tables"]["blocks"][0]["slope"] == approx(STEEP)


def test_a_typed_bend_is_compared_with_the_profile():
    assert "surveyed_bend" in unmade(anchored(angle=radians(5)))
    assert "surveyed_bend" in unmade(anchored(type="concave-bend", angle=radians(24)))
    assert not unmade(anchored(angle=radians(round(degrees(STEEP - GENTLE)))))
    assert any("differs from the profile" in text for text in anchored(slope=radians(20))["warnings"])


@pytest.mark.parametrize("block", [{"chainage": 150}, {"chainage": 300}, {"type": "concave-bend"}])
def test_a_bend_that_the_profile_does_not_have_needs_its_angle(block):
    assert "Deflection of a bend (angle)" in refusal("anchor-block", **inputs(**block))
