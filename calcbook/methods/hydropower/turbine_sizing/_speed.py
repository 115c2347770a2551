"""The type and the synchronous speed of a turbine, and whether they suit its head."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    Check,
    Expr,
    Rows,
    Sheet,
    Variable,
    ceil,
    count_where,
    floor,
    given,
    lookup,
    maximum,
    minimum,
    quantity,
    sqrt,
    where,
    with_unit,
    wording,
)
from calcbook.core.expressions import as_expr
from calcbook.messages import Message
from calcbook.methods import _turbine_unit as unit
from calcbook.methods.hydropower._tables import turbine_types
from calcbook.methods.hydropower.turbine_sizing._runner import Runners, thoma_number
from calcbook.methods.hydropower.turbine_sizing._setting import Air

_TYPES = ("pelton", "francis", "deriaz", "kaplan", "bulb")
_NAMES = (wording("Pelton"), wording("Francis"), wording("Deriaz"), wording("Kaplan"), wording("Bulb"))
_FAST, _TOO_FAST = 1.1, 1.25  # times the usual specific speed. At 1.25 a Francis runner lies 7 to 10 m under water.
_SMALL_PLANT = quantity(10, "MW")
_HIGH_HEAD = quantity(100, "m")
_ROUNDED_SETTING = quantity(0.1, "m")
_BUILDABLE = Message("Maximum specific speed for the jet or the setting")


@dataclass(frozen=True)
class _Duty:
    head: Variable
    power: Variable
    frequency: Variable
    runners: Runners
    air: Air

    def usual_specific_speed(self, kind: Expr) -> Expr:
        line = _of_type(kind, "speed_factor") / self.head.in_unit("m") ** _of_type(kind, "speed_exponent")
        return where(kind.equals("pelton"), line * sqrt(self.runners.jets), line)

    def buildable(self, kind: Expr) -> Expr:
        """The specific speed above which the wheel is too small for its jet, or the runner would lie too deep."""
        deepest = self.runners.speed_at(kind, self.air.sigma_at(_ROUNDED_SETTING - self.air.deepest))
        return self.specific_speed(where(kind.equals("pelton"), self.runners.fastest_wheel, deepest))

    def trial(self, kind: Expr, usual: Expr, buildable: Expr) -> Expr:
        return minimum(maximum(usual, _of_type(kind, "least_speed")), _of_type(kind, "most_speed"), buildable)

    def speed_for(self, specific: Expr) -> Expr:
        return with_unit(specific * self.head.in_unit("m") ** 1.25 / self.power.in_unit("kW") ** 0.5, "rpm")

    def pole_pairs(self, speed: Expr) -> Expr:
        return 60 * self.frequency.in_unit("Hz") / speed.in_unit("rpm")

    def synchronous(self, pole_pairs: Expr) -> Expr:
        return with_unit(60 * self.frequency.in_unit("Hz") / pole_pairs, "rpm")

    def specific_speed(self, speed: Expr) -> Expr:
        return unit.specific_speed(speed, self.power, self.head)

    def better_of(self, kind: Expr, usual: Expr, buildable: Expr, below: Expr, above: Expr) -> Expr:
        """The slower speed is the safer against cavitation, unless it is too slow for the type."""
        fastest = minimum(_of_type(kind, "most_speed"), _TOO_FAST * usual, buildable)
        too_slow = self.specific_speed(below) < _of_type(kind, "least_speed")
        return where(too_slow & (self.specific_speed(above) <= fastest), above, below)


def _of_type(kind: Expr, key: str) -> Expr:
    return lookup(turbine_types()[key], turbine_types()["type"].equals(kind))


def type_and_speed(sheet: Sheet, runners: Runners, air: Air, power: Variable) -> tuple[Variable, Variable, Variable]:
    """The type, the speed and the specific speed."""
    sheet.section("Type")
    frequency = sheet.input("grid_frequency", "f", "Frequency of the grid", "Hz", default=50, above=0, usual=(16, 60))
    head, flow = runners.head, runners.flow
    duty = _Duty(head, power, frequency, runners, air)
    types = _candidates(sheet, duty)
    fitting = _fitting_type(sheet, duty, types)
    _name_other_types(sheet, duty)
    kind = sheet.choice(
        "turbine_type", "Type of turbine", _TYPES, default=fitting,
        help="Left empty: Francis from 25 to 500 m of head, or to 350 m under 10 MW, unless the flow is too small.",
    )  # fmt: skip
    usual, speed = _speed(sheet, duty, kind)
    specific = _specific_speed(sheet, duty, flow, speed)
    checks = _checks(sheet, duty, kind, usual, specific)
    _advise(sheet, checks, types, kind, fitting)
    return kind, speed, specific


def _candidates(sheet: Sheet, duty: _Duty) -> Rows:
    rows = sheet.result_table("types", "Each type at this duty", len(_TYPES))
    rows.table.worked_row = _TYPES.index("francis")
    rows.named_by(rows.step("name", "", "Type of turbine", rows.each(_NAMES)))
    kind = rows.step("type", "", "Type", rows.each(_TYPES))
    usual = rows.step("usual_specific_speed", "N_su", "Usual specific speed", duty.usual_specific_speed(kind))
    least, most = _of_type(kind, "least_speed"), _of_type(kind, "most_speed")
    buildable = rows.step("buildable", "N_sb", _BUILDABLE.text, duty.buildable(kind), hidden=True)
    wanted = duty.speed_for(duty.trial(kind, usual, buildable))
    pairs = rows.step("pole_pairs", "p_t", "Pole pairs for that speed", duty.pole_pairs(wanted), hidden=True)
    below = rows.step("below", "N_1", "Synchronous speed below", duty.synchronous(ceil(pairs)), "rpm", hidden=True)
    above = duty.synchronous(maximum(floor(pairs), 1))
    above = rows.step("above", "N_2", "Synchronous speed above", above, "rpm", hidden=True)
    speed = rows.step(
        "speed", "N", "Synchronous speed", duty.better_of(kind, usual, buildable, below, above), "rpm", decimals=1
    )
    specific = rows.step("specific_speed", "N_s", "Specific speed, in rpm, kW and m", duty.specific_speed(speed))
    runners, pelton = duty.runners, kind.equals("pelton")
    plain = runners.energy_specific_speed(speed)
    plain = rows.step("energy_specific_speed", "n_QE", "Specific speed, without dimensions", plain, hidden=True)
    wheel = runners.wheel_diameter(runners.jet_velocity, speed)
    diameter = where(pelton, wheel, runners.reaction_diameter(kind, plain, speed))
    rows.step("runner_diameter", "D_r", "Diameter of the runner", diameter, "m")
    highest = duty.air.highest_setting(thoma_number(kind, plain))
    rows.step("suction_head_max", "H_s,max", "Maximum suction head", highest, "m", when=~pelton)
    in_range = (specific >= least) & (specific <= minimum(most, _TOO_FAST * usual, buildable))
    passes = in_range & (duty.air.highest_head <= _of_type(kind, "greatest_head"))
    passes = rows.step("passes", "", "Passes the checks", passes, hidden=True)
    rows.step("suits", "", "Suits the duty", passes & (duty.head >= _of_type(kind, "least_head")))
    return rows


def _name_other_types(sheet: Sheet, duty: _Duty) -> None:
    """The heads are Gulliver and Arndt's. Both types are built only small."""
    head, is_small = duty.head.in_unit("m"), duty.power < _SMALL_PLANT
    sheet.note(
        "By its head, the site may also suit a Turgo unit, which is not sized here.", main=True,
        when=is_small & (head >= 50) & (head <= 260),
    )  # fmt: skip
    sheet.note(
        "By its head, the site may also suit a cross-flow unit, which is not sized here.", main=True,
        when=is_small & (head >= 4) & (head <= 100),
    )  # fmt: skip


