"""An opened EPANET file: its ids, its curves, and what its units are in SI."""

from __future__ import annotations

from typing import Literal

from calcbook.solvers.network._inp_text import InpText
from calcbook.solvers.network._toolkit import FOOT, GPM, INCH, PSI, Option, Toolkit
from calcbook.solvers.network.model import Point, ValveType

CurveUse = Literal["head", "volume", "capacity", "efficiency"]
LinkType = Literal["check-valve", "pipe", "pump"] | ValveType

# These follow the order of EPANET's own codes.
_LINK_TYPES: tuple[LinkType, ...] = (
    *("check-valve", "pipe", "pump"),
    *("reducing", "sustaining", "breaker", "flow-control", "throttle", "general", "positional"),
)
_CURVE_USES: tuple[CurveUse, ...] = ("volume", "head", "efficiency", "head", "head", "capacity")
_US_FLOWS = (FOOT**3, GPM, FOOT**3 / 0.64632, FOOT**3 / 0.5382, FOOT**3 / 1.9837)
_METRIC_FLOWS = (1e-3, 1e-3 / 60, 1e3 / 86400, 1 / 3600, 1 / 86400, 1.0)
_PSI, _KPA, _METRES = 0, 1, 2
_COUNTS = {"node": 0, "link": 2, "pattern": 3, "curve": 4, "control": 5, "rule": 6}


class Source:
    def __init__(self, toolkit: Toolkit, file: InpText) -> None:
        self.toolkit = toolkit
        self.restored = file.restored
        self.lines = file.lines
        self.skipped = file.skipped
        self.valve_types = {file.restored(name): kind for name, kind in file.older.valve_types.items()}
        self.roughnesses = {file.restored(name): value for name, value in file.older.roughnesses.items()}
        self.losses = {file.restored(name): value for name, value in file.older.losses.items()}
        self.node_ids, self.link_ids, self.pattern_ids, self._curve_ids = (
            {index: file.restored(toolkit(f"get{what}id", index)) for index in self.indices(what)}
            for what in ("node", "link", "pattern", "curve")
        )
        unit = toolkit("getflowunits")
        metric = unit >= len(_US_FLOWS)
        psi = PSI / toolkit("getoption", Option.SPECIFIC_GRAVITY)
        self.flow: float = (*_US_FLOWS, *_METRIC_FLOWS)[unit]
        self.length = 1.0 if metric else FOOT
        self.bore = 1e-3 if metric else INCH
        pressures = (psi, psi / 6.895, 1.0, psi / 0.068948, FOOT)
        named = int(toolkit("getoption", Option.PRESSURE_UNIT))
        self.pressure: float = pressures[named]
        self.emitter_pressure: float = 1.0 if metric else psi
        # EPANET 2.2 has one unit for all pressures: psi in a US file, and otherwise kPa or metres of pure water.
        older = psi if not metric else pressures[_KPA] if named == _KPA else psi / PSI
        self.older_pressure: float | None = older if named in (_PSI, _KPA, _METRES) else None
        self.curve_uses: dict[str, CurveUse] = {}
        self._curves: dict[str, tuple[Point, ...]] = {}

    def indices(self, what: str) -> range:
        return range(1, self.toolkit("getcount", _COUNTS[what]) + 1)

    def is_junction(self, node: int) -> bool:
        return bool(self.toolkit("getnodetype", node) == 0)

    def link_type(self, link: int) -> LinkType:
        return self.valve_types.get(self.link_ids[link]) or _LINK_TYPES[int(self.toolkit("getlinktype", link))]

    def setting_unit(self, link: int) -> float:
        kind = self.link_type(link)
        if kind in ("reducing", "sustaining", "breaker"):
            return self.pressure
        return {"flow-control": self.flow, "positional": 0.01}.get(kind, 1.0)

    def factors(self, pattern: int) -> tuple[float, ...]:
        count = self.toolkit("getpatternlen", pattern)
        return tuple(self.toolkit("getpatternvalue", pattern, period + 1) for period in range(count)) or (1.0,)

    def curve(self, index: float, use: CurveUse) -> str | None:
        """Convert a curve for this use and give its id. One with two uses has two units, and so becomes two."""
        if not index:
            return None
        name = self._curve_ids[int(index)]
        if self.curve_uses.get(name, use) != use:
            name = f"{name} ({use})"
        x_unit, y_unit = {
            "head": (self.flow, self.length),
            "volume": (self.length, self.length**3),
            "capacity": (0.01, 0.01),
            "efficiency": (self.flow, 0.01),
        }[use]
        count = self.toolkit("getcurvelen", int(index))
        points = (self.toolkit("getcurvevalue", int(index), point + 1) for point in range(count))
        self._curves[name] = tuple((x * x_unit, y * y_unit) for x, y in points)
        self.curve_uses[name] = use
        return name

    def loss_curve(self, index: float) -> str | None:
        """Of a general valve. EPANET takes a single point, but then reads past it; here it becomes a straight line."""
        name = self.curve(index, "head")
        if name is None or len(self._curves[name]) > 1:
            return name
        ((flow, loss),) = self._curves[name]
        line = f"{name} (line)"
        self._curves[line] = ((0.0, 0.0), (flow, loss)) if flow > 0 else ((0.0, loss), (1.0, loss))
        self.curve_uses[line] = "head"
        self.skipped.add("single-points")
        return line

    def all_curves(self) -> dict[str, tuple[Point, ...]]:
        """Those in use and the rest, which are taken for pump curves unless the file says otherwise."""
        for index, name in self._curve_ids.items():
            if name not in self._curves:
                self.curve(index, _CURVE_USES[self.toolkit("getcurvetype", index)])
        return self._curves
