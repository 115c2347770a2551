"""PVC-U, galvanised steel and class K9, in every kind that takes a pipe from the catalogue."""

import math

import fluids
import pytest

from calcbook.catalogues.pipes import CATALOGUES, pipes
from calcbook.methods._supply_specimens import BRANCH, VILLAGE_MAIN
from calcbook.methods.pipes.network.specimens import VILLAGE
from tests.helpers import calculated, project_calculated, refusal, unmade, verdicts

MAIN = {"flow": "4 l/s", "source_level": 500, "roughness": "0.1 mm", "min_bore": "40 mm"}


def listed(name, key):
    return pipes()[key].stored[list(pipes()["name"].stored).index(name)]


def main(pipe="auto", **inputs):
    return {**MAIN, "profile": f"chainage,level,pipe\n0,497,{pipe}\n1000,450,", **inputs}


def network(pipes, **inputs):
    header = "id,from,to,length [m],pipe,diameter [mm],rating [bar],material,wall_thickness [mm]\n"
    lane = "\nLane,Square,School,200,PE100 63 PN10"
    return {**VILLAGE, "pipes": f"{header}Main,Tank,Square,800,{pipes}{lane}", **inputs}


def test_galvanised_walls_are_those_of_bs_1387():
    for weight in ("medium", "heavy"):
        sizes, _, outside, walls = fluids.piping.schedule_lookup[f"BS1387{weight.upper()}"]
        for size, widest, wall in list(zip(sizes, outside, walls, strict=True))[2:]:
            assert listed(f"GS {size:g} {weight}", "wall_thickness") == pytest.approx(wall / 1000)
            assert 0 < widest - 1000 * listed(f"GS {size:g} {weight}", "outside_diameter") < 1.01


@pytest.mark.parametrize("series", ["pvc", "galvanised-steel", "ductile-iron-k9"])
def test_a_chosen_pipe_is_of_its_series_is_labelled_and_passes_as_a_wall(series):
    line = main(catalogue=series, thread_rating="25 bar" if series == "galvanised-steel" else None)
    found = project_calculated(
        {"Main": {"calculation": "pipeline", **line}, "Walls": {"calculation": "pipe-wall", "pipeline": "Main"}}
    )
    name = found["Main"]["tables"]["pipes"][0]["name"]
    assert (listed(name, "series"), listed(name, "material")) == (series, CATALOGUES[series])
    assert any("unconfirmed" in warning for warning in found["Main"]["warnings"])
    assert all(all(verdicts(each).values()) and not unmade(each) for each in found.values())
    assert verdicts(found["Walls"])["wall_enough"]


def test_galvanised_pipe_has_no_rating_until_its_threads_have_one():
    assert unmade(calculated("pipeline", **main("GS 65 medium")))["pressure_rating"] == ["thread_rating"]
    for rating, holds in (("25 bar", True), ("10 bar", False)):  # 4.9 bar at rest, and 14 bar of surge
        found = calculated("pipeline", **main("GS 65 medium", thread_rating=rating))
        assert verdicts(found)["pressure_rating"] is holds and not unmade(found)
    segments = {"segments": "pipe,static_pressure [bar]\nGS 65 medium,12", "surge_pressure": "5 bar"}
    assert unmade(calculated("pipe-wall", **segments)) == {"thread_pressure": ["thread_rating"]}
    assert not verdicts(calculated("pipe-wall", **segments, thread_rating="16 bar"))["thread_pressure"]
    assert unmade(calculated("network", **network("GS 100 medium")))["pressure_rating"] == ["rating"]


@pytest.mark.parametrize(
    ("typed", "key", "expected"),
    [
        ({"catalogue": "galvanised-steel", "thread_rating": "25 bar"}, "rating", 25e5),
        ({"catalogue": "pvc", "derating_factor": 0.7}, "derating", 0.7),
    ],
)
def test_a_branch_takes_the_threads_and_the_derating_of_its_main(typed, key, expected):
    main_line = {"calculation": "pipeline", **VILLAGE_MAIN, **typed}
    assert calculated("pipeline", **BRANCH, branch_of=main_line)["tables"]["pipes"][0][key] == pytest.approx(expected)


def test_pvc_is_derated_when_warm_and_has_socket_joints():
    laid = calculated("pipeline", **main("PVC-U 110 PN10", temperature="35 °C"))["tables"]["pipes"][0]
    assert laid["allowed_pressure"] == pytest.approx(8e5)
    blocks = "type,pipe,pressure [bar],length [m],width [m],height [m]\ndead-end,PVC-U 110 PN10,10,1,1,1"
    found = calculated("anchor-block", soil_weight="18 kN/m3", friction_angle="30 °", blocks=blocks)
    assert found["values"]["greatest_thrust"] == pytest.approx(1e6 * math.pi * 0.055**2)


def test_a_named_pipe_gives_a_network_all_that_a_transient_needs():
    named = calculated("network", **network("PVC-U 110 PN10"))["tables"]["pipes"][0]
    assert (named["diameter"], named["wall_thickness"], named["rating"]) == pytest.approx((0.0994, 0.0053, 1e6))
    assert (named["material"], named["roughness"]) == ("pvc", pytest.approx(5e-5))
    alone = calculated("wave-speed", diameter="99.4 mm", wall_thickness="5.3 mm", material="pvc", temperature=10)
    assert named["wave_speed"] == pytest.approx(alone["values"]["wave_speed"], rel=0.005)
    by_hazen = calculated("network", **network("DI 100 K9", friction_law="hazen-williams"))
    assert by_hazen["tables"]["pipes"][0]["hazen_williams_coefficient"] == 130


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("PE100 110 PN10,110", "96.8"),
        ("PE100 110 PN10,,16", "rated for only"),
        ("PE100 110 PN10,,,steel", "another material"),
        ("PE100 110 PN10,,,,10", "6.6"),
        ("PE100 111 PN10", "no pipe “PE100 111 PN10”"),
    ],
)
def test_what_is_typed_must_agree_with_the_named_pipe(cells, words):
    assert words in refusal("network", **network(cells))


def test_a_rounded_bore_and_a_lower_rating_may_be_typed():
    assert calculated("network", **network("PE100 110 PN10,97,6"))["tables"]["pipes"][0]["rating"] == 6e5