def _fitting_type(sheet: Sheet, duty: _Duty, types: Rows) -> Variable:
    """The usual type for the head, unless the flow is too small for it at any synchronous speed.

    Under a high head, a Francis runner that needs a generator of two poles would run away at over 5000 rpm.
    """

    def suits(name: str) -> Expr:
        return types.item(types["passes"], _TYPES.index(name))

    head = duty.head
    highest_francis = where(duty.power < _SMALL_PLANT, quantity(350, "m"), quantity(500, "m"))
    with_four_poles = duty.specific_speed(duty.synchronous(as_expr(2)))
    needs_two_poles = (head >= _HIGH_HEAD) & (with_four_poles < _of_type(as_expr("francis"), "least_speed"))
    is_pelton = (((head > highest_francis) | needs_two_poles) & suits("pelton")) | ~suits("francis")
    is_kaplan = (head < quantity(25, "m")) & suits("kaplan")
    fitting = where(is_kaplan, "kaplan", where(is_pelton, "pelton", "francis"))
    fitting = where(given(sheet["jet_level"]) & suits("pelton"), "pelton", fitting)
    return sheet.step("fitting_type", "", "Type that fits head and flow", fitting)


def _speed(sheet: Sheet, duty: _Duty, kind: Variable) -> tuple[Variable, Variable]:
    """The usual specific speed, and the speed chosen."""
    sheet.section("Speed")
    usual = sheet.step("usual_specific_speed", "N_su", "Usual specific speed", duty.usual_specific_speed(kind))
    buildable = sheet.step("buildable_specific_speed", "N_sb", _BUILDABLE.text, duty.buildable(kind))
    in_range = duty.trial(kind, usual, buildable)
    trial = sheet.input(
        "trial_specific_speed", "N_st", "Trial specific speed, in rpm, kW and m", default=in_range, above=0,
        usual=(5, 1500),
    )  # fmt: skip
    sheet.note(
        "The usual specific speed of this type is a statistic that has not been checked against the original source.",
        when=~kind.equals("francis"),
    )
    wanted = sheet.step("trial_speed", "N_t", "Trial speed", duty.speed_for(trial), "rpm")
    pairs = sheet.step("trial_pole_pairs", "p_t", "Pole pairs for that speed", duty.pole_pairs(wanted))
    below = sheet.step("speed_below", "N_1", "Synchronous speed below", duty.synchronous(ceil(pairs)), "rpm")
    above = sheet.step(
        "speed_above", "N_2", "Synchronous speed above", duty.synchronous(maximum(floor(pairs), 1)), "rpm"
    )
    speed = sheet.input(
        "rated_speed", "N_0", "Speed chosen", "rpm", default=duty.better_of(kind, usual, buildable, below, above),
        above=0, usual=(40, 3600),
        help="If empty: the synchronous speed below, unless that is too slow for the type.",
    )  # fmt: skip
    chosen = sheet.step("pole_pairs", "p", "Pole pairs of the speed chosen", duty.pole_pairs(speed), decimals=1)
    sheet.warn(
        abs(chosen - floor(chosen + 0.5)) > 0.003 * chosen,
        "{speed} is not a synchronous speed, so the unit needs a gearbox or a converter.",
        speed=speed,
    )
    return usual, speed


