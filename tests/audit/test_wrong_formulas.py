"""Wrong formulas. Each claim is worked out here by hand, with its mistake in it."""

import math

import pytest

import calcbook
from calcbook.messages import ENGLISH
from tests.audit.test_review import PIPE, claiming, judged, reviewed, velocity
from tests.helpers import calculated

MAIN = {"length": "1850 m", "diameter": "260.4 mm", "roughness": "0.4 mm", "loss_coefficient": 7.5}
MAIN |= {"density": 999.7, "dynamic_viscosity": 0.001306}
TUNNEL = {"tunnel_length": 5200, "tunnel_area": 10.2, "flow": 26.4, "head_loss": 6.35, "gross_head": 88}
TANK = {"tunnel_length": 4350, "tunnel_area": 8.55, "tank_area": 47.5, "flow": 21.3, "head_loss": 5.2}
TANK |= {"final_flow": 0, "manoeuvre_time": 0}
FROST = {"installation": "above-ground", "length": 640, "supply_temperature": 115, "ambient_temperature": -12}
FROST |= {"diameter": "159.3 mm", "wind_speed": 3}
FROST |= {"layers": "name, outside_diameter [mm], conductivity [W/mK]\nSteel, 168.3, 50\nWool, 288.3, 0.043"}
HEAD = velocity() ** 2 / (2 * 9.81)
SLENDERNESS = 0.0187 * 1270 / 0.257


def exchanger(hot_inlet, hot_outlet, cold_flow, cold_inlet, cold_outlet):
    return locals() | {"hot_flow": 14.2, "hot_heat_capacity": 4200, "cold_heat_capacity": 4200, "area": 41.5}


def exchanger_claims(duty, mean, coefficient):
    return {"duty": f"{duty} kW", "lmtd": f"{mean} K", "heat_transfer_coefficient": f"{coefficient} W/m2K"}


def finding_on(kind, inputs, **claims):
    (finding,) = reviewed({"Sheet": {"calculation": kind, **claiming(inputs, **claims)}}).findings
    return finding


def used(cause):
    return cause.formulas[0].in_language(ENGLISH)


@pytest.mark.parametrize(
    ("kind", "inputs", "claims", "formula", "ratio"),
    [
        ("pipe-flow", MAIN | {"flow": "63 l/s"},
         {"velocity": "1.183", "friction_factor": "0.02277", "friction_loss": "23.07", "head_loss": "24.14"},
         "h_v = v^2/g", "twice"),
        ("pipe-flow", MAIN | {"flow": "81 l/s"},
         {"velocity": "1.521", "friction_factor": "0.02258", "friction_loss": "12.43", "head_loss": "13.02"},
         "h_v = v/(2·g)", None),
        ("surge-tank-stability", TUNNEL | {"tank_area": 50},
         {"velocity": "2.588", "thoma_area": "30.23", "required_area": "45.34"}, "H_0 = H + h_f", None),
        ("surge-tank", TANK, {"velocity": "2.491", "free_swing": "22.26", "period": "155.9"},
         "T = π·√((L·A_s)/(g·A_t))", "half"),
        ("exchanger-check", exchanger(118, 68, 18.21, 57, 96), exchanger_claims(2982, "16.50", 4355),
         "Δt_lm = (Δt_1 + Δt_2)/2", None),
        ("exchanger-check", exchanger(125, 72, 22.81, 55, 88), exchanger_claims(3161, 59.21, 1286),
         "Δt_lm = (Δt_1 − Δt_2)/log(Δt_1/Δt_2)", None),
        ("exchanger-check", exchanger(130, 85, 29.05, 50, 72), exchanger_claims(2684, 36.87, 1754),
         "Δt_lm = (t_h1 − t_c1 − (t_h2 − t_c2))/ln((t_h1 − t_c1)/(t_h2 − t_c2))", None),
    ],
    ids=["v²/g", "v/2g", "Thoma", "period", "mean", "logarithm", "parallel"],
)  # fmt: skip
def test_the_wrong_formula_is_the_only_cause(kind, inputs, claims, formula, ratio):
    finding = finding_on(kind, inputs, **claims)
    assert [used(cause) for cause in finding.causes] == [formula]
    said = " ".join(finding.explanations(ENGLISH))
    assert f"exactly {ratio}" in said if ratio else "exactly" not in said


