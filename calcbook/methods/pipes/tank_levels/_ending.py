"""How the run ended: whether every step had a solution, and whether it went on long enough to show its extremes."""

from __future__ import annotations

from calcbook.core import Expr, Rows, Sheet, Variable
from calcbook.core.figures import Figure
from calcbook.core.units import unit_named
from calcbook.core.verdicts import Check
from calcbook.messages import Message, listed
from calcbook.methods.pipes.network._advice import GIVING_WAY, list_off_curve
from calcbook.methods.pipes.network._solution import described
from calcbook.solvers.network.history import Period
from calcbook.solvers.network.model import Network, Valve

_DAY = 86400


def hours(seconds: float) -> Figure:
    return Figure(seconds, unit_named("h"), 2)


class Ending:
    """`lows_seen` and `highs_seen` hold if the run has shown the lowest, and the highest, levels and pressures."""

    def __init__(self, sheet: Sheet, network: Network, period: Period, operation: Variable) -> None:
        self._sheet, self._period = sheet, period
        end = sheet.solved("checked_duration", "T_c", "Time over which the checks are made", period.overall.end, "h")
        sheet.note(
            "The run goes on after the period until the tanks have reached their highest and lowest levels, and the "
            "checks cover the whole run. The histories and the charts cover the period.",
            when=operation.equals("goes-on"), main=True,
        )  # fmt: skip
        sheet.warn(
            operation.equals("ends"), "The operation is taken to end after {time}. Nothing later is checked.", time=end
        )
        is_full = bool(period.overall.filled)
        self.overfills = is_full and period.unsolved is not None and period.unsolved[1].sort == "surplus"
        is_cut_short = period.is_short or (period.unsolved is not None and not self.overfills)
        drifts = [rate for _, rate in period.drifts]
        self.lows_seen = self._flag(
            "lows_seen", Message("The lowest levels are reached"), not is_cut_short and min(drifts, default=0) >= 0
        )
        self.highs_seen = self._flag(
            "highs_seen", Message("The highest levels are reached"), not is_cut_short and max(drifts, default=0) <= 0
        )
        self._solution()
        self._supply(network)

    def explain(self, scope: Sheet | Rows, check: Check) -> None:
        """Say why the run is unfinished, before any other advice on this check."""
        period = self._period
        if check.finished is None:
            return
        falling = check.finished is self.lows_seen
        drifts = {name: rate for name, rate in period.drifts if (rate < 0) == falling}
        if period.unsolved is not None:
            time, fault = period.unsolved
            scope.advise(check, _BROKEN_OFF.text, when=~check.finished, time=hours(time), fault=described(fault))
        elif drifts:
            tank = max(drifts, key=lambda name: abs(drifts[name]))
            scope.advise(
                check, "After {time} the level of tank {tank} still changes by {change} a day. Balance its supply and "
                "its demand, or lengthen the duration.", when=~check.finished, time=hours(period.overall.end),
                tank=tank, change=Figure(drifts[tank] * _DAY, unit_named("m"), 3),
            )  # fmt: skip
        else:
            scope.advise(check, "Make the duration as long as the longest pattern.", when=~check.finished)

    def _flag(self, key: str, title: Message, holds: bool) -> Expr:
        return self._sheet.solved(key, "", title.text, float(holds), hidden=True).equals(1)

    def _solution(self) -> None:
        sheet, period = self._sheet, self._period
        # An inflow that fills the tanks only after the period is a fault of the design, which `overflow` names.
        is_solved = period.unsolved is None or (
            self.overfills and period.unsolved[0] > period.within.end >= period.duration
        )
        flag = self._flag("is_solved", Message("Every step has a solution"), is_solved)
        check = sheet.check("solution", "Every step has a solution", flag, numerical=True)
        if period.unsolved is not None:
            time, fault = period.unsolved
            sheet.advise(check, _BROKEN_OFF.text, time=hours(time), fault=described(fault))
            sheet.warn(None, _BROKEN_OFF.text, time=hours(time), fault=described(fault))

    def _supply(self, network: Network) -> None:
        sheet, overall = self._sheet, self._period.overall
        if any(junction.consumes for junction in network.junctions):
            is_met = self._flag("is_supplied", Message("Every demand is met in full"), overall.supply_fails is None)
            check = sheet.check("demand_met", "Every demand is met in full", is_met)
            if overall.supply_fails is not None:
                sheet.advise(check, "A demand is first not met after {time}.", time=hours(overall.supply_fails))
        if any(isinstance(link, Valve) and link.type == "sustaining" for link in network.valves):
            holds = self._flag(
                "valves_held", Message("Every sustaining valve can hold its setting"), not overall.giving_way
            )
            sheet.check("valves_hold", "Every sustaining valve can hold its setting", holds, remedy=GIVING_WAY.text)
        if overall.giving_way:
            sheet.warn(
                None, "These valves cannot hold their setting: {valves}.", valves=listed(sorted(overall.giving_way))
            )
        if overall.off_curve:
            sheet.warn(
                None, "These pumps run beyond the end of their curve: {pumps}.", pumps=listed(sorted(overall.off_curve))
            )
        list_off_curve(sheet, sorted(overall.off_curve))


_BROKEN_OFF = Message("The run ends after {time}, where the network has no solution. {fault}")
