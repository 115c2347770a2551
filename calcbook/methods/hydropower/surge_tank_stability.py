"""The area that keeps a surge tank stable under a governor that holds the power constant."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    PI,
    Body,
    Chart,
    Check,
    Expr,
    Mark,
    Series,
    Sheet,
    Variable,
    calculation,
    cos,
    exp,
    given,
    interpolate,
    ln,
    log10,
    maximum,
    select,
    sqrt,
    where,
)
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._swings import swing_amplitude, swing_period
from calcbook.methods.hydropower import _one_tank, _scheme
from calcbook.methods.hydropower import _tunnel as tunnel
from calcbook.methods.hydropower._tables import large_swing_limits

_B = {"tunnel_length": "4000 m", "tunnel_area": "10 m2", "flow": "30 m3/s", "head_loss": "9 m", "gross_head": "150 m"}
_ENLARGE = "Enlarge the tank, at every level that the water can reach."


@dataclass(frozen=True)
class _Plant:
    length: Variable
    bore_area: Variable
    flow: Variable
    loss: Variable
    gross: Variable
    area: Variable
    g: Variable

    def swing(self, area: Expr) -> Expr:
        return swing_amplitude(self.flow, self.length, self.bore_area, area, self.g)


@dataclass(frozen=True)
class _Corrections:
    criterion: Variable
    velocity_head: Variable
    penstock_loss: Variable
    efficiency_slope: Variable
    gate_slope: Variable
    decay: Variable
    grid_share: Variable
    on_grid: Expr
    opposite_area: Variable
    opposite_loss: Variable


@calculation(
    "surge-tank-stability",
    "Stability of a surge tank",
    sources=("maho", "thoma", "gardel"),
    limits=(
        "One tank on one tunnel, under an ideal governor that keeps the power constant. A fixed gate or a prescribed "
        "flow is always stable.",
        "Use the lowest head, the minimum loss and the narrowest section that the water surface can occupy.",
        "For several tanks, or to confirm a large swing, use a surge-tank calculation with constant power.",
    ),
    specimens=(
        {**_B, "tank_area": "25 m2"},
        {**_B, "tank_area": "90 m2", "criterion": "gardel", "penstock_loss": "3 m", "gate_slope": -0.05,
         "efficiency_slope": -0.1, "grid_share": "60 %", "isolated": "no", "opposite_area": "120 m2",
         "opposite_loss": "4 m"},
    ),
    body=Body(steps=("velocity", "net_head", "thoma_area", "criterion_area", "required_area", "large_swing_factor")),
)  # fmt: skip
def surge_tank_stability(sheet: Sheet) -> None:
    """Thoma's area with its safety factor and corrections, the limits for large swings, and the damping."""
    sheet.depict(_scheme.tunnel_and_tank)
    plant = _plant(sheet)
    kind = sheet.choice("tank_type", "Type of tank", ("simple", "throttled", "differential"), default="simple")
    factor = sheet.input(
        "safety_factor", "n_req", "Safety factor required", default=select(kind, {"simple": 1.5}, otherwise=1.25),
        at_least=1, usual=(1, 3), help="1.5 to 1.8 is customary for a simple tank.",
    )  # fmt: skip
    corrections = _corrections(sheet, plant)

    sheet.section("Small swings")
    velocity = sheet.step("velocity", "v_0", "Velocity in the tunnel", plant.flow / plant.bore_area, "m/s")
    head = sheet.step("net_head", "H_0", "Head at the tank", plant.gross - plant.loss, "m")
    formula = velocity**2 / (2 * plant.g) * plant.length * plant.bore_area / (plant.loss * head)
    thoma = sheet.step("thoma_area", "A_Th", "Thoma's area", formula, "m2", compared=True, method="Thoma")
    ratio = sheet.step("thoma_ratio", "n_s", "Area over Thoma's area", plant.area / thoma, headline=True)
    critical, gardel = _critical_area(sheet, plant, corrections, thoma, head)
    required = sheet.step("required_area", "A_req", "Area required", factor * critical, "m2", headline=True)
    stable = sheet.check(
        "stable", "Area of the tank, with the safety factor", plant.area >= required, remedy=_ENLARGE,
        cures=(plant.area, corrections.opposite_area),
    )  # fmt: skip
    _least_of_two(sheet, plant, corrections.opposite_area, required, stable)
    # What is typed for Gardel's criterion counts even if another criterion is chosen.
    for_gardel = (~given(corrections.efficiency_slope) & (corrections.gate_slope < 0)) | (corrections.decay > 0)
    sheet.check(
        "gardel_stable", "Area by Gardel, with the slope and the damping that are given", plant.area >= factor * gardel,
        when=~corrections.criterion.equals("gardel") & for_gardel & ~corrections.on_grid, remedy=_ENLARGE,
        cures=(plant.area,),
    )  # fmt: skip
    sheet.check(
        "loss_limit", "Losses under a third of the gross head", _all_losses(plant, corrections) < plant.gross / 3,
        remedy="No tank is stable: more flow gives less power. Enlarge the waterway.",
    )  # fmt: skip
    _large_swings(sheet, plant, critical, head, corrections)
    _damping(sheet, plant, thoma, ratio)
    _one_tank.compare_stability(sheet)
    sheet.adopt(
        "Surge tank, for stability", "{area} in plan at its narrowest, which is {ratio} times Thoma's area",
        governing=sheet.calculation.all_of(Check), area=plant.area, ratio=ratio,
    )  # fmt: skip


