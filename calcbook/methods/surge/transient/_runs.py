"""All the runs of one transient, and the worst that they show."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from calcbook.core.expressions import Expr, as_expr
from calcbook.messages import Message
from calcbook.methods.supply.pipeline.route import SurgeLoads
from calcbook.methods.surge.transient._variants import Variant
from calcbook.solvers.ties import first_highest, first_lowest
from calcbook.solvers.transient import Envelope, Extremes, Series, Transient, TransientResult
from calcbook.solvers.transient.results import Ending
from calcbook.solvers.transient.schedules import Floats

_DECIMALS = 6  # of a pressure head, lest rounding put a pipe that ends at a water level under vacuum


@dataclass(frozen=True, eq=False)
class Trial:
    variant: Variant
    result: TransientResult

    @property
    def greatest(self) -> float:
        return max(float(highest_pressures(each).max()) for each in self.result.envelopes.values())

    @property
    def least(self) -> float:
        return min(float(lowest_pressures(each).min()) for each in self.result.envelopes.values())

    @property
    def separates(self) -> bool:
        """The column parts at a vapour cavity or at an air valve, and so can rejoin with a shock."""
        pockets = (each for key, each in self.result.histories.items() if key[::2] == ("air_valve", "air_volume"))
        return (self.variant.case.cavities and self.result.vapour is not None) or any(p.highest > 0 for p in pockets)


@dataclass(frozen=True)
class GridTest:
    coarser: TransientResult
    finer: TransientResult
    """The nominal run on the last two grids."""
    change: float
    """The greatest share by which a checked extreme moved."""


@dataclass(frozen=True)
class Doubt:
    """The design with the unsafe value of a figure that is only estimated. If it fails, the design is not checked."""

    key: str
    description: Message
    reason: Message
    case: Transient


@dataclass(frozen=True)
class Runs:
    nominal: Trial
    at_highest: Trial | None
    """Of a pipeline whose source has two levels."""
    checked: tuple[Trial, ...]
    """All whose extremes count in the checks, the nominal run first."""
    ending: Ending
    """Of the load case that is farthest from being finished."""
    grid_test: GridTest | None
    not_run: tuple[tuple[Variant, Message], ...]
    """The further runs that failed, and why."""
    loads: SurgeLoads | None = None
    """Of a pipeline."""
    compared: Mapping[str, TransientResult] = field(default_factory=dict)
    """Runs of other designs, which are not checked."""
    has_standard_cases: bool = False
    doubts: Sequence[tuple[Doubt, TransientResult | Message]] = ()
    """Each with its result, or with the reason why it has none."""

    @property
    def is_finished(self) -> bool:
        """Every load case was followed past its extremes, if need be beyond the duration that is typed."""
        return self.ending.finished or self.ending.needed is not None

    @property
    def reaches_vapour(self) -> bool:
        """Then the design fails, whatever its limits."""
        return any(each.result.vapour for each in self.checked)

    @property
    def whole(self) -> list[Trial]:
        """The runs that went on to their end. Those on finer grids stop soon after their extremes."""
        return [each for each in self.checked if each.variant.case.until is None]

    def whole_with(self, sort: str, name: str) -> list[TransientResult]:
        """Those of them that have this device. A load case may leave it out."""
        return [each.result for each in self.whole if any(key[:2] == (sort, name) for key in each.result.histories)]

    @property
    def scattered(self) -> list[Trial]:
        """The runs of the load case whose flow and wave speed were varied, but for one that was cut short."""
        varied = [each.variant.load_case for each in self.checked if each.variant.flow != 1]
        return [each for each in self.checked if each.variant.load_case in varied and not each.result.ending.needed]

    @property
    def unresolved(self) -> list[str]:
        """The short pipes that no run has a fine enough grid for."""
        grids = [each.result.grid for each in self.checked]
        return [name for name in grids[0].unresolved if all(name in grid.unresolved for grid in grids)]

    @property
    def unresolved_slams(self) -> dict[str, float]:
        """Joukowsky's rise in each unresolved pipe, for the reverse flow that a check valve at its end stops."""
        network, rises = self.nominal.variant.case.network, {}
        for pipe in (pipe for pipe in network.pipes if pipe.id in self.unresolved):
            valves = [network.links[valve.link] for valve in self.nominal.variant.case.check_valves]
            beside = [link.id for link in valves if {link.start, link.end} & {pipe.start, pipe.end}]
            back = sum(
                max(0.0, -each.lowest) for name in beside for each in self._histories("check_valve", name, "flow")[:1]
            )
            if back > 0 and pipe.wave_speed:
                rises[pipe.id] = pipe.wave_speed * back / (network.options.gravity * pipe.area)
        return rises

    @property
    def finished_flag(self) -> Expr | None:
        """For the `finished` of a check."""
        return None if self.is_finished else as_expr(False)

    @property
    def result(self) -> TransientResult:
        return self.nominal.result

    @property
    def nodes(self) -> dict[str, Extremes]:
        every = [trial.result.nodes for trial in self._reported]
        return {name: reduce(_joined_extremes, (each[name] for each in every)) for name in self.result.nodes}

    @property
    def envelopes(self) -> dict[str, Envelope]:
        return joined_envelopes(self._reported)

    @property
    def _reported(self) -> list[Trial]:
        """The nominal run, over both levels of a pipeline's source and over its standard load cases."""
        if not self.has_standard_cases:
            return [self.nominal, *([self.at_highest] if self.at_highest else [])]
        return [each for each in self.whole if (each.variant.flow, each.variant.wave_speed) == (1, 1)]

    def highest(self, sort: str, name: str, quantity: str) -> float:
        return max(each.highest for each in self._histories(sort, name, quantity))

    def lowest(self, sort: str, name: str, quantity: str) -> float:
        return min(each.lowest for each in self._histories(sort, name, quantity))

    def _histories(self, sort: str, name: str, quantity: str) -> list[Series]:
        key = sort, name, quantity
        return [trial.result.histories[key] for trial in self.checked if key in trial.result.histories]


def highest_pressures(envelope: Envelope) -> Floats:
    return np.round(envelope.highest - envelope.elevations, _DECIMALS)


def lowest_pressures(envelope: Envelope) -> Floats:
    return np.round(envelope.lowest - envelope.elevations, _DECIMALS)


def envelopes_of(trials: Sequence[Trial], pipe: str) -> list[Envelope]:
    return [trial.result.envelopes[pipe] for trial in trials if pipe in trial.result.envelopes]


def joined_envelopes(trials: Sequence[Trial]) -> dict[str, Envelope]:
    """On the grid of the first run."""
    if len(trials) == 1:
        return dict(trials[0].result.envelopes)

    def joined(first: Envelope, every: list[Envelope]) -> Envelope:
        def on_grid(key: str) -> list[Floats]:
            return [np.interp(first.distances, each.distances, getattr(each, key)) for each in every]

        highest, lowest, cavities = on_grid("highest"), on_grid("lowest"), on_grid("cavities")
        return replace(first, highest=np.max(highest, 0), lowest=np.min(lowest, 0), cavities=np.max(cavities, 0))

    return {pipe: joined(first, envelopes_of(trials, pipe)) for pipe, first in trials[0].result.envelopes.items()}


def _joined_extremes(first: Extremes, second: Extremes) -> Extremes:
    high = (first, second)[first_highest([first.highest, second.highest])]
    low = (first, second)[first_lowest([first.lowest, second.lowest])]
    cavity = max(first.cavity, second.cavity)
    return Extremes(first.initial, high.highest, high.time_of_highest, low.lowest, low.time_of_lowest, cavity)
