"""The levels and the waterway of a site, and the net head that they leave."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import add

from calcbook.core import (
    PI,
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    chosen,
    count_where,
    filled,
    given,
    has_rows,
    maximum,
    quantity,
    total,
    where,
)
from calcbook.methods import _turbine_unit as unit
from calcbook.methods import _twice
from calcbook.methods._twice import Fact
from calcbook.methods.hydropower._penstock import ask_penstock
from calcbook.methods.supply.pipeline.line import of_laid_pipe

_SAME_LEVEL = quantity(1, "cm")


@dataclass(frozen=True)
class Levels:
    upper: Variable
    tailwater: Variable
    lowest_tailwater: Variable
    flood: Variable
    jets: Variable
    outlet: Variable


@dataclass(frozen=True)
class Site:
    line: Calculation | None
    levels: Levels
    flow: Variable
    head: Variable
    highest_head: Variable
    count: Variable
    waterway: list[Rows]
    """The tables that have rows, each with `momentum`, `wave_speed` and `travel_time`."""


def ask_site(sheet: Sheet, g: Variable) -> Site:
    sheet.section("Site")
    line = ask_penstock(
        sheet, "The tab name of a pipeline. That sheet gives the flow, the levels, the loss and the water's inertia."
    )
    count = sheet.input("unit_count", "z", "Equal units on the penstock", default=1, at_least=1, at_most=20, whole=True)
    flow = unit.rated_flow(sheet, default=line["inflow"] / count if line else None)
    levels = _levels(sheet, line)
    gross = sheet.input(
        "gross_head", "H_g", "Gross head", "m", default=levels.upper - levels.outlet, optional=True, above=0,
        help="If empty, it is calculated from the levels.",
    )  # fmt: skip
    between = sheet.step(
        "level_difference", "", "Gross head", levels.upper - levels.outlet, "m", hidden=True,
        when=given(levels.upper) & given(levels.outlet),
    )  # fmt: skip
    sheet.warn(
        given(between) & (abs(gross - between) > 0.01 * between),
        "The levels give a gross head of {head}, and a different gross head is typed. The setting is for the higher "
        "of the two.",
        head=between,
    )
    conduits = _conduits(sheet, count * flow, g)
    waterway = [conduits] if len(conduits) else []
    loss = _known_loss(sheet, conduits, line, count * flow)
    if line:
        waterway.append(_segments(sheet, line, count * flow))
        sheet.warn(
            count * flow > 1.01 * line["inflow"], "The units take more than the {flow} that “{tab}” is checked for.",
            flow=line["inflow"], tab=line.tab,
        )  # fmt: skip
    head = _net_head(sheet, gross, loss)
    # A runner that races or carries little load loses little head in the pipe.
    ebb = where(given(levels.tailwater) & ~given(levels.jets), levels.tailwater - levels.lowest_tailwater, 0)
    static = where(given(between), maximum(gross, between), gross) + ebb
    highest = sheet.input(
        "max_head", "H_max", "Highest net head", "m", default=where(given(gross), static, head), above=0,
        help="If empty: the gross head at the minimum tailwater, or else the rated head.",
    )  # fmt: skip
    sheet.require(highest >= head, highest, "The highest head is below the rated head.", "Check both.")
    return Site(line, levels, flow, head, highest, count, waterway)


def _levels(sheet: Sheet, line: Calculation | None) -> Levels:
    upper = sheet.input(
        "upper_level", "Z_u", "Upper water level", "m", default=line["source_level"] if line else None, optional=True
    )
    tailwater = sheet.input(
        "tailwater_level", "Z_d", "Tailwater level", "m", default=line["end_level"] if line else None, optional=True,
        help="The value at the rated flow.",
    )  # fmt: skip
    lowest = sheet.input(
        "lowest_tailwater_level", "Z_d,min", "Minimum tailwater level", "m", default=tailwater, optional=True,
        help="The level while a unit runs. It governs the setting against cavitation.",
    )  # fmt: skip
    flood = sheet.input(
        "highest_tailwater_level", "Z_d,max", "Maximum tailwater level", "m", optional=True,
        help="The level while a unit runs. A Pelton wheel must stay above this level.",
    )  # fmt: skip
    jets = sheet.input(
        "jet_level", "Z_j", "Level of the jets", "m", optional=True,
        help="Only for a Pelton unit, whose gross head ends at this level.",
    )  # fmt: skip
    for lower, higher, at in ((lowest, tailwater, lowest), (tailwater, flood, flood), (lowest, flood, flood)):
        sheet.require(
            where(given(lower) & given(higher), lower <= higher, True), at,
            "The minimum, the rated and the maximum tailwater are out of order.", "Check the three levels.",
        )  # fmt: skip
    outlet = sheet.step(
        "outlet_level", "Z_o", "Level at which the gross head ends", where(given(jets), jets, tailwater), "m",
        when=given(jets) | given(tailwater),
    )  # fmt: skip
    sheet.require(
        where(given(upper) & given(outlet), upper > outlet, True), upper,
        "The upper level is not above the tailwater.", "Check both levels.",
    )  # fmt: skip
    sheet.stop_if_refused()
    if line:
        facts = {
            "source_level": Fact(upper, "lower", _SAME_LEVEL, one_sided=True),
            "end_level": Fact(lowest, "higher", _SAME_LEVEL, one_sided=True),
        }
        _twice.compare(sheet, "pipeline", {}, facts, _twice.only(line), variants=False)
    return Levels(upper, tailwater, lowest, flood, jets, outlet)


def _conduits(sheet: Sheet, plant_flow: Expr, g: Variable) -> Rows:
    rows = sheet.table("conduits", "Conduits between the nearest free surfaces", least_rows=0)
    rows.ids()
    length = rows.input(
        "length", "L", "Length", "m", above=0, help="With a surveyed penstock, list only the other conduits."
    )
    diameter = rows.input("diameter", "D", "Bore", "m", above=0, usual=(0.1, 15))
    flow = rows.input(
        "flow",
        "Q",
        "Flow",
        "m3/s",
        default=plant_flow,
        above=0,
        help="Give a larger flow if several units share this conduit.",
    )
    wave_speed = rows.input("wave_speed", "a", "Wave speed", "m/s", optional=True, above=0, usual=(150, 1550))
    friction = rows.input(
        "friction_factor", "λ", "Friction factor", optional=True, at_least=0, usual=(0, 0.1),
        help="Darcy's friction factor, used for the net head. Type 0 for a draft tube, whose loss is in the turbine's "
        "efficiency.",
    )  # fmt: skip
    local = rows.input("loss_coefficient", "Σξ", "Sum of the local loss coefficients", default=0, at_least=0)
    velocity = rows.step("velocity", "v", "Velocity", 4 * flow / (PI * diameter**2), "m/s")
    loss = (friction * length / diameter + local) * velocity**2 / (2 * g)
    rows.step("head_loss", "h_c", "Head loss", loss, "m", when=given(friction), method="Darcy–Weisbach")
    rows.step("momentum", "Lv", "Length times velocity", length * velocity, "m2/s")
    rows.step("travel_time", "t_a", "Travel time", length / wave_speed, "s", when=given(wave_speed))
    return rows


def _segments(sheet: Sheet, line: Calculation, plant_flow: Expr) -> Rows:
    profile, laid = line.tables["profile"], line.tables["pipes"]
    rows = sheet.result_table("segments", "Segments of the pipeline", profile.size - 1, hidden=True)

    def at_start(key: str) -> Expr:
        return rows.at(profile[key], range(len(rows)), "i")

    speed = rows.step("wave_speed", "a", "Wave speed", of_laid_pipe(laid, "wave_speed", at_start("entry")), "m/s")
    momentum = at_start("length") * at_start("velocity") * plant_flow / line["inflow"]
    rows.step("momentum", "Lv_p", "Length times velocity in the penstock", momentum, "m2/s")
    rows.step("travel_time", "t_p", "Travel time in the penstock", at_start("length") / speed, "s")
    return rows


def _known_loss(sheet: Sheet, conduits: Rows, line: Calculation | None, plant_flow: Expr) -> Variable | None:
    """It has no value while a conduit lacks its friction factor."""
    parts = [line["head_loss"] * (plant_flow / line["inflow"]) ** 2] if line else []
    is_known = None
    if len(conduits):
        parts.append(total(conduits["head_loss"]))
        is_known = count_where(conduits["friction_factor"] >= 0) >= len(conduits)
    if not parts:
        return None
    return sheet.step("known_loss", "h_k", "Head loss", reduce(add, parts), "m", when=is_known)


def _net_head(sheet: Sheet, gross: Variable, known: Variable | None) -> Variable:
    sheet.section("Duty")
    pipes = sheet.input(
        "pipe_loss", "h_p", "Loss in the conduits, with all units running", "m", default=known, optional=True,
        at_least=0, help="If empty, it is calculated from the penstock and the conduits.",
    )  # fmt: skip
    if known is not None:
        sheet.warn(
            where(given(known), pipes < 0.95 * known, False),
            "The loss that is typed is less than the {loss} of the pipes, so the power may be less.", loss=known,
        )  # fmt: skip
    intake = sheet.input("intake_loss", "h_i", "Loss at the intake and the rack", "m", default=0, at_least=0)
    loss = sheet.step("head_loss", "h_L", "Loss of head at the rated flow", intake + pipes, "m", when=given(pipes))
    net = sheet.step("net_head", "H_n", "Net head", gross - loss, "m", when=given(gross) & given(loss))
    sheet.require(
        where(given(net), net > 0, True),
        pipes,
        "The losses take the whole gross head.",
        "Check the flow and the bores.",
    )
    if not sheet.is_filled("rated_head"):
        sheet.require(
            ~given(gross) | given(pipes), pipes, "The net head needs the losses.",
            "Type the loss, give each conduit its friction factor, or type the tab name of a surveyed penstock.",
        )  # fmt: skip
    sheet.stop_if_refused()
    sheet.mark_wanted("conduits", when=~chosen("isolated", "no") & ~filled("penstock"))
    has_losses = filled("pipe_loss") | has_rows("conduits", "friction_factor")
    sheet.mark_needed(
        "rated_head",
        when=~filled("penstock") & ~(filled("upper_level") & filled("tailwater_level", "jet_level") & has_losses),
    )
    head = unit.rated_head(sheet, default=net)
    sheet.warn(
        given(net) & (loss > 0.1 * gross),
        "The losses take over 10 % of the gross head. A wider penstock may be more economic.",
    )
    sheet.warn(
        given(net) & (abs(head - net) > 0.02 * net),
        "The rated head differs by more than 2 % from the net head of {net} that the levels and the "
        "losses give.", net=net,
    )  # fmt: skip
    return head