def _plant(sheet: Sheet) -> _Plant:
    sheet.section("Tunnel and tank")
    length, _, bore_area = tunnel.tunnel_size(sheet)
    flow = sheet.input("flow", "Q_0", "Full flow", "m3/s", above=0, usual=(0.02, 1500))
    g = surroundings.gravity(sheet)
    loss, _ = tunnel.tunnel_loss(sheet, length, bore_area, flow, g)
    sheet.require(loss > 0, loss, "Without a loss no tank is stable.", "Give the lowest loss that is realistic.")
    gross = sheet.input("gross_head", "H", "Lowest gross head", "m", above=0, usual=(3, 2000))
    sheet.require(gross > loss, gross, "The loss takes the whole gross head.", "Check both values, and their units.")
    area = tunnel.tank_area(sheet, "Give this or the bore. For a differential tank, riser and outer chamber together.")
    return _Plant(length, bore_area, flow, loss, gross, area, g)


def _corrections(sheet: Sheet, plant: _Plant) -> _Corrections:
    sheet.section("Corrections")
    criterion = sheet.choice(
        "criterion", "Criterion", ("thoma", "velocity-head", "gardel"), default="thoma", variants=True,
        help="The last two options count the velocity head under the tank, which reduces the required area.",
    )  # fmt: skip
    position = sheet.choice("position", "Side of the turbines", ("headrace", "tailrace"), default="headrace")
    kinetic = where(position.equals("headrace"), (plant.flow / plant.bore_area) ** 2 / (2 * plant.g), 0)
    velocity_head = sheet.input(
        "velocity_head", "E_0", "Velocity head under the tank", "m", default=kinetic, at_least=0
    )
    penstock = sheet.input("penstock_loss", "C_0", "Loss in the penstock", "m", default=0, at_least=0)
    by_power = sheet.input(
        "efficiency_slope", "e", "Slope of efficiency over power, (P/η) dη/dP", optional=True, above=-2, below=0.6,
        help="Negative beyond the best point, where it makes the required tank larger. Gardel uses the next slope "
        "instead.",
    )  # fmt: skip
    by_gate = sheet.input(
        "gate_slope", "t", "Slope of relative efficiency over relative gate", default=0, above=-1, below=1
    )
    decay = sheet.input(
        "required_decay", "d", "Gardel: share of the swing to be damped in L v/(g h)", "%", default=0, at_least=0,
        below=60,
    )  # fmt: skip
    share = sheet.input(
        "grid_share", "K", "The plant's share of the grid's power", "%", optional=True, above=0, at_most=100
    )
    isolated = sheet.choice(
        "isolated", "May the plant run isolated?", ("yes", "no"), default="yes",
        help="The grid reduces the required area only if the answer is no, and if the grid's other plants have no "
        "surge tanks.",
    )  # fmt: skip
    opposite = sheet.input(
        "opposite_area", "A_j", "Tank on the other side of the turbines", "m2", optional=True, above=0
    )
    its_loss = sheet.input("opposite_loss", "h_j", "Loss in the tunnel on that side", "m", default=0, at_least=0)
    sheet.require(
        given(opposite) | (its_loss <= 0), its_loss,
        "This loss belongs to a tank on the other side, but there is none.",
        "Give opposite_area; or, without such a tank, add the loss to penstock_loss.",
    )  # fmt: skip
    on_grid = given(share) & isolated.equals("no")
    found = _Corrections(
        criterion, velocity_head, penstock, by_power, by_gate, decay, share, on_grid, opposite, its_loss
    )
    sheet.require(
        plant.loss + its_loss + penstock * maximum(3, 3 / (1 + by_gate)) < plant.gross,
        penstock, "With these losses a wider gate gives less power, so no governor can work.",
        "Check the losses and the gross head.",
    )  # fmt: skip
    return found


