"""The standard load cases of a route: which are run, what they assume, and which of them governs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from calcbook.core import Rows, Variable, given, largest, lookup
from calcbook.core.expressions import Wording
from calcbook.core.phrases import Phrase
from calcbook.messages import Message, listed
from calcbook.methods.surge.transient import _route_events as events
from calcbook.methods.surge.transient._adopted import Pressures
from calcbook.methods.surge.transient._devices.pumps import Pumps
from calcbook.methods.surge.transient._devices.table import Context, DeviceTable
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Runs, Trial, highest_pressures
from calcbook.methods.surge.transient._variants import AS_TYPED, LOWEST_LEVELS, Variant, load_cases, undisturbed
from calcbook.solvers.network import solve
from calcbook.solvers.transient import Transient, TransientResult

_POWER_FAILURE, _START = Wording("Power failure"), Wording("Start from rest")
_ALL_SHUT = Wording("All outlets and off-takes shut")
_DIRECT_START = 0.5  # s
_PRINTED_CASES, _FEW_VALVES = 12, 4
_PERIODS_OF_PATIENCE = 14
_QUICK_WORK = 5e9  # point-steps


class StandardCases(DeviceTable):
    """No device, but like one it asks for inputs, adds runs and reports. It comes last, and so sees all the events."""

    field = "triggers"
    body_columns = (("standard_cases", ("pressure_max", "pipe_of_max", "pressure_min", "rating_used", "pipe_of_use")),)

    def __init__(self, context: Context) -> None:
        self._sheet, self._settings = context.sheet, context.settings
        solved = self._settings.solved
        self.are_run, self.nominal_name = False, AS_TYPED
        self._is_coarse, self._at_one_level = False, set[str]()
        if not solved.segments:
            return
        choice = self._sheet.choice(
            "load_cases", "Load cases", ("auto", "standard", "typed"), default="auto",
            help="Only for a pipeline. standard: the outlets and float valves shut, each reducing valve fails, and "
            "the pumps fail, start and restart. typed: only the events on this sheet. auto: standard if the sheet has "
            "no events.",
        )  # fmt: skip
        has_events = _has_events(context)
        self.are_run = {"auto": not has_events, "standard": True, "typed": False}[self._sheet.read_text(choice)]
        self._outlets = [] if solved.station_pumps else events.outlets_of(solved)
        self._offtakes = [] if solved.station_pumps else events.offtakes_of(solved)
        if not self.are_run:
            return
        if solved.station_pumps:
            self._ask_pumps()
        else:
            self._ask_outlets()
        if not has_events and (self._outlets or self._offtakes):
            self.nominal_name = self._all_shut
            for field, names in (("valves", self._outlets), ("demands", self._offtakes)):
                for target in ((field, name) for name in names):
                    law = events.closing(self._closing_time, context.events.schedules.get(target))
                    context.events.schedules[target] = law
        elif not has_events and _has_trips(context):
            self.nominal_name = _POWER_FAILURE

    def _ask_outlets(self) -> None:
        sheet = self._sheet
        time = self._closing = sheet.input(
            "outlet_closing_time", "t_out", "Time in which an outlet or off-take shuts", "s", optional=True, at_least=0,
            help="For the standard load cases of a gravity main. If empty, each one shuts at once, which is the worst "
            "case.",
        )  # fmt: skip
        sheet.note(
            "No closing time is given for the outlets and off-takes, so they are assumed to shut at once.",
            when=~given(time), main=True,
        )  # fmt: skip
        self._closing_time = self._read(time, 0.0)

    def _ask_pumps(self) -> None:
        sheet = self._sheet
        ramp = self._ramp = sheet.input(
            "start_time", "T_start", "Time in which the pumps reach their speed", "s", optional=True, above=0,
            help="For the standard load cases of a rising main. If empty, 0.5 s is assumed: a start direct on line.",
        )  # fmt: skip
        delay = self._delay = sheet.input(
            "restart_delay", "t_restart", "Minimum time from a power failure to the restart", "s", optional=True,
            above=0, help="For the standard load cases of a rising main. If empty, the pumps restart in the first "
            "swing.",
        )  # fmt: skip
        sheet.note(
            "No starting time is given, so the pumps are assumed to start together, direct on line, in {time} s.",
            when=~given(ramp), time=_DIRECT_START, main=True,
        )  # fmt: skip
        sheet.note(
            "No delay is given for the restart, so the power is assumed to return during the first swing.",
            when=~given(delay), main=True,
        )  # fmt: skip
        self._start_time, self._least_outage = self._read(ramp, _DIRECT_START), self._read(delay, 0.0)

    def _read(self, value: Variable, otherwise: float) -> float:
        self._sheet.stop_if_refused()
        return otherwise if math.isnan(number := self._sheet.read(value)) else number

    @property
    def _all_shut(self) -> Wording:
        return Wording("Outlet shuts") if len(self._outlets) == 1 and not self._offtakes else _ALL_SHUT

    def installed(self, case: Transient) -> Transient:
        """An outlet that moves by itself does not follow the law that it was given above."""
        if not self.are_run or self.nominal_name != self._all_shut:
            return case
        return events.shutting(case, [name for name in self._outlets if name in case.actuated], [], self._closing_time)

    def further_runs(self, case: Transient, nominal: TransientResult) -> list[Variant]:
        if not self.are_run:
            return []
        still, solved = undisturbed(case), self._settings.solved
        if case.regulators:
            # Valves that hunt never settle, and there are two cases for each.
            longest = max(_PERIODS_OF_PATIENCE * nominal.grid.wave_period, 2 * nominal.ending.duration)
            still = replace(still, patience=None if solved.station_pumps else longest)
        every = list(self._of_valves(still, nominal))
        if nominal.grid.substeps > 1 and len(every) * nominal.grid.work > _QUICK_WORK:
            self._is_coarse = True
            every = [(name, replace(each, time_step=nominal.grid.time_step)) for name, each in every]
        if solved.station_pumps:
            every += self._of_pumps(still, nominal)
        return [
            replace(variant, purpose=name)
            for name, changed in every
            if name != self.nominal_name
            for variant in load_cases(changed, solved, both_regulators=self._settings.both_regulators)
            if not (variant.levels is LOWEST_LEVELS and name in self._at_one_level)
        ]

    def _of_valves(self, still: Transient, nominal: TransientResult) -> Iterator[tuple[Wording, Transient]]:
        solved, outlets, offtakes = self._settings.solved, self._outlets, self._offtakes
        if outlets or offtakes:
            yield self._all_shut, events.shutting(still, outlets, offtakes, self._closing_time)
        for name in outlets if len(outlets) + len(offtakes) > 1 else ():
            alone = events.shutting(still, [name], [], self._closing_time)
            yield Phrase.of(Message("Only {valve} shuts", valve=name)), alone
        for name in self._plain_floats(still):
            yield Phrase.of(Message("Float valve {valve} shuts", valve=name)), events.shutting(still, [name], [], 0.0)
        reducing = events.reducing_valves_of(solved)
        is_long_chain = len(reducing) > _FEW_VALVES and not solved.station_pumps
        highest = solve(solved.at_highest) if is_long_chain and solved.at_highest else None
        for valve in reducing:
            failures = list(events.failures(still, valve, nominal.steady))
            if highest and events.is_shielded(valve, nominal.steady, highest):
                self._at_one_level.update(name for name, _ in failures)
            yield from failures

    def _plain_floats(self, case: Transient) -> list[str]:
        """Those with no tank to fill. The others have their own run, in which it fills."""
        moving = {each.valve for each in case.float_valves}
        return [name for name in self._settings.solved.float_valves if name not in moving]

    def _of_pumps(self, still: Transient, nominal: TransientResult) -> Iterator[tuple[Wording, Transient]]:
        yield _POWER_FAILURE, events.power_failure(still)
        yield _START, events.start(still, self._start_time)
        for delay in events.outages(self._least_outage, events.swing_after_failure(nominal)):
            name = Phrase.of(Message("Restart after {time} s", time=delay))
            yield name, events.restart(still, delay, self._start_time)

    def report(self, runs: Runs, layout: Layout) -> None:
        if not self.are_run:
            return
        sheet = self._sheet
        sheet.section("Standard load cases")
        self._state_assumptions(runs.nominal.variant.case)
        cases: dict[Wording, list[Trial]] = {}
        for trial in runs.checked:
            cases.setdefault(trial.variant.purpose, []).append(trial)
        rows = sheet.result_table("standard_cases", "Load cases", len(cases))
        names = rows.solved("case", "", "Load case", list(cases))
        rows.named_by(names)
        peaks = [_peaks(trials) for trials in cases.values()]
        tops, bottoms = [max(each.values()) for each in peaks], [min(t.least for t in each) for each in cases.values()]
        most = rows.solved("pressure_max", "p_max", "Maximum pressure head", tops, "m")
        rows.solved("pipe_of_max", "", "In pipe", [max(each, key=each.__getitem__) for each in peaks])
        least = rows.solved("pressure_min", "p_min", "Minimum pressure head", bottoms, "m")
        shares = self._against_ratings(rows, peaks)
        high = sheet.step("case_of_max", "", "Load case of the maximum pressure", lookup(names, most=most))
        low = sheet.step("case_of_min", "", "Load case of the minimum pressure", lookup(names, least=least))
        sheet.note(
            "The checks take the worst of {count} load cases. “{high}” gives the maximum pressure, and “{low}” the "
            "minimum.", count=len(cases), high=high, low=low, main=True,
        )  # fmt: skip
        if any(shares):
            used = rows["rating_used"]
            share = sheet.step("rating_used", "u_max", "Maximum share of the pressure allowed", largest(used), "%")
            worst = sheet.step("case_of_rating", "", "Load case that governs the rating", lookup(names, most=used))
            sheet.note(
                "“{case}” governs the rating, and uses {share} of the rating.", case=worst, share=share, main=True
            )
        if len(cases) > _PRINTED_CASES:
            by_share = sorted(range(len(cases)), key=lambda row: (-shares[row], -tops[row]))
            governing = dict.fromkeys([0, tops.index(max(tops)), bottoms.index(min(bottoms)), *by_share])
            rows.table.printed_rows = sorted(list(governing)[:_PRINTED_CASES])

    def _against_ratings(self, rows: Rows, peaks: list[dict[str, float]]) -> list[float]:
        pipes, options = self._sheet.calculation.tables["pipes"], self._settings.case.network.options
        heads = self._sheet.read_column(pipes["pressure_allowed"]) / (options.density * options.gravity)
        allowed = {pipes.row_name(row): head for row, head in enumerate(heads.tolist()) if head > 0}
        worst = [
            max(((peak / allowed[pipe], pipe) for pipe, peak in each.items() if pipe in allowed), default=(0.0, ""))
            for each in peaks
        ]
        rows.solved("rating_used", "u", "Share of the pressure allowed", [share or None for share, _ in worst], "%")
        rows.solved("pipe_of_use", "", "In pipe", [pipe for _, pipe in worst])
        return [share for share, _ in worst]

    def _state_assumptions(self, case: Transient) -> None:
        sheet = self._sheet
        if floats := self._plain_floats(case):
            sheet.note(
                "No water surface is given for the tank at {tanks}, so its float valve is assumed to shut at once.",
                tanks=listed(floats), main=True,
            )  # fmt: skip
        reducing = [valve.id for valve in events.reducing_valves_of(self._settings.solved)]
        if sudden := [name for name in reducing if name not in case.actuated]:
            sheet.note(
                "No stroke time is given for {valves}, so each is assumed to fail at once, and to have a loss "
                "coefficient of {loss} when wide open.", valves=listed(sudden), loss=events.OPEN_LOSS, main=True,
            )  # fmt: skip
        if reducing:
            sheet.note("One reducing valve fails at a time, while the outlets stay open.", main=True)
        if self._at_one_level:
            sheet.note("A valve that lies below another valve or a tank fails only at the maximum level of the source.")
        if self._is_coarse:
            sheet.warn(
                None, "To keep the calculation quick, all load cases except the first treat the very short pipes as "
                "rigid. The surge in those pipes may be higher. To check a case there, type it as an event on another "
                "sheet.",
            )  # fmt: skip

    def adopt(self, pressures: Pressures) -> None:
        if not self.are_run:
            return
        sheet, peak = self._sheet, pressures.peak
        if self._settings.solved.station_pumps:
            ramp, delay = self._ramp, self._delay
            sheet.adopt("Start", "The pumps reach their speed in {time}", time=ramp, when=given(ramp), governing=peak)
            sheet.adopt(
                "Restart", "At least {time} after a power failure", time=delay, when=given(delay), governing=peak
            )
        elif self._offtakes and self._closing_time:
            sheet.adopt("Off-takes", "A closing time of {time}", time=self._closing, governing=peak)


def _has_events(context: Context) -> bool:
    """The power failure of a station is one of the standard cases, and so does not count."""
    laws, station = context.events.schedules.values(), context.settings.station
    case = context.settings.case
    for table in context.tables:
        case = table.installed(case)
    is_timed = any(each.events() for each in case.devices) or any(each.action == "restart" for each in case.triggers)
    stays = station is not None and not _has_trips(context)
    return is_timed or stays or bool(case.turbines) or any(law.moves or law.oscillation for law in laws)


def _has_trips(context: Context) -> bool:
    return any(drive.trip_time is not None for drive in context.table(Pumps).devices)


def _peaks(trials: list[Trial]) -> dict[str, float]:
    """The maximum pressure head of each pipe."""
    peaks: dict[str, float] = {}
    for pipe, envelope in (pair for trial in trials for pair in trial.result.envelopes.items()):
        peaks[pipe] = max(float(highest_pressures(envelope).max()), peaks.get(pipe, -math.inf))
    return peaks
