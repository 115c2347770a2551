"""What the pumps work against: the static lift, and the resistances K of h = K Q²."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from calcbook.core import (
    ALWAYS,
    PI,
    UNDEFINED,
    Calculation,
    Expr,
    Rows,
    Sheet,
    Term,
    Variable,
    count_where,
    filled,
    given,
    has_rows,
    interpolate,
    ln,
    log10,
    maximum,
    serves,
    sqrt,
    total_where,
    where,
)
from calcbook.methods._friction import LAMINAR_BELOW, colebrook, swamee_jain

PARTS = ("suction", "branch", "main")
# Friction factors are found at flows in this ratio. In between, the error in K stays near 0.1 %.
_SAMPLES, _SAMPLE_RATIO = 11, 1.6


@dataclass(frozen=True)
class Lift:
    lowest: Variable
    highest: Variable
    sump_level: Variable
    full_level: Variable
    top_level: Variable
    from_levels: Expr
    typed_over: Expr
    """The levels are given, and so are lifts that differ from them."""


@dataclass(frozen=True)
class System:
    resistance: Callable[[str, bool, Expr], Expr]
    """K of a part, rough or smooth, at the flow that the part carries."""
    ages: Expr
    """Whether rough differs from smooth."""
    pairs_with_lift: bool = False
    """Smooth holds only for the lowest lift, and rough only for the highest."""


@dataclass(frozen=True)
class Liquid:
    density: Variable
    viscosity: Variable
    g: Variable


def ask_suction(sheet: Sheet, route: Calculation | None) -> None:
    sump = sheet.input("suction_level", "z_s", "Lowest level on the suction side", "m", optional=route is None)
    sheet.mark_needed("suction_level", when=serves("pipeline") | filled("suction_level_max", "pump_level"))
    sheet.input("suction_level_max", "z_s,max", "Highest level on the suction side", "m", default=sump, optional=True)


def ask_lift(sheet: Sheet, route: Calculation | None) -> Lift:
    sump, full = sheet["suction_level"], sheet["suction_level_max"]
    outlet = sheet.input(
        "delivery_level", "z_d", "Lowest level on the delivery side", "m", optional=True,
        default=route["lowest_top_level"] if route else None,
        help="Leave this cell and the inputs of the main empty if a pipeline sheet refers to this station.",
    )  # fmt: skip
    top = sheet.input(
        "delivery_level_max", "z_d,max", "Highest level on the delivery side", "m", optional=True,
        default=route["top_level"] if route else outlet,
    )  # fmt: skip
    for low, high in ((sump, full), (outlet, top)):
        in_order = where(given(low), high >= low, ~given(high))
        sheet.require(
            in_order, high, "{high} needs a {low} that is no higher.", "Correct the levels.", high=high.key, low=low.key
        )
    levels = given(sump) & given(outlet)
    lowest = sheet.input(
        "static_lift", "H_s", "Lowest static lift", "m", default=outlet - full, usual=(-50, 1500),
        help="If empty, it is found from the levels. Type 0 for a closed loop.",
    )  # fmt: skip
    sheet.mark_needed("static_lift", when=~serves("pipeline") & ~(filled("suction_level") & filled("delivery_level")))
    highest = sheet.input(
        "static_lift_max", "H_s,max", "Highest static lift", "m", default=where(levels, top - sump, lowest)
    )
    sheet.require(
        highest >= lowest, highest, "The highest static lift is below the lowest.", "Correct one of the two values."
    )
    apart = abs(lowest - (outlet - full)) + abs(highest - (top - sump))
    typed_over = where(levels, apart.in_unit("m") > 0.011, False)
    sheet.warn(
        typed_over,
        "The static lifts that are typed differ from the lifts that the levels give. The typed lifts are used.",
    )
    return Lift(lowest, highest, sump, full, top, levels & ~typed_over, typed_over)


def ask_system(
    sheet: Sheet, lift: Lift, liquid: Liquid, branches: Expr, design_flow: Expr, top_flow: Expr, *, has_route: bool
) -> System:
    """`design_flow` is for one of the parallel `branches`. No part carries more than `top_flow`."""
    likely = {"pipes": has_rows("pipes"), "point": filled("system_flow"), "resistance": ALWAYS}
    source = sheet.infer(
        "system_from", "System curve from", ("pipes", "resistance", "point"), likely,
        help="Describe the system by the table pipes, by a resistance, or by one point of its curve. If empty, "
        "calcbook uses whichever is filled in.",
    )  # fmt: skip
    chosen = sheet.read_text(source)
    if chosen == "pipes":
        return _from_pipes(sheet, liquid, branches, design_flow, top_flow)
    return _from_figures(sheet, lift, branches, by_point=chosen == "point", has_route=has_route)


def _from_figures(sheet: Sheet, lift: Lift, branches: Expr, *, by_point: bool, has_route: bool) -> System:
    suction = sheet.input(
        "suction_resistance", "K_s", "Resistance of one pump's suction pipe", "s2/m5", default=0, at_least=0
    )
    branch = sheet.input(
        "branch_resistance", "K_b", "Resistance of one pump's delivery pipe", "s2/m5", default=0, at_least=0
    )
    if by_point:
        flow = sheet.input("system_flow", "Q_sys", "Flow at a point of the system curve", "l/s", above=0)
        head = sheet.input(
            "system_head", "H_sys", "Head at that point", "m",
            help="The value with all duty pumps running, including the lowest static lift.",
        )  # fmt: skip
        of_main = (head - lift.lowest) / flow**2 - (suction + branch) / branches**2
        smooth = sheet.step("resistance", "K", "Resistance of the main", of_main, "s2/m5")
        sheet.require(
            smooth >= 0, head, "This head leaves nothing for the losses of the main.", "Include the static lift."
        )
    else:
        smooth = sheet.input(
            "resistance", "K", "Resistance of the main", "s2/m5", at_least=0, default=0 if has_route else None,
            help="K in h = K Q², when smooth. Or fill in the table pipes, or system_flow and system_head.",
        )  # fmt: skip
    is_typed = sheet["system_from"].equals("resistance")
    sheet.mark_used("resistance", when=is_typed)
    sheet.mark_needed("resistance", when=~serves("pipeline"))
    rough = sheet.input(
        "resistance_rough", "K_r", "Resistance of the main when rough", "s2/m5", default=smooth, at_least=0
    )
    sheet.require(
        rough >= smooth,
        rough,
        "The rough main has less resistance than the smooth main.",
        "Correct one of the two values.",
    )
    own = {"suction": suction, "branch": branch}
    return System(lambda part, is_rough, flow: own.get(part, rough if is_rough else smooth), rough > smooth)


def _from_pipes(sheet: Sheet, liquid: Liquid, branches: Expr, design_flow: Expr, top_flow: Expr) -> System:
    allowance = sheet.input(
        "loss_allowance", "e", "Allowance on the losses of the main", "%", default=0, at_least=0, usual=(0, 30)
    )
    pipes = _ask_pipes(sheet)
    part = pipes["part"]
    carried = where(part.equals("main"), branches * design_flow, design_flow)
    flow = pipes.step("flow", "Q", "Flow with every pump at its rated point", carried, "l/s")
    _resistances(pipes, lambda key: pipes[key], flow, liquid, allowance)
    of_main = part.equals("main")
    sheet.step("resistance", "K", "Resistance of the main", total_where(pipes["resistance"], of_main), "s2/m5")
    sheet.step(
        "resistance_rough", "K_r", "Resistance of the main when rough", total_where(pipes["resistance_rough"], of_main),
        "s2/m5",
    )  # fmt: skip
    own = total_where(pipes["resistance"], part.equals("suction")) + total_where(
        pipes["resistance"], part.equals("branch")
    )
    sheet.step("station_resistance", "K_st", "Resistance of one pump's own pipes", own, "s2/m5")
    ageing = pipes.step(
        "ageing", "", "Rough differs from smooth", pipes["resistance_rough"] > pipes["resistance"], hidden=True
    )
    pipes.require(
        pipes["resistance_rough"] >= pipes["resistance"], pipes["roughness_rough"],
        "The pipe {rows} has less resistance when rough than "
        "when smooth.", "Correct its roughness or its friction factor.",
    )  # fmt: skip
    top = sheet.step("top_flow", "Q_top", "Maximum flow for which resistances are found", top_flow, "l/s", hidden=True)
    sheet.note(
        "These resistances are for the rated flows. At each duty point, the resistances are calculated for the flow "
        "of that point."
    )
    curves = _against_flow(sheet, pipes, top, liquid, allowance)

    def resistance(name: str, is_rough: bool, flow: Expr) -> Expr:
        column = curves[f"{name}_rough" if is_rough else name]
        return interpolate(ln(maximum(flow / top, 1e-9)), curves["position"], column)

    return System(resistance, count_where(ageing) > 0)


def _ask_pipes(sheet: Sheet) -> Rows:
    rows = sheet.table("pipes", "Pipes")
    rows.ids(optional=True)
    rows.choice(
        "part", "Part", PARTS, default="main",
        help="Each parallel pump has its own suction and branch, so list these pipes once. The main carries the flow "
        "of all pumps.",
    )  # fmt: skip
    rows.input("length", "L", "Length", "m", at_least=0)
    diameter = rows.input("diameter", "D", "Inside diameter", "mm", above=0, usual=(10, 6000))
    smooth = rows.input("roughness", "k", "Roughness when smooth", "mm", optional=True, at_least=0, usual=(0, 10))
    rough = rows.input(
        "roughness_rough", "k_r", "Roughness when rough", "mm", default=where(given(smooth), smooth, UNDEFINED),
        optional=True, at_least=0, usual=(0, 10),
    )  # fmt: skip
    fixed = rows.input(
        "friction_factor", "λ_0", "Given friction factor", optional=True, above=0, usual=(0.007, 0.1),
        help="Darcy's friction factor. If it is filled in, it is used instead of the roughness.",
    )  # fmt: skip
    ages = where(given(smooth), abs(rough - smooth) > 1e-9 * smooth, given(rough))
    rows.input(
        "friction_factor_rough", "λ_0r", "Given friction factor when rough", optional=True, above=0, usual=(0.007, 0.1),
        default=where(given(fixed) & ~ages, fixed, UNDEFINED),
    )  # fmt: skip
    rows.input("loss_coefficient", "ζ", "Local loss coefficients", default=0, at_least=0)
    rows.require(
        given(smooth) | given(fixed), smooth, "The pipe {rows} has neither a roughness nor a friction factor.",
        "Fill in one of the two cells.",
    )  # fmt: skip
    rows.require(
        where(given(rough), rough < diameter, True), diameter, "The bore is no larger than the roughness.",
        "Check the units of both values.",
    )  # fmt: skip
    sheet.stop_if_refused()
    return rows


def _resistances(rows: Rows, of_pipe: Callable[[str], Variable], flow: Expr, liquid: Liquid, allowance: Expr) -> None:
    diameter = of_pipe("diameter")
    reynolds = rows.step(
        "reynolds_number", "Re", "Reynolds number", 4 * liquid.density * flow / (PI * diameter * liquid.viscosity)
    )
    added: Term = where(of_pipe("part").equals("main"), 1 + allowance, 1)
    for suffix, mark, about_factor, about_resistance in (
        ("", "", "Friction factor when smooth", "Resistance when smooth"),
        ("_rough", "_r", "Friction factor when rough", "Resistance when rough"),
    ):
        fixed = of_pipe(f"friction_factor{suffix}")
        turbulent = _colebrook(rows, suffix, mark, reynolds, of_pipe(f"roughness{suffix}") / diameter, ~given(fixed))
        by_law = where(reynolds < LAMINAR_BELOW, 64 / reynolds, turbulent)
        factor = rows.step(
            f"factor{suffix}", f"λ{mark}", about_factor, where(given(fixed), fixed, by_law),
            method="As given, or by Colebrook and White", decimals=5,
        )  # fmt: skip
        coefficients = factor * of_pipe("length") / diameter + of_pipe("loss_coefficient")
        resistance = added * 8 * coefficients / (liquid.g * PI**2 * diameter**4)
        rows.step(
            f"resistance{suffix}",
            "K_jr" if suffix else "K_j",
            about_resistance,
            resistance,
            "s2/m5",
            method="Darcy and Weisbach",
        )


def _colebrook(rows: Rows, suffix: str, mark: str, reynolds: Expr, roughness: Expr, needed: Expr) -> Variable:
    def improve(factor: Expr) -> Expr:
        """One pass of Newton's method on 1/√λ."""
        x = 1 / sqrt(factor)
        argument = roughness / 3.7 + 2.51 * x / reynolds
        return (x - (x + 2 * log10(argument)) / (1 + 2 * 2.51 / math.log(10) / (argument * reynolds))) ** -2

    return rows.iterate(
        f"colebrook{suffix}", f"λ{mark}", "Friction factor", improve, start=swamee_jain(reynolds, roughness), passes=3,
        hidden=True, when=needed & (reynolds >= LAMINAR_BELOW),
        shown=lambda factor: colebrook(reynolds, roughness, factor),
    )  # fmt: skip


