"""A rising main: it gives its pump station the system curve, and takes the flows and the shut-off head back."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import (
    Calculation,
    Expr,
    Rows,
    Sheet,
    ceil,
    count_where,
    given,
    largest,
    lookup,
    maximum,
    minimum,
    quantity,
    total,
    where,
)
from calcbook.messages import Message
from calcbook.methods._assumed import STEEPER_CURVE, UNKNOWN_SHUT_OFF, is_assumed
from calcbook.methods._layout import quote
from calcbook.methods.supply._grade_links import rests_on_grade_line, static_from_grade_line
from calcbook.methods.supply.pipeline import (
    _branches,
    _fittings,
    _heads,
    _legs,
    _places,
    _pressures,
    _schedule,
    _system,
)
from calcbook.methods.supply.pipeline._results import summarise
from calcbook.methods.supply.pipeline.line import AUTOMATIC, KIND, TRICKLE, Line
from calcbook.methods.supply.pipeline.route import simulations_of

_STATION = "pump-station"
_ROUNDING, _DECIMETRE = quantity(1, "mm"), quantity(0.1, "m")


def lay(sheet: Sheet, line: Line) -> tuple[Rows, Rows]:
    """All that the station needs. Gives the pipes and the legs."""
    _refuse_unfit(sheet, line)
    _schedule.pipes_asked(line)
    rows = line.profile
    rows.require(
        ~rows["pipe_asked"].equals(AUTOMATIC) | ~(line.is_first | given(rows["pipe"])), rows["pipe"],
        "The pipe of a rising main must be named at point {rows}, since the flow of the pumps depends on it.",
        "Type a pipe, such as DI 200 C40. The kind economic-diameter compares the sizes.",
    )  # fmt: skip
    sheet.stop_if_refused()
    _schedule.name_pipes(sheet, line, None)
    laid = _schedule.schedule(sheet, line)
    sheet.section("System curve")
    legs = _legs.list_legs(sheet, line, laid, _system.rest_levels(sheet, line))
    _system.add_new_walls(sheet, line, legs)
    _system.system_curve(sheet, line, legs)
    sheet.stop_if_refused()
    return laid, legs


def _refuse_unfit(sheet: Sheet, line: Line) -> None:
    rows, name = line.profile, sheet["pump_station"]
    for key in ("outlet_pressure", "tank_level"):
        rows.require(
            ~given(rows[key]), rows[key], "A rising main cannot have a reducing valve or a tank at point {rows}.",
            "End the rising main at that tank, or put the valve on a branch.",
        )  # fmt: skip
    station = sheet.project.sheet(sheet.read_text(name))
    if station is None or station.kind != _STATION:
        sheet.source_at(name, (_STATION,))
    elif name.tab not in sheet.tabs_naming(station.tab, KIND, name.key):
        _branches.refuse_formula(sheet, name.key)
    sheet.stop_if_refused()


def rising_main(sheet: Sheet, line: Line, laid: Rows, legs: Rows) -> Line:
    station = sheet.source_at(sheet["pump_station"], (_STATION,))
    line = _flows(sheet, line, station)
    _schedule.velocities(line, laid, "top_flow", "low_flow")
    _legs.friction(line, legs)
    sheet.stop_if_refused()

    sheet.section("Grade line")
    _grade_lines(sheet, line, legs)
    _fittings.air_valves_and_washouts(sheet, line)
    _least_pressures(sheet, line)
    _greatest_pressures(sheet, line, laid, station)
    sheet.stop_if_refused()
    summarise(sheet, line, laid)
    return line


def _flows(sheet: Sheet, line: Line, station: Calculation) -> Line:
    sheet.section("Flows")
    rows, duties, typed = line.profile, station.tables["duties"], line.flow
    design = sheet.step("pumped_flow", "Q_d", "Design flow of the station", station["flow"], "l/s", headline=True)
    flow = typed.in_effect = sheet.step("inflow", "Q_0", "Flow that enters", maximum(design, TRICKLE), "l/s")
    most = sheet.step("flow_max", "Q_max", "Maximum flow of the station", maximum(station["flow_max"], flow), "l/s")
    least = lookup(duties["flow"], duties["delivers"], least=duties["flow"], otherwise=0)
    least = sheet.step("flow_min", "Q_min", "Minimum flow of the station", least, "l/s")
    quote(design, most, least)
    drawn = sheet.step("offtakes", "q_tot", "Off-takes and branches together", total(rows["drawn_here"]), "l/s")
    needed = maximum(
        drawn + where(given(line.end_flow), line.end_flow, 0),
        *(where(given(each), each, 0) for each in (typed, line.wanted_capacity)),
    )
    needed = sheet.step("needed_flow", "Q_n", "Flow that the line must carry", needed, "l/s")
    check = sheet.check(
        "pumped_flow", "The pumps deliver the flow", design >= maximum(needed, TRICKLE),
        when=(needed > 0) | (design <= 0), on_request=True,
    )  # fmt: skip
    sheet.advise(check, "The pumps do not overcome the lift. Choose pumps with a higher head.", when=design <= 0)
    sheet.advise(check, "Choose pumps that deliver {flow}, or a wider pipe.", flow=needed)
    sheet.not_checked(
        "back_flow", "Pressure at the off-takes with one pump running", when=(least < drawn) & (design >= drawn),
        reason=Message("One pump gives less than the off-takes draw, so water runs back from the end. Use a network."),
    )  # fmt: skip
    sheet.note("The off-takes and branches are served while the pumps run.", when=drawn > 0, main=True)
    line = replace(line, flow=flow)
    _branches.segment_flows(sheet, line)
    for key, entering in (("top_flow", most), ("low_flow", least)):
        rows.step(key, "", "Flow", _legs.left_of(entering, rows["drawn"]), "l/s", hidden=True)
    return line


def _grade_lines(sheet: Sheet, line: Line, legs: Rows) -> None:
    rows, level, margin = line.profile, line.profile["level"], line.end_margin
    sheet.note(
        "The grade line is calculated for all duty pumps at the maximum lift, in the aged pipe. The minimum pressure "
        "is checked with the minimum flow, in the new pipe, at the minimum level."
    )
    loss = _legs.segment_losses(line, legs)
    head = _system.back_from(rows, "head", "H", "Head arriving", sheet["delivery_level"] + margin, loss)
    rows.step("head_out", "H_2", "Head leaving", head, "m", hidden=True)
    rows.step("pressure_head", "h_p", "Pressure head arriving", head - level, "m", decimals=2)
    bore = _legs.of_leg(line, legs, "bore")
    for state, entering in (("low", "flow_min"), ("top", "flow_max")):
        flow = _legs.left_of(sheet[entering], legs["drawn"])
        walls = legs["roughness_new"], legs["coefficient_new"]
        _system.hidden_factor(line, legs, f"{state}_factor", flow, legs["bore"], *walls)
        factor = rows.step(
            f"{state}_factor", "", "Friction factor", _legs.of_leg(line, legs, f"{state}_factor"), hidden=True
        )
        resistance = factor * (1 + line.walls.allowance) * rows["length"] / bore + rows["fittings"]
        lost = resistance * line.water.velocity_head(rows[f"{state}_flow"], bore)
        rows.step(f"{state}_loss", "", "Head loss", lost, "m", hidden=True)
    end = sheet["lowest_delivery_level"] + margin
    low = _system.back_from(rows, "low_head", "H_low", "Minimum head", end, rows["low_loss"])
    is_open = ~line.is_last & (low > rows.below(low, end) + rows["low_loss"] + _ROUNDING)
    rows.warn(
        rows.step("runs_part_full", "", "The pipe runs part full", is_open, hidden=True),
        "The pipe runs part full after {rows}, since that point is above the grade line from the end. It needs an air "
        "valve there, and drains each time that the pumps stop.",
    )
    start = Rows.item(head, 0)
    sheet.step("start_head", "H_0", "Head at the station", start, "m", headline=True)


def _least_pressures(sheet: Sheet, line: Line) -> None:
    rows, low, between = line.profile, line.profile["low_head"], _places.exempt_ends(sheet, line)
    rows.step("least_pressure_head", "h_p,i", "Minimum pressure head", low - rows["level"], "m", hidden=True)
    ends = between.rows

    def there(key: str, ahead: int = 0) -> Expr:
        return lookup(rows[key], rows["point"].equals(ends["point"] + ahead), otherwise=0)

    head = there("low_head", 1) + (1 - ends["share"]) * there("low_loss")
    ends.step("pressure_head", "", "Pressure head", maximum(head - ends["level"], 0), "m", hidden=True)
    enough, _, cure = _heads.check_least_pressure(sheet, line, between)
    # More head at the end lessens the flow, so the advice counts on no friction.
    end, limit = sheet["lowest_delivery_level"], line.limits.least_pressure
    at_points = rows.step("margin_needed", "", "Head", rows["level"] + rows["least_head"] - end, "m", hidden=True)
    inner = ends.step(
        "margin_needed", "", "Head", where(ends["point"] > 0, ends["level"] + limit - end, 0), "m", hidden=True
    )
    margin = ceil(maximum(largest(at_points), largest(inner)) / _DECIMETRE) * _DECIMETRE
    margin = sheet.step("margin_needed", "", "Head", margin, "m", hidden=True, decimals=1)
    rows.advise(
        enough, "The pipe lies too high at chainage {chainage}. Lay it lower, or hold {head} at the end with a higher "
        "inlet or a sustaining valve, and type that as the head to be left there.",
        chainage=cure["chainage"], head=margin,
    )  # fmt: skip
    if served := _heads.check_offtakes(sheet, line):
        rows.advise(served, "The off-take needs {head} more head.", head=rows["offtake_lacks"])


def _greatest_pressures(sheet: Sheet, line: Line, laid: Rows, station: Calculation) -> None:
    """Any main can be shut or blocked, so it must hold the head of the pumps at no flow, whatever its outlet."""
    rows, level, water = line.profile, line.profile["level"], line.water
    shut = station["suction_level_max"] + station["head_max"]
    shut = sheet.step("shut_off_level", "H_so", "Level that the pumps reach against a shut main", shut, "m")
    sump = station["suction_level" if station["suction_level_max"].defaulted else "suction_level_max"]
    if rests_on_grade_line(sheet, sump):
        sheet.not_checked("static_level", "Pressure at rest", reason=static_from_grade_line(sump))
    if "shut_off_head" in station.values and station["shut_off_head"].defaulted:
        sheet.warn(
            None, "The head of the pumps at no flow is assumed to be four thirds of their rated head. The pipe must "
            "withstand that head, so confirm it with the maker.",
        )  # fmt: skip
    static = rows.step("static_head", "H_st", "Level at shut-off", maximum(shut, rows["head"]), "m", decimals=2)
    pressure = water.pressure(static - minimum(level, rows.below(level, level)))
    pressure = rows.step("static_pressure", "p_st", "Pressure at shut-off", pressure, "bar")
    rows.step("failure_head", "H_f", "Level at shut-off", static, "m", hidden=True)
    rows.step("failure_pressure", "p_f", "Pressure at shut-off", pressure, "bar", hidden=True)

    rise = line.limits.surge_or(largest(_pressures.own_rise(line, laid, "top_flow")))
    if simulations := simulations_of(sheet, line.flow.tab):
        rise = where(given(line.limits.surge), line.limits.surge, 0)
        sheet.note(
            "The surge is checked by the simulation on “{tabs}”, and not here.", tabs=", ".join(simulations),
            when=~given(line.limits.surge), main=True,
        )  # fmt: skip
    else:
        sheet.not_checked(
            "power_failure", "Vacuum after a power failure",
            reason=Message("No sheet simulates this rising main. Add a transient that refers to this pipeline."),
        )  # fmt: skip
    sheet.note(
        "The surge is counted from the grade line. The table shows the part that lies above the level at shut-off."
    )
    check = _pressures.check_rating(sheet, line, laid, maximum(water.pressure(rows["head"] - static) + rise, 0))
    rows.step("leak_pressure", "", "Static pressure and surge", rows["design_pressure"], "bar", hidden=True)
    if "shut_off_head" in station.values:
        steeper = pressure + water.pressure(STEEPER_CURVE * station["head_max"])
        could_fail = ~line.is_last & (pressure <= rows["rating"]) & (steeper > rows["rating"])
        could_fail = rows.step("fails_if_steeper", "", "Pressure at shut-off", could_fail, hidden=True)
        when = is_assumed(sheet, station["shut_off_head"], when=count_where(could_fail) > 0)
        sheet.not_checked(check.key, check.description, when=when, reason=UNKNOWN_SHUT_OFF)
    rows.advise(
        check, "Against a shut main the pumps give {pressure}. Choose a stronger pipe, or pumps with a flatter curve.",
        pressure=pressure, when=pressure > rows["rating"],
    )  # fmt: skip
    rows.advise(
        check, "With the surge the pressure reaches {pressure}. Choose a stronger or a wider pipe, or protect the main "
        "and simulate it.", pressure=rows["design_pressure"],
    )  # fmt: skip
