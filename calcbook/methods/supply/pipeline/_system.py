"""The system curve of a rising main, for its pump station: the resistance K of h = K Q² at a ladder of flows."""

from __future__ import annotations

import numpy as np

from calcbook.core import PI, Expr, Rows, Sheet, Variable, count_where, ln, maximum, minimum, quantity, total, where
from calcbook.methods.supply.pipeline._legs import left_of
from calcbook.methods.supply.pipeline.line import Line

# From 0.03 to 10 m/s. Between the rungs of a plain main, the error in K stays under 0.02 %.
_RUNGS, _RATIO, _FASTEST = 33, 1.2, quantity(10, "m/s")
_MOST_SUMMITS = 8  # beyond this, only those that can govern are kept, and a changed level needs a new run


def rest_levels(sheet: Sheet, line: Line) -> Expr:
    """The levels with the pumps stopped. Gives the points that stand above all after them, and so may govern."""
    rows, level = line.profile, line.profile["level"]
    high = sheet.step("delivery_level", "H_d", "Level to deliver to", line.delivery_level, "m", decimals=2)
    low = line.delivered_to(sheet["lowest_end_level"])
    low = sheet.step("lowest_delivery_level", "H_d,min", "Minimum level to deliver to", low, "m", decimals=2)
    rest = back_from(rows, "rest_head", "H_r", "Level with the pumps stopped", high, 0)
    least = back_from(rows, "low_rest_head", "H_rest", "Level with the pumps stopped", low, 0, hidden=True)
    for key, symbol, description, end, column in (
        ("top_level", "H_top", "Level that the pumps must lift to", high, rest),
        ("lowest_top_level", "H_top,min", "The same at the minimum level", low, least),
    ):
        sheet.step(key, symbol, description, maximum(end + line.end_margin, Rows.item(column, 0)), "m")
    stands_out = rows.step("stands_out", "", "Summit", level > rows.below(least, level), hidden=True)
    if sheet.holds(count_where(stands_out) <= _MOST_SUMMITS):
        return stands_out
    return stands_out & rows.each(_on_hull(sheet, line)).equals(1)


def _on_hull(sheet: Sheet, line: Line) -> list[int]:
    """Along one pipe with one flow the grade line is straight, so it touches no point below a chord of two others."""
    rows = line.profile
    levels, lengths, fittings, drawn, entries = (
        sheet.read_column(rows[key]) for key in ("level", "length", "fittings", "drawn", "entry")
    )
    along, kept, fixed = np.concatenate([[0], np.cumsum(lengths)]), [0], 1
    for row in range(1, len(rows)):
        while len(kept) > fixed:
            first, middle = kept[-2:]
            chord = (levels[row] - levels[first]) * (along[middle] - along[first])
            if (levels[middle] - levels[first]) * (along[row] - along[first]) >= chord:
                break
            kept.pop()
        kept.append(row)
        if fittings[row] or fittings[row - 1] or drawn[row] != drawn[row - 1] or entries[row] != entries[row - 1]:
            fixed = len(kept)
    return np.isin(range(len(rows)), kept).astype(int).tolist()


def back_from(
    rows: Rows, key: str, symbol: str, description: str, end: Expr, loss: Expr | float, *, hidden: bool = False
) -> Variable:
    """A grade line, worked up from the end. It cannot lie below the pipe: there the water runs with a free surface."""
    onward = rows.below(rows.ahead(key, symbol, "m"), end)
    head = maximum(rows["level"], onward + loss if isinstance(loss, Expr) else onward)
    return rows.step(key, symbol, description, head, "m", hidden=hidden, decimals=2)


def add_new_walls(sheet: Sheet, line: Line, legs: Rows) -> None:
    empirical = line.walls.law.equals("hazen-williams")
    smooth = minimum(legs["roughness"], sheet["roughness_new"])
    best = maximum(legs["coefficient"], sheet["hazen_williams_coefficient_new"])
    # A pipe with a wall of its own keeps it, unless another is typed for the new line.
    ages = sheet["roughness_new"] < line.walls.roughness
    smooth = where(empirical, 0, where(ages, smooth, legs["roughness"]))
    ages = sheet["hazen_williams_coefficient_new"] > line.walls.coefficient
    best = where(empirical, where(ages, best, legs["coefficient"]), 1)
    legs.step("roughness_new", "", "Roughness", smooth, "mm", hidden=True)
    legs.step("coefficient_new", "", "Hazen–Williams coefficient", best, hidden=True)
    legs.step("roughness_aged", "", "Roughness", where(empirical, 0, legs["roughness"]), "mm", hidden=True)
    legs.step(
        "coefficient_aged", "", "Hazen–Williams coefficient", where(empirical, legs["coefficient"], 1), hidden=True
    )


def hidden_factor(
    line: Line, rows: Rows, key: str, flow: Expr, bore: Expr, roughness: Expr, coefficient: Expr
) -> Variable:
    factor = line.friction(flow, bore, roughness, coefficient).step(rows, key)
    factor.hidden = True
    return factor


def system_curve(sheet: Sheet, line: Line, legs: Rows) -> None:
    """For the new pipe at the minimum level, and for the aged pipe at the maximum. K counts from the top level."""
    bore = total(legs.step("bore_times_length", "", "Bore", legs["bore"] * legs["length"], "m2", hidden=True))
    top = _FASTEST * PI * (bore / total(legs["length"])) ** 2 / 4
    top = sheet.step("top_flow", "Q_top", "Maximum flow for which resistances are found", top, "l/s", hidden=True)
    count = len(legs)
    samples = sheet.result_table("system_legs", "Each pipe at each flow", _RUNGS * count, hidden=True)
    curve = sheet.result_table("system", "Resistances against flow", _RUNGS, hidden=True)
    rung = curve.step("flow", "Q", "Flow that enters", top / _RATIO ** (_RUNGS - curve.number), "l/s")
    curve.step("position", "x", "Logarithm of the flow", ln(rung / top), decimals=3)

    def of_leg(key: str) -> Expr:
        return samples.at(legs[key], list(range(count)) * _RUNGS, "j")

    entering = samples.at(rung, [row // count for row in range(len(samples))], "k")
    flow = samples.step("flow", "Q", "Flow", left_of(entering, of_leg("drawn")), "l/s")
    next_leg = [row + 1 if (row + 1) % count else -1 for row in range(len(samples))]
    for state, end, start in (
        ("new", "lowest_delivery_level", "lowest_top_level"),
        ("aged", "delivery_level", "top_level"),
    ):
        walls = of_leg(f"roughness_{state}"), of_leg(f"coefficient_{state}")
        factor = hidden_factor(line, samples, f"factor_{state}", flow, of_leg("bore"), *walls)
        resistance = factor * (1 + line.walls.allowance) * of_leg("length") / of_leg("bore") + of_leg("fittings")
        loss = samples.step(
            f"loss_{state}", "h", "Loss", resistance * line.water.velocity_head(flow, of_leg("bore")), "m"
        )
        onward = samples.at(samples.ahead(f"head_{state}", "H", "m"), next_leg, "j+1", sheet[end] + line.end_margin)
        head = samples.step(f"head_{state}", "H", "Head", maximum(of_leg("level"), onward + loss), "m")
        at_start = curve.at(head, range(0, len(samples), count), "1")
        curve.step(f"resistance_{state}", "K", "Resistance", maximum(at_start - sheet[start], 0) / rung**2, "s2/m5")