def _against_flow(sheet: Sheet, pipes: Rows, top: Variable, liquid: Liquid, allowance: Expr) -> Rows:
    """The resistance of each part at a ladder of flows, since friction factors change with the flow."""
    count = len(pipes)
    samples = sheet.result_table("samples", "Each pipe at each flow", _SAMPLES * count, hidden=True)
    curves = sheet.result_table("resistances", "Resistances against flow", _SAMPLES, hidden=True)
    flow = curves.step("flow", "Q", "Flow in the part", top / _SAMPLE_RATIO ** (_SAMPLES - curves.number), "l/s")
    curves.step("position", "x", "Logarithm of the flow", ln(flow / top), decimals=3)
    pipe_of, flow_of = list(range(count)) * _SAMPLES, [row // count for row in range(len(samples))]

    def of_pipe(key: str) -> Variable:
        if key not in samples.table.columns:
            source = pipes[key]
            known = given(source) if source.may_be_blank else None
            if known is not None:
                known = samples.at(pipes.step(f"has_{key}", "", "Filled in", known, hidden=True), pipe_of, "j")
            samples.step(
                key, source.symbol, source.description, samples.at(source, pipe_of, "j"), source.usual_unit.name,
                when=known,
            )  # fmt: skip
        return samples[key]

    rung = samples.step("flow", "Q", "Flow in the part", samples.at(flow, flow_of, "k"), "l/s")
    _resistances(samples, of_pipe, rung, liquid, allowance)
    groups = [range(row * count, (row + 1) * count) for row in range(_SAMPLES)]
    for key, symbol, description in (
        ("suction", "K_s", "Suction, smooth"), ("branch", "K_b", "Branch, smooth"), ("main", "K_m", "Main, smooth"),
        ("suction_rough", "K_sr", "Suction, rough"), ("branch_rough", "K_br", "Branch, rough"),
        ("main_rough", "K_mr", "Main, rough"),
    ):  # fmt: skip
        name, _, rough = key.partition("_")
        share = where(samples["part"].equals(name), samples["resistance_rough" if rough else "resistance"], 0)
        curves.step(
            key, symbol, description,
            curves.over(samples.step(key, symbol, description, share, "s2/m5"), groups, "pipes"), "s2/m5",
        )  # fmt: skip
    return curves