def test_a_lost_minus_is_told_in_both_ways_and_blames_no_other_input():
    finding = finding_on("pipe-heat-loss", FROST, resistance="2.039", supply_loss="50.52 W/m", heat_loss="32.33 kW")
    formula, slip = finding.causes
    assert used(formula) == "q_s = (t_s + t_a)/R"
    assert (slip.variable.key, slip.sort) == ("ambient_temperature", "sign")
    assert "do not show which" in finding.explanations(ENGLISH)[0]


@pytest.mark.parametrize(
    ("key", "claim", "formula"),
    [
        ("velocity_head", velocity() ** 2 / 2 * 9.81, "h_v = (v^2/2)·g"),
        ("velocity_head", velocity() ** 2 / 2, "h_v = v^2/2"),
        ("area", 0.257**2, "A = D^2"),
        ("velocity", 1 / velocity(0.031), "v = A/Q"),
        ("head_loss", (SLENDERNESS - 3.3) * HEAD, "h_f − h_"),
    ],
)
def test_sorts_of_change(key, claim, formula):
    inputs = PIPE | {"flow": "31 l/s"} if key == "velocity" else PIPE
    assert any(
        formula in each.get("formula_used", "") for each in judged("pipe-flow", inputs, **{key: claim})[key]["causes"]
    )


def test_the_json_has_both_formulas():
    (cause, *_) = judged("pipe-flow", PIPE, velocity=velocity(), velocity_head=2 * HEAD)["velocity_head"]["causes"]
    assert (cause["sort"], cause["input"]) == ("formula", "velocity_head")
    assert (cause["formula_used"], cause["formula_right"]) == ("h_v = v^2/g", "h_v = v^2/(2·g)")
    assert "exactly twice" in cause["text"]
    assert cause["formula_used"] in cause["text"]


def test_rival_mistakes_begin_with_a_statement_that_blames_none():
    """Twice the velocity head and twice the friction factor give the same loss."""
    doubt, *rivals = judged("pipe-flow", PIPE, friction_loss=2 * SLENDERNESS * HEAD)["friction_loss"]["causes"]
    assert (doubt["sort"], doubt["input"]) == ("undecided", "friction_loss")
    assert "exactly twice" in doubt["text"] and "do not show which" in doubt["text"]
    assert "h_v = v^2/g" in [each.get("formula_used") for each in rivals]
    assert all(each["formula_used"] in doubt["text"] for each in rivals if each["sort"] == "formula")
    short = finding_on("pipe-flow", PIPE, friction_loss=2 * SLENDERNESS * HEAD).in_short(ENGLISH)
    assert "Several different mistakes" in short and "following" not in short


def test_one_line_has_the_cause_after_the_ratio():
    short = finding_on("pipe-flow", PIPE, velocity=velocity(), velocity_head=2 * HEAD).in_short(ENGLISH)
    assert "exactly twice" in short and "h_v = v^2/g" in short


def test_a_slip_and_its_formula_are_no_rivals():
    first = judged("pipe-flow", PIPE, velocity=velocity(bore=0.1285))["velocity"]["causes"][0]
    assert (first["input"], first["sort"]) == ("diameter", "convention")


def test_two_g_under_a_root():
    swing = 21.3 * math.sqrt(4350 / (2 * 9.81 * 8.55 * 47.5))
    finding = finding_on("surge-tank", TANK, velocity="2.491", free_swing=swing)
    assert "2·g" in used(finding.causes[0])


def test_the_wrong_logarithm_within_an_iteration():
    reynolds, factor = 4 * 999.7 * 0.063 / (math.pi * 0.2604 * 0.001306), 0.02
    for _ in range(30):
        factor = (2 * math.log(0.4 / 260.4 / 3.7 + 2.51 / (reynolds * factor**0.5))) ** -2
    finding = finding_on("pipe-flow", MAIN | {"flow": "63 l/s"}, friction_factor=factor)
    assert "2·ln(" in used(finding.causes[0])


