"""The energy of a run-of-river plant in a mean year."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core import (
    Body,
    Calculation,
    Expr,
    Sheet,
    Variable,
    calculation,
    clamp,
    given,
    interpolate,
    largest,
    quantity,
    select,
    total,
    total_where,
    where,
)
from calcbook.core.expressions import as_expr
from calcbook.methods import _surroundings as surroundings
from calcbook.methods import _twice
from calcbook.methods._governing import checks_named
from calcbook.methods._twice import Fact
from calcbook.methods.hydropower.annual_energy import _charts
from calcbook.methods.hydropower.annual_energy._efficiency import TYPES, ask_turbine
from calcbook.methods.hydropower.annual_energy._operation import CLASSES, Design, Plant, add_classes, operate
from calcbook.methods.hydropower.annual_energy._river import Curve, River, ask_river

FLOWS_KNOWN = "flows known"
"""The stage at which an economic diameter may use this sheet, before the pipe and the turbine are chosen."""
_YEAR = quantity(8760, "h")
_DESIGNS = 8  # from a quarter of the design flow to twice that flow
_LOSS_CLASSES = 20
_TRICKLE = 0.02  # of the mean flow
_RETSCREEN_POINTS = 21
_HEADS = {  # in m, after Gulliver and Arndt. A Pelton unit has no upper limit of its type.
    "pelton": (50, 2000), "turgo": (50, 260), "cross-flow": (4, 100), "francis": (10, 700), "deriaz": (10, 700),
    "kaplan": (1, 80), "propeller": (1, 80), "bulb": (1, 80),
}  # fmt: skip
_SITE = {"gross_head": "300 m", "head_loss": "12 m", "design_flow": "1.2 m3/s", "residual_flow": "0.15 m3/s"}


@calculation(
    "annual-energy",
    "Annual energy",
    sources=("retscreen", "hydrogenerate"),
    limits=(
        "A run-of-river plant without storage, in a mean year. Monthly mean flows overstate the energy.",
        "RETScreen's formulas for the efficiency are taken from HydroGenerate's manual, and its scheme for the losses "
        "and the tailwater is written from memory. Neither was compared with the original source. The peak of a "
        "Pelton unit is limited to an assumed 92 %, and the minimum flows of the types are usual or assumed figures.",
        "Equal units share the flow equally, and only as many units run as the flow needs. The efficiency does not "
        "change with the head, and the efficiency of the generator does not change with the load.",
    ),
    body=Body(
        steps=("net_head", "rated_power", "mean_power", "energy", "capacity_factor", "revenue"),
        tables={"designs": ("design_flow", "rated_power", "energy", "capacity_factor")},
    ),
    specimens=(
        {**_SITE, "turbine_type": "pelton", "jets": 2, "energy_price": 0.07, "required_energy": "12 GWh",
         "duration": "exceedance [%],flow [m3/s]\n0,6\n10,3\n30,1.5\n50,0.9\n80,0.42\n100,0.2"},
        {**_SITE, "turbine_type": "francis", "unit_count": 2, "tailwater_rise": "2 m",
         "efficiencies": "load [%],efficiency [%]\n40,76\n80,91\n100,89",
         "daily_flows": "date,flow [m3/s]\n1 May,2.4\n2 May,1.1\n3 May,\n4 May,0.62\n5 May,0.3"},
    ),
)  # fmt: skip
def annual_energy(sheet: Sheet) -> Iterator[str]:
    """The energy of a run-of-river plant from a flow-duration curve or daily flows, with its residual flow, losses and
    efficiency at part load; and the energy and the capacity factor of other design flows."""
    river = ask_river(sheet)
    residual = sheet.input(
        "residual_flow", "Q_r", "Residual flow, left in the river", "m3/s", default=0, at_least=0,
        help="The ecological flow, which the plant never takes.",
    )  # fmt: skip
    sheet.warn(residual.equals(0), "No residual flow is left in the river. Most permits require one.")
    flow = sheet.input("design_flow", "Q_d", "Design flow of all units", "m3/s", above=0, usual=(0.005, 2000))
    availability = sheet.input(
        "availability", "a", "Availability", "%", default=96, above=0, at_most=100, usual=(80, 100),
        help="If empty, 96 % is assumed.",
    )  # fmt: skip
    sheet.stop_if_refused()
    _loss_time(sheet, river, residual, flow, availability)
    conversion = _ask_efficiencies(sheet)
    yield FLOWS_KNOWN
    plant, head = _ask_plant(sheet, river, residual, flow, conversion)
    design = Design(flow, sheet.calculation.values.get("peak_efficiency", as_expr(1)))

    sheet.section("Power and energy")
    efficiency = plant.turbine.efficiency(as_expr(1), design.peak)
    efficiency = sheet.step("turbine_efficiency", "η_d", "Efficiency at the design flow", efficiency, "%")
    typed = sheet["rated_efficiency"]
    sheet.warn(
        given(typed) & (abs(efficiency - typed) > 0.01),
        "The maker's table gives {table} at the design flow, and is used in place of the {typed} that is typed.",
        table=efficiency, typed=typed,
    )  # fmt: skip
    rated = plant.weight * flow * head * efficiency * plant.conversion
    rated = sheet.step("rated_power", "P_d", "Power at the design flow", rated, "kW", headline=True)
    _charts.draw_efficiency(sheet, plant.turbine, design.peak, efficiency)
    classes = sheet.result_table("classes", "The year in classes of flow", CLASSES)
    classes.table.worked_row = 18
    add_classes(classes, plant, design)
    mean = sheet.step("mean_power", "P_m", "Mean power", total(classes["mean_power"]), "kW")
    energy = sheet.step("energy", "E", "Energy in a year", availability * mean * _YEAR, "MWh", headline=True)
    factor = sheet.step("capacity_factor", "CF", "Capacity factor", energy / (rated * _YEAR), "%", headline=True)
    running = availability * total_where(classes["time_share"], classes["running"] > 0) * _YEAR
    sheet.step("running_time", "t_r", "Time in a year in which the plant runs", running, "h", decimals=0)
    sheet.step("full_load_time", "t_f", "Hours at full load for the same energy", energy / rated, "h", decimals=0)
    price = sheet.input("energy_price", "c", "Price of a kWh", optional=True, at_least=0)
    revenue = price * energy.in_unit("kWh")
    sheet.step("revenue", "R", "Revenue in a year", revenue, when=given(price), decimals=0, printed_as="money")
    _charts.draw_year(sheet, classes, flow, plant.residual)
    if isinstance(river, Curve):
        _by_retscreen(sheet, plant, design, river, availability)
    _other_designs(sheet, plant, flow, head, availability)
    _judge(sheet, plant, flow, head, energy)
    _compare_with_turbine(sheet, plant, head)
    sheet.adopt(
        "Output", "{power} at a design flow of {flow}, and {energy} in a mean year", power=rated, flow=flow,
        energy=energy, governing=(*checks_named(sheet, "energy_target"), factor),
    )  # fmt: skip


def _loss_time(sheet: Sheet, river: River, residual: Variable, flow: Variable, availability: Variable) -> None:
    """For the economic diameter, so it cannot rest on the turbine. The energy lost goes with the cube of the flow."""
    rows = sheet.result_table(
        "loss_classes", "Classes of flow, for the loss in the pipe", _LOSS_CLASSES + 1, hidden=True
    )
    lowest = rows.step(
        "lowest_flow", "Q_1", "Flow of the river from", residual + flow * (rows.number - 1) / _LOSS_CLASSES, "m3/s"
    )
    exceeded, volume = river.at_least(rows, lowest)
    time = exceeded - rows.below(exceeded, 0)
    share = where(time > 1e-9, clamp(((volume - rows.below(volume, 0)) / time - residual) / flow, 0, 1), 0)
    cubed = rows.step("cubed", "Δp_3", "Share of the time, weighted by the cube of the flow", time * share**3)
    sheet.step(
        "loss_time", "t_L", "Time at the design flow that loses as much energy", availability * total(cubed) * _YEAR,
        "h", decimals=0,
    )  # fmt: skip


def _ask_efficiencies(sheet: Sheet) -> Variable:
    """Gives the efficiency from the shaft to the meter."""
    turbine = sheet.input(
        "rated_efficiency", "η_0", "Efficiency of the turbine at the design flow", "%", optional=True, above=0,
        at_most=96.5, usual=(60, 96), help="Fill this in if it is known. The formula's curve is then scaled to pass "
        "through this value.",
    )  # fmt: skip
    generator = sheet.input(
        "generator_efficiency", "η_g", "Efficiency of the generator", "%", default=97, above=0, at_most=100,
        usual=(80, 99),
    )  # fmt: skip
    other = sheet.input(
        "other_losses", "l_o", "Losses of gearbox, transformer and own use", "%", default=0, at_least=0, below=100,
        usual=(0, 15),
    )  # fmt: skip
    sheet.note("The energy is counted at the generator's terminals.", when=other.equals(0), main=True)
    conversion = sheet.step("conversion", "η_e", "Efficiency from the shaft to the meter", generator * (1 - other), "%")
    sheet.step("plant_efficiency", "η", "Efficiency of the machines", turbine * conversion, "%", when=given(turbine))
    return conversion


def _ask_plant(
    sheet: Sheet, river: River, residual: Variable, flow: Variable, conversion: Variable
) -> tuple[Plant, Variable]:
    """With its net head at the design flow."""
    sheet.section("Plant")
    gross = sheet.input("gross_head", "H_g", "Gross head", "m", above=0, usual=(1, 2000))
    loss = sheet.input(
        "head_loss",
        "h_L",
        "Loss of head at the design flow",
        "m",
        at_least=0,
        help="The total loss of the intake, rack and penstock.",
    )
    rise = sheet.input(
        "tailwater_rise", "Δh_t", "Rise of the tailwater at the maximum flow", "m", default=0, at_least=0,
        help="The rise grows with the square of the flow above the design flow. Leave it empty for a Pelton unit.",
    )  # fmt: skip
    sheet.require(
        loss + rise < gross, loss, "The losses take the whole gross head.", "Check the heads and their units."
    )
    sheet.stop_if_refused()
    share = sheet.step("loss_share", "l", "Share of the gross head that is lost", loss / gross, "%")
    sheet.warn(share > 0.1, "The losses take over 10 % of the gross head. A wider penstock may be more economic.")
    head = sheet.step("net_head", "H_d", "Net head at the design flow", gross - loss, "m")
    kind = sheet.choice(
        "turbine_type", "Type of turbine", TYPES, help="A propeller is a Kaplan unit with fixed blades."
    )
    count = sheet.input("unit_count", "z", "Equal units", default=1, at_least=1, at_most=20, whole=True)
    unit_flow = sheet.step("unit_flow", "Q_0", "Rated flow of the unit", flow / count, "m3/s")
    turbine = ask_turbine(sheet, kind, head, unit_flow)
    density = sheet.input("density", "ρ", "Density", "kg/m3", default=1000, above=0, usual=(950, 1100), basis=True)
    weight = density * surroundings.gravity(sheet)
    return Plant(river, turbine, count, residual, gross, share, rise, conversion, weight), head


def _by_retscreen(sheet: Sheet, plant: Plant, design: Design, curve: Curve, availability: Variable) -> None:
    """Trapezoids between 21 points, for comparing. They miss the step where the plant stops."""
    rows = sheet.result_table("points", "The curve at every 5 %", _RETSCREEN_POINTS, hidden=True)
    shares, share = curve.points["exceedance"], (rows.number - 1) / (_RETSCREEN_POINTS - 1)
    flow = where(share <= largest(shares), interpolate(share, shares, curve.points["flow"]), 0)
    power = operate(rows, plant, design, rows.step("river_flow", "Q", "Flow of the river", flow, "m3/s"))
    strip = where(rows.number > 1, (power + rows.above(power, power)) / (2 * (_RETSCREEN_POINTS - 1)), 0)
    strip = rows.step("strip", "ΔP_21", "Part of the mean power, between two of 21 points", strip, "kW")
    energy = availability * total(strip) * _YEAR
    sheet.step("retscreen_energy", "E_21", "Energy by trapezoids on 21 points", energy, "MWh", method="RETScreen")


def _other_designs(sheet: Sheet, plant: Plant, flow: Variable, head: Variable, availability: Variable) -> None:
    sheet.section("Other design flows")
    sheet.note(
        "Each design has the same type and number of units, and a penstock that loses the same share of the head."
    )
    rows = sheet.result_table("designs", "Other design flows", _DESIGNS)
    other = rows.step("design_flow", "Q_d,i", "Design flow", 2 * flow * rows.number / _DESIGNS, "m3/s")
    peak = rows.step("peak", "η_p,i", "Peak efficiency", plant.turbine.peak(other / plant.count), "%", hidden=True)
    rated = plant.weight * other * head * plant.turbine.efficiency(as_expr(1), peak) * plant.conversion
    rated = rows.step("rated_power", "P_d,i", "Power at the design flow", rated, "kW")
    classes = sheet.result_table("design_classes", "Classes of flow for each design", _DESIGNS * CLASSES, hidden=True)
    owners = [row // CLASSES for row in range(len(classes))]
    add_classes(classes, plant, Design(classes.at(other, owners, "d"), classes.at(peak, owners, "d")))
    own = [range(row * CLASSES, (row + 1) * CLASSES) for row in range(_DESIGNS)]
    mean = rows.step("mean_power", "P_m,i", "Mean power", rows.over(classes["mean_power"], own, "d"), "kW")
    energy = rows.step("energy", "E_i", "Energy in a year", availability * mean * _YEAR, "MWh")
    rows.step("capacity_factor", "CF_i", "Capacity factor", energy / (rated * _YEAR), "%")
    _charts.draw_designs(sheet, rows, flow, sheet["energy"], sheet["capacity_factor"])


def _judge(sheet: Sheet, plant: Plant, flow: Variable, head: Variable, energy: Variable) -> None:
    sheet.section("Checks")
    kind = sheet["turbine_type"]

    def of_type(end: int) -> Expr:
        return select(kind, {name: quantity(heads[end], "m") for name, heads in _HEADS.items()})

    sheet.check("head_for_type", "Head within the range of the type", head <= of_type(1), remedy="Choose another type.")
    sheet.warn(head < of_type(0), "The head is unusually low for this type, so its efficiency may be lower.")
    available = plant.river.peak - plant.residual
    available = sheet.step("available_flow", "Q_av", "Maximum flow that the river can spare", available, "m3/s")
    sheet.check(
        "design_flow_reached", "The river can supply the design flow", flow <= available,
        remedy="Choose a lower design flow, or check the unit of the river's flows.",
    )  # fmt: skip
    target = sheet.input("required_energy", "E_req", "Energy required in a year", "MWh", optional=True, above=0)
    sheet.check(
        "energy_target", "Energy at least the required energy", energy >= target, when=given(target), on_request=True,
        remedy="Compare the other design flows, or share the flow among more units.",
    )  # fmt: skip
    sheet.warn(
        flow < _TRICKLE * plant.river.mean,
        "The design flow is under 2 % of the river's mean flow. Check the units of both.",
    )


def _compare_with_turbine(sheet: Sheet, plant: Plant, head: Variable) -> None:
    """A turbine is this plant's if its flow or its head agrees."""
    kind, flow = sheet["turbine_type"], sheet["unit_flow"]
    is_sized = ~(kind.equals("propeller") | kind.equals("turgo") | kind.equals("cross-flow"))
    facts = {
        "gross_head": Fact(plant.gross_head, "higher", when=lambda sizing: given(sizing["gross_head"])),
        "rated_head": Fact(head, "higher", 0.02 * head),
        "rated_flow": Fact(flow, "different"),
        "unit_count": Fact(plant.count, "different", when=lambda sizing: sizing["unit_count"] > 1),
        "turbine_type": Fact(kind, "different", when=lambda _: is_sized),
        "jets": Fact(sheet["jets"], "different", when=lambda _: kind.equals("pelton")),
        "efficiency": Fact(sheet["turbine_efficiency"], "higher", as_expr(0.02), one_sided=True),
    }

    def is_same_plant(sizing: Calculation) -> Expr:
        return (abs(sizing["rated_flow"] - flow) <= 0.01 * flow) | (abs(sizing["rated_head"] - head) <= 0.02 * head)

    _twice.compare(sheet, "turbine-sizing", {}, facts, is_same_plant)
