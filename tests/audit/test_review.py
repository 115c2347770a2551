"""Verdicts and causes. Each claim is worked out here by hand, with its slip in it."""

import math
import random
from dataclasses import replace

import pytest

import calcbook
from calcbook import jobs
from calcbook.core.described import described_project
from calcbook.messages import ENGLISH

PIPE = {
    "length": "1270 m",
    "diameter": "257 mm",
    "flow": "52 l/s",
    "friction_law": "fixed",
    "fixed_friction_factor": 0.0187,
    "loss_coefficient": 3.3,
}
WALL = {"diameter": "257 mm", "wall_thickness": "8 mm", "elastic_modulus": "206 GPa", "restraint": "joints"}
WALL |= {"wall_theory": "thin", "poisson_ratio": 0.3, "bulk_modulus": "2.1 GPa", "density": 998}


def velocity(flow=0.052, bore=0.257):
    return flow / (math.pi * bore**2 / 4)


def loss(speed=None, length=1270, bore=0.257, factor=0.0187, fittings=3.3):
    return (factor * length / bore + fittings) * (speed or velocity(bore=bore)) ** 2 / (2 * 9.81)


def wave_speed(bore=0.257, restraint=1.0):
    return math.sqrt(2.1e9 / 998 / (1 + restraint * 2.1 * bore / (206 * 0.008)))


def claiming(inputs, **claims):
    typed = {key: f"{claim:.4g}" if isinstance(claim, float) else claim for key, claim in claims.items()}
    return inputs | {key: {"claimed": claim} for key, claim in typed.items()}


def judged(kind, inputs, **claims):
    return {claim["key"]: claim for claim in calcbook.calculate(kind, **claiming(inputs, **claims)).claims}


def reviewed(sheets, tolerance=None):
    project = described_project(sheets)
    project.details = replace(project.details, tolerance=tolerance)
    return jobs.calculated(project).review


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [("4.9", "agrees"), ("5", "agrees"), ("5.0", "differs"), ("4.94", "agrees"), ("4.96", "differs"),
     ("490 cm", "agrees"), ("-4.9", "differs"), ("0", "differs")],
)  # fmt: skip
def test_rounding_of_the_digits_typed_or_one_per_cent(claim, verdict):
    assert loss() == pytest.approx(4.902, abs=5e-4)
    assert judged("pipe-flow", PIPE, head_loss=claim)["head_loss"]["verdict"] == verdict


@pytest.mark.parametrize(("tolerance", "verdict"), [(0.001, "differs"), (0.05, "agrees")])
def test_tolerance_can_be_set(tolerance, verdict):
    sheet = claiming({"calculation": "pipe-flow", **PIPE}, head_loss="4.940", velocity=velocity() * 1.03)
    assert {claim.verdict for claim in reviewed({"A": sheet}, tolerance).claims} - {"follows"} == {verdict}


@pytest.mark.parametrize(
    ("kind", "inputs", "key", "claim", "cause", "sort"),
    [
        ("pipe-flow", PIPE, "velocity", velocity(flow=52 / 3600), "flow", "unit"),
        ("pipe-flow", PIPE, "velocity", velocity(bore=0.1285), "diameter", "convention"),
        ("pipe-flow", PIPE, "velocity", velocity(bore=0.275), "diameter", "swapped"),
        ("pipe-flow", PIPE, "velocity", velocity(bore=0.273), "diameter", "convention"),
        ("pipe-flow", PIPE, "head_loss", loss(length=1.27), "length", "separator"),
        ("pipe-flow", PIPE, "head_loss", loss(factor=0.0187 / 4), "friction_factor", "convention"),
        ("pipe-flow", PIPE, "head_loss", loss(factor=0.02), "fixed_friction_factor", "round"),
        ("pipe-flow", PIPE, "head_loss", loss(fittings=0), "loss_coefficient", "omitted"),
        (
            "pipe-flow",
            PIPE | {"density": 1000},
            "pressure_loss",
            f"{loss() / 10.0034:.4f} bar",
            "pressure_loss",
            "unit",
        ),
        ("wave-speed", WALL, "wave_speed", wave_speed(restraint=0.85), "restraint", "variant"),
    ],
)
def test_cause_is_named(kind, inputs, key, claim, cause, sort):
    verdict = judged(kind, inputs, **{key: claim})[key]
    assert verdict["verdict"] == "differs"
    assert (cause, sort) in [(each["input"], each["sort"]) for each in verdict["causes"]]
    assert len(verdict["causes"]) <= 3


