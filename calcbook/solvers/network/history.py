"""What a run over time gives: histories of its period, and the extremes that are checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network.model import Fault

VACUUM = -10.0  # m: the pressure head given to a junction whose supply has failed


@dataclass
class Extremes:
    """From the start up to `end`. Arrays over nodes and links follow the network's order."""

    least_heads: NDArray[np.float64]
    least_times: NDArray[np.float64]
    greatest_heads: NDArray[np.float64]
    greatest_flows: NDArray[np.float64]  # either way
    least_flowing_heads: NDArray[np.float64]  # while water passes the node; a still pocket may have any head
    end: float = 0.0
    supply_fails: float | None = None  # the first time at which a demand is not met
    emptied: dict[str, float] = field(default_factory=dict)  # the first time at which a tank is empty
    filled: dict[str, float] = field(default_factory=dict)  # and at which it is full
    off_curve: set[str] = field(default_factory=set)  # pumps beyond the last point of their curve
    giving_way: set[str] = field(default_factory=set)  # sustaining valves that cannot hold their setting
    most_starts: dict[str, int] = field(default_factory=dict)  # of each pump in any 24 hours

    @property
    def has_run_dry(self) -> bool:
        """A tank is empty and the supply has failed, so that running on can tell no more."""
        return self.supply_fails is not None and bool(self.emptied)

    def joined(self, other: Extremes) -> Extremes:
        """The worse of two runs of one network, in every respect."""

        def earlier(ours: dict[str, float], theirs: dict[str, float]) -> dict[str, float]:
            return theirs | {name: min(time, theirs.get(name, time)) for name, time in ours.items()}

        failures = [time for time in (self.supply_fails, other.supply_fails) if time is not None]
        return Extremes(
            least_heads=np.minimum(self.least_heads, other.least_heads),
            least_times=np.where(other.least_heads < self.least_heads, other.least_times, self.least_times),
            greatest_heads=np.maximum(self.greatest_heads, other.greatest_heads),
            greatest_flows=np.maximum(self.greatest_flows, other.greatest_flows),
            least_flowing_heads=np.minimum(self.least_flowing_heads, other.least_flowing_heads),
            end=max(self.end, other.end),
            supply_fails=min(failures, default=None),
            emptied=earlier(self.emptied, other.emptied),
            filled=earlier(self.filled, other.filled),
            off_curve=self.off_curve | other.off_curve,
            giving_way=self.giving_way | other.giving_way,
            most_starts={name: max(count, other.most_starts[name]) for name, count in self.most_starts.items()},
        )


@dataclass(frozen=True)
class Period:
    """The histories cover the period, or as much of it as has a solution."""

    duration: float
    times: NDArray[np.float64]
    heads: Mapping[str, NDArray[np.float64]]  # histories of the tanks and the watched nodes
    outflows: Mapping[str, NDArray[np.float64]]
    flows: Mapping[str, NDArray[np.float64]]  # histories of the pumps and the watched links
    gains: Mapping[str, NDArray[np.float64]]  # head at the end of such a link, less that at its start
    consumption: NDArray[np.float64]  # history of all that the junctions draw
    worst_pressures: NDArray[np.float64]  # history of the least pressure head at a consumer; NaN without any
    consumers: NDArray[np.bool_]
    within: Extremes  # of the period
    overall: Extremes  # of the period and of the time for which the network was run on
    drifts: tuple[tuple[str, float], ...]  # m/s: the tanks that were still falling or rising when the run ended
    is_short: bool  # the run ended before every pattern and control had acted
    unsolved: tuple[float, Fault] | None  # the time at which the run broke off for want of a solution, and why

    @property
    def durations(self) -> NDArray[np.float64]:
        """For how long the state at each time holds."""
        return np.diff(self.times, append=self.times[-1])

    def checked_with(self, other: Period) -> Period:
        """The same histories, with the extremes and the ending of another run of the network taken in."""
        return replace(
            self,
            overall=self.overall.joined(other.overall),
            drifts=(*self.drifts, *other.drifts),
            is_short=self.is_short or other.is_short,
            unsolved=self.unsolved or other.unsolved,
        )