def _specific_speed(sheet: Sheet, duty: _Duty, flow: Variable, speed: Variable) -> Variable:
    sheet.section("Specific speed and type")
    specific = sheet.step(
        "specific_speed", "N_s", "Specific speed, in rpm, kW and m", duty.specific_speed(speed), headline=True
    )
    by_flow = speed.in_unit("rpm") * flow.in_unit("m3/s") ** 0.5 / duty.head.in_unit("m") ** 0.75
    sheet.step("flow_specific_speed", "n_q", "Specific speed, in rpm, m³/s and m", by_flow)
    types = turbine_types()
    fits = lookup(types["type"], types["most_speed"] >= specific, least=types["most_speed"], otherwise="bulb")
    sheet.step("suggested_type", "", "Slowest type that reaches this specific speed", fits)
    return specific


def _checks(sheet: Sheet, duty: _Duty, kind: Variable, usual: Variable, specific: Variable) -> list[Check]:
    fastest = sheet.input(
        "max_specific_speed", "N_smax", "Maximum specific speed at this head", default=_TOO_FAST * usual, above=0,
        help="If empty, 1.25 times the usual specific speed is assumed. Raise the limit only if the maker guarantees "
        "it.",
    )  # fmt: skip
    sheet.warn(
        (specific > _FAST * usual) & (specific <= fastest),
        "The specific speed is over 1.1 times the usual {usual}, so the runner may need a deep setting. Ask the maker.",
        usual=usual,
    )
    unusual = (duty.head < _of_type(kind, "small_plant_from")) | (duty.head > _of_type(kind, "small_plant_to"))
    greatest = _of_type(kind, "greatest_head")
    sheet.warn(
        unusual & (duty.power < _SMALL_PLANT) & (duty.air.highest_head <= greatest),
        "This head is unusual for a small {type} unit, by ranges that have not been checked against the original "
        "source.",
        type=kind,
    )
    none = "No type suits this duty at a synchronous speed. Change the flow of a unit or its jets, or use a converter."
    return [
        sheet.check(
            "specific_speed_low", "Specific speed not below the range of the type",
            specific >= _of_type(kind, "least_speed"), remedy=none,
        ),
        sheet.check(
            "specific_speed_high", "Specific speed not above the range of the type",
            specific <= _of_type(kind, "most_speed"), remedy=none,
        ),
        sheet.check(
            "specific_speed_for_head", "Specific speed within the limit for the head", specific <= fastest, remedy=none
        ),
        sheet.check(
            "head_for_type", "Head within the range of the type", duty.air.highest_head <= greatest, remedy=none
        ),
    ]  # fmt: skip


def _advise(sheet: Sheet, checks: list[Check], types: Rows, kind: Variable, fitting: Variable) -> None:
    def speed_of(key: str, name: Variable) -> Variable:
        is_row = types["type"].equals(name)
        speed, suits = lookup(types["speed"], is_row), count_where(is_row, types["passes"]) > 0
        return sheet.step(key, "", "Synchronous speed", speed, "rpm", when=suits, hidden=True, decimals=1)

    own, other = speed_of("speed_for_type", kind), speed_of("speed_for_fitting_type", fitting)
    for check in checks:
        sheet.advise(check, "Choose a speed of {speed}, which suits this type and head.", speed=own)
        sheet.advise(check, "Choose the type {type}, at a speed of {speed}.", type=fitting, speed=other)
