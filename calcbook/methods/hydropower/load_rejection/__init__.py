"""A turbine that loses its load: the hand estimates beside the method of characteristics."""

from __future__ import annotations

from typing import Any

from calcbook.core import Body, Calculation, Expr, Sheet, Variable, calculation, given, quantity
from calcbook.core.entries import text_of
from calcbook.core.expressions import as_expr
from calcbook.messages import Message
from calcbook.methods import _turbines as turbines
from calcbook.methods import _twice
from calcbook.methods._governing import any_fails, checks_named
from calcbook.methods._twice import Fact
from calcbook.methods.hydropower import _penstock, _scheme
from calcbook.methods.hydropower.load_rejection import (
    _cures,
    _draft_tube,
    _estimates,
    _knees,
    _opening,
    _plant,
    _simulation,
    _studies,
)
from calcbook.methods.hydropower.load_rejection._waterway import Waterway, waterway
from calcbook.methods.pipes.network.unavailable import unavailable
from calcbook.solvers.network.model import NetworkError, SolverUnavailable
from calcbook.solvers.transient import TransientError

_A = {
    "rated_head": "161.71 m", "rated_flow": "19.47 m3/s", "rated_speed": "500 rpm", "rated_power": "28628 kW",
    "inertia": "49000 kg·m2", "upper_level": "205 m", "tailwater_level": "38 m", "length": "1029.72 m",
    "diameter": "3 m", "wave_speed": "1329 m/s", "friction_factor": 0.04, "reaches": 8,
}  # fmt: skip


