"""Turbines for the method of characteristics, asked for in one way: one on a sheet, or several in a table."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from calcbook.core import Expr, Rows, Sheet, Variable, quantity, where
from calcbook.messages import Message
from calcbook.methods import _turbine_characteristics as characteristics
from calcbook.methods import _turbine_closing as closing
from calcbook.methods import _turbine_unit as unit
from calcbook.methods._turbine_closing import numbers, texts
from calcbook.solvers.transient import HillChart, Schedule, Turbine


@dataclass(frozen=True)
class Units:
    type: Variable
    head: Variable
    flow: Variable
    speed: Variable
    power: Variable
    inertia: Expr
    specific_speed: Expr
    runaway_flow: Variable
    runaway_speed: Variable
    model: Variable
    law: closing.ClosingLaw
    tables: characteristics.Tables | None
    _inertia_figure: tuple[Variable, Variable]
    _chart_scales: tuple[Variable, Variable]
    _chart_name: Variable | None

    @property
    def is_pelton(self) -> Expr:
        return self.type.equals("pelton")

    def built(self, sheet: Sheet) -> list[Turbine]:
        """The solver's units, which trip at time zero. `placed` puts them into a network."""
        if self.tables is None:
            return []
        columns = (self.head, self.flow, self.speed, self.power, *self._chart_scales)
        rated = [characteristics.Rated(*row) for row in zip(*(numbers(sheet, each) for each in columns), strict=True)]
        charts = self._charts(sheet, self.tables, rated)
        figures, conventions = numbers(sheet, self._inertia_figure[0]), texts(sheet, self._inertia_figure[1])
        starts, deflectors = numbers(sheet, self.law.initial_gate), numbers(sheet, self.law.deflector_time)
        found = []
        for i, stroke in enumerate(self.law.strokes(sheet)):
            inertia = figures[i] / 4 if conventions[i] == "GD2" else figures[i]
            turbine = Turbine("", "", "", *rated[i][:4], inertia, charts[i], stroke.from_gate(starts[i]))
            if not math.isnan(deflectors[i]):
                cut = Schedule(((stroke.dead_time, 1.0), (stroke.dead_time + deflectors[i], 0.0)))
                turbine = replace(turbine, deflector=cut)
            found.append(turbine)
        return found

    def _charts(
        self, sheet: Sheet, tables: characteristics.Tables, rated: list[characteristics.Rated]
    ) -> list[HillChart]:
        names = [None] if self._chart_name is None else self._chart_names(sheet, tables, self._chart_name)
        models, flows = texts(sheet, self.model), numbers(sheet, self.runaway_flow)
        speeds, charts = numbers(sheet, self.runaway_speed), []
        for i, name in enumerate(names):
            factors = tables.gate_factors(sheet, name)
            chart = tables.hill_chart(sheet, name, rated[i], (self._chart_scales[1], i))
            if chart and factors:
                sheet.warn(None, "The flow factors of the gate are not used where there is a hill chart.")
            sheet.stop_if_refused()
            charts.append(chart or characteristics.from_runaway(models[i], flows[i], speeds[i], factors))
        return charts

    def _chart_names(self, sheet: Sheet, tables: characteristics.Tables, column: Variable) -> list[str]:
        names, listed = sheet.read_texts(column), set()
        for rows in (tables.points, tables.factors):
            for row, name in enumerate(sheet.read_texts(rows["chart"])):
                if name not in names and name not in listed:
                    fault = Message("No turbine uses the chart “{name}”.", name=name)
                    sheet.refuse(
                        rows["chart"],
                        fault,
                        Message("Type the name of this chart in the column chart of the turbines."),
                        row=row,
                    )
                listed.add(name)
        for row, name in enumerate(names):
            if name and name not in listed:
                fault = Message("The chart “{name}” has no rows.", name=name)
                sheet.refuse(column, fault, Message("Add them to the table hill_chart or gate_factors."), row=row)
        return names


def placed(turbine: Turbine, name: str, start: str, end: str, trip_time: float | None) -> Turbine:
    """Between two nodes. It closes after its trip; without one it stays on the grid, and its gate where it is."""

    def delayed(schedule: Schedule) -> Schedule:
        if trip_time is None:
            return Schedule(((0.0, schedule.initial),))
        return Schedule(tuple((time + trip_time, setting) for time, setting in schedule.points))

    gate, deflector = delayed(turbine.gate), delayed(turbine.deflector)
    return replace(turbine, id=name, start=start, end=end, trip_time=trip_time, gate=gate, deflector=deflector)


