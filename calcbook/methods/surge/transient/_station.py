"""The main of a transient against the `pump-station` sheet that describes it too."""

from __future__ import annotations

import math
from collections.abc import Iterable

from calcbook.core import Calculation, Expr, Rows, Sheet, Variable, maximum, minimum, total_where
from calcbook.methods.surge.transient._layout import Layout, Line
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Pump

_KIND = "pump-station"


class Station:
    """The station is the one that is named, or else the one from which the pumps take their figures.

    The only station of a workbook is compared too. Nothing says that it is the same, so a difference is a warning.
    """

    def __init__(self, sheet: Sheet, settings: Settings, drives: Rows) -> None:
        self._sheet = sheet
        tables = [drives.table, *([settings.source.tables["pumps"]] if settings.solved.network.pumps else [])]
        links = [
            (table.row_name(row), source.tab)
            for table in tables
            for column in table.columns.values()
            for row, (source, _) in column.links.items()
        ]
        linked = _stations_among(sheet, (tab for _, tab in links))
        likely = linked or (_lone_station(sheet) if settings.solved.network.pumps else [])
        self._station = sheet.optional_source(
            "pump_station", "Pump station", (_KIND,), default=likely[0] if len(likely) == 1 else None,
            help="The tab name of the pump station. Its pumps, flow and main are compared with this sheet. If empty, "
            "the station that the pumps link to is used.",
        )  # fmt: skip
        self._is_sure = bool(linked) or sheet.is_filled("pump_station")
        self._linked_pumps = {pump for pump, tab in links if self._station and tab == self._station.tab}

    def compare(self, layout: Layout) -> None:
        sheet, station = self._sheet, self._station
        if station is None:
            return
        in_series = sheet.read_text(station["arrangement"]) == "series"
        pumps = _pumps_of_station(layout, self._linked_pumps, in_series)
        sheet.section("Agreement with the pump station")
        tolerance = sheet.input(
            "station_tolerance", "ε_st", "Difference allowed from the pump station", "%", default=10, above=0,
            usual=(1, 20),
            help="The difference allowed in the flow, and in the main's length and area. A greater flow may differ "
            "twice as much.",
        )  # fmt: skip
        flows = {pump.id: layout.steady.flows[pump.id] for pump in pumps if layout.steady.flows[pump.id] > 0}
        count = station["pump_count"]
        installed = sheet.solved("pumps_installed", "n_i", "Pumps of the station here", len(pumps), decimals=0)
        running = sheet.solved("pumps_running", "n_r", "Those that run", len(flows), decimals=0)
        self._insist(
            "station_pumps", "As many pumps as the station has", (running <= count) & (count <= installed),
            "“{tab}” has {count} duty pump(s), but this network has {installed}, of which {running} run. List each "
            "duty pump in the network, and under “Pumps that lose their power”.",
            count=count, installed=installed, running=running,
        )  # fmt: skip
        sheet.note(
            "Only {running} of the {count} duty pumps run here. The surge with all of them needs a case of its own.",
            when=(running < count) & (count <= installed), running=running, count=count,
        )  # fmt: skip
        if not flows:
            return
        flow = max(flows.values()) if in_series else sum(flows.values())
        self._compare_flow(station, flow, len(flows), tolerance)
        if "pipes" in station.tables and (main := layout.delivery_line([p for p in pumps if p.id in flows][-1])):
            self._compare_main(station, main, tolerance)

    def _compare_flow(self, station: Calculation, flow: float, running: int, tolerance: Variable) -> None:
        sheet, duties = self._sheet, station.tables["duties"]
        counts = sheet.read_column(duties["running"]).tolist()
        alike = [Rows.item(duties["flow"], row) for row, n in enumerate(counts) if n == min(running, max(counts))]
        here = sheet.solved("pumped_flow", "Q_p", "Flow of the pumps here", flow, "l/s")
        least, most = (minimum(*alike), maximum(*alike)) if len(alike) > 1 else (alike[0], alike[0])
        least = sheet.step("duty_flow_min", "Q_d,min", "Minimum flow of the station with as many pumps", least, "l/s")
        most = sheet.step("duty_flow_max", "Q_d,max", "Maximum flow of the station with as many pumps", most, "l/s")
        # A greater flow is on the safe side, and is usual where the network leaves out the station's own losses.
        self._insist(
            "station_flow", "The flow agrees with the station", _within(here, least, (1 + tolerance) * most, tolerance),
            "The pumps give {flow} here, but {least} to {most} on “{tab}”. Give both sheets the same pumps, pump "
            "curve, levels and losses.", flow=here, least=least, most=most,
        )  # fmt: skip

    def _compare_main(self, station: Calculation, main: Line, tolerance: Variable) -> None:
        sheet, pipes = self._sheet, station.tables["pipes"]
        part, length = pipes["part"], pipes["length"]
        of_main = total_where(length, part.equals("main"))
        if not sheet.holds(of_main > 0):
            return
        here = sheet.solved("main_length", "L_m", "Length of the main here", main.length, "m")
        there = sheet.step("station_main_length", "L_st", "Length of the station's main", of_main, "m")
        with_branch = there + total_where(length, part.equals("branch"))
        self._insist(
            "station_length", "The main is as long as the station's", _within(here, there, with_branch, tolerance),
            "The main is {here} long here, but {there} on “{tab}”. Correct one of the "
            "two values.", here=here, there=there,
        )  # fmt: skip
        row = max(
            (row for row, name in enumerate(sheet.read_texts(part)) if name == "main"),
            key=sheet.read_column(length).__getitem__,
        )
        theirs = sheet.step("station_bore", "D_st", "Bore of its longest pipe", Rows.item(pipes["diameter"], row), "mm")
        wanted = sheet.read(theirs)
        nearest = min((pipe.diameter for pipe in main.pipes), key=lambda bore: abs(math.log(bore / wanted)))
        ours = sheet.solved("main_bore", "D_m", "Nearest bore of the main here", nearest, "mm")
        self._insist(
            "station_bore", "The main is as wide as the station's", _within(ours**2, theirs**2, theirs**2, tolerance),
            "The main has a bore of {here} here, but {there} on “{tab}”. Correct one of the two values.",
            here=ours, there=theirs,
        )  # fmt: skip

    def _insist(self, key: str, description: str, agrees: Expr, difference: str, **figures: Variable) -> None:
        assert self._station is not None
        if self._is_sure:
            check = self._sheet.check(key, description, agrees)
            self._sheet.advise(check, difference, tab=self._station.tab, **figures)
        else:
            self._sheet.warn(~agrees, difference, tab=self._station.tab, **figures)


