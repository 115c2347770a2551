"""The tuning rules, and the search for settings that pass every check."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, islice, product

from calcbook.core import Expr, Sheet, Variable, clamp, select
from calcbook.methods.hydropower.governor._plant import Plant
from calcbook.solvers import governor as solver

_TUNINGS = ("automatic-pi", "automatic-pid", "paynter", "hovey", "kundur", "hagihara")
_GAIN_SHARES = (1.75, 1.5, 1.25, 1.1, 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.02, 0.01, 0.003)
_RESET_FACTORS = (0.8, 1, 1.25, 1.5, 2, 3, 5, 8, 15, 30, 100, 300)
_MOST_SIMULATED = 10
_SPARE_DAMPING = 0.02  # so that the settings still pass when they are rounded
_FILTER_RATIO = 10


@dataclass(frozen=True)
class Demands:
    plant: solver.Plant
    damping: float
    band: float
    """Infinite where none is given."""
    steps: tuple[tuple[float, float], ...]

    def is_damped(self, settings: solver.Settings) -> bool:
        needed = min(self.damping + _SPARE_DAMPING, 1)
        if solver.damping_ratios(solver.roots(self.plant, settings)).min() < needed:
            return False
        return not self.plant.return_time or solver.elastic_damping(self.plant, settings) >= needed

    def deviation(self, settings: solver.Settings) -> float:
        """The maximum over the steps of load; infinite if the speed does not settle after one of them."""
        responses = [solver.respond(self.plant, settings, *step) for step in self.steps]
        return max(math.inf if each.settling_time is None else each.deviation for each in responses)

    def are_met(self, settings: solver.Settings) -> bool:
        deviation = self.deviation(settings)
        return math.isfinite(deviation) and deviation <= self.band


@dataclass(frozen=True)
class Gains:
    proportional: Variable
    integral: Variable
    derivative: Variable
    filter_time: Variable

    def for_solver(self, sheet: Sheet) -> solver.Settings:
        return solver.Settings(*map(sheet.read, (self.proportional, self.integral, self.derivative, self.filter_time)))


def tune(sheet: Sheet, plant: Plant, demands: Demands) -> Gains:
    sheet.section("Settings")
    tuning = sheet.choice(
        "tuning", "Tuning rule", _TUNINGS, default="automatic-pi",
        help="An automatic tuning starts from Paynter's rule (PI) or Hagihara's (PID), and changes it until the "
        "checks pass. A named rule is used without change. A typed gain has priority over both.",
    )  # fmt: skip
    rules = _rules(plant)
    gain, reset, rate = (select(tuning, {name: rule[part] for name, rule in rules.items()}) for part in range(3))
    gain = sheet.step("rule_gain", "K_p0", "Proportional gain by the rule", gain)
    reset = sheet.step("rule_reset_time", "T_r0", "Reset time by the rule", reset, "s")
    rate = sheet.step("rule_derivative_time", "T_v0", "Derivative time by the rule", rate, "s")
    sheet.warn(
        tuning.equals("kundur") & (plant.water.in_unit("s") > 5),
        "Kundur's rule is not meant for so long a water starting time. The rule's factors for 5 s are used.",
    )
    sheet.note(
        "The tuning rules were not compared with the original sources. The maker's study has priority.", main=True
    )
    share, factor = 1.0, 1.0
    is_typed = sheet.is_filled("proportional_gain", "integral_gain")
    if sheet.read_text(tuning).startswith("automatic") and not is_typed and not sheet.outlining:
        share, factor = _search(demands, partial(_changed, sheet.read(gain), sheet.read(reset), sheet.read(rate)))
    method = "The change of the rule that the checks need"
    lowered = sheet.solved("gain_share", "c_p", "Factor on the gain of the rule", share, method=method)
    longer = sheet.solved("reset_factor", "c_r", "Factor on the reset time of the rule", factor, method=method)
    if (share, factor) != (1, 1):
        sheet.note(
            "To suit this plant, the gain of the rule is multiplied by {gain}, and its reset time "
            "by {reset}.", gain=lowered, reset=longer, main=True,
        )  # fmt: skip

    proportional = sheet.input(
        "proportional_gain", "K_p", "Proportional gain", default=lowered * gain, above=0, at_most=1e5,
        help="The inverse of the temporary droop. If empty, the tuning rule gives the value.",
    )  # fmt: skip
    integral = sheet.input(
        "integral_gain", "K_i", "Integral gain", "1/s", default=proportional / (longer * reset), above=0, at_most=1e7,
        help="The proportional gain divided by the reset time. If empty, the tuning rule gives the value.",
    )  # fmt: skip
    derivative = sheet.input(
        "derivative_gain", "K_d", "Derivative gain", "s", default=proportional * rate, at_least=0, at_most=1000,
        help="0 for a PI governor. If empty, the tuning rule gives the value.",
    )  # fmt: skip
    filter_time = sheet.input(
        "filter_time", "T_f", "Time constant of the derivative's filter", "s",
        default=derivative / (_FILTER_RATIO * proportional), at_least=0, at_most=100,
    )  # fmt: skip
    sheet.step("temporary_droop", "b_t", "Temporary droop", 1 / proportional, "%", headline=True)
    sheet.step("reset_time", "T_r", "Reset time", proportional / integral, "s", headline=True)
    return Gains(proportional, integral, derivative, filter_time)


def _rules(plant: Plant) -> dict[str, tuple[Expr, Expr, Expr]]:
    """The gain, the reset time and the derivative time of each rule."""
    water, ratio = plant.water, plant.mechanical / plant.water
    over_one = clamp(water.in_unit("s"), 0, 5) - 1
    paynter = (0.4 * ratio, water / 0.17, 0 * water)
    hagihara = (0.8 * ratio, water / 0.3, 0.27 * water / 0.8)
    return {
        "automatic-pi": paynter,
        "automatic-pid": hagihara,
        "paynter": paynter,
        "hovey": (0.5 * ratio, 4 * water, 0 * water),
        "kundur": (ratio / (2.3 - 0.15 * over_one), water * (5 - 0.5 * over_one), 0 * water),
        "hagihara": hagihara,
    }


def _changed(gain: float, reset: float, rate: float, share: float, factor: float) -> solver.Settings:
    gain *= share
    return solver.Settings(gain, gain / (factor * reset), gain * rate, rate / _FILTER_RATIO)


def _search(demands: Demands, settings: Callable[[float, float], solver.Settings]) -> tuple[float, float]:
    """The least change of a rule that meets the demands; or else the damped one that comes nearest to them."""
    changes = sorted(product(_GAIN_SHARES, _RESET_FACTORS), key=lambda pair: sum(abs(math.log(x)) for x in pair))
    deviation = cache(lambda change: demands.deviation(settings(*change)))

    def damped(candidates: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
        return islice((each for each in candidates if demands.is_damped(settings(*each))), _MOST_SIMULATED)

    # A high gain holds the frequency best, so the highest are tried when the nearest are not enough.
    tried = []
    for change in chain(damped(changes), damped(sorted(changes, key=lambda pair: (-pair[0], pair[1])))):
        if math.isfinite(deviation(change)) and deviation(change) <= demands.band:
            return change
        tried.append(change)
    return min(tried, key=deviation, default=(1.0, 1.0))


def passing_settings(demands: Demands, *, with_derivative: bool) -> solver.Settings | None:
    """To three digits, for the advice on settings that fail. They are damped, and the speed settles."""
    water, ratio = demands.plant.water_time, demands.plant.mechanical_time / demands.plant.water_time
    rule = (0.8 * ratio, water / 0.3, 0.27 * water / 0.8) if with_derivative else (0.4 * ratio, water / 0.17, 0.0)

    def rounded(share: float, factor: float) -> solver.Settings:
        exact = _changed(*rule, share, factor)
        kp, ki, kd = (float(f"{gain:.3g}") for gain in (exact.proportional, exact.integral, exact.derivative))
        return solver.Settings(kp, ki, kd, kd / (_FILTER_RATIO * kp))

    found = rounded(*_search(demands, rounded))
    return found if demands.is_damped(found) and math.isfinite(demands.deviation(found)) else None


def bearable_step(demands: Demands, settings: solver.Settings, first_load: float, load: float) -> float | None:
    """The maximum step from `first_load` towards `load` that meets the demands, rounded down to 0.1 %."""
    sign, bearable, too_large = math.copysign(0.001, load - first_load), 0, round(abs(load - first_load) * 1000)
    while too_large - bearable > 1:
        trial = (bearable + too_large) // 2
        if replace(demands, steps=((first_load, first_load + sign * trial),)).are_met(settings):
            bearable = trial
        else:
            too_large = trial
    return bearable / 1000 or None
