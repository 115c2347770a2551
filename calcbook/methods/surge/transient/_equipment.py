"""All the machines and protective devices of a transient."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import Sheet
from calcbook.core.charts import FittingSort
from calcbook.methods._records import Record
from calcbook.methods.surge.transient._adopted import Pressures
from calcbook.methods.surge.transient._devices.air_valves import AirValves
from calcbook.methods.surge.transient._devices.air_vessels import AirVessels
from calcbook.methods.surge.transient._devices.anticipators import Anticipators
from calcbook.methods.surge.transient._devices.bypasses import Bypasses
from calcbook.methods.surge.transient._devices.check_valves import CheckValves
from calcbook.methods.surge.transient._devices.creeping_walls import CreepingWalls
from calcbook.methods.surge.transient._devices.float_valves import FloatValves
from calcbook.methods.surge.transient._devices.free_outlets import FreeOutlets
from calcbook.methods.surge.transient._devices.pump_valves import PumpValves
from calcbook.methods.surge.transient._devices.pumps import Pumps
from calcbook.methods.surge.transient._devices.regulators import Regulators
from calcbook.methods.surge.transient._devices.relief_valves import ReliefValves
from calcbook.methods.surge.transient._devices.restarts import Restarts
from calcbook.methods.surge.transient._devices.straight_runs import StraightRuns
from calcbook.methods.surge.transient._devices.surge_tanks import SurgeTanks
from calcbook.methods.surge.transient._devices.table import AtNodes, Context, DeviceTable
from calcbook.methods.surge.transient._devices.triggers import Triggers
from calcbook.methods.surge.transient._devices.turbines import Turbines
from calcbook.methods.surge.transient._events import Events
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runner import Cells
from calcbook.methods.surge.transient._runs import Doubt, Runs
from calcbook.methods.surge.transient._settings import Settings
from calcbook.methods.surge.transient._standard_cases import StandardCases
from calcbook.methods.surge.transient._variants import Variant
from calcbook.solvers.transient import Transient, TransientResult

DEVICE_TABLES: tuple[type[DeviceTable], ...] = (
    Pumps,
    Turbines,
    CheckValves,
    Bypasses,
    AirVessels,
    SurgeTanks,
    AirValves,
    ReliefValves,
    FloatValves,
    FreeOutlets,
    Regulators,
    Anticipators,
    PumpValves,
    Restarts,
    Triggers,
    CreepingWalls,
    StraightRuns,
    StandardCases,
)
"""In the order of the sheet. A table may use those before it."""


class Equipment:
    def __init__(self, sheet: Sheet, settings: Settings, events: Events) -> None:
        sheet.section("Machines and protection")
        context = Context(sheet, settings, events)
        for table in DEVICE_TABLES:
            context.tables.append(table(context))
        self._tables, self._events = context.tables, events
        self.straight_runs = context.table(StraightRuns)
        self.pumps, self.turbines = context.table(Pumps), context.table(Turbines)
        self.standard_cases = context.table(StandardCases)

    @property
    def nodes(self) -> list[str]:
        return [node for table in self._tables for node in table.nodes]

    @property
    def cells(self) -> Cells:
        cells: dict[str, dict[str, Record]] = {}
        for table in self._tables:
            cells.setdefault(table.field, {}).update(table.cells)
        return cells

    def installed(self, case: Transient) -> Transient:
        of = self._events.of
        case = replace(
            case, valves=of("valves"), pump_speeds=of("pump_speeds"), demands=of("demands"), levels=of("levels")
        )
        for table in self._tables:
            case = table.installed(case)
        return case

    def further_runs(self, case: Transient, nominal: TransientResult) -> list[Variant]:
        return [variant for table in self._tables for variant in table.further_runs(case, nominal)]

    def comparisons(self, case: Transient) -> dict[str, Transient]:
        return {name: other for table in self._tables for name, other in table.comparisons(case).items()}

    def doubts(self, case: Transient, nominal: TransientResult) -> list[Doubt]:
        return [doubt for table in self._tables for doubt in table.doubts(case, nominal)]

    def report(self, runs: Runs, layout: Layout) -> None:
        for table in self._tables:
            table.report(runs, layout)

    def adopt(self, pressures: Pressures) -> None:
        for table in self._tables:
            table.adopt(pressures)


def fittings_of(case: Transient) -> dict[str, FittingSort]:
    """By node. Of several devices there, the first in the list is drawn."""
    tables = [table for table in reversed(DEVICE_TABLES) if issubclass(table, AtNodes)]
    return {device.node: table.fitting for table in tables for device in getattr(case, table.field)}
