"""Pumps that start again after a power failure."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calcbook.core import Sheet, given, maximum, quantity
from calcbook.core.expressions import Wording
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.closing import DRAWN
from calcbook.methods.surge.transient._devices.firing import WithTriggers, first_firing, insist_on_drive, running_speed
from calcbook.methods.surge.transient._devices.table import (
    Context,
)
from calcbook.methods.surge.transient._figures import draw_history, pressure_history, rounded
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._route_events import swing_after_failure
from calcbook.methods.surge.transient._runs import Runs
from calcbook.methods.surge.transient._variants import Variant, load_cases
from calcbook.solvers.transient import (
    Sensor,
    Series,
    Transient,
    TransientResult,
    Trigger,
)
from calcbook.solvers.transient.devices.triggers import part_id

LATER_RESTART = Wording("later restart")
_LATER = (0.25, 0.5, 0.75)  # of the period of the waves
_TURNS_BACK = quantity(5, "%")  # of the rated speed; with no friction in its bearings, a pump never quite stops
_SLOW_SWING = 2  # wave periods
_SWINGS = 0.1  # of the greatest flow so far
_SOME_AIR = 1e-4  # m³


class Restarts(WithTriggers):
    body_columns = (("restarts", ("delay", "ramp_time", "restarts_at", "speed_ratio", "pressure_checked")),)

    def __init__(self, context: Context) -> None:
        sheet = self._sheet = context.sheet
        self._settings = context.settings
        rows = self.rows = sheet.table("restarts", "Restarts after a power failure", least_rows=0)
        rows.ids("pump", "Pump")
        rows.input("delay", "t_d", "Time from the failure to the restart", "s", above=0)
        rows.input(
            "ramp_time", "T_r", "Time from rest to the rated speed", "s", above=0,
            help="The speed rises at this rate, from the speed that the pump then has.",
        )  # fmt: skip
        self.typed = records(sheet, rows)
        for row in self.typed:
            insist_on_drive(context, row, "pump")
        sheet.stop_if_refused()
        self.devices = tuple(
            Trigger(
                part_id(row["pump"], "restart"), Sensor("outage", row["pump"]), True, 0.0, row["pump"], "restart",
                ((0.0, running_speed(context, row["pump"])),), row["ramp_time"], row["delay"],
            )
            for row in self.typed
        )  # fmt: skip

    @property
    def cells(self) -> dict[str, Record]:
        return {each.id: row for each, row in zip(self.devices, self.typed, strict=True)}

    @property
    def nodes(self) -> list[str]:
        return [self._settings.case.network.links[each.element].end for each in self.devices]

    def further_runs(self, case: Transient, nominal: TransientResult) -> list[Variant]:
        """No timer can aim at one phase of the waves or of a vessel's swing, so the others are tried too."""
        if all(first_firing(nominal, each.id) is None for each in self.devices):
            return []
        first = load_cases(case, self._settings.solved, both_regulators=False)[0]

        def later(wait: float) -> Variant:
            triggers = (replace(t, delay=t.delay + wait) if t in self.devices else t for t in case.triggers)
            return replace(first, purpose=LATER_RESTART).changed(triggers=tuple(triggers), duration=None)

        waves, swing = nominal.grid.wave_period, swing_after_failure(nominal)
        periods = (waves, swing) if swing > _SLOW_SWING * waves else (waves,)
        return [later(share * period) for period in periods for share in _LATER]

    def report(self, runs: Runs, layout: Layout) -> None:
        if self.devices:
            self._report_rows(runs, layout)
        _check_rotation(self._sheet, runs)

    def _report_rows(self, runs: Runs, layout: Layout) -> None:
        result, rows = runs.result, self.rows
        times = [first_firing(result, each.id) for each in self.devices]
        time = rows.solved("restarts_at", "t_s", "It restarts at", times, "s")
        found = [result.histories["trigger", each.id, "setting"].final for each in self.devices]
        speeds = [None if when is None else speed for when, speed in zip(times, found, strict=True)]
        rows.solved("speed_ratio", "α_s", "Speed over rated, at the restart", speeds)
        points = [result.rated_points.get(each.element) for each in self.devices]
        halving = rows.solved(
            "run_down_time", "T_m", "Time in which the speed halves", [p and p.run_down_time for p in points], "s"
        )
        rows.step(
            "speed_estimate", "α_e", "Estimate: that speed", 1 / (1 + rows["delay"] / halving), when=given(halving)
        )
        peaks = [runs.highest("node", node, "head") - layout.network.nodes[node].elevation for node in self.nodes]
        rows.solved("pressure_checked", "p_c", "Maximum pressure head in any run", peaks, "m")
        rows.warn(~given(time), "Pump {rows} never restarts in this run.")
        if any(each.variant.purpose is LATER_RESTART for each in runs.checked):
            self._sheet.note(
                "The checks also cover restarts that come a quarter, a half and three quarters of a wave period "
                "later, and as much later in the swing of a vessel or tank.", main=True,
            )  # fmt: skip
        for restart, when, node in list(zip(self.devices, times, self.nodes, strict=True))[:DRAWN]:
            if when is not None:
                title = Message("Restart of {pump}", pump=restart.element)
                pressure = pressure_history(
                    result.histories["node", node, "head"], layout.network.nodes[node].elevation
                )
                speed = result.histories["pump", restart.element, "speed"]
                draw_history(self._sheet, title, pressure, ("Speed over rated speed", "%", speed))
        for restart, when in zip(self.devices, times, strict=True):
            warn_of_restart(self._sheet, result, restart, when)

    def adopt(self, pressures: Pressures) -> None:
        for names, sizes in alike(self.rows.table, "delay", "ramp_time"):
            self._sheet.adopt(
                "Restart", "{names}: {delay} after a power failure, with a ramp of {ramp_time} to the rated speed",
                governing=(*pressures.peak, *checks_named(self._sheet, "restart_rotation")), names=names, **sizes,
            )  # fmt: skip


