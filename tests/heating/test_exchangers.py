"""The three kinds of exchanger against ht, IAPWS-IF97 and one another."""

import math
import random

import fluids
import ht
import pytest
import seuif97

from calcbook.core.charts import Chart, numbers_in
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.run import Run
from tests.helpers import calculated, refusal, unmade, values, verdicts

pytestmark = pytest.mark.usefixtures("without_cures")

IN_HT = {"counterflow": "counterflow", "parallel": "parallel", "one-shell": "S&T"}
DATA_SHEET = {"hot_flow": 4, "hot_inlet": 120, "hot_outlet": 85, "cold_flow": 7.07, "cold_inlet": 60, "cold_outlet": 80}
BUNDLE = {
    "shell_diameter": 0.387, "baffle_spacing": 0.25, "pitch": 0.0254, "tube_outside_diameter": 0.019,
    "tube_diameter": 0.0157, "length": 4, "tube_count": 124, "tube_passes": 2, "layout": "square",
    "shell_flow": 16, "shell_inlet": 70, "tube_flow": 12, "tube_inlet": 130,
}  # fmt: skip


def streams(generator):
    return {
        "hot_flow": 10 ** generator.uniform(-0.5, 1.5), "hot_heat_capacity": generator.uniform(1800, 4400),
        "cold_flow": 10 ** generator.uniform(-0.5, 1.5), "cold_heat_capacity": generator.uniform(1800, 4400),
        "hot_inlet": generator.uniform(70, 220), "cold_inlet": generator.uniform(-10, 65),
    }  # fmt: skip


def rated_by_ht(given, arrangement, conductance):
    return ht.effectiveness_NTU_method(
        given["hot_flow"], given["cold_flow"], given["hot_heat_capacity"], given["cold_heat_capacity"],
        IN_HT[arrangement], Thi=given["hot_inlet"], Tci=given["cold_inlet"], UA=conductance,
    )  # fmt: skip


def random_units(arrangement, count):
    generator = random.Random(arrangement)
    for _ in range(count):
        given = streams(generator)
        least = min(given[f"{side}_flow"] * given[f"{side}_heat_capacity"] for side in ("hot", "cold"))
        area = generator.uniform(0.05, 4) * least / 3000
        yield given | {"arrangement": arrangement}, area, rated_by_ht(given, arrangement, 3000 * area)


@pytest.mark.parametrize("arrangement", IN_HT)
def test_rating_agrees_with_ht(arrangement):
    for given, area, theirs in random_units(arrangement, 25):
        ours = values("exchanger", **given, area=area, heat_transfer_coefficient=3000)
        for key, name in {
            "duty": "Q",
            "effectiveness": "effectiveness",
            "hot_outlet": "Tho",
            "cold_outlet": "Tco",
        }.items():
            assert ours[key] == pytest.approx(theirs[name], rel=1e-9)
        ends = (theirs[name] for name in ("Thi", "Tho", "Tci", "Tco"))
        assert ours["lmtd"] == pytest.approx(ht.LMTD(*ends, counterflow=arrangement != "parallel"), rel=1e-8)


@pytest.mark.parametrize("arrangement", IN_HT)
def test_sizing_and_checking_find_the_area_that_ht_rated(arrangement):
    for given, area, theirs in random_units(arrangement, 12):
        sized = values("exchanger", **given, required_duty=theirs["Q"], heat_transfer_coefficient=3000)
        assert sized["area"] == pytest.approx(area, rel=1e-8)
        outlets = {"hot_outlet": theirs["Tho"], "cold_outlet": theirs["Tco"]}
        checked = values("exchanger-check", **given, **outlets, area=1.1 * area, stated_coefficient=3000)
        assert checked["area_margin"] == pytest.approx(0.1, rel=1e-6)
        assert checked["effectiveness"] == pytest.approx(theirs["effectiveness"], rel=1e-9)
        if arrangement == "one-shell":
            factor = ht.F_LMTD_Fakheri(*(theirs[name] for name in ("Thi", "Tho", "Tci", "Tco")))
            assert checked["correction_factor"] == pytest.approx(factor, rel=1e-7)
            assert sized["correction_factor"] == pytest.approx(factor, rel=1e-7)


def test_each_stream_has_the_heat_capacity_of_its_own_temperature():
    ours = values(
        "exchanger", hot_flow=10, hot_inlet=170, cold_flow=10, cold_inlet=20, area=1, heat_transfer_coefficient=4000
    )
    for side in ("hot", "cold"):
        change = seuif97.tx2h(ours[f"{side}_inlet"], 0) - seuif97.tx2h(ours[f"{side}_outlet"], 0)
        assert ours["duty"] == pytest.approx(10 * 1000 * abs(change), rel=0.004)


