"""A heat meter for water: its heat coefficient, its size and its permitted error."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from calcbook.catalogues.water import COLDEST, HOTTEST
from calcbook.core import (
    Body,
    Chart,
    Expr,
    Limit,
    Mark,
    Rows,
    Series,
    Sheet,
    Table,
    Variable,
    calculation,
    count_where,
    given,
    interpolate,
    largest,
    lookup,
    minimum,
    quantity,
    select,
    smallest,
    where,
    with_unit,
)
from calcbook.core.catalogue import load_catalogue
from calcbook.messages import Message
from calcbook.methods._governing import checks_named

_USUAL_SIZES = (0.6, 1.5, 2.5, 3.5, 6, 10, 15, 25, 40, 60, 100, 150, 250, 400, 600, 1000, 1500, 2500, 4000, 6000)
_KV_PER_FLOW = 2  # which loses 0.25 bar at the permanent flow
_CURVE_POINTS = 21
_POINTS = (
    "id,heat_load [kW],flow [m3/h],supply_temperature [°C],return_temperature [°C]\nWinter,500,,110,60\n"
    "Summer,,0.2,65,55"
)


@dataclass(frozen=True)
class _Meter:
    permanent: Variable
    least: Variable
    kv: Variable


@cache
def _water() -> Table:
    return load_catalogue(
        Path(__file__).parent / "water-at-16-bar.csv",
        "Water at 16 bar",
        "Liquid at 16 bar by IAPWS-IF97, interpolated linearly.",
        {
            "temperature": ("t", "Water temperature"),
            "density": ("ρ_16", "Density"),
            "enthalpy": ("h_16", "Specific enthalpy"),
        },
    )


@calculation(
    "heat-meter",
    "Heat meter",
    sources=("meha", "en-1434", "iapws"),
    limits=(
        "Water only, for heating. A mixture with glycol needs a meter that is set for it.",
        "The heat coefficient, the errors of the flow sensor in classes 1 to 3, the usual sizes and the loss of 0.25 "
        "bar at the permanent flow were not compared with the original text of EN 1434. The maker's data have "
        "priority.",
        "The error is the error permitted for a new meter. Straight lengths of pipe, and the pressure that the flow "
        "sensor needs against cavitation, are not checked.",
    ),
    specimens=(
        {"points": _POINTS, "max_temperature": "150 °C", "max_sensor_temperature": "130 °C", "max_error": "6 %",
         "pressure": "10 bar", "rated_pressure": "16 bar", "min_temperature": "5 °C"},
        {"points": _POINTS, "sensor_position": "supply", "accuracy_class": 3,
         "sizes": "permanent_flow [m3/h],min_flow [m3/h],kv [m3/h]\n6,0.06,15\n15,0.15,40"},
    ),
    body=Body(
        steps=("points.heat_coefficient", "points.volume_flow", "chosen_size", "points.flow_error",
               "points.pair_error", "points.calculator_error", "points.permitted_error"),
        tables={"points": ("heat", "temperature_difference", "heat_coefficient", "volume_flow", "pressure_loss",
                           "permitted_error")},
    ),
)  # fmt: skip
def heat_meter(sheet: Sheet) -> None:
    """The size of a heat meter for its operating points, with the heat coefficient, the pressure loss and the
    permitted error at each point."""
    sheet.section("Meter")
    position = sheet.choice(
        "sensor_position", "Pipe that contains the flow sensor", ("return", "supply"), default="return"
    )
    setting = sheet.choice(
        "calculator_position", "Pipe for which the calculator is set", ("return", "supply"), default=position
    )
    grade = sheet.input("accuracy_class", "c", "Accuracy class", default=2, at_least=1, at_most=3, whole=True)
    spread = sheet.input(
        "min_temperature_difference", "Δt_min", "Minimum temperature difference of the meter", "K", default=3, above=0,
        usual=(3, 10), help="3, 5 or 10 K.",
    )  # fmt: skip
    loss = sheet.input("max_pressure_loss", "Δp_max", "Pressure loss allowed", "kPa", default=25, above=0)
    points = _points(sheet, position, setting)
    meter = _size(sheet, points["volume_flow"], loss)
    _errors(points, meter, grade, spread)
    _check_range(sheet, points, meter, spread, loss)
    _check_ratings(sheet, points)
    sheet.section("Accuracy")
    worst = sheet.step(
        "permitted_error", "E_max", "Maximum permitted error", largest(points["permitted_error"]), "%", decimals=2,
        headline=True,
    )  # fmt: skip
    sheet.note(
        "The heat coefficient and the errors of the flow sensor follow EN 1434, and were not compared with the "
        "original source.", main=True,
    )  # fmt: skip
    wanted = sheet.input("max_error", "E_adm", "Error that the client accepts", "%", optional=True, above=0)
    sheet.check(
        "error_limit", "Error within what the client accepts", worst <= wanted, when=given(wanted), on_request=True,
        remedy="Choose a better class or a smaller meter, or raise the temperature difference.",
    )  # fmt: skip
    sheet.check(
        "position", "The calculator is set for the pipe of the flow sensor", setting.equals(position),
        remedy="Order the meter for the pipe in which it is fitted, or move the flow sensor.",
    )  # fmt: skip
    _draw(sheet, points, meter, grade)
    for pipe, text in (
        ("return", Message("Class {grade}, for {least} to {flow}, with a minimum Kv of {kv}, in the return pipe")),
        ("supply", Message("Class {grade}, for {least} to {flow}, with a minimum Kv of {kv}, in the supply pipe")),
    ):
        sheet.adopt(
            "Heat meter", text.text, when=position.equals(pipe), grade=grade, least=meter.least, flow=meter.permanent,
            kv=meter.kv, governing=checks_named(sheet, "flow_max", "flow_min", "pressure_loss_limit"),
        )  # fmt: skip


def _points(sheet: Sheet, position: Variable, setting: Variable) -> Rows:
    rows = sheet.table("points", "Operating points")
    rows.ids()
    load = rows.input("heat_load", "Q_0", "Heat load", "kW", optional=True, above=0)
    flow = rows.input(
        "flow", "q_0", "Given flow", "m3/h", optional=True, above=0, help="Give this instead of the heat load."
    )
    supply = rows.input("supply_temperature", "t_s", "Supply temperature", "°C", at_least=COLDEST, at_most=HOTTEST)
    back = rows.input("return_temperature", "t_r", "Return temperature", "°C", at_least=COLDEST, at_most=HOTTEST)
    rows.require(
        given(load) | given(flow), load, "The point has no heat load and no flow.", "Fill in one of the two cells."
    )
    rows.require(
        ~(given(load) & given(flow)), flow, "The point has a heat load and a flow.", "Empty one of the two cells."
    )
    rows.require(back < supply, back, "The return is no colder than the supply.", "Check both temperatures.")

    def water(temperature: Expr, key: str) -> Expr:
        return interpolate(temperature, _water()["temperature"], _water()[key])

    difference = rows.step("temperature_difference", "Δt", "Temperature difference", supply - back, "K")
    drop = water(supply, "enthalpy") - water(back, "enthalpy")
    drop = rows.step("enthalpy_drop", "Δh", "Drop of enthalpy", drop, "kJ/kg")
    at_sensor = select(position, {"return": back, "supply": supply})
    at_sensor = rows.step("sensor_temperature", "t_f", "Temperature at the flow sensor", at_sensor, "°C")
    density = rows.step("density", "ρ", "Density at the flow sensor", water(at_sensor, "density"), "kg/m3")
    k = rows.step("heat_coefficient", "k", "Heat coefficient", density * drop / difference, "MJ/(m3·K)", decimals=4)
    volume = where(given(flow), flow, load / (k * difference))
    volume = rows.step("volume_flow", "q", "Flow through the meter", volume, "m3/h", decimals=3)
    rows.step("heat", "Q", "Heat carried", k * volume * difference, "kW", decimals=1)
    assumed = water(select(setting, {"return": back, "supply": supply}), "density")
    rows.step(
        "position_error", "E_p", "Error from the wrong pipe", assumed / density - 1, "%",
        when=~setting.equals(position), decimals=2,
    )  # fmt: skip
    return rows


def _size(sheet: Sheet, flow: Variable, loss: Variable) -> _Meter:
    sheet.section("Range of flow")
    ratio = sheet.input(
        "flow_range", "R", "Permanent over minimum flow", default=100, at_least=10, usual=(10, 250),
        help="The maker states this ratio. It gives the minimum flow of a size that has no minimum flow of its own.",
    )  # fmt: skip
    highest = sheet.step("highest_flow", "q_max", "Maximum flow of the points", largest(flow), "m3/h")
    lowest = sheet.step("lowest_flow", "q_min", "Minimum flow of the points", smallest(flow), "m3/h")
    usual = "\n".join(("permanent_flow [m3/h]", *map(str, _USUAL_SIZES)))
    sizes = sheet.table("sizes", "Sizes on offer", default_rows=usual)
    size = sizes.input("permanent_flow", "q_p,i", "Permanent flow", "m3/h", above=0)
    least = sizes.input("min_flow", "q_i,i", "Minimum flow", "m3/h", default=size / ratio, above=0)
    kv = sizes.input("kv", "K_v,i", "Flow at a loss of 1 bar", "m3/h", default=_KV_PER_FLOW * size, above=0)
    carries = sizes.step("carries", "", "Carries the maximum flow", (size >= highest) & (_loss(highest, kv) <= loss))
    suits = sizes.step("suits", "", "Suits every point", carries & (least <= lowest))

    sheet.section("Size")
    nearest = lookup(size, carries, least=size, otherwise=largest(size))
    nearest = sheet.step("carrying_size", "q_p,1", "Size for the maximum flow alone", nearest, "m3/h")
    chosen = lookup(size, suits, least=size, otherwise=nearest)
    chosen = sheet.step("chosen_size", "q_p,0", "Size that suits the points best", chosen, "m3/h", headline=True)
    permanent = sheet.input(
        "permanent_flow", "q_p", "Permanent flow of the meter", "m3/h", default=chosen, above=0,
        help="If empty: the minimum size that suits every point. Size a meter by its flow, not by the pipe.",
    )  # fmt: skip
    row = size.equals(permanent)
    own_least = sheet.input(
        "min_flow", "q_i", "Minimum flow of the meter", "m3/h", above=0,
        default=lookup(least, row, otherwise=permanent / ratio),
    )  # fmt: skip
    own_kv = sheet.input(
        "kv", "K_v", "Flow at a loss of 1 bar", "m3/h", above=0,
        default=lookup(kv, row, otherwise=_KV_PER_FLOW * permanent),
        help="If empty: the value of the size on offer, or a loss of 0.25 bar at the permanent flow.",
    )  # fmt: skip
    sheet.require(
        own_least <= 0.1001 * permanent, own_least, "The minimum flow is over a tenth of the permanent flow.",
        "Check both figures and their units.",
    )  # fmt: skip
    return _Meter(permanent, own_least, own_kv)


def _loss(flow: Expr, kv: Expr) -> Expr:
    return (flow / kv) ** 2 * quantity(1, "bar")


def _flow_error(grade: Variable, permanent: Variable, flow: Expr) -> Expr:
    slope = where(grade.equals(3), 0.05, 0.01 * grade)
    return with_unit(minimum(grade + slope * permanent / flow, 5), "%")


def _errors(points: Rows, meter: _Meter, grade: Variable, spread: Variable) -> None:
    flow, closeness = points["volume_flow"], spread / points["temperature_difference"]
    points.step("pressure_loss", "Δp", "Pressure loss", _loss(flow, meter.kv), "kPa", decimals=1)
    sensor = _flow_error(grade, meter.permanent, flow)
    sensor = points.step("flow_error", "E_f", "Error of the flow sensor", sensor, "%", decimals=2)
    pair = with_unit(0.5 + 3 * closeness, "%")
    pair = points.step("pair_error", "E_t", "Error of the temperature sensors", pair, "%", decimals=2)
    unit = with_unit(0.5 + closeness, "%")
    unit = points.step("calculator_error", "E_c", "Error of the calculator", unit, "%", decimals=2)
    points.step("permitted_error", "E", "Permitted error", sensor + pair + unit, "%", decimals=2)


def _check_range(sheet: Sheet, points: Rows, meter: _Meter, spread: Variable, loss: Variable) -> None:
    flow, chosen = points["volume_flow"], sheet["chosen_size"]
    too_fast = points.check(
        "flow_max", "Flow within the permanent flow", flow <= meter.permanent,
        remedy="Choose a larger meter, or share the flow between two meters.",
    )  # fmt: skip
    too_slow = points.check(
        "flow_min", "Flow above the minimum of the meter", flow >= meter.least,
        remedy="Choose a meter with a wider range, or add a small meter for the low flows.",
    )  # fmt: skip
    too_tight = points.check(
        "pressure_loss_limit", "Pressure loss within the limit", points["pressure_loss"] <= loss, cures=(meter.kv,),
        remedy="Choose a meter with a higher Kv.",
    )  # fmt: skip
    is_better = (count_where(sheet.calculation.tables["sizes"]["suits"]) > 0) & ~chosen.equals(meter.permanent)
    for check in (too_fast, too_slow, too_tight):
        points.advise(check, "Choose the size with a permanent flow of {size}.", size=chosen, when=is_better)
    points.check(
        "difference_min", "Temperature difference above the minimum of the meter",
        points["temperature_difference"] >= spread, remedy="Lower the flow here, so that the water cools more.",
    )  # fmt: skip
    sheet.not_checked(
        "part_load", "The meter measures the minimum load", when=sheet["lowest_flow"] >= sheet["highest_flow"],
        reason=Message("The points have only one flow. Add the point with the minimum load, which is often in summer."),
    )  # fmt: skip


def _check_ratings(sheet: Sheet, points: Rows) -> None:
    sheet.section("Ratings of the meter")
    top = sheet.input("max_temperature", "t_max", "Maximum temperature that the meter measures", "°C", optional=True)
    bottom = sheet.input("min_temperature", "t_min", "Minimum temperature that the meter measures", "°C", optional=True)
    body = sheet.input(
        "max_sensor_temperature", "t_f,max", "Maximum temperature of the flow sensor", "°C", optional=True
    )
    pressure = sheet.input("pressure", "p", "Maximum pressure at the meter", "bar(g)", optional=True, above=0)
    rating = sheet.input("rated_pressure", "p_adm", "Rated pressure of the meter", "bar(g)", optional=True, above=0)
    points.check(
        "temperature_max", "Supply within the range of the meter", points["supply_temperature"] <= top, needs=(top,),
        ratio=False, cures=(top,), remedy="Order temperature sensors for hotter water.",
    )  # fmt: skip
    points.check(
        "temperature_min", "Return within the range of the meter", points["return_temperature"] >= bottom,
        when=given(bottom), on_request=True, ratio=False, cures=(bottom,), remedy="Order a meter for colder water.",
    )  # fmt: skip
    points.check(
        "sensor_temperature_max", "The flow sensor withstands the water", points["sensor_temperature"] <= body,
        needs=(body,), ratio=False, cures=(body,), remedy="Fit the flow sensor in the return, or order a type for "
        "hotter water.",
    )  # fmt: skip
    sheet.check(
        "pressure_rating", "The meter withstands the pressure", pressure <= rating, needs=(pressure, rating),
        cures=(rating,), remedy="Order the meter for a higher pressure.",
    )  # fmt: skip


def _draw(sheet: Sheet, points: Rows, meter: _Meter, grade: Variable) -> None:
    curve = sheet.result_table("error_curve", "Error of the flow sensor", _CURVE_POINTS, hidden=True)
    flow = meter.least * (meter.permanent / meter.least) ** ((curve.number - 1) / (_CURVE_POINTS - 1))
    flow = curve.step("flow", "q", "Flow", flow, "m3/h")
    error = curve.step("error", "E_f", "Error of the flow sensor", _flow_error(grade, meter.permanent, flow), "%")
    flows, errors = points["volume_flow"], points["permitted_error"]
    marks = [
        Mark(
            points.item(flows, row), points.item(errors, row), Message("{name}", name=name),
            fails=(points.item(flows, row) < meter.least) | (points.item(flows, row) > meter.permanent),
        )
        for row, name in enumerate(sheet.read_texts(points["id"]))
    ]  # fmt: skip
    lines = [Series("Flow sensor alone", flow, error, "thick", "blue"), Series("Whole meter", flows, errors, "points")]
    limits = [Limit("Minimum flow", meter.least, "x"), Limit("Permanent flow", meter.permanent, "x")]
    axes = ("Flow", "m3/h"), ("Permitted error", "%")
    sheet.draw(Chart("Permitted error against flow", *axes, lines, log_x=True, marks=marks, limits=limits), main=True)
