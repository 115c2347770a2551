"""The closed forms for one tank on one tunnel. Z is a swing over z*, and levels are heights above the reservoir."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import PI, Expr, Sheet, Variable, exp, given, ln, maximum, quantity, sin, sqrt, where
from calcbook.methods._swings import swing_amplitude, swing_period
from calcbook.methods.hydropower import _tunnel as tunnel
from calcbook.methods.hydropower.surge_tank._inputs import Chamber, Crest, Manoeuvre, Tank, Throttle, Waterway

_NO_DAMPING = 1e-3  # below this the exact equations degenerate


@dataclass(frozen=True)
class _Scales:
    waterway: Waterway
    shaft: Variable
    flow: Variable
    loss: Variable
    swing: Variable
    k: Variable
    rejects: Expr
    accepts: Expr

    @property
    def energy(self) -> Expr:
        """Of the water in the tunnel, over its unit weight."""
        return self.waterway.length * self.flow**2 / (2 * self.waterway.g * self.waterway.area)


def closed_forms(sheet: Sheet, waterway: Waterway, tank: Tank, manoeuvre: Manoeuvre, *, alone: bool) -> Variable | None:
    """Gives the exact first extreme after a sudden full rejection, where there is one."""
    if not alone:
        return None
    scales = _scales(sheet, waterway, tank, manoeuvre)
    if sheet.holds(given(tank.side_inflow)) or tank.outer or len(tank.areas):
        return None
    if tank.is_prismatic:
        exact = _rejection(sheet, scales, tank.throttle)
        if not tank.throttle:
            _acceptance(sheet, scales, manoeuvre)
        return exact
    if tank.throttle or sheet.read_text(waterway.position) != "headrace":
        return None
    if tank.lower and tank.target is not None:
        _lower_chamber(sheet, scales, tank.lower, tank.target, manoeuvre)
    if tank.crest and not (tank.upper or tank.lower):
        _overflow(sheet, scales, tank.crest)
    return _upper_chamber(sheet, scales, tank.upper, tank.lower) if tank.upper and not tank.crest else None


def _scales(sheet: Sheet, waterway: Waterway, tank: Tank, manoeuvre: Manoeuvre) -> _Scales:
    sheet.section("Scales of the swing")
    length, g, before, after = waterway.length, waterway.g, manoeuvre.initial, manoeuvre.final
    area = tank.area + tank.outer.area if tank.outer else tank.area
    flow = sheet.step("greater_flow", "Q", "Greater flow of the manoeuvre", maximum(before, after), "m3/s")
    velocity = sheet.step("velocity", "v", "Velocity in the tunnel at that flow", flow / waterway.area, "m/s")
    sheet.warn(
        velocity > quantity(10, "m/s"),
        "The tunnel's velocity of {velocity} is unusual. Check flow and area.",
        velocity=velocity,
    )
    loss = sheet.step("greater_loss", "h", "Loss at that flow", waterway.resistance * flow**2, "m")
    period = sheet.step(
        "period", "T", "Period without friction", swing_period(length, waterway.area, area, g), "s", compared=True
    )
    free = swing_amplitude(flow, length, waterway.area, area, g)
    swing = sheet.step("free_swing", "z_*", "Swing of that flow without friction", free, "m")
    k = sheet.step("friction_ratio", "k", "Friction ratio", loss / swing, when=flow > 0)
    # 4L/a at a wave speed of 1000 m/s, against a tenth of the period.
    sheet.warn(
        period.in_unit("s") < 0.04 * length.in_unit("m"),
        "The period of {period} is under ten times 4L/a at 1000 m/s, so the water in the tunnel is not rigid. "
        "Confirm the levels with a transient calculation.",
        period=period,
    )
    if tank.is_prismatic:
        share = sheet.step("relative_time", "θ", "Time of the change over the period", manoeuvre.time / period)
        easing = where(share <= 0, 1, where(share <= 0.5, sin(PI * share), 1) / (PI * share))
        sheet.step(
            "frictionless_swing",
            "z_τ",
            "Swing of this manoeuvre without friction",
            abs(after - before) / flow * swing * easing,
            "m",
            when=flow > 0,
        )
    return _Scales(waterway, tank.area, flow, loss, swing, k, after < before, after > before)


def _rejection(sheet: Sheet, scales: _Scales, throttle: Throttle | None) -> Variable:
    sheet.section("Sudden full rejection, in closed form")
    k, swing, signed, when = scales.k, scales.swing, scales.waterway.signed, scales.rejects
    if throttle:
        r, first, back = _throttle_ratios(sheet, scales, throttle)
        weight: Expr | float = 1 - 2 * first * r
    else:
        first, back, weight = k, k, 1

    def balance(z: Expr) -> tuple[Expr, float]:
        decay = exp(-2 * first * (z + k))
        return 2 * first * z + (weight * decay if throttle else decay), 1

    damped = when & (first >= _NO_DAMPING)
    root = sheet.solve("first_root", "Z_1", "First swing over z*", balance, between=(0, 1), when=damped, decimals=4)
    peak = where(damped, root, 1 - 2 * k / 3)
    level = sheet.step("rejection_level", "z_1", "First extreme, exact", signed(peak * swing), "m", when=when)
    if not throttle:
        series = signed((1 - 2 * k / 3 + k**2 / 9) * swing)
        sheet.step("series_level", "z_1s", "First extreme, by the series", series, "m", when=when & (k <= 0.7))

    turns = damped & (back >= _NO_DAMPING)
    rebound = sheet.solve(
        "second_root", "Z_2", "Swing back over z*",
        lambda z: ((1 + 2 * back * z) * exp(-2 * back * z), (1 + 2 * back * root) * exp(-2 * back * root)),
        between=(maximum(-1, -1 / (2 * back) - 1e-9), 0), when=turns, decimals=4,
    )  # fmt: skip
    second = signed(where(turns, rebound, -peak / (1 + 4 * back * peak / 3)) * swing)
    sheet.step("rebound_level", "z_2", "Second extreme, exact", second, "m", when=when)
    if throttle:
        sheet.note("A gradual closure throttles less at first, so it can give a slightly greater swing.", when=when)
        _best_throttle(sheet, scales, throttle, r, level)
    return level


def _throttle_ratios(sheet: Sheet, scales: _Scales, throttle: Throttle) -> tuple[Variable, Variable, Variable]:
    """The throttle's loss over z* on the first swing, and the whole damping on that and on the swing back."""
    headrace, g, when = scales.waterway.is_headrace, scales.waterway.g, scales.rejects
    forth, back = (
        tunnel.orifice_resistance(throttle.area, where(headrace, one, other), g) * scales.flow**2
        for one, other in ((throttle.inflow, throttle.outflow), (throttle.outflow, throttle.inflow))
    )
    loss = sheet.step("throttle_loss", "Δh", "Loss in the throttle at that flow", forth, "m", when=when)
    r = sheet.step("throttle_ratio", "r", "Throttle ratio", loss / scales.swing, when=when)
    return (
        r,
        sheet.step("first_damping", "p_1", "Damping of the first swing", scales.k + r, when=when),
        sheet.step("second_damping", "p_2", "Damping of the swing back", scales.k + back / scales.swing, when=when),
    )