@calculation(
    "load-rejection",
    "Load rejection",
    sources=("bartzokis", "allievi", "lein", "hadley", "ramos-almeida", "reclamation", "nielsen"),
    limits=(
        "One penstock from a free surface, and equal units that lose their whole load together. For a surge tank, a "
        "relief valve or unequal units, use a transient calculation.",
        "Without a hill chart the turbine is a model for preliminary design, whose runaway speed is the same at every "
        "gate. Pump-turbines with S-shaped curves and the moving blades of a Kaplan unit are not covered.",
        "There is no governor, and no friction of bearings or air: the speed stays at its peak.",
        "Column separation is reported, but not simulated. Pressures are given at the axis of the pipe.",
        "The draft tube and any pipe beyond it are a rigid column without friction. Load is taken up from rest; an "
        "opening soon after a rejection can give a deeper drop.",
        "The vacuum allowed under the runner, the 2 m of pressure that is usual at a knee, and Nielsen's "
        "characteristic were not compared with the original sources.",
    ),
    specimens=(
        {**_A, "closure_time": "6.4 s", "allowable_head": "270 m", "sweep_count": 2, "sweep_from": "7 s",
         "initial_gate": 0.9,
         "profile": "distance [m],elevation [m]\n400,120", "gate_factors": "gate,flow_factor\n0.5,0.52\n1,1"},
        {**_A, "manoeuvre": "runaway", "duration": "20 s", "runner_diameter": "1.6 m",
         "hill_chart": "gate,n11 [rpm],q11 [m3/s],m11 [N·m]\n1,45,0.612,1080\n1,62.9,0.598,825\n1,125,0.513,-70"},
        {"penstock": _penstock.SPECIMEN, "rated_head": "114 m", "rated_flow": "1.2 m3/s", "rated_speed": "1000 rpm",
         "rated_power": "1200 kW", "inertia": "900 kg·m2", "closure_time": "8 s", "opening_time": "15 s",
         "suction_head": "1 m", "outlet_diameter": "0.45 m", "draft_tube_length": "3 m", "sweep_count": 0,
         "find_inertia": "no"},
    ),
    body=Body(
        steps=(
            "water_time", "mechanical_time", "return_time", "speed_rise", "worst_pressure_max", "vacuum_max",
            "inertia_needed", "flywheel",
        ),
        tables={"knees": ("chainage", "level", "pressure_head_max", "rating", "pressure_head_min", "opening_pressure")},
    ),
)  # fmt: skip
def load_rejection(sheet: Sheet) -> None:
    """The rise and drop of head and the overspeed when a turbine loses its load, by hand estimates and by the method of
    characteristics, with the closing times and the inertia that keep both within their limits; the vacuum under the
    runner; and the drop of pressure on taking up load."""
    sheet.repeats_within(1e-4)  # Rounding can move the end of a stroke into the next time step.
    sheet.depict(_scheme.penstock, chapter=_scheme.penstock_alone)
    units = turbines.ask(sheet)
    manoeuvre = sheet.choice(
        "manoeuvre",
        "What the gates do",
        ("closure", "runaway"),
        default="closure",
        help="In a runaway the gates stay open.",
    )
    closes, law = sheet.read_text(manoeuvre) == "closure", units.law
    sheet.require(law.initial_gate >= 0.01, law.initial_gate, "A shut turbine has no load.", "Give a wider opening.")
    if closes:
        sheet.require(given(law.time), law.time, "A closure needs its closing time.", "Fill it in, or choose runaway.")
    else:
        sheet.warn(given(law.time), "In a runaway the gates stay open, so the closing law is not used.")
    way, limits = waterway(sheet, units.flow), _plant.limits(sheet)
    tube = _draft_tube.ask(sheet, units, way)
    duration, reaches = _grid(sheet)
    sudden = closes and sheet.holds(law.time <= 0)
    opening_time = _opening.ask(sheet, units, closes=closes and not sudden)
    asked = (_studies.ask(sheet, units), _estimates.readings(sheet)) if closes and not sudden else None

    constants = _estimates.constants(sheet, units, way, tube.momentum if tube else None)
    _compare_with_other_sheets(sheet, units, way, constants.inertia)
    if sudden:
        _estimates.joukowsky(sheet, constants)
        sheet.note("The gates shut at once, so the other estimates and the further runs do not apply.")
    estimates = _estimates.estimates(sheet, units, constants, asked[1], limits) if asked else None
    column = _draft_tube.column(sheet, tube, way.count * units.flow, way.g) if tube else None
    plant = _plant.plant(sheet, units, way, column, reaches, runaway=not closes)
    try:
        part_load = asked is not None and asked[0].part_load
        swept = asked is not None and asked[0].span is not None
        run, found, verdicts = _simulate(sheet, units, way, limits, plant, duration, governs=not part_load, swept=swept)
        highest, lowest, runs = found.pressure_max, found.pressure_min, [run]
        from_rated = _studies.full_load(sheet, limits, plant)
        if asked and estimates:
            studies = asked[0]
            needed = _studies.inertia_needed(sheet, constants.inertia, limits, plant) if studies.inertia else None
            _simulation.compare(sheet, units, constants, estimates, found, needed)
            if part_load:
                highest, lowest, more = _studies.part_load(sheet, units, limits, plant, verdicts)
                runs += more
            else:
                sheet.note("Part loads are left out, though their rejection can give a higher head.", main=True)
            _studies.sweep(sheet, units, way, limits, plant, studies)
        if tube:
            rise = sheet["allievi_rise"] if estimates else None
            verdicts.vacuum.append(
                _draft_tube.judge(sheet, tube, units, way.g, max(each.vacuum for each in runs), rise)
            )
        opening = _opening.take_up_load(sheet, limits, plant, opening_time)
        envelope = _knees.envelope(plant, [*runs, *from_rated], opening)
        verdicts.ratings.extend(_knees.tabulate(sheet, units, way, limits, plant, envelope, opening))
        route = sheet.model_of(way.line) if way.line else None
        _knees.draw(sheet, limits, plant, envelope, route)
        # A sudden closure has no further runs, but a slower one that is advised must hold from part load.
        _cures.advise(
            sheet, units, limits, plant, verdicts, pressures=(highest, lowest), speed=found.speed,
            part_load=part_load or sudden,
        )  # fmt: skip
        _adopt(sheet, units, way, constants.inertia, verdicts, (highest, lowest), closes=closes)
        if route:
            covers_closure = part_load or sudden if closes else _has_closure_elsewhere(sheet, route.tab)
            is_valid = sheet.holds(lowest > limits.vapour_head) and not any_fails(sheet, "grid")
            agrees = all(each.key != "same_plant" for each in sheet.calculation.unmade)
            _knees.hand_over(sheet, route, plant, envelope, is_whole=covers_closure and is_valid and agrees)
    except TransientError as error:
        at = units.head if error.subject == "turbines" else reaches
        sheet.refuse(at, error.problem, Message("Check the rated point, the levels, the pipe and their units."))
    except SolverUnavailable as error:
        sheet.refuse(None, *unavailable(error))
    except NetworkError:
        fault = Message("The plant has no steady state.")
        sheet.refuse(units.head, fault, Message("Check the rated point, the levels, the pipe and their units."))


def _has_closure_elsewhere(sheet: Sheet, route_tab: str) -> bool:
    """The pipeline leaves its surge to a load rejection, and a runaway alone does not cover that."""
    others = (sheet.project.sheet(tab) for tab in sheet.tabs_naming(route_tab, "load-rejection", "penstock"))
    entries = (typed.rows.get("manoeuvre") for typed in others if typed)
    if any(row is None or row.entry.is_empty or text_of(row.entry.value).casefold() == "closure" for row in entries):
        return True
    reason = Message("The gates stay open here. Add a sheet for their closure on this penstock.")
    sheet.not_checked("closure", "Pressure on a closure of the gates", reason=reason)
    return False


def _has_makers_runaway(sizing: Calculation) -> Expr:
    return as_expr(not sizing["runaway_speed_ratio"].defaulted)