def _all_losses(plant: _Plant, corrections: _Corrections) -> Expr:
    return plant.loss + corrections.penstock_loss + corrections.opposite_loss


def _critical_area(
    sheet: Sheet, plant: _Plant, asked: _Corrections, thoma: Variable, head: Variable
) -> tuple[Variable, Variable]:
    """The area at the limit of stability, and Gardel's area."""
    sheet.section("Corrected areas")
    kinetic, lost, slope = asked.velocity_head, asked.penstock_loss / head, asked.gate_slope
    credit = 1 + kinetic / plant.loss
    with_velocity = sheet.step("velocity_head_area", "A_E", "With the velocity head", thoma / credit, "m2")
    optimistic = with_velocity / (1 + 2 * kinetic / head)
    sheet.step(
        "optimistic_area", "A_E2", "The same, in its optimistic form", optimistic, "m2", method="For comparison only"
    )
    sloped = given(asked.efficiency_slope)
    efficiency = 1 - 1.5 * asked.efficiency_slope
    sheet.step("efficiency_area", "A_η", "With the slope of efficiency", thoma * efficiency, "m2", when=sloped)
    b = sheet.step("gardel_factor", "B", "Gardel's factor", (1 + slope) / (1 - slope / 2) * (1 - lost) - 2 * lost)
    formula = thoma / ((credit + ln(1 - asked.decay)) * b)
    gardel = sheet.step("gardel_area", "A_G", "Gardel's area", formula, "m2", method="Gardel")
    grid = maximum(1 - 1.5 * (1 - asked.grid_share), 0)
    sheet.step("grid_area", "A_K", "With the grid's share", thoma * grid, "m2", when=given(asked.grid_share))
    sheet.note(
        "The grid does not reduce the required area, because the plant may run isolated.",
        when=given(asked.grid_share) & ~asked.on_grid,
    )
    two_sided = given(asked.opposite_area)
    sides = head / (head - asked.opposite_loss) * (1 + plant.area / asked.opposite_area)
    sheet.step("two_sided_area", "A_2", "With a tank on each side", thoma * sides, "m2", when=two_sided)
    sheet.note("The tank on the other side must pass the same check, on a sheet of its own.", when=two_sided, main=True)

    plain = where(asked.criterion.equals("thoma"), thoma, with_velocity)
    plain = where(lost > 0, plain / (1 - 3 * lost), plain)
    by_criterion = where(asked.criterion.equals("gardel"), gardel, where(sloped, plain * efficiency, plain))
    own = sheet.step("criterion_area", "A_c", "Area by the criterion, with penstock and efficiency", by_criterion, "m2")
    sheet.warn(
        asked.criterion.equals("gardel") & sloped & slope.equals(0),
        "Gardel's criterion leaves out the slope of efficiency over power. Give the slope over the gate.",
    )
    sheet.warn(
        where(asked.criterion.equals("gardel"), slope > 0, sloped & (asked.efficiency_slope > 0)),
        "A rising efficiency makes the tank smaller. At full load the efficiency usually falls.",
    )
    shared = where(two_sided, own * sides, own)
    critical = where(asked.on_grid, shared * grid, shared)
    return sheet.step("critical_area", "A_cr", "Area at the limit of stability", critical, "m2"), gardel


def _least_of_two(sheet: Sheet, plant: _Plant, opposite: Variable, required: Variable, stable: Check) -> None:
    """With a tank on each side, the area required grows with the tank's own."""
    share = required / (plant.area + opposite)
    least = opposite * share / (1 - share)
    sheet.step(
        "least_area", "A_min", "Minimum area, since the area required grows with the tank", least, "m2",
        when=given(opposite) & (share < 1),
    )  # fmt: skip
    hopeless = given(opposite) & (share >= 1)
    sheet.advise(stable, "No area of this tank is enough. Enlarge the tank on the other side.", when=hopeless)