def _best_throttle(sheet: Sheet, scales: _Scales, throttle: Throttle, r: Variable, level: Variable) -> None:
    k, signed, when = scales.k, scales.waterway.signed, scales.rejects
    jump = signed((r - k) * scales.swing)
    head = sheet.step("first_junction_head", "y_0", "Head under the throttle just after closure", jump, "m", when=when)
    best = sheet.solve(
        "balanced_ratio", "r_b", "Throttle ratio at which that head equals the extreme level",
        lambda x: (2 * (x**2 - k**2) + (1 - 2 * (k + x) * x) * exp(-2 * (k + x) * x), 1),
        between=(k, k + 1), when=when,
    )  # fmt: skip
    area = sheet.step(
        "balanced_orifice", "A_b", "Area of that throttle", throttle.area * sqrt(r / best), "m2", when=when
    )
    sheet.step(
        "balanced_level", "z_b", "First extreme with that throttle", signed((best - k) * scales.swing), "m", when=when
    )
    sheet.warn(
        when & (signed(head) > 1.01 * signed(level)),
        "The throttle is narrow: after a sudden rejection the head under it goes beyond the tank's level, and water "
        "hammer passes into the tunnel. An area of {area} would balance the head and the level.",
        area=area,
    )


def _frank_factor(sheet: Sheet, scales: _Scales, manoeuvre: Manoeuvre) -> tuple[Variable, Variable]:
    when = scales.accepts
    n = sheet.step("initial_share", "n", "Flow before over flow after", manoeuvre.initial / scales.flow, when=when)
    return n, sheet.step("frank_factor", "c", "Frank's factor", (1 - n) * (2 - PI * (3 + n) / 4), when=when)


