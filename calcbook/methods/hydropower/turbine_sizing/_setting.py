"""How high a runner may stand: under its limit of cavitation, or for a Pelton wheel clear of the tailwater."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Expr, Sheet, Variable, ceil, floor, given, maximum, minimum, quantity, where
from calcbook.core.charts import holds
from calcbook.messages import Message, for_author
from calcbook.methods import _surroundings as surroundings
from calcbook.methods import _turbine_unit as unit
from calcbook.methods._governing import any_fails
from calcbook.methods.hydropower.turbine_sizing._runner import thoma_number
from calcbook.methods.hydropower.turbine_sizing._site import Levels, Site

_STEP = quantity(0.1, "m")
_HIGHEST_CHOSEN = quantity(2, "m")  # leaves room for the vacuum in the draft tube on a closure
_DEEP = quantity(5, "m")
_DEEPEST_IMAGINABLE = quantity(150, "m")


@dataclass(frozen=True)
class Air:
    """What the site offers against cavitation, whatever the runner."""

    altitude: Variable
    barometric: Variable
    margin: Variable
    deepest: Variable
    highest_head: Variable

    def highest_setting(self, sigma: Expr) -> Expr:
        return self.barometric - sigma * self.highest_head

    def sigma_at(self, setting: Expr) -> Expr:
        """The Thoma number of a runner that just keeps its margin there."""
        return (self.barometric - self.margin - setting) / self.highest_head


def ask_air(sheet: Sheet, site: Site, temperature: Variable, weight: Expr) -> Air:
    sheet.section("Air at the site")
    altitude = unit.altitude(sheet, site.levels.lowest_tailwater)
    height = where(given(altitude), altitude.in_unit("m"), 0)
    standard = surroundings.SEA_LEVEL_AIR * (1 - 2.25577e-5 * height) ** 5.25588
    air = sheet.step("air_pressure", "p_atm", "Atmospheric pressure", standard, "kPa(a)", method="Standard atmosphere")
    vapour = surroundings.vapour_pressure(sheet, temperature)
    barometric = sheet.step("barometric_head", "H_b", "Barometric head, less vapour", (air - vapour) / weight, "m")
    margin = sheet.input(
        "setting_margin", "ΔH_s", "Margin on the setting", "m", default=0.5, at_least=0, usual=(0, 3),
        help="If empty, 0.5 m is assumed.",
    )  # fmt: skip
    deepest = sheet.input(
        "max_submergence", "H_sub", "Maximum depth of the runner under the tailwater", "m", default=20, at_least=0,
        help="The depth for which the powerhouse can be built. If empty, 20 m is assumed. The speed is chosen so that "
        "this depth is not exceeded.",
    )  # fmt: skip
    return Air(altitude, barometric, margin, deepest, site.highest_head)


def set_runner(sheet: Sheet, site: Site, air: Air, kind: Variable, diameter: Variable) -> Variable:
    """Gives the height of the runner, or of the jets, above the minimum tailwater."""
    sheet.section("Setting")
    pelton, levels = kind.equals("pelton"), site.levels
    limit = _cavitation_limit(sheet, air, kind)
    allowed = sheet.step(
        "allowed_setting", "H_s,adm", "Maximum suction head, less the margin", limit - air.margin, "m", when=~pelton
    )
    clearance = sheet.input(
        "wheel_clearance", "h_f", "Height of Pelton jets needed above the tailwater", "m", at_least=0,
        default=maximum(diameter, quantity(1, "m")), help="If empty, the diameter of the wheel is assumed, but at "
        "least 1 m.",
    )  # fmt: skip
    rise = where(given(levels.flood) & given(levels.lowest_tailwater), levels.flood - levels.lowest_tailwater, 0)
    highest = minimum(floor(allowed / _STEP) * _STEP, _HIGHEST_CHOSEN)
    chosen = where(pelton, ceil((rise + clearance) / _STEP) * _STEP, highest)
    setting = _ask_setting(sheet, levels, air, pelton, chosen)
    sheet.step(
        "setting_level", "Z_s", "Level of the runner or the jets", levels.lowest_tailwater + setting, "m",
        when=given(levels.lowest_tailwater),
    )  # fmt: skip
    npsh = sheet.step(
        "available_npsh", "H_a", "Head above vapour at the runner", air.barometric - setting, "m", when=~pelton
    )
    sheet.step("plant_thoma_number", "σ_p", "Thoma number of the plant", npsh / air.highest_head, when=~pelton)
    _check_reaction_runner(sheet, air, ~pelton, setting, allowed)
    _check_wheel(sheet, levels, pelton, setting, rise + clearance)
    if any_fails(sheet, "cavitation", "setting_depth", "wheel_clear"):
        _name_the_cell(sheet, setting, sheet["runner_level"], levels.jets, sheet["rated_speed"])
    return setting


def _cavitation_limit(sheet: Sheet, air: Air, kind: Variable) -> Variable:
    reaction = ~kind.equals("pelton")
    makers = sheet.input(
        "maker_thoma_number", "σ_m", "Maker's Thoma number", optional=True, above=0, usual=(0.015, 3),
        help="The Thoma number that the runner needs. It replaces the statistical estimate.",
    )  # fmt: skip
    statistic = thoma_number(kind, sheet["energy_specific_speed"])
    sigma = sheet.step(
        "thoma_number", "σ", "Thoma number that the runner needs", where(given(makers), makers, statistic),
        when=reaction,
    )  # fmt: skip
    sheet.warn(
        reaction & given(makers) & (makers < 0.6 * statistic),
        "The maker's Thoma number is far below the statistic. Check that it is valid for this speed and the full flow.",
    )
    limit = sheet.step(
        "suction_head_max", "H_s,max", "Maximum suction head", air.highest_setting(sigma), "m", when=reaction,
        headline=True,
    )  # fmt: skip
    # The Bureau's formula takes the specific speed in metric horsepower.
    other = sheet.step(
        "bureau_thoma_number", "σ_BR", "Thoma number, by the Bureau of Reclamation",
        (1.166 * sheet["specific_speed"]) ** 1.64 / 50327, when=reaction,
    )  # fmt: skip
    sheet.step(
        "bureau_suction_head", "H_s,BR", "Maximum suction head, by the Bureau of Reclamation",
        air.highest_setting(other), "m", when=reaction,
    )  # fmt: skip
    return limit


def _ask_setting(sheet: Sheet, levels: Levels, air: Air, pelton: Expr, chosen: Expr) -> Variable:
    runner = sheet.input(
        "runner_level", "Z_r", "Level of the runner", "m", optional=True,
        help="The level of the highest point of the runner's outlet, or of the axis of Kaplan blades. Or give the "
        "suction head.",
    )  # fmt: skip
    sheet.require(
        ~(given(runner) | given(levels.flood)) | given(levels.lowest_tailwater), levels.tailwater,
        "The setting needs the level of the tailwater.", "Fill it in.",
    )  # fmt: skip
    sheet.stop_if_refused()
    by_jets = pelton & given(levels.jets) & given(levels.lowest_tailwater)
    by_level = where(by_jets, levels.jets, runner) - levels.lowest_tailwater
    has_level = by_jets | given(runner)
    setting = sheet.input(
        "suction_head", "H_s", "Height of the runner above the minimum tailwater", "m",
        default=where(has_level, by_level, chosen),
        help="Negative if the runner is below the tailwater. For a Pelton unit, give the height of its jets. If "
        "empty, it is calculated from the level of the runner, or chosen by calcbook.",
    )  # fmt: skip
    sheet.require(
        where(has_level, abs(setting - by_level) <= quantity(0.01, "m"), True), setting,
        "The suction head does not agree with the levels of the runner and the tailwater.", "Give only one of these "
        "values.",
    )  # fmt: skip
    is_possible = (setting < air.barometric) & (setting > -_DEEPEST_IMAGINABLE)
    at = runner if sheet.is_default(setting, matters=given(setting) & ~is_possible) else setting
    sheet.require(
        pelton | ~given(at) | is_possible, at,
        "A runner cannot be {height} above the tailwater: the air pressure supports a water column of only {most}, "
        "and no runner lies 150 m deep.", "Check the sign, the datum, and whether a height or a level is asked for.",
        height=setting, most=air.barometric,
    )  # fmt: skip
    sheet.stop_if_refused()
    return setting


def _check_reaction_runner(sheet: Sheet, air: Air, applies: Expr, setting: Variable, allowed: Variable) -> None:
    safe = sheet.check(
        "cavitation", "Runner set low enough against cavitation", setting <= allowed, when=applies, ratio=False
    )
    excess = ceil((setting - allowed) / _STEP) * _STEP
    excess = sheet.step("setting_excess", "", "Depth", excess, "m", when=applies, hidden=True)
    sheet.advise(safe, "Set the runner {depth} lower, or choose a lower speed.", depth=excess)
    depth = sheet.step(
        "submergence", "h_sub", "Depth under the minimum tailwater, as set or needed", maximum(-setting, -allowed, 0),
        "m", when=applies,
    )  # fmt: skip
    sheet.check(
        "setting_depth", "A setting that can be built", depth <= air.deepest, when=applies,
        remedy="Choose a lower speed or another type, and set the runner no deeper than it needs.",
    )  # fmt: skip
    sheet.warn(
        applies & (depth > _DEEP) & (depth <= air.deepest),
        "The runner lies {depth} under the tailwater. A lower speed would save excavation.", depth=depth,
    )  # fmt: skip
    unit.mind_missing_altitude(sheet, air.altitude, allowed - setting, applies)
    unit.note_assumed_altitude(sheet, air.altitude, applies)
    sheet.note(
        "The diameter of the runner and its Thoma number are statistics of ESHA's guide and the Bureau of "
        "Reclamation. They were not compared with the original sources.", when=applies, main=True,
    )  # fmt: skip
    bureau = sheet["bureau_suction_head"]
    sheet.note(
        "The Bureau of Reclamation's line would set the runner no higher than {height}. Have the maker confirm the "
        "setting.", when=applies & ~given(sheet["maker_thoma_number"]) & (setting > bureau), height=bureau, main=True,
    )  # fmt: skip


def _check_wheel(sheet: Sheet, levels: Levels, pelton: Expr, setting: Variable, needed: Expr) -> None:
    needed = sheet.step(
        "jet_height", "H_j", "Height of the jets needed above the minimum tailwater", needed, "m", when=pelton
    )
    clear = sheet.check("wheel_clear", "Wheel clear of the tailwater", setting >= needed, when=pelton, ratio=False)
    sheet.advise(clear, "Raise the jets to {height} above the minimum tailwater.", height=needed)
    is_placed = given(levels.lowest_tailwater if sheet.is_default(setting, matters=pelton) else setting)
    sheet.not_checked(
        "flood_clearance", "Wheel clear of the maximum tailwater", needs=(levels.flood,),
        when=pelton & is_placed & ~given(levels.flood),
    )  # fmt: skip
    sheet.warn(
        pelton & given(levels.tailwater) & ~given(levels.jets),
        "The gross head is counted to the tailwater, but the gross head of a Pelton unit ends at its jets. Give the "
        "level of the jets.",
    )
    sheet.warn(
        ~pelton & given(levels.jets), "The gross head ends at the level of the jets, but this is not a Pelton unit."
    )


def _name_the_cell(sheet: Sheet, *causes: Variable) -> None:
    typed = next((each for each in causes if not each.defaulted and holds(given(each))), None)
    if typed is not None:
        text = Message("{place}: with this figure the runner has no safe setting.", place=typed.place(0))
        sheet.notice(for_author(text))