def _large_swings(sheet: Sheet, plant: _Plant, critical: Variable, head: Variable, asked: _Corrections) -> None:
    sheet.section("Large swings")
    swing = sheet.step("free_swing", "z_*", "Swing of the full flow without friction", plant.swing(plant.area), "m")
    vogt = sheet.step("vogt_number", "ε", "Vogt's number", (swing / plant.loss) ** 2)
    beta = sheet.step("loss_ratio", "β", "Loss over gross head", plant.loss / plant.gross, decimals=4)
    factor = sheet.step("large_swing_factor", "n_*", "Factor for large swings", 1 + 0.482 * swing / head)
    sheet.iterate(
        "large_swing_area",
        "A_*",
        "Area that just meets its own factor",
        lambda area: critical * (1 + 0.482 * plant.swing(area) / head),
        "m2",
        start=critical,
        passes=36,
        when=critical > 0,
    )
    sheet.check(
        "large_swings", "Area for large swings", plant.area >= factor * critical, when=vogt >= 20, remedy=_ENLARGE,
        cures=(plant.area,),
    )  # fmt: skip
    # Between 20 and 40 the factor alone allows up to 5 % more loss than an integration does.
    table = large_swing_limits()
    frank = interpolate(log10(vogt), table["log_number"], table["loss_ratio"])
    lowered = asked.penstock_loss > 0
    frank = where(lowered, frank * maximum(1 - 6.5 * asked.penstock_loss / plant.gross, 0), frank)
    # Beyond 40 the last limit holds, since a tank that is smaller than one which drains must drain too.
    applies = ((vogt < 40) | (beta > frank)) & ~asked.on_grid
    limit = sheet.step("loss_ratio_limit", "β_lim", "Frank's limit on that ratio", frank, when=applies, decimals=4)
    sheet.note(
        "Frank leaves out the penstock. The factor for its loss is fitted to integrations: confirm a close result.",
        when=applies & lowered,
        main=True,
    )
    sheet.check(
        "no_draining", "The tank recovers from taking up full load", beta <= limit, when=applies,
        remedy="Enlarge the tank or the waterway.", cures=(plant.area,),
    )  # fmt: skip
    sheet.warn(applies & (vogt < 2.5) & (beta > limit), "Frank's table ends at ε = 2.5, and its last limit is used.")
    uncovered = (asked.on_grid | given(asked.opposite_area)) & (vogt < 20)
    reason = Message("Large swings are not checked here. Integrate them in a surge-tank calculation.")
    sheet.not_checked("large_swings", "", when=uncovered, reason=reason)


def _damping(sheet: Sheet, plant: _Plant, thoma: Variable, ratio: Variable) -> None:
    sheet.section("Damping of small swings, without the corrections")
    free = swing_period(plant.length, plant.bore_area, plant.area, plant.g)
    period = sheet.step("period", "T", "Period without friction", free, "s")
    k = sheet.step("thoma_friction_ratio", "k_1", "Friction ratio at Thoma's area", plant.loss / plant.swing(thoma))
    square = sheet.step(
        "frequency_square", "", "Square of the relative frequency", 1 - k**2 * (1 + ratio) ** 2 / ratio, hidden=True
    )
    swings = square > 1e-3
    stretch = sheet.step("period_ratio", "T_r", "True period over that period", 1 / sqrt(square), when=swings)
    true = sheet.step("damped_period", "T_d", "True period", stretch * period, "s", when=swings)
    formula = exp(2 * PI * k * (1 / sqrt(ratio) - sqrt(ratio)) * stretch)
    peaks = sheet.step("peak_ratio", "Δ", "Each peak over the one before", formula, when=swings, compared=True)
    sheet.note("The level does not swing: it moves one way only.", when=~swings)
    rows = sheet.result_table("decay", "A small swing", 97, hidden=True)
    cycles = (rows.number - 1) / 24
    time = rows.step("time", "t", "Time", cycles * true, "s", when=swings)
    size = rows.step("size", "a", "Size of the swing", peaks**cycles, when=swings)
    level = rows.step("level", "z", "Level", size * cos(2 * PI * cycles), when=swings)
    if sheet.holds(swings):
        lines = [Series("Level", time, level, "thick", "blue"), Series("Envelope", time, size, "dotted", "grey")]
        chart = Chart(
            "A small swing under constant power", ("Time", "s"), ("Share of the first peak", ""), lines,
            marks=[Mark(true, peaks, "After one period", fails=peaks >= 1)],
        )  # fmt: skip
        sheet.draw(chart, main=True)