def _acceptance(sheet: Sheet, scales: _Scales, manoeuvre: Manoeuvre) -> None:
    sheet.section("Sudden acceptance, in closed form")
    k, swing, loss, signed = scales.k, scales.swing, scales.loss, scales.waterway.signed
    n, c = _frank_factor(sheet, scales, manoeuvre)
    frank = n**2 * loss - c * loss / 2 + sqrt((c * loss / 2) ** 2 + (swing * (1 - n)) ** 2)
    sheet.step(
        "frank_level", "z_F", "First extreme, by Frank", -signed(maximum(frank, loss)), "m", when=scales.accepts,
        method="From rest, it is Forchheimer's formula",
    )  # fmt: skip
    from_rest = scales.accepts & (manoeuvre.initial <= 0) & (k < 0.8)
    calame = -signed((1 + 0.125 * k) * swing)
    sheet.step("calame_gaden_level", "z_CG", "First extreme, by Calame and Gaden", calame, "m", when=from_rest)
    braun = -signed((0.5 * k + sqrt(1 - 0.81 * k + 0.25 * k**2)) * swing)
    sheet.step("braun_level", "z_B", "First extreme, by Braun", braun, "m", when=from_rest)
    sheet.note(
        "These formulas take the flow as constant. A governor that keeps the power constant makes the swing larger.",
        when=scales.accepts & manoeuvre.law.equals("constant-power"),
    )


def _loss_in_shaft(sheet: Sheet, scales: _Scales, height: Expr, when: Expr) -> Variable:
    """What is left of the tunnel's loss, and so of its velocity, when the rising level reaches `height`."""
    loss = scales.loss
    decay = sheet.step(
        "shaft_decay", "λ_s", "Decay in the shaft", loss * scales.shaft / scales.energy, "1/m", when=when
    )
    left = (1 - exp(-decay * (height + loss))) / decay - height
    return sheet.step("loss_left", "h_a", "Loss in the tunnel when the water gets there", left, "m", when=when)