def test_films_add_up_and_the_flow_chart_follows_them():
    given = streams(random.Random(1))
    films = {
        "hot_film_coefficient": 10000, "cold_film_coefficient": 5000, "wall_thickness": 0.0006, "hot_fouling": 1e-4,
        "cold_fouling": 6e-5, "film_exponent": 0.7, "area": 6,
    }  # fmt: skip
    sheet = Run(specimen_project("exchanger", given | films)).results().calculations[SPECIMEN_TAB]
    assert sheet["heat_transfer_coefficient"].stored == pytest.approx(2000)
    charts = {chart.title: chart for chart in sheet.all_of(Chart)}
    by_flow, by_inlet = charts["Duty against flow"].series[0], charts["Duty against inlet temperature"].series[1]
    for share, duty in zip(numbers_in(by_flow.x), numbers_in(by_flow.y), strict=True):
        conductance = 6 / (1e-4 / share**0.7 + 4e-4)
        varied = given | {"hot_flow": share * given["hot_flow"]}
        assert duty == pytest.approx(rated_by_ht(varied, "counterflow", conductance)["Q"])
    for inlet, duty in zip(numbers_in(by_inlet.x), numbers_in(by_inlet.y), strict=True):
        assert duty == pytest.approx(rated_by_ht(given | {"cold_inlet": inlet}, "counterflow", 12000)["Q"])


def test_a_duty_that_no_area_reaches_is_refused():
    given = {"hot_flow": 1, "hot_inlet": 100, "cold_flow": 1, "cold_inlet": 50, "heat_transfer_coefficient": 3000}
    assert "would cross" in refusal("exchanger", **given, required_duty="110 kW", arrangement="parallel")


@pytest.mark.parametrize(
    "change",
    [{"cold_outlet": 121}, {"hot_outlet": 60}, {"cold_outlet": 90, "arrangement": "parallel"},
     {"cold_outlet": 110, "hot_outlet": 70, "arrangement": "one-shell"}],
)  # fmt: skip
def test_a_temperature_cross_is_refused(change):
    assert "temperatures cross" in refusal("exchanger-check", **DATA_SHEET | change)


@pytest.mark.parametrize(
    ("change", "failing"),
    [
        ({}, set()),
        ({"cold_flow": 7.5}, {"heat_balance"}),
        ({"stated_duty": "650 kW"}, {"stated_duty_met"}),
        ({"area": 4, "stated_coefficient": 4000}, {"area_sufficient", "outlets_match"}),
        ({"hot_pressure": "1.2 bar"}, {"hot_boiling"}),
        ({"cold_pressure_loss": "45 kPa", "max_pressure_loss": "40 kPa"}, {"cold_loss_limit"}),
    ],
)
def test_each_fault_of_a_data_sheet_fails_its_own_check(change, failing):
    outcome = verdicts(calculated("exchanger-check", **DATA_SHEET | change))
    assert {key for key, passed in outcome.items() if not passed} == failing


def test_shell_and_tube_agrees_with_ht_at_its_own_mean_temperatures():
    generator = random.Random(7)
    for _ in range(10):
        inlets = generator.sample([generator.uniform(10, 70), generator.uniform(90, 170)], 2)
        given = BUNDLE | {
            "shell_flow": generator.uniform(8, 30), "tube_flow": generator.uniform(8, 30), "shell_inlet": inlets[0],
            "tube_inlet": inlets[1], "tube_passes": generator.choice([1, 2, 4]),
        }  # fmt: skip
        ours = values("shell-and-tube", **given)
        for side in ("shell", "tube"):
            mean = (ours[f"{side}_inlet"] + ours[f"{side}_outlet"]) / 2
            assert ours[f"{side}_mean"] == pytest.approx(mean, abs=0.001)
            assert ours[f"{side}_density_used"] == pytest.approx(1 / seuif97.tx2v(mean, 0), rel=1e-4)
        numbers = (ours[f"tube_{key}"] for key in ("reynolds_number", "prandtl_number", "friction_factor"))
        assert ours["tube_nusselt_number"] == pytest.approx(ht.turbulent_Gnielinski(*numbers))
        subtype = "counterflow" if given["tube_passes"] == 1 else "S&T"
        assert ours["effectiveness"] == pytest.approx(
            ht.effectiveness_from_NTU(ours["ntu"], ours["capacity_ratio"], subtype)
        )
        # ht reads Kern's chart itself, of which ours is a straight-line fit.
        chart = ht.dP_Kern(
            given["shell_flow"], ours["shell_density_used"], ours["shell_dynamic_viscosity_used"], 0.387, 0.25, 0.0254,
            0.019, 15,
        )  # fmt: skip
        assert ours["shell_pressure_loss"] == pytest.approx(chart, rel=0.15)


