"""The unbalanced force of the water on each straight run between two bends."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from calcbook.core import Rows, Variable, given, largest, maximum, minimum, upstream_has, where
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods._records import records
from calcbook.methods.supply.pipeline.route import lines_of
from calcbook.methods.surge.transient._adopted import Pressures
from calcbook.methods.surge.transient._coverage import tripped_pumps
from calcbook.methods.surge.transient._devices.run_places import between_bends, typed_run
from calcbook.methods.surge.transient._devices.table import Context, DeviceTable
from calcbook.methods.surge.transient._estimates import note_if_unsafe
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.ties import first_highest, lowest_first
from calcbook.solvers.transient import Stretch, Transient

_MOST_CHARTS = 4


class StraightRuns(DeviceTable):
    field = "straight_runs"
    body_columns = (("forces", ("length", "force_estimate", "force_checked", "design_force", "max_force")),)

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._settings, self.devices = sheet, settings, ()
        self.on_segments: dict[tuple[str, int], float] = {}
        """Of a pipeline, once it is reported: the maximum design force on each segment."""
        rows = self.rows = sheet.table("straight_runs", "Straight runs between bends, for their forces", least_rows=0)
        rows.ids("id", "Straight run")
        rows.text(
            "pipe", "Pipe", optional=True,
            help="One pipe, or several pipes in a row with ; between them. On a pipeline, leave this cell empty, and "
            "give chainages.",
        )  # fmt: skip
        rows.input(
            "start",
            "x_1",
            "Start",
            "m",
            optional=True,
            help="Measured along the pipes of the run. If empty, the run begins at the start of these pipes.",
        )
        rows.input(
            "end",
            "x_2",
            "End",
            "m",
            optional=True,
            help="Measured along the pipes of the run. If empty, the run ends at the end of these pipes.",
        )
        rows.mark_needed("pipe", when=~upstream_has("profile"))
        rows.input("max_force", "F_adm", "Force that its supports hold", "kN", optional=True, above=0)
        self.typed, is_route = records(sheet, rows), settings.source.kind.name == "pipeline"
        line = sheet.model_of(settings.source) if is_route else None
        self._runs = {row["id"]: typed_run(row, settings.solved, line) for row in self.typed}
        if is_route:
            self._add_runs_of_route()

    def _add_runs_of_route(self) -> None:
        sheet, settings = self._sheet, self._settings
        wanted = sheet.choice(
            "route_forces", "Forces between all the bends of the route", ("yes", "no"), default="no",
            help="Only for a pipeline of welded or flanged pipe on supports. The bends are taken from its profile.",
        )  # fmt: skip
        if sheet.read_text(wanted) == "no":
            return
        least = sheet.input(
            "least_bend", "α_b", "Minimum deflection that ends a run", "°", default=5, above=0, below=90
        )
        for line in lines_of(sheet, settings.source, whole=True):
            for name, run in between_bends(settings.solved, sheet.model_of(line), sheet.read(least)):
                self._runs.setdefault(name, run)
        sheet.note("The profile shows no bends in plan. Type a run that ends at such a bend, to have its own force.")

    def installed(self, case: Transient) -> Transient:
        return replace(case, straight_runs=self._runs)

    def report(self, runs: Runs, layout: Layout) -> None:
        sheet, histories = self._sheet, runs.result.histories
        names = [name for name in self._runs if ("straight_run", name, "force") in histories]
        if not names:
            return
        sheet.section("Unbalanced forces")
        sheet.note(
            "The unbalanced force on a straight run is the momentum that its water loses in a second, found at every "
            "step. It acts along welded or flanged pipe, in either direction. With loose joints each bend takes its "
            "own full thrust instead.", main=True,
        )  # fmt: skip
        factor = sheet.input(
            "dynamic_factor", "k_d", "Dynamic load factor", default=2, at_least=1, usual=(1, 3),
            help="2 is the usual figure for a sudden load (from memory). Use a lower figure only if an analysis of "
            "the supports justifies it.",
        )  # fmt: skip
        rows = sheet.result_table("forces", "Unbalanced forces", len(names))
        rows.named_by(rows.solved("id", "", "Straight run", names))
        rows.solved("length", "l", "Length", [sum(map(_length, self._runs[name])) for name in names], "m")
        checked = self._simulated(rows, names, runs)
        design = rows.step("design_force", "F_d", "Design force", factor * checked, "kN")
        sheet.step(
            "design_force", "F_d,max", "Maximum design force on a straight run", largest(design), "kN", headline=True
        )
        self._check(rows, names, design, runs)
        self._estimate(rows, names, runs, layout)
        forces = sheet.read_column(design)
        worst_first = lowest_first(-forces).tolist()
        rows.table.worked_row = worst_first[0]
        for name in (names[row] for row in worst_first[:_MOST_CHARTS]):
            title = Message("Unbalanced force on the straight run {name}", name=name)
            draw_history(sheet, title, ("Force along the run", "kN", histories["straight_run", name, "force"]))
        for name, force in zip(names, forces.tolist(), strict=True):
            for at in filter(None, (self._settings.solved.segments.get(each.pipe) for each in self._runs[name])):
                self.on_segments[at] = max(force, self.on_segments.get(at, 0.0))

    def _simulated(self, rows: Rows, names: list[str], runs: Runs) -> Variable:
        nominal = [runs.result.histories["straight_run", name, "force"] for name in names]
        rows.solved("force", "F", "Maximum force", [max(each.highest, -each.lowest) for each in nominal], "kN")
        times = [float(each.times[first_highest(np.abs(each.values))]) for each in nominal]
        rows.solved("time", "t_F", "Time of that force", times, "s")
        worst = [max(runs.highest("straight_run", n, "force"), -runs.lowest("straight_run", n, "force")) for n in names]
        resolved = rows.solved("force_resolved", "F_r", "Maximum force in any simulation", worst, "kN")
        fronts = [runs.highest("straight_run", name, "front_force") for name in names]
        front = rows.solved("front_force", "F_f", "Full force ρ a ΔQ of a front within a time step", fronts, "kN")
        rows.note(
            "A front passes {rows} within a time step or two, so the grid cannot tell how steep it is. Its full force "
            "is taken, even if the run is very short.", when=front > 1.01 * resolved, main=True,
        )  # fmt: skip
        return rows.step("force_checked", "F_c", "Force that is checked", maximum(resolved, front), "kN")

    def _check(self, rows: Rows, names: list[str], design: Variable, runs: Runs) -> None:
        typed = {row["id"]: row.row for row in self.typed if row["max_force"]}
        if not typed:
            return
        limit = rows.at(self.rows["max_force"], [typed.get(name, -1) for name in names], "j")
        has_limit = rows.solved("has_limit", "", "Limit", [float(name in typed) for name in names], hidden=True)
        limit = rows.step("max_force", "F_adm", "Force that its supports hold", limit, "kN", when=has_limit.equals(1))
        check = rows.check(
            "run_force", "Force within what the supports hold", design <= limit, when=given(limit), on_request=True,
            finished=runs.finished_flag,
        )  # fmt: skip
        rows.advise(check, "Anchor the run {run} for {force}, or make the event slower.", run=rows["id"], force=design)

    def _estimate(self, rows: Rows, names: list[str], runs: Runs, layout: Layout) -> None:
        """The whole flow stops in the time of the quickest event, and no reflection meets that front."""
        case, result, links = runs.nominal.variant.case, runs.result, layout.network.links
        pipes = [self._runs[name][first_highest([*map(_length, self._runs[name])])].pipe for name in names]
        flow = rows.solved("flow", "Q_0", "Steady flow", [abs(layout.steady.flows[pipe]) for pipe in pipes], "l/s")
        speeds = [getattr(links[pipe], "wave_speed", None) for pipe in pipes]
        speed = rows.solved("wave_speed", "a", "Wave speed", speeds, "m/s")
        times = [law.quickest for law in case.schedules]
        times += [result.rated_points[pump].run_down_time for pump in tripped_pumps(case, result)]
        quickest = min(times, default=math.inf)
        time = self._sheet.solved(
            "front_time", "t_f", "Time of the quickest event", quickest if quickest < math.inf else None, "s"
        )
        share = where(time > 0, minimum(1, rows["length"] / (speed * time)), 1)
        estimate = rows.step(
            "force_estimate", "F_e", "Estimate: force of a front that stops the flow",
            self._settings.density * speed * flow * share, "kN", when=given(time) & given(speed),
        )  # fmt: skip
        note_if_unsafe(rows, estimate, rows["force_checked"])

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        if table := sheet.calculation.tables.get("forces"):
            sheet.adopt(
                "Supports of straight runs", "Axial forces of up to {force}, on the run {run}",
                governing=(*checks_named(sheet, "run_force"), sheet["design_force"]), force=sheet["design_force"],
                run=table.row_name(table.worked_row or 0),
            )  # fmt: skip


def _length(stretch: Stretch) -> float:
    return abs(stretch.end - stretch.start)