def ask(sheet: Sheet, rows: Rows | None = None) -> Units:
    """One unit on the sheet, or a unit in each of the `rows`."""
    scope = sheet if rows is None else rows

    def section(title: str) -> None:
        if rows is None:
            sheet.section(title)

    section("Generating unit")
    kind = scope.choice(
        "turbine_type", "Type of turbine", ("francis", "pelton", "deriaz", "kaplan", "bulb"), default="francis",
        help="A Pelton unit is a needle valve with a deflector. The blades of the last three types are taken as fixed.",
    )  # fmt: skip
    head, flow = unit.rated_head(scope), unit.rated_flow(scope)
    speed = scope.input("rated_speed", "N_0", "Rated speed", "rpm", above=0, usual=(40, 3600))
    power = scope.input("rated_power", "P_0", "Rated shaft power", "kW", above=0)
    water = quantity(characteristics.UNIT_WEIGHT, "N/m3") * flow * head
    scope.require(
        (power <= water) & (power >= 0.3 * water), power,
        "With the rated head and flow, this power means an efficiency over 100 % or under 30 %.",
        "Check all three values, and their units.",
    )  # fmt: skip
    _warn_of_efficiency(scope, power, water)
    figure = scope.input("inertia", "J", "Inertia of all rotating parts", "kg·m2", above=0)
    convention = unit.inertia_convention(scope, default="I")

    section("Characteristic")
    pelton, specific = kind.equals("pelton"), unit.specific_speed(speed, power, head)
    runaway_flow, runaway_speed = _runaway(scope, pelton, specific)
    model = scope.choice(
        "model",
        "Turbine model, used if there is no hill chart",
        characteristics.MODELS,
        default="dynamic-orifice",
        variants=True,
        help="The first two models are interpretations of Ramos and Almeida. All four models are synthetic: they are "
        "built from the runaway point.",
    )
    name = None if rows is None else rows.text("chart", "Name of its chart", optional=True)
    gate = scope.input("rated_gate", "a_0", "Gate of the rated point in the hill chart", default=1, above=0)
    diameter = scope.input("runner_diameter", "D_r", "Runner diameter of the hill chart", "m", optional=True, above=0)
    tables = characteristics.ask(sheet, named=rows is not None) if rows is None or len(rows) else None

    section("Closing law")
    return Units(
        kind, head, flow, speed, power, unit.true_inertia(figure, convention), specific, runaway_flow, runaway_speed,
        model, closing.ask(scope, pelton), tables, (figure, convention), (gate, diameter), name,
    )  # fmt: skip


def _warn_of_efficiency(scope: Sheet | Rows, power: Variable, water_power: Expr) -> None:
    efficiency = scope.step("rated_efficiency", "η_0", "Efficiency at the rated point", power / water_power, "%")
    unlikely = (efficiency < 0.7) | (efficiency > 0.965)
    if isinstance(scope, Sheet):
        scope.warn(
            unlikely, "The rated power means an efficiency of {efficiency}, where 70 to 96.5 % is usual. Too little "
            "power gives too low a speed rise. Check the rated point.", efficiency=efficiency,
        )  # fmt: skip
    else:
        scope.warn(
            unlikely, "The rated power of {rows} means an efficiency outside the usual 70 to 96.5 %. Too little power "
            "gives too low a speed rise. Check the rated point.",
        )  # fmt: skip


def _runaway(scope: Sheet | Rows, pelton: Expr, specific: Expr) -> tuple[Variable, Variable]:
    flow = scope.input(
        "runaway_flow_ratio", "α_R", "Runaway flow over rated flow", above=0, usual=(0.3, 2.8),
        default=where(pelton, 1, unit.ramos_runaway_flow(specific)),
        help="The value at the rated head. If empty, it is estimated roughly by Ramos and Almeida's line. In that "
        "case, also try the lowest and the highest likely value.",
    )  # fmt: skip
    speed = scope.input(
        "runaway_speed_ratio", "β_R", "Runaway speed over rated speed", above=1, usual=(1.3, 3.5),
        default=where(pelton, unit.PELTON_RUNAWAY, unit.ramos_runaway_speed(specific)),
        help="The value at the rated head. If empty, it is estimated by Ramos and Almeida's line; for a Pelton unit, "
        "1.8 is assumed.",
    )  # fmt: skip
    scope.require(flow < speed, flow, "At runaway the flow cannot rise as much as the speed.", "Check both ratios.")
    scope.require(
        ~pelton | flow.equals(1), flow, "The flow of a Pelton unit does not depend on its speed.",
        "Empty this cell, or type 1.",
    )  # fmt: skip
    return flow, speed