def _within(value: Expr, least: Expr, most: Expr, tolerance: Expr) -> Expr:
    return (value >= (1 - tolerance) * least) & (value <= (1 + tolerance) * most)


def _stations_among(sheet: Sheet, tabs: Iterable[str]) -> list[str]:
    return [tab for tab in dict.fromkeys(tabs) if (typed := sheet.project.sheet(tab)) and typed.kind == _KIND]


def _lone_station(sheet: Sheet) -> list[str]:
    is_alone = sum(typed.kind == _KIND for typed in sheet.project.sheets) == 1
    return [station.tab for station in sheet.others(_KIND, earlier_only=True)] if is_alone else []


def _pumps_of_station(layout: Layout, linked: set[str], in_series: bool) -> list[Pump]:
    """Those that deliver into the same pipes as the `linked` ones; in series, those that follow each other too."""
    pumps = list(layout.network.pumps)
    chosen = [pump for pump in pumps if pump.id in linked] or pumps
    delivery = layout.zone_of(pump.end for pump in chosen)
    if not in_series:
        return [pump for pump in pumps if pump.end in delivery]
    suction = layout.zone_of(pump.start for pump in chosen)
    found = [pump for pump in pumps if pump.end in delivery | suction or pump.start in delivery]
    return sorted(found, key=lambda pump: layout.steady.heads[pump.end])
