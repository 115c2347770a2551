"""Friction. Where the flow changes along the line, it is found for each leg: a length of one pipe with one flow."""

from __future__ import annotations

from itertools import accumulate, pairwise

from calcbook.core import PI, Expr, Rows, Sheet, Variable, given, lookup, maximum, quantity, where
from calcbook.methods._friction import LAMINAR_BELOW, TURBULENT_ABOVE, Friction, hazen_williams_gradient
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline._schedule import UNUSED, of_segment
from calcbook.methods.supply.pipeline.line import TRICKLE, Line, of_laid_pipe


def list_legs(sheet: Sheet, line: Line, laid: Rows, also_at: Expr | None = None) -> Rows:
    """A leg starts with each reach, pipe and off-take, and `also_at` any other points."""
    profile, asked = line.profile, line.profile["pipe_asked"]
    starts = profile["starts"] | (profile["drawn_here"] > 0) | ~asked.equals(profile.above(asked, asked))
    starts = starts if also_at is None else starts | also_at
    flags = sheet.read_column(profile.step("starts_leg", "", "A leg starts", starts & ~line.is_last, hidden=True))
    firsts = [row for row, flag in enumerate(flags) if flag]
    segments = [range(*ends) for ends in pairwise([*firsts, len(profile)])]
    profile.step("leg", "", "Leg", profile.each(list(accumulate(map(int, flags)))), hidden=True)

    rows = sheet.result_table("legs", "Lengths of one pipe with one flow", len(firsts))
    rows.step("leg", "", "Leg", rows.number, hidden=True)
    entry = rows.step("entry", "", "Number of the pipe", rows.at(profile["entry"], firsts, "i"), hidden=True)

    def of_pipe(key: str) -> Expr:
        return of_laid_pipe(laid, key, entry)

    empirical = line.walls.law.equals("hazen-williams")
    quote(
        rows.step("start_chainage", "x_1", "From", rows.at(profile["chainage"], firsts, "i"), "m"),
        rows.step("length", "L_l", "Length", rows.over(profile["length"], segments, "i"), "m", decimals=0),
        rows.step("pipe", "", "Pipe", of_pipe("name")),
        rows.step("bore", "D", "Bore", of_pipe("bore"), "mm", decimals=1),
        rows.step("roughness", "k", "Roughness", of_pipe("roughness"), "mm", when=~empirical),
        rows.step("coefficient", "C", "Hazen–Williams coefficient", of_pipe("coefficient"), when=empirical),
    )
    rows.step("level", "", "Level of the pipe axis", rows.at(profile["level"], firsts, "i"), "m", hidden=True)
    rows.step("fittings", "", "Loss coefficient", rows.over(profile["fittings"], segments, "i"), hidden=True)
    rows.step("drawn", "q_up", "Off-takes above it", rows.at(profile["drawn"], firsts, "i"), "l/s", hidden=True)
    return rows


def left_of(inflow: Expr, drawn: Expr) -> Expr:
    return maximum(inflow - drawn, TRICKLE)


def of_leg(line: Line, legs: Rows, key: str) -> Expr:
    return lookup(legs[key], legs["leg"].equals(line.profile["leg"]))


def friction(line: Line, rows: Rows) -> None:
    """Of the pipes, or else of the legs. Each law is printed as its authors wrote it."""
    bore, g, used, flow = rows["bore"], line.water.g, rows["entry"] < UNUSED, line.flow
    if line.has_legs:
        flow = rows.step("flow", "Q_l", "Flow", left_of(line.flow, rows["drawn"]), "l/s", decimals=2)
        rows.step("velocity", "v", "Velocity", 4 * flow / (PI * bore**2), "m/s", decimals=2)
    velocity, is_empirical = rows["velocity"], line.walls.law.equals("hazen-williams")
    reynolds = rows.step("reynolds_number", "Re", "Reynolds number", line.water.reynolds(flow, bore), when=used)
    by_formula = rows.step(
        "hazen_williams_gradient", "J_HW", "Friction gradient",
        hazen_williams_gradient(flow, bore, rows["coefficient"], line.walls.constants), "m/km",
        when=where(used, is_empirical & (reynolds >= LAMINAR_BELOW), False), method="Hazen and Williams",
    )  # fmt: skip
    equivalent = 2 * g * bore * by_formula / velocity**2
    factor = Friction(line.walls.law, reynolds, rows["roughness"] / bore, equivalent).step(rows, when=used)
    by_factor = rows.step(
        "darcy_gradient", "J_DW", "Friction gradient", factor * velocity**2 / (2 * g * bore), "m/km",
        when=used & ~given(by_formula), method="Darcy and Weisbach",
    )  # fmt: skip
    gradient = where(given(by_formula), by_formula, by_factor)
    quote(rows.step("gradient", "J", "Friction gradient", gradient, "m/km", when=used))
    is_doubtful = (reynolds < TURBULENT_ABOVE) | (is_empirical & ((reynolds < 1e4) | (bore < quantity(50, "mm"))))
    rows.warn(
        used & is_doubtful & (flow > TRICKLE),
        "In {rows} the flow is too slow or the bore too small for the friction law, so the loss is uncertain.",
    )


def segment_losses(line: Line, flowing: Rows) -> Variable:
    """`flowing` has the friction: the pipes, or the legs."""
    rows, of_row = line.profile, of_leg if line.has_legs else of_segment
    velocity = rows.step("velocity", "v", "Velocity", of_row(line, flowing, "velocity"), "m/s")
    gradient = rows.step("gradient", "J", "Friction gradient", of_row(line, flowing, "gradient"), "m/km")
    rows.step("friction_factor", "", "Friction factor", of_row(line, flowing, "friction_factor"), hidden=True)
    along = gradient * rows["length"] * (1 + line.walls.allowance)
    return rows.step("head_loss", "h_L", "Head loss", along + rows["fittings"] * velocity**2 / (2 * line.water.g), "m")