def _one_is_pelton(units: turbines.Units, sizing: Calculation) -> Expr:
    """The other types are simulated alike."""
    return units.is_pelton | sizing["turbine_type"].equals("pelton")


def _compare_with_other_sheets(sheet: Sheet, units: turbines.Units, way: Waterway, inertia: Variable) -> None:
    duty = {"rated_head": units.head, "rated_flow": units.flow}
    setting, count = sheet["suction_head"], way.count
    machine = {
        "rated_speed": Fact(units.speed, "higher"),
        "rated_power": Fact(units.power, "lower"),
        "moment_of_inertia": Fact(inertia, "higher", when=lambda sizing: given(sizing["inertia"])),
        "unit_count": Fact(count, "lower", one_sided=True),
        "suction_head": Fact(setting, "lower", quantity(1, "cm"), lambda _: given(setting), one_sided=True),
        "altitude": Fact(
            sheet["altitude"], "lower", quantity(50, "m"), lambda _: given(sheet["draft_tube_length"]), one_sided=True
        ),
        "runaway_speed_ratio": Fact(units.runaway_speed, "lower", when=_has_makers_runaway, one_sided=True),
        "turbine_type": Fact(units.type, "different", when=lambda sizing: _one_is_pelton(units, sizing)),
    }
    _twice.compare(sheet, "turbine-sizing", duty, machine)
    _twice.wave_speed(sheet, way.wave_speed, {"length": way.length, "diameter": way.diameter})


def _adopt(
    sheet: Sheet,
    units: turbines.Units,
    way: Waterway,
    inertia: Variable,
    verdicts: _cures.Verdicts,
    pressures: tuple[Variable, Variable],
    *,
    closes: bool,
) -> None:
    if closes:
        text = Message("A closing time of {time}, and a moment of inertia of {inertia} for each unit")
    else:
        text = Message("A moment of inertia of {inertia} for each unit, which runs away to {speed}")
    time: dict[str, Any] = {"time": units.law.time} if closes else {}
    sheet.adopt(
        "Unit on a rejection of load", text.text, governing=(verdicts.speed,), inertia=inertia,
        speed=sheet["speed_max"], **time,
    )  # fmt: skip
    if opens := checks_named(sheet, "opening_pressure"):
        text = Message("An opening time of at least {time}")
        sheet.adopt("Gates on taking up load", text.text, time=sheet["opening_time"], governing=opens)
    # The last check of each list covers part loads too.
    governing = (*verdicts.ratings, *reversed(verdicts.highest), *reversed(verdicts.lowest))
    if way.line:
        text, bore = Message("The pipes of the route, for pressure heads from {lowest} to {highest}"), dict[str, Any]()
    else:
        text, bore = (
            Message("A bore of {diameter}, for pressure heads from {lowest} to {highest}"),
            {"diameter": way.diameter},
        )
    sheet.adopt("Penstock", text.text, governing=governing, highest=pressures[0], lowest=pressures[1], **bore)
    if verdicts.vacuum:
        sheet.adopt("Draft tube", "A length of {length}", length=sheet["draft_tube_length"], governing=verdicts.vacuum)


def _grid(sheet: Sheet) -> tuple[Variable, Variable]:
    sheet.section("Simulation settings")
    duration = sheet.input(
        "duration", "t_end", "Time to simulate", "s", optional=True, above=0, at_most=7200,
        help="The run lasts at least six return times beyond the closure, or until a runaway has settled.",
    )  # fmt: skip
    reaches = sheet.input(
        "reaches", "n", "Reaches of the penstock", optional=True, at_least=1, at_most=1000, whole=True,
        help="If empty, about 80 reaches are used, or fewer in a pipe so short that it is nearly rigid.",
    )  # fmt: skip
    return duration, reaches


def _simulate(
    sheet: Sheet,
    units: turbines.Units,
    way: Waterway,
    limits: _plant.Limits,
    plant: _plant.Plant,
    duration: Variable,
    *,
    governs: bool,
    swept: bool,
) -> tuple[_plant.Outcome, _simulation.Extremes, _cures.Verdicts]:
    _simulation.characteristic(sheet, units, plant)
    sheet.section("Simulation")
    typed = sheet.read(duration) if sheet.holds(given(duration)) else None
    run = plant.reject(least_duration=typed or 0)
    end = float(run.history("head").times[-1])
    if typed and typed < 0.99 * end:
        sheet.note("The run goes on beyond the time to simulate, until head and speed have passed their extremes.")
    found = _simulation.extremes(sheet, units, way, run, governs=governs)
    if not plant.stroke.corners:
        _simulation.runaway(sheet, units, way, run, typed or end)
    _simulation.charts(sheet, units, way, limits, run, main=not swept)
    _simulation.check_grid(sheet, plant, run)
    return run, found, _simulation.judge(sheet, limits, found, run)
