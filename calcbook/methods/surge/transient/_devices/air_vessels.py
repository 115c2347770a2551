"""Air vessels, plain or with a bladder."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import Check, Expr, Variable, given, largest, minimum, quantity, where
from calcbook.messages import Message
from calcbook.methods import _protection
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.storage import ask_throttle, small_swing, warn_of_emptying
from calcbook.methods.surge.transient._devices.table import AtNodes, Context, devices_at_nodes
from calcbook.methods.surge.transient._estimates import line_columns, note_if_unsafe
from calcbook.methods.surge.transient._figures import draw_history, limit_at, rounded
from calcbook.methods.surge.transient._layout import Layout, device_names
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import AirVessel, Series

_EMPTY = 0.9999  # of the shell; a bladder never passes the whole of it
_MOST_SQUEEZED = 0.25  # of the shell
_SAME_PRECHARGE = 0.03  # lets 1 bar pass for 10 m
_LIKE_BAR = 0.12  # of the steady pressure head; a precharge in bar that is taken for metres comes to less
_CHARGE = ("air_volume", "precharge_pressure", "precharge", "air_volume_initial")


class AirVessels(AtNodes):
    field = "air_vessels"
    fitting = "air-vessel"
    body_columns = (("air_vessels", (*_CHARGE, "air_volume_min", "air_volume_checked", "volume_needed", "volume")),)

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._settings = sheet, settings
        rows = self.rows = sheet.table("air_vessels", "Air vessels", least_rows=0)
        elevation = devices_at_nodes(sheet, settings, rows)
        air = rows.input(
            "air_volume", "V_0", "Volume of air in steady flow", "m3", optional=True, above=0,
            help="Leave this cell empty for a bladder vessel.",
        )  # fmt: skip
        precharge = self._ask_precharge()
        rows.input("exponent", "n", "Polytropic exponent", default=1.2, at_least=1, at_most=1.67, usual=(1, 1.4))
        level = rows.input(
            "water_level", "z_w", "Water level in steady flow", "m", default=elevation, help="Above the datum."
        )
        rows.warn(
            abs(level - elevation) > quantity(10, "m"), "The water level of the vessel at {rows} is far from the pipe. "
            "It is a level above the datum, not a depth.",
        )  # fmt: skip
        ask_throttle(rows)
        rows.input(
            "area", "A_s", "Water surface", "m2", optional=True, above=0, help="If empty, the level does not change."
        )
        shell = rows.input("volume", "V_t", "Volume of the shell", "m3", optional=True, above=0)
        rows.require(
            given(air) | given(precharge), air, "The vessel at {rows} has no air.",
            "Fill in its volume of air. For a bladder vessel, fill in the precharge and the volume of the shell.",
        )  # fmt: skip
        rows.require(
            ~given(air) | ~given(precharge), air, "The vessel at {rows} has both a volume of air and a precharge.",
            "Empty one of the two cells. In a bladder vessel the volume of air follows from the precharge.",
        )  # fmt: skip
        rows.require(
            ~given(precharge) | given(shell), shell, "The bladder vessel at {rows} has no shell.",
            "Fill in the volume of its shell.",
        )  # fmt: skip
        self.typed = records(sheet, rows)
        self.devices = tuple(map(_vessel, device_names(self.typed), self.typed))
        self._has_bladders = any(vessel.precharge is not None for vessel in self.devices)

    def _ask_precharge(self) -> Variable:
        rows, weight = self.rows, self._settings.density * self._settings.gravity
        pressure = rows.input(
            "precharge_pressure", "p_p", "Precharge as a pressure", "bar(g)", optional=True, at_least=0,
            help="The pressure that the gauge on the vessel shows. Fill in this or the precharge in metres.",
        )  # fmt: skip
        head = rows.input(
            "precharge", "h_p", "Precharge", "m", default=pressure / weight, optional=True, at_least=0,
            help="The gauge head of the gas with no water in the vessel. A value here makes the vessel a bladder "
            "vessel, which needs the volume of its shell.",
        )  # fmt: skip
        rows.require(
            where(given(pressure), abs(weight * head - pressure) <= _SAME_PRECHARGE * pressure, True), head,
            "The vessel at {rows} has two different precharges, as a head and as a pressure.", "Empty one of the two "
            "cells.",
        )  # fmt: skip
        return head

    def report(self, runs: Runs, layout: Layout) -> None:
        sheet, rows = self._sheet, self.rows
        if not self.devices:
            return
        volumes, heads = (
            [runs.result.histories["air_vessel", d.id, key] for d in self.devices] for key in ("air_volume", "air_head")
        )
        most = rows.solved("air_volume_max", "V_max", "Maximum air volume", [each.highest for each in volumes], "m3")
        rows.solved("air_volume_min", "V_min", "Minimum air volume", [each.lowest for each in volumes], "m3")
        first = rows.solved("air_head", "H_a", "Absolute head of the air at the start", [h.initial for h in heads], "m")
        sheet.step("air_volume_max", "V_max", "Maximum air volume in a vessel", largest(most), "m3", compared=True)
        air = self._filled(first) if self._has_bladders else rows["air_volume"]
        holds = self._check_shell(runs)
        if self._has_bladders:
            self._check_bladders(runs, holds)
        line = line_columns(rows, [layout.line_from(vessel.node) for vessel in self.devices])
        storage = _protection.vessel_storage(air, first, rows["exponent"])
        swing = small_swing(rows, line, storage, self._settings.gravity, given(line[0]))
        estimate = rows.step(
            "air_volume_estimate", "V_e", "Estimate: maximum air volume, for a small swing", air + storage * swing,
            "m3", when=given(swing),
        )  # fmt: skip
        note_if_unsafe(rows, estimate, most)
        for vessel, row, volume, head in zip(self.devices, self.typed, volumes, heads, strict=True):
            if vessel.precharge is None and row["volume"] is not None and volume.highest > row["volume"]:
                warn_of_emptying(sheet, vessel.id, volume.times[np.argmax(volume.values > row["volume"])])
            title = Message("Air vessel at {node}", node=vessel.id)
            limits = limit_at(Message("Volume of the shell"), row["volume"])
            draw_history(sheet, title, ("Air volume", "m3", volume), ("Absolute head of the air", "m", head), limits)

    def _filled(self, air_head: Variable) -> Expr:
        """The air at the start. The gas has long since cooled, so Boyle's law holds."""
        rows, settings = self.rows, self._settings
        precharge, is_bladder = rows["precharge"], given(rows["precharge"])
        pressure = settings.density * settings.gravity * precharge
        rows.step("gauge_pressure", "p_g", "Precharge on the gauge", pressure, "bar(g)", when=is_bladder)
        gas = rows["volume"] * minimum((precharge + settings.atmospheric_head) / air_head, 1)
        gas = rows.step(
            "air_volume_initial", "V_g", "Volume of gas at the start", gas, "m3", when=is_bladder, method="Boyle"
        )
        self._sheet.note(
            "A bladder vessel fills slowly, so its gas starts from Boyle's law, at the steady pressure of each run. "
            "The transient is polytropic from there. The precharge is given for the temperature in service.", main=True,
        )  # fmt: skip
        return where(is_bladder, gas, rows["air_volume"])

    def _check_shell(self, runs: Runs) -> Check:
        sheet, rows, shell = self._sheet, self.rows, self.rows["volume"]
        greatest = [runs.highest("air_vessel", vessel.id, "air_volume") for vessel in self.devices]
        worst = rows.solved("air_volume_checked", "V_c", "Maximum air volume in any run", greatest, "m3")
        reserve = sheet.input(
            "volume_reserve", "r_V", "Reserve of volume", "%", default=25, at_least=0, usual=(0, 100),
            help="The reserve is added to the maximum air volume of a vessel. The default is an assumption.",
        )  # fmt: skip
        about, is_plain = "Shell needed, with the reserve", ~given(rows["precharge"])
        needed = rows.step("volume_needed", "V_req", about, (1 + reserve) * worst, "m3")
        sheet.step("volume_needed", "V_req", about, largest(needed), "m3", headline=True, to_buy=True)
        room = where(is_plain, shell, _EMPTY * shell) if self._has_bladders else shell
        holds = rows.check(
            "vessel_volume", "The vessel does not empty", worst <= room, needs=(shell,), finished=runs.finished_flag
        )
        rows.advise(
            holds, "The air expands to {air}. With the reserve, choose a shell of {shell}.", when=is_plain, air=worst,
            shell=needed,
        )  # fmt: skip
        rows.warn(
            is_plain & given(shell) & (worst <= shell) & (shell < needed),
            "The vessel at {rows} does not empty, but lacks its reserve. With the reserve, its shell must be {shell}.",
            shell=needed,
        )  # fmt: skip
        return holds

    def _check_bladders(self, runs: Runs, holds: Check) -> None:
        rows, shell, precharge = self.rows, self.rows["volume"], self.rows["precharge"]
        is_bladder = given(precharge)
        heads = [min(trial.result.nodes[each.node].initial for trial in runs.checked) for each in self.devices]
        head = rows.solved("steady_head", "H_0", "Minimum head at the start of any run", heads, "m")
        steady = rows.step(
            "steady_pressure",
            "h_0",
            "Its pressure head in the vessel",
            head - rows["water_level"],
            "m",
            when=is_bladder,
        )
        fills = rows.check(
            "vessel_precharge", "The bladder vessel contains water at the start", precharge < steady, when=is_bladder
        )
        rows.advise(fills, "Choose a precharge well below the steady pressure head of {head}.", head=steady)
        rows.warn(
            where(is_bladder, ~given(rows["precharge_pressure"]) & (precharge < _LIKE_BAR * steady), False),
            "The precharge at {rows} is only {head} of water, which is {pressure}. If the figure is meant in bar, type "
            "it under “Precharge as a pressure”: a higher precharge can empty the vessel.",
            head=precharge, pressure=rows["gauge_pressure"],
        )  # fmt: skip
        left = rows.step(
            "water_left", "w", "Minimum share of water in the shell", 1 - rows["air_volume_checked"] / shell, "%",
            when=is_bladder,
        )  # fmt: skip
        keeps = rows.check(
            "vessel_reserve", "The bladder vessel keeps its reserve of water", rows["volume_needed"] <= shell,
            when=is_bladder, finished=runs.finished_flag,
        )  # fmt: skip
        for check in (holds, keeps):
            rows.advise(
                check, "Water falls to {left} of the shell. Choose a larger shell or a lower precharge. A sizing of "
                "the shell can find both.", left=left,
            )  # fmt: skip
        least = [runs.lowest("air_vessel", vessel.id, "air_volume") for vessel in self.devices]
        least_air = rows.solved("air_volume_least", "V_l", "Minimum air volume in any run", least, "m3", hidden=True)
        rows.warn(
            is_bladder & (least_air < _MOST_SQUEEZED * shell),
            "The bladder at {rows} is squeezed to less than a quarter of its shell, which is a usual limit (from "
            "memory, not confirmed). Ask the maker, or raise the precharge.",
        )
        times = [
            _time_of_emptying(each, runs.result.histories["air_vessel", each.id, "air_volume"]) for each in self.devices
        ]
        rows.solved("empty_time", "t_e", "The bladder first fills the shell at", times, "s")
        for vessel, time in zip(self.devices, times, strict=True):
            if time:
                self._sheet.warn(
                    None, "The bladder vessel at {node} is empty at {time} s. Its outlet then shuts, which sends a "
                    "new downsurge.", node=vessel.id, time=rounded(time),
                )  # fmt: skip

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        # A shell is stated for the air only if that much air protects the pipes.
        holds = checks_named(sheet, "vessel_precharge", "vessel_reserve", "vessel_volume")
        protects = all(check.passed and check.is_finished for check in pressures.vacuum)
        keys = ("air_volume", "precharge", "gauge_pressure", "volume", "volume_needed")
        for names, sizes in alike(self.rows.table, *keys):
            if "precharge" in sizes:
                sizes["precharge_pressure"] = sizes.pop("gauge_pressure")
                text = Message(
                    "At {names}: a bladder vessel of {volume}, with a precharge of {precharge_pressure} ({precharge})"
                )
            elif "volume" in sizes:
                text = Message("At {names}: a shell of {volume}, with {air_volume} of air in steady flow")
            elif protects:
                text = Message(
                    "At {names}: a shell of at least {volume_needed}, with {air_volume} of air in steady flow"
                )
            else:
                text = Message("At {names}: {air_volume} of air in steady flow")
            sheet.adopt("Air vessel", text.text, governing=(*pressures.vacuum, *holds), names=names, **sizes)


def _vessel(name: str, row: Record) -> AirVessel:
    return AirVessel(
        name, row["node"], row["air_volume"] or row["volume"], row["water_level"], row["exponent"],
        row["area"] or math.inf, row["inflow_resistance"], row["outflow_resistance"], row["precharge"],
    )  # fmt: skip


def _time_of_emptying(vessel: AirVessel, volume: Series) -> float | None:
    """When a bladder comes to rest against its shell, within the history's interval."""
    if vessel.precharge is None or volume.highest <= _EMPTY * vessel.air_volume:
        return None
    return float(volume.times[np.argmax(volume.values >= volume.highest * (1 - 1e-9))])