def _check_rotation(sheet: Sheet, runs: Runs) -> None:
    """Of every restart in any run: of this table, of a trigger, or of a route's standard load cases."""
    typed = [each.element for each in runs.nominal.variant.case.triggers if each.action == "restart"]
    slowest: dict[str, float] = {}
    for trial in runs.checked:
        for each in trial.variant.case.triggers:
            if each.action == "restart" and first_firing(trial.result, each.id) is not None:
                speed = trial.result.histories["trigger", each.id, "setting"].final
                slowest[each.element] = min(speed, slowest.get(each.element, speed))
    pumps = list(dict.fromkeys([*typed, *(pump for pump, speed in slowest.items() if speed < 0)]))
    if not pumps:
        return
    rows = sheet.result_table("restarted", "Pumps as they restart", len(pumps))
    rows.named_by(rows.solved("id", "", "Pump", pumps))
    speeds = [slowest.get(pump) for pump in pumps]
    least = rows.solved("speed_ratio", "α_s", "Minimum speed over rated, at any restart", speeds, "%")
    back = rows.step("reverse_speed", "α_R", "Reverse speed over rated", maximum(-least, 0), "%", when=given(least))
    about = "No pump restarts while it turns backwards"
    check = rows.check("restart_rotation", about, back <= _TURNS_BACK, when=given(back), on_request=True)
    rows.advise(
        check, "Pump {pump} is turning backwards at {speed} of its rated speed when it restarts, which can break its "
        "shaft. Fit a check valve or a ratchet, or restart it well after its valve has shut.",
        pump=rows["id"], speed=back,
    )  # fmt: skip


def warn_of_restart(sheet: Sheet, result: TransientResult, restart: Trigger, time: float | None) -> None:
    if time is None:
        return
    values = {"pump": restart.element, "time": rounded(time)}
    if _has_air(result, time) or (result.vapour and result.vapour.time <= time):
        sheet.warn(
            None, "Pump {pump} restarts at {time} s, when a cavity or an air pocket may be open. The pump then drives "
            "the columns together. Restart it later.", **values,
        )  # fmt: skip
    if any(_is_swinging(flow, time) for sort in ("air_vessel", "surge_tank") for flow in _of(result, sort, "flow")):
        sheet.warn(
            None, "Pump {pump} restarts at {time} s, while a vessel or tank still swings. Another moment may be "
            "worse. Try several, or restart it later.", **values,
        )  # fmt: skip


def flow_into_air(runs: Runs) -> float:
    """The maximum flow of the pumps that restart while air is in the line, in any run; 0 if none does."""
    flows = [0.0]
    for trial in runs.checked:
        result = trial.result
        restarts = (each for each in trial.variant.case.triggers if each.action == "restart")
        times = {each.element: first_firing(result, each.id) for each in restarts}
        pumps = [pump for pump, time in times.items() if time is not None and _has_air(result, time)]
        flows.append(sum(result.histories["pump", pump, "flow"].highest for pump in pumps))
    return max(flows)


def _of(result: TransientResult, sort: str, quantity: str) -> list[Series]:
    return [history for key, history in result.histories.items() if key[::2] == (sort, quantity)]


def _has_air(result: TransientResult, time: float) -> bool:
    at_valves = any(pocket.at(time) > 0 for pocket in _of(result, "air_valve", "air_volume"))
    return at_valves or any(leg.at(time) < -_SOME_AIR for leg in _of(result, "free_outlet", "volume"))


def _is_swinging(flow: Series, time: float) -> bool:
    before = np.abs(flow.values[flow.times <= time])
    return bool(before[len(before) * 3 // 4 :].max() > max(_SWINGS * before.max(), 1e-6))
