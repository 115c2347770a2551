"""The bore that each reach needs. Valves and tanks part the reaches."""

from __future__ import annotations

from calcbook.core import (
    PI,
    Expr,
    Rows,
    Sheet,
    Variable,
    given,
    largest,
    lookup,
    maximum,
    quantity,
    sqrt,
    total_where,
    where,
)
from calcbook.methods._friction import LAMINAR_BELOW
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline._places import Places
from calcbook.methods.supply.pipeline.line import Line

NEVER_GOVERNS = 1e9
NO_HEAD = quantity(0.1, "mm")  # levels that are typed to be equal may differ by rounding
_USUAL_FACTOR, _LEAST_FACTOR = 0.02, 0.005
_PASSES, _SETTLED = 11, 1e-4


def size_reaches(sheet: Sheet, line: Line, at_points: Places, between: Places) -> Rows:
    sheet.section("Choice of the pipe")
    sheet.note(
        "Each reach runs from the source, a valve or a tank to the next. Its bore is the minimum at which one pipe "
        "keeps the pressure needed along it. The lightest pipe is chosen that has this bore, withstands the static "
        "pressure and the surge, and does not collapse under vacuum."
    )
    by_velocity = sheet.step("velocity_bore", "D_v", "Bore at the highest velocity", _bore_at(line, line.flow), "mm")
    profile = line.profile
    rows = sheet.result_table("reaches", "Reaches", round(sheet.read(largest(profile["reach"]))))
    leaving = profile["reach"].equals(rows.step("reach", "", "Reach", rows.number, hidden=True))
    rows.step("stretch", "", "Stretch", lookup(profile["stretch"], leaving), hidden=True)
    rows.step("start", "x_1", "From", lookup(profile["chainage"], leaving), "m", printed_as="chainage")
    rows.step("length", "L_r", "Length", total_where(profile["length"], leaving), "m", decimals=0)

    flow = line.flow
    if line.has_legs:
        sheet.note("Past an off-take, a length counts as the shorter length that would lose as much at the whole flow.")
        flow = rows.step("flow", "Q_r", "Flow that enters", lookup(profile["flow"], leaving), "l/s")
        quote(flow)
        by_velocity = rows.step("velocity_bore", "D_v,r", "Bore at the highest velocity", _bore_at(line, flow), "mm")

    place = _governing(rows, at_points, sheet["velocity_bore"])
    rows.step("governing_chainage", "x_g", "Governing point", at_points.at(place, "chainage"), "m", decimals=0)
    run = rows.step("run", "L_g", "Length to it", at_points.at(place, "run"), "m", decimals=0)
    fittings = rows.step("fittings", "", "Loss coefficients to it", at_points.at(place, "run_fittings"), hidden=True)
    head = rows.step("spare_head", "h_av", "Head that may be lost", at_points.at(place, at_points.spare), "m")
    rows.step("allowed_gradient", "J_av", "Gradient allowed", head / run, "m/km", when=run > 0)
    names = ("head_bore", "D_h", "Bore that loses just that head")
    by_head = _bore(line, rows, names, flow, run, fittings, head)
    least = maximum(where(given(by_head), by_head, 0), by_velocity, line.limits.least_bore)
    least = rows.step("point_bore", "", "Bore needed", least, "mm", hidden=True)

    place = _governing(rows, between, sheet["velocity_bore"])
    run_between, fittings_between, head_between = (
        rows.step(f"between_{key}", "", "Between the points", between.at(place, key), unit, hidden=True)
        for key, unit in (("run", "m"), ("run_fittings", ""), ("spare_head", "m"))
    )
    names = ("between_bore", "D_b", "Bore for the pressure between the points")
    by_pressure = _bore(line, rows, names, flow, run_between, fittings_between, head_between)
    has_fall = (head > NO_HEAD) | ((run <= 0) & (head >= 0))
    needed = where(given(by_pressure), maximum(least, by_pressure), least)
    rows.step("required_bore", "D_req", "Bore needed", needed, "mm", when=has_fall)
    rows.warn(
        ~has_fall, "No bore is large enough for the reach at {rows}: a point lies too high for the head at its start."
    )
    return rows


def _bore_at(line: Line, flow: Expr) -> Expr:
    return sqrt(4 * flow / (PI * line.limits.fastest))


def _governing(rows: Rows, places: Places, trial_bore: Variable) -> Variable:
    """The place in each reach that allows the least gradient. Only for this, fittings count as a length of pipe."""
    run, arrives = places.rows["run"], places.rows["arrives_in"].equals(rows["reach"])
    equivalent = run + places.rows["run_fittings"] * trial_bore / _USUAL_FACTOR
    allowed = where(run > 0, places.rows[places.spare] / equivalent, NEVER_GOVERNS)
    rank = places.rows.step("allowed_gradient", "", "Gradient allowed", allowed, hidden=True)
    place = lookup(places.number, arrives, least=rank, otherwise=0)
    return rows.step(f"{places.prefix}place", "", "Governing point", place, hidden=True)


def _bore(
    line: Line, rows: Rows, names: tuple[str, str, str], flow: Expr, run: Expr, fittings: Expr, head: Expr
) -> Variable:
    """The bore that loses just `head` over `run` and in the fittings. The loss goes nearly with its fifth power."""
    walls, water, key = line.walls, line.water, names[0]
    length, applies = run * (1 + walls.allowance), (run > 0) & (head > NO_HEAD)
    narrowest = maximum(quantity(0.2, "mm"), where(given(walls.roughness), walls.roughness, 0))
    previous = bore = _bore_at(line, flow)
    for number in range(1, _PASSES + 1):
        affordable = head / water.velocity_head(flow, bore)
        estimate = maximum((affordable - fittings) * bore / length, _LEAST_FACTOR)
        factor = line.friction(flow, bore, walls.roughness, walls.coefficient).factor(estimate)
        better = maximum(bore * ((factor * length / bore + fittings) / affordable) ** 0.2, narrowest)
        previous, bore = bore, rows.step(f"{key}_{number}", "", "Bore", better, "mm", when=applies, hidden=True)
    # The loss jumps where the flow turns laminar. If the head lies within that jump, the passes swing about it.
    turns_laminar = bore * water.reynolds(flow, bore) / LAMINAR_BELOW
    found = rows.step(
        *names, where(abs(bore - previous) <= _SETTLED * bore, bore, turns_laminar), "mm", when=applies,
        method="Found by iteration on the friction law",
    )  # fmt: skip
    quote(found)
    return found
