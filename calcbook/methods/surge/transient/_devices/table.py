"""What the method asks of every device's table."""

from __future__ import annotations

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, TypeVar

from calcbook.core import Rows, Sheet, Variable
from calcbook.core.charts import FittingSort
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures
from calcbook.methods.surge.transient._events import Events
from calcbook.methods.surge.transient._layout import Layout, device_names, junction_elevations
from calcbook.methods.surge.transient._runs import Doubt, Runs
from calcbook.methods.surge.transient._settings import Settings
from calcbook.methods.surge.transient._variants import Variant
from calcbook.solvers.network.model import Link
from calcbook.solvers.transient import Transient, TransientResult

_Table = TypeVar("_Table", bound="DeviceTable")


@dataclasses.dataclass(frozen=True)
class Context:
    sheet: Sheet
    settings: Settings
    events: Events
    tables: list[DeviceTable] = dataclasses.field(default_factory=list)
    """Those that have been read so far."""

    def table(self, sort: type[_Table]) -> _Table:
        return next(table for table in self.tables if isinstance(table, sort))


class DeviceTable(ABC):
    field: ClassVar[str]
    """The field of `Transient` that holds `devices`."""
    body_columns: ClassVar[tuple[tuple[str, tuple[str, ...]], ...]] = ()
    """Its tables in the body of the report, each with its columns."""

    rows: Rows
    typed: list[Record]
    devices: tuple[Any, ...]

    @abstractmethod
    def __init__(self, context: Context) -> None:
        """Asks for the table, refuses what is meaningless, and makes the solver's `devices`."""

    @abstractmethod
    def report(self, runs: Runs, layout: Layout) -> None:
        """Results, checks, the hand estimate and the history chart."""

    def adopt(self, pressures: Pressures) -> None:  # noqa: B027
        """Its rows of the adopted design."""

    def installed(self, case: Transient) -> Transient:
        changes: dict[str, Any] = {self.field: self.devices}
        return dataclasses.replace(case, **changes)

    @property
    def cells(self) -> dict[str, Record]:
        """The row of each device, by the id with which the solver refuses it."""
        return {}

    @property
    def nodes(self) -> list[str]:
        """Those whose head `report` needs."""
        return []

    @property
    def levels(self) -> list[str]:
        """The ids of its water levels that a sensor can read."""
        return []

    def further_runs(self, case: Transient, nominal: TransientResult) -> list[Variant]:
        """Load cases that it needs, and that the checks then cover."""
        return []

    def comparisons(self, case: Transient) -> dict[str, Transient]:
        """Other designs, to set beside this one. `Runs.compared` has their results, and no check sees them."""
        return {}

    def doubts(self, case: Transient, nominal: TransientResult) -> list[Doubt]:
        """For each of its figures that is only estimated, the case with a value on the unsafe side."""
        return []


class AtNodes(DeviceTable):
    """Devices beside the pipe, each at a junction."""

    fitting: ClassVar[FittingSort]
    """Its symbol on the profile."""

    @property
    def cells(self) -> dict[str, Record]:
        return dict(zip(device_names(self.typed), self.typed, strict=True))

    @property
    def nodes(self) -> list[str]:
        return [row["node"] for row in self.typed]


def devices_at_nodes(sheet: Sheet, settings: Settings, rows: Rows) -> Variable:
    """Asks for the node of each device, and gives its elevation."""
    rows.named_by(rows.text("node", "Node"))
    elevations = junction_elevations(settings.case.network, records(sheet, rows))
    sheet.stop_if_refused()
    return rows.solved("elevation", "z", "Elevation of the node", elevations, "m")


def steady_flow(layout: Layout, node: str) -> float:
    return max((abs(layout.steady.flows[pipe.id]) for pipe in layout.pipes_at(node)), default=0.0)


def pressure_allowed_after(sheet: Sheet, rows: Rows, layout: Layout, links: Sequence[Link]) -> Variable:
    least = pressures_allowed_after(sheet, layout, links)
    return rows.solved("pipe_allowed", "p_P", "Pressure allowed in the pipe after it", least, "bar(g)")


def pressures_allowed_after(sheet: Sheet, layout: Layout, links: Sequence[Link]) -> list[float | None]:
    """The pipework around a pump or a valve is taken to hold as much as the pipe after it."""
    pipes = sheet.calculation.tables["pipes"]
    allowed = {pipes.row_name(row): each for row, each in enumerate(sheet.read_column(pipes["pressure_allowed"]))}
    rated = [[allowed[p.id] for p in layout.pipes_after(link) if allowed.get(p.id, 0) > 0] for link in links]
    return [float(min(each)) if each else None for each in rated]


def orifice_area(row: Record, key: str) -> float:
    return float(row["discharge_coefficient"] * math.pi * row[key] ** 2 / 4)