@pytest.mark.parametrize("inlets", [(70, 130), (60, 15)])
def test_the_cautious_method_is_the_less_favourable_of_the_two(inlets):
    given = BUNDLE | {"shell_inlet": inlets[0], "tube_inlet": inlets[1]}
    ours = values("shell-and-tube", **given, tube_method="cautious")
    others = [values("shell-and-tube", **given, tube_method=method) for method in ("kern", "gnielinski")]
    assert ours["duty"] == pytest.approx(min(each["duty"] for each in others))
    assert ours["tube_pressure_loss"] == pytest.approx(max(each["tube_pressure_loss"] for each in others), rel=1e-3)


@pytest.mark.parametrize(
    ("limit", "result"), [("required_duty", "duty"), ("max_tube_pressure_loss", "tube_pressure_loss")]
)
def test_a_check_that_kerns_method_would_fail_is_not_checked_unless_the_method_is_chosen(limit, result):
    given = BUNDLE | {"shell_inlet": 60, "tube_inlet": 15}
    ours, kern = (values("shell-and-tube", **given, tube_method=method)[result] for method in ("gnielinski", "kern"))

    def doubts(share, **method):
        found = calculated("shell-and-tube", **given, **method, **{limit: ours + share * (kern - ours)})
        return any("With Kern's" in warning for warning in found["warnings"]), bool(unmade(found))

    assert [doubts(share) for share in (-0.1, 0.1, 0.9, 1.1)] == [(each, each) for each in (False, True, True, False)]
    assert doubts(0.5, tube_method="gnielinski") == (True, False)


def test_kern_takes_sieder_and_tate_for_an_oil():
    oil = {"tube_density": 850, "tube_dynamic_viscosity": 1e-3, "tube_heat_capacity": 2100, "tube_conductivity": 0.13}
    ours = values("shell-and-tube", **BUNDLE | oil | {"tube_inlet": 40}, tube_method="kern")
    expected = ht.turbulent_Sieder_Tate(ours["tube_reynolds_number"], ours["tube_prandtl_number"])
    assert ours["tube_nusselt_number"] == pytest.approx(expected)


@pytest.mark.parametrize(("flow", "roughness"), [(12, 0), (12, 2e-4), (0.55, 0), (0.55, 1e-3), (0.2, 2e-4)])
def test_roughness_adds_to_the_loss_and_not_to_the_duty(flow, roughness):
    given = BUNDLE | {"tube_flow": flow, "tube_dynamic_viscosity": 3e-4}
    ours = values("shell-and-tube", **given, tube_roughness=roughness)
    expected = fluids.friction_factor(ours["tube_reynolds_number"], roughness / 0.0157)
    assert ours["tube_friction_factor"] == pytest.approx(expected, rel=1e-5)
    assert ours["duty"] == values("shell-and-tube", **given)["duty"]


def test_triangular_layout_has_its_own_equivalent_diameter():
    free = 0.0254**2 * math.sqrt(3) / 4 - math.pi * 0.019**2 / 8
    ours = values("shell-and-tube", **BUNDLE | {"layout": "triangular"})
    assert ours["equivalent_diameter"] == pytest.approx(4 * free / (math.pi * 0.019 / 2))


@pytest.mark.parametrize(
    ("change", "failing"),
    [({"tube_flow": 8}, "tube_velocity_least"), ({"tube_flow": 30}, "tube_velocity_limit"),
     ({"shell_flow": 10}, "shell_velocity_least"), ({"shell_flow": 40}, "shell_velocity_limit")],
)  # fmt: skip
def test_velocity_checks(change, failing):
    outcome = verdicts(calculated("shell-and-tube", **BUNDLE | change))
    assert [key for key, passed in outcome.items() if not passed] == [failing]


@pytest.mark.parametrize(
    ("change", "said"),
    [({"tube_passes": 3}, "even number"), ({"tube_count": 400}, "do not fit"), ({"pitch": 0.018}, "no gap"),
     ({"tube_inlet": 200}, "0 to 180")],
)  # fmt: skip
def test_an_impossible_bundle_is_refused(change, said):
    assert said in refusal("shell-and-tube", **BUNDLE | change)


@pytest.mark.parametrize("limit", [{"min_area_margin": 0.05, "area": 5}, {"max_pressure_loss": 4e4}])
def test_a_limit_that_cannot_be_checked_is_listed(limit):
    complete = DATA_SHEET | {"hot_pressure": 5e5, "cold_pressure": 5e5}
    assert unmade(calculated("exchanger-check", **complete)) == {}
    assert unmade(calculated("exchanger-check", **complete, **limit))


def test_the_number_of_baffles_must_fit_their_spacing():
    assert "do not fit" in refusal("shell-and-tube", **BUNDLE, baffle_count=18)
    assert calculated("shell-and-tube", **BUNDLE, baffle_count=14)["warnings"] == []
    assert "overstated" in calculated("shell-and-tube", **BUNDLE, baffle_count=4)["warnings"][0]
