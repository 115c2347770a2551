"""The first sizing of a turbine and its generator."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import add

from calcbook.core import (
    Body,
    Expr,
    Rows,
    Sheet,
    Variable,
    calculation,
    count_where,
    given,
    maximum,
    select,
    sqrt,
    total,
    where,
    with_unit,
)
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods import _turbine_unit as unit
from calcbook.methods import _twice
from calcbook.methods._governing import checks_named
from calcbook.methods._twice import Fact
from calcbook.methods.hydropower import _penstock, _scheme
from calcbook.methods.hydropower.turbine_sizing._runner import ask_runners, size_runner
from calcbook.methods.hydropower.turbine_sizing._section import draw_section
from calcbook.methods.hydropower.turbine_sizing._setting import ask_air, set_runner
from calcbook.methods.hydropower.turbine_sizing._site import ask_site
from calcbook.methods.hydropower.turbine_sizing._speed import type_and_speed


@dataclass(frozen=True)
class _Unit:
    type: Variable
    head: Variable
    flow: Variable
    power: Variable
    speed: Variable
    specific: Variable

    @property
    def is_pelton(self) -> Expr:
        return self.type.equals("pelton")


@calculation(
    "turbine-sizing",
    "Turbine sizing",
    sources=("bartzokis", "hadley", "ramos-almeida", "reclamation", "esha", "hydrogenerate"),
    limits=(
        "A first sizing from statistics of large units. The maker's speed, inertia and runaway figures have priority.",
        "The usual specific speeds of Pelton and Kaplan units, the runaway speed of a Pelton unit and the estimate of "
        "inertia have not been checked against the original sources. Small generators can be much lighter.",
        "The size of the runner and its Thoma number follow ESHA's guide and the Bureau of Reclamation, as public "
        "programs quote them. Neither was compared with the original source. The maker's figures have priority.",
        "The Thoma number of the rated point is applied to the maximum head. Cavitation at part load, and the "
        "tuning of the governor, are not covered.",
    ),
    specimens=(
        {"rated_head": "161.71 m", "rated_flow": "19.47 m3/s", "efficiency": 0.93, "rated_speed": "500 rpm",
         "inertia": "196 t·m2", "inertia_convention": "GD2", "max_head": "167 m", "rated_overspeed": "1000 rpm",
         "closure_time": "6.4 s", "conduits": "id,length [m],diameter [m],wave_speed [m/s]\nPenstock,1029.72,3,1329"},
        {"rated_head": "620 m", "rated_flow": "3 m3/s", "efficiency": 0.9, "jets": 2},
        {"penstock": _penstock.SPECIMEN, "efficiency": 0.9, "lowest_tailwater_level": "599.6 m",
         "runner_level": "599 m", "isolated": "no"},
    ),
    body=Body(
        steps=(
            "net_head", "power", "specific_speed", "runner_diameter", "jet_diameter", "thoma_number",
            "suction_head_max", "runaway_speed", "time_ratio",
        ),
        tables={"types": ("speed", "specific_speed", "runner_diameter", "suction_head_max", "suits")},
    ),
)  # fmt: skip
def turbine_sizing(sheet: Sheet) -> None:
    """Net head, power, type and synchronous speed of a turbine; its runner and its setting against cavitation; its
    runaway, its inertia, and whether it can be regulated."""
    sheet.depict(_scheme.unit_with_conduits, chapter=_scheme.unit_alone)
    g = surroundings.gravity(sheet)
    site = ask_site(sheet, g)
    head, flow = site.head, site.flow
    efficiency = sheet.input("efficiency", "η", "Efficiency of the turbine", above=0, at_most=1, usual=(0.7, 0.965))
    temperature = surroundings.water_temperature(sheet, default=site.line["temperature"] if site.line else 15)
    density = surroundings.density(sheet, temperature)
    power = sheet.step("power", "P", "Shaft power", density * g * flow * head * efficiency, "kW", headline=True)
    rated = sheet.input(
        "rated_power", "P_0", "Rated shaft power", "kW", default=power, above=0, help="The maker's value, if known."
    )
    sheet.warn(
        abs(rated - power) > 0.05 * power,
        "The rated power differs by more than 5 % from the {power} of this duty.",
        power=power,
    )

    air = ask_air(sheet, site, temperature, density * g)
    runners = ask_runners(sheet, head, flow, g)
    kind, speed, specific = type_and_speed(sheet, runners, air, rated)
    diameter = size_runner(sheet, runners, kind, speed)
    setting = set_runner(sheet, site, air, kind, diameter)
    draw_section(sheet, site.levels, kind, diameter, setting)
    machine = _Unit(kind, head, flow, rated, speed, specific)
    _runaway(sheet, machine, site.highest_head)
    inertia = _inertia(sheet, machine)
    _regulation(sheet, machine, site.waterway, inertia, g)
    facts = {
        "rated_speed": Fact(speed, "lower"),
        "rated_power": Fact(rated, "higher"),
        "moment_of_inertia": Fact(inertia, "lower", when=lambda _: given(sheet["inertia"])),
    }
    _twice.compare(sheet, "load-rejection", {"rated_head": head, "rated_flow": flow}, facts)
    _adopt(sheet, machine, inertia)


def _adopt(sheet: Sheet, machine: _Unit, inertia: Variable) -> None:
    of_type = ("specific_speed_for_head", "specific_speed_low", "specific_speed_high", "head_for_type")
    count = sheet["unit_count"]
    for text, when in (
        (Message("{type}: {power} at {speed}, for {flow} under a net head of {head}"), count.equals(1)),
        (Message("{type}, {count} units: each {power} at {speed}, for {flow} under a net head of {head}"), count > 1),
    ):
        sheet.adopt(
            "Turbine", text.text, when=when, governing=checks_named(sheet, *of_type), count=count,
            type=unit.TYPE_NAMES[machine.type.stored], power=machine.power, speed=machine.speed, flow=machine.flow,
            head=machine.head,
        )  # fmt: skip
    _adopt_runner(sheet, machine.is_pelton)
    of_rotor = checks_named(sheet, "runaway", "hadley_regulation", "bureau_regulation")
    if any(each.kind == "load-rejection" for each in sheet.project.sheets):
        text = Message("To withstand a runaway speed of {speed}")  # the rejection settles the inertia
    else:
        text = Message("A moment of inertia of {inertia}, and to withstand a runaway speed of {speed}")
    sheet.adopt("Rotor", text.text, governing=of_rotor, inertia=inertia, speed=sheet["runaway_speed"])


def _adopt_runner(sheet: Sheet, pelton: Expr) -> None:
    level, setting = sheet["setting_level"], sheet["suction_head"]
    placed = given(level)
    height = sheet.step("setting_size", "", "Height", abs(setting), "m", hidden=True)
    figures = {"diameter": sheet["runner_diameter"], "height": height, "level": level, "jet": sheet["jet_diameter"]}
    checks = checks_named(sheet, "cavitation", "setting_depth", "wheel_for_jet", "wheel_clear")
    above, under = ~placed & (setting >= 0), ~placed & (setting < 0)
    for text, when in (
        (Message("A diameter of about {diameter}, set at a level of {level}"), ~pelton & placed),
        (Message("A diameter of about {diameter}, set {height} above the minimum tailwater"), ~pelton & above),
        (Message("A diameter of about {diameter}, set {height} under the minimum tailwater"), ~pelton & under),
        (Message("A wheel of {diameter}, with jets of {jet} at a level of {level}"), pelton & placed),
        (Message("A wheel of {diameter}, with jets of {jet} at {height} above any tailwater"), pelton & above),
    ):  # fmt: skip
        named = {key: value for key, value in figures.items() if f"{{{key}}}" in text.text}
        sheet.adopt("Runner", text.text, when=when, governing=checks, in_short=None, **named)


def _runaway(sheet: Sheet, machine: _Unit, highest: Variable) -> None:
    sheet.section("Runaway")
    reaction, specific = ~machine.is_pelton, machine.specific
    ramos = sheet.step(
        "ramos_speed_ratio",
        "β_RA",
        "Runaway speed ratio, by Ramos and Almeida",
        unit.ramos_runaway_speed(specific),
        when=reaction,
    )
    bureau = sheet.step(
        "bureau_speed_ratio",
        "β_BR",
        "Runaway speed ratio, by the Bureau of Reclamation",
        unit.bureau_runaway_speed(specific),
        when=reaction,
    )
    method = sheet.choice(
        "runaway_method", "Estimate taken", ("larger", "ramos-almeida", "bureau"), default="larger", variants=True
    )
    estimate = select(method, {"larger": maximum(ramos, bureau), "ramos-almeida": ramos, "bureau": bureau})
    speed_ratio = sheet.input(
        "runaway_speed_ratio", "β_R", "Runaway speed ratio taken", above=1, usual=(1.3, 3.5),
        default=where(reaction, estimate, unit.PELTON_RUNAWAY),
        help="The maker's value, if known. If empty, the estimate is used; for a Pelton unit, 1.8 is assumed.",
    )  # fmt: skip
    flow_ratio = sheet.input(
        "runaway_flow_ratio", "α_R", "Runaway flow ratio taken", above=0, usual=(0.3, 2.8),
        default=where(reaction, unit.ramos_runaway_flow(specific), 1),
        help="The maker's value, if known. If empty, it is estimated roughly by Ramos and Almeida's line.",
    )  # fmt: skip
    rating = sheet.input("rated_overspeed", "N_adm", "Speed that the rotor withstands", "rpm", optional=True, above=0)
    root = sqrt(highest / machine.head)
    speed = sheet.step(
        "runaway_speed", "N_R", "Runaway speed", machine.speed * speed_ratio * root, "rpm", headline=True
    )
    sheet.step("runaway_flow", "Q_R", "Runaway flow", machine.flow * flow_ratio * root, "m3/s")
    sheet.note(
        "At overspeed the runner throttles the flow, so the head rises even if the gates stay open.",
        when=flow_ratio < 1,
    )
    sheet.check(
        "runaway", "The rotor withstands runaway", speed <= rating, when=given(rating), on_request=True,
        remedy="Order the rotor for a higher speed.", cures=(rating,),
    )  # fmt: skip
    sheet.warn(
        given(rating) & (highest <= machine.head),
        "The runaway is checked at the rated head. Give the highest net head, at which the runner turns faster.",
    )


def _inertia(sheet: Sheet, machine: _Unit) -> Variable:
    sheet.section("Inertia")
    efficiency = sheet.input(
        "generator_efficiency", "η_g", "Efficiency of the generator", default=0.97, above=0, at_most=1
    )
    factor = sheet.input("power_factor", "cos φ", "Power factor", default=0.9, above=0, at_most=1)
    rating = sheet.step(
        "apparent_power", "S", "Rating of the generator, in kVA", machine.power.in_unit("kW") * efficiency / factor
    )
    rpm, method = machine.speed.in_unit("rpm"), "Bureau of Reclamation; not checked against the original source"
    formula = with_unit(15000 * (rating / rpm**1.5) ** 1.25, "kg·m2")
    generator = sheet.step(
        "generator_inertia", "I_g", "Usual inertia of the generator", formula, "kg·m2", method=method
    )
    formula = with_unit(1446 * (machine.power.in_unit("kW") / rpm**1.5) ** 1.25, "kg·m2")
    runner = sheet.step("turbine_inertia", "I_t", "Usual inertia of the turbine", formula, "kg·m2", method=method)
    figure = sheet.input("inertia", "J", "Maker's inertia of all rotating parts", "kg·m2", optional=True, above=0)
    if sheet.holds(given(figure)):
        taken = unit.true_inertia(figure, unit.inertia_convention(sheet, default=None))
    else:
        taken = generator + runner
        sheet.warn(None, "The inertia is an estimate for large units. Ask the maker: small units can be much lighter.")
    return sheet.step("moment_of_inertia", "I", "Moment of inertia", taken, "kg·m2")


def _regulation(sheet: Sheet, machine: _Unit, waterway: list[Rows], inertia: Variable, g: Variable) -> None:
    sheet.section("Regulation")
    relief = sheet.choice("relief_valve", "Is there a relief valve?", ("yes", "no"), default="no")
    isolated = sheet.choice(
        "isolated", "May the unit run isolated?", ("yes", "no"), default="yes",
        help="If the answer is no, too little inertia for regulation gives a warning instead of a failed check.",
    )  # fmt: skip
    alone = isolated.equals("yes")
    stroke = sheet.input("closure_time", "T_c", "Closing time of the gates", "s", optional=True, above=0)
    mechanical = unit.mechanical_time(sheet, inertia, machine.speed, machine.power)
    if not waterway:
        sheet.not_checked("hadley_regulation", "Inertia for regulation, by Hadley", needs=("conduits",), when=alone)
        return

    momentum, travel = (reduce(add, (total(rows[key]) for rows in waterway)) for key in ("momentum", "travel_time"))
    water = sheet.step("water_time", "T_w", "Water starting time", momentum / (g * machine.head), "s", headline=True)
    elastic = count_where(waterway[0]["wave_speed"] > 0) >= len(waterway[0])
    phase = sheet.step("return_time", "T_E", "Return time of the wave", 2 * travel, "s", when=elastic)
    sheet.step("allievi_number", "Al", "Pipeline characteristic", water / phase, when=elastic, method="Allievi")
    ratio = sheet.step("time_ratio", "r_T", "Mechanical over water starting time", mechanical / water)
    least = where(machine.is_pelton | relief.equals("yes"), 2.5, 3)
    needed = sheet.step(
        "bureau_time", "T_mB", "Mechanical starting time wanted", with_unit(2 * water.in_unit("s") ** 2, "s"), "s",
        method="Bureau of Reclamation",
    )  # fmt: skip
    enough = maximum(least * water, needed) * machine.power / machine.speed**2
    # One per cent more, so that the figure still holds when it is rounded.
    enough = sheet.step("regulation_inertia", "", "Moment of inertia needed", 1.01 * enough, "kg·m2", hidden=True)
    hadley = sheet.check("hadley_regulation", "Inertia for regulation, by Hadley", ratio >= least, when=alone)
    bureau = sheet.check(
        "bureau_regulation", "Inertia for regulation, by the Bureau of Reclamation", mechanical >= needed, when=alone
    )
    for check in (hadley, bureau):
        text = "Raise the moment of inertia (I, not GD²) from {now} to {inertia}, or widen the pipe."
        sheet.advise(check, text, now=inertia, inertia=enough)
    sheet.warn(
        ~alone & ((ratio < least) | (mechanical < needed)),
        "The unit has too little inertia to keep the frequency of an isolated grid, so it must always run on a large "
        "grid.",
    )
    sheet.warn(given(stroke) & (stroke <= water), "The gates shut within the water starting time. Close more slowly.")
    sheet.warn(
        given(stroke) & elastic & (stroke <= phase),
        "The gates shut before the wave returns, so the head rises by the whole Joukowsky head.",
    )
