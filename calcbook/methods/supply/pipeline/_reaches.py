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
from calcbook.methods.supply.pipeline._inputs import Line
from calcbook.methods.supply.pipeline._places import Places

NEVER_GOVERNS = 1e9
NO_HEAD = quantity(0.1, "mm")  # levels that are typed to be equal may differ by rounding
_USUAL_FACTOR = 0.02


def size_reaches(sheet: Sheet, line: Line, at_points: Places, between: Places) -> Rows:
    sheet.section("Choice of the pipe")
    sheet.note(
        "Each reach runs from the source, a valve or a tank to the next. Its bore is the least at which one pipe "
        "keeps the pressure needed along it. The lightest pipe is chosen that has this bore, holds the static pressure "
        "and the surge, and does not collapse under vacuum."
    )
    by_velocity = sheet.step(
        "velocity_bore", "D_v", "Bore at the highest velocity", sqrt(4 * line.flow / (PI * line.limits.fastest)), "mm"
    )
    profile = line.profile
    rows = sheet.result_table("reaches", "Reaches", round(sheet.read(largest(profile["reach"]))))
    leaving = profile["reach"].equals(rows.step("reach", "", "Reach", rows.number, hidden=True))
    rows.step("stretch", "", "Stretch", lookup(profile["stretch"], leaving), hidden=True)
    rows.step("start", "x_1", "From", lookup(profile["chainage"], leaving), "m", decimals=0)
    rows.step("length", "L_r", "Length", total_where(profile["length"], leaving), "m", decimals=0)

    place = _governing(rows, at_points, by_velocity)
    rows.step("governing_chainage", "x_g", "Governing point", at_points.at(place, "chainage"), "m", decimals=0)
    run = rows.step("run", "L_g", "Length to it", at_points.at(place, "run"), "m", decimals=0)
    fittings = rows.step("fittings", "", "Loss coefficients to it", at_points.at(place, "run_fittings"), hidden=True)
    head = rows.step("spare_head", "h_av", "Head that may be lost", at_points.at(place, "spare_head"), "m")
    rows.step("allowed_gradient", "J_av", "Gradient allowed", head / run, "m/km", when=run > 0)
    by_head = _bore(line, rows, ("head_bore", "D_h", "Bore that loses just that head"), run, fittings, head)
    least = maximum(where(given(by_head), by_head, 0), by_velocity, line.limits.least_bore)
    least = rows.step("point_bore", "", "Bore needed", least, "mm", hidden=True)

    place = _governing(rows, between, by_velocity)
    to_place = [
        rows.step(f"between_{key}", "", "Between the points", between.at(place, key), unit, hidden=True)
        for key, unit in (("run", "m"), ("run_fittings", ""), ("spare_head", "m"))
    ]
    by_pressure = _bore(line, rows, ("between_bore", "D_b", "Bore for the pressure between the points"), *to_place)
    has_fall = (head > NO_HEAD) | ((run <= 0) & (head >= 0))
    needed = where(given(by_pressure), maximum(least, by_pressure), least)
    rows.step("required_bore", "D_req", "Bore needed", needed, "mm", when=has_fall)
    rows.warn(~has_fall, "No bore serves the reach at {rows}: a point lies too high for the head at its start.")
    return rows


def _governing(rows: Rows, places: Places, trial_bore: Variable) -> Variable:
    """The place in each reach that allows the least gradient. Only for this, fittings count as a length of pipe."""
    run, arrives = places.rows["run"], places.rows["arrives_in"].equals(rows["reach"])
    equivalent = run + places.rows["run_fittings"] * trial_bore / _USUAL_FACTOR
    allowed = where(run > 0, places.rows["spare_head"] / equivalent, NEVER_GOVERNS)
    rank = places.rows.step("allowed_gradient", "", "Gradient allowed", allowed, hidden=True)
    place = lookup(places.number, arrives, least=rank, otherwise=0)
    return rows.step(f"{places.prefix}place", "", "Governing point", place, hidden=True)


def _bore(line: Line, rows: Rows, names: tuple[str, str, str], run: Expr, fittings: Expr, head: Expr) -> Variable:
    """The bore that loses just `head` over `run` and in the fittings."""
    walls = line.walls

    def factors(bore: Expr) -> tuple[Expr, Expr]:
        """The friction factor that would use up the head, and the one that the law gives."""
        resistance = head / line.water.velocity_head(line.flow, bore) - fittings
        affordable = maximum(resistance * bore / (run * (1 + walls.allowance)), 1e-6)
        return affordable, line.friction(line.flow, bore, walls.roughness, walls.coefficient).factor(affordable)

    narrowest = maximum(quantity(0.2, "mm"), where(given(walls.roughness), walls.roughness, 0))
    return rows.solve(
        *names, factors, "mm", between=(narrowest, quantity(30, "m")), shown=False, when=(run > 0) & (head > NO_HEAD),
        method="Found by bisection on the friction law",
    )  # fmt: skip
