"""Histories at chosen places, readings at chosen times, periodic swings and the spectrum."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import Chart, Label, Rows, Series, Sheet, given, quantity
from calcbook.core.errors import suggest
from calcbook.messages import Message
from calcbook.methods._extreme_marks import peak, trough
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._events import Events, Target, ask_element, refuse_unknown
from calcbook.methods.surge.transient._figures import CHART_POINTS, thinned
from calcbook.methods.surge.transient._layout import Layout
from calcbook.solvers import transient
from calcbook.solvers.network.model import Junction, Network
from calcbook.solvers.ties import first_highest, first_lowest
from calcbook.solvers.transient import Transient, TransientResult, spectrum
from calcbook.solvers.transient.recording import peak_rows

Place = tuple[str, str]
"""`node` or `link`, and the id."""

_IN_ONE_CHART = 4
_PEAKS = 6


class Histories:
    def __init__(self, sheet: Sheet, network: Network, duration: float | None) -> None:
        self._sheet, duration = sheet, duration or math.inf
        sheet.section("Histories wanted")
        help = (
            "A node for its head, or a link for its flow. If a node and a link have the same id, the id means the "
            "node, unless type says link."
        )
        self._watch = sheet.table("watch", "Places to watch", least_rows=0)
        ask_element(sheet, self._watch, help)
        self._readings = sheet.table("readings", "Readings at chosen times", least_rows=0)
        ask_element(sheet, self._readings, help)
        self._readings.input("time", "t", "Time", "s", at_least=0)
        node = sheet.text("spectrum_node", "Node for the spectrum of the head", optional=True)
        self._spectrum_node, self._spectrum_start = sheet.read_text(node), 0.0
        if self._spectrum_node:
            start = sheet.input(
                "spectrum_start", "t_s", "Time from which the spectrum is taken", "s", default=0, at_least=0
            )
            self._spectrum_start = sheet.read(start)
            if self._spectrum_start >= duration:
                sheet.refuse(
                    start, Message("This time is after the end of the run."), Message("Lengthen the duration.")
                )
            if self._spectrum_node not in network.nodes:
                fault = Message("There is no node “{name}”.", name=self._spectrum_node)
                sheet.refuse(node, fault, suggest(self._spectrum_node, network.nodes))
        watched, self._asked = records(sheet, self._watch), records(sheet, self._readings)
        self._watched = list(dict.fromkeys(_place(row, network) for row in watched))
        self._read_at = [_place(row, network) for row in self._asked]
        for row in self._asked:
            if row["time"] > duration * (1 + 1e-9):
                row.refuse("time", Message("This time is after the end of the run."), Message("Lengthen the duration."))

    def wanted(self, sort: str) -> list[str]:
        named = [name for kind, name in (*self._watched, *self._read_at) if kind == sort]
        return [*named, self._spectrum_node] if sort == "node" and self._spectrum_node else named

    @property
    def least_duration(self) -> float:
        """For a run that ends by itself: up to the last reading, and as long again as the spectrum waits."""
        return max([2 * self._spectrum_start, *(row["time"] for row in self._asked)])

    @property
    def has_readings(self) -> bool:
        return bool(self._asked)

    def report(self, case: Transient, result: TransientResult, usual_nodes: list[str]) -> None:
        """`usual_nodes` are drawn if the user has chosen no place."""
        sheet = self._sheet
        places = self._watched or [("node", name) for name in usual_nodes[:_IN_ONE_CHART]]
        invalid_from = result.vapour.time if result.vapour and not case.cavities else None
        for sort, title, axis in (
            ("node", "Head at {names}", ("Head", "m")),
            ("link", "Flow in {names}", ("Flow", "l/s")),
        ):
            chosen = [place for place in places if place[0] == sort]
            for first in range(0, len(chosen), _IN_ONE_CHART):
                group = {place[1]: _history(result, place) for place in chosen[first : first + _IN_ONE_CHART]}
                series = [Series(Message("{name}", name=n), *thinned(h.times, h.values)) for n, h in group.items()]
                labels = []
                if invalid_from is not None:
                    low, high = min(h.lowest for h in group.values()), max(h.highest for h in group.values())
                    edge = np.array([invalid_from] * 2), np.array([low, high])
                    series.append(Series("Vapour pressure reached", *edge, "dashed", "black"))
                    labels.append(Label(invalid_from, high, "Invalid from here"))
                top, bottom = max(group.values(), key=lambda h: h.highest), min(group.values(), key=lambda h: h.lowest)
                marks = [peak(top.times, top.values), trough(bottom.times, bottom.values)]
                named = Message(title, names=", ".join(group))
                sheet.draw(Chart(named, ("Time", "s"), axis, series, labels, marks=marks))
        if self._watched:
            self._tabulate(result)
        if self._asked:
            values = [
                _history(result, place).at(row["time"]) for place, row in zip(self._read_at, self._asked, strict=True)
            ]
            _head_or_flow(self._readings, self._read_at, values)
        if self._spectrum_node:
            self._spectrum(result)

    def _tabulate(self, result: TransientResult) -> None:
        places: list[Place] = []
        times, values, extremes = [], [], set()
        for place in self._watched:
            history = _history(result, place)
            kept = peak_rows(history.values, 2 * CHART_POINTS)
            extremes |= {
                len(places) + int(row)
                for row in (0, first_highest(history.values[kept]), first_lowest(history.values[kept]))
            }
            places += [place] * len(kept)
            times += history.times[kept].tolist()
            values += history.values[kept].tolist()
        rows = self._sheet.result_table("histories", "Histories, thinned without losing their peaks", len(places))
        rows.solved("element", "", "Element", [name for _, name in places])
        rows.solved("time", "t", "Time", times, "s")
        _head_or_flow(rows, places, values)
        rows.table.printed_rows = sorted(extremes)

    def _spectrum(self, result: TransientResult) -> None:
        sheet, history = self._sheet, result.histories["node", self._spectrum_node, "head"]
        frequencies, amplitudes = spectrum.amplitudes(history, self._spectrum_start)
        peaks = spectrum.peaks(amplitudes)[:_PEAKS]
        rows = sheet.result_table("spectrum", "Strongest peaks of the spectrum", len(peaks))
        frequency = rows.solved("frequency", "f", "Frequency", frequencies[peaks], "Hz")
        rows.step("period", "T_p", "Period", 1 / frequency, "s")
        rows.solved("amplitude", "h", "Amplitude of head", amplitudes[peaks], "m")
        strongest = frequencies[peaks[0]] if len(peaks) else None
        found = sheet.solved("dominant_frequency", "f_1", "Strongest frequency", strongest, "Hz", headline=True)
        span = history.times[-1] - self._spectrum_start
        resolution = sheet.solved("spectrum_resolution", "Δf", "Resolution", 1 / span if span > 0 else None, "Hz")
        sheet.warn(
            given(found) & (found < 3 * resolution),
            "The record contains fewer than three periods of the strongest frequency. Lengthen the duration.",
        )
        if len(peaks):
            shown = frequencies <= 1.5 * frequencies[peaks].max()
            series = [Series("Amplitude of head", *thinned(frequencies[shown], amplitudes[shown]))]
            title = Message("Spectrum of the head at {node}", node=self._spectrum_node)
            sheet.draw(Chart(title, ("Frequency", "Hz"), ("Amplitude of head", "m"), series))


def node_beside(layout: Layout, field: str, name: str) -> str:
    """Where the head answers an event: before a valve, after a pump, far from a water level."""
    if field == "levels":
        arrivals = layout.arrivals()
        return max(arrivals, key=arrivals.__getitem__)
    if field == "demands":
        return name
    link = layout.network.links[name]
    before = layout.upstream_of(link) if field == "valves" else link.end
    is_junction = isinstance(layout.network.nodes[before], Junction)
    return before if is_junction else link.start if before == link.end else link.end


def report_swings(events: Events, result: TransientResult, beside: dict[Target, str]) -> None:
    """The first harmonic at the end of the run, to set beside a resonance calculation."""
    if not events.oscillating:
        return
    rows, nodes = events.oscillations, [beside[target] for target in events.oscillating]
    heads, flows, earlier = [], [], []
    for (field, name), node in zip(events.oscillating, nodes, strict=True):
        wave, step, head = (
            events.schedules[field, name].oscillation,
            result.grid.time_step,
            _history(result, ("node", node)),
        )
        assert wave is not None
        heads.append(spectrum.harmonic(head, wave, step))
        earlier.append(spectrum.harmonic(head, wave, step, until=0.8))
        is_link = field in ("valves", "pump_speeds")
        flows.append(
            spectrum.harmonic(_history(result, ("link", name)), wave, step) if is_link else complex(math.nan, math.nan)
        )
    rows.solved("node", "", "Node", nodes)
    size = rows.solved("head_amplitude", "h", "Amplitude of head", np.abs(heads), "m")
    rows.solved("head_phase", "φ_h", "Its phase", np.angle(heads), "°")
    rows.solved("flow_amplitude", "q", "Amplitude of flow", np.abs(flows), "l/s")
    rows.solved("flow_phase", "φ_q", "Its phase", np.angle(flows), "°")
    before = rows.solved(
        "earlier_amplitude", "h_e", "Amplitude a fifth of the run earlier", np.abs(earlier), "m", hidden=True
    )
    rows.warn(
        ~given(before) | (abs(size - before) > 0.03 * size + quantity(0.1, "mm")),
        "The swing at {rows} has not become periodic by the end of the run. Lengthen the duration.",
    )


def _place(row: Record, network: Network) -> Place:
    name = row["element"]
    if name in network.nodes and row["type"] != "link":
        return "node", name
    if name not in network.links or row["type"] == "node":
        refuse_unknown(row, network)
    return "link", name


def _history(result: TransientResult, place: Place) -> transient.Series:
    if place[0] == "node":
        return result.histories["node", place[1], "head"]
    for sort in ("pipe", "valve", "pump", "turbine"):
        if history := result.histories.get((sort, place[1], "flow")):
            return history
    end = result.grid.steps * result.grid.time_step
    return transient.Series(np.array([0.0, end]), np.zeros(2), np.zeros(1), end)  # a closed pipe


def _head_or_flow(rows: Rows, places: list[Place], values: list[float]) -> None:
    is_node = np.array([sort == "node" for sort, _ in places])
    rows.solved("head", "H", "Head", np.where(is_node, values, np.nan), "m")
    rows.solved("flow", "Q", "Flow (of a pipe: at its end)", np.where(is_node, np.nan, values), "l/s")