def _upper_chamber(sheet: Sheet, scales: _Scales, upper: Chamber, lower: Chamber | None) -> Variable:
    sheet.section("Upper chamber on a sudden full rejection")
    loss, datum = scales.loss, scales.waterway.datum
    floor = sheet.step("chamber_height", "z_u", "Floor of the chamber above the reservoir", upper.level - datum, "m")
    starts_in_shaft = scales.rejects & (loss > 0) & (floor > -loss)
    if lower:
        starts_in_shaft = starts_in_shaft & (lower.level - datum <= -loss)
    left = _loss_in_shaft(sheet, scales, floor, starts_in_shaft)
    when = given(left) & (left > 0)
    decay = sheet.step(
        "chamber_decay", "λ_u", "Decay in the chamber", loss * upper.area / scales.energy, "1/m", when=when
    )
    level = sheet.solve(
        "rejection_level", "z_1", "First extreme, exact",
        lambda z: (z, 1 / decay + (left + floor - 1 / decay) * exp(-decay * (z - floor))),
        "m", between=(floor, maximum(floor, 0) + scales.swing), when=when,
    )  # fmt: skip
    stored = scales.energy + scales.shaft * (floor + loss) * (loss - floor - 1.5 * loss) / 2
    square = (floor + 0.4 * loss) ** 2 + 2 * stored / upper.area
    sheet.step(
        "energy_level", "z_1e", "First extreme, estimated", sqrt(square) - 0.4 * loss, "m", when=when & (stored > 0),
        method="Energy balance with mean losses",
    )  # fmt: skip
    sheet.step("chamber_volume", "V_u", "Water in the chamber", upper.area * (level - floor), "m3", when=when)
    least = scales.energy / loss * ln(1 + loss / level)
    sheet.step(
        "ideal_upper_volume", "V_u0", "Minimum volume, all stored at that level", least, "m3", when=when & (level > 0)
    )
    return level


def _lower_chamber(sheet: Sheet, scales: _Scales, lower: Chamber, target: Variable, manoeuvre: Manoeuvre) -> None:
    sheet.section("Lower chamber for a sudden acceptance")
    loss, datum = scales.loss, scales.waterway.datum
    n, c = _frank_factor(sheet, scales, manoeuvre)
    asked = given(target) & scales.accepts & (loss > 0)
    when = asked & (datum - target > loss) & (lower.level > target) & (datum - lower.level >= n**2 * loss)
    sheet.warn(
        given(target) & ~when,
        "The lower chamber is not estimated. The estimate needs an acceptance of load with friction, a target level "
        "below the final steady level, and a roof between the target level and the level at the start.",
    )
    x = sheet.step("target_ratio", "x", "Drop aimed at over the loss", (datum - target) / loss, when=when)
    s = sqrt(x)
    logarithm = ln((x - 1) / (x - n**2)) + ln((s + 1) * (s - n) / ((s - 1) * (s + n))) / s
    vogt = sheet.step("vogt_function", "Λ", "Vogt's function", logarithm, when=when)
    sheet.step(
        "ideal_lower_volume", "V_l0", "Minimum volume of the chamber", scales.energy / loss * vogt, "m3", when=when
    )
    depth = sheet.step("target_depth", "ξ_m", "Drop from the start, over the loss", x - n**2, when=when)
    roof = sheet.step(
        "roof_depth",
        "ξ_c",
        "Drop from the start to the roof, over the loss",
        (datum - lower.level) / loss - n**2,
        when=when,
    )
    ideal = sheet.step("ideal_number", "ε_1", "Vogt's number of the ideal chamber", 2 * depth / vogt, when=when)
    plain = sheet.step(
        "plain_number", "ε_2", "Vogt's number of a simple tank", depth * (depth + c) / (1 - n) ** 2, when=when
    )
    added = scales.shaft * (1 / (scales.k**2 * plain) - 1) / (1 - (roof / depth) ** (ideal / plain))
    sheet.step(
        "added_area", "A_k", "Area to add to the shaft below the roof", maximum(added, 0), "m2", when=when,
        method="Vogt and Frank",
    )  # fmt: skip


def _overflow(sheet: Sheet, scales: _Scales, crest: Crest) -> None:
    sheet.section("Overflow on a sudden full rejection")
    height = sheet.step("crest_height", "z_c", "Crest above the reservoir", crest.level - scales.waterway.datum, "m")
    left = _loss_in_shaft(sheet, scales, height, scales.rejects & (scales.loss > 0) & (height >= 0))
    when = given(left) & (left > 0)
    flow = sheet.step(
        "crest_flow", "Q_c", "Flow in the tunnel then", scales.flow * sqrt(left / scales.loss), "m3/s", when=when
    )
    depth = (flow / (crest.coefficient * crest.length)) ** (2 / 3)
    sheet.step("overflow_bound", "z_w", "Upper bound of the level", height + depth, "m", when=when)
