"""Small changes at full load: the characteristic equation, Hurwitz's live test, and the roots."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from calcbook.core import Chart, Check, Expr, Limit, Series, Sheet, Variable, given
from calcbook.methods.hydropower.governor._plant import Plant
from calcbook.methods.hydropower.governor._tuning import Gains
from calcbook.solvers import governor as solver

_REMEDY = "Lower the proportional and the integral gain, or leave them empty with an automatic tuning."


def ideal_cubic(sheet: Sheet, plant: Plant, gains: Gains) -> None:
    sheet.section("The ideal governor")
    sheet.note("Without droop, servomotor and filter, the equation is a cubic. The cubic overstates the damping.")
    tw, tm, d = plant.water, plant.mechanical, plant.self_regulation
    kp, ki, kd = gains.proportional, gains.integral, gains.derivative
    a3 = sheet.step("cubic_3", "a_3", "Coefficient of s³ in the cubic", tw * (tm / 2 - kd), "s2")
    a2 = sheet.step("cubic_2", "a_2", "Coefficient of s² in the cubic", tm + kd - kp * tw + d * tw / 2, "s")
    a1 = sheet.step("cubic_1", "a_1", "Coefficient of s in the cubic", kp - ki * tw + d)
    sheet.step(
        "cubic_integral_limit", "K_i,max", "Integral gain at which the ideal governor starts to oscillate",
        a2 * (kp + d) / (a3 + a2 * tw), "1/s", when=_positive(a3, a2), method="Hurwitz",
    )  # fmt: skip
    found = np.roots([sheet.read(each) for each in (a3, a2, a1, ki)]).astype(complex)
    _tabulate(sheet, "cubic_roots", "Roots of the cubic", found[np.argsort(-found.real)])


def hurwitz(sheet: Sheet, plant: Plant, gains: Gains) -> Expr:
    """(Tm s + D)(1 + Tw s/2) M + (1 − Tw s) N = 0, where the governor moves the gate by N/M of the speed's error."""
    sheet.section("Stability on an isolated load")
    tw, tm, d, ty, bp = plant.water, plant.mechanical, plant.self_regulation, plant.servo, plant.droop
    kp, n0, tf = gains.proportional, gains.integral, gains.filter_time
    step = sheet.step
    g2 = step("plant_2", "g_2", "Rotor and water column: term in s²", tm * tw / 2, "s2")
    g1 = step("plant_1", "g_1", "Rotor and water column: term in s", tm + d * tw / 2, "s")
    n2 = step("control_2", "n_2", "Controller: term in s²", gains.derivative + kp * tf, "s")
    n1 = step("control_1", "n_1", "Controller: term in s", kp + n0 * tf)
    m3 = step("servo_3", "m_3", "Servomotor and droop: term in s³", ty * tf, "s2")
    m2 = step("servo_2", "m_2", "Servomotor and droop: term in s²", ty + tf + bp * n2, "s")
    m1 = step("servo_1", "m_1", "Servomotor and droop: term in s", 1 + bp * n1)
    m0 = step("servo_0", "m_0", "Servomotor and droop: constant term", bp * n0, "1/s")
    b5 = step("coefficient_5", "b_5", "Coefficient of s⁵", g2 * m3, "s4")
    b4 = step("coefficient_4", "b_4", "Coefficient of s⁴", g2 * m2 + g1 * m3, "s3")
    b3 = step("coefficient_3", "b_3", "Coefficient of s³", g2 * m1 + g1 * m2 + d * m3 - tw * n2, "s2")
    b2 = step("coefficient_2", "b_2", "Coefficient of s²", g2 * m0 + g1 * m1 + d * m2 + n2 - tw * n1, "s")
    b1 = step("coefficient_1", "b_1", "Coefficient of s", g1 * m0 + d * m1 + n1 - tw * n0)
    b0 = step("coefficient_0", "b_0", "Constant coefficient", d * m0 + n0, "1/s")
    second = step("hurwitz_2", "Δ_2", "Second determinant of Hurwitz", b1 * b2 - b0 * b3, "s")
    fourth = second * (b3 * b4 - b2 * b5) - (b1 * b4 - b0 * b5) ** 2
    fourth = step("hurwitz_4", "Δ_4", "Fourth determinant of Hurwitz", fourth, "s6")
    sheet.note("The loop is stable if no coefficient is negative and both determinants are positive.")
    # Liénard and Chipart's form of the test. b0, b4 and b5 cannot be negative.
    return _positive(b1, b2, b3, second, fourth)


def _positive(first: Variable, *others: Variable) -> Expr:
    return (first > 0) & _positive(*others) if others else first > 0


