"""Pressures that are within their limits as simulated, but may exceed them for a cause that is known."""

from __future__ import annotations

from calcbook.core import Expr, Rows, Variable, given, where
from calcbook.messages import Message
from calcbook.methods._wall_materials import THIN_WALL
from calcbook.methods.surge.transient._devices.restarts import flow_into_air
from calcbook.methods.surge.transient._runs import Runs, highest_pressures, lowest_pressures
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Pipe


class Doubts:
    """On the table of pipes, after its checks."""

    def __init__(self, rows: Rows, pipes: list[Pipe], settings: Settings) -> None:
        self._rows, self._pipes, self._settings = rows, pipes, settings

    def of_estimates(self, runs: Runs, least: Variable) -> None:
        rows = self._rows
        for doubt, result in runs.doubts:
            fails = None
            if not isinstance(result, Message) and not result.vapour:
                envelopes = [result.envelopes[pipe.id] for pipe in self._pipes]
                peaks = [highest_pressures(each).max() for each in envelopes]
                troughs = [lowest_pressures(each).min() for each in envelopes]
                high = self._heads(f"{doubt.key}_max", peaks)
                low = self._heads(f"{doubt.key}_min", troughs)
                fails = self._exceeds_rating(high) | ((rows["pressure_min_checked"] >= least) & (low < least))
            rows.not_checked(doubt.key, doubt.description.text, when=fails, reason=doubt.reason)

    def of_restart(self, runs: Runs) -> None:
        """Real air moves away from its valve, and a pump may drive the columns together at any moment."""
        if runs.reaches_vapour or not (flow := flow_into_air(runs)):
            return
        rows = self._rows
        gravity = self._settings.case.network.options.gravity
        rises = [(pipe.wave_speed or 0.0) * flow / (gravity * pipe.area) for pipe in self._pipes]  # by Joukowsky
        bound = rows["pressure_max_checked"] + self._heads("restart_rise", rises)
        reason = Message(
            "A pump restarts while air is in the line. The shock when that air leaves cannot be simulated reliably, "
            "and can exceed the rating. Type a delay after which the air has left, or keep air out with a vessel."
        )
        rows.not_checked(
            "restart_with_air", "Surge of a restart with air in the line", when=self._exceeds_rating(bound),
            reason=reason,
        )  # fmt: skip

    def of_walls(self, allowance: Variable) -> None:
        """The network compares its typed walls with the steady pressure only."""
        rows, source = self._rows, self._settings.source
        if source.kind.name != "network" or "wall_pressure" not in source.tables["pipes"].columns:
            return
        order = {pipe.id: row for row, pipe in enumerate(self._settings.case.network.pipes)}
        of_wall = rows.at(source.tables["pipes"]["wall_pressure"], [order[pipe.id] for pipe in self._pipes], "j")
        worst, allowed = rows["pressure_checked"], rows["pressure_allowed"]
        is_thin = where(given(allowed), (worst > allowance * of_wall) & (worst <= allowed), False)
        rows.not_checked("pressure_rating", "", when=is_thin, reason=THIN_WALL)

    def _heads(self, key: str, heads: list[float]) -> Variable:
        return self._rows.solved(key, "", "Pressure head", heads, "m", hidden=True)

    def _exceeds_rating(self, head: Expr) -> Expr:
        """Only where the check itself passes."""
        allowed, weight = self._rows["pressure_allowed"], self._settings.density * self._settings.gravity
        return where(given(allowed), (self._rows["pressure_checked"] <= allowed) & (weight * head > allowed), False)