def test_a_later_claim_that_is_right_refutes_a_wrong_formula():
    claims = judged("pipe-flow", PIPE, velocity_head=2 * HEAD, friction_loss=SLENDERNESS * HEAD)
    assert claims["velocity_head"]["verdict"] == "differs"
    assert claims["velocity_head"]["causes"] == []


def test_a_claim_that_is_right_refutes_the_only_slip_that_fits():
    loss = SLENDERNESS * HEAD * 1720 / 1270
    alone = judged("pipe-flow", PIPE, friction_loss=loss)["friction_loss"]["causes"]
    assert ("length", "swapped") in [(cause["input"], cause["sort"]) for cause in alone]
    beside = judged("pipe-flow", PIPE, friction_loss=loss, head_loss=(SLENDERNESS + 3.3) * HEAD)
    assert "length" not in [cause["input"] for cause in beside["friction_loss"]["causes"]]


def test_half_of_an_input_is_not_offered_as_a_round_number():
    inputs = PIPE | {"length": "1200 m"}
    causes = judged("pipe-flow", inputs, friction_loss=0.0187 * 600 / 0.257 * HEAD)["friction_loss"]["causes"]
    assert causes
    assert "round" not in [cause["sort"] for cause in causes]


def valves(speeds):
    rows = [
        f"V{row}, {100 * row}, 6, 3, {flow}, 100, {speed:.4g}"
        for row, (flow, speed) in enumerate(zip((11, 13, 17, 19), speeds, strict=True))
    ]
    head = "id, chainage [m], inlet_pressure [bar], outlet_pressure [bar], flow [l/s], diameter [mm]"
    claims = calcbook.calculate(
        "pressure-reducing-valves", valves="\n".join([f"{head}, claimed velocity [m/s]", *rows])
    )
    return [[cause.get("formula_used") for cause in claim["causes"]] for claim in claims.claims]


def test_a_formula_must_hold_down_its_column():
    right = [velocity(flow / 1000, 0.1) for flow in (11, 13, 17, 19)]
    assert all(causes[0] == "v = (4·Q)/DN^2" for causes in valves([speed * math.pi for speed in right]))
    assert not any(formula for causes in valves([right[0] * math.pi, *right[1:]]) for formula in causes)


def test_a_sum_that_stops_short_though_each_row_is_right():
    rows = "name, count, loss_coefficient, claimed total_coefficient\n"
    rows += "Entry, 1, 0.5, 0.5\nBend, 7, 0.3, 2.1\nValve, 2, 3.2, 6.4"
    inputs = {key: value for key, value in PIPE.items() if key != "loss_coefficient"} | {"fittings": rows}
    finding = finding_on("pipe-flow", inputs, total_loss_coefficient="2.60")
    assert "The sum may leave out row Valve." in str(finding.causes[0].text)


def test_a_formula_that_fits_by_luck_does_not_end_the_search_for_a_slip():
    """A fouling of 0.13 for 0.1 m²·K/kW adds about as much as the wall's own resistance, so a doubled wall fits too."""
    inputs = {"shell_diameter": "387 mm", "baffle_spacing": "250 mm", "pitch": "25.4 mm", "layout": "triangular"}
    inputs |= {"tube_outside_diameter": "19 mm", "tube_diameter": "15.7 mm", "length": 4, "tube_count": 124}
    inputs |= {"tube_passes": 1, "shell_flow": 16, "shell_inlet": 120, "tube_flow": 12, "tube_inlet": 60}
    inputs |= {"shell_density": 953, "tube_method": "kern", "tube_roughness": "0.05 mm"}
    theirs = calculated("shell-and-tube", **inputs, tube_fouling=0.00013)
    results = {key: value for key, value in theirs["values"].items() if key not in theirs["inputs"]}
    units = {key: unit.strip("-") for key, unit in theirs["units"].items()}
    claims = {key: f"{value:.4g} {units[key]}" for key, value in results.items() if isinstance(value, float)}
    claim = judged("shell-and-tube", inputs, **claims)["heat_transfer_coefficient"]
    assert "tube_fouling" in [cause["input"] for cause in claim["causes"]]