def judge(
    sheet: Sheet, plant: Plant, stable: Expr, least: Variable, model: solver.Plant, settings: solver.Settings
) -> list[Check]:
    sheet.section("Roots and damping")
    found = solver.roots(model, settings)
    _tabulate(sheet, "roots", "Roots of the full equation", found)
    damping = sheet.solved(
        "damping_ratio", "ζ", "Minimum damping ratio", solver.damping_ratios(found).min(), decimals=3, headline=True,
        method="From the roots, with a rigid water column",
    )  # fmt: skip
    is_known = given(plant.return_time)
    number = sheet.step(
        "allievi_number", "r", "Pipeline characteristic", plant.water / plant.return_time, when=is_known,
        method="Allievi",
    )  # fmt: skip
    elastic = sheet.solved(
        "elastic_damping_ratio", "ζ_E", "Minimum damping ratio with the elastic penstock",
        solver.elastic_damping(model, settings) if model.return_time else None, decimals=3,
    )  # fmt: skip
    sheet.warn(
        is_known & (number < 1),
        "The pipeline characteristic is {number}. Below 1, a rigid water column is not a good model, so do not rely "
        "on the tuning rules or on Hurwitz's test. The damping with the elastic penstock decides.", number=number,
    )  # fmt: skip
    alone = plant.alone
    checks = [
        sheet.check("damping", "Swings of speed die away quickly", damping >= least, when=alone, remedy=_REMEDY),
        sheet.check(
            "elastic_damping", "Swings die away with the elastic penstock", elastic >= least, when=alone,
            needs=(plant.return_time,), remedy=_REMEDY,
        ),
        sheet.check("stability", "Stable on an isolated load", stable, when=alone, remedy=_REMEDY),
    ]  # fmt: skip
    sheet.warn(
        ~alone & (~stable | (damping < least) | (is_known & (elastic < least))),
        "With these settings the speed would oscillate on an isolated load, so the unit must always run on a large "
        "grid.",
    )
    _draw_roots(sheet, found, least)
    _draw_limit(sheet, model, settings)
    return checks


def _tabulate(sheet: Sheet, name: str, title: str, found: np.ndarray) -> None:
    """A pair of complex roots takes one row."""
    found = found[found.imag >= 0]
    rows = sheet.result_table(name, title, len(found))
    rows.solved("real_part", "σ", "Real part", found.real, "1/s", decimals=4)
    rows.solved("imaginary_part", "ω", "Imaginary part, plus and minus", found.imag, "1/s", decimals=4)
    rows.solved("damping_ratio", "ζ_i", "Damping ratio", solver.damping_ratios(found), decimals=3)
    periods = [2 * math.pi / root.imag if root.imag else math.nan for root in found]
    rows.solved("period", "T", "Period", periods, "s", decimals=1)


def _draw_roots(sheet: Sheet, found: np.ndarray, least: Variable) -> None:
    reach = 1.2 * max(float(np.abs(found.imag).max()), float(abs(found[0])))
    near, ratio = found[np.abs(found.real) < 5 * reach], sheet.read(least)
    edge = -reach * ratio / math.sqrt(1 - ratio**2)
    lines = [
        Series("Roots", near.real, near.imag, "points", "blue"),
        Series("Minimum damping", np.array([edge, 0, edge]), np.array([reach, 0, -reach]), "dashed", "orange"),
    ]
    axes = ("Real part", "1/s"), ("Imaginary part", "1/s")
    sheet.draw(Chart("The slow roots", *axes, lines, limits=[Limit("Limit of stability", 0.0, "x")]))


def _draw_limit(sheet: Sheet, model: solver.Plant, settings: solver.Settings) -> None:
    if sheet.outlining:
        return
    gains = np.linspace(0.01, 1.5, 30) * model.mechanical_time / model.water_time
    limits = np.array([_highest_integral(model, replace(settings, proportional=gain)) for gain in gains])
    kept = np.flatnonzero(limits > 0).max(initial=0) + 2
    lines = [
        Series("Stable below this line", gains[:kept], limits[:kept], "thick", "red"),
        Series("Settings", np.array([settings.proportional]), np.array([settings.integral]), "points", "blue"),
    ]
    axes = ("Proportional gain", ""), ("Integral gain", "1/s")
    sheet.draw(Chart("Limit of stability with a rigid water column", *axes, lines))


def _highest_integral(model: solver.Plant, settings: solver.Settings) -> float:
    stable, unstable = 0.0, 2 * (settings.proportional + model.self_regulation) / model.water_time
    for _ in range(9):
        trial = (stable + unstable) / 2
        if solver.roots(model, replace(settings, integral=trial))[0].real < 0:
            stable = trial
        else:
            unstable = trial
    return stable