def test_one_slip_is_reported_once_across_sheets():
    wrong = velocity(flow=0.025)
    surge = {"calculation": "water-hammer", "static_head": 200, "length": 1270, "wave_speed": 1200, "closure_time": 1}
    review = reviewed(
        {
            "Main": claiming({"calculation": "pipe-flow", **PIPE}, area=0.05187, velocity=wrong, head_loss=loss(wrong)),
            "Surge": claiming(surge | {"velocity": "Main.velocity"}, joukowsky_rise=1200 * wrong / 9.81),
        }
    )
    assert [claim.verdict for claim in review.claims] == ["agrees", "differs", "follows", "follows"]
    (finding,) = review.findings
    assert [claim.variable.key for claim in finding.followers] == ["head_loss", "joukowsky_rise"]
    assert "25\xa0l/s, not 52\xa0l/s" in finding.explanations(ENGLISH)[0]


def test_second_slip_is_not_hidden_behind_the_first():
    wrong = velocity(flow=0.025)
    claims = judged("pipe-flow", PIPE, velocity=wrong, head_loss=loss(wrong, length=1720))
    assert claims["head_loss"]["verdict"] == "differs"
    assert claims["head_loss"]["causes"][0]["input"] == "length"


def test_hidden_failure_comes_first_and_names_its_check():
    sheet = {"calculation": "pipe-flow", **PIPE, "available_head": "4.8 m"}
    review = reviewed({"Far off": claiming(sheet, gradient="900"), "Fatal": claiming(sheet, head_loss="4.70")})
    assert [finding.first.variable.tab for finding in review.findings] == ["Fatal", "Far off"]
    assert [(flip.check.key, flip.is_hidden_failure) for flip in review.findings[0].flips] == [("head_available", True)]
    assert review.findings[1].consequences(ENGLISH) == ["No design check changes with the right value."]


def test_one_cause_for_many_rows_and_another_for_the_odd_one():
    rows = [{"name": f"F{n}", "count": n, "loss_coefficient": 0.37 + n / 7} for n in range(1, 21)]
    for row in rows:
        row["claimed total_coefficient"] = f"{row['count'] * row['loss_coefficient'] * 100:.4g}"
    rows[4]["claimed total_coefficient"] = f"{5 * rows[4]['loss_coefficient']:.4g}"
    rows[7]["claimed total_coefficient"] = "77.71"
    review = reviewed({"A": {"calculation": "pipe-flow", **PIPE, "fittings": rows}})
    assert [(len(finding.claims), bool(finding.causes)) for finding in review.findings] == [(18, True), (1, False)]
    assert review.findings[1].first.row_name == "F8"
    assert review.findings[1].explanations(ENGLISH) == [
        "No cause was found: none of the mistakes that were tried gives this figure."
    ]


def test_claimed_text():
    assert judged("pipe-flow", PIPE, regime="Turbulent")["regime"]["verdict"] == "agrees"
    assert judged("pipe-flow", PIPE, regime="laminar")["regime"]["verdict"] == "differs"


def test_random_figures_are_seldom_given_a_cause():
    generator = random.Random(1)
    figures = [loss() * math.exp(generator.choice((-1, 1)) * generator.uniform(0.03, 1.2)) for _ in range(40)]
    assert sum(bool(judged("pipe-flow", PIPE, head_loss=each)["head_loss"]["causes"]) for each in figures) <= 4


def test_one_slip_is_offered_once_and_in_no_far_fetched_guise():
    swapped = judged("pipe-flow", PIPE | {"length": "850 m"}, head_loss=f"{loss(length=580):.3f}")["head_loss"]
    assert [cause["sort"] for cause in swapped["causes"] if cause["input"] == "length"] == ["swapped"]
    omitted = judged("pipe-flow", PIPE, head_loss=loss(fittings=0))["head_loss"]
    assert omitted["causes"][0]["sort"] == "omitted" and "ppm" not in str(omitted["causes"])
